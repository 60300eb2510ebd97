"""Every procedure passes for lawful calibrations, and fails an ECU with a planted fault."""

import dataclasses

import numpy as np
import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.procedures.catalogue import catalogue, choose
from acsf_ctrl.procedures.performance import Bench
from acsf_ctrl.report.summary import run_line
from acsf_ctrl.sim.lockstep import Lockstep

BUS = VehicleMap.builtin()
WIDE = {"front_width_m": 2.55, "rim_radius_m": 0.225}
CALIBRATIONS = {
    "car": {},
    "van": {"vehicle": {"category": "N1", "front_width_m": 2.05}},
    "minibus": {"vehicle": {"category": "M2"}},
    "truck": {"vehicle": {"category": "N3"}},
    "least": {"lane_keeping": {"ay_max": [0, 0.5, 0.8, 0.3], "v_max_kmh": 210}},
    "greatest": {"lane_keeping": {"ay_max": [3, 3, 3, 3], "v_max_kmh": 210}},
    "uneven": {"lane_keeping": {"ay_max": [0, 3, 0.8, 3]}},
    "fast": {"lane_keeping": {"ay_max": [3, 0.5, 3, 0.3], "v_min_kmh": 65, "v_max_kmh": 210}},
    "narrow": {"lane_keeping": {"v_min_kmh": 60, "v_max_kmh": 70}},
    "town": {"lane_keeping": {"v_min_kmh": 0, "v_max_kmh": 50}},
    "external": {"lane_keeping": {"source": "external"}, "corrective": {"builtin": False}},
    "strict": {
        "hands": {"optical_s": 9, "acoustic_s": 12, "deactivation_s": 25, "emergency_s": 9},
        "corrective": {"long_intervention_s": 4, "window_s": 240, "escalation_s": 15},
        "parking": {"remote_range_m": 2},
        "timing": {"allowance_s": 0.1},
    },
    "impatient": {"hands": {"optical_s": 2, "acoustic_s": 2, "deactivation_s": 2}},
    "crawler": {"lane_keeping": {"v_max_kmh": 25, "ay_max": [0, 3, 0.8, 3]}},
    "slow truck": {
        "vehicle": WIDE | {"category": "N3"},
        "lane_keeping": {"v_min_kmh": 0, "v_max_kmh": 61, "ay_max": [2.5, 0.3, 2.5]},
    },
    "firm hands": {"hands": {"steering_nm": 3}},
    "heavy hands": {"hands": {"torque_nm": 2, "steering_nm": 4}},
    "light hands": {"hands": {"torque_nm": 0.1, "steering_nm": 0.4}},
    "truck least": {
        "vehicle": WIDE | {"category": "N3"},
        "lane_keeping": {"ay_max": [0, 0.3, 0.5]},
    },
    "truck greatest": {"vehicle": WIDE | {"category": "M3"}, "lane_keeping": {"ay_max": [2.5] * 3}},
    "truck external": {
        "vehicle": WIDE | {"category": "N2"},
        "lane_keeping": {"source": "external"},
    },
}


def perform(name, calibration=None, **planted):
    calibration = calibration or Calibration()
    (procedure,) = choose(catalogue(calibration), [name])
    limits = limits_of(calibration)
    vars(limits).update(planted)
    return Bench(calibration).perform(procedure, Lockstep(limits, BUS))


@pytest.mark.parametrize("name", CALIBRATIONS)
def test_everything_passes(name):
    calibration = Calibration(**CALIBRATIONS[name])
    bench = Bench(calibration, seed=len(name))
    faults = "fault-*" if name in ("car", "truck") else "fault-silence-*-request"
    chosen = choose(catalogue(calibration), ["annex8", "parking", faults])
    runs = [bench.perform(procedure).run for procedure in chosen]
    assert [run_line(run) for run in runs if run.verdict != "pass"] == []


@pytest.mark.parametrize(
    ("declared", "ranges"),
    [
        ({}, ["10-60", "60-100", "100-130", "130-180"]),
        ({"v_min_kmh": 65, "v_max_kmh": 210}, ["65-100", "100-130", "130-210"]),
        ({"v_min_kmh": 60, "v_max_kmh": 100}, ["60-100"]),
    ],
)
def test_each_declared_speed_range_is_tested_both_ways(declared, ranges):
    names = [each.name for each in catalogue(Calibration(lane_keeping=declared))]
    for test in ("3.2.1", "3.2.2", "3.2.3"):
        expected = [f"annex8-{test}-{r}kmh-{side}" for r in ranges for side in ("left", "right")]
        assert [name for name in names if test in name] == expected


@pytest.mark.parametrize(("name", "low", "high"), [("low", 20, 30), ("high", 128, 132)])
def test_the_hands_off_test_has_the_speeds_of_3_2_4_1(name, low, high):
    speed = perform(f"annex8-3.2.4-{name}").logbook.truth()["speed"] * 3.6
    assert low <= speed.min() <= speed.max() <= high


@pytest.mark.parametrize("category", ["M1", "N3"])
def test_drifts_are_caught_before_the_tyre_is_30_cm_past_the_marking(category):
    calibration = Calibration(vehicle={"category": category})
    truth = perform("annex8-3.1.1-three-left", calibration).logbook.truth()
    drifts = truth["lateral_speed"][np.diff(truth["csf_active"], prepend=0) == 1]
    assert drifts.round(1).tolist() in ([0.8, 0.1, 0.5], [0.8, 0.2, 0.5], [0.8, 0.2, 0.4])
    assert not truth["csf_request"].any()
    assert truth["lane_left"].min() - 1.85 / 2 > -0.3


@pytest.mark.parametrize(
    ("name", "planted", "requirement"),
    [
        ("annex8-3.2.4-low", {"optical_ticks": 1505}, "hands-optical"),
        ("annex8-3.2.4-low", {"acoustic_ticks": 3005}, "hands-acoustic"),
        ("annex8-3.2.4-high", {"deactivation_ticks": 5985}, "hands-deactivation"),
        ("annex8-3.2.4-high", {"deactivation_ticks": 10**6}, "hands-deactivation"),
        ("annex8-3.2.4-high", {"emergency_ticks": 495}, "hands-emergency"),
        ("annex8-3.1.1-long-left", {"csf_long_ticks": 1005}, "csf-long-tone"),
        ("annex8-3.1.1-three-left", {"csf_window_ticks": 0}, "csf-repeat-tone"),
        ("annex8-3.1.1-three-left", {"csf_escalation_ticks": 990}, "csf-escalation"),
        ("annex8-3.1.2-right", {"torque_limit": 40.0}, "csf-override-force"),
        ("annex8-3.2.3-60-100kmh-left", {"torque_limit": 40.0}, "b1-override-force"),
        ("annex8-3.2.1-60-100kmh-left", {"ay_ceiling": [1.5] * 4}, "b1-lane-keeping"),
        (
            "annex8-3.2.2-60-100kmh-left",
            {"ay_ceiling": [2.85] * 4, "ay_legal": [3.0] * 4},
            "b1-lateral-accel",
        ),
        ("annex8-5.6.2.2.3-boundary-left", {"half_width": -5.0}, "b1-boundary-warning"),
        ("annex8-5.6.2.2.4-failure", {"recovery_ticks": -1}, "b1-failure-warning"),
        ("parking-stop-range", {"remote_range": 7.0}, "remote-stop-range"),
        ("parking-in-car", {"end_signal_ticks": 0}, "park-end-warning"),
    ],
)
def test_a_planted_fault_fails_its_requirement(name, planted, requirement):
    run = perform(name, **planted).run
    assert (run.verdict, run.finding(requirement).verdict) == ("fail", "fail")


def test_an_ecu_that_never_engages_is_invalid_and_no_pass():
    run = perform("annex8-3.2.4-low", b1_v_min=99.0).run
    assert run.verdict == "invalid"
    assert "Lane keeping becomes active" in run_line(run)


@pytest.mark.parametrize(
    ("spoil", "condition"),
    [
        (lambda rig: rig.cruise(rig["speed"] + 2.1 / 3.6), "The speed is"),
        (lambda rig: rig.set(driver_torque=0.2), "applies no force"),
        (lambda rig: rig.set(lane_curvature=0.002), "80 to 90 %"),
    ],
)
def test_a_run_that_misses_its_conditions_is_no_pass(spoil, condition):
    (procedure,) = choose(catalogue(Calibration()), ["annex8-3.2.1-60-100kmh-left"])

    def script(rig):
        rig.wait(0.1)
        spoil(rig)
        procedure.script(rig)

    run = Bench(Calibration()).perform(dataclasses.replace(procedure, script=script)).run
    assert run.verdict != "pass"
    assert any(condition in each.statement and not each.met for each in run.conditions)
