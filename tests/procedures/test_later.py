"""The procedures of Categories B2 to E, for other calibrations and with planted faults."""

import numpy as np
import pytest

from acsf_ctrl import Calibration, Controller
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.procedures.catalogue import catalogue, choose
from acsf_ctrl.procedures.performance import Bench
from acsf_ctrl.report.summary import run_line
from acsf_ctrl.signals import CORE_OUTPUTS, OUTPUTS
from acsf_ctrl.sim.lockstep import Lockstep
from tests.eventful import eventful_inputs
from tests.shared_data import ROOT

LATER = ["annex7", "lane-change"]
BUS = VehicleMap.builtin(later=True)
CALIBRATIONS = {
    "default": Calibration(),
    "all at once": Calibration.load(ROOT / "examples/motorway.toml"),
    "truck": Calibration.load(ROOT / "examples/truck.toml"),
    "left-hand van": Calibration(
        vehicle={"category": "N1", "front_width_m": 2.05},
        lane_keeping={"ay_max": [0, 0.5, 0.8, 0.3]},
        lane_change={"rear_range_m": 100},
        automated={"traffic": "left", "v_min_kmh": 60, "v_max_kmh": 110, "time_gap_s": 2},
    ),
}


def perform(name, **planted):
    (procedure,) = [each for each in catalogue(Calibration()) if each.name == name]
    limits = limits_of(procedure.calibration)
    vars(limits.later).update(planted)
    return Bench(Calibration()).perform(procedure, Lockstep(limits, BUS))


@pytest.mark.parametrize("name", CALIBRATIONS)
def test_everything_passes(name):
    calibration = CALIBRATIONS[name]
    runs = [Bench(calibration).perform(each).run for each in choose(catalogue(calibration), LATER)]
    assert [run_line(run) for run in runs if run.verdict != "pass"] == []
    assert len(runs) > 40


def test_another_ecu_gets_only_the_categories_that_it_declares():
    def names(**sections):
        return {each.name[:13] for each in catalogue(Calibration(**sections), own_ecu=False)}

    assert not any(name.startswith(tuple(LATER)) for name in names())
    assert names(lane_change={"categories": ["D"]}) - names() == {"lane-change-D"}


@pytest.mark.parametrize(
    ("name", "planted", "requirement"),
    [
        ("lane-change-C-below-minimum-speed", {"change_v_min": 0.0}, "change-minimum-speed"),
        ("lane-change-B2-stays-in-lane", {"changes_by_itself": True}, "auto-no-lane-change"),
        ("lane-change-B2-stays-in-lane", {"deceleration": 6.0}, "auto-manoeuvre-conduct"),
        ("annex7-TR2", {"ay_max": 9.0, "ay_ceiling": 9.0, "ay_legal": 9.0}, "auto-lateral-accel"),
        ("annex7-TR4", {"missing_marking_ticks": 450}, "auto-marking-demand"),
        ("annex7-NL3", {"attention_ticks": 310}, "auto-attention-warning"),
        ("annex7-NL3", {"inattentive_ticks": 310}, "auto-attention-manoeuvre"),
        ("annex7-NL4", {"lateral_distance": -1.0}, "auto-lateral-distance"),
        ("annex7-NL5", {"transition_ticks": 950}, "auto-boundary-demand"),
        ("annex7-NL5-overspeed", {"v_max": 50.0}, "auto-speed-demand"),
        ("annex7-NL6", {"belt_ticks": 340}, "auto-belt"),
        ("annex7-NL6-seat", {"seat_ticks": 110}, "auto-seat"),
    ],
)
def test_a_planted_fault_fails_its_requirement(name, planted, requirement):
    assert perform(name, **planted).run.finding(requirement).verdict == "fail"


def test_em3_is_invalid_if_no_lane_change_begins():
    run = perform("annex7-EM3", changes_by_itself=False).run
    assert run.verdict == "invalid"
    assert "A lane change begins" in run_line(run)


def test_em3_really_touches_the_marking_and_comes_back():
    truth = perform("annex7-EM3").logbook.truth()
    assert truth["lane_left"].min() < 1.85 / 2
    assert abs(truth["offset"][-1]) < 0.1
    assert truth["separation"].min() > 0.3


def test_opting_in_changes_nothing_until_a_later_function_is_switched_on():
    inputs = eventful_inputs(10_000)
    plain, opted = (
        Controller(CALIBRATIONS[name]).run(inputs) for name in ("default", "all at once")
    )
    for name in OUTPUTS:
        np.testing.assert_equal(plain[name], opted[name] if name in CORE_OUTPUTS else 0, name)


def test_the_report_calls_them_no_approval_evidence_and_the_frames_can_be_checked(acsf, tmp_path):
    calibration = "--calibration", ROOT / "examples/motorway.toml"
    names = "annex7-NL7", "lane-change-C-functional-left"
    assert acsf("test", *names, *calibration, "--out", tmp_path).status == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.count("no approval evidence") >= 2
    frames = tmp_path / "frames/annex7-NL7.log"
    assert "minimum risk manoeuvre" in acsf("replay", frames, *calibration).out
    checked = acsf("check", frames, *calibration)
    assert (checked.status, checked.err) == (0, "")
    assert "auto-belt" in checked.out
