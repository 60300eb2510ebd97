"""The thread that keeps time. It never waits for a browser."""

import json
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from queue import Full, Queue

from acsf_ctrl.cockpit.controls import Value
from acsf_ctrl.cockpit.source import Source

PERIOD_S = 0.04
LEASE_S = 0.5
"""A control stays down for this long after its page's last heartbeat."""

_MOST_COMMANDS = 256


class Holds:
    """The controls that pages hold down. A heartbeat keeps one down, but never presses it."""

    def __init__(self, now: Callable[[], float]) -> None:
        self._now, self._lock = now, threading.Lock()
        self._until: dict[tuple[Hashable, str], float] = {}
        self._unseen: set[str] = set()

    def press(self, page: Hashable, name: str) -> None:
        with self._lock:
            self._until[page, name] = self._now() + LEASE_S
            self._unseen.add(name)

    def release(self, page: Hashable, name: str | None = None) -> None:
        """That control, or all of this page's."""
        with self._lock:
            for key in [k for k in self._until if k[0] == page and name in (None, k[1])]:
                del self._until[key]

    def beat(self, page: Hashable) -> None:
        with self._lock:
            now = self._now()
            for key, until in self._until.items():
                if key[0] == page and now <= until:
                    self._until[key] = now + LEASE_S

    def take(self) -> set[str]:
        """Those that are down, or were for a moment since the last call."""
        with self._lock:
            now, tapped, self._unseen = self._now(), self._unseen, set()
            return tapped | {name for (_, name), until in self._until.items() if now <= until}


class Session:
    """Commands come in through a bounded queue, and only the latest picture goes out."""

    def __init__(self, source: Source, now: Callable[[], float] = time.monotonic) -> None:
        self.source, self.holds = source, Holds(now)
        self.latest = ""
        self.viewers = 0
        self._waiting, self._stopped = source.waits_for_viewer, False
        self._now, self._then = now, now()
        self._commands: Queue[tuple[str, Value]] = Queue(_MOST_COMMANDS)

    def command(self, page: Hashable, name: object, value: object) -> bool:
        """Returns whether this source has such a control, with such a value."""
        control = self.source.controls.get(name) if isinstance(name, str) else None
        if control is None or not control.accepts(value):
            return False
        if control.kind == "hold":
            (self.holds.press if value else self.holds.release)(page, control.name)
        else:
            with suppress(Full):
                self._commands.put_nowait((control.name, value))
        return True

    def step(self) -> None:
        now = self._now()
        for _ in range(self._commands.qsize()):
            self.source.apply(*self._commands.get_nowait())
        self._waiting &= not self.viewers
        self.source.advance(0 if self._waiting else now - self._then, self.holds.take())
        self._then = now
        self.latest = json.dumps(self.source.picture(), allow_nan=False) if self.viewers else ""

    def run(self) -> None:
        self._then = self._now()
        while not self._stopped:
            started = time.monotonic()
            self.step()
            time.sleep(max(started + PERIOD_S - time.monotonic(), PERIOD_S / 10))

    def stop(self) -> None:
        """It takes no lock, so a signal handler may call it."""
        self._stopped = True
