"""Every difference between the kernel that is explored and the one that drives."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.kernel.limits import Limits, limits_of

SATURATION = 5
LONGEST_CHANGE_TICKS = 7

TIMERS = {
    "power_up_ticks": 1,
    "recovery_ticks": 1,
    "debounce_ticks": 2,
    "engage_ticks": 1,
    "fade_ticks": 2,
    "end_signal_ticks": 2,
    "curve_grace_ticks": 2,
    "optical_ticks": 2,
    "acoustic_ticks": 3,
    "deactivation_ticks": 5,
    "emergency_ticks": 2,
    "csf_max_ticks": 3,
    "csf_lamp_ticks": 2,
    "csf_long_ticks": 2,
    "csf_window_ticks": 5,
    "csf_escalation_ticks": 1,
    "proposal_ticks": 2,
    "attention_ticks": 1,
    "inattentive_ticks": 2,
    "transition_ticks": 3,
    "missing_marking_ticks": 3,
    "belt_ticks": 2,
    "seat_ticks": 1,
}

CONSTANTS = {
    # Timers that are no fields of Limits.
    "arithmetic.FOREVER": SATURATION,
    "corrective_warnings.FOREVER": SATURATION,
    "departure._SETTLED_TICKS": 2,
    "later.assisted_change.REMINDER_TICKS": 2,
    "later.display.REMINDER_TICKS": 2,
    "later.automated._TONE_TICKS": 1,
    "later.handover._ESCALATION_TICKS": 1,
    "later.tactics._PATIENCE_TICKS": 2,
    "later.lane_change._WARNING_TICKS": 1,
    "later.lane_change._CANCEL_TICKS": 1,
    "later.lane_change._PAUSE_TICKS": 1,
    "later.lane_change._GIVE_UP_TICKS": 5,
    "later.lane_change.TICK_S": 1.0,
    "later.lane_change._LONGEST_S": float(LONGEST_CHANGE_TICKS),
    # Integrators that feed a decision either stand still or arrive in one tick.
    "lane.TICK_S": 0.0,  # the slip estimate and dead reckoning
    "centring._TRAILING_S": 0.01,  # the curve that the vehicle follows
    "later.assisted_change._TURNING": 1e6,  # the request, which may delay a lane change
    "later.assisted_change._SWERVING": 1e6,
    "later.traffic._OUTLOOK_S": 0.0,  # the speed's trend, which may too
    "later.tactics.TICK_S": 1e4,  # the length of straight road
    "later.following._JERK": 1e6,  # the requested acceleration
    "later.path._AT_REST": 1e6,  # the line to follow
}


def shorten_constants() -> None:
    """Spoils the kernel for every other use in this process."""
    for path, value in CONSTANTS.items():
        place, _, name = path.rpartition(".")
        module = import_module(f"acsf_ctrl.kernel.{place}")
        if not hasattr(module, name):
            raise LookupError(f"the kernel has no {path} to shorten")
        setattr(module, name, value)


def short_limits(sections: Mapping[str, Any], timers: Mapping[str, int]) -> Limits:
    limits, ticks = limits_of(Calibration(**sections)), TIMERS | dict(timers)
    for record in (limits, limits.later):
        for name in vars(record):
            if name.endswith("_ticks"):
                setattr(record, name, ticks.pop(name))
    if ticks:
        raise LookupError(f"the kernel has no timer {', '.join(ticks)}")
    return limits
