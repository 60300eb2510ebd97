"""5.6.2.1.1 and 5.6.2.1.3 (c). ay_smax is 2.5 m/s², so the limit is 2.8 m/s²."""

from dataclasses import replace

import numpy as np
import pytest

from acsf_ctrl.checker.judge import Judge
from tests.checker.one_rule import IDLE, OPEN, PASS, assumed, expect, fails, finding, only, passes
from tests.checker.traces import CAR, KMH, NAN, keeping, off, on, ramp

ACCEL, JERK = "b1-lateral-accel", "b1-jerk"
GENTLE = replace(CAR, ay_max=(1.0,) * 4)
STEPPED = replace(CAR, ay_max=(3.0, 2.0, 1.0, 0.5))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"lateral_accel": on(1, value=-2.5)}, passes(0.3, 1)),
        ({}, fails(-0.2, 1)),
        ({"speed": 10 * KMH}, fails(-0.2, 1)),
        ({"speed": 9.9 * KMH}, IDLE),
        ({"driver_torque": 1}, IDLE),
        ({"driver_torque": on(0, 0.5)}, fails(-0.2, 1.5)),
        ({"steer_active": on(0, 0.4, 0.5)}, fails(-0.2, 1.41)),
        ({"b1_mode": {0: 1, 1: 2}}, fails(-0.2, 1)),
        ({"b1_mode": {0: 1, 1.6: 2}, "seconds": 3}, fails(-0.2, 2.6)),
    ],
)
def test_acceleration_is_the_systems_a_second_after_any_other_cause(changes, expected):
    columns = keeping(**{"seconds": 2, "lateral_accel": on(1, value=3)} | changes)
    expect(expected, ACCEL, columns)


@pytest.mark.parametrize(
    ("before", "excess", "expected"),
    [
        (2.53, (1.09, 2), OPEN),
        (2.53, (1.1, 2), fails(-0.2, 1.1)),
        (0.9 * 2.8, (1.09, 2), fails(-0.2, 1.09)),
        (2.53, (1.09, 3), fails(-0.2, 2.09)),
    ],
)
def test_an_excess_in_the_first_100_ms_may_be_inherited_from_near_the_limit(
    before, excess, expected
):
    accel = on(*excess, value=-3, otherwise=-before)
    expect(expected, ACCEL, keeping(3, b1_mode={0: 1, 1: 2}, lateral_accel=accel))


@pytest.mark.parametrize(
    ("accel", "until", "expected"),
    [(1.2, 2.49, OPEN), (1.2, 3, fails(-0.4, 2.5)), (0.8, 3, passes(0, 2))],
)
def test_a_vehicle_taken_over_beyond_the_limit_of_its_new_range_has_a_second(
    accel, until, expected
):
    """Into the range of 0.8 m/s² at 1 s, with the system steering from 1.5 s."""
    speed, accel = {0: 129 * KMH, 1: 131 * KMH}, on(0, until, value=accel)
    columns = keeping(3, speed=speed, b1_mode={0: 1, 1.5: 2}, lateral_accel=accel)
    expect(expected, ACCEL, columns, STEPPED)


@pytest.mark.parametrize(
    ("accel", "expected"), [(0.8, PASS), (0.81, OPEN), (3, OPEN), (3.1, fails(-0.1, 0))]
)
def test_an_unknown_speed_leaves_every_range_possible(accel, expected):
    expect(expected, ACCEL, keeping(1, speed=None, lateral_accel=accel), STEPPED)


@pytest.mark.parametrize(("kmh", "margin"), [(50, 2.5), (90, 1.8), (120, 0.8), (150, 0.3)])
def test_a_known_speed_picks_its_range(kmh, margin):
    expect(passes(margin, 0), ACCEL, keeping(1, speed=kmh * KMH, lateral_accel=0.5), STEPPED)


@pytest.mark.parametrize(
    ("declared", "accel", "seconds", "expected"),
    [
        (CAR, 3.3, 2, PASS),
        (CAR, 3.3, 2.01, fails(-0.5, 2.01)),
        (CAR, 3.31, 1, fails(-0.51, 0)),
        (GENTLE, 1.4, 2, PASS),
        (GENTLE, 1.41, 1, fails(-0.11, 0)),
    ],
)
def test_a_filtered_excess_may_last_2_s_up_to_its_ceiling(declared, accel, seconds, expected):
    expect(expected, ACCEL, keeping(seconds, lateral_accel=accel), declared, filtered=True)


@pytest.mark.parametrize(("every", "expected"), [(12, ("fail",)), (13, OPEN)])
def test_slow_samples_cannot_show_a_filtered_peak(every, expected):
    columns = keeping(4, lateral_accel=3.4, driver_torque=on(0, 0.3))
    expect(expected, ACCEL, columns, filtered=True, every=every)


@pytest.mark.parametrize(
    ("every", "filtered", "noted"), [(1, True, False), (2, True, True), (2, False, False)]
)
def test_filtering_samples_at_under_100_hz_is_noted(every, filtered, noted):
    note = assumed(ACCEL, keeping(1), filtered=filtered, every=every)
    assert ("under 100 Hz" in note) == noted


def test_the_yaw_rate_is_noted_only_where_it_stands_in():
    assert "yaw rate" not in assumed(ACCEL, keeping(1, yaw_rate=0))
    assert "speed times yaw rate" in assumed(ACCEL, keeping(1, lateral_accel=None, yaw_rate=0))


@pytest.mark.parametrize("source", ["lateral_accel", "yaw_rate"])
def test_a_gap_is_blamed_on_the_signal_that_had_it(source):
    columns = keeping(1, **{"lateral_accel": None, source: on(0.5, value=NAN)})
    assert finding(ACCEL, columns).note == f"Undecided at 0.60 s: at times invalid: {source}."


@pytest.mark.parametrize(("slow", "expected"), [("speed", "pass"), ("yaw_rate", "not-observable")])
def test_the_yaw_rate_must_be_sampled_finely_but_not_the_speed(slow, expected):
    columns = keeping(2, lateral_accel=None, yaw_rate=0)
    with only(JERK):
        judge = Judge(CAR, columns, filtered=False)
    judge.feed(columns, {slow: np.arange(201) % 50 == 0})
    assert [each.verdict for each in judge.findings()] == [expected]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (keeping(0.5), passes(5, 0.5)),
        (keeping(0.49), IDLE),
        (keeping(2, driver_torque=1), IDLE),
        (keeping(2, lateral_accel=on(1, value=-2)), passes(1, 1)),
        (keeping(2, lateral_accel=on(1, value=-2.6)), fails(-0.2, 1)),
        (keeping(3, lateral_accel=on(1, value=2.6), b1_mode={0: 1, 1.1: 2}), passes(5, 2.1)),
    ],
)
def test_jerk_is_judged_over_half_a_second_of_the_systems_steering(columns, expected):
    expect(expected, JERK, columns)


@pytest.mark.parametrize(
    ("accel", "expected"),
    [
        ({0: 0, 1: NAN, 1.05: 2.6}, OPEN),
        ({0: 0, 1: NAN, 1.05: 0, 2: 2.6}, fails(-0.2, 2.06)),
        ({0.05: 0, 0.5: 2.6}, fails(-0.2, 0.5)),
    ],
)
def test_a_step_within_a_second_of_a_gap_is_undecided(accel, expected):
    expect(expected, JERK, keeping(3, lateral_accel=accel))


def test_samples_at_10_hz_can_lie_590_ms_apart_in_the_window():
    within, beyond = (keeping(2, lateral_accel=on(1, value=step)) for step in (2.95, 2.96))
    assert finding(JERK, within, every=10).verdict != "fail"
    expect(fails(-0.92, 1), JERK, beyond, every=10)


@pytest.mark.parametrize(("step", "expected"), [(2.5, PASS), (2.51, OPEN), (2.95, OPEN)])
def test_slow_samples_that_show_too_much_jerk_do_not_pass(step, expected):
    expect(expected, JERK, keeping(2, lateral_accel=on(1, value=step)), every=10)


@pytest.mark.parametrize(("steering", "expected"), [(off(1, 1.3), OPEN), (1, ("fail",))])
def test_the_swing_after_a_correction_let_go_may_not_be_lane_keepings(steering, expected):
    columns = keeping(
        3,
        b1_mode={0: 1, 1.3: 2},
        csf_active=on(0, 1, value=2),
        steer_active=steering,
        lateral_accel=ramp((1, 1.4), (1.5, -1.4)),
    )
    expect(expected, JERK, columns)


@pytest.mark.parametrize(
    "idle", [{"b1_mode": {0: 1, 1: 2}, "steer_active": None}, {"steer_active": on(1)}]
)
@pytest.mark.parametrize(
    ("own", "expected"), [(1, PASS), (2.5, OPEN), (-2.5, PASS), (2.51, fails(-2.02, 1.2))]
)
@pytest.mark.parametrize("curve", [0, -0.25])
def test_jerk_from_before_anything_steered_fails_no_system(own, expected, idle, curve):
    """The vehicle swings by 1 m/s² just before the system takes over, and adds its own."""
    accel = {0: curve - 1, 0.9: curve, 1.2: curve + own, 1.4: curve + own / 2}
    expect(expected, JERK, keeping(3, lateral_accel=accel, **idle))


@pytest.mark.parametrize(
    ("before", "excess_at", "expected"),
    [(2.26, 1.09, OPEN), (2.26, 1.1, fails(-0.2, 1.1)), (2.25, 1.09, fails(-0.2, 1.09))],
)
@pytest.mark.parametrize("steering", [1, None])
def test_jerk_in_the_first_100_ms_may_be_inherited_from_a_correction(
    before, excess_at, expected, steering
):
    modes = {"csf_active": on(0, 1), "b1_mode": {0: 1, 1: 2}, "steer_active": steering}
    expect(expected, JERK, keeping(3, lateral_accel={0: 0, 0.9: before, excess_at: 2.6}, **modes))


@pytest.mark.parametrize("name", [ACCEL, JERK])
@pytest.mark.parametrize("blink", [{"steer_active": off(1, 1.01)}, {"csf_active": on(1, 1.01)}])
def test_letting_go_for_a_tick_buys_no_pass(name, blink):
    expect(OPEN, name, keeping(3, lateral_accel=on(1.1, 1.4, value=3), **blink))


@pytest.mark.parametrize(
    ("accel", "expected"),
    [
        ({0: 2, 1.5: -0.99}, PASS),
        ({0: 2, 1.5: -1}, OPEN),
        ({0: 2, 2: -0.99}, fails(-0.98, 2.01)),
    ],
)
def test_letting_go_explains_an_acceleration_that_falls_to_under_half(accel, expected):
    expect(expected, JERK, keeping(3, steer_active=off(1, 1.1), lateral_accel=accel))
