"""Category A, from the seat or by remote control: when a manoeuvre starts and ends (5.6.1)."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import KMH, STANDSTILL, count_down, within
from acsf_ctrl.kernel.health import PARKING_USES, REMOTE_PARKING_USES, failure_ticks, fault_of
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import Inputs, Mode, Reason

# 5.6.1.1.1
_OPERATING_SPEED = 10 / KMH
_TOLERATED_SPEED = 12 / KMH


@inlined
def supervise_parking(limits: Limits, state: State, inputs: Inputs) -> None:
    parking, securing = state.parking, state.securing
    parking.end_ticks = count_down(parking.end_ticks)
    parking.remote_end_ticks = count_down(parking.remote_end_ticks)
    if abs(inputs["speed"]) < STANDSTILL:
        securing.stopping = False

    was_active = parking.mode == Mode.ACTIVE
    fault = _fault(state, inputs, was_active and parking.remote)
    parking.failure_ticks = failure_ticks(limits, parking.failure_ticks, fault)
    if was_active:
        parking.reason = _continue(limits, state, inputs, fault)
    else:
        parking.reason = _await_press(limits, state, inputs, fault)

    if parking.reason == Reason.NONE:
        parking.mode = Mode.ACTIVE
        parking.speed_request = within(inputs["park_speed"], _OPERATING_SPEED)
    else:
        parking.mode = Mode.STANDBY if state.switches.park else Mode.OFF
        parking.speed_request = 0.0

    # Only a control that was seen released can be freshly pressed.
    parking.start_released = inputs["park_start"] == 0
    parking.hold_released = inputs["remote_hold"] == 0 and inputs["remote_linked"] == 1
    parking.release_authorised = inputs["remote_authorised"] == 1


@inlined
def _continue(limits: Limits, state: State, inputs: Inputs, fault: Reason) -> Reason:
    parking = state.parking
    reason = _hindrance(state, inputs, fault, _TOLERATED_SPEED)
    if reason == Reason.NONE and parking.remote:
        reason = _remote_hindrance(limits, inputs)
    if reason != Reason.NONE:
        parking.last_cause = reason
        # 5.6.1.1.4, 5.6.1.2.3, 5.6.1.2.4. An invalid sensor cannot rule an obstacle out.
        state.securing.stopping = parking.remote or inputs["obstacle"] != 0
        if parking.remote:  # 5.6.1.1.5
            parking.remote_end_ticks = limits.end_signal_ticks
        else:
            parking.end_ticks = state.end_tone_ticks = limits.end_signal_ticks
    return reason


@inlined
def _await_press(limits: Limits, state: State, inputs: Inputs, fault: Reason) -> Reason:
    """5.6.1.1.2"""
    parking = state.parking
    reason = _hindrance(state, inputs, fault, _OPERATING_SPEED)
    if reason == Reason.SWITCHED_OFF:
        parking.last_cause = Reason.NONE
    if state.securing.stopping and state.switches.park:
        return Reason.STOPPING if parking.last_cause == Reason.NONE else parking.last_cause
    if reason != Reason.NONE:
        return reason

    if parking.hold_released and inputs["remote_hold"] == 1:
        refusal = _fault(state, inputs, True)
        if refusal == Reason.NONE:
            refusal = _remote_hindrance(limits, inputs)
        if refusal == Reason.NONE and not parking.release_authorised:
            refusal = Reason.REMOTE_UNAUTHORISED  # a stranger can forge a release
        if refusal == Reason.NONE:
            return _start(state, True)
        parking.last_cause = refusal
    if parking.start_released and inputs["park_start"] == 1:
        return _start(state, False)
    return Reason.AWAITING_PRESS if parking.last_cause == Reason.NONE else parking.last_cause


@inlined
def _start(state: State, remote: bool) -> Reason:
    state.parking.remote = remote
    state.parking.failure_ticks = 0
    return Reason.NONE


@inlined
def _fault(state: State, inputs: Inputs, remote: bool) -> Reason:
    if inputs["brakes_ok"] == 0:
        return Reason.BRAKES_FAILED
    if inputs["drive_ok"] == 0:
        return Reason.DRIVE_FAILED
    return fault_of(state.validity, inputs, REMOTE_PARKING_USES if remote else PARKING_USES)


@inlined
def _hindrance(state: State, inputs: Inputs, fault: Reason, top_speed: float) -> Reason:
    if not state.switches.park:
        return Reason.SWITCHED_OFF  # 5.6.1.1.3
    if state.switches.ignition_off:
        return Reason.IGNITION_OFF
    if state.auto.mode == Mode.ACTIVE:
        return Reason.AUTOMATED
    if inputs["obstacle"] == 1:
        return Reason.OBSTACLE
    if fault != Reason.NONE:
        return fault
    if abs(inputs["speed"]) > top_speed:
        return Reason.TOO_FAST
    if state.driver.steering:
        return Reason.DRIVER_STEERING
    if inputs["park_done"] == 1:
        return Reason.PARKED
    return Reason.NONE


@inlined
def _remote_hindrance(limits: Limits, inputs: Inputs) -> Reason:
    if inputs["remote_linked"] == 0:
        return Reason.REMOTE_LINK_LOST
    if inputs["remote_authorised"] == 0:
        return Reason.REMOTE_UNAUTHORISED  # 5.6.1.2.8
    if inputs["remote_distance"] > limits.remote_range:
        return Reason.REMOTE_OUT_OF_RANGE
    if inputs["door_open"] == 1:
        return Reason.DOOR_OPEN
    if inputs["trunk_open"] == 1:
        return Reason.TRUNK_OPEN
    if inputs["remote_hold"] == 0:
        return Reason.REMOTE_RELEASED  # 5.6.1.2.2
    return Reason.NONE
