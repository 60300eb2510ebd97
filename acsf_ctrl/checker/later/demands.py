"""Categories B2 and E: what leads to a transition demand, and how it is given."""

import numpy as np

from acsf_ctrl.checker.checks import (
    Check,
    forbidden,
    insufficient,
    never,
    promptly,
    signalled,
    unscored,
    within,
    within_despite_gaps,
)
from acsf_ctrl.checker.declaration import KMH
from acsf_ctrl.checker.facts import drops, magnitude, steering_requested
from acsf_ctrl.checker.later.auto import (
    GREATEST_AY,
    abandoned,
    auto_active,
    demand,
    driver_absent,
    emergency,
    failed,
    minimum_risk,
    standing,
    too_fast,
)
from acsf_ctrl.checker.later.forms import any_of, draft
from acsf_ctrl.checker.later.lanes import blind
from acsf_ctrl.checker.later.limits import curves_own
from acsf_ctrl.checker.later.traffic import in_view
from acsf_ctrl.checker.ticks import Ticks
from acsf_ctrl.checker.truth import Span, Truth, above, below

LONGEST_DEMAND = 1500  # ticks: the upper figure of 5.4.3.1
_ATTENTION, _UNHEEDED, _BELT, _SEAT = 300, 300, 300, 100
_BOUNDARY_S, _MARKING_S = 10.0, 5.0
_NEW_OBJECT_M = 20  # a distance that drops by more belongs to something else
_CRAWL = 0.1
_NEEDED_INPUTS = ("speed", "yaw_rate", "lane_heading", "lane_curvature", "lead_distance")

_DEMAND = "transition_demand"
_BOTH = f"{_DEMAND} auto_manoeuvre"


@draft(
    "5.4.3.1",
    "auto-demand-escalation",
    "A transition demand is a lamp and a tone. It escalates, and lasts until it is answered.",
    needs=f"{_DEMAND} transition_tone",
)
def escalation(t: Ticks) -> list[Check]:
    lamp, tone = demand(t), ~t.shows("transition_tone", 0)
    cause = failed(t) | blind(t) | driver_absent(t) | t.presumably("driver_attentive", 0)
    over = ~auto_active(t) | (~lamp & ~tone & ~cause & ~minimum_risk(t))
    due = t.latch(lamp | tone, over)
    reddened = t.latch(t.shows(_DEMAND, 1), ~due) & t.shows(_DEMAND, 2)
    escalated = t.latch(reddened | t.shows("transition_tone", 2), ~due)
    halted = minimum_risk(t) & standing(t)
    return [
        unscored(t, promptly(t, due & ~(lamp & tone), t.never)),
        within_despite_gaps(t, due & ~escalated, LONGEST_DEMAND, t.began(escalated)),
        never(t, due & halted & ~escalated),
    ]


@draft(
    "5.4.3.2",
    "auto-failure",
    "A failure gives the red warning and a tone at once, and control goes on with what is left.",
    needs=f"{_DEMAND} transition_tone auto_switch driver_torque",
)
def failure(t: Ticks) -> list[Check]:
    active, broken = auto_active(t), failed(t)
    red = t.shows(_DEMAND, 2) & ~t.shows("transition_tone", 0)
    # In a recording, an invalid input cannot be told from one that the logger missed.
    lost = [Truth(np.isnan(t.number(name))) for name in _NEEDED_INPUTS if t.has(name)]
    invalid = any_of((t.never, *lost))
    limp = active & broken & t.presumably("steering_ok") & ~standing(t)
    return [
        promptly(t, active & (broken | invalid.doubted()) & ~red, t.never),
        promptly(t, active & broken & ~red, t.began(active & (broken | invalid) & red)),
        unscored(t, promptly(t, limp & ~steering_requested(t), t.never)),
        forbidden(t, abandoned(t) & t.recent(broken, t.method.immediately)),
    ]


@draft(
    "5.6.1.2.6",
    "auto-attention-warning",
    "An inattentive driver is warned within 3 s, until attentive again.",
    needs="driver_attentive attention_warning",
)
def attention_warning(t: Ticks) -> list[Check]:
    superseded = ~t.presumably(_DEMAND, 0)
    return signalled(t, _inattentive(t), t.shows("attention_warning"), _ATTENTION, 0, superseded)


@draft(
    "NL III",
    "auto-attention-manoeuvre",
    "An unheeded warning leads to a transition demand, and within 3 s to the minimum risk "
    "manoeuvre.",
    needs=f"driver_attentive attention_warning {_BOTH}",
)
def attention_manoeuvre(t: Ticks) -> list[Check]:
    unheeded = t.latch(t.shows("attention_warning"), ~_inattentive(t))
    return [_manoeuvre(t, unheeded, _UNHEEDED), never(t, unheeded & minimum_risk(t) & ~demand(t))]


@draft(
    "NL V",
    "auto-boundary-demand",
    "A transition demand comes 10 s before a boundary, or at once if it is seen later.",
    needs=f"speed boundary_distance {_DEMAND}",
)
def boundary(t: Ticks) -> list[Check]:
    return _ahead_of(t, "boundary_distance", _BOUNDARY_S)


@draft(
    "5.6.1.5.1",
    "auto-marking-demand",
    "A transition demand comes 5 s before a missing marking, or at once if it is seen later.",
    needs=f"speed marking_end_distance {_DEMAND}",
)
def marking(t: Ticks) -> list[Check]:
    return [*_ahead_of(t, "marking_end_distance", _MARKING_S), unscored(t, _demanded(t, blind(t)))]


@draft(
    "5.6.1.5.3",
    "auto-speed-demand",
    "A speed over Vsmax gives a transition demand.",
    needs=f"speed {_DEMAND}",
)
def speed(t: Ticks) -> list[Check]:
    over = above(t.number("speed"), t.declared.later.v_max_kmh * KMH)
    return [_demanded(t, too_fast(t))._replace(met=auto_active(t) & over & demand(t))]


@draft(
    "5.6.1.5.4",
    "auto-curve-demand",
    "Before a curve needs more than 3 m/s², the system has slowed or given a transition demand.",
    needs=f"speed lane_curvature {_DEMAND}",
)
def curve(t: Ticks) -> list[Check]:
    active, tight = auto_active(t), above(np.abs(curves_own(t)), GREATEST_AY)
    met = active & tight & demand(t)
    if t.has("curve_curvature") and t.has("curve_distance"):
        coming = above(t.number("speed") ** 2 * magnitude(t, "curve_curvature"), GREATEST_AY)
        visible = in_view(t, "curve_distance")
        reached = ~above(t.number("curve_distance"), 0)
        warned_of = t.latch(coming & visible, ~visible | ~active)
        met |= warned_of & (demand(t) | (reached & ~coming))
    return [unscored(t, _demanded(t, tight))._replace(met=met)]


@draft(
    "NL VI",
    "auto-belt",
    "An undone belt gives a transition demand at once, and the minimum risk manoeuvre by 3 s.",
    needs=f"belt_fastened {_BOTH}",
)
def belt(t: Ticks) -> list[Check]:
    return _absence(t, t.shows("belt_fastened", 0), _BELT)


@draft(
    "NL VI",
    "auto-seat",
    "An empty seat gives a transition demand at once, and the minimum risk manoeuvre by 1 s.",
    needs=f"seat_occupied {_BOTH}",
)
def seat(t: Ticks) -> list[Check]:
    return _absence(t, t.shows("seat_occupied", 0), _SEAT)


def _inattentive(t: Ticks) -> Truth:
    return auto_active(t) & t.shows("driver_attentive", 0)


def _demanded(t: Ticks, cause: Truth) -> Check:
    due = auto_active(t) & cause
    return promptly(t, due & ~demand(t), t.began(due & demand(t)))


def _manoeuvre(t: Ticks, cause: Truth, limit: int) -> Check:
    begun = minimum_risk(t)
    return within(t, cause & ~begun & ~emergency(t), limit, cause & t.began(begun))


def _absence(t: Ticks, cause: Truth, limit: int) -> list[Check]:
    at_once = unscored(t, insufficient(t, _demanded(t, cause)))
    return [at_once, _manoeuvre(t, auto_active(t) & cause, limit)]


def _ahead_of(t: Ticks, name: str, notice_s: float) -> list[Check]:
    distance, given = t.number(name), demand(t)
    ahead = auto_active(t) & in_view(t, name)
    seconds = distance / np.maximum(t.number("speed"), _CRAWL)
    another = drops(t, distance, _NEW_OBJECT_M)
    sudden = t.recent(t.began(ahead) | another, t.method.immediately)
    due = ahead & below(seconds, notice_s)
    near = ahead & below(seconds, notice_s + _BOUNDARY_S)
    in_time = ahead & t.began(given) & ~sudden & ~due
    return [
        never(t, due & ~given & ~sudden, met=near & given),
        Check(t.never, t.never, in_time & near, Span(notice_s), Span(seconds), 1.0),
    ]
