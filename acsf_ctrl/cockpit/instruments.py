"""Decoded signals in, and for any tick the picture that the page draws."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.checker.declaration import KMH
from acsf_ctrl.cockpit import cluster
from acsf_ctrl.cockpit.events import Events, tick_of
from acsf_ctrl.cockpit.gauges import DERIVED, Gauges
from acsf_ctrl.cockpit.tap import Tap
from acsf_ctrl.cockpit.tape import Columns, Tape
from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.runtime.timeline import Event
from acsf_ctrl.signals import TICK_S, TICKS_PER_SECOND, Mode

CHART_S = 20

_CHART_STEP = 10
_LISTED_EVENTS = 100
_LARGEST = 1e6  # no signal gets near it, and sums of such values stay finite
_DISPLAYED = {"b1_mode", *(lamp.signal for lamp in cluster.LAMPS), *cluster.TONES}
_DRAWN = (
    *("speed", "steering_angle", "indicator", "door_open", "trunk_open", "obstacle"),
    *("lane_left", "lane_right", "lane_left_seen", "lane_right_seen"),
    *("lane_heading", "lane_curvature"),
)


class Instruments:
    """With `whole`, every tick can be shown again; without, memory stays bounded."""

    def __init__(
        self, calibration: Calibration, supplied: Iterable[str], tap: Tap | None, *, whole: bool
    ) -> None:
        self.tap, self._whole, self._supplied = tap, whole, tuple(supplied)
        self.events: list[Event] = []
        self._window = round(calibration.corrective.window_s * TICKS_PER_SECOND)
        self._tape = Tape((*cluster.SHOWN, *_DRAWN, *DERIVED), whole=whole)
        self._gauges = Gauges(calibration, self._supplied)
        self._timeline = Events(calibration, self._supplied)

    @property
    def ticks(self) -> int:
        return self._tape.ticks

    def feed(self, columns: Columns, ticks: int) -> None:
        signals = self._completed(columns, ticks)
        signals = {**signals, **self._gauges.derive(self.ticks, signals)}
        self.events += self._timeline.of(self.ticks, signals)
        self._tape.append(signals)
        if not self._whole:
            del self.events[:-_LISTED_EVENTS]
            kept = self._gauges.interventions
            kept[:] = [each for each in kept if each.end >= self.ticks - 1 - self._window]

    def remark(self, what: str, why: str) -> None:
        """An event of the rig's own."""
        self.events.append(Event((self.ticks - 1) / TICKS_PER_SECOND, what, why, ""))

    def picture(self, tick: int) -> dict[str, Any]:
        recent = self._tape.up_to(tick, CHART_S * TICKS_PER_SECOND)
        row = {name: float(column[-1]) for name, column in recent.items()}
        lost = self._loss(tick, row)
        if lost:
            row |= dict.fromkeys((*cluster.SHOWN, "hands_off_ticks"), math.nan)
        listed = bisect_right(self.events, tick, key=tick_of)
        return {
            "tick": tick,
            "time": tick / TICKS_PER_SECOND,
            "lost": lost,
            "lamps": cluster.lamps(row),
            "lamp_check": row["lamp_check"] == 1,
            "tones": cluster.tones(row),
            "headline": cluster.headline(row)._asdict(),
            "parking": cluster.parking_status(row),
            "kmh": _number(row["speed"] / KMH, 1),
            "steering": row["steer_active"] == 1,
            "signals": {name: _number(row[name], 6) for name in (*_DRAWN, "travel", "held")},
            "hands_off_s": _number(row["hands_off_ticks"] * TICK_S, 2),
            "ay": _chart(tick, recent, row),
            "corrections": self._corrections(tick, known=not math.isnan(row["csf_active"])),
            "messages": [each._asdict() for each in self.tap.health(tick)] if self.tap else [],
            "events": self.events[max(listed - _LISTED_EVENTS, 0) : listed],
        }

    def _completed(self, columns: Columns, ticks: int) -> Columns:
        """Every signal, with NaN for what is absent, absurd, or none of its codes."""
        signals = dict.fromkeys(RECORDABLE, np.full(ticks, np.nan))
        for name in self._supplied:
            values, codes = columns[name], RECORDABLE[name].codes
            sane = np.abs(values) < _LARGEST
            if codes:
                sane = values == np.clip(np.rint(values), min(codes), max(codes))
            signals[name] = np.where(sane, values, np.nan)
        # A mode signal stands for its own tell-tale, unless the map names one.
        if "b1_lamp" not in self._supplied:
            signals["b1_lamp"] = signals["b1_mode"]
        own = "park_lamp" in self._supplied
        signals["park_lamp"] = signals["park_lamp"] * Mode.ACTIVE if own else signals["park_mode"]
        for side in ("lane_left_seen", "lane_right_seen"):
            if side not in self._supplied:
                signals[side] = np.ones(ticks)
        return signals

    def _loss(self, tick: int, row: cluster.Row) -> str:
        if self.tap and self.tap.is_silent(tick):
            return "The bus is silent"
        signals = [name for name in _DISPLAYED if name in self._supplied] or cluster.SHOWN
        return "No data from the ECU" if all(math.isnan(row[name]) for name in signals) else ""

    def _corrections(self, tick: int, *, known: bool) -> dict[str, Any]:
        """Each span runs between two shares of the window, whose right end is now."""
        first = tick - self._window
        spans = [
            {
                "from": max(each.start - first, 0) / self._window,
                "to": (min(each.end, tick) - first) / self._window,
                "counted": tick < each.uncounted,
            }
            for each in self._gauges.interventions
            if each.start <= tick and each.end >= first
        ]
        count = sum(1 for span in spans if span["counted"])
        return {"spans": spans, "count": count if known else None}


def _chart(tick: int, recent: Columns, row: cluster.Row) -> dict[str, Any]:
    """The peak of each tenth of a second, so that thinning hides no excess."""
    after = -(tick + 1) % _CHART_STEP

    def tenths(name: str) -> NDArray[np.float64]:
        before = -(len(recent[name]) + after) % _CHART_STEP
        padded = np.pad(recent[name].astype(np.float64), (before, after), mode="edge")
        return padded.reshape(-1, _CHART_STEP)

    values = tenths("ay")
    peaks = np.take_along_axis(values, np.abs(values).argmax(axis=1)[:, None], 1)[:, 0]
    return {
        "now": _number(row["ay"], 2),
        "limit": _number(row["ay_limit"], 2),
        "over": abs(row["ay"]) > row["ay_limit"],
        "step_s": _CHART_STEP * TICK_S,
        "values": [_number(value, 2) for value in peaks.tolist()],
        "limits": [_number(value, 2) for value in tenths("ay_limit")[:, -1].tolist()],
    }


def _number(value: float, digits: int) -> float | None:
    return round(value, digits) if math.isfinite(value) else None
