"""Whether a lane change is possible, safe and of use, at the edge of each condition."""

import pytest

from acsf_ctrl.kernel.later.lane_change import may_set_off
from acsf_ctrl.kernel.later.traffic import (
    ahead_in,
    is_critical,
    obstruction,
    tight_curve_in_view,
    useful_side,
)
from acsf_ctrl.signals import Reason
from tests.kernel.drive import NAN, label
from tests.kernel.interpreted import interpreted_only
from tests.kernel.later_drive import LEFT, RIGHT
from tests.kernel.later_scene import SIDES, scene, vehicle

pytestmark = interpreted_only

SLOW_LEAD = vehicle("lead", 100, 20)


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({}, Reason.NONE),
        ({"rear_sensor_ok": 0}, Reason.REAR_SENSOR_FAILED),
        ({"front_sensor_ok": 0}, Reason.FRONT_SENSOR_FAILED),
        ({"right_rear_speed": NAN}, Reason.INPUT_INVALID),
        ({"lane.tracked_side": 0}, Reason.NO_MARKING),
        ({"lane_left_seen": 0}, Reason.NO_MARKING),
        ({"lane_right_seen": 0}, Reason.NO_MARKING),
        ({"motorway": 0}, Reason.NO_MOTORWAY),
        ({"left_lane_exists": 0}, Reason.NO_LANE),
        ({"right_lane_exists": 0}, Reason.NONE),
        ({"later.change_v_min": 30}, Reason.NONE),
        ({"later.change_v_min": 30.001}, Reason.TOO_SLOW),
        # At the present acceleration, in 6 s.
        ({"lane.speed": 31, "steering.acceleration": -4}, Reason.NONE),
        ({"lane.speed": 30.999, "steering.acceleration": -4}, Reason.TOO_SLOW),
        ({"lane.curvature": 1.549 / 36**2, "steering.acceleration": 1}, Reason.NONE),
        ({"lane.curvature": 1.551 / 36**2, "steering.acceleration": 1}, Reason.TIGHT_CURVE),
        ({"lane.curvature": 1.551 / 30**2, "steering.acceleration": -1}, Reason.TIGHT_CURVE),
        ({"lane.curvature": 1.549 / 30**2}, Reason.NONE),
        ({"lane.curvature": -1.551 / 30**2}, Reason.TIGHT_CURVE),
    ],
    ids=label,
)
def test_what_rules_out_a_change_to_the_left_with_2_on_offer(given, reason):
    assert obstruction(*scene(given), LEFT, 2.0) == reason


def test_the_reserve_itself_is_enough():
    assert obstruction(*scene(), LEFT, 0.45) == Reason.NONE


@pytest.mark.parametrize(
    ("distance", "demand", "ceiling", "tight"),
    [
        (999.9, -1.5501, 2, True),
        (999.9, 1.5499, 2, False),
        (1000, 3, 2, False),
        (0, 0, 0.45, False),
    ],
)
@pytest.mark.parametrize("course", [{}, {"lane.speed": 24, "steering.acceleration": 1}])
def test_a_curve_in_view_needs_the_same_reserve(distance, demand, ceiling, tight, course):
    now = scene({"curve_distance": distance, "curve_curvature": demand / 30**2}, course)
    assert tight_curve_in_view(now.state, now.inputs, ceiling) == tight


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("place", "speed", "least"),
    [
        ("rear", 36, 6 * 1.6 + (6 * 0.4 + 6**2 / 6) + 15),
        ("front", 24, 6 * 1.6 + (6 * 0.4 + 6**2 / 6) + 15),
        ("rear", 24, 15),
        ("front", 36, 15),
        pytest.param("rear", 1e300, 170 * 1.6 + (170 * 0.4 + 170**2 / 6) + 15, id="as 200 m/s"),
    ],
)
def test_the_critical_gap_a_tenth_of_a_second_after_the_moment_asked_for(place, speed, least, side):
    def critical(distance, towards):
        _, state, inputs = scene(vehicle(f"{SIDES[side]}_{place}", distance, speed))
        return is_critical(state, inputs, towards, after_s=1.5, headway_s=0.5)

    assert critical(least - 0.001, side)
    assert not critical(least + 0.001, side)
    assert not critical(least - 0.001, -side)


@pytest.mark.parametrize("place", ["left_rear", "left_front"])
def test_the_critical_gap_itself_will_do(place):
    _, state, inputs = scene(vehicle(place, 30, 30))
    assert not is_critical(state, inputs, LEFT, after_s=0, headway_s=1)


@pytest.mark.parametrize("spare", [-0.001, 0.001])
def test_setting_off_needs_the_gap_3_8_s_later_with_4_per_cent_more_headway(spare):
    least = 6 * 3.9 + (6 * 0.4 + 6**2 / 6) + 1.04 * 30
    _, state, inputs = scene(vehicle("left_rear", least + spare, 36))
    assert may_set_off(state, inputs, LEFT) == (spare > 0)


@pytest.mark.parametrize("side", SIDES)
def test_absurd_readings_of_the_next_lane_are_bounded(side):
    inputs = scene(vehicle(f"{SIDES[side]}_front", 1e300, -1e300)).inputs
    assert ahead_in(inputs, side) == (10_000, -200)


@pytest.mark.parametrize(
    ("given", "side"),
    [
        # A lead holds the vehicle up within 2.5 s beyond the time gap, and 1.5 m/s under its wish.
        (vehicle("lead", 149.99, 20), LEFT),
        (vehicle("lead", 150, 20), RIGHT),
        (vehicle("lead", 100, 31.499), LEFT),
        (vehicle("lead", 100, 31.5), RIGHT),
        # The offside must be 1.5 m/s faster than the lead, or free for 8 s.
        (SLOW_LEAD | vehicle("left_front", 240, 21.5), LEFT),
        (SLOW_LEAD | vehicle("left_front", 240, 21.499), 0),
        (SLOW_LEAD | vehicle("left_front", 240.01, 0), LEFT),
        (SLOW_LEAD | {"left_lane_exists": 0}, 0),
        # The nearside may cost 0.5 m/s.
        (vehicle("right_front", 240, 32.5), RIGHT),
        (vehicle("right_front", 240, 32.499), 0),
        ({"right_lane_exists": 0}, 0),
        (SLOW_LEAD | {"later.nearside": LEFT}, RIGHT),
        ({"later.nearside": LEFT, "right_lane_exists": 0}, LEFT),
    ],
    ids=label,
)
def test_which_lane_is_of_use_to_a_driver_who_wants_33(given, side):
    assert useful_side(*scene(given), 33.0) == side
