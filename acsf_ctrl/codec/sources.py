"""One place that a signal comes from, a column or a DBC signal, and its conversion.

Mistakes are ValueErrors that give the cause; the map adds the place.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
from cantools.database.can import Message, Signal
from numpy.typing import NDArray

from acsf_ctrl.codec.bits import bits_of, raw_range
from acsf_ctrl.codec.dbc import cycle_ms_of
from acsf_ctrl.codec.fields import Field
from acsf_ctrl.codec.map_file import Entry
from acsf_ctrl.codec.repair.draft import LAST_EXTENDED_ID
from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.codec.unavailable import unavailable_values
from acsf_ctrl.codec.units import factor_to, is_blank
from acsf_ctrl.errors import Warn, nearest

_TIMEOUT_CYCLES = 5
_SHORTEST_DEFAULT_TIMEOUT_S = 0.1
_TIMEOUT_WITHOUT_CYCLE_S = 1.0
# A column has no raw step. This is just enough for a number that has been through a float32.
_COLUMN_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Source:
    origin: str
    entry: Entry
    gain: float
    """The unit's factor and the map's `scale` in one."""

    @property
    def initial(self) -> float | None:
        return self.entry.initial

    @property
    def as_flag(self) -> bool:
        """One of a list in `from`, so anything but zero is 1."""
        return len(self.entry.origins or ()) > 1

    @property
    def values(self) -> dict[float, float]:
        """The finished value for each physical value that the map lists; NaN for invalid."""
        listed = (self.entry.values or {}).items()
        finished = {key: value * self.gain + self.entry.offset for key, value in listed}
        return finished | dict.fromkeys(self.entry.invalid, math.nan)

    def convert(self, column: NDArray[np.float64]) -> NDArray[np.float64]:
        result = column * self.gain + self.entry.offset
        if self.entry.values is not None:
            result = np.full_like(result, np.nan)
        for key, value in self.values.items():
            result = np.where(np.isclose(column, key, _COLUMN_TOLERANCE, 0), value, result)
        return np.abs(np.sign(result)) if self.as_flag else result


def source_for(name: str, origin: str, entry: Entry, dbc_unit: str | None = None) -> Source:
    source = Source(origin, entry, _unit_factor(name, origin, entry, dbc_unit) * entry.scale)
    if source.as_flag and not RECORDABLE[name].is_flag:
        raise ValueError(f"a list in `from` is for flags, and {name} is none")
    if entry.initial is not None:
        check_code(name, "initial", entry.initial)
    for key, value in source.values.items():
        if not source.as_flag and not math.isnan(value):
            check_code(name, f"values.{key:g}", value)
    return source


def check_code(name: str, key: str, value: float) -> None:
    codes = RECORDABLE[name].codes
    if codes is not None and value not in codes:
        allowed = ", ".join(map(str, codes)) if len(codes) < 5 else f"0 to {max(codes)}"
        raise ValueError(f"{key} gives {value:g}, but {name} takes only {allowed}")


def _unit_factor(name: str, origin: str, entry: Entry, dbc_unit: str | None) -> float:
    declared = RECORDABLE[name]
    if declared.codes is not None:
        if not is_blank(entry.unit or ""):
            raise ValueError(f"{name} has no unit, so it cannot be in {entry.unit!r}")
        return 1.0
    if entry.unit is not None:
        return factor_to(entry.unit, declared.unit)
    try:
        return factor_to(dbc_unit or "", declared.unit)
    except ValueError as error:
        advice = f'say what it is with `unit`, as in unit = "{declared.unit}"'
        raise ValueError(f"{origin}: the DBC's {error}; {advice}") from error


def find_signal(messages: Sequence[Message], origin: str) -> tuple[Message, Signal]:
    message_name, dot, signal_name = origin.partition(".")
    for name in (message.name for message in messages if "." in message.name):
        if origin.startswith(f"{name}."):
            message_name, signal_name = name, origin[len(name) + 1 :]
    if not dot:
        holders = {s.name: m.name for m in reversed(messages) for s in m.signals}
        meant = [origin] if origin in holders else get_close_matches(origin, holders, n=1)
        hint = f" (did you mean '{holders[meant[0]]}.{meant[0]}'?)" if meant else ""
        raise ValueError(f"from = {origin!r} must be MESSAGE.SIGNAL{hint}")
    named = [message for message in messages if message.name == message_name]
    if not named:
        hint = nearest(message_name, (message.name for message in messages))
        raise ValueError(f"the DBC has no message {message_name!r}{hint}")
    candidates = [(message, signal) for message in named for signal in message.signals]
    found = [(message, signal) for message, signal in candidates if signal.name == signal_name]
    if not found:
        hint = nearest(signal_name, (signal.name for _, signal in candidates))
        raise ValueError(f"{message_name} has no signal {signal_name!r}{hint}")
    if len({_definition(*pair) for pair in found}) > 1:
        raise ValueError(f"{origin} is defined more than once, in different ways")
    return found[0]


def _definition(message: Message, signal: Signal) -> tuple[object, ...]:
    place = (signal.start, signal.length, signal.byte_order, str(signal.multiplexer_ids))
    number = (signal.is_signed, signal.is_float, signal.scale, signal.offset, signal.unit)
    return message.frame_id, message.is_extended_frame, place, number


def field_for(
    source: Source, message: Message, signal: Signal, channel: str | None, warn: Warn
) -> Field:
    entry = source.entry
    if message.frame_id > LAST_EXTENDED_ID:
        raise ValueError(
            f"{message.name} has the id {message.frame_id:#x}, which no frame can have"
        )
    if signal.scale == 0:
        raise ValueError(f"{source.origin} has the factor 0 in the DBC, so it carries no value")
    named = (_as_raw(signal, raw) for raw in unavailable_values(signal))
    unavailable = [bits_of(signal, raw) for raw in named if raw is not None]
    listed: dict[int, float] = {}
    for key, value in source.values.items():
        matches = _bits_near(signal, key)
        if not matches:
            warn(f"{source.origin} can never be {key:g}")
        for bits in matches:
            if not math.isnan(value) and listed.get(bits, value) != value:
                raise ValueError(f"values.{key:g} is the same raw value as another key")
            listed[bits] = value
    return Field(
        message,
        signal,
        channel=entry.channel or channel,
        timeout_us=round(1e6 * (entry.timeout or _default_timeout(message))),
        gain=source.gain,
        bias=entry.offset,
        codes=dict.fromkeys(unavailable, math.nan) | listed,
        only_codes=entry.values is not None,
    )


def _as_raw(signal: Signal, named: int) -> int | None:
    """Value tables often give a signed signal's values as unsigned bits: 0x8000 for -32768."""
    if signal.is_float:
        return named
    lowest, highest = raw_range(signal)
    if signal.is_signed and highest < named < 1 << signal.length:
        named -= 1 << signal.length
    return named if lowest <= named <= highest else None


def _bits_near(signal: Signal, physical: float) -> list[int]:
    """The bits whose physical value is within half a step."""
    raw = (physical - signal.offset) / signal.scale
    if signal.is_float:
        return [bits_of(signal, each) for each in ((0.0, -0.0) if raw == 0 else (raw,))]
    lowest, highest = raw_range(signal)
    if not lowest - 0.5 <= raw <= highest + 0.5:
        return []
    return [bits_of(signal, min(max(round(raw), lowest), highest))]


def _default_timeout(message: Message) -> float:
    if not (cycle_ms := cycle_ms_of(message)):
        return _TIMEOUT_WITHOUT_CYCLE_S
    return max(_TIMEOUT_CYCLES * cycle_ms / 1000, _SHORTEST_DEFAULT_TIMEOUT_S)
