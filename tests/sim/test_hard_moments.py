"""Kinds of moment in which random driving found a breach, in closed loop. The limits are R79's."""

import numpy as np
import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.checker.judge import Judge
from acsf_ctrl.procedures.stage import Stage
from acsf_ctrl.signals import Mode, Phase

KMH = 3.6
LORRY = {"category": "N2", "wheelbase_m": 4.2}


def in_a_curve(kmh, demand, **sections):
    speed = kmh / KMH
    rig = Stage(Calibration(**sections), speed=speed)
    rig.set(b1_switch=1, csf_switch=0)
    rig.bend(demand / speed**2, over=4 * speed)
    rig.wait(12)
    rig.let_go()
    return rig


@pytest.mark.parametrize("blind_s", [0.06, 0.1, 0.14, 0.18, 0.24])
def test_resuming_while_the_vehicle_swings_keeps_jerk_and_acceleration(blind_s):
    """The swing of letting go is not the system's, so the checker has to tell the two apart."""
    rig = in_a_curve(179, 2.4)
    rig.set(lane_left_seen=0)
    rig.wait(blind_s)
    rig.restore("lane_left_seen")
    assert rig.wait_until(timeout=1, b1_mode=Mode.ACTIVE)
    rig.wait(3)
    judge = Judge(Declaration.of(rig.calibration), rig.truth(), filtered=False)
    judge.feed(rig.truth())
    verdicts = {each.id: each.verdict for each in judge.findings()}
    assert "fail" not in (verdicts["b1-jerk"], verdicts["b1-lateral-accel"])


@pytest.mark.parametrize("steered_s", [1.0, 1.5, 2.0])
def test_winding_back_the_driver_s_turn_keeps_the_lowest_range_s_limit(steered_s):
    lane_keeping = {"v_min_kmh": 0, "ay_max": [0, 2, 2]}
    rig = Stage(Calibration(vehicle=LORRY | {"rim_radius_m": 0.1}, lane_keeping=lane_keeping))
    rig.set(b1_switch=1)
    rig.cruise(7, 2)
    rig.drift(0.6)
    rig.wait(steered_s)
    rig.let_go()
    released = rig.time
    rig.wait(5)
    assert np.abs(rig.truth(released + 1)["lateral_accel"]).max() <= 0.3


def test_braking_hard_in_a_curve_that_is_too_tight_keeps_the_limit():
    rig = in_a_curve(58, 0.8, vehicle={"wheelbase_m": 4.2}, lane_keeping={"ay_max": [0.9] * 4})
    rig.bend(0.08, over=1)
    rig.wait(1)
    rig.cruise(3, 6)
    braked = rig.time
    rig.wait(2.5)
    assert np.abs(rig.truth(braked)["lateral_accel"]).max() <= 0.9 + 0.3


def with_wheelbase(calibration, speed):
    rig = Stage(calibration, speed=speed)
    body = rig.world.body
    longer = calibration.vehicle.wheelbase_m / (body.front_arm + body.rear_arm)
    body.front_arm *= longer
    body.rear_arm *= longer
    body.yaw_inertia *= longer**2
    return rig


@pytest.mark.parametrize("speed", [3, 4.3, 5.5, 7])
@pytest.mark.parametrize("wheelbase", [1.5, 2.0])
def test_a_short_slow_vehicle_with_quick_steering_reverses_within_the_jerk(wheelbase, speed):
    lane_keeping = {"v_min_kmh": 0, "source": "external", "ay_max": [2.7] * 4}
    calibration = Calibration(
        vehicle={"wheelbase_m": wheelbase},
        lane_keeping=lane_keeping,
        steering={"max_curvature": 0.5},
    )
    rig = with_wheelbase(calibration, speed)
    rig.world.body.steering_lag *= 0.7
    rig.set(b1_switch=1, csf_switch=0, planner_curvature=0)
    rig.wait(4)
    for curvature, seconds in (1, 0.6), (-1, 1.2):
        rig.set(planner_curvature=curvature * 6 / speed**2)
        rig.wait(seconds)
    accel = rig.truth()["lateral_accel"]
    assert 3 < np.abs(accel[50:] - accel[:-50]).max() / 0.5 <= 5


def test_a_long_vehicle_taken_over_as_it_enters_a_curve_does_not_cut_in():
    vehicle = {"category": "N3", "wheelbase_m": 7.8}
    rig = with_wheelbase(Calibration(vehicle=vehicle), speed=21 / KMH)
    rig.set(b1_switch=0, csf_switch=0)
    rig.hold()
    rig.wait(1)
    rig.bend(0.02, over=20)
    rig.wait(3)
    rig.set(b1_switch=1)
    rig.let_go()
    assert rig.wait_until(timeout=0.5, b1_mode=Mode.ACTIVE)
    taken, offset = rig.time, rig["offset"]
    rig.wait(5)
    assert rig.truth(taken)["offset"].max() < max(offset, 0) + 0.15


@pytest.mark.parametrize("width", [1.0, 1.85])
def test_a_change_called_off_just_before_the_marking_ends_in_its_own_lane(width):
    calibration = Calibration(
        vehicle={"front_width_m": width},
        lane_keeping={"ay_max": [0.8] * 4},
        lane_change={"categories": ["C"]},
    )
    rig = Stage(calibration, speed=100 / KMH)
    rig.world.road.lanes = 2
    rig.set(b1_switch=1, motorway=1)
    rig.wait(1)
    rig.set(change_switch=1)
    rig.wait(2)
    rig.set(indicator=1)
    assert rig.wait_until(timeout=5, lane_left=(0, width / 2 + 0.15))
    rig.set(indicator=0)
    rig.wait(10)
    assert rig["change_phase"] == Phase.NONE
    assert abs(rig["offset"]) < 0.2
