"""Categories B2 and E: their modes (2015 draft, 5.6.1.1)."""

import math

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import STANDSTILL, clamp, count_down, ticks_in, within
from acsf_ctrl.kernel.envelope import GREATEST_START, JERK, swing_lead
from acsf_ctrl.kernel.health import (
    AUTOMATED_USES,
    bits_of,
    failure_ticks,
    fault_of,
    invalidity_of,
    position_of,
)
from acsf_ctrl.kernel.lane import LEFT, RIGHT, curve_demand, gap_to
from acsf_ctrl.kernel.lane_keeping import SPEED_RESOLUTION
from acsf_ctrl.kernel.later.following import choose_accel, watch_lead
from acsf_ctrl.kernel.later.handover import boundary_ahead, hand_over, reset_handover
from acsf_ctrl.kernel.later.lane_change import end, is_under_way
from acsf_ctrl.kernel.later.tactics import CLEARANCES, choose_lane, make_room
from acsf_ctrl.kernel.later.traffic import LEAD, NEIGHBOURS
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import Inputs, Mode, Reason

B2_USES = (
    LEAD
    | CLEARANCES
    | bits_of("auto_switch auto_start set_speed driver_attentive belt_fastened seat_occupied")
    | bits_of("rear_sensor_ok motorway marking_end_distance boundary_distance")
    | bits_of("curve_distance curve_curvature")
)
E_USES = B2_USES | NEIGHBOURS

_TONE_TICKS = ticks_in(0.6)
_REACTION_S = 0.8
_GENTLEST_CATCH, _FIRMEST_CATCH = 0.01, 1.0  # m/s²
_LEAST_GAP, _GAP_PER_ACCEL = 0.02, 0.2  # m, and more for each m/s² of a curve


@inlined
def supervise_automated(limits: Limits, state: State, inputs: Inputs) -> None:
    auto = state.auto
    before = auto.mode
    auto.switched_on = position_of(inputs["auto_switch"], auto.switched_on)
    fault = _fault(limits, state, inputs)
    auto.failure_ticks = failure_ticks(limits, auto.failure_ticks, fault)

    if state.switches.ignition_off or not auto.switched_on:
        auto.mode, auto.last_cause = Mode.OFF, Reason.NONE
        auto.reason = Reason.IGNITION_OFF if auto.switched_on else Reason.SWITCHED_OFF
    elif before != Mode.ACTIVE:
        _await_press(limits, state, inputs, fault)
    elif state.driver.steering_for_sure:  # 5.6.1.1.3
        auto.mode = Mode.STANDBY
        auto.reason = auto.last_cause = Reason.DRIVER_STEERING

    if auto.mode == Mode.ACTIVE:
        _drive(limits, state, inputs, fault)
    elif before == Mode.ACTIVE:
        _stand_down(state)
    auto.start_released = inputs["auto_start"] == 0
    auto.tone_ticks = (
        _TONE_TICKS if auto.mode != before else count_down(auto.tone_ticks)
    )  # 5.6.1.1.7


@inlined
def _await_press(limits: Limits, state: State, inputs: Inputs, fault: Reason) -> None:
    """5.6.1.1.2: a press counts in its own tick, or not at all."""
    auto = state.auto
    auto.mode, auto.reason = Mode.STANDBY, _hindrance(limits, state, inputs, fault)
    if auto.reason != Reason.NONE:
        return
    if auto.start_released and inputs["auto_start"] == 1:
        auto.mode, auto.start_speed, auto.straight_for = Mode.ACTIVE, state.lane.speed, 0.0
        auto.lead_distance = math.inf  # so that whatever is ahead is a new lead
        end(state)
    else:
        auto.reason = Reason.AWAITING_PRESS if auto.last_cause == Reason.NONE else auto.last_cause


@inlined
def _drive(limits: Limits, state: State, inputs: Inputs, fault: Reason) -> None:
    state.auto.can_steer = inputs["steering_ok"] != 0
    needed = watch_lead(limits, state, inputs)
    hand_over(limits, state, inputs, fault)
    choose_lane(limits, state, inputs)
    choose_accel(limits, state, inputs, needed, make_room(limits, state, inputs))


@inlined
def _stand_down(state: State) -> None:
    # Switching the ignition off ends the hold, so the parking brake takes over.
    state.securing.parking_brake |= state.switches.ignition_off and state.lane.speed < STANDSTILL
    state.auto.accel, state.auto.emergency = 0.0, False
    reset_handover(state.handover)
    end(state)


@inlined
def _fault(limits: Limits, state: State, inputs: Inputs) -> Reason:
    if inputs["brakes_ok"] == 0:
        return Reason.BRAKES_FAILED
    if inputs["drive_ok"] == 0:
        return Reason.DRIVE_FAILED
    if inputs["front_sensor_ok"] == 0:
        return Reason.FRONT_SENSOR_FAILED
    if inputs["rear_sensor_ok"] == 0:
        return Reason.REAR_SENSOR_FAILED
    fault = fault_of(state.validity, inputs, AUTOMATED_USES)
    uses = E_USES if limits.later.changes_by_itself else B2_USES
    return invalidity_of(state.later_validity, uses) if fault == Reason.NONE else fault


@inlined
def _hindrance(limits: Limits, state: State, inputs: Inputs, fault: Reason) -> Reason:
    """The conditions for safe operation."""
    if fault != Reason.NONE:
        return fault
    if state.auto.failure_ticks > 0:
        return Reason.RECOVERING
    if state.parking.mode == Mode.ACTIVE or state.securing.stopping:
        return Reason.PARKING
    boundary, _ = boundary_ahead(limits, state, inputs)
    if boundary != Reason.NONE:
        return boundary
    if state.lane.speed < limits.later.v_min - SPEED_RESOLUTION:
        return Reason.TOO_SLOW
    if state.lane.speed > limits.later.v_max + SPEED_RESOLUTION:
        return Reason.TOO_FAST
    if is_under_way(state.change) or not (
        _can_stay_clear(limits, state, inputs, LEFT)
        and _can_stay_clear(limits, state, inputs, RIGHT)
    ):
        return Reason.LANE_CHANGE
    return _driver_hindrance(state, inputs)


@inlined
def _can_stay_clear(limits: Limits, state: State, inputs: Inputs, side: int) -> bool:
    """It answers for the lane (5.6.1.1.6), so it takes on no drift that it cannot stop."""
    lane, demand = state.lane, side * curve_demand(state.lane)
    # The first request is bounded, and is held until its jerk is made up for.
    measured = side * within(inputs["lateral_accel"], 100.0)
    start = within(measured, GREATEST_START)
    gaining = max(max(measured, start) - demand, 0.0)
    reaction_s = _REACTION_S + abs(start) / JERK + swing_lead(limits, lane.speed)
    # Turning off the lane's course moves the front axle before the heading shows it.
    turning = inputs["yaw_rate"] - lane.curvature * lane.speed
    outward = side * lane.lateral_speed + max(side * turning, 0.0) * limits.wheelbase
    fastest = max(outward + gaining * reaction_s, 0.0)
    # Half of what the curve leaves: the ceiling is neared gently, and the speed may rise.
    catch = clamp((limits.later.ay_ceiling + demand) / 2, _GENTLEST_CATCH, _FIRMEST_CATCH)
    needed = max(outward + fastest, 0.0) / 2 * reaction_s + fastest * fastest / (2 * catch)
    return needed < gap_to(limits, inputs, side) - _LEAST_GAP - _GAP_PER_ACCEL * abs(demand)


@inlined
def _driver_hindrance(state: State, inputs: Inputs) -> Reason:
    if inputs["seat_occupied"] == 0:
        return Reason.SEAT_LEFT
    if inputs["belt_fastened"] == 0:
        return Reason.BELT_UNDONE
    if inputs["driver_attentive"] == 0:
        return Reason.INATTENTIVE
    return Reason.DRIVER_STEERING if state.driver.steering else Reason.NONE
