"""The stages of a lane change of Category C or D."""

from acsf_ctrl.checker.boundary import at_its_limit, curve_too_tight
from acsf_ctrl.checker.checks import Check, forbidden
from acsf_ctrl.checker.facts import (
    automated,
    b1_failed,
    b1_switched_off,
    driver_steers,
    ignition_off,
    in_speed_range,
    stabilising,
    steering_requested,
)
from acsf_ctrl.checker.later.forms import any_of, as_at, elapsed
from acsf_ctrl.checker.later.lanes import (
    CODE,
    OTHER,
    across,
    blind,
    clear,
    crossing,
    enters,
    touches,
)
from acsf_ctrl.checker.later.limits import curves_own
from acsf_ctrl.checker.later.traffic import TURNING_BACK
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Span, Truth
from acsf_ctrl.signals import Mode

LATEST_START = 500  # ticks
INDICATORS = "indicator|indicator_request"

_AFTERMATH = 300  # ticks for which a crossing is still the procedure's doing
_LET_GO = 5  # ticks
_FIRM, _FIRMLY = 0.7, 25  # m/s² of the 1 that is allowed, for so many ticks


@fact
def change_active(t: Ticks) -> Truth:
    return t.shows("change_mode", Mode.ACTIVE)


@fact
def change_off(t: Ticks) -> Truth:
    return t.shows("change_mode", Mode.OFF) | ignition_off(t)


@fact
def by_stalk(t: Ticks, side: str) -> Truth:
    return t.shows("indicator", CODE[side]) if t.declared.later.has("C") else t.never


@fact
def by_request(t: Ticks, side: str) -> Truth:
    if not t.declared.later.has("D"):
        return t.never
    return t.shows("indicator_request", CODE[side]) & ~automated(t)


@fact
def indicating(t: Ticks, side: str) -> Truth:
    return by_stalk(t, side) | by_request(t, side)


@fact
def indicated(t: Ticks, side: str) -> Truth:
    """The start of the procedure. One that is older than the recording has an unknown age."""
    return t.rose(indicating(t, side))


@fact
def age(t: Ticks, side: str) -> Span:
    return elapsed(t, indicated(t, side))


@fact
def under_way(t: Ticks, side: str) -> Truth:
    return t.latch(indicating(t, side), ~change_active(t))


@fact
def by_system(t: Ticks, side: str) -> Truth:
    """Dropping the mode signal and steering on is no way out. Running wide is no lane change."""
    active = change_active(t)
    alone = steering_requested(t) & ~automated(t)
    outside = Truth(CODE[side] * t.number("lane_curvature") < 0)
    wide = (curve_too_tight(t) | at_its_limit(t, side).doubted()) & outside
    adrift = (t.held(~steering_requested(t)) > _LET_GO) | t.presumably("csf_active", 1)
    pushed = t.recent(driver_steers(t) | (wide & ~active) | adrift.doubted(), _AFTERMATH)
    # It may also be the swing with which an aborted one to the other side ends.
    back = t.latch(
        under_way(t, OTHER[side]),
        indicating(t, side) | (t.began(active) & ~under_way(t, OTHER[side])),
    )
    afterwards = t.recent(active, _AFTERMATH) & alone & ~pushed & ~back.doubted()
    carried_back = (wide & under_way(t, OTHER[side])).doubted()
    return ((active & ~carried_back) | afterwards) & ~t.recent(stabilising(t), _AFTERMATH)


@fact
def starts(t: Ticks, side: str) -> Truth:
    """The manoeuvre: a front tyre reaches the marking. If it was left there, nobody knows when."""
    reaches = {each: touches(t, each) & by_system(t, each) for each in (side, OTHER[side])}
    unseen = enters(t, side) & by_system(t, side) & ~t.latch(any_of(reaches.values()), clear(t))
    return reaches[side] | unseen.doubted()


@fact
def hindered(t: Ticks, side: str) -> Truth:
    """A cause for lane keeping to stand back, other than the indicator of this lane change."""
    driver = driver_steers(t) | b1_switched_off(t) | t.presumably("indicator", -CODE[side])
    failed = b1_failed(t) | t.presumably("failure_warning").doubted()
    return driver | failed | blind(t) | automated(t) | ~in_speed_range(t)


@fact
def manoeuvring(t: Ticks, side: str) -> Truth:
    """Until the rear wheels are across, the vehicle is back, or the driver has taken over."""
    back = clear(t) & ~crossing(t, side)
    # After any other cause the system may have given up, or be steering on without its mode signal.
    cause = driver_steers(t) | hindered(t, side).doubted()
    switched = t.presumably("change_switch", 0) | b1_switched_off(t) | t.always.doubted()
    taken_over = (cause & ~change_active(t)) | (switched & change_off(t))
    return t.latch(starts(t, side), across(t, side) | back | taken_over)


@fact
def completes(t: Ticks, side: str) -> Truth:
    return t.previous(manoeuvring(t, side)) & across(t, side)


@fact
def attempt(t: Ticks, side: str) -> Truth:
    """From the indicator, with the function switched on, until a manoeuvre starts."""
    over = starts(t, side) | change_off(t) | automated(t) | indicated(t, OTHER[side])
    over |= manoeuvring(t, side).doubted()  # the indicator may only have been set again
    return t.latch(indicated(t, side), over)


@fact
def awaited(t: Ticks, side: str) -> Truth:
    """The part of an attempt in which a manoeuvre could still come."""
    wanted = indicating(t, side) & ~(age(t, side) > LATEST_START)
    return attempt(t, side) & (wanted | change_active(t))


@fact
def withheld(t: Ticks, side: str) -> Truth:
    return attempt(t, side) & ~awaited(t, side)


@fact
def cuts_in(t: Ticks, side: str) -> Truth:
    """The start, in doubt if the vehicle is turning back about as hard as it may."""
    away = CODE[side] * (curves_own(t) - t.series("raw_accel"))
    stopping = (t.held(Truth(away > _FIRM)) > _FIRMLY) & t.presumably("change_warning")
    return starts(t, side) & ~stopping.doubted()


def drives_on(t: Ticks, side: str, barred: Truth) -> Truth:
    """The system takes the vehicle into the next lane from a start that was barred."""
    return t.latch(starts(t, side) & barred, clear(t)) & enters(t, side) & by_system(t, side)


def prevented(t: Ticks, side: str, cause: Truth) -> Check:
    """No manoeuvre starts despite the cause. If it came too late for that, none is completed."""
    start, lasted = starts(t, side), t.held(cause)
    carried_on = as_at(t, start, lasted > t.method.immediately) & completes(t, side)
    arose = t.latch(cause & awaited(t, side), ~attempt(t, side))
    met = (start & ~cause) | (arose & withheld(t, side))
    barred = lasted > TURNING_BACK
    return forbidden(t, (cuts_in(t, side) & barred) | drives_on(t, side, barred) | carried_on, met)
