"""The invariants of Category B1 (5.6.2)."""

from math import isfinite
from typing import Any

from acsf_ctrl.jit import inlined
from tests.assure.exploration.compiled.memo import (
    ACTIVE,
    KMH,
    OFF,
    STANDBY,
    holds_wheel,
    is_flag,
    keeps_lane,
    lane_sensing_healthy,
    must_show_failure,
    sees_both,
    torque,
)
from tests.assure.exploration.compiled.rules import Rule, require

_ROUNDING = 0.005  # m/s, on the bus


@inlined
def watch_lane_keeping(limits: Any, now: Any, memo: Any, tally: Any) -> None:
    selected = memo["b1_on"] == 1 and memo["ignition_off"] == 0
    timed_out = _watch_hands(limits, now, memo, tally, selected)

    # 5.6.2.1.2
    require(tally, Rule.B1_REARMING, selected and memo["locked"] == 1, now["b1_mode"] == OFF)
    memo["locked"] = selected and now["b1_mode"] == OFF

    planned = not limits.external_planner or isfinite(now["planner_curvature"])
    healthy = lane_sensing_healthy(now) and is_flag(now["b1_switch"]) and planned
    failed = must_show_failure(limits, memo, memo["b1_on"], healthy)
    require(tally, Rule.FAILURE_SHOWN, failed, now["failure_warning"] == 1)  # 5.6.2.2.4

    active, was_active = keeps_lane(now), memo["was_keeping"] == 1
    in_range = limits.b1_v_min - _ROUNDING <= now["speed"] <= limits.b1_v_max + _ROUNDING
    indicating, able = now["indicator"] != 0, healthy and sees_both(now)
    taken = limits.later.on_indicator or (limits.later.proposes and _joins_in(now, memo))
    allowed = able and (was_active or in_range) and (taken or not indicating)
    require(tally, Rule.B1_CONDITIONS, active, allowed)

    displaced = now["park_mode"] == ACTIVE or now["auto_mode"] == ACTIVE
    wanted = was_active and selected and not (indicating or displaced or timed_out)
    require(tally, Rule.B1_GOES_ON, wanted and able and in_range, active)
    lost = wanted and not active and not holds_wheel(limits, now, memo)
    require(tally, Rule.B1_END_TONE, lost, now["b1_mode"] == STANDBY and now["end_tone"] == 1)

    # 5.6.2.2.3
    on_marking = min(now["lane_left"], now["lane_right"]) <= limits.half_width
    alone = now["b1_mode"] == ACTIVE and torque(now) < limits.steering_torque
    warned = now["boundary_warning"] == 1 and now["boundary_tone"] == 1
    require(tally, Rule.B1_BOUNDARY, alone and on_marking, warned and now["steer_active"] == 1)


@inlined
def _joins_in(now: Any, memo: Any) -> bool:
    """The driver began to indicate the way of a running change of Category D, and still does."""
    stalk = now["indicator"]
    memo["joined"] = int(stalk) if stalk == memo["changing_to"] or stalk == memo["joined"] else 0
    memo["changing_to"] = int(now["change_side"]) if now["change_mode"] == ACTIVE else 0
    return memo["joined"] != 0


@inlined
def _watch_hands(limits: Any, now: Any, memo: Any, tally: Any, selected: bool) -> bool:
    """5.6.2.2.5. Returns whether the time is up in this tick."""
    holding = holds_wheel(limits, now, memo)
    paused = (
        not keeps_lane(now)
        and abs(now["speed"]) < 10 * KMH
        and memo["hands_off_for"] < limits.optical_ticks
    )
    if not selected or now["auto_mode"] == ACTIVE:
        memo["clock_runs"] = memo["hands_off_for"] = 0
    elif memo["clock_runs"] == 0:
        memo["clock_runs"] = keeps_lane(now)
    elif holding:
        memo["hands_off_for"] = 0
    elif not paused:
        memo["hands_off_for"] += 1

    ticks = memo["hands_off_for"]
    timed_out = ticks >= limits.deactivation_ticks
    require(tally, Rule.HANDS_DEACTIVATION, timed_out, now["b1_mode"] == OFF)
    red = now["hands_warning"] == 2 and now["hands_tone"] == 1
    warned = red if ticks >= limits.acoustic_ticks else now["hands_warning"] >= 1
    require(tally, Rule.HANDS_WARNINGS, ticks >= limits.optical_ticks and not timed_out, warned)

    memo["emergency_owed"] = 0 if holding else max(memo["emergency_owed"] - 1, 0)
    if timed_out:
        memo["clock_runs"] = memo["hands_off_for"] = 0
        memo["emergency_owed"] = limits.emergency_ticks
    require(tally, Rule.HANDS_EMERGENCY, memo["emergency_owed"] > 0, now["emergency_tone"] == 1)
    return timed_out
