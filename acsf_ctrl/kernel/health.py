"""Which inputs can be trusted, and what that means for a function that uses them."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from acsf_ctrl.jit import COMPILING, inlined
from acsf_ctrl.kernel.arithmetic import count_down
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State, Validity
from acsf_ctrl.signals import CORE_INPUTS, INPUTS, SLOTS, Inputs, Reason

_COUNT = len(CORE_INPUTS)
_LATER_COUNT = len(INPUTS) - _COUNT


def bits_of(names: str) -> int:
    """The inputs of the later categories have masks of their own."""
    return sum(1 << SLOTS[name] - _COUNT * INPUTS[name].later for name in names.split())


B1_SWITCH = bits_of("b1_switch")
CSF_SWITCH = bits_of("csf_switch")
_LANE_LEFT, _LANE_RIGHT = bits_of("lane_left"), bits_of("lane_right")
_BASE = bits_of("ignition speed driver_torque steering_ok sensors_ok")
_DYNAMICS = bits_of("yaw_rate lateral_accel")
_LANE = bits_of("lane_left lane_right lane_left_seen lane_right_seen lane_heading lane_curvature")
_CORRECTION = bits_of("csf_request csf_curvature")

SPEED, YAW_RATE, LATERAL_ACCEL = (bits_of(n) for n in ("speed", "yaw_rate", "lateral_accel"))
CAMERA = _LANE | bits_of("sensors_ok")
AUTOMATED_USES = _BASE | _DYNAMICS | _LANE | bits_of("brakes_ok drive_ok")
LANE_SENSING = _BASE | _DYNAMICS | _LANE | bits_of("hands_on indicator")
BUILT_IN_B1_USES = LANE_SENSING | B1_SWITCH
EXTERNAL_B1_USES = BUILT_IN_B1_USES | bits_of("planner_curvature")
LANE_CORRECTION_USES = LANE_SENSING | CSF_SWITCH | _CORRECTION
STABILITY_USES = _BASE | _DYNAMICS | _CORRECTION
PARKING_USES = _BASE | bits_of(
    "brake_pedal obstacle brakes_ok drive_ok park_switch park_start park_done park_curvature "
    "park_speed"
)
REMOTE_PARKING_USES = PARKING_USES | bits_of(
    "remote_hold remote_linked remote_authorised remote_distance door_open trunk_open"
)


def _table(values: list[Any]) -> Any:
    return np.array(values) if COMPILING else values


# A valid input is one of its codes, or any finite number; only a distance has a lower bound.
_LARGEST = sys.float_info.max
_CODES = [signal.codes for signal in INPUTS.values()]
_LOWEST = _table([float(min(codes)) if codes else -_LARGEST for codes in _CODES])
_HIGHEST = _table([float(max(codes)) if codes else _LARGEST for codes in _CODES])
_LOWEST[SLOTS["remote_distance"]] = 0.0
_DISCRETE = bits_of(" ".join(name for name, signal in CORE_INPUTS.items() if signal.codes))
_LATER_DISCRETE = bits_of(" ".join(n for n, each in INPUTS.items() if each.later and each.codes))


@inlined
def watch_inputs(limits: Limits, state: State, inputs: Inputs) -> None:
    ignored = _LANE_LEFT if inputs["lane_left_seen"] == 0 else 0
    ignored |= _LANE_RIGHT if inputs["lane_right_seen"] == 0 else 0
    _note(limits, state.validity, _unusable(inputs) & ~ignored)

    switches = state.switches
    switches.ignition_off = not position_of(inputs["ignition"], not switches.ignition_off)
    switches.b1 = position_of(inputs["b1_switch"], switches.b1)
    switches.csf = position_of(inputs["csf_switch"], switches.csf)
    switches.park = position_of(inputs["park_switch"], switches.park)


@inlined
def fault_of(validity: Validity, inputs: Inputs, uses: int) -> Reason:
    """What keeps a function that uses these inputs from steering."""
    if inputs["steering_ok"] == 0:
        return Reason.STEERING_FAILED
    if inputs["sensors_ok"] == 0:
        return Reason.SENSORS_FAILED
    return invalidity_of(validity, uses)


@inlined
def invalidity_of(validity: Validity, uses: int) -> Reason:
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
def position_of(switch: float, last: bool) -> bool:
    """An invalid switch has not moved."""
    return switch == 1 or (last and switch != 0)


@inlined
def watch_later_inputs(limits: Limits, state: State, inputs: Inputs) -> None:
    _note(limits, state.later_validity, _unusable_later(inputs))


@inlined
def _note(limits: Limits, validity: Validity, unusable: int) -> None:
    validity.unusable = validity.failed = unusable
    validity.arrived |= ~unusable
    if validity.uptime_ticks < limits.power_up_ticks:
        validity.failed &= validity.arrived
        validity.uptime_ticks += 1


def _finder(first: int, count: int, discrete: int) -> Callable[[Any], int]:
    """With fixed bounds and no branch, the loop becomes a few vector instructions."""

    def find_unusable(inputs: Any) -> int:
        values, outside, no_code = inputs["in_slot_order"], 0, 0
        for bit in range(count):
            value, lowest, highest = (
                values[first + bit],
                _LOWEST[first + bit],
                _HIGHEST[first + bit],
            )
            outside |= 0 if (value >= lowest) & (value <= highest) else 1 << bit
            no_code |= 0 if (value == 0) | (abs(value) == 1) | (value == 2) else 1 << bit
        return outside | (no_code & discrete)

    return inlined(find_unusable)


_unusable = _finder(0, _COUNT, _DISCRETE)
_unusable_later = _finder(_COUNT, _LATER_COUNT, _LATER_DISCRETE)
