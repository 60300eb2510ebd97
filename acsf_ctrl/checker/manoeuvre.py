"""What the monitors of Category A share: whose manoeuvre it is, and how a stop is judged."""

from acsf_ctrl.checker.checks import Check, answered, insufficient, never, unscored, within
from acsf_ctrl.checker.facts import magnitude
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Truth, below
from acsf_ctrl.signals import Mode

_STANDSTILL = 0.05  # m/s
# The regulation gives no deceleration. In this many ticks 1 m/s² stops the fastest manoeuvre.
_BRAKING = 350
_PRESS_COUNTS = 100  # ticks before a start


@fact
def park_active(t: Ticks) -> Truth:
    return t.shows("park_mode", Mode.ACTIVE)


@fact
def standing(t: Ticks) -> Truth:
    return below(magnitude(t, "speed"), _STANDSTILL)


@fact
def by_remote(t: Ticks) -> Truth:
    """The running manoeuvre, or else the last one, is a remote one."""
    active = park_active(t)
    start = t.began(active)
    in_car = t.recent(t.began(t.presumably("park_start")), _PRESS_COUNTS)
    pressed = t.recent(t.presumably("remote_hold"), _PRESS_COUNTS) & ~in_car
    remote = (start & pressed) | (active & t.presumably("remote_lamp", 1))
    return t.latch(remote, start & ~remote)


@fact
def remote_active(t: Ticks) -> Truth:
    return park_active(t) & by_remote(t)


def stop(t: Ticks, cause: Truth, manoeuvre: Truth, excuse: Truth) -> list[Check]:
    """The brakes are asked for at once and until standstill, and the vehicle comes to rest."""
    event, braking = cause & (manoeuvre | t.previous(manoeuvre)), t.shows("stop_request")
    if not t.has("speed"):
        t.assume("the vehicle is moving, and stops when asked to")
        return [answered(t, event, braking, excuse)]
    over = standing(t) | excuse
    owed = t.latch(event, over)
    secured = braking | t.presumably("hold_request") | t.presumably("parking_brake_request")
    at_rest = (t.previous(owed) | (event & braking)) & standing(t)
    return [
        insufficient(t, answered(t, event, braking, over)),
        never(t, t.latch(owed & braking, ~owed) & ~secured),
        unscored(t, within(t, owed, _BRAKING + t.method.immediately, at_rest)),
    ]
