"""What is true, and what the sensors make of it: late, and with seeded noise."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.signals import FAR
from acsf_ctrl.sim.road import offset_in_lane
from acsf_ctrl.sim.state import (
    CAMERA_CHANNELS,
    LONGEST_DELAY_TICKS,
    Hands,
    Sensors,
    Signals,
    World,
)

_BYTE_SUM_MEAN, _BYTE_SUM_DEVIATION = 510, 147.8
_WORD = 0xFFFFFFFF


@inlined
def observe(world: World, truth: Signals) -> None:
    motion, pose, offset = world.motion, world.pose, offset_in_lane(world)
    truth["speed"] = motion.speed
    truth["yaw_rate"] = motion.yaw_rate
    truth["lateral_accel"] = motion.lateral_accel
    truth["steering_angle"] = world.column.angle
    truth["driver_torque"] = world.driver.torque
    truth["hands_on"] = world.driver.hands != Hands.OFF
    truth["lane_left"] = world.road.lane_width / 2 - offset
    truth["lane_right"] = world.road.lane_width / 2 + offset
    truth["lane_heading"] = pose.heading
    truth["lane_curvature"] = pose.curvature
    truth["station"] = pose.station
    truth["offset"] = pose.offset
    truth["lateral_speed"] = pose.lateral_speed
    truth["distance"] = motion.distance


@inlined
def blur(world: World, sensed: Signals) -> None:
    """`sensed` comes in as a copy of the truth. The numbers are standard deviations."""
    sensors = world.sensors
    if sensed["speed"] != 0:  # a wheel that stands gives no pulses
        sensed["speed"] += 0.004 * _noise(sensors)
    sensed["yaw_rate"] += 0.0005 * _noise(sensors)
    sensed["lateral_accel"] += 0.01 * _noise(sensors)
    sensed["driver_torque"] += 0.01 * _noise(sensors)
    sensed["lane_left"] = _late(world, 0, sensed["lane_left"]) + 0.004 * _noise(sensors)
    sensed["lane_right"] = _late(world, 1, sensed["lane_right"]) + 0.004 * _noise(sensors)
    sensed["lane_heading"] = _late(world, 2, sensed["lane_heading"]) + 1e-4 * _noise(sensors)
    sensed["lane_curvature"] = _late(world, 3, sensed["lane_curvature"]) + 1e-6 * _noise(sensors)
    if sensed["lead_distance"] < FAR:
        sensed["lead_distance"] += 0.1 * _noise(sensors)
        sensed["lead_speed"] += 0.03 * _noise(sensors)


@inlined
def _late(world: World, channel: int, value: float) -> float:
    history, then = world.sensors.history, max(world.tick - world.sensors.delay_ticks, 0)
    history[(world.tick & LONGEST_DELAY_TICKS) * CAMERA_CHANNELS + channel] = value
    return history[(then & LONGEST_DELAY_TICKS) * CAMERA_CHANNELS + channel]


@inlined
def _noise(sensors: Sensors) -> float:
    """Close to normal, but bounded: the sum of the four bytes of a xorshift generator."""
    word = sensors.random
    word ^= (word << 13) & _WORD
    word ^= word >> 17
    word ^= (word << 5) & _WORD
    sensors.random = word
    total = (word & 255) + (word >> 8 & 255) + (word >> 16 & 255) + (word >> 24)
    return (total - _BYTE_SUM_MEAN) * (1 / _BYTE_SUM_DEVIATION) * sensors.noise
