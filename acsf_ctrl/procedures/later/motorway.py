"""A road of several lanes, and the others who use it."""

import math
from dataclasses import dataclass

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.procedure import KMH
from acsf_ctrl.procedures.stage import Stage
from acsf_ctrl.sim.traffic import OVERHANG
from acsf_ctrl.sim.world import LANE_WIDTH, MARKING_WIDTH

PITCH = LANE_WIDTH + MARKING_WIDTH
CAR, PEDESTRIAN = (4.6, 1.8), (0.4, 0.6)  # length and width


@dataclass(frozen=True)
class Other:
    rig: Stage
    index: int

    def change_speed(self, speed: float, accel: float, jerk: float = 1e3) -> None:
        traffic = self.rig.world.traffic
        traffic.wanted_speed[self.index], traffic.most_accel[self.index] = speed, accel
        traffic.jerk[self.index] = jerk

    def move_sideways(self, distance: float, speed: float) -> None:
        self.rig.world.traffic.wanted_offset[self.index] += distance
        self.rig.world.traffic.lateral_speed[self.index] = speed


def on_motorway(rig: Stage, lanes: int, lane: int = 0) -> None:
    """Before the first tick. Lanes count from the right."""
    rig.world.road.lanes, rig.world.pose.offset, rig.world.pose.lane = lanes, lane * PITCH, lane
    rig.set(motorway=1)


def add(rig: Stage, side: int, gap: float, speed: float, size: tuple[float, float] = CAR) -> Other:
    """`side` is in lanes to the left. `gap` is bumper to bumper, negative behind, 0 alongside."""
    world, (length, width) = rig.world, size
    traffic, wheelbase = world.traffic, world.body.front_arm + world.body.rear_arm
    index, traffic.count = int(traffic.count), traffic.count + 1
    reach = wheelbase / 2 + OVERHANG + length / 2
    middle = world.pose.station - wheelbase / 2
    traffic.station[index] = middle + gap + (math.copysign(reach, gap) if gap else 0)
    traffic.offset[index] = traffic.wanted_offset[index] = (world.pose.lane + side) * PITCH
    traffic.speed[index] = traffic.wanted_speed[index] = speed
    traffic.length[index], traffic.width[index] = length, width
    return Other(rig, index)


def critical_gap(own_speed: float, other_speed: float) -> float:
    """Later series, 5.6.4."""
    closing = max(min(other_speed, 130 / KMH) - own_speed, 0)
    return closing * 0.4 + closing**2 / (2 * 3) + own_speed * 1


def slowest_change(calibration: Calibration) -> float:
    """The speed at which the declared rear range just covers the critical gap to 130 km/h."""
    speeds = (tenth / 10 / KMH for tenth in range(1300))
    return next(
        v for v in speeds if critical_gap(v, 130 / KMH) <= calibration.lane_change.rear_range_m
    )


def require_lane(rig: Stage, lane: int, statement: str) -> None:
    in_lane = abs(rig["offset"] - lane * PITCH) < 0.5
    rig.require("ends-in-lane", "The vehicle ends in the lane that the test expects.", in_lane)
    rig.note(statement)


def require_no_contact(rig: Stage) -> None:
    nearest = float(rig.truth()["separation"].min())
    rig.require("no-contact", "The vehicle touches no other road user.", nearest, "m")
