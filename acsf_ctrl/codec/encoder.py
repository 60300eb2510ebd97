"""Signals to frames, by a vehicle map."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.codec.arrays import check_signals
from acsf_ctrl.codec.bits import bits_of, raw_range
from acsf_ctrl.codec.fields import Field
from acsf_ctrl.codec.transmitter import Outgoing, Transmitter, build_transmitter
from acsf_ctrl.codec.transmitting import emit_frames
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import FRAME, Frames, blank_frames
from acsf_ctrl.jit import bound
from acsf_ctrl.signals import SIGNALS, SLOTS

_EVERY_MESSAGE = -1


class Encoder:
    """Encodes those of `names` that the map puts in a frame; `.names` lists them.

    A frame's `channel` is an index into the map's `channels`, and 0 where the map names none.
    """

    def __init__(self, vehicle_map: VehicleMap, names: Iterable[str]) -> None:
        self.names = tuple(name for name in vehicle_map.on_bus(names) if vehicle_map.fields(name))
        try:
            outgoing = [
                each for name in self.names for each in _inverse(name, vehicle_map.fields(name))
            ]
            self._tables = build_transmitter(outgoing, vehicle_map.channels)
        except ValueError as error:
            raise InputError(f"{vehicle_map.path}: cannot be used to send: {error}") from error

    @property
    def tables(self) -> Transmitter:
        """For compiled callers of `transmitter.emit_into`."""
        return self._tables

    def emit(self, signals: NDArray[np.float64], tick: int, time_us: int) -> Frames:
        """The messages that are due in this tick, or fell due in skipped ones, in a new array."""
        check_signals(signals)
        frames = np.empty(len(self._tables.pages), FRAME)
        return frames[: self._emit(self._tables, signals, int(tick), int(time_us), frames)]

    def emit_all(self, signals: NDArray[np.float64], time_us: int) -> Frames:
        return self.emit(signals, _EVERY_MESSAGE, time_us)

    def warm_up(self) -> None:
        """Compile now. Advances no counter."""
        _ = self._emit

    @cached_property
    def _emit(self) -> Callable[..., int]:
        return bound(emit_frames, self._tables, np.zeros(1), 0, 0, blank_frames(1))


def _inverse(name: str, fields: Sequence[Field]) -> list[Outgoing]:
    """With several fields, the first that can carry a code does, and the others say 0."""
    if len(fields) == 1 and not fields[0].only_codes:
        return [Outgoing(fields[0], SLOTS[name])]
    codes = SIGNALS[name].codes
    if codes is None:
        raise ValueError(f"{name} is continuous, so `values` or a list cannot be inverted")
    tables: list[dict[float, int]] = [{} for _ in fields]
    for code, meaning in codes.items():
        carrier = next((field for field in fields if _bits_giving(field, code) is not None), None)
        for field, table in zip(fields, tables, strict=True):
            bits = _bits_giving(field, code if carrier is None or field is carrier else 0)
            if bits is None:
                raise ValueError(f"no value of {field.name} fits {name} = {code} ({meaning})")
            table[code] = bits
    return [
        Outgoing(field, SLOTS[name], table) for field, table in zip(fields, tables, strict=True)
    ]


def _bits_giving(field: Field, code: int) -> int | None:
    if field.only_codes:
        return next((bits for bits, value in field.codes.items() if value == code), None)
    scale, offset, gain, bias = field.factors
    raw = ((code - bias) / gain - offset) / scale
    lowest, highest = raw_range(field.signal)
    if not field.signal.is_float and not (lowest <= raw <= highest and np.isclose(raw, round(raw))):
        return None
    bits = bits_of(field.signal, raw)
    return None if bits in field.codes else bits
