"""5.6.2.1 and 5.6.2.2: only what the system does, within its boundaries, counts against it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, lfilter

from acsf_ctrl.checker.judge import Judge
from tests.checker.traces import (
    CAR,
    KMH,
    NAN,
    TRUCK,
    judged,
    keeping,
    off,
    on,
    ramp,
    running_wide,
    verdict,
)

STEPPED = replace(CAR, ay_max=(3.0, 2.0, 1.0, 0.5))
DRIFT = ramp((5, 1.75), (8, 0.7), (11, 1.75))


def curve(peak, seconds=10):
    return ramp((3, 0), (8, peak), (8 + seconds, peak), (13 + seconds, 0))


@pytest.mark.parametrize(
    ("declared", "kmh", "limit"),
    [
        (STEPPED, 60, 3.0),
        (STEPPED, 61, 2.3),
        (STEPPED, 100, 2.3),
        (STEPPED, 101, 1.3),
        (STEPPED, 130, 1.3),
        (STEPPED, 131, 0.8),
        (TRUCK, 60, 2.3),
        (TRUCK, 61, 2.5),
    ],
)
@pytest.mark.parametrize("filtered", [False, True])
def test_each_speed_range_has_its_limit(declared, kmh, limit, filtered):
    for peak, expected in ((limit, "pass"), (limit + 0.02, "fail")):
        columns = keeping(speed=kmh * KMH, lateral_accel=curve(peak))
        assert verdict("b1-lateral-accel", columns, declared, filtered=filtered) == expected


@pytest.mark.parametrize(("until", "expected"), [(11, "pass"), (11.01, "fail")])
def test_the_vehicle_has_a_second_to_follow_into_a_stricter_range(until, expected):
    columns = keeping(speed={0: 25, 10: 30}, lateral_accel={0: 2, until: 1})
    assert verdict("b1-lateral-accel", columns, STEPPED) == expected


@pytest.mark.parametrize(
    ("peak", "expected"), [(0.8, "pass"), (0.9, "not-observable"), (3.1, "fail")]
)
def test_without_the_speed_only_what_holds_in_every_range_is_decided(peak, expected):
    columns = keeping(speed=None, lateral_accel=curve(peak))
    assert verdict("b1-lateral-accel", columns, STEPPED) == expected


@pytest.mark.parametrize(
    ("ay_smax", "peak", "seconds", "expected"),
    [(2.5, 3.2, 1.2, "pass"), (2.5, 3.2, 2.4, "fail"), (2.5, 3.6, 1, "fail"), (1, 1.5, 1, "fail")],
)
def test_the_later_series_allow_a_brief_excess(ay_smax, peak, seconds, expected):
    declared, base = replace(CAR, ay_max=(ay_smax,) * 4), ay_smax + 0.2
    columns = keeping(lateral_accel=on(8, 8 + seconds, value=peak, otherwise=base))
    assert verdict("b1-lateral-accel", columns, declared, filtered=True) == expected
    assert verdict("b1-lateral-accel", columns, declared) == "fail"


def test_the_filters_own_overshoot_fails_nobody():
    columns = keeping(lateral_accel={0: -2.8, 5: 2.8})
    assert verdict("b1-lateral-accel", columns, filtered=True) == "pass"


def test_the_series_are_those_of_the_measuring_method():
    raw = np.append(0, np.random.default_rng(1).normal(size=2000))
    columns = keeping(lateral_accel=lambda _: raw, driver_torque=-3, lane_left=1.2)
    series = Judge(CAR, columns, filtered=True).feed(columns)
    smooth = lfilter(*butter(4, 0.5 / 50), raw)
    mean_slope = np.convolve(np.diff(smooth, prepend=0) * 100, np.ones(50) / 50)[: len(raw)]
    assert series.pop("lateral_accel") == pytest.approx(smooth, abs=1e-7)
    assert series.pop("jerk") == pytest.approx(mean_slope, abs=1e-7)
    constants = {"ay_limit": 2.8, "rim_force": 15, "gap_left": 0.3, "gap_right": 0.85}
    assert {name: values[-1] for name, values in series.items()} == pytest.approx(constants)


def test_the_yaw_rate_can_stand_in():
    finding = judged(keeping(lateral_accel=None, yaw_rate=curve(0.12)))["b1-lateral-accel"]
    assert (finding.verdict, finding.margin) == ("fail", -0.2)
    assert "yaw rate" in finding.note


@pytest.mark.parametrize("filtered", [False, True])
@pytest.mark.parametrize(
    ("cause", "expected"),
    [
        ({}, "fail"),
        ({"driver_torque": on(5, 9.5, value=2)}, "pass"),
        ({"b1_mode": {0: 2, 5: 1, 9.5: 2}}, "pass"),
        ({"csf_active": on(5, 9.5, value=2)}, "pass"),
        ({"driver_torque": None}, "not-observable"),
        ({"driver_torque": None, "hands_on": 0}, "fail"),
    ],
)
def test_motion_counts_only_where_the_system_makes_it(cause, expected, filtered):
    findings = judged(
        keeping(lateral_accel={0: 0, 5: 6, 7: -6, 9.6: 0}, **cause), filtered=filtered
    )
    assert [findings[name].verdict for name in ("b1-lateral-accel", "b1-jerk")] == [expected] * 2


def test_letting_go_is_no_jerk_but_engaging_is():
    flicker = {"steer_active": off(5, 5.1), "lateral_accel": {0: 2.7, 5.2: 0}}
    assert verdict("b1-jerk", keeping(**flicker)) == "pass"
    assert (
        verdict("b1-jerk", keeping(b1_mode={0: 1, 5: 2}, lateral_accel=on(5, value=2.7))) == "fail"
    )


@pytest.mark.parametrize(
    ("every", "filtered", "expected"),
    [
        (4, True, "pass"),
        (5, True, "not-observable"),
        (12, False, "pass"),
        (13, False, "not-observable"),
    ],
)
def test_slow_samples_cannot_pass(every, filtered, expected):
    findings = judged(keeping(), every=every, filtered=filtered)
    assert [findings[name].verdict for name in ("b1-lateral-accel", "b1-jerk")] == [expected] * 2


def test_slow_samples_still_show_a_lasting_excess_and_make_no_jerk():
    columns = keeping(lateral_accel=ramp((5, 0), (6, 4)))
    assert verdict("b1-lateral-accel", columns, every=100, filtered=True) == "fail"
    assert verdict("b1-jerk", columns, every=100) == "not-observable"


@pytest.mark.parametrize("invalid", [NAN, np.inf])
@pytest.mark.parametrize(("until", "expected"), [(5.1, "pass"), (5.11, "not-observable")])
def test_a_measurement_may_be_away_for_a_blink(invalid, until, expected):
    columns = keeping(lateral_accel=on(5, until, value=invalid))
    assert verdict("b1-lateral-accel", columns, filtered=True) == expected


@pytest.mark.parametrize(
    ("cause", "expected"),
    [
        ({}, "fail"),
        ({"lane_curvature": 2.49 / 625}, "fail"),
        ({"lane_curvature": on(4, 6, value=2.51 / 625)}, "pass"),
        ({"driver_torque": on(5, 6)}, "pass"),
        ({"indicator": on(5, 6)}, "pass"),
        ({"lane_right_seen": off(5, 6)}, "pass"),
        ({"b1_mode": {0: 2, 5: 1, 6: 2}}, "pass"),
        ({"speed": {0: 25, 5: 51, 6: 25}}, "pass"),
        ({"driver_torque": on(2, 3)}, "fail"),
        ({"lane_curvature": None}, "fail"),
        ({"lane_curvature": None, "lateral_accel": 2.3}, "not-observable"),
        ({"lane_curvature": None, "lateral_accel": None}, "not-observable"),
        ({"driver_torque": None}, "not-observable"),
        ({"lane_right": None}, "fail"),
    ],
)
def test_a_crossing_counts_within_the_boundaries_only(cause, expected):
    assert verdict("b1-lane-keeping", keeping(lane_left=DRIFT, **cause)) == expected


def test_riding_on_the_marking_is_no_aftermath():
    assert verdict("b1-lane-keeping", keeping(lane_left=0.5)) == "fail"


def test_one_marking_or_slow_samples_cannot_show_that_the_lane_was_kept():
    assert verdict("b1-lane-keeping", keeping(lane_right=None)) == "not-observable"
    assert verdict("b1-lane-keeping", keeping(), every=25) == "pass"
    assert verdict("b1-lane-keeping", keeping(), every=26) == "not-observable"


def test_giving_up_before_the_marking_fails():
    assert verdict("b1-boundary-assistance", running_wide(b1_mode={0: 2, 9: 1})) == "fail"


@pytest.mark.parametrize(
    "cause", [{"driver_torque": on(9, 10)}, {"b1_switch": off(9)}, {"lane_left_seen": off(9)}]
)
def test_nothing_is_owed_at_a_marking_that_the_system_is_relieved_of(cause):
    findings = judged(running_wide(b1_mode={0: 2, 9: 1}, boundary_tone=0, **cause))
    names = ("b1-boundary-assistance", "b1-boundary-warning")
    assert [findings[name].verdict for name in names] == ["not-exercised"] * 2


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"driver_torque": 0.9}, "not-exercised"),
        ({"driver_torque": 12, "steer_active": 0}, "not-exercised"),
        ({"driver_torque": None, "steer_torque_limit": 5}, "not-observable"),
        ({"driver_torque": 2, "steer_torque_limit": 5}, "pass"),
        ({"driver_torque": 2, "steer_torque_limit": 11}, "not-observable"),
        ({"driver_torque": 12, "steer_torque_limit": 5}, "fail"),
    ],
)
def test_the_force_is_the_drivers_and_not_the_limit(changes, expected):
    assert verdict("b1-override-force", keeping(**changes)) == expected


def test_a_failure_may_stay_dark_when_switched_off():
    columns = keeping(b1_switch=off(4), b1_mode={0: 2, 4: 0}, sensors_ok=off(5), failure_warning=0)
    assert verdict("b1-failure-warning", columns) == "not-exercised"


def test_standby_is_not_off():
    assert verdict("b1-switch-off", keeping(b1_switch=off(5), b1_mode={0: 2, 5: 1})) == "fail"
