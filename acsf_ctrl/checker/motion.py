"""5.6.2.1: the lateral acceleration and jerk that lane keeping generates."""

from typing import Any

import numpy as np

from acsf_ctrl.checker.checks import FINE, Check, bounded
from acsf_ctrl.checker.declaration import KMH, LOWEST_KMH
from acsf_ctrl.checker.facts import b1_steers, driver_steers
from acsf_ctrl.checker.monitor import monitor
from acsf_ctrl.checker.series import AY_TOLERANCE, JERK_LIMIT, JERK_WINDOW, ay_limit
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Numbers, Truth, above, below

# The later series let the filtered acceleration exceed its limit briefly.
_BRIEF, _BRIEF_FACTOR = 200, 1.4
# They ask for 100 Hz. A bus with jitter gets this many ticks; anything slower cannot pass.
_FINE_FOR_FILTER = 4

_NEEDS = "b1_mode lateral_accel|yaw_rate"


@monitor(
    "5.6.2.1.1",
    "b1-lateral-accel",
    "Lateral acceleration stays within the declared maximum plus 0.3 m/s², and within the table.",
    needs=_NEEDS,
    unit="m/s²",
)
def acceleration(t: Ticks) -> list[Check]:
    declared, accel = t.declared, size(t, "lateral_accel")
    ay_smax = t.series("ay_smax")
    unsure = np.isnan(ay_smax)
    ay_smax = np.where(unsure, max(declared.ay_max), ay_smax)
    limit = ay_limit(declared, ay_smax)
    raw_over = Truth(above(size(t, "raw_accel"), limit).sure)
    scope = _generated(t, raw_over) & (~below(t.number("speed"), LOWEST_KMH * KMH)).granted()
    over = scope & Truth(above(accel, limit).sure)
    if t.method.filtered:
        over = _beyond_allowance(t, over, raw_over, ay_smax)
    check = bounded(t, scope, accel, limit, scope.granted() & b1_steers(t), _too_coarse(t), over)
    in_some_range = Truth(unsure) & above(accel, ay_limit(declared, min(declared.ay_max)))
    return [check._replace(breach=check.breach | (scope & in_some_range).doubted())]


def _beyond_allowance(t: Ticks, over: Truth, raw_over: Truth, ay_smax: Numbers) -> Truth:
    """The filter overshoots, so nothing fails by it that the 02 series allows unfiltered."""
    ceiling = np.minimum(_BRIEF_FACTOR * ay_smax, t.declared.table.greatest_ay + AY_TOLERANCE)
    too_high = Truth((size(t, "lateral_accel") > ceiling) & (_interval(t) <= FINE))
    too_long: Truth = t.held(over) > _BRIEF + _interval(t)
    return over & (too_high | too_long) & t.recent(raw_over, t.method.settling)


@monitor(
    "5.6.2.1.3",
    "b1-jerk",
    "The half-second mean of the lateral jerk that the system generates stays within 5 m/s³.",
    needs=_NEEDS,
    unit="m/s³",
)
def jerk(t: Ticks) -> list[Check]:
    # Held samples can lie further apart than the window, and a gap in them ends in a step.
    limit = JERK_LIMIT * (JERK_WINDOW + _interval(t) - 1) / JERK_WINDOW
    raw = size(t, "raw_jerk")
    resumed = t.ended(Truth(np.isnan(raw))) & t.previous(t.latch(Truth(raw >= 0), t.never))
    scope = _generated(t, Truth(raw > limit))
    whole = scope.granted() & (t.held(b1_steers(t)) > JERK_WINDOW)
    scope &= ~t.recent(resumed, t.method.settling).doubted()
    judged = size(t, "jerk")
    over = Truth(above(judged, limit).sure)
    return [bounded(t, scope, judged, JERK_LIMIT, whole, _too_coarse(t), over)]


@fact
def size(t: Ticks, name: str) -> Numbers:
    """The magnitude of one of the series of lateral motion."""
    if len(t.method.accel_from) > 1:
        t.assume("the lateral acceleration is speed times yaw rate")
    values: Numbers = np.abs(t.series(name, *(t.method.accel_from or ["lateral_accel"])))
    return values


def _generated(t: Ticks, excessive: Truth) -> Truth:
    """The motion is the system's: not the driver's, nor left over from them or from letting go."""
    steers = b1_steers(t)
    foreign = driver_steers(t) | t.ended(steers) | (excessive & ~steers)
    return steers & ~t.recent(foreign, t.method.settling)


def _interval(t: Ticks) -> Any:
    return t.interval(t.method.accel_from[:1])


def _too_coarse(t: Ticks) -> Any:
    return _interval(t) > (_FINE_FOR_FILTER if t.method.filtered else FINE)
