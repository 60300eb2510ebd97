"""Transition demands, the minimum risk manoeuvre and the emergency manoeuvre of B2 and E."""

import numpy as np
import pytest

from acsf_ctrl import Reason
from acsf_ctrl.signals import FAR, Phase
from tests.kernel.drive import ACTIVE, NAN, OFF, STANDBY, has_let_go, kmh, label, spans
from tests.kernel.later_drive import (
    EMERGENCY,
    LEFT,
    MINIMUM_RISK,
    RED,
    RIGHT,
    SPEED,
    YELLOW,
    automated,
    first,
)

NOTICE = 1020


def halted():
    drive = automated()
    drive.run(100, seat_occupied=0)
    drive.run(100, speed=np.linspace(SPEED, 0, 100))
    return drive


@pytest.mark.parametrize(
    ("inputs", "reason", "red", "manoeuvre"),
    [
        ({"seat_occupied": 0}, Reason.SEAT_LEFT, 40, 80),
        ({"belt_fastened": 0}, Reason.BELT_UNDONE, 140, 280),
        ({"motorway": 0}, Reason.NO_MOTORWAY, 400, NOTICE),
        ({"speed": kmh(131)}, Reason.TOO_FAST, 400, NOTICE),
        ({"rear_sensor_ok": 0}, Reason.REAR_SENSOR_FAILED, 0, NOTICE),
        ({"front_sensor_ok": 0}, Reason.FRONT_SENSOR_FAILED, 0, 0),
        ({"sensors_ok": 0}, Reason.SENSORS_FAILED, 0, 0),
        ({"steering_ok": 0}, Reason.STEERING_FAILED, 0, 0),
        ({"lane_left_seen": 0}, Reason.NO_MARKING, 0, 0),
        ({"lane_curvature": 3.1 / SPEED**2}, Reason.TIGHT_CURVE, 0, 0),
        ({"boundary_distance": 0}, Reason.BOUNDARY_AHEAD, 0, 0),
    ],
    ids=label,
)
def test_a_demand_escalates_and_ends_in_the_manoeuvre(inputs, reason, red, manoeuvre):
    ticks = manoeuvre + 2
    out = automated().run(ticks, **inputs)
    assert (out["transition_reason"] == reason).all()
    level = np.where(np.arange(ticks) < red, YELLOW, RED).tolist()
    assert out["transition_demand"].tolist() == out["transition_tone"].tolist() == level
    assert spans(out["auto_manoeuvre"] == MINIMUM_RISK) == [(manoeuvre, ticks)]
    assert spans(out["hazard_lights"]) == [(manoeuvre, ticks)]
    assert (out["auto_mode"] == ACTIVE).all()


@pytest.mark.parametrize("cause", [{"motorway": 0}, {"marking_end_distance": 590}])
def test_the_manoeuvre_begins_10_to_15_s_after_the_demand_however_early_that_is(cause):
    out = automated("B2", transition_s=20).run(1600, **cause)
    assert 1000 <= first(out["auto_manoeuvre"]) - first(out["transition_demand"]) <= 1500


def test_a_boundary_seen_late_starts_the_manoeuvre_on_reaching_it():
    distance = np.maximum(100 - np.arange(103), 0) * SPEED / 100
    out = automated().run(103, boundary_distance=distance)
    assert out["transition_demand"].all()
    assert first(out["auto_manoeuvre"]) in (99, 100)


@pytest.mark.parametrize(
    "inputs",
    [{"curve_distance": 100, "curve_curvature": 2.8 / SPEED**2}, {"speed": kmh(129.9)}],
    ids=label,
)
def test_there_is_no_demand_within_the_limits(inputs):
    assert not automated().run(20, **inputs)["transition_demand"].any()


@pytest.mark.parametrize("category", ["B2", "E"])
def test_inattention(category):
    out = automated(category).run(565, driver_attentive=0)
    warning = first(out["attention_warning"])
    assert warning in (279, 280)
    assert first(out["transition_demand"]) == warning + 140
    assert first(out["auto_manoeuvre"]) == warning + 280
    assert out["transition_reason"][-1] == Reason.INATTENTIVE


def test_looking_back_ends_the_attention_warning():
    drive = automated()
    assert drive.run(300, driver_attentive=0)["attention_warning"][-1] == 1
    out = drive.run(150, driver_attentive=1)
    assert not np.any([out["attention_warning"], out["transition_demand"]])


@pytest.mark.parametrize(
    "inputs",
    [
        {"brakes_ok": 0},
        {"drive_ok": 0},
        *(
            {name: NAN}
            for name in (
                *("speed", "yaw_rate", "driver_torque", "lane_left", "lane_curvature"),
                *("lead_distance", "boundary_distance", "motorway", "auto_switch", "ignition"),
                *("driver_attentive", "belt_fastened", "seat_occupied"),
            )
        ),
    ],
    ids=label,
)
def test_a_failure_is_red_at_once_and_control_goes_on(inputs):
    out = automated().run(5, **inputs)
    assert (out["transition_demand"] == RED).all()
    assert np.all([out["failure_warning"], out["steer_active"], out["accel_active"]])


def test_without_the_camera_it_holds_the_last_curve():
    drive = automated()
    drive.run(100, lane_curvature=0.001, yaw_rate=0.001 * SPEED, lateral_accel=0.9)
    blind = dict.fromkeys(["lane_left", "lane_right", "lane_heading", "lane_curvature"], NAN)
    assert drive.run(50, **blind)["steer_curvature"] == pytest.approx(0.001, rel=0.1)


def test_a_demand_stands_though_its_cause_has_gone():
    drive = automated()
    drive.tick(belt_fastened=0)
    out = drive.run(285, belt_fastened=1, hands_on=1, auto_start=1)
    assert out["transition_demand"].all()
    assert out["auto_manoeuvre"][-1] == MINIMUM_RISK


def test_a_second_cause_brings_the_manoeuvre_forward():
    drive = automated()
    drive.run(50, motorway=0)
    assert first(drive.run(85, seat_occupied=0)["auto_manoeuvre"]) == 80


@pytest.mark.parametrize(
    ("inputs", "ticks", "mode"), [({"driver_torque": 2}, 10, STANDBY), ({"auto_switch": 0}, 1, OFF)]
)
def test_the_driver_takes_over_from_the_manoeuvre(inputs, ticks, mode):
    drive = automated()
    assert drive.run(20, lane_left_seen=0)["auto_manoeuvre"].all()
    out = {name: column[-1] for name, column in drive.run(ticks, **inputs).items()}
    assert out["auto_mode"] == mode
    assert has_let_go(out)
    assert out["transition_demand"] == out["auto_manoeuvre"] == out["accel_active"] == 0


@pytest.mark.parametrize(("limit", "least"), [(4, 2.5), (2, 1)])
def test_the_manoeuvre_brakes_within_its_limit(limit, least):
    out = automated(deceleration=limit).run(280, seat_occupied=0)
    assert least <= -out["accel_request"][-1] <= -out["accel_request"].min() <= limit


def test_the_halt_is_held():
    drive = halted()
    out = drive.run(200, seat_occupied=1, set_speed=SPEED, auto_start=1)
    assert np.all([out["hold_request"], out["hazard_lights"]])
    assert out["accel_request"].max() <= 0
    assert not out["parking_brake_request"].any()


def test_a_vehicle_that_is_about_to_pull_away_is_held_for_the_manoeuvre():
    drive = automated("B2")
    assert drive.run(50, speed=0)["accel_request"][-1] > 0
    out = drive.tick(rear_sensor_ok=0)
    assert (out["auto_manoeuvre"], out["hold_request"]) == (1, 1)


def test_the_hold_outlasts_a_drop_out_of_the_speed():
    assert halted().run(50, speed=NAN)["hold_request"].all()


@pytest.mark.parametrize(
    ("category", "traffic", "inputs", "side"),
    [
        ("E", "right", {}, RIGHT),
        ("E", "left", {}, LEFT),
        ("B2", "right", {}, 0),
        ("E", "right", {"lane_curvature": 0.002}, 0),
        ("E", "right", {"right_rear_distance": 10, "right_rear_speed": SPEED}, 0),
        ("E", "right", {"front_sensor_ok": 0}, 0),
        ("E", "right", {"boundary_distance": 0}, 0),
    ],
    ids=label,
)
def test_the_manoeuvre_moves_to_the_nearside_only_when_safe(category, traffic, inputs, side):
    drive = automated(category, traffic=traffic)
    drive.tick(seat_occupied=0, left_lane_exists=0)
    out = drive.run(370, left_lane_exists=1, right_lane_exists=1, **inputs)
    assert out["auto_manoeuvre"][-1] == MINIMUM_RISK
    moving = out["change_phase"] == Phase.APPROACHING
    assert set(out["indicator_request"][moving]) == ({side} if side else set())
    assert not moving[: int(50 / SPEED * 100)].any()


@pytest.mark.parametrize(("needed", "manoeuvre"), [(3.2, 0), (3.8, EMERGENCY)])
def test_an_emergency_begins_where_ordinary_braking_ends(needed, manoeuvre):
    out = automated().tick(lead_distance=SPEED**2 / (2 * needed), lead_speed=0)
    assert out["auto_manoeuvre"] == manoeuvre


@pytest.mark.parametrize("category", ["B2", "E"])
def test_an_emergency_brakes_hard_in_the_lane_and_holds(category):
    drive = automated(category)
    out = drive.run(50, lead_distance=30, lead_speed=0)
    assert (out["auto_manoeuvre"] == EMERGENCY).all()
    assert (out["transition_demand"] == RED).all()
    assert (out["transition_reason"] == Reason.COLLISION_DANGER).all()
    assert 9 <= -out["accel_request"].min() <= 10
    assert not np.any([out["steer_curvature"], out["change_phase"]])
    drive.run(5, speed=0)
    assert drive.run(20, lead_distance=FAR)["hold_request"].all()


def test_the_parking_brake_takes_over_from_the_hold_in_one_tick():
    assert halted().run(20, ignition=0)["parking_brake_request"].all()


def test_the_lateral_acceleration_stays_within_3_at_any_speed():
    drive = automated()
    drive.run(100, lane_curvature=0.002)
    assert abs(drive.tick(speed=1e3)["steer_curvature"]) * 1e3**2 <= 3


@pytest.mark.parametrize("name", ["boundary_distance", "marking_end_distance", "curve_distance"])
def test_the_preview_gives_ten_seconds_of_notice_and_the_allowances(name):
    drive, curvature = automated(), -3.1 / SPEED**2 * (name == "curve_distance")
    assert drive.tick(**{name: 10.31 * SPEED}, curve_curvature=curvature)["transition_demand"] == 0
    assert drive.tick(**{name: 10.29 * SPEED})["transition_demand"] == YELLOW
