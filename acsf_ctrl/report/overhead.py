"""A run as seen from above: lanes, vehicles and their paths, along the straightened road."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.report.symbols import BLUE, GREY, RED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOMENTS = 6
_SIDEWAYS, _BRAKING = 0.15, 1.5  # m/s and m/s²: either is worth a look
_BEFORE_S, _AFTER_S, _QUIET_S = 4, 3, 20
_ASPHALT = "#e9ecef"


class Actor(NamedTuple):
    """Of its middle; NaN before it appears."""

    station: NDArray[np.float64]
    offset: NDArray[np.float64]
    length: float
    width: float


class Overhead(NamedTuple):
    """`unmarked` is from where to where a marking is missing, and on which side."""

    time: NDArray[np.float64]
    own: Actor
    others: list[Actor]
    lanes: int
    lane_width: float
    marking_width: float
    unmarked: tuple[float, float, int]

    def draw(self, axes: "Axes") -> None:
        """The eventful stretch, with everybody drawn at the same few moments."""
        window = self._eventful()
        stations = self.own.station[window]
        places = np.linspace(stations[0], stations[-1], _MOMENTS)
        moments = window[np.searchsorted(stations, places)]
        pad = max(np.ptp(stations) * 0.06, 12)
        start, end = stations[0] - pad, stations[-1] + pad
        self._draw_road(axes, start, end)
        for actor, colour in [*((other, RED) for other in self.others), (self.own, BLUE)]:
            axes.plot(actor.station[window], actor.offset[window], color=colour, linewidth=0.7)
            length = max(actor.length, (end - start) / 200)
            for number, moment in enumerate(moments, 1):
                x, y = actor.station[moment], actor.offset[moment]
                if start < x < end:
                    bottom = y - actor.width / 2
                    axes.bar(x, actor.width, length, bottom, color=colour, zorder=3)
                    axes.annotate(str(number), (x + length, bottom), color=colour, size=6)
        times = ", ".join(f"{self.time[at]:.1f}" for at in moments)
        axes.set(xlim=(start, end), yticks=[])
        axes.set_xlabel(f"Along the road, m. Own vehicle in blue; 1 to {_MOMENTS} are at {times} s")
        axes.set_ylabel("From above", rotation=0, ha="right", va="center", labelpad=8)
        axes.grid(False)

    def _eventful(self) -> NDArray[np.int64]:
        busy = np.zeros(len(self.time), np.bool_)
        for actor in (self.own, *self.others) if len(self.time) > 2 else ():
            busy |= np.abs(np.gradient(actor.offset, self.time)) > _SIDEWAYS
            busy |= np.gradient(np.gradient(actor.station, self.time), self.time) < -_BRAKING
        times = self.time[busy]
        first, last = (
            (times[0] - _BEFORE_S, times[-1]) if len(times) else (self.time[-1] - _QUIET_S, np.inf)
        )
        return np.flatnonzero((self.time >= first) & (self.time <= last + _AFTER_S))

    def _draw_road(self, axes: "Axes", start: float, end: float) -> None:
        pitch = self.lane_width + self.marking_width
        gap_start, gap_end, gap_side = self.unmarked
        axes.axhspan(-pitch / 2, (self.lanes - 0.5) * pitch, color=_ASPHALT, linewidth=0)
        for line in range(self.lanes + 1):
            broken = gap_side != 0 and line == (self.lanes if gap_side > 0 else 0)
            spans = [(start, gap_start), (gap_end, end)] if broken else [(start, end)]
            for left, right in np.clip(spans, start, end):
                style = "solid" if line in (0, self.lanes) else (0, (6, 6))
                axes.plot(
                    [left, right],
                    [(line - 0.5) * pitch] * 2,
                    color=GREY,
                    linestyle=style,
                    linewidth=0.9,
                )
        axes.set_ylim(-0.6 * pitch, (self.lanes - 0.4) * pitch)
