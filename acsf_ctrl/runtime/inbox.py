"""Frames from a bus, stamped on the loop's own clock and handed out tick by tick."""

from collections import deque

from acsf_ctrl.frames import Frames
from acsf_ctrl.recordings.messages import frames_from, packed
from acsf_ctrl.runtime.clock import Clock
from acsf_ctrl.runtime.link import Link

_MOST_AT_ONCE = 20_000
_DRIVER_DELAY_US = 1_000_000


class Inbox:
    """Stamps never go back behind a tick that has run, so a replay sees what the loop saw."""

    def __init__(self, link: Link, clock: Clock) -> None:
        self._link, self._clock = link, clock
        self._waiting: deque[tuple[int, bytes]] = deque()
        self._earliest_us = self._emptied_us = clock.now_us()

    def collect(self, tick_us: int) -> None:
        """Read the bus up to this tick. After a stall, frames keep their real age."""
        now_us, wall_s = self._clock.now_us(), self._clock.wall_s()
        for _ in range(_MOST_AT_ONCE):
            message = self._link.receive()
            if message is None:
                self._emptied_us = now_us
                return
            stamp_us = now_us - round((wall_s - message.timestamp) * 1e6)
            if not self._emptied_us - _DRIVER_DELAY_US <= stamp_us <= self._clock.now_us():
                stamp_us = tick_us  # an adapter's own clock, or a wall clock that has jumped
            self._earliest_us = stamp_us = max(stamp_us, self._earliest_us)
            self._waiting.append((stamp_us, packed(message, stamp_us, 0)))
            if stamp_us > now_us:  # a flood must not hold the tick up
                return

    def discard_backlog(self) -> None:
        for _ in range(_MOST_AT_ONCE):
            if self._link.receive() is None:
                break
        self._earliest_us = self._emptied_us = self._clock.now_us()

    def first_stamp_us(self) -> int | None:
        return self._waiting[0][0] if self._waiting else None

    def take(self, tick_us: int) -> Frames:
        due = []
        while self._waiting and self._waiting[0][0] <= tick_us:
            due.append(self._waiting.popleft()[1])
        self._earliest_us = max(self._earliest_us, tick_us + 1)
        return frames_from(due)

    @property
    def earliest_us(self) -> int:
        """No frame will be stamped before this."""
        return self._earliest_us
