"""The driver wins with less than 50 N (5.1.6.1.3, 5.6.2.1.3 (a))."""

import numpy as np
import pytest

from tests.kernel.drive import (
    ACTIVE,
    CRUISE,
    EXTERNAL,
    LANE,
    STABILITY,
    Drive,
    manoeuvring,
    pulse,
    spans,
)

FUNCTIONS = {
    "b1": {"b1_switch": 1},
    "lane": {"csf_request": LANE},
    "stability": {"csf_request": STABILITY},
}
every_function = pytest.mark.parametrize("function", FUNCTIONS)


def steering(function, curvature=0.002, **sections):
    """The drive, and the torque limit that it has settled at."""
    drive = Drive(lane_keeping=EXTERNAL, **sections)
    request = {"planner_curvature": curvature, "csf_curvature": curvature, **FUNCTIONS[function]}
    return drive, drive.run(200, speed=CRUISE, **request)["steer_torque_limit"][-1]


@every_function
@pytest.mark.parametrize(("category", "rim"), [("M1", 0.185), ("M1", 0.15), ("N3", 0.25)])
def test_the_torque_limit_is_35_newtons_at_the_rim(function, category, rim):
    drive, full = steering(function, vehicle={"category": category, "rim_radius_m": rim})
    assert full / rim == pytest.approx(35)
    assert drive.history()["steer_torque_limit"].max() == full


def test_the_force_is_calibrated_and_holds_for_parking_too():
    out = manoeuvring("park_start", steering={"max_force_n": 20}).run(200)
    assert out["steer_torque_limit"].max() == pytest.approx(20 * 0.185)


@every_function
@pytest.mark.parametrize(
    ("category", "curvature", "torque"),
    [("M1", 0.002, -3), ("N3", -0.002, 3), ("M1", 0, 3), ("N3", 0, -1e308)],
)
def test_the_limit_fades_under_3_nm_and_returns_smoothly(function, category, curvature, torque):
    drive, full = steering(function, curvature, vehicle={"category": category})
    out = drive.run(450, driver_torque=pulse(450, 0, 150, value=torque))
    limit = out["steer_torque_limit"]
    assert (limit[99:150] < full / 2).all()
    assert limit[-1] == pytest.approx(full, rel=0.02)
    assert np.diff(limit[149:]).min() >= 0
    assert np.diff(limit[149:]).max() < 0.05 * full


@every_function
def test_a_resting_hand_takes_no_torque_away(function):
    drive, full = steering(function)
    assert (drive.run(150, driver_torque=-0.5)["steer_torque_limit"] == full).all()


def test_a_road_bump_does_not_halve_the_limit():
    drive, full = steering("b1")
    out = drive.run(50, driver_torque=pulse(50, 0, 3, value=-5))
    assert out["steer_torque_limit"].min() > full / 2


def test_lane_keeping_stays_active_through_an_override():
    drive, _ = steering("b1")
    assert (drive.run(300, driver_torque=-4)["b1_mode"] == ACTIVE).all()


def test_a_request_is_one_intervention_through_an_override():
    drive, _ = steering("lane")
    drive.run(400, driver_torque=pulse(400, 0, 200, value=-4))
    out = drive.history()
    assert spans(out["csf_active"]) == spans(out["csf_lamp"]) == [(0, 600)]
    assert not out["csf_tone"].any()


def test_a_change_of_function_does_not_restore_the_torque_against_the_driver():
    drive, full = steering("b1")
    drive.run(100, driver_torque=-3)
    out = drive.run(200, csf_request=pulse(200, 0, 100, value=STABILITY))
    assert (out["steer_torque_limit"] < full / 2).all()


def test_a_stuttering_request_does_not_restore_the_torque_against_the_driver():
    drive, full = steering("lane")
    request = np.tile(pulse(20, 0, 19), 15)
    out = drive.run(300, driver_torque=-3, csf_request=request)
    assert (out["steer_torque_limit"][99:] < full / 2).all()
