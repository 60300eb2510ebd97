import math

import numpy as np
import pytest

from acsf_ctrl import AcsfError, Calibration, Rig

EXTERNAL = Calibration(lane_keeping={"source": "external"})


def following(curvature, **options):
    rig = Rig(EXTERNAL, speed=20, **options)
    rig.set(b1_switch=1, planner_curvature=curvature)
    rig.let_go()
    rig.wait(4)
    return rig


@pytest.mark.parametrize("vehicle", ["car", "van", "truck"])
def test_the_power_steering_follows_the_request_with_a_lag(vehicle):
    truth = following(0.004, vehicle=vehicle).truth()
    asked, driven = truth["steer_curvature"], truth["yaw_rate"] / truth["speed"]
    assert driven[-1] == pytest.approx(0.004, rel=0.01)
    assert 5 <= np.argmax(driven > 0.002) - np.argmax(asked > 0.002) <= 40


def test_a_wheel_that_is_let_go_returns_to_the_middle():
    rig = following(0.004)
    angle = rig["steering_angle"]
    rig.set(b1_switch=0, csf_switch=0)
    rig.wait(0.05)
    assert rig["steering_angle"] > 0.8 * angle
    rig.wait(3)
    assert abs(rig["steering_angle"]) < 0.02 * angle


def test_a_torque_limit_that_is_too_low_cannot_hold_the_curve():
    weak = Calibration(lane_keeping={"source": "external"}, steering={"max_force_n": 5})
    rig = Rig(weak, speed=20)
    rig.set(b1_switch=1, planner_curvature=0.005)
    rig.let_go()
    rig.wait(4)
    # 5 N at 0.185 m, against 1 mm times the front axle's 833 kg share of the side force.
    assert rig["lateral_accel"] == pytest.approx(5 * 0.185 / 0.833, rel=0.05)


def test_a_road_is_made_of_straights_clothoids_and_arcs():
    rig = Rig(speed=20)
    rig.bend(0.004, after=100, over=80)
    rig.bend(-0.002, after=300, over=120)
    rig.wait(25)
    truth = rig.truth()
    expected = np.interp(truth["station"][:-1], [100, 180, 300, 420], [0, 0.004, 0.004, -0.002])
    np.testing.assert_allclose(truth["lane_curvature"][1:], expected, atol=1e-12)
    np.testing.assert_allclose(truth["lane_left"] + truth["lane_right"], 3.5)
    assert np.abs(truth["offset"]).max() < 0.3, "the driver keeps the lane"


def test_a_vehicle_that_goes_straight_on_leaves_an_arc_by_its_geometry():
    rig = Rig(speed=20)
    rig.set(csf_switch=0)
    rig.let_go()
    rig.bend(0.005, over=0)
    rig.wait(2)
    assert -rig["offset"] == pytest.approx(math.hypot(200, 40) - 200, rel=0.03)


@pytest.mark.parametrize("slope", [0.1, -0.1])
def test_a_vehicle_without_brakes_rolls_down_a_slope(slope):
    rig = Rig(slope=slope)
    rig.wait(2)
    assert rig["speed"] == pytest.approx(-math.copysign(2 * (0.976 - 0.1), slope), rel=0.02)
    rig.set(brake_pedal=1)
    rig.wait(2)
    assert rig["speed"] == 0


def sensed(**options):
    rig = Rig(speed=20, **options)
    rig.steer_to(0.5)
    rig.wait(3)
    return rig._log.trace()


def test_the_camera_is_late():
    trace = sensed(noise=0, sensor_delay=0.12)
    # Its message goes out in every second tick, in millimetres.
    np.testing.assert_allclose(
        trace["lane_left"][12::2], trace["true_lane_left"][:-12:2], atol=6e-4
    )
    assert np.ptp(trace["lane_left"]) > 0.3


def test_noise_follows_the_seed():
    first = sensed(seed=1)
    assert first == sensed(seed=1)
    assert first != sensed(seed=2)
    error = first["lateral_accel"] - first["true_lateral_accel"]
    assert error.std() == pytest.approx(0.01, rel=0.2)
    assert abs(error.mean()) < 0.003


def test_an_input_can_be_overruled_and_handed_back():
    rig = Rig(speed=20)
    rig.set(b1_switch=1)
    assert rig.wait_until(timeout=1, b1_mode=2)
    rig.set(speed=math.nan)
    assert rig.wait_until(timeout=0.01, failure_warning=1)
    rig.restore("speed")
    assert not rig.wait_until(timeout=0.9, b1_mode=2)
    assert rig.wait_until(timeout=0.4, b1_mode=2)


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda: Rig(vehicle="bus"), "car, van, truck"),
        (lambda: Rig(speed=math.nan), "speed = nan"),
        (lambda: Rig().set(b1_swich=1), "did you mean 'b1_switch'"),
        (lambda: Rig().set(b1_mode=1), "'b1_mode' is no signal"),
        (lambda: Rig().set(speed="1"), "not a number"),
        (lambda: Rig().wait(-1), "must be from 0"),
        (lambda: Rig().wait_until(timeout=1, mode=1), "did you mean"),
        (lambda: Rig().judge().finding("hands-optic"), "did you mean 'hands-optical'"),
    ],
)
def test_misuse_is_named(misuse, words):
    with pytest.raises(AcsfError, match=words):
        misuse()


def test_a_run_in_which_nothing_happened_is_no_pass():
    assert Rig().judge().verdict == "invalid"
