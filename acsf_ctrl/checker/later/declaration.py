"""What a manufacturer declares for Categories B2 to E."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, Self

from acsf_ctrl.errors import InputError

CHANGING, AUTOMATED = ("C", "D"), ("B2", "E")
_SHORTEST_RANGE_M = 55
_FASTEST_KMH = 130


class _LaneChange(Protocol):
    @property
    def categories(self) -> Sequence[str]: ...
    @property
    def rear_range_m(self) -> float: ...


class _Automated(Protocol):
    @property
    def category(self) -> str: ...
    @property
    def traffic(self) -> str: ...
    @property
    def v_min_kmh(self) -> float: ...
    @property
    def v_max_kmh(self) -> float: ...
    @property
    def lateral_distance_m(self) -> float: ...


class LaterDeclared(Protocol):
    @property
    def lane_change(self) -> _LaneChange: ...
    @property
    def automated(self) -> _Automated: ...


@dataclass(frozen=True)
class Later:
    """Without a category, the other values are never read."""

    categories: frozenset[str] = frozenset()
    rear_range_m: float = _SHORTEST_RANGE_M
    nearside: str = "right"
    v_min_kmh: float = 0
    v_max_kmh: float = _FASTEST_KMH
    lateral_distance_m: float = 0

    def __post_init__(self) -> None:
        if self.has(*CHANGING) and not self.rear_range_m >= _SHORTEST_RANGE_M:
            raise InputError(f"the rear range is under {_SHORTEST_RANGE_M} m (later series 5.6.4)")
        if self.has(*AUTOMATED) and not self.v_max_kmh <= _FASTEST_KMH:
            raise InputError(f"Vsmax of B2 or E is over {_FASTEST_KMH} km/h (draft 2.3.4.1.5)")

    @classmethod
    def of(cls, calibration: LaterDeclared) -> Self:
        change, auto = calibration.lane_change, calibration.automated
        categories = frozenset({*change.categories, auto.category} - {"none"})
        if not categories:
            return cls()
        return cls(
            categories,
            change.rear_range_m,
            auto.traffic,
            auto.v_min_kmh,
            auto.v_max_kmh,
            auto.lateral_distance_m,
        )

    def has(self, *categories: str) -> bool:
        return not self.categories.isdisjoint(categories)

    @property
    def modes(self) -> list[str]:
        """The mode signals that count: an undeclared function excuses nothing."""
        owners = {"change_mode": CHANGING, "auto_mode": AUTOMATED}
        return [name for name, categories in owners.items() if self.has(*categories)]
