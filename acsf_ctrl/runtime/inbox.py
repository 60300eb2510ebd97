"""Frames from a bus, stamped on the loop's own clock and handed out tick by tick."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.frames import Frames, blank_frames
from acsf_ctrl.jit import bound, compiled, inlined
from acsf_ctrl.runtime.clock import Clock
from acsf_ctrl.runtime.link import Link
from acsf_ctrl.runtime.port import BATCH

_MOST_AT_ONCE = 16_384
_DRIVER_DELAY_US = 1_000_000
_STATE = np.dtype(
    [(name, "i8") for name in ("taken", "count", "earliest_us", "emptied_us")], align=True
)


class Waiting(NamedTuple):
    state: NDArray[Any]
    frames: Frames


def new_waiting(capacity: int) -> Waiting:
    return Waiting(np.zeros(1, _STATE), blank_frames(capacity))


class Inbox:
    """Stamps never go back behind a tick that has run, so a replay sees what the loop saw."""

    def __init__(self, link: Link, clock: Clock, capacity: int = _MOST_AT_ONCE) -> None:
        self._link, self._clock = link, clock
        self.waiting = new_waiting(capacity)
        self._state = self.waiting.state[0]
        self._make_room = bound(make_room, self.waiting)
        self._admit = bound(admit, self.waiting, 0, 0, 0, 0, 0)
        self._take = bound(take, self.waiting, 0)
        self.start_at(clock.now_us())

    def collect(self, tick_us: int) -> None:
        """Read the bus up to this tick. After a stall, frames keep their real age."""
        waiting, clock = self.waiting, self._clock
        now_us, wall_us, more = clock.now_us(), round(clock.wall_s() * 1e6), True
        while more:
            first = self._make_room(waiting)
            count = self._link.receive(waiting.frames[first : first + BATCH])
            more = self._admit(waiting, count, tick_us, now_us, wall_us, clock.now_us())

    def discard_backlog(self) -> None:
        for _ in range(_MOST_AT_ONCE // BATCH):
            if self._link.receive(self.waiting.frames[:BATCH]) < BATCH:
                break
        self.start_at(self._clock.now_us())

    def start_at(self, time_us: int) -> None:
        self.waiting.state[0] = 0, 0, time_us, time_us

    def first_stamp_us(self) -> int | None:
        first = self._state["taken"]
        return int(self.waiting.frames[first]["time_us"]) if first < self._state["count"] else None

    def take(self, tick_us: int) -> Frames:
        start, stop = self._take(self.waiting, tick_us)
        return self.waiting.frames[start:stop].copy()

    @property
    def earliest_us(self) -> int:
        """No frame will be stamped before this."""
        return int(self._state["earliest_us"])


@compiled
def make_room(waiting: Waiting) -> int:
    """Forget the frames that were taken; return where the next one goes."""
    state = waiting.state[0]
    if state["taken"]:
        for index in range(state["taken"], state["count"]):
            waiting.frames[index - state["taken"]] = waiting.frames[index]
        state["taken"], state["count"] = 0, state["count"] - state["taken"]
    return int(state["count"])


@compiled
def admit(
    waiting: Waiting, count: int, tick_us: int, now_us: int, wall_us: int, read_us: int
) -> bool:
    """Stamp a batch that has just been read; return whether to read another.

    `now_us` and `wall_us` are one moment before the first batch, `read_us` one after this batch.
    """
    state = waiting.state[0]
    for index in range(state["count"], state["count"] + count):
        frame = waiting.frames[index]
        frame["time_us"] = _stamp(state, frame["time_us"] - wall_us + now_us, tick_us, read_us)
    state["count"] += count
    if state["count"] == len(waiting.frames):
        return False
    if count < BATCH:
        state["emptied_us"] = now_us
        return False
    return bool(state["earliest_us"] <= now_us)  # a flood must not hold the tick up


@inlined
def _stamp(state: Any, stamp_us: int, tick_us: int, read_us: int) -> Any:
    if not state["emptied_us"] - _DRIVER_DELAY_US <= stamp_us <= read_us:
        stamp_us = tick_us  # an adapter's own clock, or a wall clock that has jumped
    state["earliest_us"] = max(stamp_us, state["earliest_us"])
    return state["earliest_us"]


@compiled
def take(waiting: Waiting, tick_us: int) -> tuple[int, int]:
    """The span of `waiting.frames` that this tick is the first to see."""
    state = waiting.state[0]
    start = stop = int(state["taken"])
    while stop < state["count"] and waiting.frames[stop]["time_us"] <= tick_us:
        stop += 1
    state["taken"], state["earliest_us"] = stop, max(state["earliest_us"], tick_us + 1)
    return start, stop
