"""Other road users, and what sensors of limited range make of them and of the road ahead."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.signals import FAR, TICK_S
from acsf_ctrl.sim.column import bounded
from acsf_ctrl.sim.road import lane_pitch
from acsf_ctrl.sim.state import Signals, World

OVERHANG = 0.9  # m beyond each axle
_NO_CLEARANCE = 5.0
_ALONGSIDE = 3.0  # m between bumpers
_PEDESTRIAN_WIDTH = 1.0
_FRONT_RANGE, _PEDESTRIAN_RANGE = 200.0, 110.0
_MAP_PREVIEW, _MARKING_PREVIEW = 500.0, 250.0


@inlined
def move_traffic(world: World) -> None:
    traffic = world.traffic
    for actor in range(traffic.count):
        shortfall = traffic.wanted_speed[actor] - traffic.speed[actor]
        accel = min(traffic.accel[actor] + traffic.jerk[actor] * TICK_S, traffic.most_accel[actor])
        traffic.accel[actor] = accel if shortfall != 0 else 0.0
        reached = abs(shortfall) <= accel * TICK_S
        traffic.speed[actor] += shortfall if reached else bounded(shortfall, accel * TICK_S)
        inner = 1 + world.pose.curvature * traffic.offset[actor]  # stations pass faster there
        traffic.station[actor] += traffic.speed[actor] * inner * TICK_S
        sideways = traffic.wanted_offset[actor] - traffic.offset[actor]
        traffic.offset[actor] += bounded(sideways, traffic.lateral_speed[actor] * TICK_S)


@inlined
def observe_traffic(world: World, truth: Signals) -> None:
    truth["lead_distance"] = truth["separation"] = FAR
    truth["left_front_distance"] = truth["left_rear_distance"] = FAR
    truth["right_front_distance"] = truth["right_rear_distance"] = FAR
    truth["left_clearance"] = truth["right_clearance"] = _NO_CLEARANCE
    traffic, pose, body = world.traffic, world.pose, world.body
    front = pose.station + OVERHANG
    rear = pose.station - body.front_arm - body.rear_arm - OVERHANG
    for actor in range(traffic.count):
        ahead = traffic.station[actor] - traffic.length[actor] / 2 - front
        behind = rear - traffic.station[actor] - traffic.length[actor] / 2
        beside = traffic.offset[actor] - pose.offset
        clearance = abs(beside) - traffic.width[actor] / 2 - body.half_width
        truth["separation"] = min(truth["separation"], max(ahead, behind, clearance))

        lane = round(traffic.offset[actor] / lane_pitch(world.road)) - pose.lane
        small = traffic.width[actor] < _PEDESTRIAN_WIDTH
        if ahead >= behind and ahead <= (_PEDESTRIAN_RANGE if small else _FRONT_RANGE):
            _note_ahead(truth, lane, ahead, traffic.speed[actor])
        elif ahead < behind <= traffic.rear_range:
            _note_behind(truth, lane, behind, traffic.speed[actor])
        if lane != 0 and max(ahead, behind) < _ALONGSIDE and beside > 0:
            truth["left_clearance"] = min(truth["left_clearance"], clearance)
        elif lane != 0 and max(ahead, behind) < _ALONGSIDE:
            truth["right_clearance"] = min(truth["right_clearance"], clearance)


@inlined
def _note_ahead(truth: Signals, lane: int, distance: float, speed: float) -> None:
    if lane == 0 and distance < truth["lead_distance"]:
        truth["lead_distance"], truth["lead_speed"] = distance, speed
    elif lane == 1 and distance < truth["left_front_distance"]:
        truth["left_front_distance"], truth["left_front_speed"] = distance, speed
    elif lane == -1 and distance < truth["right_front_distance"]:
        truth["right_front_distance"], truth["right_front_speed"] = distance, speed


@inlined
def _note_behind(truth: Signals, lane: int, distance: float, speed: float) -> None:
    if lane == 1 and distance < truth["left_rear_distance"]:
        truth["left_rear_distance"], truth["left_rear_speed"] = distance, speed
    elif lane == -1 and distance < truth["right_rear_distance"]:
        truth["right_rear_distance"], truth["right_rear_speed"] = distance, speed


@inlined
def observe_road(world: World, truth: Signals) -> None:
    road, pose = world.road, world.pose
    truth["left_lane_exists"], truth["right_lane_exists"] = (
        pose.lane + 1 < road.lanes,
        pose.lane > 0,
    )
    truth["boundary_distance"] = _in_view(road.boundary - pose.station, _MAP_PREVIEW)

    passed = pose.station > road.unmarked_until
    to_gap = FAR if passed else _in_view(road.unmarked_from - pose.station, _MARKING_PREVIEW)
    truth["marking_end_distance"] = to_gap
    truth["lane_left_seen"] = to_gap > 0 or road.unmarked_side < 0
    truth["lane_right_seen"] = to_gap > 0 or road.unmarked_side > 0

    tightest, distance = pose.curvature, 0.0 if pose.curvature != 0 else FAR
    for knot in range(road.cursor + 1, road.knots):
        begins = road.stations[knot - 1] - pose.station
        if begins > _MAP_PREVIEW:
            break
        if abs(road.curvatures[knot]) > 1.05 * abs(tightest):
            tightest, distance = road.curvatures[knot], max(begins, 0.0)
    truth["curve_curvature"], truth["curve_distance"] = tightest, distance


@inlined
def _in_view(distance: float, reach: float) -> float:
    return max(distance, 0.0) if distance <= reach else FAR
