"""What the manufacturer declares (5.6.1.3 and 5.6.2.3), and the regulation's bounds on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, Self

from acsf_ctrl.checker.later.declaration import Later, LaterDeclared
from acsf_ctrl.errors import InputError

KMH = 1 / 3.6
LOWEST_KMH = 10  # where the table of 5.6.2.1.3 and the hands-off rule of 5.6.2.2.5 begin
LONGEST_RANGE_M = 6  # 5.6.1.2.7


class Table(NamedTuple):
    """The figures that depend on the category: 5.6.2.1.3 (b) and 5.1.6.1.2.1."""

    tops_kmh: tuple[float, ...]
    least_ay: tuple[float, ...]
    greatest_ay: float
    long_intervention_s: float


_LIGHT = Table((60, 100, 130, math.inf), (0, 0.5, 0.8, 0.3), 3, 10)
_HEAVY = Table((30, 60, math.inf), (0, 0.3, 0.5), 2.5, 30)
_TABLES = dict.fromkeys(("M1", "N1"), _LIGHT) | dict.fromkeys(("M2", "M3", "N2", "N3"), _HEAVY)


class _Vehicle(Protocol):
    @property
    def category(self) -> str: ...
    @property
    def front_width_m(self) -> float: ...
    @property
    def rim_radius_m(self) -> float: ...
    @property
    def wheelbase_m(self) -> float: ...


class _LaneKeeping(Protocol):
    @property
    def v_min_kmh(self) -> float: ...
    @property
    def v_max_kmh(self) -> float: ...
    @property
    def ay_max(self) -> Sequence[float]: ...


class _Hands(Protocol):
    @property
    def torque_nm(self) -> float: ...
    @property
    def steering_nm(self) -> float: ...


class _Parking(Protocol):
    @property
    def remote_range_m(self) -> float: ...


class Declared(LaterDeclared, Protocol):
    """The part of a calibration that the checker reads."""

    @property
    def vehicle(self) -> _Vehicle: ...
    @property
    def lane_keeping(self) -> _LaneKeeping: ...
    @property
    def hands(self) -> _Hands: ...
    @property
    def parking(self) -> _Parking: ...


@dataclass(frozen=True)
class Declaration:
    category: str
    front_width_m: float
    rim_radius_m: float
    v_min_kmh: float
    v_max_kmh: float
    ay_max: tuple[float, ...]
    holding_nm: float
    steering_nm: float
    remote_range_m: float
    later: Later = field(default_factory=Later)
    wheelbase_m: float = 0

    def __post_init__(self) -> None:
        if self.category not in _TABLES:
            raise InputError(f"category {self.category!r} is none of {', '.join(_TABLES)}")
        _, least, greatest, _ = self.table
        pairs = zip(least, self.ay_max, strict=False)
        if len(least) != len(self.ay_max) or not all(low <= ay <= greatest for low, ay in pairs):
            raise InputError(f"ay_max {self.ay_max} does not fit the table of UN R79, 5.6.2.1.3")
        if not self.remote_range_m <= LONGEST_RANGE_M:
            raise InputError(f"the remote's range is over {LONGEST_RANGE_M} m (UN R79, 5.6.1.2.7)")

    @classmethod
    def of(cls, calibration: Declared) -> Self:
        vehicle, keeping, hands = calibration.vehicle, calibration.lane_keeping, calibration.hands
        return cls(
            vehicle.category,
            vehicle.front_width_m,
            vehicle.rim_radius_m,
            keeping.v_min_kmh,
            keeping.v_max_kmh,
            tuple(keeping.ay_max),
            hands.torque_nm,
            hands.steering_nm,
            calibration.parking.remote_range_m,
            Later.of(calibration),
            vehicle.wheelbase_m,
        )

    @property
    def table(self) -> Table:
        return _TABLES[self.category]
