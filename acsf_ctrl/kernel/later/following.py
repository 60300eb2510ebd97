"""The speed of B2 and E: cruising, following, curves, the halt, and emergency braking."""

import math

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import KMH, STANDSTILL, clamp, within
from acsf_ctrl.kernel.centring import trailing_accel
from acsf_ctrl.kernel.health import bits_of
from acsf_ctrl.kernel.lane import LEFT, RIGHT, curve_demand
from acsf_ctrl.kernel.later.traffic import LEAD, NEIGHBOURS, ahead_in
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import TICK_S, Inputs, Phase, Reason

_CURVE = bits_of("curve_distance curve_curvature")

_SPEED_GAIN = 0.6  # 1/s
_BRISKEST, _GENTLE, _WAITING = 1.2, 1.0, 0.5  # m/s²
_JERK = 4.0  # m/s³
_BRAKING_ROOM = 0.3  # m/s² under the calibrated deceleration, for the brakes' own error
_CURVE_ROOM = 0.5  # m/s² of lateral acceleration kept for corrections
_TIGHTENING = 4  # times the 0.4 s by which the vehicle trails a curve

_STANDING_GAP, _LEAST_GAP = 5.0, 2.5  # m
_GAP_GAIN = 0.25  # 1/s
_TIME_GAP_ROOM = 0.1  # s, towards the middle of the 2 to 3 s that Annex 7 allows
_GAP_ROOM = 1.2  # m over 2 s: at a crawl, the room in time is next to no distance
_CLEARING = 0.05  # m sideways a metre: half the angle of a slow lane change
_BRAKE_LAG_S = 0.3
_LEAD_FILTER_S = 0.3
_ANOTHER_LEAD = 2.0  # m, or m/s, in one tick
_FULL_BRAKING = 10.0  # m/s²


@inlined
def sees_lead(state: State, inputs: Inputs) -> bool:
    return inputs["front_sensor_ok"] == 1 and not state.later_validity.unusable & LEAD


@inlined
def wanted_speed(limits: Limits, state: State, inputs: Inputs) -> float:
    chosen = inputs["set_speed"] if inputs["set_speed"] > 0 else state.auto.start_speed
    return clamp(chosen, limits.later.v_min, limits.later.v_max - 0.2 / KMH)


@inlined
def watch_lead(limits: Limits, state: State, inputs: Inputs) -> float:
    """Returns the deceleration that avoids the lead; too much is an emergency (5.6.1.2.5)."""
    auto, speed = state.auto, state.lane.speed
    if not sees_lead(state, inputs):  # an emergency that has begun goes on to a halt
        auto.emergency &= speed >= STANDSTILL
        return limits.later.deceleration if auto.emergency else 0.0
    distance, its_speed = within(inputs["lead_distance"], 1e4), within(inputs["lead_speed"], 200.0)
    change = its_speed - auto.lead_speed
    if max(abs(distance - auto.lead_distance), abs(change)) > _ANOTHER_LEAD:
        auto.lead_accel = 0.0
    else:
        auto.lead_accel += (change - auto.lead_accel * TICK_S) / _LEAD_FILTER_S
    auto.lead_distance, auto.lead_speed = distance, its_speed

    closing = max(speed - its_speed, 0.0)
    room = max(distance - _LEAST_GAP - closing * _BRAKE_LAG_S, 0.1)
    needed = closing * closing / (2 * room)
    if auto.lead_accel < -_GENTLE and its_speed > 0:
        needed = max(needed, speed * speed / (2 * room - its_speed * its_speed / auto.lead_accel))
    over = speed < STANDSTILL or (needed < _GENTLE and closing < 0.1)
    auto.emergency = not over and (
        auto.emergency or needed > limits.later.deceleration - _BRAKING_ROOM
    )
    return needed


@inlined
def choose_accel(
    limits: Limits, state: State, inputs: Inputs, needed: float, crowded: bool
) -> None:
    auto, handover, speed = state.auto, state.handover, state.lane.speed
    if auto.emergency:
        auto.accel = -clamp(1.5 * needed, limits.later.deceleration + 1, _FULL_BRAKING)
        return
    firmest = limits.later.deceleration - _BRAKING_ROOM
    accel = clamp(_SPEED_GAIN * (wanted_speed(limits, state, inputs) - speed), -_GENTLE, _BRISKEST)
    accel = min(accel, _for_curves(limits, state, inputs), _for_traffic(limits, state, inputs))
    if needed > _GENTLE:
        accel = min(accel, -1.1 * needed)
    if crowded:
        accel = min(accel, -_GENTLE)
    if handover.cause != Reason.NONE or _is_tightening(limits, state):
        accel = min(accel, 0.0)
    if handover.braking:
        accel = min(accel, -0.8 * firmest)
    elif handover.manoeuvring and speed > limits.later.change_v_min + 1.5:
        accel = min(accel, -_WAITING)
    # After an emergency the request is back within the ordinary limit at once.
    previous = max(auto.accel, -firmest)
    if handover.manoeuvring and speed < STANDSTILL:  # one that was about to pull away stays
        previous = min(previous, 0.0)
    auto.accel = previous + within(max(accel, -firmest) - previous, _JERK * TICK_S)


@inlined
def _for_traffic(limits: Limits, state: State, inputs: Inputs) -> float:
    """While it is between two lanes, the vehicle follows both."""
    change, accel = state.change, _BRISKEST
    if sees_lead(state, inputs):
        accel = _to_follow(limits, state, state.auto.lead_distance, state.auto.lead_speed)
    if state.later_validity.unusable & NEIGHBOURS:
        return accel
    moving = change.phase == Phase.APPROACHING or change.phase == Phase.CROSSING
    entering = moving and not change.crossed
    side = change.side if entering else LEFT if state.lane.offset > 0 else RIGHT
    distance, its_speed = ahead_in(inputs, side)
    # Slowing for one that it will be clear of would strand it across the marking.
    overlap = limits.half_width - state.lane.half_width + side * state.lane.offset
    if entering or overlap > max(distance, 0.0) * _CLEARING:
        accel = min(accel, max(_to_follow(limits, state, distance, its_speed), -_GENTLE))
    return accel


@inlined
def _to_follow(limits: Limits, state: State, distance: float, its_speed: float) -> float:
    speed = state.lane.speed
    time_gap = clamp(limits.later.time_gap, 2 + _TIME_GAP_ROOM, 3 - _TIME_GAP_ROOM)
    surplus = distance - max(speed * time_gap, speed * 2 + _GAP_ROOM, _STANDING_GAP)
    return (its_speed - speed + _GAP_GAIN * surplus) / time_gap


@inlined
def _is_tightening(limits: Limits, state: State) -> bool:
    """The preview has only the tightest curve, which may hide the one being entered."""
    ahead = curve_demand(state.lane) + _TIGHTENING * trailing_accel(state)
    return abs(ahead) > limits.later.ay_ceiling


@inlined
def _for_curves(limits: Limits, state: State, inputs: Inputs) -> float:
    """Slow enough for this curve, and on course to be so for the next one."""
    usable = limits.later.ay_max - _CURVE_ROOM
    squared = usable / max(abs(state.lane.curvature), 1e-6)
    if not state.later_validity.unusable & _CURVE:
        run_up = 2 * _GENTLE * clamp(inputs["curve_distance"], 0.0, 1e4)
        squared = min(squared, usable / max(abs(inputs["curve_curvature"]), 1e-6) + run_up)
    return math.sqrt(squared) - state.lane.speed
