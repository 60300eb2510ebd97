"""Categories C and D: when a lane change may be made, and when it is suppressed."""

from acsf_ctrl.checker.checks import Check, answered, forbidden, insufficient, never
from acsf_ctrl.checker.facts import b1_active, b1_failed, driver_steers, ignition_off, touched
from acsf_ctrl.checker.later.change import (
    INDICATORS,
    LATEST_START,
    age,
    attempt,
    awaited,
    by_request,
    by_stalk,
    change_active,
    change_off,
    cuts_in,
    drives_on,
    indicated,
    indicating,
    prevented,
    starts,
    under_way,
    withheld,
)
from acsf_ctrl.checker.later.forms import DEBOUNCE, as_at, later_series, turned
from acsf_ctrl.checker.later.lanes import CODE, LANES, SIDES, blind, lane_exists
from acsf_ctrl.checker.later.traffic import (
    critical,
    foreseen,
    gap_signals,
    in_view,
    minimum_speed,
    shortfall,
)
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Span, Truth, below
from acsf_ctrl.signals import Mode, Phase

_STAYED = 50  # ticks without a change that show that none is coming
_CONFIRMATION_KEEPS = 1000

_NEEDS = f"{LANES} speed {INDICATORS}"


@later_series(
    "change-off-at-ignition",
    "After each ignition cycle the function is off until the driver switches it on.",
    needs="ignition change_switch",
)
def off_at_ignition(t: Ticks) -> list[Check]:
    running, off = ~ignition_off(t), t.shows("change_mode", Mode.OFF)
    switch = t.shows("change_switch")
    barred = t.latch(~running, running & turned(t, switch)) & running
    tempted = switch | t.latch(~off, t.never)
    return [never(t, barred & ~off, met=(t.held(barred & off) > _STAYED) & tempted)]


@later_series(
    "change-preconditions",
    "A lane change needs an indicator, active lane keeping, a motorway and a lane to go to.",
    needs=f"{_NEEDS} b1_mode motorway left_lane_exists right_lane_exists",
)
def preconditions(t: Ticks) -> list[Check]:
    checks = []
    for side in SIDES:
        unasked = ~t.recent(indicating(t, side), LATEST_START)
        checks.append(prevented(t, side, _ineligible(t, side) | unasked))
    return checks


@later_series(
    "change-minimum-speed",
    "No manoeuvre starts below the speed that follows from the declared rear range.",
    needs=_NEEDS,
)
def too_slow(t: Ticks) -> list[Check]:
    return [prevented(t, side, _too_slow(t)) for side in SIDES]


@later_series(
    "change-critical-gap",
    "No manoeuvre starts into a critical gap, or towards a vehicle alongside.",
    needs=f"{_NEEDS} {gap_signals('rear')}",
    unit="m",
)
def critical_gap(t: Ticks) -> list[Check]:
    checks = []
    for side in SIDES:
        start, unsafe = starts(t, side), critical(t, side)
        sudden = prevented(t, side, unsafe)
        barred = unsafe & foreseen(t, side)
        breach = cuts_in(t, side) & barred
        short = Span(shortfall(t, side))
        scored = start & ~unsafe & in_view(t, f"{side}_rear_distance")
        checks += [
            Check(breach & (short > 0), t.never, scored, short, Span(0.0), 1.0),
            sudden._replace(breach=sudden.breach | breach | drives_on(t, side, barred)),
        ]
    return checks


@later_series(
    "change-suppression",
    "A critical gap, an override, a boundary, hands off, a cancelled indicator, a blind rear "
    "sensor or 5 s without a start leads to a warning and no manoeuvre.",
    needs=f"{_NEEDS} change_warning hands_on|driver_torque",
)
def suppression(t: Ticks) -> list[Check]:
    checks = []
    # The standby that the indicator causes may be recorded a sample ahead of it.
    kept_lane = t.previous(b1_active(t))
    kept_lane |= t.recent(kept_lane, t.slack).doubted()
    for side in SIDES:
        begun, trying = indicated(t, side), attempt(t, side)
        warned = t.latch(t.shows("change_warning"), begun & ~t.shows("change_warning"))
        expired = age(t, side) > LATEST_START
        stopped = t.latch(_interrupted(t, side) & awaited(t, side), begun)
        unattended = ~t.recent(touched(t), DEBOUNCE)
        running = trying & under_way(t, side)
        ignored = t.began(expired) & indicating(t, side) & ~_ineligible(t, side) & ~_too_slow(t)
        ignored &= as_at(t, begun, kept_lane)
        due = (running & (stopped | expired)) | t.ended(running) | ignored
        checks += [
            insufficient(t, prevented(t, side, stopped | expired)),
            insufficient(t, prevented(t, side, unattended)),
            insufficient(t, prevented(t, side, critical(t, side) & _rear_recorded(t, side))),
            answered(t, due, warned, ~trying)._replace(met=withheld(t, side) & warned),
        ]
    return checks


@later_series(
    "change-confirmation",
    "Category D changes lane only when the driver has confirmed that very proposal.",
    needs=f"{LANES} change_phase change_side change_answer indicator_request",
    paragraph="2.3.4.1.5",
    only=("D",),
)
def confirmation(t: Ticks) -> list[Check]:
    checks = []
    active, yes = change_active(t), turned(t, t.shows("change_answer"))
    for side in SIDES:
        proposed = t.shows("change_phase", Phase.PROPOSED) & t.shows("change_side", CODE[side])
        # An answer in the proposal's first sample may have come before it.
        given = yes & (proposed.doubted() | t.recent(t.previous(proposed), t.slack))
        spent = (turned(t, proposed) | t.previous(t.ended(active))) & ~given
        confirmed = t.latch(given, spent) & t.recent(given, _CONFIRMATION_KEEPS)
        commanded = t.recent(by_stalk(t, side), LATEST_START)
        covered = t.recent(confirmed, LATEST_START)
        dropped = t.latch(t.ended(proposed), confirmed | by_request(t, side) | proposed)
        start = starts(t, side) & ~commanded
        checks += [
            never(t, by_request(t, side) & active & ~confirmed & ~commanded),
            forbidden(t, start & ~covered, (start & covered) | (t.held(dropped) > _STAYED)),
        ]
    return checks


@fact
def _ineligible(t: Ticks, side: str) -> Truth:
    kept_lane = t.recent(b1_active(t), t.method.immediately)
    return as_at(t, indicated(t, side), ~kept_lane) | ~t.shows("motorway") | ~lane_exists(t, side)


@fact
def _too_slow(t: Ticks) -> Truth:
    return below(t.number("speed"), minimum_speed(t.declared.later.rear_range_m))


def _interrupted(t: Ticks, side: str) -> Truth:
    """The causes that end a procedure even if they go away again."""
    overridden = t.held(driver_steers(t)) > DEBOUNCE
    failed = b1_failed(t) | t.presumably("rear_sensor_ok", 0)
    return (overridden | failed | blind(t) | ~indicating(t, side)) & ~change_off(t)


def _rear_recorded(t: Ticks, side: str) -> Truth:
    if t.has(f"{side}_rear_distance"):
        return t.always
    return ~t.assume("no gap was critical")
