"""Time for the live loop, and how late its ticks were."""

import time
from typing import Any

import numpy as np

from acsf_ctrl.jit import inlined

_STEPS = 512  # bins to each doubling, so a percentile is good to 0.2 %
_TALLY = np.dtype(
    [("worst_us", "i8"), ("ticks", "i8"), ("caught_up", "i8"), ("bins", "i8", 64 * _STEPS)],
    align=True,
)


class Clock:
    """Monotonic microseconds, counted so that they start out as Unix time."""

    def __init__(self) -> None:
        self.offset_us = time.time_ns() // 1000 - time.monotonic_ns() // 1000

    def now_us(self) -> int:
        return time.monotonic_ns() // 1000 + self.offset_us

    def wall_s(self) -> float:
        """The clock that buses stamp frames with. It can jump."""
        return time.time()

    def sleep_until(self, deadline_us: int) -> None:
        while (left_us := deadline_us - self.now_us()) > 0:
            time.sleep(left_us / 1e6)


class Lateness:
    """A histogram, so that a run of any length takes the same memory. It has no top."""

    def __init__(self) -> None:
        self.tally = np.zeros(1, _TALLY)

    @property
    def caught_up(self) -> int:
        return int(self.tally[0]["caught_up"])

    def percentile_us(self, percent: float) -> int:
        """The upper edge of its bin, so never too low."""
        below = np.cumsum(self.tally[0]["bins"])
        index = int(np.searchsorted(below, below[-1] * percent / 100))
        halvings = max(index // _STEPS - 1, 0)
        edge_us = (index - halvings * _STEPS + 1 << halvings) - 1
        return min(edge_us, int(self.tally[0]["worst_us"]))

    def __str__(self) -> str:
        if not (ticks := self.tally[0]["ticks"]):
            return "0 ticks"
        median, p99, worst = (self.percentile_us(percent) / 1e3 for percent in (50, 99, 100))
        return (
            f"{ticks} ticks, {self.caught_up} of them caught up without sending; lateness: "
            f"median {median:.2f} ms, p99 {p99:.2f} ms, max {worst:.2f} ms"
        )


@inlined
def note_lateness(tally: Any, late_us: int, ticks: int) -> None:
    halvings = 0
    while late_us >> halvings >= 2 * _STEPS:
        halvings += 1
    tally["bins"][halvings * _STEPS + (late_us >> halvings)] += 1
    tally["worst_us"] = max(tally["worst_us"], late_us)
    tally["ticks"] += ticks
    tally["caught_up"] += ticks - 1
