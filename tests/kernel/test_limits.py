"""The calibration in SI units and ticks, against the figures of docs/calibration.md."""

import math

import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.errors import InputError
from acsf_ctrl.kernel.arithmetic import clamp, count_down, count_up, ticks_in, within
from acsf_ctrl.kernel.limits import limits_of
from tests.kernel.drive import kmh
from tests.kernel.interpreted import interpreted_only

IN_EVERY_CALIBRATION = {
    "power_up_ticks": 100,
    "recovery_ticks": 100,
    "debounce_ticks": 10,
    "engage_ticks": 10,
    "fade_ticks": 80,
    "end_signal_ticks": 200,
}
DEFAULT_CAR = {
    "half_width": 0.925,
    "wheelbase": 2.8,
    "torque_limit": 35 * 0.185,
    "max_curvature": 0.3,
    "band_top": [kmh(60), kmh(100), kmh(130), math.inf],
    "ay_ceiling": [2.5 + 0.3 - 0.1] * 4,
    "ay_legal": [2.5 + 0.3 - 0.005] * 4,  # 0.005 m/s² is left for rounding on the bus
    "external_planner": False,
    "b1_v_min": kmh(10),
    "b1_v_max": 50,
    "curve_grace_ticks": 400,
    "holding_torque": 0.3,
    "steering_torque": 1,
    "optical_ticks": 1480,
    "acoustic_ticks": 2980,
    "deactivation_ticks": 5960,
    "emergency_ticks": 520,
    "departure_law": True,
    "csf_v_min": kmh(60),
    "csf_v_max": 50,
    "csf_max_ticks": 6000,
    "csf_lamp_ticks": 120,
    "csf_long_ticks": 980,
    "csf_window_ticks": 18020,
    "csf_escalation_ticks": 1020,
    "remote_range": 6,
}

TRUCK_SECTIONS = {
    "vehicle": {"category": "N3", "front_width_m": 2.5, "wheelbase_m": 5, "rim_radius_m": 0.25},
    "lane_keeping": {
        "source": "external",
        "v_min_kmh": 18,
        "v_max_kmh": 90,
        "ay_max": [1, 1.5, 2.4],
        "curve_grace_s": 7,
    },
    "hands": {
        "torque_nm": 0.5,
        "steering_nm": 2,
        "optical_s": 8,
        "acoustic_s": 12,
        "deactivation_s": 20,
        "emergency_s": 6,
    },
    "corrective": {
        "builtin": False,
        "v_min_kmh": 36,
        "v_max_kmh": 72,
        "max_duration_s": 40,
        "lamp_s": 3,
        "long_intervention_s": 25,
        "window_s": 200,
        "escalation_s": 11,
    },
    "steering": {"max_force_n": 40, "max_curvature": 0.15},
    "parking": {"remote_range_m": 4},
    "timing": {"allowance_s": 0.5},
}
TRUCK = {
    "half_width": 1.25,
    "wheelbase": 5,
    "torque_limit": 10,
    "max_curvature": 0.15,
    # A heavy vehicle has three speed ranges, and 2.5 m/s² is the greatest value of its table.
    "band_top": [kmh(30), kmh(60), math.inf, math.inf],
    "ay_ceiling": [1.2, 1.7, 2.4, 2.4],
    "ay_legal": [1.295, 1.795, 2.495, 2.495],
    "external_planner": True,
    "b1_v_min": 5,
    "b1_v_max": 25,
    "curve_grace_ticks": 700,
    "holding_torque": 0.5,
    "steering_torque": 2,
    "optical_ticks": 750,
    "acoustic_ticks": 1150,
    "deactivation_ticks": 1150 + 1950,
    "emergency_ticks": 650,
    "departure_law": False,
    "csf_v_min": 10,
    "csf_v_max": 20,
    "csf_max_ticks": 4000,
    "csf_lamp_ticks": 350,
    "csf_long_ticks": 2450,
    "csf_window_ticks": 20050,
    "csf_escalation_ticks": 1150,
    "remote_range": 4,
}


@pytest.mark.parametrize(
    ("sections", "expected"), [({}, DEFAULT_CAR), (TRUCK_SECTIONS, TRUCK)], ids=["car", "truck"]
)
def test_every_limit_has_its_calibrated_value(sections, expected):
    limits = vars(limits_of(Calibration(**sections)))
    assert not limits.pop("later").any
    figures = expected | IN_EVERY_CALIBRATION
    assert limits == {name: pytest.approx(value, rel=1e-12) for name, value in figures.items()}


def test_a_calibration_that_got_round_its_validation_is_still_refused():
    lawful = Calibration()
    lax = lawful.model_copy(update={"hands": lawful.hands.model_copy(update={"optical_s": 16})})
    with pytest.raises(InputError, match=r"optical_s = 16.*5\.6\.2\.2\.5"):
        limits_of(lax)


@pytest.mark.parametrize(("seconds", "ticks"), [(0.29, 29), (0.014, 1), (0.016, 2)])
def test_a_time_becomes_the_nearest_whole_tick(seconds, ticks):
    assert ticks_in(seconds) == ticks


@interpreted_only
def test_counters_stop_at_zero_and_at_2_to_the_30():
    assert [count_down(ticks) for ticks in (3, 2, 1, 0)] == [2, 1, 0, 0]
    assert [count_up(ticks) for ticks in (0, 2**30 - 1, 2**30)] == [1, 2**30, 2**30]


@interpreted_only
def test_clamps_cut_on_both_sides():
    assert [clamp(value, 1, 3) for value in (0, 1, 2, 3, 4)] == [1, 1, 2, 3, 3]
    assert [within(value, 2) for value in (-math.inf, -1, 1, math.inf)] == [-2, -1, 1, 2]
