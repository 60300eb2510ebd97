"""The lane changes that Category E decides on, and that Category B2 never makes."""

from acsf_ctrl.checker.checks import Check, forbidden, never, unscored, within
from acsf_ctrl.checker.facts import driver_steers
from acsf_ctrl.checker.later.auto import (
    LONGEST_CHANGE,
    auto_active,
    changed,
    emergency,
    failed,
    leaving,
    minimum_risk,
    requested,
    thrown,
)
from acsf_ctrl.checker.later.forms import any_of, as_at, draft
from acsf_ctrl.checker.later.lanes import (
    LANES,
    OTHER,
    SIDES,
    approach,
    blind,
    clear,
    crossing,
    enters,
    lane_exists,
    touches,
)
from acsf_ctrl.checker.later.traffic import (
    TURNING_BACK,
    critical,
    doubtful,
    foreseen,
    gap_signals,
    imminent,
)
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Truth, above, below

_LATELY, _KEPT_LANE = 500, 500  # ticks
_HEAD_START, _HEAD_START_M = 100, 0.2  # so far in so many ticks is a steering operation

_CLOSE_M, _CRAWL = 30, 4.0  # m, m/s

_NEEDS = f"{LANES} speed indicator_request {gap_signals('rear')}"


@draft(
    "5.6.1.2.1",
    "auto-change-conditions",
    "A lane change is indicated first, and begun only on a motorway and into a safe gap.",
    needs=f"{_NEEDS} motorway left_lane_exists right_lane_exists",
    only=("E",),
)
def conditions(t: Ticks) -> list[Check]:
    checks = []
    for side in SIDES:
        asked, going = requested(t, side), leaving(t, side)
        unsafe = critical(t, side) | imminent(t, side) | t.presumably("rear_sensor_ok", 0)
        no_room = unsafe | ~lane_exists(t, side)
        barred = no_room | ~t.shows("motorway")
        begun, touch = t.began(going), touches(t, side) & going
        # Moving already is no head start when another lane change has only just ended.
        busy = t.recent(requested(t, OTHER[side]) | ~clear(t) | driver_steers(t), _LATELY)
        early = above(approach(t, side, _HEAD_START), _HEAD_START_M) & ~busy
        cut_in = as_at(t, touch, critical(t, side) & foreseen(t, side))
        long_barred = t.held(barred) > TURNING_BACK
        # It may set off only after the indicator has gone out, or wait on the way.
        stale = (long_barred & ~going) | (t.held(no_room | barred.doubted()) > _LATELY)
        crossed = t.latch(touches(t, side) & stale, clear(t) | ~_its_own_course(t))
        breach = any_of(
            (
                begun & long_barred,
                crossed & enters(t, side),
                touch & as_at(t, t.began(asked), early),
                changed(t, side) & cut_in,
                _unindicated(t, side),
            )
        )
        checks.append(forbidden(t, breach, begun & ~barred))
    return checks


@draft(
    "5.6.1.2.3",
    "auto-change-completion",
    "A lane change is completed, unless it turns critical or the driver overrides.",
    needs=f"{_NEEDS} {gap_signals('front')}",
    only=("E",),
)
def completion(t: Ticks) -> list[Check]:
    trouble = failed(t) | blind(t) | emergency(t) | driver_steers(t) | ~auto_active(t)
    trouble |= ~t.presumably("motorway", otherwise=1) | thrown(t) | _held_up(t).doubted()
    handing_over = t.began(~t.presumably("transition_demand", 0)) | t.began(minimum_risk(t))
    checks = []
    for side in SIDES:
        going, done = leaving(t, side), changed(t, side)
        ends = ~t.presumably(f"{side}_lane_exists", otherwise=1) & ~crossing(t, side)
        cause = trouble | handing_over | doubtful(t, side) | ends
        excused = t.latch(t.recent(cause, TURNING_BACK), ~going & ~t.previous(going))
        back = t.ended(going) & ~done & ~excused
        # Swaying inside the lane, with the indicator still on, need not have been the change.
        asked, touched = requested(t, side), t.latch(going & ~clear(t), t.began(going))
        swayed = back & asked & ~touched
        owed = t.latch(swayed, done | cause | t.previous(~asked & ~going))
        given_up = (back & ~swayed) | (owed & ~asked & ~going) | swayed.doubted()
        checks += [
            forbidden(t, given_up, done),
            unscored(t, within(t, (going & ~excused) | owed, LONGEST_CHANGE, t.never)),
        ]
    return checks


@draft(
    "5.6.1.2.3",
    "auto-change-abort",
    "A lane change that turns critical before the vehicle is half across is aborted.",
    needs=_NEEDS,
    only=("E",),
)
def abort(t: Ticks) -> list[Check]:
    checks = []
    for side in SIDES:
        going, done = leaving(t, side), changed(t, side)
        own_lane, idle = going & ~crossing(t, side), ~going & ~t.previous(going)
        danger = imminent(t, side) & own_lane
        # Waiting inside its own lane until the danger has passed is as good.
        passed = clear(t) & own_lane & ~danger
        owed = t.latch(t.held(danger) > t.method.immediately, idle | passed)
        cause = t.latch((danger | critical(t, side)) & own_lane, idle)
        turned_back = t.ended(going) & ~done & auto_active(t)
        checks.append(forbidden(t, owed & done, cause & turned_back))
    return checks


@draft(
    "5.6.1.1.6",
    "auto-no-lane-change",
    "Category B2 neither indicates nor makes a lane change.",
    needs=f"{LANES} indicator_request",
    only=("B2",),
)
def no_lane_change(t: Ticks) -> list[Check]:
    asked = any_of(requested(t, side) for side in SIDES)
    made = any_of(_unindicated(t, side) for side in SIDES)
    could = any_of(t.presumably(f"{side}_lane_exists", otherwise=1) for side in SIDES)
    kept = t.held(auto_active(t) & clear(t) & could & ~asked) > _KEPT_LANE
    return [never(t, asked), forbidden(t, made, kept)]


def _held_up(t: Ticks) -> Truth:
    """Braking to a crawl behind the lead may leave no speed to get across with."""
    if not t.has("lead_distance"):
        return t.never
    return below(t.number("lead_distance"), _CLOSE_M) & below(t.number("speed"), _CRAWL)


@fact
def _unindicated(t: Ticks, side: str) -> Truth:
    """Running wide once the system has given up is no lane change, and nor is turning back."""
    announced = t.recent(requested(t, side), _LATELY) | t.previous(leaving(t, OTHER[side]))
    return enters(t, side) & ~announced & _its_own_course(t)


@fact
def _its_own_course(t: Ticks) -> Truth:
    helpless = minimum_risk(t) | emergency(t) | thrown(t) | t.presumably("steering_ok", 0)
    return auto_active(t) & ~helpless & ~driver_steers(t)
