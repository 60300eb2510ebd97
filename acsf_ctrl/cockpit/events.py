"""The timeline of an ECU whose outputs may be missing, late or lost."""

from collections.abc import Iterator

import numpy as np

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.cockpit.tape import Columns
from acsf_ctrl.runtime.timeline import Event, Timeline
from acsf_ctrl.signals import INPUTS, OUTPUTS, TICKS_PER_SECOND, Mode, Reason
from acsf_ctrl.trace import Trace

_DISCRETE = [name for name, signal in OUTPUTS.items() if signal.codes]
_REASON_BY_MODE = np.array([Reason.SWITCHED_OFF, Reason.ENGAGING, Reason.NONE])


class Events:
    """An output that is lost has not changed, and a reason that was not sent is not made up."""

    def __init__(self, calibration: Calibration, supplied: tuple[str, ...]) -> None:
        self._timeline = Timeline(calibration)
        inputs = [name for name in supplied if name in INPUTS]
        self._as_they_are = [*inputs, *(name for name in OUTPUTS if name not in _DISCRETE)]
        self._last = np.zeros((len(_DISCRETE), 1))

    def of(self, first_tick: int, signals: Columns) -> Iterator[Event]:
        outputs = np.hstack([self._last, [signals[name] for name in _DISCRETE]])
        latest = np.where(np.isnan(outputs), 0, np.arange(outputs.shape[1]))
        outputs = np.take_along_axis(outputs, np.maximum.accumulate(latest, axis=1), 1)[:, 1:]
        self._last = outputs[:, -1:]

        columns = dict(zip(_DISCRETE, outputs, strict=True))
        for function in ("b1", "park"):
            reason, mode = signals[f"{function}_reason"], columns[f"{function}_mode"]
            never_given = np.isnan(reason) & (columns[f"{function}_reason"] == Reason.NONE)
            guess = never_given & (mode != Mode.ACTIVE)
            columns[f"{function}_reason"] = np.where(
                guess, _REASON_BY_MODE[mode.astype(int)], columns[f"{function}_reason"]
            )
        columns["time"] = (first_tick + np.arange(outputs.shape[1])) / TICKS_PER_SECOND
        columns |= {name: signals[name] for name in self._as_they_are}
        for event in self._timeline.events(Trace(columns)):
            reason = signals["park_reason" if "parking" in event.what else "b1_reason"]
            index = tick_of(event) - first_tick
            hands_off_s = signals["hands_off_ticks"][index] / TICKS_PER_SECOND
            if event.why.startswith("hands off for nearly"):  # which holds only of the reference
                measured = "" if np.isnan(hands_off_s) else f"hands off for {hands_off_s:.1f} s"
                yield event._replace(why=measured)
            elif not np.isnan(reason[index]):
                yield event
            elif event.what in ("lane keeping off", "parking off"):  # by the driver, or by itself?
                yield event._replace(why="", paragraph="")
            else:
                yield event._replace(why="")


def tick_of(event: Event) -> int:
    return round(float(event.time) * TICKS_PER_SECOND)
