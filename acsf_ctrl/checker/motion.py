"""5.6.2.1: the lateral acceleration and jerk that lane keeping generates."""

from typing import Any

import numpy as np

from acsf_ctrl.checker.checks import FINE, FINE_FOR_FILTER, Check, bounded
from acsf_ctrl.checker.declaration import KMH, LOWEST_KMH
from acsf_ctrl.checker.facts import (
    b1_active,
    b1_steers,
    driver_steers,
    other_function,
    stabilising,
    steering_requested,
)
from acsf_ctrl.checker.monitor import monitor
from acsf_ctrl.checker.series import AY_TOLERANCE, JERK_LIMIT, JERK_WINDOW, ay_limit, speed_ranges
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Numbers, Truth, above, below
from acsf_ctrl.signals import TICK_S

# The later series let the filtered acceleration exceed its limit for so many ticks, so far.
_BRIEF, _BRIEF_FACTOR = 200, 1.4

# An acceleration or jerk at this share of the limit goes on for so many ticks, whatever is asked.
_NEARLY, _RESPONSE = 0.9, 10

_NEEDS = "b1_mode lateral_accel|yaw_rate"


@monitor(
    "5.6.2.1.1",
    "b1-lateral-accel",
    "Lateral acceleration stays within the declared maximum plus 0.3 m/s², and within the table.",
    needs=_NEEDS,
    unit="m/s²",
)
def acceleration(t: Ticks) -> list[Check]:
    accel, limit = size(t, "lateral_accel"), _accel_limit(t)
    scope = _generated(t) & (~below(t.number("speed"), LOWEST_KMH * KMH)).granted()
    over = scope & Truth(above(accel, limit).sure)
    if t.method.filtered:
        over = _beyond_allowance(t, over)
    check = bounded(t, scope, accel, limit, scope.granted() & b1_steers(t), _too_coarse(t), over)
    strictest = ay_limit(t.declared, min(t.declared.ay_max))
    in_some_range = Truth(np.isnan(t.series("ay_smax"))) & above(accel, strictest)
    return [check._replace(breach=check.breach | (scope & in_some_range).doubted())]


@monitor(
    "5.6.2.1.3",
    "b1-jerk",
    "The half-second mean of the lateral jerk that the system generates stays within 5 m/s³.",
    needs=_NEEDS,
    unit="m/s³",
)
def jerk(t: Ticks) -> list[Check]:
    judged, accel = size(t, "jerk"), size(t, "lateral_accel")
    fading = Truth(accel < t.delayed(accel, JERK_WINDOW, np.nan) / 2)
    scope = _generated(t) & ~(_let_go(t) & fading)
    whole = scope.granted() & (t.held(b1_steers(t)) > JERK_WINDOW)
    # A gap in the measurement ends in a step.
    missing = Truth(np.isnan(judged))
    resumed = t.ended(missing & t.latch(~missing, t.never))
    scope &= ~(t.recent(resumed, t.method.settling) | _shared(t)).doubted()
    # Over the limit by no more than slow samples can explain is no breach, and no pass either.
    over = _too_jerky(t, "jerk") | Truth(above(judged, JERK_LIMIT).sure).doubted()
    return [bounded(t, scope, judged, JERK_LIMIT, whole, _too_coarse(t), over)]


@fact
def size(t: Ticks, name: str) -> Numbers:
    """The magnitude of one of the series of lateral motion."""
    if len(t.method.accel_from) > 1:
        t.assume("the lateral acceleration is speed times yaw rate")
    values: Numbers = np.abs(_signed(t, name))
    return values


def _signed(t: Ticks, name: str) -> Numbers:
    return t.series(name, *(t.method.accel_from or ["lateral_accel"]))


@fact
def _generated(t: Ticks) -> Truth:
    """The motion is the system's: not the driver's, nor left over from them or from letting go."""
    steers, excessive = b1_steers(t), _raw_excess(t) | _too_jerky(t, "raw_jerk")
    foreign = driver_steers(t) | left_over(t, steers, excessive) | _inherited(t).doubted()
    # An excess that comes only once it steers again may be the swing of letting go, or its own.
    settled = ~t.recent(foreign, t.method.settling) & ~_let_go(t).doubted()
    return steers & (settled | kept_up(t, steers, _raw_excess(t)))


def left_over(t: Ticks, steers: Truth, excess: Truth) -> Truth:
    """An excess that is not the system's. In a brief gap of its steering, it may well be."""
    return excess & ~steers & ~t.recent(steers, t.method.immediately).doubted()


def kept_up(t: Ticks, steers: Truth, excess: Truth) -> Truth:
    """It has steered through one excess for all its time to settle, with or without gaps."""
    unexplained = excess & ~driver_steers(t) & ~stabilising(t)
    afresh = ~unexplained | ~t.recent(steers, t.method.settling)
    return t.count(steers & unexplained, afresh) > t.method.settling


def _inherited(t: Ticks) -> Truth:
    """The system has only just taken over a vehicle that was at a limit already."""
    idle = ~b1_steers(t)
    accel, jerk = (t.kept(size(t, name), idle.maybe) for name in ("raw_accel", "raw_jerk"))
    going_on = t.began(_raw_excess(t)) & Truth(accel > _NEARLY * _accel_limit(t))
    going_on |= t.began(_too_jerky(t, "raw_jerk")) & Truth(jerk > _NEARLY * JERK_LIMIT)
    return (going_on & t.recent(idle, _RESPONSE)) | (idle & _beyond_its_range(t))


def _beyond_its_range(t: Ticks) -> Truth:
    """Without the time that `_accel_limit` gives to follow into a stricter range."""
    limit = _accel_limit(t)
    for inside, ay_smax in speed_ranges(t.declared, t.number("speed")):
        limit = np.where(inside, ay_limit(t.declared, ay_smax), limit)
    return Truth(above(size(t, "raw_accel"), limit).sure)


def _shared(t: Ticks) -> Truth:
    """The half second began with nothing steering, and the rest of it is within the limit."""
    steers = steering_requested(t) if t.has("steer_active") else b1_active(t) | other_function(t)
    idle, accel = ~steers, _signed(t, "lateral_accel")
    own = np.abs(accel - t.kept(accel, idle.sure)) / (JERK_WINDOW * TICK_S)
    return t.recent(idle, JERK_WINDOW) & ~above(own, JERK_LIMIT)


@fact
def _let_go(t: Ticks) -> Truth:
    return t.recent(t.ended(b1_steers(t)) | t.ended(steering_requested(t)), t.method.settling)


def _ay_smax(t: Ticks) -> Numbers:
    """The most lenient one where the speed is not known."""
    ay_smax = t.series("ay_smax")
    return np.where(np.isnan(ay_smax), max(t.declared.ay_max), ay_smax)


@fact
def _accel_limit(t: Ticks) -> Any:
    return ay_limit(t.declared, _ay_smax(t))


@fact
def _raw_excess(t: Ticks) -> Truth:
    return Truth(above(size(t, "raw_accel"), _accel_limit(t)).sure)


def _beyond_allowance(t: Ticks, over: Truth) -> Truth:
    """The filter overshoots, so nothing fails by it that the 02 series allows unfiltered."""
    ceiling = np.minimum(_BRIEF_FACTOR * _ay_smax(t), t.declared.table.greatest_ay + AY_TOLERANCE)
    too_high = Truth(size(t, "lateral_accel") > ceiling) & ~t.coarser(FINE, *_source(t))
    too_long: Truth = t.held(over) > _BRIEF + t.interval(_source(t))
    return over & (too_high | too_long) & t.recent(_raw_excess(t), t.method.settling)


def _too_jerky(t: Ticks, name: str) -> Truth:
    """Held samples can lie further apart than the window."""
    window = JERK_WINDOW + t.interval(_source(t)) - 1
    return Truth(above(size(t, name), JERK_LIMIT * window / JERK_WINDOW).sure)


def _source(t: Ticks) -> tuple[str, ...]:
    return t.method.accel_from[:1]


def _too_coarse(t: Ticks) -> Truth:
    if not t.method.filtered:
        return t.coarser(FINE, *_source(t))
    if t.coarser(1, *_source(t)).sure.any():
        t.assume("samples at under 100 Hz will do for the filter")
    return t.coarser(FINE_FOR_FILTER, *_source(t))
