"""Faults that random driving found. The figures are the regulation's and the draft's."""

import numpy as np
import pytest

from acsf_ctrl.signals import Phase
from tests.kernel.drive import ACTIVE, EXTERNAL, STANDBY, Drive, commanded_ay, kmh, lane_keeping
from tests.kernel.later_drive import (
    MOTORWAY,
    MOVING,
    SLOW_LEAD,
    SPEED,
    automated,
    changer,
    first,
    sideways,
    standby,
)

LONG = {"category": "N3", "wheelbase_m": 8}


def felt_ay(out, rear_arm=4.0, lag_ticks=12):
    """At the centre of gravity of a slow vehicle whose wheels lag: v²κ + b·v·dκ/dt."""
    asked, turned = commanded_ay(out), [0.0]
    for value in asked:
        turned.append(turned[-1] + (value - turned[-1]) / lag_ticks)
    return turned[1:] + rear_arm / out["speed"] * np.diff(turned) * 100


@pytest.mark.parametrize("speed", [10, 20, 40])
def test_a_long_slow_vehicle_stays_within_acceleration_and_jerk(speed):
    drive = lane_keeping(kmh(speed), vehicle=LONG, lane_keeping=EXTERNAL | {"ay_max": [1.5] * 3})
    request = np.repeat([0.3, -0.3, 0.3, -0.3, 0.3], [500, 60, 60, 500, 500])
    ay = felt_ay(drive.run(len(request), planner_curvature=request))
    assert 1.5 < np.abs(ay).max() <= 1.8
    assert np.abs(ay[50:] - ay[:-50]).max() / 0.5 <= 5


def test_an_error_that_was_learnt_at_speed_is_no_sharp_turn_at_a_crawl():
    drive = automated("B2")
    drive.run(1000, lane_left=2.0, lane_right=1.5)
    out = drive.run(1000, speed=1, lane_left=1.75, lane_right=1.75)
    assert abs(out["steer_curvature"][-1]) < 0.005


def test_at_low_speed_it_engages_from_where_the_wheel_is():
    drive = Drive(vehicle=LONG, lane_keeping=EXTERNAL)
    out = drive.run(30, speed=kmh(15), b1_switch=1, lateral_accel=0.2, planner_curvature=-0.01)
    assert commanded_ay(out)[first(out["steer_active"])] == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("drift", "mode"), [(0.3, ACTIVE), (1.5, STANDBY)])
def test_b2_takes_on_only_a_drift_that_it_can_stop(side, drift, mode):
    drive = standby("B2")
    drive.tick(lane_heading=side * drift / SPEED)
    assert drive.tick(auto_start=1)["auto_mode"] == mode


@pytest.mark.parametrize("cause", [{"motorway": 0}, {"marking_end_distance": 590}])
def test_the_manoeuvre_begins_10_to_15_s_after_the_demand_however_early_that_is(cause):
    out = automated("B2", transition_s=20).run(1600, **cause)
    assert 1000 <= first(out["auto_manoeuvre"]) - first(out["transition_demand"]) <= 1500


def test_at_a_crawl_it_drops_back_from_just_over_2_s():
    drive = automated("B2", kmh(15), v_min_kmh=10, time_gap_s=2)
    out = drive.run(50, set_speed=20, lead_speed=kmh(15), lead_distance=2.2 * kmh(15))
    assert out["accel_request"][-1] < 0


def test_a_vehicle_that_is_about_to_pull_away_is_held_for_the_manoeuvre():
    drive = automated("B2")
    assert drive.run(50, speed=0)["accel_request"][-1] > 0
    out = drive.tick(rear_sensor_ok=0)
    assert (out["auto_manoeuvre"], out["hold_request"]) == (1, 1)


def test_e_completes_a_change_although_the_road_begins_to_bend():
    drive = automated("E")
    assert any(drive.tick(**SLOW_LEAD)["change_phase"] == Phase.APPROACHING for _ in range(1000))
    assert (drive.run(20, lane_curvature=2.6 / SPEED**2)["change_phase"] == Phase.APPROACHING).all()


def test_no_change_begins_with_a_curve_in_view_that_leaves_no_room_for_it():
    curve = {"curve_distance": 400, "curve_curvature": 2.6 / SPEED**2}
    assert not automated("E").run(700, **SLOW_LEAD, **curve)["change_phase"].any()
    out = changer().run(MOVING, indicator=1, **curve)
    assert out["change_warning"].any()
    assert not out["change_phase"].any()


@pytest.mark.parametrize(
    "unsteady",
    [{"lane_heading": 0.02}, {"lane_heading": -0.02}, {"lane_left": 2.7, "lane_right": 0.8}],
    ids=["towards", "away", "on a marking"],
)
def test_no_procedure_begins_while_the_vehicle_is_being_brought_into_its_lane(unsteady):
    drive = changer()
    drive.run(5, **unsteady)
    out = drive.run(MOVING, indicator=1)
    assert out["change_warning"].any()
    assert not out["change_phase"].any()


def test_the_first_second_has_no_movement_towards_the_marking_even_from_off_centre():
    drive = changer()
    drive.run(5, lane_left=2.25, lane_right=1.25)
    out = drive.run(100, indicator=1)
    assert (out["change_phase"] == Phase.ANNOUNCED).all()
    assert np.abs(commanded_ay(out)[40:]).max() < 0.05


def test_a_change_takes_over_from_an_external_planner_on_the_present_curve():
    speed, curve = kmh(35), 0.015
    drive = lane_keeping(
        speed,
        vehicle=LONG,
        lane_keeping=EXTERNAL,
        lane_change={"categories": ["C"], "rear_range_m": 250},
    )
    drive.run(300, change_switch=1, lane_curvature=curve, planner_curvature=curve, **MOTORWAY)
    out = drive.run(100, indicator=1)
    assert (out["change_mode"] == ACTIVE).all()
    assert commanded_ay(out) == pytest.approx(curve * speed**2, abs=0.02)


def test_a_stability_correction_suppresses_the_procedure():
    drive = changer()
    drive.run(50, indicator=1)
    out = drive.run(5, csf_request=2)
    assert (out["change_phase"][-1], out["change_warning"][-1]) == (Phase.NONE, 1)


def test_indicating_along_with_category_d_does_not_end_the_steering():
    drive = changer("D")
    assert any(drive.tick(**SLOW_LEAD)["change_phase"] == Phase.PROPOSED for _ in range(1000))
    drive.run(400, change_answer=1, **sideways(0, 400))
    out = drive.run(300, indicator=1, **sideways(400, 700))
    assert out["steer_active"].all()
    assert out["indicator_cancel"].any()


def test_the_hands_warning_of_a_lane_change_outlasts_standby():
    drive = changer()
    assert drive.run(150, indicator=1, hands_on=0)["hands_warning"][-1] == 1
    assert drive.run(50, indicator=0, lane_left_seen=0)["hands_warning"].all()
    assert not drive.tick(hands_on=1)["hands_warning"]
