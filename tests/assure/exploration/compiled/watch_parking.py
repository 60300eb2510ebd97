"""The invariants of Category A and remote parking (5.6.1)."""

from math import isfinite
from typing import Any

from acsf_ctrl.jit import inlined
from tests.assure.exploration.compiled.memo import (
    ACTIVE,
    KMH,
    STANDSTILL,
    base_healthy,
    is_flag,
    must_show_failure,
)
from tests.assure.exploration.compiled.rules import Rule, require

_RANGE = 6.0  # m, 5.6.1.2.7
_OPERATING, _STOPPED = 1, 2
_ROUNDING = 1e-9


@inlined
def watch_parking(limits: Any, now: Any, memo: Any, tally: Any) -> None:
    active, was_active = now["park_mode"] == ACTIVE, memo["was_parking"] == 1
    began, ended = active and not was_active, was_active and not active
    if abs(now["speed"]) < STANDSTILL:
        memo["stop_owed"] = 0
    _watch_presses(now, memo, tally, began)
    remote = memo["remote"] == 1

    healthy = _healthy(now)
    failed = must_show_failure(limits, memo, memo["park_on"], healthy)
    require(tally, Rule.FAILURE_SHOWN, failed, now["failure_warning"] == 1)
    slow = abs(now["speed"]) <= (10 if began else 12) * KMH + _ROUNDING  # 5.6.1.1.1
    capped = abs(now["speed_request"]) <= 10 * KMH + _ROUNDING
    free = now["obstacle"] == 0 and now["park_done"] == 0 and memo["steering_for"] == 0
    require(tally, Rule.PARK_CONDITIONS, active, healthy and slow and capped and free)

    still = not active and now["speed_request"] == 0
    require(tally, Rule.REMOTE_CONDITIONS, remote and not _remote_may_move(now), still)

    if ended and (remote or now["obstacle"] != 0):  # 5.6.1.1.4, 5.6.1.2.3
        memo["stop_owed"] = 1
    require(tally, Rule.PARK_STOP, memo["stop_owed"] == 1, still and now["stop_request"] == 1)

    in_the_car = now["park_end_lamp"] == 1 and now["end_tone"] == 1  # 5.6.1.1.5
    shown = now["remote_lamp"] == _STOPPED if remote else in_the_car
    require(tally, Rule.PARK_END_SHOWN, ended, shown)

    _watch_securing(now, memo, tally, active)
    memo["remote"] = remote and active


@inlined
def _watch_presses(now: Any, memo: Any, tally: Any, began: bool) -> None:
    """5.6.1.1.2"""
    from_seat = memo["start_was_up"] == 1 and now["park_start"] == 1
    from_remote = memo["hold_was_up"] == 1 and now["remote_hold"] == 1
    if began:
        # The lamp decides only which of two presses in the same tick was taken.
        memo["remote"] = not from_seat or now["remote_lamp"] == _OPERATING
    pressed = from_remote if memo["remote"] == 1 else from_seat
    require(tally, Rule.PARK_FRESH_PRESS, began, pressed and memo["stop_owed"] == 0)
    memo["start_was_up"] = now["park_start"] == 0
    memo["hold_was_up"] = now["remote_hold"] == 0 and _remote_is_ours(now)


@inlined
def _watch_securing(now: Any, memo: Any, tally: Any, active: bool) -> None:
    """5.6.1.2.5, 5.6.1.2.6. An invalid speed withholds neither brake."""
    moving = abs(now["speed"]) >= STANDSTILL
    done = now["park_done"] == 1 and (memo["was_parking"] == 1 or memo["unattended"] == 1)
    if done:
        memo["rolling_in"] = 1
    if moving:
        memo["parked"] = 0
        # Only a requested stop is sure to be no driving on.
        if active or not (done or memo["stop_owed"] == 1):
            memo["rolling_in"] = 0
    elif memo["rolling_in"] > 0:
        memo["parked"], memo["rolling_in"] = 1, 0
    secured = now["parking_brake_request"] == 1
    require(tally, Rule.PARKING_BRAKE, memo["parked"] == 1 and memo["ignition_off"] == 1, secured)

    driver_is_back = now["brake_pedal"] == 1 and now["ignition"] == 1
    if active and memo["remote"] == 1:
        memo["unattended"] = 1
    elif memo["stop_owed"] == 0 and (secured or driver_is_back):
        memo["unattended"] = 0
    standing = memo["unattended"] == 1 and not moving and now["speed_request"] == 0
    require(tally, Rule.REMOTE_HOLD, standing, now["hold_request"] == 1)


@inlined
def _healthy(now: Any) -> bool:
    return (
        base_healthy(now)
        and now["brakes_ok"] == 1
        and now["drive_ok"] == 1
        and is_flag(now["brake_pedal"])
        and is_flag(now["obstacle"])
        and is_flag(now["park_switch"])
        and is_flag(now["park_start"])
        and is_flag(now["park_done"])
        and isfinite(now["park_curvature"] + now["park_speed"])
    )


@inlined
def _remote_is_ours(now: Any) -> bool:
    return now["remote_linked"] == 1 and now["remote_authorised"] == 1


@inlined
def _remote_may_move(now: Any) -> bool:
    """5.6.1.2.2 to 5.6.1.2.4, 5.6.1.2.8"""
    shut = now["door_open"] == 0 and now["trunk_open"] == 0
    near = 0 <= now["remote_distance"] <= _RANGE
    return now["remote_hold"] == 1 and _remote_is_ours(now) and near and shut
