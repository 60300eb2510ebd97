"""What several monitors need to know about the driver and the vehicle."""

from functools import reduce
from operator import or_

import numpy as np

from acsf_ctrl.checker.declaration import KMH, LOWEST_KMH
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Numbers, Truth, above, below
from acsf_ctrl.signals import Mode

_BUMP = 3  # ticks of torque that are no hand yet
_BUMPS_APART = 30
_PAUSE = 200  # ticks; what acts after a longer one is taken to be another system


@fact
def magnitude(t: Ticks, name: str) -> Numbers:
    values: Numbers = np.abs(t.number(name))
    return values


def drops(t: Ticks, distance: Numbers, metres: float) -> Truth:
    """By more than so much in one tick, as when a sensor moves on to another object."""
    return Truth(t.delayed(distance, 1, np.nan) - distance > metres)


@fact
def ignition_off(t: Ticks) -> Truth:
    return t.presumably("ignition", 0)


@fact
def driver_steers(t: Ticks) -> Truth:
    """Without the torque, only a wheel that is not touched rules it out."""
    steers = ~below(magnitude(t, "driver_torque"), t.declared.steering_nm)
    return steers if t.has("driver_torque") else steers & t.shows("hands_on")


@fact
def touched(t: Ticks) -> Truth:
    return _hand_sensed(t) | _torque_sensed(t)


@fact
def holding(t: Ticks) -> Truth:
    """`touched`, less the jolts from the road."""
    torque = _torque_sensed(t)
    lasting = t.count(torque, ~t.recent(torque, _BUMPS_APART)) > _BUMP
    return _hand_sensed(t) | (torque & lasting)


def _hand_sensed(t: Ticks) -> Truth:
    return t.presumably("hands_on") if t.has("driver_torque") else t.shows("hands_on")


@fact
def _torque_sensed(t: Ticks) -> Truth:
    if t.has("driver_torque"):
        return ~below(magnitude(t, "driver_torque"), t.declared.holding_nm)
    return ~t.assume("only hands_on tells that the wheel is held")


@fact
def b1_active(t: Ticks) -> Truth:
    return t.shows("b1_mode", Mode.ACTIVE)


@fact
def b1_off(t: Ticks) -> Truth:
    return t.shows("b1_mode", Mode.OFF)


@fact
def b1_switched_off(t: Ticks) -> Truth:
    """By the driver. Without the switch, any change to off may have been that."""
    low = t.shows("b1_switch", 0)
    return (low if t.has("b1_switch") else low & b1_off(t)) | ignition_off(t)


@fact
def b1_failed(t: Ticks) -> Truth:
    return t.presumably("steering_ok", 0) | t.presumably("sensors_ok", 0)


@fact
def other_function(t: Ticks) -> Truth:
    """Something other than lane keeping may be steering."""
    active = (t.presumably(name, Mode.ACTIVE) for name in ("park_mode", *t.declared.later.modes))
    return reduce(or_, active, ~t.presumably("csf_active", 0))


@fact
def stabilising(t: Ticks) -> Truth:
    """A correction that is not for the lane's sake (2.3.4.2 (a) and (b)) may be steering.

    That is only the ECU's word, so a breach that it would explain stays undecided.
    """
    return t.presumably("csf_active", 2).doubted()


@fact
def automated(t: Ticks) -> Truth:
    """Category B2 or E is in control."""
    declared = "auto_mode" in t.declared.later.modes
    return t.presumably("auto_mode", Mode.ACTIVE) if declared else t.never


@fact
def steering_requested(t: Ticks) -> Truth:
    return t.presumably("steer_active", otherwise=1)


@fact
def b1_steers(t: Ticks) -> Truth:
    return b1_active(t) & steering_requested(t) & ~other_function(t)


@fact
def stray_steering(t: Ticks) -> Truth:
    """The power steering gets a request, and no function owns up to it."""
    owned = t.presumably("b1_mode", Mode.ACTIVE) | other_function(t)
    stray = t.presumably("steer_active") & ~owned
    owners = ("csf_active", *t.declared.later.modes)
    return stray if all(t.has(name) for name in owners) else stray.doubted()


def in_control(t: Ticks, on: Truth, acting: Truth) -> Truth:
    """By its mode signal, or by going on acting without it, even after a pause."""
    busy = on | acting
    lately = t.recent(busy, t.method.immediately) | t.recent(busy, _PAUSE).doubted()
    return t.latch(on, ~lately) & busy


@fact
def in_speed_range(t: Ticks) -> Truth:
    lowest = max(t.declared.v_min_kmh, LOWEST_KMH)
    if not t.has("speed") and lowest == t.declared.v_min_kmh:
        return b1_active(t) & t.assume("the speed is in range while lane keeping is active")
    speed = t.number("speed")
    return ~below(speed, lowest * KMH) & ~above(speed, t.declared.v_max_kmh * KMH)


@fact
def b1_relieved(t: Ticks) -> Truth:
    """A cause that lets lane keeping stand back, other than its speed and acceleration limits."""
    blind = t.presumably("lane_left_seen", 0) | t.presumably("lane_right_seen", 0)
    driver = driver_steers(t) | ~t.presumably("indicator", 0) | b1_switched_off(t)
    return blind | driver | b1_failed(t) | t.presumably("failure_warning") | other_function(t)
