"""Where the vehicle is in its lane, and how fast it moves sideways."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import clamp, within
from acsf_ctrl.kernel.health import CAMERA, SPEED, YAW_RATE
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import Lane, State
from acsf_ctrl.signals import TICK_S, Inputs, Mode

LEFT = 1
RIGHT = -1

_BANDWIDTH = 6.0  # rad/s
_NEW_MARKING = 0.25  # m in one tick is no movement of the vehicle
_NEXT_LANE = 2.0  # m
_TREND_S = 0.2

# The most that the front axle's course can differ from the heading.
_CAMERA_MISALIGNMENT = 0.003  # rad
_WHEELBASE = 9.0  # m: the longest, on an inner lane
_SLIP_PER_ACCEL = 0.025  # rad per m/s²


@inlined
def track_lane(state: State, inputs: Inputs) -> None:
    """Heading gives the quick part of the sideways speed, and position the lasting part.

    Heading alone will not do: in a fast curve the body slips by up to a metre a second.
    """
    lane, unusable = state.lane, state.validity.unusable
    reckoned_speed = max(lane.speed + state.auto.accel * TICK_S, 0.0)
    speed = lane.speed = reckoned_speed if unusable & SPEED else forward_speed(inputs)
    side = LEFT if is_seen(inputs, LEFT) else RIGHT if is_seen(inputs, RIGHT) else 0
    if side == 0 or unusable & CAMERA or inputs["sensors_ok"] == 0:
        _reckon(state, inputs)
        return

    if is_seen(inputs, LEFT) and is_seen(inputs, RIGHT):
        lane.half_width = (distance_to(inputs, LEFT) + distance_to(inputs, RIGHT)) / 2
    position = -side * distance_to(inputs, side)
    moved = position - lane.position if side == lane.tracked_side else 0.0
    if side == lane.tracked_side and abs(moved) < _NEW_MARKING:
        lane.residual += moved - (lane.lateral_speed + 2 * _BANDWIDTH * lane.residual) * TICK_S
    lane.jump = moved if abs(moved) > _NEXT_LANE else 0.0
    if lane.tracked_side == 0 and state.auto.mode != Mode.ACTIVE:  # the last curve may be long past
        state.centring.body_curvature = curvature_of(inputs)
    lane.tracked_side, lane.position = side, position
    lane.offset, lane.curvature = position + side * lane.half_width, curvature_of(inputs)

    turning = max(abs(lane.curvature), abs(state.centring.body_curvature))
    slip = turning * (_WHEELBASE + _SLIP_PER_ACCEL * speed * speed)
    if state.path.most_accel > 0:  # a change of line turns the front axle off the lane's course
        slip += _WHEELBASE * abs(state.steering.lateral_accel) / max(speed * speed, 1.0)
    lane.slip_speed = within(
        lane.slip_speed + _BANDWIDTH * _BANDWIDTH * lane.residual * TICK_S,
        speed * (_CAMERA_MISALIGNMENT + slip),
    )
    lane.lateral_speed = speed * within(inputs["lane_heading"], 1.0) + lane.slip_speed
    lane.earlier_lateral_speed += (lane.lateral_speed - lane.earlier_lateral_speed) * (
        TICK_S / _TREND_S
    )


@inlined
def _reckon(state: State, inputs: Inputs) -> None:
    """Only B2 and E steer on without a camera: along the last curvature, by the yaw rate."""
    lane = state.lane
    lane.tracked_side = 0
    lane.residual = lane.slip_speed = lane.jump = 0.0
    if state.auto.mode != Mode.ACTIVE:
        lane.lateral_speed = 0.0
    elif not state.validity.unusable & YAW_RATE:
        turning = within(inputs["yaw_rate"], 10.0) - lane.curvature * lane.speed
        lane.lateral_speed = within(lane.lateral_speed + turning * lane.speed * TICK_S, lane.speed)
        lane.offset += lane.lateral_speed * TICK_S
    else:
        lane.lateral_speed = lane.offset = 0.0


@inlined
def is_seen(inputs: Inputs, side: int) -> bool:
    return (inputs["lane_left_seen"] if side == LEFT else inputs["lane_right_seen"]) == 1


@inlined
def gap_to(limits: Limits, inputs: Inputs, side: int) -> float:
    """From the outer edge of a front tyre to the marking; negative once it is on it."""
    return distance_to(inputs, side) - limits.half_width


# The laws read their inputs through these bounds, so that no finite value can overflow.


@inlined
def distance_to(inputs: Inputs, side: int) -> float:
    return within(inputs["lane_left"] if side == LEFT else inputs["lane_right"], 100.0)


@inlined
def curvature_of(inputs: Inputs) -> float:
    return within(inputs["lane_curvature"], 1.0)


@inlined
def forward_speed(inputs: Inputs) -> float:
    return clamp(inputs["speed"], 0.0, 200.0)


@inlined
def curve_demand(lane: Lane) -> float:
    """The lateral acceleration that it takes to follow the lane."""
    return lane.curvature * lane.speed * lane.speed


@inlined
def lateral_speed_after(lane: Lane, seconds: float) -> float:
    trend = (lane.lateral_speed - lane.earlier_lateral_speed) / _TREND_S
    return lane.lateral_speed + trend * seconds


@inlined
def curvature_for(lane: Lane, extra_accel: float) -> float:
    """The path that follows the lane, with this much more acceleration to the left."""
    speed = max(lane.speed, 1.0)
    return lane.curvature + extra_accel / (speed * speed)
