"""Which inputs can be trusted, and what that means for a function that uses them."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import count_down, count_up
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State, Validity
from acsf_ctrl.signals import Inputs, Reason

_INFINITY = float("inf")

# Groups of inputs, as bits of the masks that `_unusable` fills.
_BASE = 0x1F
_DYNAMICS = 0x3 << 5
_LANE = 0xFF << 7
B1_SWITCH = 1 << 15
_PLANNER = 1 << 16
CSF_SWITCH = 1 << 17
_CORRECTION = 0x3 << 18
_PARKING = 0x1FF << 20
_REMOTE = 0x3F << 29

LANE_SENSING = _BASE | _DYNAMICS | _LANE
BUILT_IN_B1_USES = LANE_SENSING | B1_SWITCH
EXTERNAL_B1_USES = BUILT_IN_B1_USES | _PLANNER
LANE_CORRECTION_USES = LANE_SENSING | CSF_SWITCH | _CORRECTION
STABILITY_USES = _BASE | _DYNAMICS | _CORRECTION
PARKING_USES = _BASE | _PARKING
REMOTE_PARKING_USES = PARKING_USES | _REMOTE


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
def _unusable(inputs: Inputs) -> int:
    left_seen, right_seen = inputs["lane_left_seen"], inputs["lane_right_seen"]
    distance = inputs["remote_distance"]
    return (
        # _BASE
        _no_flag(inputs["ignition"])
        | _no_number(inputs["speed"]) << 1
        | _no_number(inputs["driver_torque"]) << 2
        | _no_flag(inputs["steering_ok"]) << 3
        | _no_flag(inputs["sensors_ok"]) << 4
        # _DYNAMICS
        | _no_number(inputs["yaw_rate"]) << 5
        | _no_number(inputs["lateral_accel"]) << 6
        # _LANE
        | _no_flag(inputs["hands_on"]) << 7
        | _no_flag(abs(inputs["indicator"])) << 8
        | _no_flag(left_seen) << 9
        | _no_flag(right_seen) << 10
        | (_no_number(inputs["lane_left"]) & (left_seen != 0)) << 11
        | (_no_number(inputs["lane_right"]) & (right_seen != 0)) << 12
        | _no_number(inputs["lane_heading"]) << 13
        | _no_number(inputs["lane_curvature"]) << 14
        # B1_SWITCH, _PLANNER, CSF_SWITCH
        | _no_flag(inputs["b1_switch"]) << 15
        | _no_number(inputs["planner_curvature"]) << 16
        | _no_flag(inputs["csf_switch"]) << 17
        # _CORRECTION
        | (_no_flag(inputs["csf_request"]) & (inputs["csf_request"] != 2)) << 18
        | _no_number(inputs["csf_curvature"]) << 19
        # _PARKING
        | _no_flag(inputs["brake_pedal"]) << 20
        | _no_flag(inputs["obstacle"]) << 21
        | _no_flag(inputs["brakes_ok"]) << 22
        | _no_flag(inputs["drive_ok"]) << 23
        | _no_flag(inputs["park_switch"]) << 24
        | _no_flag(inputs["park_start"]) << 25
        | _no_flag(inputs["park_done"]) << 26
        | _no_number(inputs["park_curvature"]) << 27
        | _no_number(inputs["park_speed"]) << 28
        # _REMOTE
        | _no_flag(inputs["remote_hold"]) << 29
        | _no_flag(inputs["remote_linked"]) << 30
        | _no_flag(inputs["remote_authorised"]) << 31
        | (_no_number(distance) | (distance < 0)) << 32
        | _no_flag(inputs["door_open"]) << 33
        | _no_flag(inputs["trunk_open"]) << 34
    )


@inlined
def _no_flag(value: float) -> int:
    return 0 if (value == 0) | (value == 1) else 1


@inlined
def _no_number(value: float) -> int:
    return 0 if abs(value) < _INFINITY else 1
