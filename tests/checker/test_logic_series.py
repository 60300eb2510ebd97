"""The quantities that are derived from the signals."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal
from scipy.signal import lti

from acsf_ctrl.checker.series import FORCE_LIMIT, JERK_LIMIT, Series, speed_ranges
from tests.checker.spelling import column
from tests.checker.traces import CAR, KMH, NAN

BANDED = replace(CAR, ay_max=(2.9, 1.0, 2.0, 1.5))


def derived(declared=CAR, *, filtered=False, cut=1, **signals):
    """In two pieces."""
    series, columns = (
        Series(declared, signals, filtered),
        {n: column(s) for n, s in signals.items()},
    )
    parts = []
    for piece in (slice(cut), slice(cut, None)):
        part = {name: each[piece] for name, each in columns.items()}
        parts.append(series.derive(len(next(iter(part.values()))), part))
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def test_the_limits_are_those_of_paragraph_5_6_2_1_3():
    assert (FORCE_LIMIT, JERK_LIMIT) == (50, 5)


def test_force_is_at_the_rim_and_a_gap_is_at_the_tyre():
    series = derived(driver_torque=[2, -3], lane_left=[1.9, 0.4], lane_right=[1.0, 2.0])
    assert series.keys() == {"rim_force", "gap_left", "gap_right"}
    assert_allclose(series["rim_force"], [10, 15])
    assert_allclose([series["gap_left"], series["gap_right"]], [[1, -0.5], [0.1, 1.1]])


def test_acceleration_is_measured_or_else_speed_times_yaw_rate():
    turning = {"yaw_rate": [0.1, -0.2], "speed": [20, 5]}
    assert_allclose(derived(**turning)["lateral_accel"], [2, -1])
    assert_allclose(derived(lateral_accel=[3, 4], **turning)["lateral_accel"], [3, 4])
    assert derived(yaw_rate=[0.1, 0.2]) == {}


def test_jerk_is_the_mean_over_half_a_second_and_the_start_is_no_step():
    accel = [NAN, NAN, 2, 2] + [3.5] * 52
    accel[10] = NAN
    expected = [NAN, NAN, 0, 0] + [1.5 / 0.5] * 50 + [0, 0]
    expected[10] = NAN
    for cut in (1, 3, 20):
        series = derived(lateral_accel=accel, cut=cut)
        assert_equal([series["jerk"], series["raw_jerk"]], [expected] * 2)
        assert_equal([series["lateral_accel"], series["raw_accel"]], [accel] * 2)


def test_the_filter_is_a_fourth_order_butterworth_at_half_a_hertz():
    """Against the step response of the analogue filter, whose poles lie on a half circle."""
    poles = np.pi * np.exp(1j * np.pi * np.array([5, 7, 9, 11]) / 8)
    _, response = lti([np.pi**4], np.poly(poles).real).step(T=np.arange(398) * 0.005)
    step = np.append(0, response[1::2])  # it comes half way between two samples
    jerk = (step - np.append(np.zeros(50), step[:-50])) / 0.5
    raw = np.append(2, np.full(199, 3.0))
    raw[120] = step[120] = jerk[120] = NAN
    series = derived(lateral_accel=raw, filtered=True, cut=70)
    assert_allclose(series["lateral_accel"], 2 + step, atol=1e-3)
    assert_allclose(series["jerk"], jerk, atol=1e-3)
    assert_equal(series["raw_accel"], raw)
    assert series["raw_jerk"][1] == 2


@pytest.mark.parametrize(("filtered", "ticks"), [(False, 100), (True, 300)])
def test_the_vehicle_has_time_to_follow_into_a_stricter_range(filtered, ticks):
    speed = np.array([80, 110] + [140] * (ticks + 1)) * KMH
    series = derived(BANDED, filtered=filtered, speed=speed, lateral_accel=0 * speed)
    assert series["ay_smax"].tolist() == [1.0] + [2.0] * (ticks + 1) + [1.5]


def test_the_limit_is_ay_smax_and_the_tolerance_but_never_over_the_table():
    series = derived(BANDED, speed=[80 * KMH, NAN, 50 * KMH], lateral_accel="000")
    assert_allclose(series["ay_limit"], [1.3, NAN, 3])


def test_without_speed_ay_smax_is_known_only_if_all_ranges_agree():
    assert_equal(derived(lateral_accel="00")["ay_smax"], [2.5, 2.5])
    assert_equal(derived(BANDED, lateral_accel="00")["ay_smax"], [NAN, NAN])


@pytest.mark.parametrize(
    ("kmh", "ay_smax"),
    [(-5, 2.9), (60, 2.9), (60.001, 2.9), (60.002, 1.0), (100.002, 2.0), (130.002, 1.5)],
)
def test_an_edge_belongs_to_the_lower_range_up_to_a_metre_an_hour(kmh, ay_smax):
    assert [ay for inside, ay in speed_ranges(BANDED, column([kmh * KMH])) if inside] == [ay_smax]
