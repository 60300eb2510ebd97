"""Recording and printing for the live loop, on other threads: they may block or fail."""

from collections.abc import Iterator, Sequence
from threading import Event, Thread
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.errors import Warn
from acsf_ctrl.frames import FRAME, Frames
from acsf_ctrl.jit import compiled, inlined
from acsf_ctrl.runtime.outlet import Outlet, Sink
from acsf_ctrl.runtime.ring import Ring, claim, drain, new_ring, publish, synchronise
from acsf_ctrl.signals import INPUTS, SIGNALS, SLOTS
from acsf_ctrl.trace import Trace, trace_of

_INTERVAL_S = 0.2
_FRAME_CAPACITY, _ROW_CAPACITY = 1 << 17, 1 << 13
_AT_A_TIME = 2048
_SIGNAL_COUNT = len(SIGNALS)
# Ticks that are caught up share a row while they are alike, so a stall of any length fits.
_ROW = np.dtype([("ticks", "i8"), ("bits", "i8", _SIGNAL_COUNT)], align=True)


class Notes(NamedTuple):
    """The loop's end of a scribe."""

    frames: Ring
    rows: Ring


def new_notes(frame_capacity: int = 0, row_capacity: int = 0) -> Notes:
    return Notes(new_ring(FRAME, frame_capacity), new_ring(_ROW, row_capacity))


class Scribe:
    def __init__(
        self,
        inputs: Sequence[str],
        frame_sinks: Sequence[Sink],
        trace_sinks: Sequence[Sink],
        warn: Warn,
    ) -> None:
        self.records = bool(frame_sinks)
        self.notes = new_notes(_FRAME_CAPACITY if frame_sinks else 0, _ROW_CAPACITY)
        self._inputs, self._ticks = inputs, 0
        self._warnings = Outlet(Sink("warnings", warn), lambda line: None)
        self._frame_outlets = [Outlet(sink, self.warn) for sink in frame_sinks]
        self._trace_outlets = [Outlet(sink, self.warn) for sink in trace_sinks]
        self._outlets = [*self._frame_outlets, *self._trace_outlets]
        self._closing = Event()
        synchronise()  # compile now
        self._thread = Thread(target=self._work, name="scribe", daemon=True)
        self._thread.start()

    @property
    def failed(self) -> list[str]:
        return [outlet.name for outlet in self._outlets if outlet.failed]

    @property
    def stuck(self) -> list[str]:
        """After `close`: the sinks that are still blocked."""
        return [outlet.name for outlet in (*self._outlets, self._warnings) if outlet.stuck]

    def warn(self, line: str) -> None:
        self._warnings.give([line], len(line))

    def close(self) -> None:
        """Wait until everything is written, except to a sink that takes nothing."""
        self._closing.set()
        self._thread.join()
        for outlet in (*self._outlets, self._warnings):
            outlet.close()

    def _work(self) -> None:
        while not self._closing.wait(_INTERVAL_S):
            self._hand_out()
        self._hand_out()

    def _hand_out(self) -> None:
        for frames, outlets in self._news(self.notes.frames, self._frame_outlets):
            frames = frames[np.argsort(frames["time_us"], kind="stable")]  # two sockets' frames
            for outlet in outlets:
                outlet.give(np.array_split(frames, len(frames) // _AT_A_TIME + 1), frames.nbytes)
        for rows, outlets in self._news(self.notes.rows, self._trace_outlets):
            for outlet in outlets:
                outlet.give(self._traces(self._ticks, rows), rows.nbytes)
            self._ticks += int(rows["ticks"].sum())

    @staticmethod
    def _news(ring: Ring, outlets: list[Outlet]) -> Iterator[tuple[NDArray[Any], list[Outlet]]]:
        ended = ring.state[0]["ended"]
        if len(items := drain(ring)):
            yield items, outlets
        for outlet in outlets if ended else ():
            outlet.end("more came at once than can be buffered")

    def _traces(self, first_tick: int, rows: NDArray[Any]) -> Iterator[Trace]:
        ends = np.cumsum(rows["ticks"])
        for start in range(0, ends[-1], _AT_A_TIME):
            ticks = np.arange(start, min(start + _AT_A_TIME, ends[-1]))
            signals = rows["bits"][np.searchsorted(ends, ticks, "right")].view(np.float64).T
            supplied = signals[[SLOTS[name] for name in self._inputs]]
            yield trace_of(first_tick + start, self._inputs, supplied, signals[len(INPUTS) :])


@compiled
def note_frames(notes: Notes, frames: Frames) -> None:
    for index in range(len(frames)):
        place = claim(notes.frames)
        if place >= 0:
            notes.frames.items[place] = frames[index]


@inlined
def note_tick(notes: Notes, bits: NDArray[np.int64]) -> None:
    """`bits` are the signals, viewed as integers so that NaN equals NaN."""
    ring, state = notes.rows, notes.rows.state[0]
    if state["written"] > state["published"]:
        last, alike = ring.items[(state["written"] - 1) % len(ring.items)], True
        for slot in range(_SIGNAL_COUNT):
            alike &= last["bits"][slot] == bits[slot]
        if alike:
            last["ticks"] += 1
            return
    place = claim(ring)
    if place >= 0:
        row = ring.items[place]
        row["ticks"] = 1
        for slot in range(_SIGNAL_COUNT):
            row["bits"][slot] = bits[slot]


@compiled
def hand_over(notes: Notes) -> None:
    """Only between ticks: no frame that is noted later may have an earlier stamp."""
    publish(notes.frames)
    publish(notes.rows)
