"""The moment for a lane change to begin, and its first second."""

import numpy as np
import pytest

from acsf_ctrl.signals import Phase
from tests.kernel.drive import ACTIVE, EXTERNAL, commanded_ay, kmh, lane_keeping
from tests.kernel.later_drive import MOTORWAY, MOVING, SLOW_LEAD, SPEED, automated, changer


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
        vehicle={"category": "N3", "wheelbase_m": 8},
        lane_keeping=EXTERNAL,
        lane_change={"categories": ["C"], "rear_range_m": 250},
    )
    drive.run(300, change_switch=1, lane_curvature=curve, planner_curvature=curve, **MOTORWAY)
    out = drive.run(100, indicator=1)
    assert (out["change_mode"] == ACTIVE).all()
    assert commanded_ay(out) == pytest.approx(curve * speed**2, abs=0.02)
