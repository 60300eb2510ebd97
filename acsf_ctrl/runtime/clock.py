"""Time for the live loop, and how late its ticks were."""

import time

import numpy as np

_BIN_US, _BINS = 10, 10_000


class Clock:
    """Monotonic microseconds, counted so that they start out as Unix time."""

    def __init__(self) -> None:
        self._offset_us = time.time_ns() // 1000 - time.monotonic_ns() // 1000

    def now_us(self) -> int:
        return time.monotonic_ns() // 1000 + self._offset_us

    def wall_s(self) -> float:
        """The clock that buses stamp frames with. It can jump."""
        return time.time()

    def sleep_until(self, deadline_us: int) -> None:
        while (left_us := deadline_us - self.now_us()) > 0:
            time.sleep(left_us / 1e6)


class Lateness:
    """A histogram, so that a run of any length takes the same memory."""

    def __init__(self) -> None:
        self._bins = [0] * _BINS
        self.worst_us = 0
        self.ticks = 0
        self.caught_up = 0

    def add(self, late_us: int, ticks: int) -> None:
        self._bins[min(late_us // _BIN_US, _BINS - 1)] += 1
        self.worst_us = max(self.worst_us, late_us)
        self.ticks += ticks
        self.caught_up += ticks - 1

    def __str__(self) -> str:
        if not self.ticks:
            return "0 ticks"
        below = np.cumsum(self._bins)
        median, p99 = np.searchsorted(below, [below[-1] * 0.5, below[-1] * 0.99]) * _BIN_US
        return (
            f"{self.ticks} ticks, {self.caught_up} of them caught up without sending; lateness: "
            f"median {median / 1e3:.2f} ms, p99 {p99 / 1e3:.2f} ms, "
            f"max {self.worst_us / 1e3:.2f} ms"
        )
