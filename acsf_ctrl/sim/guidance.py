"""How the driver, and the vehicle's own planners, choose a path."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.sim.column import bounded
from acsf_ctrl.sim.road import offset_in_lane
from acsf_ctrl.sim.state import Signals, World

_OFFSET_GAIN, _SPEED_GAIN = 0.6, 2.0  # 1/s
_FASTEST_SIDEWAYS = 0.7  # m/s
_GENTLY_SIDEWAYS = 0.3  # m/s: a lane keeper may be left 0.2 m/s² to stop with
_STEEPEST = 0.06  # rad against the lane
_FIRMEST = 1.5  # m/s² beside the curve's own
_FULL_GAIN_SPEED = 12.0  # m/s; slower, the front axle answers the wheel too directly
_FULL_GAIN_RATE = 4.0  # wheelbases a second, which is more for a long vehicle
_GUARDED_GAP = 0.35  # m


@inlined
def _share_of_gain(world: World, speed: float) -> float:
    wheelbase = world.body.front_arm + world.body.rear_arm
    return min(speed / max(_FULL_GAIN_SPEED, _FULL_GAIN_RATE * wheelbase), 1.0)


@inlined
def curvature_to_move(world: World, lateral_speed: float) -> float:
    speed = max(abs(world.motion.speed), 1.0)
    gain = _SPEED_GAIN * _share_of_gain(world, speed)
    accel = bounded(gain * (lateral_speed - world.pose.lateral_speed), _FIRMEST)
    return world.pose.body_curvature + accel / (speed * speed)


@inlined
def curvature_to_close(world: World, distance: float, pace: float = _FASTEST_SIDEWAYS) -> float:
    """Towards a line that is this far to the left."""
    speed = abs(world.motion.speed)
    gain = _OFFSET_GAIN * _share_of_gain(world, speed)
    fastest = min(pace, _STEEPEST * speed)
    return curvature_to_move(world, bounded(gain * distance, fastest))


@inlined
def plan(world: World, truth: Signals) -> None:
    """An external lane keeper and, if it is wanted, an external source of lane corrections."""
    planner, offset, drift = world.planner, offset_in_lane(world), world.pose.lateral_speed
    truth["planner_curvature"] = curvature_to_close(world, -offset, _GENTLY_SIDEWAYS)

    line = max(world.road.lane_width / 2 - world.body.half_width - _GUARDED_GAP, 0.0)
    side = planner.guarded_side
    if side == 0 and planner.corrects and abs(offset + drift) > line + 0.1 and offset * drift > 0:
        side = 1 if offset > 0 else -1
    pulled = side * world.pose.curvature < 0
    if (side * offset < line + 0.05 and side * drift < 0.02 and not pulled) or abs(offset) > 2:
        side = 0
    planner.guarded_side = side
    truth["csf_request"] = abs(side)
    truth["csf_curvature"] = curvature_to_close(world, side * line - offset) if side else 0.0
