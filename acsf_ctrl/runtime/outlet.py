"""A consumer on a thread of its own, which may be slow, block or fail without harm to the rest."""

import time
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any, NamedTuple

from acsf_ctrl.errors import AcsfError, Warn

MOST_BACKLOG_BYTES = 32 << 20
PATIENCE_S = 10.0
_OVERHEAD_BYTES = 256


class Sink(NamedTuple):
    """One that fails is named in a warning and dropped; the others go on."""

    name: str
    write: Callable[[Any], None]
    close: Callable[[], None] = lambda: None


class Outlet:
    def __init__(self, sink: Sink, warn: Warn) -> None:
        self.name, self.failed = sink.name, False
        self._sink, self._warn = sink, warn
        self._given_bytes = self._done_bytes = self._writes = 0
        self._queue: SimpleQueue[tuple[Any, int] | None] = SimpleQueue()
        self._thread = Thread(target=self._work, name=sink.name, daemon=True)
        self._thread.start()

    @property
    def stuck(self) -> bool:
        """After `close`: whether it still holds its file."""
        return self._thread.is_alive()

    def give(self, pieces: Any, size: int) -> None:
        """`pieces` are iterated over on the outlet's thread, and take `size` bytes until then."""
        if self._given_bytes - self._done_bytes > MOST_BACKLOG_BYTES:
            self.end(f"is blocked or too slow, and {MOST_BACKLOG_BYTES >> 20} MB behind")
        if not self.failed:
            self._given_bytes += size + _OVERHEAD_BYTES
            self._queue.put((pieces, size + _OVERHEAD_BYTES))

    def end(self, cause: str) -> None:
        """What it was given until now is still written."""
        if not self.failed:
            self.failed = True
            self._warn(f"{self.name}: {cause}; it ends here, the controller runs on")

    def close(self) -> None:
        """Wait until everything is written, for as long as it gets anywhere."""
        self._queue.put(None)
        writes, give_up = -1, 0.0
        while self._thread.is_alive():
            if writes != self._writes:
                writes, give_up = self._writes, time.monotonic() + PATIENCE_S
            elif time.monotonic() > give_up:
                self.failed = True
                self._warn(f"{self.name}: blocked for {PATIENCE_S:g} s; its end is missing")
                return
            self._thread.join(PATIENCE_S / 10)

    def _work(self) -> None:
        try:
            while job := self._queue.get():
                for piece in job[0]:
                    self._sink.write(piece)
                    self._writes += 1
                self._done_bytes += job[1]
            self._sink.close()
        except Exception as error:  # a thread has nobody to raise it to
            cause = str(error) if isinstance(error, AcsfError) else repr(error)
            self.end(getattr(error, "strerror", None) or cause.removeprefix(f"{self.name}: "))
            with suppress(Exception):
                self._sink.close()
