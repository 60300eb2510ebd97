"""Categories B2 and E: the path, and the distances to others."""

import numpy as np

from acsf_ctrl.checker.checks import FINE, Check, bounded, unscored, within
from acsf_ctrl.checker.facts import driver_steers, drops
from acsf_ctrl.checker.later.auto import (
    GREATEST_AY,
    LONGEST_CHANGE,
    auto_active,
    emergency,
    minimum_risk,
    standing,
    thrown,
)
from acsf_ctrl.checker.later.forms import any_of, draft
from acsf_ctrl.checker.later.lanes import (
    CODE,
    LANES,
    OTHER,
    SIDES,
    across,
    approach,
    blind,
    clear,
    enters,
    gap,
    off_centre,
    seen,
    touches,
    travelled,
)
from acsf_ctrl.checker.later.limits import ACCEL, lateral, limited
from acsf_ctrl.checker.later.traffic import TOO_STEEP, in_view
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Truth, above, below
from acsf_ctrl.signals import INPUTS, TICK_S

_COARSEST = 25  # ticks between positions
_HANDED_OVER, _INDICATED_LATELY, _SWAYING = 100, 300, 400  # ticks
_RETURN, _RETURN_M = 1200, 200  # both are ample to come off a marking
_TIME_GAP_S, _SETTLED, _SAME_SPEED, _CRAWL = 2.0, 500, 0.3, 2.0
_TAILING, _OPENED_S = 1500, 0.1  # in so many ticks, a short gap must have grown by so much
_CUT_IN_M = 3  # a distance that drops by more is to another vehicle
# It is giving way while it moves so far in so many ticks, and must start within the last figure.
_GIVING_WAY_M, _GIVING_WAY, _GIVE_WAY_BY = 0.02, 50, 200
_GIVEN_WAY = 1000  # ticks, by which it must have got somewhere
_ROOM_M, _NEARLY_M, _ASIDE_M = 0.5, 0.05, 0.1


@draft(
    "5.6.1.1.4",
    "auto-lateral-accel",
    "The system induces no more than 3 m/s² of lateral acceleration.",
    needs=ACCEL,
    unit="m/s²",
)
def acceleration(t: Ticks) -> list[Check]:
    judged, raw = lateral(t, "lateral_accel"), lateral(t, "raw_accel")
    return [limited(t, auto_active(t), judged, raw, GREATEST_AY)]


@draft(
    "5.6.1.1.6",
    "auto-lane-keeping",
    "No marking is crossed, except in an indicated lane change or once a minimum risk or "
    "emergency manoeuvre has begun.",
    needs=LANES,
    unit="m",
)
def lane_keeping(t: Ticks) -> list[Check]:
    active = auto_active(t)
    excuse = ~active | minimum_risk(t) | emergency(t) | t.presumably("steering_ok", 0)
    excuse |= t.recent(driver_steers(t), _HANDED_OVER) | thrown(t)
    crossing = t.latch(any_of(touches(t, side) & _indicated(t, side) for side in SIDES), clear(t))
    astride = ~clear(t) & ~excuse & ~_changing(t)
    overdue = (t.held(astride) > _RETURN) & travelled(t, ~astride, _RETURN_M)
    answerable = t.latch(clear(t).granted(), excuse) & ~crossing
    answerable |= overdue | (t.held(astride) > _SWAYING).doubted()
    dawdling, checks = _dawdling(t, excuse), []
    for side in SIDES:
        # Touching the marking that it has just crossed may still be part of that lane change.
        entered = enters(t, OTHER[side])
        behind = t.latch(entered, ~_indicated(t, OTHER[side])) & t.recent(entered, _SWAYING)
        scope = seen(t, side) & ((answerable & ~_indicated(t, side) & ~behind.doubted()) | dawdling)
        met = scope.granted() & active & ~_changing(t)
        checks.append(bounded(t, scope, -gap(t, side), 0, met, _coarse(t, f"lane_{side}")))
    return checks


@draft(
    "5.6.1.1.6",
    "auto-time-gap",
    "Settled behind a lead vehicle, the system keeps a gap of 2 s or more.",
    needs="speed lead_distance lead_speed",
)
def time_gap(t: Ticks) -> list[Check]:
    speed = t.number("speed")
    level = below(np.abs(t.number("lead_speed") - speed), _SAME_SPEED) & above(speed, _CRAWL)
    following = auto_active(t) & in_view(t, "lead_distance")
    settled = t.held(following & level) > _SETTLED
    seconds = t.number("lead_distance") / np.maximum(speed, _CRAWL)
    # A speed that hunts never settles.
    short = below(seconds, _TIME_GAP_S / 2) | below(seconds, _TIME_GAP_S).doubted()
    opened = above(seconds - t.delayed(seconds, _TAILING, np.nan), _OPENED_S)
    cut_in = drops(t, t.number("lead_distance"), _CUT_IN_M)
    tailing = (t.held(following & short & above(speed, _CRAWL)) > _TAILING) & ~opened
    tailing &= ~t.recent(cut_in, _TAILING - 1).doubted()
    return [bounded(t, settled | tailing, -seconds, -_TIME_GAP_S, settled, t.never)]


@draft(
    "5.6.1.2.4",
    "auto-lateral-distance",
    "The system moves away from a neighbour that is nearer than declared, while it has room.",
    needs=f"{LANES} left_clearance right_clearance",
)
def lateral_distance(t: Ticks) -> list[Check]:
    declared = t.declared.later.lateral_distance_m
    free = auto_active(t) & ~driver_steers(t) & ~blind(t) & ~t.presumably("steering_ok", 0)
    crawling = Truth(below(t.number("speed"), _CRAWL).sure)
    free &= ~thrown(t) & ~(crawling & (standing(t) | t.always.doubted()))
    checks = []
    for side in SIDES:
        away, clearance = OTHER[side], t.number(f"{side}_clearance")
        room = above(gap(t, away), _ROOM_M) & above(t.number(f"{away}_clearance"), declared)
        room &= above(t.number(f"{away}_clearance") - clearance, 2 * _ASIDE_M)
        giving_way = above(approach(t, away, _GIVING_WAY), _GIVING_WAY_M)
        near = below(clearance, declared - _NEARLY_M)
        aside = above(off_centre(t, away), _ASIDE_M) & below(clearance, declared + _ROOM_M)
        met = free & giving_way & aside & ~_changing(t)
        due = free & near & room
        check = unscored(t, within(t, due & ~giving_way, _GIVE_WAY_BY, met))
        wobbling = (t.held(due) > _GIVEN_WAY) & below(approach(t, away, _GIVEN_WAY), _ASIDE_M)
        checks.append(check._replace(breach=check.breach | wobbling))
    return checks


@draft(
    "5.6.1.1.6",
    "auto-no-collision",
    "The vehicle touches nothing ahead of it or beside it.",
    needs="speed lead_distance lead_speed left_clearance right_clearance",
    unit="m",
)
def no_collision(t: Ticks) -> list[Check]:
    active = auto_active(t)
    # A collision that the system could perhaps not avoid is no breach, and no pass either.
    helpless = thrown(t) | t.presumably("steering_ok", 0).doubted()
    astray = Truth((~clear(t)).sure) if t.has("lane_left") else t.never
    strayed = t.latch(helpless & astray, ~helpless)  # in the next lane it is clear again
    # What is hit may be gone from the signal by the next tick.
    step = np.fmax(t.number("speed") - t.number("lead_speed"), 0) * TICK_S
    checks = []
    for name in ("lead_distance", "left_clearance", "right_clearance"):
        distance = t.number(name)
        there = active & below(distance, INPUTS[name].rest - _NEARLY_M)
        left = distance - step if name == "lead_distance" else distance
        scope = active & ~(strayed if name == "lead_distance" else helpless)
        checks.append(bounded(t, scope, -left, 0, there, _coarse(t, name), Truth(left <= 0)))
    return checks


def _dawdling(t: Ticks, excuse: Truth) -> Truth:
    """On a marking for longer than a lane change may take, in one go or in several."""
    over = excuse | any_of(across(t, side) for side in SIDES) | (clear(t) & ~_changing(t))
    brisk = ~below(t.number("speed"), TOO_STEEP) | t.always.doubted()
    return t.latch(_changing(t), over) & (t.count(~clear(t) & brisk, over) > LONGEST_CHANGE)


def _coarse(t: Ticks, name: str) -> Truth:
    return t.coarser(_COARSEST if name.startswith("lane") else FINE, name)


@fact
def _indicated(t: Ticks, side: str) -> Truth:
    """An aborted lane change may still reach the marking after its indicator has gone off."""
    if not t.declared.later.has("E"):
        return t.never
    return t.recent(t.shows("indicator_request", CODE[side]), _INDICATED_LATELY)


def _changing(t: Ticks) -> Truth:
    return any_of(_indicated(t, side) for side in SIDES)
