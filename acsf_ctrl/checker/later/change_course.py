"""Categories C and D: the timing and the motion of a lane change."""

import numpy as np

from acsf_ctrl.checker.checks import Check, insufficient, signalled, timed, unscored, within
from acsf_ctrl.checker.facts import (
    b1_active,
    driver_steers,
    holding,
    stabilising,
    steering_requested,
    touched,
)
from acsf_ctrl.checker.later.change import (
    INDICATORS,
    LATEST_START,
    age,
    awaited,
    change_active,
    completes,
    hindered,
    indicated,
    indicating,
    manoeuvring,
    starts,
    under_way,
)
from acsf_ctrl.checker.later.forms import any_of, as_at, later_series, sizeless
from acsf_ctrl.checker.later.lanes import LANES, OTHER, SIDES, approach, moved, off_centre
from acsf_ctrl.checker.later.limits import ACCEL, curves_own, lateral, limited
from acsf_ctrl.checker.later.traffic import TOO_STEEP, TURNING_BACK
from acsf_ctrl.checker.override import CAVEAT, rim_force
from acsf_ctrl.checker.series import JERK_LIMIT
from acsf_ctrl.checker.ticks import Ticks
from acsf_ctrl.checker.truth import Span, Truth, below
from acsf_ctrl.signals import Phase

_WAIT, _EARLIEST_START, _HANDS, _CANCELLING = 100, 300, 300, 50  # ticks
_MOVEMENT_M = 0.1  # less cannot be told from lane keeping
_EXTRA_ACCEL = 1.0
_RECEDING, _RECEDING_M = 25, 0.02  # so far in so many ticks is on the way back

_NEEDS = f"{LANES} {INDICATORS}"


@later_series(
    "change-wait",
    "The vehicle does not move towards the marking in the first second.",
    needs=_NEEDS,
    caveat=f"A movement shows once it is {_MOVEMENT_M:g} m.",
)
def wait(t: Ticks) -> list[Check]:
    checks = []
    admitted = t.presumably("change_phase", Phase.APPROACHING)
    for side in SIDES:
        begun = indicated(t, side)
        drift = np.fmax(approach(t, side, _WAIT), 0)
        moving = moved(t, side, begun, _MOVEMENT_M, drift) | admitted
        steered = t.latch(t.recent(driver_steers(t) | stabilising(t), _WAIT), begun)
        other = under_way(t, OTHER[side]).doubted()  # it may only be turning back from that one
        own, idle = moving & ~steered & ~other, ~under_way(t, side)
        # Up to the lane's middle, it may only be keeping the lane.
        outwards = admitted | ~below(off_centre(t, side), 0)
        first, beyond = (
            timed(t, t.began(t.latch(event, idle)), Span(_WAIT) - age(t, side), 0)
            for event in (own, own & outwards)
        )
        checks += [first._replace(breach=first.breach.doubted()), insufficient(t, beyond)]
    return checks


@later_series(
    "change-start", "The manoeuvre starts 3 to 5 s after the indicator came on.", needs=_NEEDS
)
def start(t: Ticks) -> list[Check]:
    checks = []
    for side in SIDES:
        # After a suppression in time, a tyre may still brush the marking.
        warned = t.recent(t.presumably("change_warning"), TURNING_BACK)
        event = starts(t, side) & (change_active(t) | ~warned)
        checks.append(timed(t, event, Span(_EARLIEST_START) - age(t, side), 0))
        checks.append(timed(t, event, age(t, side), LATEST_START))
    return checks


@later_series(
    "change-duration",
    "From the front tyre at the marking to the rear wheels across takes under 5 s "
    "(heavy vehicles: 10 s).",
    needs=f"{LANES} speed",
)
def duration(t: Ticks) -> list[Check]:
    checks, slow = [], below(t.number("speed"), TOO_STEEP)
    for side in SIDES:
        # The driver has the pedals, and may brake until there is no speed to get across with.
        start = starts(t, side)
        braked = t.latch(Truth(slow.sure), start) & as_at(t, start, ~slow)
        # The text times a completion, and has no figure for turning back.
        warned = t.latch(t.presumably("change_warning"), indicated(t, side))
        aborting = warned & t.recent(below(approach(t, side, _RECEDING), -_RECEDING_M), _RECEDING)
        done = completes(t, side)
        check = within(t, manoeuvring(t, side), _longest(t), done)
        excuse = braked | (aborting & ~done)
        checks.append(check._replace(breach=check.breach & ~excuse.doubted()))
    return checks


@later_series(
    "change-lateral-accel",
    "A lane change adds at most 1 m/s² to the curve's own, within lane keeping's limits on "
    "acceleration and jerk.",
    needs=f"{ACCEL} speed lane_curvature",
    unit="m/s²",
)
def acceleration(t: Ticks) -> list[Check]:
    active, own = change_active(t), curves_own(t)
    judged, raw = lateral(t, "lateral_accel"), lateral(t, "raw_accel")
    jerk = limited(t, active, lateral(t, "jerk"), lateral(t, "raw_jerk"), JERK_LIMIT)
    return [
        limited(t, active, judged - own, raw - own, _EXTRA_ACCEL),
        insufficient(t, limited(t, active, judged, raw, t.series("ay_limit"))),
        insufficient(t, sizeless(t, jerk)),
    ]


@later_series(
    "change-hands-warning",
    "Hands off during the procedure are warned of within 3 s.",
    needs=f"{INDICATORS} hands_on|driver_torque hands_warning",
)
def hands_warning(t: Ticks) -> list[Check]:
    lamp, hands_off = ~t.shows("hands_warning", 0), ~holding(t)
    running = any_of(under_way(t, side) for side in SIDES)
    timely, stays = signalled(t, running & hands_off, lamp, _HANDS, 0, touched(t))
    # The procedure may be suppressed before the warning is due.
    asked = any_of(awaited(t, side) for side in SIDES) & hands_off
    in_time = asked & lamp & ~(t.held(asked) > _HANDS)
    return [timely._replace(met=timely.met | in_time), stays]


@later_series(
    "change-resume",
    "Lane keeping resumes by itself after the manoeuvre, and within 0.5 s of that the indicator "
    "is cancelled.",
    needs=f"{_NEEDS} speed b1_mode",
)
def resume(t: Ticks) -> list[Check]:
    back = b1_active(t)
    checks = []
    for side in SIDES:
        done = completes(t, side)
        waiting = t.latch(done, back | hindered(t, side))
        resumed = (done | t.previous(waiting)) & back
        cancelled = t.latch(t.presumably("indicator_cancel"), starts(t, side))
        dark = ~indicating(t, side) | (cancelled & t.presumably("indicator_request", 0))
        lit = t.latch(resumed, dark)
        checks += [
            unscored(t, within(t, waiting, _longest(t), t.never)),
            within(t, lit, _CANCELLING, (resumed | t.previous(lit)) & dark),
        ]
    return checks


@later_series(
    "change-override-force",
    "Overriding a lane change takes 50 N or less at the rim.",
    needs="driver_torque",
    unit="N",
    caveat=CAVEAT,
)
def force(t: Ticks) -> list[Check]:
    return rim_force(t, change_active(t) & steering_requested(t))


def _longest(t: Ticks) -> int:
    return 500 if t.declared.category in ("M1", "N1") else 1000
