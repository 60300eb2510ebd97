"""The invariants of Categories B2, C, D and E."""

from math import isfinite
from typing import Any

from acsf_ctrl.jit import inlined
from tests.assure.exploration.compiled.memo import (
    ACTIVE,
    OFF,
    camera_healthy,
    holds_wheel,
    is_flag,
    motion_healthy,
    must_show_failure,
    position,
    sees_both,
)
from tests.assure.exploration.compiled.rules import Rule, require
from tests.assure.exploration.shortened import LONGEST_CHANGE_TICKS

_PROPOSED, _ANNOUNCED, _APPROACHING, _CROSSING = 1, 2, 3, 4
_LEFT, _INVALID = 1, 2
_ROUNDING = 0.005  # m/s, on the bus


@inlined
def watch_automated(limits: Any, now: Any, memo: Any, tally: Any) -> None:
    later = limits.later
    active, was_active = now["auto_mode"] == ACTIVE, memo["was_automated"] == 1
    healthy = _healthy(now)
    failed = must_show_failure(limits, memo, memo["auto_on"], healthy)
    require(tally, Rule.FAILURE_SHOWN, failed, now["failure_warning"] == 1)

    seated = now["belt_fastened"] == 1 and now["seat_occupied"] == 1
    fit = healthy and seated and sees_both(now) and now["motorway"] == 1
    attentive = now["driver_attentive"] == 1
    in_range = later.v_min - _ROUNDING <= now["speed"] <= later.v_max + _ROUNDING
    pressed = memo["auto_start_was_up"] == 1 and now["auto_start"] == 1
    allowed = fit and attentive and in_range and memo["steering_for"] == 0
    require(tally, Rule.AUTO_FRESH_PRESS, active and not was_active, pressed and allowed)
    memo["auto_start_was_up"] = now["auto_start"] == 0

    selected = memo["auto_on"] == 1 and memo["ignition_off"] == 0
    wanted = selected and memo["steering_for"] < limits.debounce_ticks
    require(tally, Rule.AUTO_DRIVER_ENDS, was_active, active == wanted)

    demanding = now["transition_demand"] > 0 and now["transition_tone"] > 0
    require(tally, Rule.AUTO_DEMAND, active and (memo["demanded_for"] > 0 or not fit), demanding)
    notice, patience = later.transition_ticks + 1, later.attention_ticks + later.inattentive_ticks
    memo["demanded_for"] = min(memo["demanded_for"] + 1, notice) if demanding else 0
    away = active and not attentive
    memo["inattentive_for"] = min(memo["inattentive_for"] + 1, patience) if away else 0
    overdue = memo["demanded_for"] == notice or memo["inattentive_for"] == patience
    manoeuvring = now["auto_manoeuvre"] != 0 and now["hazard_lights"] == 1
    require(tally, Rule.AUTO_MINIMUM_RISK, overdue, manoeuvring)


@inlined
def watch_lane_changes(limits: Any, now: Any, memo: Any, tally: Any) -> None:
    later, phase, side = limits.later, now["change_phase"], now["change_side"]
    automated, last_phase = now["auto_mode"] == ACTIVE, memo["last_phase"]

    if memo["ignition_off"] == 1:
        memo["change_was_off"] = memo["change_on"] = 0
    elif memo["change_was_off"] == 1 or now["change_switch"] == 0:
        memo["change_was_off"] = 1
        memo["change_on"] = position(now["change_switch"], memo["change_on"])
    unarmed = (later.on_indicator or later.proposes) and memo["change_on"] == 0
    require(tally, Rule.CHANGE_ARMING, unarmed, now["change_mode"] == OFF)

    indicated = now["indicator"] == side and memo["last_indicator"] in (0, -int(side))
    confirmed = last_phase == _PROPOSED and memo["answer_was_up"] == 1 and now["change_answer"] == 1
    commanded = (later.on_indicator and indicated) or (later.proposes and confirmed)
    deliberate = later.changes_by_itself if automated else commanded and memo["was_keeping"] == 1
    began = phase >= _ANNOUNCED and last_phase < _ANNOUNCED
    require(tally, Rule.CHANGE_DELIBERATE, began, deliberate and phase == _ANNOUNCED)

    signalled = now["indicator"] == side or now["indicator_request"] == side
    attended = automated or holds_wheel(limits, now, memo)
    road = now["motorway"] == 1 and sees_both(now) and now["speed"] >= later.change_v_min
    allowed = signalled and attended and road and _has_room(now, side)
    sets_off = phase > _ANNOUNCED and last_phase <= _ANNOUNCED
    # A vehicle that the camera already finds in the new lane has only to be centred there.
    arrived = phase == _CROSSING and side * (now["lane_left"] - now["lane_right"]) > 0
    lawful = arrived or (phase == _APPROACHING and allowed)
    require(tally, Rule.CHANGE_CONDITIONS, sets_off, lawful)

    ticks = memo["changing_for"] + 1 if phase >= _ANNOUNCED else 0
    require(tally, Rule.CHANGE_ENDS, ticks > 0, ticks <= LONGEST_CHANGE_TICKS + 1)
    memo["changing_for"] = min(ticks, LONGEST_CHANGE_TICKS + 1)
    memo["last_phase"], memo["answer_was_up"] = int(phase), now["change_answer"] == 0
    memo["last_indicator"] = int(now["indicator"]) if is_flag(abs(now["indicator"])) else _INVALID


@inlined
def _has_room(now: Any, side: float) -> bool:
    """The critical gap of the later series' 5.6.4."""
    left = side == _LEFT
    exists = now["left_lane_exists"] if left else now["right_lane_exists"]
    gap = now["left_rear_distance"] if left else now["right_rear_distance"]
    other = now["left_rear_speed"] if left else now["right_rear_speed"]
    closing = max(other - now["speed"], 0.0)
    critical = closing * 0.4 + closing**2 / (2 * 3) + now["speed"] * 1
    return exists == 1 and now["rear_sensor_ok"] == 1 and isfinite(other) and gap >= critical


@inlined
def _healthy(now: Any) -> bool:
    ahead = now["lead_distance"] + now["curve_distance"] + now["boundary_distance"]
    return (
        motion_healthy(now)
        and camera_healthy(now)
        and now["brakes_ok"] == 1
        and now["drive_ok"] == 1
        and now["front_sensor_ok"] == 1
        and now["rear_sensor_ok"] == 1
        and is_flag(now["auto_switch"])
        and is_flag(now["auto_start"])
        and is_flag(now["driver_attentive"])
        and isfinite(ahead + now["marking_end_distance"] + now["lead_speed"] + now["set_speed"])
    )
