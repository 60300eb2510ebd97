"""Whether a lane change is possible, safe, and of use."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import within
from acsf_ctrl.kernel.health import bits_of, invalidity_of
from acsf_ctrl.kernel.lane import LEFT, RIGHT, is_seen
from acsf_ctrl.kernel.later.limits import BRAKING, REACTION_S
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import FAR, Inputs, Reason

LEAD = bits_of("front_sensor_ok lead_distance lead_speed")
NEIGHBOURS = bits_of(
    "rear_sensor_ok motorway left_lane_exists right_lane_exists "
    "left_front_distance left_front_speed left_rear_distance left_rear_speed "
    "right_front_distance right_front_speed right_rear_distance right_rear_speed"
)

_LEAST_SPARE = 0.45  # m/s² beside the curve's own
_OUTLOOK_S = 6.0
_STRANDING = 7.0  # m/s: it might come to a halt across the marking
_LATENCY_S = 0.1
_WORTHWHILE = 1.5  # m/s
_CATCHING_UP_S = 2.5  # beyond the time gap
_FREE_FOR_S = 8.0


@inlined
def obstruction(limits: Limits, state: State, inputs: Inputs, side: int, ceiling: float) -> Reason:
    """What rules a lane change out, other than traffic."""
    fault = sensing_fault(state, inputs, NEIGHBOURS)
    if fault != Reason.NONE:
        return fault
    if state.lane.tracked_side == 0 or not (is_seen(inputs, LEFT) and is_seen(inputs, RIGHT)):
        return Reason.NO_MARKING
    if inputs["motorway"] == 0:
        return Reason.NO_MOTORWAY
    if not lane_exists(inputs, side):
        return Reason.NO_LANE
    if state.lane.speed < limits.later.change_v_min or speed_after_change(state) < _STRANDING:
        return Reason.TOO_SLOW
    return Reason.TIGHT_CURVE if _is_tight(state, state.lane.curvature, ceiling) else Reason.NONE


@inlined
def speed_after_change(state: State) -> float:
    return state.lane.speed + state.steering.acceleration * _OUTLOOK_S


@inlined
def tight_curve_in_view(state: State, inputs: Inputs, ceiling: float) -> bool:
    """However far off: the preview has only the tightest, which may hide a nearer one."""
    return inputs["curve_distance"] < FAR and _is_tight(state, inputs["curve_curvature"], ceiling)


@inlined
def sensing_fault(state: State, inputs: Inputs, uses: int) -> Reason:
    if inputs["rear_sensor_ok"] == 0:
        return Reason.REAR_SENSOR_FAILED
    if inputs["front_sensor_ok"] == 0:
        return Reason.FRONT_SENSOR_FAILED
    return invalidity_of(state.later_validity, uses)


@inlined
def lane_exists(inputs: Inputs, side: int) -> bool:
    return (inputs["left_lane_exists"] if side == LEFT else inputs["right_lane_exists"]) == 1


@inlined
def is_critical(state: State, inputs: Inputs, side: int, after_s: float, headway_s: float) -> bool:
    """Whether, so much later, a gap in that lane is too short. The gap ahead has the same rule."""
    speed, after_s = state.lane.speed, after_s + _LATENCY_S
    ahead, ahead_speed = ahead_in(inputs, side)
    behind = inputs["left_rear_distance"] if side == LEFT else inputs["right_rear_distance"]
    behind_speed = inputs["left_rear_speed"] if side == LEFT else inputs["right_rear_speed"]
    behind_needed = _closing_room(within(behind_speed, 200.0) - speed, after_s) + speed * headway_s
    ahead_needed = _closing_room(speed - ahead_speed, after_s) + speed * headway_s
    return behind < behind_needed or ahead < ahead_needed


@inlined
def useful_side(limits: Limits, state: State, inputs: Inputs, wanted_speed: float) -> int:
    """Out to overtake a slow lead, or back in once the nearside lane is free; else 0."""
    nearside, speed = limits.later.nearside, state.lane.speed
    held_up = (
        inputs["lead_distance"] < speed * (limits.later.time_gap + _CATCHING_UP_S)
        and inputs["lead_speed"] < wanted_speed - _WORTHWHILE
    )
    if held_up:
        better = _lets_drive(inputs, -nearside, speed, inputs["lead_speed"] + _WORTHWHILE)
        return -nearside if better else 0
    return nearside if _lets_drive(inputs, nearside, speed, wanted_speed - _WORTHWHILE / 3) else 0


@inlined
def ahead_in(inputs: Inputs, side: int) -> tuple[float, float]:
    if side == LEFT:
        return within(inputs["left_front_distance"], 1e4), within(inputs["left_front_speed"], 200.0)
    return within(inputs["right_front_distance"], 1e4), within(inputs["right_front_speed"], 200.0)


@inlined
def _is_tight(state: State, curvature: float, ceiling: float) -> bool:
    speed = max(state.lane.speed, speed_after_change(state))
    return ceiling - abs(curvature) * speed * speed < _LEAST_SPARE


@inlined
def _lets_drive(inputs: Inputs, side: int, speed: float, wanted_speed: float) -> bool:
    distance, its_speed = ahead_in(inputs, side)
    free = distance > speed * _FREE_FOR_S or its_speed >= wanted_speed
    return lane_exists(inputs, side) and free


@inlined
def _closing_room(closing: float, after_s: float) -> float:
    closing = max(closing, 0.0)
    return closing * (after_s + REACTION_S) + closing * closing / (2 * BRAKING)
