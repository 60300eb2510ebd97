"""A listener on the bus, which also notes how each message is doing."""

from bisect import bisect_right
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.fields import by_message
from acsf_ctrl.codec.receiver import NEVER
from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.frames import EXTENDED, Frames
from acsf_ctrl.signals import TICK_US, TICKS_PER_SECOND

_NOTE_TICKS = 10
_SILENCE_TICKS = 2 * TICKS_PER_SECOND
_CAUSES = ("bad checksum", "stuck counter", "too short", "bad multiplexer")  # as in MessageCounts
_TICK = attrgetter("tick")


class Message(NamedTuple):
    name: str
    can_id: int

    @property
    def id_text(self) -> str:
        return f"{self.can_id & ~EXTENDED:0{8 if self.can_id & EXTENDED else 3}X}"


class Health(NamedTuple):
    """Over the last second: good frames, and what was wrong. `dropped` is since the start."""

    state: str
    rate: int
    dropped: int


class _Note(NamedTuple):
    tick: int
    counts: NDArray[np.int64]
    fresh: NDArray[np.bool_]  # for each field
    valid: NDArray[np.bool_]


class Tap(Decoder):
    """With `whole` false it remembers only the last seconds."""

    def __init__(self, vehicle_map: VehicleMap, *, whole: bool) -> None:
        super().__init__(vehicle_map, RECORDABLE)
        counts = self.counts()
        self._by_id = sorted(range(len(counts)), key=lambda index: counts[index].can_id)
        self.messages = [Message(counts[index].name, counts[index].can_id) for index in self._by_id]
        self._groups = by_message([f for name in self.names for f in vehicle_map.fields(name)])
        self._whole, self._ticks = whole, 0
        self._notes = [self._note(0)]

    def decode(self, frames: Frames, first_tick_us: int, ticks: int) -> dict[str, NDArray[Any]]:
        columns = np.empty((len(self.names), ticks))
        self.resample(frames, first_tick_us, columns)
        return dict(zip(self.names, columns, strict=True))

    def resample(
        self,
        frames: Frames,
        first_tick_us: int,
        columns: NDArray[np.float64],
        stamps: NDArray[np.float64] | None = None,
    ) -> int:
        used = 0
        for start in range(0, columns.shape[1], _NOTE_TICKS):
            part = columns[:, start : start + _NOTE_TICKS]
            start_us = first_tick_us + start * TICK_US
            more = super().resample(frames[used:], start_us, part)
            used, self._ticks = used + more, self._ticks + part.shape[1]
            if more or self._notes[-1].fresh.any():
                self._notes.append(self._note(start_us + (part.shape[1] - 1) * TICK_US))
        if not self._whole:
            del self._notes[: self._index(self._ticks - 1 - _SILENCE_TICKS)]
        return used

    def health(self, tick: int) -> list[Health]:
        now, before = (self._notes[self._index(at)] for at in (tick, tick - TICKS_PER_SECOND))
        per_second = TICKS_PER_SECOND / max(now.tick - before.tick, 1)
        result = []
        for group, total, earlier in zip(self._groups, now.counts, before.counts, strict=True):
            good, *dropped = (total - earlier).tolist()
            if any(dropped):
                state = _CAUSES[dropped.index(max(dropped))]
            elif not now.fresh[group].any():
                state = "silent"
            else:
                state = "ok" if now.valid[group].all() else "invalid value"
            result.append(Health(state, round(good * per_second), int(total[1:].sum())))
        return [result[index] for index in self._by_id]

    def is_silent(self, tick: int) -> bool:
        """A map's long timeouts and constants must not keep a lamp lit on a dead bus."""
        now, before = (self._notes[self._index(at)] for at in (tick, tick - _SILENCE_TICKS))
        return bool(self.messages) and (now.counts[:, 0] == before.counts[:, 0]).all().item()

    def _index(self, tick: int) -> int:
        # A recording's first note also stands for the ticks before it.
        tick = max(tick, _NOTE_TICKS - 1) if self._whole and tick >= 0 else tick
        return max(bisect_right(self._notes, tick, key=_TICK) - 1, 0)

    def _note(self, now_us: int) -> _Note:
        receiver = self.tables.receiver
        until = receiver.latest["good_until_us"]
        fresh, valid = (until != NEVER) & (now_us <= until), ~np.isnan(receiver.latest["value"])
        return _Note(self._ticks - 1, receiver.messages["counts"].copy(), fresh, valid)
