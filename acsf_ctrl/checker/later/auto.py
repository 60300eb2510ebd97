"""What the monitors of Categories B2 and E share."""

from acsf_ctrl.checker.declaration import KMH
from acsf_ctrl.checker.facts import driver_steers, ignition_off, magnitude, stabilising
from acsf_ctrl.checker.later.forms import DEBOUNCE, any_of
from acsf_ctrl.checker.later.lanes import CODE, across, clear, crossing, moved, off_centre
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Truth, above, below
from acsf_ctrl.signals import Mode

SPEED_TOLERANCE = 2 * KMH  # that of the tests in Annex 8
GREATEST_AY = 3.0
LONGEST_CHANGE = 2000  # ticks

_HEALTH = ("steering", "brakes", "drive", "sensors", "front_sensor", "rear_sensor")
_STANDSTILL = 0.05
_LEAVING_M = 0.2
_RECOVERY = 400  # ticks


@fact
def auto_active(t: Ticks) -> Truth:
    return t.shows("auto_mode", Mode.ACTIVE) & ~ignition_off(t)


@fact
def demand(t: Ticks) -> Truth:
    return ~t.shows("transition_demand", 0)


@fact
def minimum_risk(t: Ticks) -> Truth:
    """From the start of that manoeuvre, through the halt, until the driver takes over."""
    return t.latch(t.presumably("auto_manoeuvre", 1), ~auto_active(t))


@fact
def emergency(t: Ticks) -> Truth:
    return t.presumably("auto_manoeuvre", 2)


@fact
def thrown(t: Ticks) -> Truth:
    """A stability correction may have the steering, or the vehicle be coming back from one."""
    return t.recent(stabilising(t), _RECOVERY)


@fact
def failed(t: Ticks) -> Truth:
    return any_of(t.presumably(f"{name}_ok", 0) for name in _HEALTH)


@fact
def driver_absent(t: Ticks) -> Truth:
    return t.presumably("belt_fastened", 0) | t.presumably("seat_occupied", 0)


@fact
def too_fast(t: Ticks) -> Truth:
    return above(t.number("speed"), t.declared.later.v_max_kmh * KMH + SPEED_TOLERANCE)


@fact
def standing(t: Ticks) -> Truth:
    return below(magnitude(t, "speed"), _STANDSTILL)


@fact
def abandoned(t: Ticks) -> Truth:
    """Control ends, and the driver has done nothing to end it."""
    acts = driver_steers(t) | t.shows("auto_switch", 0) | t.presumably("brake_pedal")
    acted = t.recent(acts | ignition_off(t), DEBOUNCE + t.method.immediately)
    return t.ended(auto_active(t)) & ~acted


@fact
def requested(t: Ticks, side: str) -> Truth:
    return t.shows("indicator_request", CODE[side]) & auto_active(t)


@fact
def leaving(t: Ticks, side: str) -> Truth:
    """From an indicated move out of the lane's middle, until it is across or has turned back."""
    asked = requested(t, side)
    set_off = moved(t, side, t.began(asked), _LEAVING_M)
    outside = above(off_centre(t, side), _LEAVING_M)
    back = clear(t) & ~outside & ~crossing(t, side)
    over = across(t, side) | back | ~auto_active(t)
    return t.latch(asked & set_off & outside & clear(t), over)


@fact
def changed(t: Ticks, side: str) -> Truth:
    return t.previous(leaving(t, side)) & across(t, side)
