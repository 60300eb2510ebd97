"""Which inputs can be trusted, and what that means for a function that uses them."""

import sys
from typing import Any

import numpy as np

from acsf_ctrl.jit import COMPILING, inlined
from acsf_ctrl.kernel.arithmetic import count_down, count_up
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State, Validity
from acsf_ctrl.signals import INPUTS, SLOTS, Inputs, Reason


def _bits(names: str) -> int:
    return sum(1 << SLOTS[name] for name in names.split())


B1_SWITCH = _bits("b1_switch")
CSF_SWITCH = _bits("csf_switch")
_LANE_LEFT, _LANE_RIGHT = _bits("lane_left"), _bits("lane_right")
_BASE = _bits("ignition speed driver_torque steering_ok sensors_ok")
_DYNAMICS = _bits("yaw_rate lateral_accel")
_LANE = _bits("lane_left lane_right lane_left_seen lane_right_seen lane_heading lane_curvature")
_CORRECTION = _bits("csf_request csf_curvature")

LANE_SENSING = _BASE | _DYNAMICS | _LANE | _bits("hands_on indicator")
BUILT_IN_B1_USES = LANE_SENSING | B1_SWITCH
EXTERNAL_B1_USES = BUILT_IN_B1_USES | _bits("planner_curvature")
LANE_CORRECTION_USES = LANE_SENSING | CSF_SWITCH | _CORRECTION
STABILITY_USES = _BASE | _DYNAMICS | _CORRECTION
PARKING_USES = _BASE | _bits(
    "brake_pedal obstacle brakes_ok drive_ok park_switch park_start park_done park_curvature "
    "park_speed"
)
REMOTE_PARKING_USES = PARKING_USES | _bits(
    "remote_hold remote_linked remote_authorised remote_distance door_open trunk_open"
)


def _table(values: list[Any]) -> Any:
    return np.array(values) if COMPILING else values


# A valid input is one of its codes, or any finite number; only a distance has a lower bound.
_LARGEST = sys.float_info.max
_COUNT = len(INPUTS)
_CODES = [signal.codes for signal in INPUTS.values()]
_LOWEST = _table([float(min(codes)) if codes else -_LARGEST for codes in _CODES])
_HIGHEST = _table([float(max(codes)) if codes else _LARGEST for codes in _CODES])
_LOWEST[SLOTS["remote_distance"]] = 0.0
_DISCRETE = _bits(" ".join(name for name, signal in INPUTS.items() if signal.codes))


@inlined
def watch_inputs(limits: Limits, state: State, inputs: Inputs) -> None:
    validity, switches = state.validity, state.switches
    validity.unusable = _unusable(inputs)
    validity.arrived |= ~validity.unusable
    validity.failed = validity.unusable
    if validity.uptime_ticks < limits.power_up_ticks:
        validity.failed &= validity.arrived
        validity.uptime_ticks = count_up(validity.uptime_ticks)

    switches.ignition_off = not _position(inputs["ignition"], not switches.ignition_off)
    switches.b1 = _position(inputs["b1_switch"], switches.b1)
    switches.csf = _position(inputs["csf_switch"], switches.csf)
    switches.park = _position(inputs["park_switch"], switches.park)


@inlined
def fault_of(validity: Validity, inputs: Inputs, uses: int) -> Reason:
    """What keeps a function that uses these inputs from steering."""
    if inputs["steering_ok"] == 0:
        return Reason.STEERING_FAILED
    if inputs["sensors_ok"] == 0:
        return Reason.SENSORS_FAILED
    if validity.failed & uses:
        return Reason.INPUT_INVALID
    if validity.unusable & uses:
        return Reason.AWAITING_INPUTS
    return Reason.NONE


@inlined
def failure_ticks(limits: Limits, ticks: int, fault: Reason) -> int:
    """A countdown that stays above zero from a failure until a spell of health has passed."""
    if fault == Reason.NONE or fault == Reason.AWAITING_INPUTS:
        return count_down(ticks)
    return limits.recovery_ticks + 1


@inlined
def _position(switch: float, last: bool) -> bool:
    """An invalid switch has not moved."""
    return switch == 1 or (last and switch != 0)


@inlined
def _unusable(inputs: Any) -> int:
    """One loop without branches over all inputs, which the compiler turns into vector code."""
    values, outside, no_code = inputs["in_slot_order"], 0, 0
    for slot in range(_COUNT):
        value = values[slot]
        outside |= 0 if (value >= _LOWEST[slot]) & (value <= _HIGHEST[slot]) else 1 << slot
        no_code |= 0 if (value == 0) | (abs(value) == 1) | (value == 2) else 1 << slot
    ignored = _LANE_LEFT if inputs["lane_left_seen"] == 0 else 0
    ignored |= _LANE_RIGHT if inputs["lane_right_seen"] == 0 else 0
    return (outside | (no_code & _DISCRETE)) & ~ignored
