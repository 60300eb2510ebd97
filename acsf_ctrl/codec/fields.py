"""One DBC signal as somebody wants it decoded or encoded. Nothing here knows R79's signals."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from cantools.database.can import Message, Signal
from numpy.typing import NDArray

from acsf_ctrl.codec.bits import layout_of
from acsf_ctrl.codec.dbc import attribute
from acsf_ctrl.codec.integrity import protection_of
from acsf_ctrl.codec.multiplexing import conditions, known_values
from acsf_ctrl.frames import MAX_PAYLOAD

SPAN = np.dtype([("start", "u4"), ("stop", "u4")], align=True)
"""A run of rows in another table."""

CODE = np.dtype([("bits", "i8"), ("value", "f8")], align=True)

_LOWEST_BITS, _HIGHEST_BITS = -(1 << 63), (1 << 63) - 1


@dataclass(frozen=True)
class Field:
    """The value is the DBC's physical value * `gain` + `bias`, unless `codes` has the bits.

    Making one raises ValueError if the DBC does not say enough to find the signal in a frame.
    """

    message: Message
    signal: Signal
    channel: str | None = None
    timeout_us: int = 1_000_000
    gain: float = 1.0
    bias: float = 0.0
    codes: Mapping[int, float] = field(default_factory=dict)
    """Finished values by bits; NaN for those that mean "invalid"."""
    only_codes: bool = False
    """All other bits are invalid."""
    declared_protection: Any = None
    """A `PROTECTION` record from the map, which replaces the DBC's."""

    def __post_init__(self) -> None:
        if self.message.length > MAX_PAYLOAD:
            raise ValueError(f"{self.message.name} is longer than a frame's {MAX_PAYLOAD} bytes")
        if self.signal.is_float and attribute(self.signal, "AcsfRange"):
            raise ValueError(f"{self.signal.name} is a float, and AcsfRange is for integers")
        layout_of(self.signal)
        conditions(self.message, self.signal)
        _ = self.protection
        for multiplexer, _ in known_values(self.message):
            layout_of(multiplexer)

    @property
    def name(self) -> str:
        return f"{self.message.name}.{self.signal.name}"

    @property
    def protection(self) -> Any:
        declared = self.declared_protection
        return protection_of(self.message) if declared is None else declared

    @property
    def factors(self) -> tuple[float, float, float, float]:
        return self.signal.scale, self.signal.offset, self.gain, self.bias

    @property
    def plausible_bits(self) -> tuple[int, int]:
        """A DBC's minimum and maximum count only where it says so: real files get them wrong."""
        signal = self.signal
        if signal.minimum is None or signal.maximum is None or not attribute(signal, "AcsfRange"):
            return _LOWEST_BITS, _HIGHEST_BITS
        raw = ((end - signal.offset) / signal.scale for end in (signal.minimum, signal.maximum))
        ends = [round(min(max(end, _LOWEST_BITS), _HIGHEST_BITS)) for end in raw]
        return min(ends), max(ends)

    @property
    def is_earned(self) -> bool:
        """It reads 0 unless the frame has been found authentic."""
        return bool(attribute(self.signal, "AcsfEarned"))

    @property
    def invalid_bits(self) -> list[int]:
        return [bits for bits, value in self.codes.items() if math.isnan(value)]


FACTORS = [("scale", "f8"), ("offset", "f8"), ("gain", "f8"), ("bias", "f8")]
"""The columns that hold `Field.factors`."""


class Rows:
    """A table while it is being built."""

    def __init__(self, dtype: np.dtype[Any]) -> None:
        self._dtype = dtype
        self._rows: list[Any] = []

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, rows: Sequence[Any]) -> tuple[int, int]:
        """Returns their `SPAN`."""
        self._rows += rows
        return len(self) - len(rows), len(self)

    def array(self) -> NDArray[Any]:
        return np.array(self._rows, self._dtype)


def by_message(fields: Sequence[Field]) -> list[list[int]]:
    """The indices of the fields, grouped by message and channel."""
    groups: dict[Hashable, list[int]] = {}
    for index, wanted in enumerate(fields):
        groups.setdefault((id(wanted.message), wanted.channel), []).append(index)
    return list(groups.values())
