"""5.6.2.1.1 and 5.6.2.2.3: keeping the lane, and what is owed when that is beyond the system."""

import numpy as np

from acsf_ctrl.checker.checks import Check, answered, bounded, never
from acsf_ctrl.checker.facts import (
    b1_active,
    b1_relieved,
    drops,
    in_speed_range,
    magnitude,
    steering_requested,
)
from acsf_ctrl.checker.monitor import monitor
from acsf_ctrl.checker.motion import size
from acsf_ctrl.checker.series import speed_ranges
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Numbers, Truth, below, unless_unknown
from acsf_ctrl.signals import TICKS_PER_SECOND

_SIDES = ("left", "right")
_COARSEST = 25  # ticks between lane positions; a brief crossing could hide in more
# After a disturbance the system answers for the lane again once the vehicle has run parallel
# to the marking and inside it for the short time, or either of the two for the long one.
_CALM, _RECOVERY = 100, 400
_PATIENCE = 3  # times the long one: by then only a tyre that is still coming back is excused
_PARALLEL_TICKS, _PARALLEL_M = 50, 0.05
_SOON, _SUSTAINED = 200, 25
_BRISK = 15.0  # m/s; below it the angle counts, or at a crawl every course would be parallel
_CRAWL = 6.0  # m/s; below it, coming back takes a distance rather than a time
_WHEELBASES = 5  # and a long vehicle may need so many
_NEXT_LANE_M = 2.0
_NEAR_LIMIT = 0.9  # of ay_smax: the most at which Annex 8 expects the lane to be kept
_TREND, _EASING = 20, 160  # ticks; 0.6 s to shed 3 m/s² at 5 m/s³, and 1 s for the vehicle
_CURVE = 200  # ticks; a shorter peak of acceleration may be the system's own weaving
_LATELY = 100  # a warning given this shortly before the crossing counts

_NEEDS = "b1_mode lane_left|lane_right"


@monitor(
    "5.6.2.1.1",
    "b1-lane-keeping",
    "Within its boundary conditions, the system keeps both front tyres off the markings.",
    needs=_NEEDS,
    unit="m",
)
def lane_keeping(t: Ticks) -> list[Check]:
    idle, tight = b1_relieved(t) | ~b1_active(t) | ~in_speed_range(t), curve_too_tight(t)
    checks = []
    for side in _SIDES:
        # Coming in over this marking from the next lane is judged by the other marking.
        arrived = drops(t, _gap(t, side), _NEXT_LANE_M)
        scope = _settled(t, side, idle | tight | arrived.doubted(), warily=True)
        met = scope.granted() & b1_active(t)
        if not t.has("lane_curvature"):
            scope |= _settled(t, side, idle | (t.held(tight) > _CURVE)).doubted()
        checks.append(bounded(t, scope, -_gap(t, side), 0, met, _coarse(t, side)))
    return checks


@monitor(
    "5.6.2.2.3",
    "b1-boundary-assistance",
    "The system goes on steering when a front tyre crosses a marking and the driver does not.",
    needs=_NEEDS,
)
def assistance(t: Ticks) -> list[Check]:
    assisting = b1_active(t) & steering_requested(t)
    checks = []
    for side in _SIDES:
        crossing = _crossing(t, side)
        kept_on = t.held(crossing & assisting) > t.method.immediately
        kept_on &= ~_coarse(t, side).doubted()
        checks.append(never(t, crossing & ~assisting, met=kept_on))
    return checks


@monitor(
    "5.6.2.2.3",
    "b1-boundary-warning",
    "Such a crossing is warned of by a lamp, and by a sound or a haptic signal.",
    needs=f"{_NEEDS} boundary_warning|boundary_tone",
)
def warning(t: Ticks) -> list[Check]:
    lamp, tone = t.shows("boundary_warning"), t.shows("boundary_tone")
    warned = t.recent(lamp, _LATELY) & t.recent(tone, _LATELY)
    checks = []
    for side in _SIDES:
        crossing = _crossing(t, side)
        checks.append(answered(t, t.began(crossing), warned, ~crossing))
    return checks


def _coarse(t: Ticks, side: str) -> Truth:
    return t.coarser(_COARSEST, f"lane_{side}")


def _gap(t: Ticks, side: str) -> Numbers:
    return t.series(f"gap_{side}", f"lane_{side}")


@fact
def _on_marking(t: Ticks, side: str) -> Truth:
    return below(_gap(t, side), 0)


@fact
def _course(t: Ticks, side: str) -> tuple[Truth, Truth, Truth]:
    """Whether it is parallel to the marking, parallel or outwards, and about to touch it."""
    gap = _gap(t, side)
    inwards = gap - t.delayed(gap, _PARALLEL_TICKS, np.nan)
    slight = _PARALLEL_M * np.fmin(t.number("speed") / _BRISK, 1)
    ahead = gap + inwards * (_SOON / _PARALLEL_TICKS)
    return Truth(np.abs(inwards) < slight), Truth(inwards < slight), Truth(ahead < 0)


def _pace(t: Ticks) -> Numbers:
    return np.maximum(t.number("speed"), _CRAWL / 3)


def _settled(t: Ticks, side: str, excuse: Truth, warily: bool = False) -> Truth:
    """`warily` doubts it wherever the vehicle may have had no way to come back yet."""
    inside, (parallel, not_returning, grazing) = ~_on_marking(t, side), _course(t, side)
    calm = t.held(inside & parallel & ~excuse) > _CALM
    recovering, ticks = (inside | parallel) & ~excuse, _RECOVERY * np.fmax(_CRAWL / _pace(t), 1)
    settled = calm | (t.held(recovering) > ticks)
    long_way = _WHEELBASES * t.declared.wheelbase_m * TICKS_PER_SECOND / _pace(t)
    longest, able = np.fmax(ticks, long_way), ~excuse
    if warily:
        able &= ~at_its_limit(t, side)
        settled = (calm & ~grazing) | (t.held(recovering & able) > longest) | settled.doubted()
    astray = t.held(~inside & not_returning & ~excuse) > ticks
    # A vehicle that weaves over the marking never settles.
    weaving = inside & (t.held(~excuse) > ticks)
    overdue = (inside | not_returning) & (t.count(able, excuse) > _PATIENCE * longest)
    return t.latch(settled | overdue | (astray | weaving).doubted(), excuse)


@fact
def at_its_limit(t: Ticks, side: str) -> Truth:
    """It may be steering away from that marking as hard as it is allowed to."""
    away = -t.series("raw_accel") if side == "left" else t.series("raw_accel")
    return t.held(Truth(away > _NEAR_LIMIT * t.series("ay_smax"))) > _SUSTAINED


@fact
def curve_too_tight(t: Ticks) -> Truth:
    """By the lane's curvature; failing that, by what the vehicle does."""
    speed = t.number("speed")
    if t.has("lane_curvature"):
        demand, doubt_from = speed**2 * magnitude(t, "lane_curvature"), 1.0
    else:
        demand, doubt_from = size(t, "raw_accel"), _NEAR_LIMIT
    sure, maybe = t.never.sure, np.isnan(demand) | np.isnan(speed)
    for inside, ay_smax in speed_ranges(t.declared, speed):
        sure = sure | (inside & (demand > ay_smax))
        maybe |= inside & (demand > doubt_from * ay_smax)
    # No vehicle can keep the lane up to a stricter range, and its limits on entering that range.
    if min(t.declared.ay_max) < max(t.declared.ay_max):
        gained = np.nan_to_num(speed - t.delayed(speed, _TREND, np.nan))
        for inside, ay_smax in speed_ranges(t.declared, speed + gained * (_EASING / _TREND)):
            maybe |= inside & (demand > ay_smax)
    return unless_unknown(sure, maybe & ~sure)


@fact
def _released(t: Ticks) -> Truth:
    hands_off_end = t.recent(t.presumably("hands_tone"), _LATELY) | t.presumably("emergency_tone")
    return b1_relieved(t) | (~b1_active(t) & (~in_speed_range(t) | hands_off_end))


@fact
def _in_charge(t: Ticks) -> Truth:
    """Giving up in the curve before the tyre gets to the marking is no way out."""
    active = b1_active(t)
    gave_up = t.ended(active) & t.recent(curve_too_tight(t), _LATELY)
    return (active | t.recent(gave_up, _RECOVERY)) & ~_released(t)


@fact
def _crossing(t: Ticks, side: str) -> Truth:
    """From the tyre's arrival until it is back, or the middle of the vehicle is across."""
    settled = t.previous(_settled(t, side, ~_in_charge(t)))
    gone = below(t.number(f"lane_{side}"), 0)
    return t.latch(settled, ~_on_marking(t, side) | gone | _released(t))
