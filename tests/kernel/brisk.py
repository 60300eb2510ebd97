"""The kernel with its timers cut to a few ticks, so that a test can spell out every tick."""

import math
from copy import copy
from functools import cache

import numpy as np

from acsf_ctrl import Calibration
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.kernel.machine import Machine
from acsf_ctrl.signals import OUTPUTS
from tests.kernel.drive import ACTIVE, CRUISE, NAN

TIMERS = {
    "power_up_ticks": 3,
    "recovery_ticks": 2,
    "debounce_ticks": 3,
    "engage_ticks": 1,
    "fade_ticks": 4,
    "end_signal_ticks": 3,
    "csf_lamp_ticks": 3,
}
FULL_TORQUE = 35 * 0.185
REMOTE_AT_HAND = {"remote_linked": 1, "remote_authorised": 1, "remote_distance": 2}
_SYMBOLS = {".": 0, "x": NAN, "1": 1, "2": 2}


class Brisk:
    """`category` opts in to a later one. The keywords replace fields of `Limits`."""

    def __init__(self, category="", **fields):
        limits = copy(_default_limits(category))
        for name, value in (TIMERS | fields).items():
            assert hasattr(limits, name)
            setattr(limits, name, value)
        self._machine = Machine(limits)

    def run(self, ticks=1, **changes):
        """Inputs keep their last value. A string has a code for each tick: `.` is 0, `x` NaN."""
        columns = [
            [_SYMBOLS[each] for each in given] if isinstance(given, str) else given
            for given in changes.values()
        ]
        inputs = np.empty((len(columns), max([ticks, *map(np.size, columns)])))
        for row, column in zip(inputs, columns, strict=True):
            row[:] = column
        return dict(zip(OUTPUTS, self._machine.run([*changes], inputs).tolist(), strict=True))

    def tick(self, **changes):
        return {name: column[0] for name, column in self.run(**changes).items()}


@cache
def _default_limits(category):
    if category in ("C", "D"):
        return limits_of(Calibration(lane_change={"categories": [category]}))
    return limits_of(Calibration(automated={"category": category or "none"}))


def keeping_lane(category="", speed=CRUISE, **fields):
    """Lane keeping has just become active, with the wheel held and corrections switched off."""
    kernel = Brisk(category, **fields)
    out = kernel.run(2, speed=speed, b1_switch=1, hands_on=1, csf_switch=0)
    assert out["b1_mode"][-1] == ACTIVE
    return kernel


def automate(kernel):
    """Activates B2 in two ticks, and returns the outputs of the second."""
    kernel.tick(speed=CRUISE, auto_switch=1, motorway=1)
    out = kernel.tick(auto_start=1)
    assert out["auto_mode"] == ACTIVE
    return out


def ready_to_park(**fields):
    kernel = Brisk(**fields)
    kernel.tick(park_switch=1, csf_switch=0, **REMOTE_AT_HAND)
    return kernel


def parking(control, **fields):
    """A manoeuvre that `control` started in the last tick, at 1 m/s."""
    kernel = ready_to_park(**fields)
    assert kernel.tick(speed=1, park_speed=1, **{control: 1})["park_mode"] == ACTIVE
    return kernel


def drawn(codes):
    """A discrete output in the notation of `Brisk.run`."""
    return "".join(f"{code:g}" if code else "." for code in codes)


def just_under(value):
    return math.nextafter(value, -math.inf)


def just_over(value):
    return math.nextafter(value, math.inf)
