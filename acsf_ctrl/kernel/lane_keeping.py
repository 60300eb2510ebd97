"""Category B1: its modes and its boundaries (5.6.2)."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import KMH, STANDSTILL, clamp
from acsf_ctrl.kernel.hands import run_hands_clock
from acsf_ctrl.kernel.health import (
    B1_SWITCH,
    BUILT_IN_B1_USES,
    EXTERNAL_B1_USES,
    failure_ticks,
    fault_of,
)
from acsf_ctrl.kernel.lane import LEFT, RIGHT, gap_to, is_seen
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import TICK_S, Inputs, Mode, Reason

SPEED_RESOLUTION = 0.005  # m/s: a declared speed, rounded on the bus, is still in range
_SPEED_HYSTERESIS = 0.5 / KMH
_MARKING_HYSTERESIS = 0.02  # m
_CAMERA_LAG_S = 0.1
_FADE_IN_RATE = 1.0  # of the full torque limit, per second

# Either makes a curve.
_CURVE_CURVATURE = 1 / 2000  # 1/m
_CURVE_DEMAND = 0.15  # m/s²


@inlined
def supervise_lane_keeping(limits: Limits, state: State, inputs: Inputs) -> None:
    b1 = state.b1
    was_active = b1.mode == Mode.ACTIVE
    uses = EXTERNAL_B1_USES if limits.external_planner else BUILT_IN_B1_USES
    fault = fault_of(state.validity, inputs, uses)
    b1.failure_ticks = failure_ticks(limits, b1.failure_ticks, fault)

    reason = _hindrance(state, inputs, fault)
    if reason == Reason.NONE:
        reason = _leaving(limits, state, inputs) if was_active else _engaging(limits, state, inputs)
    if reason != Reason.ENGAGING:
        b1.ready_ticks = 0

    run_hands_clock(limits, state, inputs, reason == Reason.NONE)
    b1.reason = Reason.HANDS_OFF if state.hands.timed_out else reason
    if state.switches.ignition_off or not state.switches.b1 or state.hands.timed_out:
        b1.mode = Mode.OFF
    else:
        b1.mode = Mode.ACTIVE if reason == Reason.NONE else Mode.STANDBY

    if b1.mode == Mode.ACTIVE:
        _watch_markings(limits, state, inputs)
        _fade_before_the_end(limits, state)
    else:
        b1.grace_ticks, b1.at_marking, b1.fade = 0, False, 1.0
    asked = reason == Reason.INDICATOR or reason == Reason.PARKING or reason == Reason.AUTOMATED
    if was_active and b1.mode == Mode.STANDBY and not asked and not state.driver.holding:
        state.end_tone_ticks = limits.end_signal_ticks


@inlined
def at_boundary(state: State) -> bool:
    """5.6.2.2.3"""
    b1, driver = state.b1, state.driver
    # A grace that began with the driver's torque already there stays silent until that is a bump.
    return (b1.at_marking and not driver.steering) or b1.grace_ticks > driver.steering_ticks


@inlined
def lane_keeping_failed(state: State) -> bool:
    """5.6.2.2.4: only a driver's own switching off may hide a failure."""
    wanted = state.switches.b1 or not state.validity.arrived & B1_SWITCH
    return wanted and state.b1.failure_ticks > 0


@inlined
def is_blind(inputs: Inputs) -> bool:
    return inputs["lane_left_seen"] == 0 or inputs["lane_right_seen"] == 0


@inlined
def _hindrance(state: State, inputs: Inputs, fault: Reason) -> Reason:
    if state.switches.ignition_off:
        return Reason.IGNITION_OFF
    if not state.switches.b1 and state.validity.arrived & B1_SWITCH:
        return Reason.SWITCHED_OFF
    if fault != Reason.NONE:
        return fault
    if state.b1.failure_ticks > 0:
        return Reason.RECOVERING
    if state.parking.mode == Mode.ACTIVE or state.securing.stopping:
        return Reason.PARKING
    if state.auto.mode == Mode.ACTIVE:
        return Reason.AUTOMATED
    if not (is_seen(inputs, LEFT) and is_seen(inputs, RIGHT)):
        return Reason.NO_MARKING
    if inputs["indicator"] != 0 and not state.change.stalk_taken:
        return Reason.INDICATOR
    return Reason.NONE


@inlined
def _engaging(limits: Limits, state: State, inputs: Inputs) -> Reason:
    reason = _out_of_range(limits, inputs, SPEED_RESOLUTION)
    if reason == Reason.NONE and state.b1.ready_ticks < limits.engage_ticks:
        state.b1.ready_ticks += 1
        return Reason.ENGAGING
    return reason


@inlined
def _leaving(limits: Limits, state: State, inputs: Inputs) -> Reason:
    """Outside the speed range, a curve with nobody else steering buys a few seconds more."""
    b1 = state.b1
    reason = _out_of_range(limits, inputs, _SPEED_HYSTERESIS)
    if reason == Reason.NONE:
        b1.grace_ticks = 0
        return reason
    needed = _in_curve(limits, inputs) and not state.driver.steering_for_sure
    if needed and b1.grace_ticks < limits.curve_grace_ticks:
        b1.grace_ticks += 1
        return Reason.NONE
    return reason


@inlined
def _in_curve(limits: Limits, inputs: Inputs) -> bool:
    speed, curvature = inputs["speed"], abs(inputs["lane_curvature"])
    if limits.external_planner:
        curvature = max(curvature, abs(inputs["planner_curvature"]))
    return speed >= STANDSTILL and (
        curvature >= _CURVE_CURVATURE or curvature * speed * speed >= _CURVE_DEMAND
    )


@inlined
def _out_of_range(limits: Limits, inputs: Inputs, tolerance: float) -> Reason:
    if inputs["speed"] < limits.b1_v_min - tolerance:
        return Reason.TOO_SLOW
    if inputs["speed"] > limits.b1_v_max + tolerance:
        return Reason.TOO_FAST
    return Reason.NONE


@inlined
def _watch_markings(limits: Limits, state: State, inputs: Inputs) -> None:
    left, right = _is_at(limits, state, inputs, LEFT), _is_at(limits, state, inputs, RIGHT)
    state.b1.at_marking = left or right


@inlined
def _is_at(limits: Limits, state: State, inputs: Inputs, side: int) -> bool:
    early = clamp(side * state.lane.lateral_speed * _CAMERA_LAG_S, 0.0, _MARKING_HYSTERESIS)
    return gap_to(limits, inputs, side) <= (_MARKING_HYSTERESIS if state.b1.at_marking else early)


@inlined
def _fade_before_the_end(limits: Limits, state: State) -> None:
    b1 = state.b1
    ticks_left = limits.deactivation_ticks - state.hands.off_ticks
    if b1.grace_ticks > 0:
        ticks_left = min(ticks_left, limits.curve_grace_ticks + 1 - b1.grace_ticks)
    b1.fade = min(b1.fade + _FADE_IN_RATE * TICK_S, 1.0)
    if ticks_left < limits.fade_ticks:
        b1.fade = min(b1.fade, ticks_left / limits.fade_ticks)
