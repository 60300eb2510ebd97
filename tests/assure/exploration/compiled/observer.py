"""One tick of the observer, and the invariants that span the functions."""

from math import isfinite
from typing import Any

from acsf_ctrl.jit import inlined
from acsf_ctrl.signals import INPUTS, SIGNALS
from tests.assure.exploration.compiled.memo import (
    ACTIVE,
    LANE,
    OFF,
    STABILITY,
    keeps_lane,
    position,
    torque,
)
from tests.assure.exploration.compiled.rules import Rule, require
from tests.assure.exploration.compiled.watch_corrections import watch_corrections
from tests.assure.exploration.compiled.watch_lane_keeping import watch_lane_keeping
from tests.assure.exploration.compiled.watch_later import watch_automated, watch_lane_changes
from tests.assure.exploration.compiled.watch_parking import watch_parking

_FIRST_OUTPUT, _END = len(INPUTS), len(SIGNALS)
_GREATEST_TORQUE = 50 * 0.185  # 5.6.2.1.3 (a), at the default rim
_GREATEST_AY = 3.0  # 5.6.2.1.3 (b)


@inlined
def observe(limits: Any, signals: Any, now: Any, memo: Any, tally: Any) -> None:
    """`signals` and `now` are the inputs and outputs of this tick, by slot and by name."""
    finite = True
    for slot in range(_FIRST_OUTPUT, _END):
        finite &= isfinite(signals[slot])
    require(tally, Rule.NO_NAN, True, finite)

    _follow_driver(limits, now, memo)
    _watch_switches(now, memo, tally)
    _watch_steering(limits, now, memo, tally)
    watch_lane_keeping(limits, now, memo, tally)
    watch_corrections(limits, now, memo, tally)
    watch_parking(limits, now, memo, tally)
    if limits.later.any:
        watch_automated(limits, now, memo, tally)
        watch_lane_changes(limits, now, memo, tally)

    memo["uptime"] = min(memo["uptime"] + 1, limits.power_up_ticks)
    memo["was_keeping"] = keeps_lane(now)
    memo["was_correcting"] = int(now["csf_active"])
    memo["was_parking"] = now["park_mode"] == ACTIVE
    memo["was_automated"] = now["auto_mode"] == ACTIVE
    memo["was_changing"] = now["change_mode"] == ACTIVE


@inlined
def _follow_driver(limits: Any, now: Any, memo: Any) -> None:
    memo["ignition_off"] = 1 - position(now["ignition"], 1 - memo["ignition_off"])
    memo["b1_on"] = position(now["b1_switch"], memo["b1_on"])
    memo["csf_on"] = position(now["csf_switch"], memo["csf_on"])
    memo["park_on"] = position(now["park_switch"], memo["park_on"])
    memo["auto_on"] = position(now["auto_switch"], memo["auto_on"])
    holding, steering = torque(now) >= limits.holding_torque, torque(now) >= limits.steering_torque
    memo["holding_for"] = min(memo["holding_for"] + 1, limits.debounce_ticks) if holding else 0
    memo["steering_for"] = min(memo["steering_for"] + 1, limits.debounce_ticks) if steering else 0


@inlined
def _watch_switches(now: Any, memo: Any, tally: Any) -> None:
    """5.6.1.1.3, 5.6.2.1.2"""
    for was_active, switch, on, is_off in (
        (memo["was_keeping"] == 1, now["b1_switch"], memo["b1_on"], now["b1_mode"] == OFF),
        (memo["was_parking"] == 1, now["park_switch"], memo["park_on"], now["park_mode"] == OFF),
        (memo["was_automated"] == 1, now["auto_switch"], memo["auto_on"], now["auto_mode"] == OFF),
        (
            memo["was_correcting"] == LANE,
            now["csf_switch"],
            memo["csf_on"],
            now["csf_active"] != LANE,
        ),
    ):
        require(tally, Rule.SWITCH_OFF, was_active and switch == 0, is_off)
        require(tally, Rule.OFF_STAYS_OFF, on == 0, is_off)
    ended = memo["was_changing"] == 1 and (now["change_switch"] == 0 or now["b1_switch"] == 0)
    require(
        tally, Rule.SWITCH_OFF, ended, now["change_mode"] != ACTIVE and now["change_phase"] == 0
    )
    at_rest = _in_control(now) == 0 and now["csf_active"] == 0
    require(tally, Rule.SWITCH_OFF, _was_in_control(memo) and now["ignition"] == 0, at_rest)
    require(tally, Rule.OFF_STAYS_OFF, memo["ignition_off"] == 1, at_rest)


@inlined
def _watch_steering(limits: Any, now: Any, memo: Any, tally: Any) -> None:
    curvature, most_torque = now["steer_curvature"], now["steer_torque_limit"]
    parking, stability = now["park_mode"] == ACTIVE, now["csf_active"] == STABILITY
    functions, steers = _in_control(now), now["steer_active"] == 1

    let_go = now["steer_active"] == 0 and curvature == 0 and most_torque == 0
    require(tally, Rule.IDLE, functions == 0 and not stability, let_go)
    require(tally, Rule.IDLE, not parking, now["speed_request"] == 0)
    no_accel = now["accel_active"] == 0 and now["accel_request"] == 0
    require(tally, Rule.IDLE, limits.later.any and now["auto_mode"] != ACTIVE, no_accel)

    alone = functions == 1 and not (parking and stability)
    require(tally, Rule.ONE_AT_A_TIME, functions > 0, alone)

    # Later the jerk limit blends one function's path into the next one's.
    asked = 0.0
    if parking:
        asked = now["park_curvature"]
    elif stability:
        asked = now["csf_curvature"]
    elif now["b1_mode"] == ACTIVE and limits.external_planner:
        asked = now["planner_curvature"]
    sets_off = asked != 0 and not _was_in_control(memo)
    require(tally, Rule.OWNER_STEERS, sets_off, steers and curvature * asked > 0)

    judged = not parking and isfinite(now["speed"])
    too_hard = judged and abs(curvature) * now["speed"] ** 2 > _GREATEST_AY
    lawful = 0 <= most_torque <= _GREATEST_TORQUE and not too_hard and now["steering_ok"] != 0
    require(tally, Rule.ENVELOPE, steers, lawful)


@inlined
def _in_control(now: Any) -> int:
    return (
        int(now["b1_mode"] == ACTIVE)
        + int(now["change_mode"] == ACTIVE)
        + int(now["park_mode"] == ACTIVE)
        + int(now["auto_mode"] == ACTIVE)
        + int(now["csf_active"] == LANE)
    )


@inlined
def _was_in_control(memo: Any) -> bool:
    lane_based = memo["was_keeping"] + memo["was_correcting"] + memo["was_automated"]
    return lane_based + memo["was_parking"] > 0
