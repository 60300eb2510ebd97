"""What no frame carries, worked out from those that came: for any ECU, not only this one."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.checker.declaration import KMH, LOWEST_KMH, Declaration
from acsf_ctrl.checker.series import Series
from acsf_ctrl.cockpit.tape import Columns
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.signals import TICK_S, Mode

DERIVED = ("ay", "ay_limit", "hands_off_ticks", "held", "lamp_check", "travel")
TRAVEL_PERIOD_M = 12.0

_LAMP_CHECK_TICKS = 150
_LANE_BASED = 1


class _Tally:
    """A sum that restarts, carried from one stretch to the next."""

    def __init__(self) -> None:
        self._carried = 0

    def __call__(self, adding: NDArray[Any], restart: NDArray[Any]) -> NDArray[np.int64]:
        total = self._carried + np.cumsum(adding)
        sums: NDArray[np.int64] = total - np.maximum.accumulate(np.where(restart, total, 0))
        self._carried = int(sums[-1])
        return sums


@dataclass
class Intervention:
    """In ticks. From `uncounted` on it is not one of those that 5.1.6.1.2.2 counts."""

    start: int
    end: float = np.inf
    uncounted: float = np.inf


class Gauges:
    """Takes the signals stretch by stretch; one that is not supplied is NaN."""

    def __init__(self, calibration: Calibration, supplied: tuple[str, ...]) -> None:
        self.interventions: list[Intervention] = []
        self._limits = limits_of(calibration)
        self._series = Series(Declaration.of(calibration), supplied, filtered=False)
        self._gripping, self._steering, self._active = _Tally(), _Tally(), _Tally()
        self._hands_off, self._ignition_off, self._ignition_on = _Tally(), _Tally(), _Tally()
        self._travel, self._correction = 0.0, 0

    def derive(self, first_tick: int, signals: Columns) -> Columns:
        blank = np.full(len(signals["speed"]), np.nan)
        series = self._series.derive(len(blank), signals)
        travel = self._travel + np.cumsum(np.nan_to_num(signals["speed"])) * TICK_S
        self._travel = travel[-1] % TRAVEL_PERIOD_M
        self._follow_corrections(first_tick, signals)

        gripped = self._lasts(self._gripping, signals, self._limits.holding_torque)
        held = gripped | (signals["hands_on"] == 1)
        unknown = np.isnan(signals["hands_on"]) & np.isnan(signals["driver_torque"])
        return {
            "ay": series.get("raw_accel", blank),
            "ay_limit": series.get("ay_limit", blank),
            "hands_off_ticks": np.where(unknown, np.nan, self._clock(signals, held | unknown)),
            "held": np.where(unknown, np.nan, held),
            "lamp_check": self._lamp_check(signals["ignition"]),
            "travel": travel % TRAVEL_PERIOD_M,
        }

    def _lasts(self, tally: _Tally, signals: Columns, torque: float) -> NDArray[np.bool_]:
        felt = np.abs(signals["driver_torque"]) >= torque
        return tally(felt, ~felt) >= self._limits.debounce_ticks

    def _clock(self, signals: Columns, held: NDArray[np.bool_]) -> NDArray[np.int64]:
        """5.6.2.2.5, as this project reads it: from the first activation, and on in standby."""
        active = signals["b1_mode"] == Mode.ACTIVE
        off = (signals["b1_mode"] == Mode.OFF) | (signals["auto_mode"] == Mode.ACTIVE)
        crawling = np.abs(signals["speed"]) < LOWEST_KMH * KMH
        running = active | ~crawling | (signals["hands_warning"] > 0)
        return self._hands_off(running, held | (self._active(active, off) == 0))

    def _lamp_check(self, ignition: NDArray[np.float64]) -> NDArray[np.bool_]:
        """5.4.1.2: when the ignition comes on."""
        was_off = self._ignition_off(ignition == 0, np.zeros(len(ignition), np.bool_)) > 0
        on_ticks = self._ignition_on(ignition != 0, ignition == 0)
        lit: NDArray[np.bool_] = was_off & (ignition == 1) & (on_ticks <= _LAMP_CHECK_TICKS)
        return lit

    def _follow_corrections(self, first_tick: int, signals: Columns) -> None:
        steering = self._lasts(self._steering, signals, self._limits.steering_torque)
        kinds, ignition_off = np.nan_to_num(signals["csf_active"]), signals["ignition"] == 0
        state = np.array([kinds, steering, ignition_off])
        for index in np.flatnonzero(np.diff(state, prepend=-1).any(axis=0)).tolist():
            tick, kind = first_tick + index, int(kinds[index])
            if self._correction and kind != self._correction:
                self.interventions[-1].end = tick
            if kind and kind != self._correction:
                steered = abs(signals["driver_torque"][index]) >= self._limits.steering_torque
                self.interventions.append(Intervention(tick, uncounted=tick if steered else np.inf))
            self._correction = kind
            if ignition_off[index]:
                excused = self.interventions
            elif kind and (steering[index] or kind != _LANE_BASED):
                excused = self.interventions[-1:]
            else:
                continue
            for each in excused:
                each.uncounted = min(each.uncounted, tick)
