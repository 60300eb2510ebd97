"""The manual's figures for lane changes, through the controller's inputs and outputs."""

import numpy as np
import pytest

from acsf_ctrl import Reason
from acsf_ctrl.signals import Phase
from tests.kernel.drive import ACTIVE, Drive, commanded_ay, kmh
from tests.kernel.later_drive import (
    LEFT,
    MINIMUM_RISK,
    MOTORWAY,
    RIGHT,
    SLOW_LEAD,
    SPEED,
    automated,
    changer,
    first,
)


def lorry(speed):
    drive = Drive(vehicle={"category": "N3"}, automated={"category": "E"})
    drive.run(3, speed=speed, auto_switch=1, **MOTORWAY)
    return drive


@pytest.mark.parametrize(("spare", "side"), [(0.449, 0), (0.451, LEFT)])
def test_a_change_in_a_curve_needs_0_45_to_spare(spare, side):
    out = automated().run(502, lane_curvature=(2.9 - spare) / SPEED**2, **SLOW_LEAD)
    assert out["change_side"][-1] == side


def test_e_aborts_at_2_less_the_room_for_ringing():
    drive = automated()
    assert drive.run(660, **SLOW_LEAD)["change_phase"][-1] == Phase.ANNOUNCED
    assert drive.run(30)["change_phase"][-1] == Phase.APPROACHING
    near_the_marking = {"lane_left": 1, "lane_right": 2.5, "lane_heading": 1.5 / SPEED}
    out = drive.run(90, left_rear_distance=5, left_rear_speed=SPEED, **near_the_marking)
    assert (out["change_phase"] == Phase.RETURNING).all()
    assert commanded_ay(out).min() == pytest.approx(-2 + 0.3 * (SPEED - 20) / 25, abs=0.01)


def test_d_pauses_for_5_s_after_a_change():
    drive = changer("D")
    assert drive.tick(**SLOW_LEAD)["change_phase"] == Phase.PROPOSED
    assert drive.tick(change_answer=1)["change_phase"] == Phase.ANNOUNCED
    assert drive.tick(change_answer=-1)["change_reason"] == Reason.CANCELLED
    assert 1 + first(drive.run(501, change_answer=0)["change_phase"]) == 500


def test_the_manoeuvre_waits_30_s_for_a_blocked_nearside():
    drive = automated()
    blocked = {"right_lane_exists": 1, "right_rear_distance": 5, "right_rear_speed": SPEED}
    out = drive.run(3090, seat_occupied=0, **blocked)
    braking = first(out["accel_request"] < -0.51)
    assert braking - first(out["auto_manoeuvre"] == MINIMUM_RISK) + 1 == 3000
    assert not np.any(out["change_side"] == RIGHT)


@pytest.mark.parametrize(("speed", "reason"), [(100, Reason.NONE), (100.1, Reason.TOO_FAST)])
def test_a_heavy_vehicle_activates_up_to_100(speed, reason):
    assert lorry(kmh(speed)).tick(auto_start=1)["auto_reason"] == reason


def test_a_heavy_vehicle_hands_over_and_stays_under_2_5_in_a_tight_curve():
    drive = lorry(25)
    assert drive.tick(auto_start=1)["auto_mode"] == ACTIVE
    assert drive.tick(lane_curvature=2.39 / 25**2)["transition_reason"] == Reason.NONE
    assert drive.tick(lane_curvature=2.41 / 25**2)["transition_reason"] == Reason.TIGHT_CURVE
    assert 2 < commanded_ay(drive.run(150, lane_curvature=0.01)).max() <= 2.4 + 1e-9
