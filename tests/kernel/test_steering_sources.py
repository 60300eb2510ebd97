"""Whose path and whose limits reach the steering."""

import pytest

from tests.kernel.brisk import FULL_TORQUE, Brisk, automate, drawn, keeping_lane, parking
from tests.kernel.drive import CRUISE, LANE, STABILITY, has_let_go, label

# So gentle that the envelope passes each of them within one tick.
PATHS = {
    "lane_curvature": 1e-5,
    "planner_curvature": 2e-5,
    "csf_curvature": 3e-5,
    "park_curvature": 4e-5,
}


def follows(out, path):
    steering = out["steer_active"], out["steer_curvature"], out["steer_torque_limit"]
    return steering == pytest.approx((1, PATHS[path], FULL_TORQUE))


@pytest.mark.parametrize(
    ("external", "given", "path"),
    [
        (False, {}, "lane_curvature"),
        (True, {}, "planner_curvature"),
        (True, {"csf_request": STABILITY}, "csf_curvature"),
        (True, {"csf_request": LANE, "csf_switch": 1, "b1_switch": 0}, "csf_curvature"),
    ],
    ids=label,
)
def test_the_path_of_the_function_in_control_is_followed(external, given, path):
    kernel = keeping_lane(external_planner=external)
    # Any faster, and the built-in law would lead into the new curve.
    assert follows(kernel.tick(speed=20.0, **PATHS, **given), path)


def test_parking_follows_its_planner_without_a_limit_on_jerk():
    out = parking("park_start").run(park_curvature=[0.2, -0.2])
    assert out["steer_curvature"] == [0.2, -0.2]


def test_the_builtin_correction_steers_against_a_drift_whatever_is_on_the_request():
    out = Brisk().tick(speed=CRUISE, lane_left=1, lane_heading=0.02, csf_curvature=0.001)
    assert out["csf_active"] == LANE
    assert out["steer_curvature"] < 0


def test_category_b2_follows_the_lane_for_as_long_as_the_power_steering_works():
    kernel = Brisk("B2", external_planner=True)
    kernel.tick(**PATHS)
    assert follows(automate(kernel), "lane_curvature")
    assert has_let_go(kernel.tick(steering_ok=0))


def test_lane_keeping_forgets_the_bias_that_it_learnt_when_it_stops_steering():
    kernel = Brisk()
    off_centre = kernel.run(5, speed=CRUISE, b1_switch=1, lane_left=1.25, lane_right=2.25)
    assert off_centre["steer_curvature"][-1] < 0
    out = kernel.run(indicator="1...", lane_left=1.75, lane_right=1.75)
    assert (drawn(out["steer_active"]), out["steer_curvature"]) == ("..11", [0] * 4)


def test_a_driver_who_steers_against_fading_lane_keeping_meets_both_reductions():
    clock = {"deactivation_ticks": 3, "debounce_ticks": 10}
    out = keeping_lane(**clock).tick(hands_on=0, driver_torque=3)
    # Two of the four ticks of the fade are left, and the limit yields by 2 % a tick.
    assert out["steer_torque_limit"] == pytest.approx(FULL_TORQUE * 0.5 * 0.98)


@pytest.mark.parametrize(("automated", "ay"), [(False, 0.5), (True, 3 - 0.1)])
def test_category_b2_has_its_own_lateral_acceleration_only_while_active(automated, ay):
    kernel = keeping_lane("B2", ay_ceiling=[0.5] * 4)
    if automated:
        automate(kernel)
    out = kernel.run(160, lane_curvature=0.01)
    assert out["steer_curvature"][-1] * CRUISE**2 == pytest.approx(ay, rel=0.02)


@pytest.mark.parametrize(
    ("category", "wish", "phase"),
    [
        ("C", {"indicator": 1}, 2),
        ("D", {"set_speed": 30, "lead_distance": 80, "lead_speed": 25}, 1),
    ],
    ids=["C announces", "D proposes"],
)
def test_either_category_of_lane_change_runs_by_itself(category, wish, phase):
    kernel = keeping_lane(category, speed=30)
    kernel.tick(change_switch=1, motorway=1, left_lane_exists=1)
    out = kernel.tick(**wish)
    assert (out["change_phase"], out["steer_active"]) == (phase, 1)
