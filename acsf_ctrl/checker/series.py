"""The quantities that the regulation limits, derived from the signals."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from acsf_ctrl.checker.declaration import KMH, Declaration
from acsf_ctrl.checker.past import Past
from acsf_ctrl.checker.truth import Mask, Numbers, Truth
from acsf_ctrl.signals import TICKS_PER_SECOND

JERK_LIMIT = 5.0  # m/s³, 5.6.2.1.3 (c)
FORCE_LIMIT = 50.0  # N, 5.1.6.1.3 and 5.6.2.1.3 (a)
AY_TOLERANCE = 0.3  # m/s², 5.6.2.1.1
JERK_WINDOW = 50  # ticks
PLOTTED = ("lateral_accel", "ay_limit", "jerk", "rim_force", "gap_left", "gap_right")

_FILTER_ORDER, _FILTER_HZ = 4, 0.5
_VEHICLE_LAG, _FILTER_LAG = 100, 200  # ticks until each has settled
_EDGE_KMH = 0.001  # an edge belongs to the lower range, also after a change of unit


class Series:
    """Besides `PLOTTED`, it derives `raw_accel`, `raw_jerk` and `ay_smax`."""

    def __init__(self, declared: Declaration, names: Collection[str], filtered: bool) -> None:
        self._declared, self._past = declared, Past()
        self.settling = _VEHICLE_LAG + _FILTER_LAG * filtered
        self._filter = _Filter() if filtered else None
        sources = (("lateral_accel",), ("yaw_rate", "speed"))
        self.accel_from = next((each for each in sources if set(each) <= set(names)), ())
        self._origin = np.nan

    def derive(self, length: int, columns: Mapping[str, Numbers]) -> dict[str, Numbers]:
        declared = self._declared
        self._past.advance(length)
        series: dict[str, Numbers] = {}
        if self.accel_from:
            first, *others = (columns[name] for name in self.accel_from)
            series |= self._motion(first * others[0] if others else first)
            series["ay_smax"] = self._ay_smax(columns.get("speed", np.full(length, np.nan)))
            series["ay_limit"] = ay_limit(declared, series["ay_smax"])
        if "driver_torque" in columns:
            series["rim_force"] = np.abs(columns["driver_torque"]) / declared.rim_radius_m
        for side in ("left", "right"):
            if f"lane_{side}" in columns:
                series[f"gap_{side}"] = columns[f"lane_{side}"] - declared.front_width_m / 2
        return series

    def _motion(self, raw: Numbers) -> dict[str, Numbers]:
        valid = ~np.isnan(raw)
        if np.isnan(self._origin):
            self._origin = raw[np.argmax(valid)]
        # Measured from the first value, so that the start of a recording is no step.
        change = self._past.kept(raw - self._origin, valid)
        blanks = np.where(valid, 0, np.nan)
        raw_jerk = self._jerk(change) + blanks
        series = {"raw_accel": raw, "raw_jerk": raw_jerk, "lateral_accel": raw, "jerk": raw_jerk}
        if self._filter:
            smooth = self._filter(change)
            series["lateral_accel"] = smooth + self._origin + blanks
            series["jerk"] = self._jerk(smooth) + blanks
        return series

    def _jerk(self, accel: Numbers) -> Numbers:
        """The mean of a derivative over a window is the difference between its ends."""
        earlier = self._past.delayed(accel, JERK_WINDOW, 0.0)
        jerk: Numbers = (accel - earlier) * (TICKS_PER_SECOND / JERK_WINDOW)
        return jerk

    def _ay_smax(self, speed: Numbers) -> Numbers:
        """The greatest of the ranges that the vehicle has just been in: it lags its commands."""
        ay_max = self._declared.ay_max
        result = np.full(len(speed), float(min(ay_max)))
        if min(ay_max) < max(ay_max):
            for inside, ay in speed_ranges(self._declared, speed):
                result[self._past.recent(Truth(inside), self.settling).sure & (result < ay)] = ay
            result[np.isnan(speed)] = np.nan
        return result


def speed_ranges(declared: Declaration, speed: Numbers) -> list[tuple[Mask, float]]:
    """For each range of the table, when the speed is in it, and its ay_smax."""
    tops = declared.table.tops_kmh
    return [
        ((speed > (bottom + _EDGE_KMH) * KMH) & (speed <= (top + _EDGE_KMH) * KMH), ay)
        for bottom, top, ay in zip((-np.inf, *tops), tops, declared.ay_max, strict=False)
    ]


def ay_limit(declared: Declaration, ay_smax: Any) -> Any:
    return np.minimum(ay_smax + AY_TOLERANCE, declared.table.greatest_ay)


class _Filter:
    """The low-pass of the later series of amendments."""

    _sections: Numbers | None = None

    def __call__(self, values: Numbers) -> Numbers:
        from scipy.signal import butter, sosfilt  # a second to import

        if self._sections is None:
            self._sections = butter(_FILTER_ORDER, _FILTER_HZ, output="sos", fs=TICKS_PER_SECOND)
            self._state = np.zeros((len(self._sections), 2))
        smooth: Numbers
        smooth, self._state = sosfilt(self._sections, values, zi=self._state)
        return smooth
