"""Where the vehicle is in its lane, and how fast it moves sideways."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import clamp, within
from acsf_ctrl.kernel.health import LANE_SENSING
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import TICK_S, Inputs

LEFT = 1
RIGHT = -1

_BANDWIDTH = 6.0  # rad/s
_NEW_MARKING = 0.25  # m in one tick is no movement of the vehicle

# The most that the front axle's course can differ from the heading.
_CAMERA_MISALIGNMENT = 0.003  # rad
_WHEELBASE = 7.0  # m
_SLIP_PER_ACCEL = 0.025  # rad per m/s²


@inlined
def track_lane(state: State, inputs: Inputs) -> None:
    """Heading gives the quick part of the sideways speed, and position the lasting part.

    Heading alone will not do: in a fast curve the body slips by up to a metre a second.
    """
    lane = state.lane
    side = LEFT if is_seen(inputs, LEFT) else RIGHT if is_seen(inputs, RIGHT) else 0
    if side == 0 or state.validity.unusable & LANE_SENSING:
        lane.tracked_side = 0
        lane.residual = lane.slip_speed = lane.lateral_speed = 0.0
        return

    speed = forward_speed(inputs)
    position = -side * distance_to(inputs, side)
    moved = position - lane.position
    if side == lane.tracked_side and abs(moved) < _NEW_MARKING:
        lane.residual += moved - (lane.lateral_speed + 2 * _BANDWIDTH * lane.residual) * TICK_S
    lane.tracked_side, lane.position = side, position

    slip = abs(curvature_of(inputs)) * (_WHEELBASE + _SLIP_PER_ACCEL * speed * speed)
    lane.slip_speed = within(
        lane.slip_speed + _BANDWIDTH * _BANDWIDTH * lane.residual * TICK_S,
        speed * (_CAMERA_MISALIGNMENT + slip),
    )
    lane.lateral_speed = speed * within(inputs["lane_heading"], 1.0) + lane.slip_speed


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
def curve_demand(inputs: Inputs) -> float:
    """The lateral acceleration that it takes to follow the lane."""
    speed = forward_speed(inputs)
    return curvature_of(inputs) * speed * speed


@inlined
def curvature_for(inputs: Inputs, extra_accel: float) -> float:
    """The path that follows the lane, with this much more acceleration to the left."""
    speed = max(forward_speed(inputs), 1.0)
    return curvature_of(inputs) + extra_accel / (speed * speed)
