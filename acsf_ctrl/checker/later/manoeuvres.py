"""Categories B2 and E: the minimum risk manoeuvre and the emergency manoeuvre."""

from typing import Any

import numpy as np

from acsf_ctrl.checker.checks import (
    FINE,
    Check,
    bounded,
    forbidden,
    insufficient,
    never,
    promptly,
    timed,
    within,
    within_despite_gaps,
)
from acsf_ctrl.checker.facts import magnitude
from acsf_ctrl.checker.later.auto import (
    abandoned,
    auto_active,
    changed,
    demand,
    emergency,
    failed,
    leaving,
    minimum_risk,
    requested,
    standing,
)
from acsf_ctrl.checker.later.demands import LONGEST_DEMAND
from acsf_ctrl.checker.later.forms import any_of, as_at, draft, sizeless
from acsf_ctrl.checker.later.lanes import LANES, OTHER, SIDES, blind, lane_exists, travelled
from acsf_ctrl.checker.later.limits import WINDOW, deceleration
from acsf_ctrl.checker.later.traffic import TOO_STEEP, doubtful, in_view, minimum_speed
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Numbers, Truth, above, below

_GENTLE, _RESOLUTION = 4.0, 0.02  # m/s²; the second is a speed step of 0.01 m/s in the window
_FIRM = 2.5  # m/s²: from here, braking for an obstacle exercises the emergency rule
_BRAKES_RESPOND, _HALTS_BY, _HOLDS_BY = 150, 6000, 100  # ticks
_STRAIGHT, _STRAIGHT_M = 1 / 2000, 50
_CHANCE, _BETWEEN_CHANGES, _INDICATING = 100, 500, 1000  # ticks
_CLOSING = 1.0  # m/s
_HALTING = 1.0  # m/s²
_ENDS = ("marking_end_distance", "boundary_distance")


@draft(
    "5.6.1.2.5",
    "auto-emergency",
    "When a collision is too near for a hand-over, the system brakes hard.",
    needs="speed lead_distance lead_speed",
)
def emergency_braking(t: Ticks) -> list[Check]:
    needed, braking = _braking_needed(t), deceleration(t, "speed")
    ahead = auto_active(t) & in_view(t, "lead_distance") & t.presumably("brakes_ok")
    if t.declared.later.has("E") and t.has("indicator_request"):
        ahead &= ~any_of(leaving(t, side) for side in SIDES)
    danger = ahead & above(needed, _GENTLE)
    hard = ~below(braking / _overread(t), _GENTLE) | (~below(braking, _GENTLE)).doubted()
    waiting = danger & ~hard
    averted = t.recent(ahead & above(needed, _FIRM), _BRAKES_RESPOND) & above(braking, _FIRM)
    check = within(t, waiting, _BRAKES_RESPOND, t.ended(waiting) & hard)
    return [check._replace(met=check.met | (averted & ~waiting))]


@draft(
    "5.6.1.6.1",
    "auto-manoeuvre-start",
    "An unanswered demand leads to the minimum risk manoeuvre by 15 s. Control never just ends.",
    needs="transition_demand auto_manoeuvre auto_switch driver_torque",
)
def start(t: Ticks) -> list[Check]:
    unanswered, begun = auto_active(t) & demand(t), minimum_risk(t)
    waiting = unanswered & ~begun & ~emergency(t)
    return [
        within_despite_gaps(t, waiting, LONGEST_DEMAND, unanswered & t.began(begun)),
        forbidden(t, abandoned(t)),
    ]


@draft(
    "5.6.1.6.1",
    "auto-manoeuvre-conduct",
    "The minimum risk manoeuvre shows hazard lights, brakes at 4 m/s² or less, halts and holds.",
    needs="auto_manoeuvre speed hazard_lights hold_request",
    unit="m/s²",
)
def conduct(t: Ticks) -> list[Check]:
    begun, still = minimum_risk(t), standing(t)
    halted, brakes = t.latch(begun & still, ~begun), t.presumably("brakes_ok")
    hold = t.shows("hold_request")
    inherited = (~auto_active(t)).doubted()
    forced = t.recent(emergency(t) | t.presumably("brake_pedal") | inherited, _BRAKES_RESPOND)
    scope, braking = begun & ~forced, deceleration(t, "speed")
    over = Truth(above(braking, _GENTLE * _overread(t) + _RESOLUTION).sure)
    over |= Truth(above(braking, _GENTLE + _RESOLUTION).sure).doubted()
    gentle = bounded(t, scope, braking, _GENTLE, scope, t.coarser(FINE, "speed"), over)
    moving = begun & ~halted & brakes
    slowing = moving & (_straight(t) if t.has("lane_curvature") else t.always)
    others = (
        promptly(t, begun & ~t.shows("hazard_lights"), t.never),
        insufficient(t, timed(t, slowing, t.count(slowing, ~moving), _HALTS_BY)),
        forbidden(t, (t.held(moving) > 2 * _HALTS_BY).doubted()),
        within(t, halted & ~hold, _HOLDS_BY, t.never),
        never(t, halted & ~still & brakes),
    )
    return [gentle._replace(met=halted & hold), *(sizeless(t, each) for each in others)]


@draft(
    "NL VII",
    "auto-manoeuvre-lane",
    "In that manoeuvre the vehicle moves over when it can: only to the nearside, and only after "
    "50 m of straight road.",
    needs=f"auto_manoeuvre {LANES} speed lane_curvature indicator_request",
    only=("E",),
)
def lane(t: Ticks) -> list[Check]:
    begun, nearside = minimum_risk(t), t.declared.later.nearside
    # A lane change that was indicated before the manoeuvre began may be finished.
    onset = {
        side: t.began(leaving(t, side)) & as_at(t, t.began(requested(t, side)), begun)
        for side in SIDES
    }
    straight = _straight(t)
    long_enough = straight & travelled(t, ~straight, _STRAIGHT_M)
    trying = t.recent(any_of(requested(t, side) for side in SIDES), _BETWEEN_CHANGES)
    free = _way_is_free(t, nearside)
    # The test leaves open whether to trust again what has failed, or break off a justified halt.
    braking = begun & ~free & above(deceleration(t, "speed"), _HALTING)
    failure = failed(t) | t.presumably("failure_warning")
    ends = [in_view(t, name) for name in _ENDS if t.has(name)]
    cause = any_of((failure, blind(t), emergency(t), braking, ~t.shows("motorway"), *ends))
    committed = t.latch(cause, ~demand(t) & ~begun)
    chance = begun & long_enough & free & ~committed.doubted()
    moved = t.recent(any_of(leaving(t, side) for side in SIDES), _BETWEEN_CHANGES)
    let_pass = (t.held(chance & ~trying) > _CHANCE) | (t.held(chance & ~moved) > _INDICATING)
    tried_late = t.began(leaving(t, nearside)) | t.began(requested(t, nearside)).doubted()
    missed = t.latch(let_pass, tried_late | ~begun)
    halt = t.began(begun & standing(t)) & lane_exists(t, nearside)
    breach = onset[OTHER[nearside]] | (onset[nearside] & ~long_enough) | (halt & missed)
    return [forbidden(t, breach, (begun & changed(t, nearside)) | (halt & ~missed))]


def _overread(t: Ticks) -> Any:
    """The factor by which held samples of the speed can lie further apart than the window."""
    return (WINDOW + t.interval(["speed"]) - 1) / WINDOW


@fact
def _straight(t: Ticks) -> Truth:
    return below(magnitude(t, "lane_curvature"), _STRAIGHT)


def _way_is_free(t: Ticks, side: str) -> Truth:
    previews = ("curve_distance", *_ENDS, "lead_distance")
    hindrances = [in_view(t, name) for name in previews if t.has(name)]
    slow = below(t.number("speed"), minimum_speed(t.declared.later.rear_range_m))
    slow |= below(t.number("speed"), TOO_STEEP).doubted()
    hindered = any_of((failed(t), blind(t), emergency(t), doubtful(t, side), slow, *hindrances))
    return t.shows("motorway") & lane_exists(t, side) & ~hindered


def _braking_needed(t: Ticks) -> Numbers:
    """To stay behind the lead as it is going, or behind where it will stop if it is braking."""
    own, theirs = t.number("speed"), np.maximum(t.number("lead_speed"), 0)
    distance = np.maximum(t.number("lead_distance"), 0.1)
    closing = np.where(own - theirs < _CLOSING, 0, own - theirs)
    slowing = deceleration(t, "lead_speed")
    # A step in its speed is another object, not braking: no car brakes at over 1.2 g.
    braking = (slowing > _FIRM) & (slowing < 12)
    stop = distance + theirs**2 / (2 * np.maximum(slowing, _FIRM))
    needed: Numbers = np.maximum(closing**2 / distance, np.where(braking, own**2 / stop, 0)) / 2
    return needed
