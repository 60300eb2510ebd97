"""The vehicle's place on a road of straights, clothoids and arcs."""

import math

from acsf_ctrl.jit import inlined
from acsf_ctrl.signals import TICK_S
from acsf_ctrl.sim.state import Road, World

_RESPONSE_S = 0.25  # of steering and tyres


@inlined
def follow_road(world: World) -> None:
    pose, motion, road = world.pose, world.motion, world.road
    sideways = motion.side_speed + world.body.front_arm * motion.yaw_rate
    cos, sin = math.cos(pose.heading), math.sin(pose.heading)
    curvature = _curvature_at(road, pose.station)
    along = (motion.speed * cos - sideways * sin) / max(1 - curvature * pose.offset, 0.1)
    pose.lateral_speed = motion.speed * sin + sideways * cos
    pose.station += along * TICK_S
    pose.offset += pose.lateral_speed * TICK_S
    pose.heading += (motion.yaw_rate - curvature * along) * TICK_S
    pose.lane = min(max(round(pose.offset / lane_pitch(road)), 0), road.lanes - 1)
    pose.curvature = curvature / max(1 - curvature * pose.lane * lane_pitch(road), 0.1)
    lag = (world.body.front_arm + world.body.rear_arm) / max(motion.speed, 1.0) - _RESPONSE_S
    pose.body_curvature += (pose.curvature - pose.body_curvature) * TICK_S / max(lag, TICK_S)


@inlined
def lane_pitch(road: Road) -> float:
    return road.lane_width + road.marking_width


@inlined
def offset_in_lane(world: World) -> float:
    return world.pose.offset - world.pose.lane * lane_pitch(world.road)


@inlined
def _curvature_at(road: Road, station: float) -> float:
    """Before the first knot and after the last, the road keeps its curvature."""
    while road.cursor > 0 and station < road.stations[road.cursor]:
        road.cursor -= 1
    while road.cursor + 1 < road.knots and station >= road.stations[road.cursor + 1]:
        road.cursor += 1
    here = road.cursor
    if here + 1 == road.knots or station <= road.stations[here]:
        return road.curvatures[here]
    share = (station - road.stations[here]) / (road.stations[here + 1] - road.stations[here])
    return road.curvatures[here] + share * (road.curvatures[here + 1] - road.curvatures[here])
