"""The later categories' keys accept their bounds and nothing beyond."""

import math

import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.errors import InputError

BOUNDS = {
    "lane_change.rear_range_m": (55, 250),
    "lane_change.proposal_s": (2, 30),
    "automated.v_min_kmh": (10, None),
    "automated.v_max_kmh": (None, 130),
    "automated.ay_max": (1.5, 3),
    "automated.time_gap_s": (2, 3),
    "automated.lateral_distance_m": (0.3, 1.2),
    "automated.attention_s": (1, 3),
    "automated.inattentive_s": (1, 3),
    "automated.transition_s": (10, 20),
    "automated.missing_marking_s": (5, 20),
    "automated.belt_s": (1, 3),
    "automated.seat_s": (0.5, 1),
    "automated.straight_m": (50, 200),
    "automated.deceleration": (2, 4),
}


def calibrate(name, value):
    section, key = name.split(".")
    sections = {"lane_change": {"categories": ["C", "D"]}, "automated": {"category": "E"}}
    sections[section][key] = value
    return Calibration(**sections)


@pytest.mark.parametrize("name", BOUNDS)
def test_a_bound_is_accepted_and_a_value_beyond_it_is_refused(name):
    for bound, step in zip(BOUNDS[name], (-0.01, 0.01), strict=True):
        if bound is not None:
            calibrate(name, bound)
            for value in (bound + step, math.nan):
                with pytest.raises(InputError, match=name):
                    calibrate(name, value)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("lane_change.categories", ["E"]),
        ("automated.category", "C"),
        ("automated.traffic", "middle"),
        ("automated.v_min_kmh", 131),
    ],
)
def test_a_value_that_does_not_fit_is_refused(name, value):
    with pytest.raises(InputError, match=name):
        calibrate(name, value)
