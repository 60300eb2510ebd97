"""Input values for the default calibration: both sides of each threshold, and invalid ones."""

from math import inf, nan

from tests.assure.exploration.scenario import Axis, each, values

KMH = 1 / 3.6
CRUISE = 30.0
NOTHING: Axis = ({},)


def only(wanted: bool, axis: Axis) -> Axis:
    return axis if wanted else ()


def switch(name: str, first: int = 1) -> Axis:
    return values(name, first, 1 - first, nan)


def around(name: str, *thresholds: float, step: float = 0.001) -> Axis:
    return values(name, *(edge + side for edge in thresholds for side in (-step, step)))


def invalid(names: str) -> Axis:
    return each(nan, names)


def placed(*offsets: float) -> Axis:
    """So far left of the middle of a lane of 3.5 m. A tyre is on the marking from 0.825 m."""
    return tuple({"lane_left": 1.75 - offset, "lane_right": 1.75 + offset} for offset in offsets)


# The driver: 0.3 Nm is holding, and 1 Nm is steering.
TOUCH = values("hands_on", 0, 1)
WHEEL = values("driver_torque", 0, 0.5, -3) + values("hands_on", 1)
STEERING = values("driver_torque", 0, -3)
EVERY_TORQUE = values("driver_torque", 0, 0.299, 0.3, -0.999, -1, 3, nan, inf)

# Lane keeping engages from 10 to 180 km/h, and stays for 0.5 km/h more.
B1_SPEEDS = (
    values("speed", CRUISE, -1, nan)
    + around("speed", 0.05, 9.5 * KMH, 180.5 * KMH)
    + values("speed", 10 * KMH - 0.006, 10 * KMH - 0.004, 10 * KMH, 50.004, 50.006)
)
CURVES = values("lane_curvature", 0, 0.002)
EVERY_CURVE = values("lane_curvature", 0, 0.00005, -0.00007, 0.00049, -0.0005, 0.01, nan)
BLIND = each(0, "lane_left_seen lane_right_seen")
BASE_FAILURES = (
    each(0, "steering_ok sensors_ok")
    + invalid("ignition speed driver_torque steering_ok sensors_ok")
    + values("speed", inf)
    + values("steering_ok", 2)
)
LANE_FAILURES = (
    BASE_FAILURES
    + invalid("yaw_rate lateral_accel hands_on indicator lane_left lane_right")
    + invalid("lane_left_seen lane_right_seen lane_heading lane_curvature")
    + ({"lane_left_seen": 0, "lane_left": nan},)
    + values("indicator", 0.5)
)

# The built-in correction begins from 60 km/h, goes on down to 30, and aims for a gap of 0.35 m.
CSF_SPEEDS = values("speed", CRUISE, nan, 50.004, 50.006) + around(
    "speed", 30 * KMH, 60 * KMH - 0.005
)
REQUESTS = values("csf_request", 0, 1, 2, nan)
DRIFTS = values("lane_heading", 0, 0.02, -0.02)
EVERY_DRIFT = DRIFTS + values("lane_heading", 0.0004, 0.0006, 0.0009, 0.0011, -0.0011, -0.0018)

PARK_SPEEDS = (
    values("speed", 0, 1, nan)
    + around("speed", 0.05, 10 * KMH, 12 * KMH)
    + around("speed", -10 * KMH, -12 * KMH)
)
PARK_FAILURES = (
    BASE_FAILURES
    + each(0, "brakes_ok drive_ok")
    + invalid("brakes_ok drive_ok brake_pedal obstacle park_done park_curvature park_speed")
)
REMOTE_AT_HAND = {"remote_linked": 1, "remote_authorised": 1, "remote_distance": 2}
EVERY_RANGE = values("remote_distance", 6, 6.001, -0.001, nan)

MOTORWAY = {"speed": CRUISE, "motorway": 1, "left_lane_exists": 1, "csf_switch": 0}
SLOW_LEAD = {"set_speed": CRUISE, "lead_distance": 80, "lead_speed": 25}
DANGER = {"lead_distance": 20, "lead_speed": 0}
# At 30 m/s and no closing speed the critical gap is 30 m; a change turns back under 15 m.
GAPS = {
    side: tuple(
        {f"{side}_rear_distance": gap, f"{side}_rear_speed": CRUISE} for gap in (29.9, 14.9, 31, 32)
    )
    for side in ("left", "right")
}
# In the middle, on the marking, and just after the camera has moved on to the next lane.
TO_THE_LEFT = placed(0, 0.85, -1.65)
TO_EITHER_SIDE = placed(0, 0.85, -1.65, -0.85, 1.65)
