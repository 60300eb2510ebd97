"""Switching B2 and E on and off, their driving, and their rank among the other functions."""

import numpy as np
import pytest

from acsf_ctrl import Reason
from tests.kernel.drive import (
    ACTIVE,
    LANE,
    NAN,
    OFF,
    STABILITY,
    STANDBY,
    Drive,
    commanded_ay,
    has_let_go,
    kmh,
    label,
)
from tests.kernel.later_drive import MOTORWAY, SPEED, automated, first, standby


@pytest.mark.parametrize(
    "inputs",
    [
        {"speed": kmh(30.1)},
        {"speed": kmh(129.9)},
        {"lane_left": 0.95, "lane_right": 2.55},
        {"driver_torque": 0.9},
    ],
    ids=label,
)
def test_a_press_activates_in_its_tick(inputs):
    drive = standby("B2")
    assert drive.tick(**inputs)["auto_mode"] == STANDBY
    out = drive.tick(auto_start=1)
    assert (out["auto_mode"], out["auto_reason"]) == (ACTIVE, Reason.NONE)
    assert out["steer_active"] == out["accel_active"] == out["status_tone"] == 1


HEALTH = ["steering_ok", "brakes_ok", "drive_ok", "sensors_ok", "front_sensor_ok", "rear_sensor_ok"]
DRIVER = ["seat_occupied", "belt_fastened", "driver_attentive"]
ROAD = ["motorway", "lane_left_seen", "lane_right_seen"]
MEASURED = ["speed", "driver_torque", "lane_left", "lead_distance", "boundary_distance"]


@pytest.mark.parametrize(
    "inputs",
    [
        *({name: value} for name in HEALTH + DRIVER + ROAD for value in (0, NAN)),
        *({name: NAN} for name in MEASURED),
        {"speed": kmh(29.9)},
        {"speed": kmh(130.1)},
        {"speed": -SPEED},
        {"lane_left": 0.9},
        {"lane_right": 0.9},
        {"driver_torque": -1.1},
        {"boundary_distance": 9.9 * SPEED},
        {"marking_end_distance": 9.9 * SPEED},
        {"curve_distance": 9.9 * SPEED, "curve_curvature": 3.1 / SPEED**2},
    ],
    ids=label,
)
def test_a_press_outside_the_conditions_is_refused(inputs):
    out = standby().run(2, auto_start=1, csf_switch=0, **inputs)
    assert (out["auto_mode"] == STANDBY).all()
    assert out["auto_reason"].all()
    assert has_let_go(out)
    assert not out["accel_active"].any()


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("drift", "mode"), [(0.3, ACTIVE), (1.5, STANDBY)])
def test_b2_takes_on_only_a_drift_that_it_can_stop(side, drift, mode):
    drive = standby("B2")
    drive.tick(lane_heading=side * drift / SPEED)
    assert drive.tick(auto_start=1)["auto_mode"] == mode


def test_a_refused_press_is_not_remembered():
    drive = standby()
    drive.tick(auto_start=1, belt_fastened=0)
    assert (drive.run(150, belt_fastened=1)["auto_mode"] == STANDBY).all()
    drive.tick(auto_start=0)
    assert drive.tick(auto_start=1)["auto_mode"] == ACTIVE


def test_a_button_held_from_power_up_or_after_a_drop_out_is_no_press():
    drive = Drive(automated={"category": "E"})
    drive.run(5, speed=SPEED, auto_switch=1, auto_start=1, **MOTORWAY)
    drive.tick(auto_start=NAN)
    drive.run(120, auto_start=1)
    assert (drive.history()["auto_mode"] == STANDBY).all()


@pytest.mark.parametrize("name", ["ignition", "auto_switch"])
def test_switching_off_takes_one_tick_and_is_not_undone_by_switching_on(name):
    drive = automated()
    drive.run(30, auto_start=1, lane_curvature=0.001, belt_fastened=0)
    out = drive.tick(**{name: 0})
    assert out["auto_mode"] == OFF
    assert has_let_go(out)
    assert out["accel_active"] == out["accel_request"] == out["transition_demand"] == 0
    assert (drive.run(120, belt_fastened=1, **{name: 1})["auto_mode"] == STANDBY).all()


def test_steering_for_a_tenth_of_a_second_deactivates():
    drive = automated()
    assert drive.run(250)["status_tone"][-1] == 0
    assert (drive.run(9, driver_torque=1.1)["auto_mode"] == ACTIVE).all()
    assert (drive.run(20, driver_torque=0.9)["auto_mode"] == ACTIVE).all()
    out = drive.run(12, driver_torque=-1.1)
    assert first(out["auto_mode"] == STANDBY) == first(out["status_tone"]) == 9
    out = drive.run(20, driver_torque=0)
    assert has_let_go(out)
    assert not out["accel_active"].any()


@pytest.mark.parametrize(
    ("inputs", "sign"),
    [
        ({"set_speed": 33}, 1),
        ({"set_speed": 27}, -1),
        ({"set_speed": 0}, 0),
        ({"set_speed": 33, "lead_distance": 2.4 * SPEED, "lead_speed": SPEED}, -1),
        ({"set_speed": 33, "lead_distance": 3 * SPEED, "lead_speed": SPEED}, 1),
    ],
    ids=label,
)
def test_it_keeps_the_set_speed_and_the_time_gap(inputs, sign):
    assert np.sign(automated("B2").run(30, **inputs)["accel_request"][-1]) == sign


def test_at_a_crawl_it_drops_back_from_just_over_2_s():
    drive = automated("B2", kmh(15), v_min_kmh=10, time_gap_s=2)
    out = drive.run(50, set_speed=20, lead_speed=kmh(15), lead_distance=2.2 * kmh(15))
    assert out["accel_request"][-1] < 0


def test_no_set_speed_takes_it_over_vsmax():
    assert automated(speed=kmh(129.99)).run(50, set_speed=60)["accel_request"].max() < 0.05


@pytest.mark.parametrize(("name", "away"), [("left_clearance", -1), ("right_clearance", 1)])
def test_it_moves_away_from_a_neighbour(name, away):
    assert away * automated().run(30, **{name: 0.5})["steer_curvature"][-1] > 0


def test_an_error_that_was_learnt_at_speed_is_no_sharp_turn_at_a_crawl():
    drive = automated("B2")
    drive.run(1000, lane_left=2.0, lane_right=1.5)
    out = drive.run(1000, speed=1, lane_left=1.75, lane_right=1.75)
    assert abs(out["steer_curvature"][-1]) < 0.005


def test_the_lateral_acceleration_is_capped():
    out = automated().run(250, lane_curvature=0.01)
    assert 2.5 < commanded_ay(out).max() <= 2.9 + 1e-9


def test_lane_keeping_stands_by_and_its_hands_off_clock_is_reset():
    drive = Drive(automated={"category": "B2"}, hands={"optical_s": 2})
    out = drive.run(200, speed=SPEED, auto_switch=1, b1_switch=1, **MOTORWAY)
    assert out["hands_warning"][-1] == 1
    out = drive.run(200, auto_start=1)
    assert (out["b1_mode"] == STANDBY).all()
    assert (out["b1_reason"] == Reason.AUTOMATED).all()
    assert not out["hands_warning"].any()
    out = drive.run(30, auto_switch=0)
    assert out["b1_mode"][-1] == ACTIVE
    assert not out["hands_warning"].any()


@pytest.mark.parametrize(("kind", "wins"), [(LANE, False), (STABILITY, True)])
def test_only_a_stability_correction_goes_first(kind, wins):
    out = automated().run(20, csf_request=kind, csf_curvature=0.001)
    assert (out["auto_mode"] == ACTIVE).all()
    assert out["csf_active"][-1] == (kind if wins else 0)
    assert (out["steer_curvature"][-1] > 0) == wins


def test_parking_goes_first():
    drive = standby(speed=kmh(9), v_min_kmh=10)
    drive.run(2, park_switch=1, park_speed=1, park_curvature=0.1)
    assert drive.tick(park_start=1)["park_mode"] == ACTIVE
    out = drive.run(20, speed=kmh(11), auto_start=1)
    assert (out["park_mode"] == ACTIVE).all()
    assert (out["auto_mode"] == STANDBY).all()
    assert not out["accel_active"].any()
