"""Recording and printing for the live loop, on a thread of their own: they may block or fail."""

from collections.abc import Callable, Sequence
from queue import SimpleQueue
from threading import Thread
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.errors import Warn
from acsf_ctrl.frames import FRAME, Frames
from acsf_ctrl.signals import INPUTS, SIGNALS, SLOTS
from acsf_ctrl.trace import Trace, trace_of

_TICKS_AT_A_TIME = 20


class Sink(NamedTuple):
    """One that fails is named in a warning and dropped; the others go on."""

    name: str
    write: Callable[[Any], None]


class Scribe:
    def __init__(
        self,
        inputs: Sequence[str],
        frame_sinks: Sequence[Sink],
        trace_sinks: Sequence[Sink],
        warn: Warn,
    ) -> None:
        self.failed: list[str] = []
        self._inputs, self._warn = inputs, warn
        self._frame_sinks, self._trace_sinks = frame_sinks, trace_sinks
        self._frames: list[bytes] = []
        self._rows: list[bytes] = []
        self._ticks_written = 0
        self._queue: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._thread = Thread(target=self._work, name="scribe", daemon=True)
        self._thread.start()

    def add_frames(self, frames: Frames) -> None:
        if self._frame_sinks:
            self._frames.append(frames.tobytes())

    def add_tick(self, signals: NDArray[np.float64]) -> None:
        self._rows.append(signals.tobytes())

    def warn(self, line: str) -> None:
        self._queue.put(lambda: self._warn(line))

    def hand_over_if_due(self) -> None:
        if len(self._rows) >= _TICKS_AT_A_TIME:
            self._hand_over()

    def close(self) -> None:
        """Wait until everything is written."""
        self._hand_over()
        self._queue.put(None)
        self._thread.join()

    def _hand_over(self) -> None:
        frames, rows, self._frames, self._rows = self._frames, self._rows, [], []
        self._queue.put(lambda: self._write(frames, rows))

    def _work(self) -> None:
        while job := self._queue.get():
            job()

    def _write(self, frames: list[bytes], rows: list[bytes]) -> None:
        self._feed(self._frame_sinks, np.frombuffer(b"".join(frames), FRAME))
        if rows:
            self._feed(self._trace_sinks, self._trace(rows))

    def _trace(self, rows: list[bytes]) -> Trace:
        signals = np.frombuffer(b"".join(rows)).reshape(-1, len(SIGNALS)).T
        first, self._ticks_written = self._ticks_written, self._ticks_written + len(rows)
        supplied = signals[[SLOTS[name] for name in self._inputs]]
        return trace_of(first, self._inputs, supplied, signals[len(INPUTS) :])

    def _feed(self, sinks: Sequence[Sink], data: object) -> None:
        for sink in sinks:
            try:
                if sink.name not in self.failed:
                    sink.write(data)
            except OSError as error:
                self.failed.append(sink.name)
                self._warn(f"{sink.name}: {error.strerror}; it ends here, the controller runs on")
