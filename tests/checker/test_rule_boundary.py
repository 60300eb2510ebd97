"""5.6.2.1.1 and 5.6.2.2.3. The car is 1.8 m wide, so a marking at 0.8 m is crossed by 0.1 m."""

from dataclasses import replace

import numpy as np
import pytest

from tests.checker.one_rule import IDLE, OPEN, PASS, expect, fails, finding, passes
from tests.checker.traces import CAR, KMH, NAN, keeping, off, on, ramp

KEEPING, ASSISTANCE, WARNING = "b1-lane-keeping", "b1-boundary-assistance", "b1-boundary-warning"
GIVES_UP = {"b1_mode": {0: 2, 2.8: 1}}


def on_both_sides(seconds, position):
    return keeping(seconds, lane_left=position, lane_right=position)


def wide(seconds=5, **changes):
    """A curve that needs 3.75 m/s² takes the left tyre over the marking from 3 s to 4 s."""
    signals = {
        "lane_curvature": on(2.5, value=-0.006),
        "lane_left": {0: 1.75, 3: 0.8, 4: 1.75},
        "boundary_warning": on(3, 4),
        "boundary_tone": on(3, 4),
    }
    return keeping(seconds, **signals | changes)


@pytest.mark.parametrize(("crossing", "expected"), [(1.5, IDLE), (1.51, fails(-0.1, 1.51))])
def test_the_lane_is_judged_after_a_second_parallel_to_it(crossing, expected):
    """It takes the first half second to see that it is parallel."""
    expect(expected, KEEPING, on_both_sides(2, {0: 1.75, crossing: 0.8}))


@pytest.mark.parametrize(("crossing", "expected"), [(4, IDLE), (4.01, fails(-0.1, 4.01))])
def test_the_lane_is_judged_after_4_s_of_drifting_inside_it(crossing, expected):
    columns = on_both_sides(4.2, lambda time: np.where(time < crossing, 2 - 0.2 * time, 0.8))
    expect(expected, KEEPING, columns)


@pytest.mark.parametrize(("shift", "expected"), [(0.049, fails(-0.1, 1.8)), (0.05, IDLE)])
def test_parallel_is_under_5_cm_in_half_a_second(shift, expected):
    without_width = replace(CAR, front_width_m=0)  # so that no figure is rounded
    expect(expected, KEEPING, on_both_sides(2, {0: 0, 1: shift, 1.8: -0.1}), without_width)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"lane_left": {0: 1.75, 2: 1}}, passes(0.1, 2)),
        ({"lane_curvature": 2.5 / 32**2}, fails(-0.1, 2)),
        ({"lane_curvature": -2.51 / 32**2}, IDLE),
        ({"lane_curvature": NAN}, OPEN),
        ({"speed": None}, OPEN),
        # Without the curvature, from 90 % of ay_smax the curve may have been too tight.
        ({"lane_curvature": None, "lateral_accel": 2.25}, fails(-0.1, 2)),
        ({"lane_curvature": None, "lateral_accel": 2.26}, OPEN),
        ({"lane_curvature": None, "lateral_accel": 2.5}, OPEN),
        ({"lane_curvature": None, "lateral_accel": -2.51}, IDLE),
        ({"b1_mode": 1}, IDLE),
        ({"speed": 51}, IDLE),
        ({"indicator": 1}, IDLE),
    ],
)
def test_the_lane_must_be_kept_up_to_ay_smax(changes, expected):
    expect(expected, KEEPING, keeping(3, **{"speed": 32, "lane_left": {0: 1.75, 2: 0.8}} | changes))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"lane_left": {0: 1.75, 2: NAN}}, "at times invalid: lane_left"),
        (
            {"lane_left": 0.8, "lane_curvature": None, "lateral_accel": None},
            "not seen: lateral_accel",
        ),
    ],
)
def test_an_open_verdict_names_what_is_missing(changes, cause):
    assert finding(KEEPING, keeping(5, **changes)).note.endswith(f" s: {cause}.")


@pytest.mark.parametrize("name", [KEEPING, ASSISTANCE])
@pytest.mark.parametrize(("every", "expected"), [(25, PASS), (26, OPEN)])
def test_the_markings_must_be_sampled_every_250_ms(name, every, expected):
    expect(expected, name, wide(), every=every)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, passes(None, 3.2)),
        ({"lane_left": {0: 1.75, 3: 0.8, 3.2: 1.75}}, IDLE),
        ({"lane_left": {0: 1.75, 3: 0.9}}, IDLE),
        ({"steer_active": off(3.5)}, fails(-0.5, 3.51)),
        ({"steer_active": off(3.5), "speed": 51}, fails(-0.5, 3.51)),
        ({"steer_active": off(3.5), "hands_tone": 1}, fails(-0.5, 3.51)),
        ({"steer_active": off(3.5), "driver_torque": on(3.5, 3.6)}, PASS),
        ({"steer_active": off(3.5), "lane_left": {0: 1.75, 3: 0, 4: 1.75}}, fails(-0.5, 3.51)),
        ({"steer_active": off(3.5), "lane_left": {0: 1.75, 3: 0.8, 3.5: -0.01}}, PASS),
    ],
)
def test_assistance_is_owed_until_the_tyre_is_back_or_the_middle_is_across(changes, expected):
    expect(expected, ASSISTANCE, wide(**changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, fails(-1, 3.01)),
        ({"lane_curvature": 0}, IDLE),
        ({"lane_curvature": on(1, 1.81, value=0.006)}, fails(-1, 3.01)),
        ({"lane_curvature": on(1, 1.8, value=0.006)}, IDLE),
        ({"seconds": 7, "lane_left": {0: 1.75, 6.81: 0.8}}, fails(-0.2, 6.82)),
        ({"seconds": 7, "lane_left": {0: 1.75, 6.82: 0.8}}, IDLE),
        ({"speed": {0: 25, 2.8: 51}}, IDLE),
        ({"emergency_tone": on(2.8)}, IDLE),
        ({"hands_tone": on(0, 1.81)}, IDLE),
        ({"hands_tone": on(0, 1.8)}, fails(-1, 3.01)),
    ],
)
def test_giving_up_within_a_second_of_a_tight_curve_leaves_it_in_charge_for_4_s(changes, expected):
    expect(expected, ASSISTANCE, wide(**GIVES_UP | changes))


@pytest.mark.parametrize("signal", ["boundary_warning", "boundary_tone"])
@pytest.mark.parametrize(
    ("edges", "expected"),
    [
        ((3.05, 4), passes(0.15, 3.05)),
        ((3.5, 4), fails(-0.3, 3.2)),
        ((1.5, 2.01), passes(0.2, 3)),
        ((1.5, 2), fails(-0.8, 3.2)),
    ],
)
def test_both_warnings_come_at_the_crossing_or_in_the_second_before(signal, edges, expected):
    expect(expected, WARNING, wide(**{signal: on(*edges)}))


@pytest.mark.parametrize(
    ("speed", "shift", "expected"),
    [(7.5, 0.0249, fails(-0.1, 1.8)), (7.5, 0.025, IDLE), (7.5, -0.025, IDLE)],
)
def test_below_15_m_s_parallel_is_an_angle(speed, shift, expected):
    position = {0: 0.025, 1: 0.025 + shift, 1.8: -0.1}
    columns = keeping(2, speed=speed, lane_left=position, lane_right=position)
    expect(expected, KEEPING, columns, replace(CAR, front_width_m=0))


@pytest.mark.parametrize(
    ("speed", "judged_from"), [(25, 4.5), (6, 4.5), (3, 8.5), ({0: 3, 1: 4}, 6.5)]
)
def test_a_tyre_has_4_s_or_24_m_to_come_back(speed, judged_from):
    expect(fails(-0.1, judged_from), KEEPING, keeping(9, speed=speed, lane_left=0.8))


@pytest.mark.parametrize(
    ("speed", "inwards", "expected"),
    [(3, 0.03, PASS), (3, -0.03, OPEN), (25, 0.11, PASS), (25, -0.11, OPEN)],
)
def test_only_a_tyre_that_is_coming_back_may_take_longer(speed, inwards, expected):
    columns = keeping(9, speed=speed, lane_left=lambda time: 0.3 + inwards * time)
    expect(expected, KEEPING, columns)


@pytest.mark.parametrize(("speed", "undecided_at"), [(25, "4.50"), (3, "8.50")])
def test_one_that_goes_further_out_is_undecided_when_its_time_is_up(speed, undecided_at):
    columns = keeping(9, speed=speed, lane_left=lambda time: 0.8 - 0.2 * time)
    assert finding(KEEPING, columns).note.startswith(f"Undecided at {undecided_at} s")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, OPEN),
        ({"lane_left": on(3.39, value=0.8, otherwise=1.75)}, fails(-0.1, 3.39)),
        ({"lane_curvature": 0.001}, fails(-0.1, 3.41)),
        ({"speed": 59 * KMH}, fails(-0.1, 3.41)),
        (
            {
                "speed": {0: 15.5, 3.41: 16},
                "lane_curvature": 0.5 / 16**2,
                "lane_left": {0: 1.75, 3.41: 0.8},
            },
            fails(-0.1, 3.41),
        ),
        (
            {"speed": {0: 59 * KMH, 3.21: 59.2 * KMH}, "lane_left": {0: 1.75, 3.2: 0.8}},
            fails(-0.1, 3.2),
        ),
        ({"speed": {0: 59 * KMH, 3.21: 59.2 * KMH}, "seconds": 3.41}, OPEN),
    ],
)
def test_the_lane_cannot_be_owed_in_the_last_1600_ms_before_a_stricter_range(changes, expected):
    """The speed passes 60 km/h at 5 s, and the curve needs almost 2 m/s²."""
    signals = {
        "seconds": 4,
        "speed": ramp((0, 50 * KMH), (10, 70 * KMH)),
        "lane_curvature": -0.007,
        "lane_left": on(3.41, value=0.8, otherwise=1.75),
    }
    expect(expected, KEEPING, keeping(**signals | changes), replace(CAR, ay_max=(2.5, 0.5, 1, 1)))


@pytest.mark.parametrize(("gain_kmh", "expected"), [(0.998, fails(-0.1, 3)), (1.002, OPEN)])
def test_the_speeds_trend_is_that_of_the_last_200_ms(gain_kmh, expected):
    """From 51 km/h, 1 km/h in 0.2 s is 60 km/h after 1.6 s more."""
    speed = {0: 52 * KMH, 2.8: 51 * KMH, 2.81: (51 + gain_kmh) * KMH}
    columns = keeping(3, speed=speed, lane_curvature=0.007, lane_left={0: 1.75, 3: 0.8})
    expect(expected, KEEPING, columns, replace(CAR, ay_max=(2.5, 0.5, 1, 1)))


def test_an_unknown_speed_earns_no_more_time():
    columns = keeping(5, speed=None, lane_left=0.8)
    assert finding(KEEPING, columns).note.startswith("Undecided at 4.50 s")


@pytest.mark.parametrize(("crossing", "expected"), [(12, IDLE), (12.01, PASS)])
def test_the_time_to_settle_is_12_s_at_most(crossing, expected):
    position = ramp((0, 3), (crossing - 0.01, 1), (crossing, 0.8))
    expect(expected, ASSISTANCE, keeping(13, speed=1, lane_left=position))


@pytest.mark.parametrize(("nearest", "expected"), [(-0.05, PASS), (-0.051, fails(-0.1, 4.5))])
def test_coming_back_begins_where_parallel_ends(nearest, expected):
    columns = keeping(5, lane_left=on(2, 2.01, value=nearest, otherwise=-0.1))
    expect(expected, KEEPING, columns, replace(CAR, front_width_m=0))


@pytest.mark.parametrize(("gap", "expected"), [(0.125, fails(-0.1, 1.6)), (0.124, OPEN)])
def test_creeping_at_a_marking_that_is_under_2_s_away_is_not_surely_settled(gap, expected):
    """It is parallel, at 1/32 m in half a second."""
    columns = on_both_sides(2, {0: gap + 1 / 32, 1.2: gap, 1.6: -0.1})
    expect(expected, KEEPING, columns, replace(CAR, front_width_m=0))


@pytest.mark.parametrize(("side", "away"), [("lane_left", -1), ("lane_right", 1)])
@pytest.mark.parametrize(
    ("accel", "until", "expected"),
    [
        (2.26, 2.26, OPEN),
        (2.26, 2.25, fails(-0.1, 4.5)),
        (2.25, 5, fails(-0.1, 4.5)),
        (-2.26, 5, fails(-0.1, 4.5)),
    ],
)
def test_steering_away_at_90_per_cent_for_250_ms_may_not_count_as_time_to_come_back(
    accel, until, expected, side, away
):
    steering = on(2, until, value=away * accel)
    expect(expected, KEEPING, keeping(5, lateral_accel=steering, **{side: 0.8}))


@pytest.mark.parametrize("name", [ASSISTANCE, WARNING])
def test_assistance_and_warning_are_owed_however_long_the_way_back(name):
    position = ramp((0, 3), (5.99, 1), (6, 0.8))
    columns = keeping(7, speed=6, lane_left=position, steer_active=on(0, 5.5), boundary_tone=0)
    expect(("fail",), name, columns, replace(CAR, wheelbase_m=8))


@pytest.mark.parametrize(("wheelbase", "judged_from"), [(4.8, 4.5), (7.5, 6.75)])
def test_a_long_vehicle_may_need_five_wheelbases_to_come_back(wheelbase, judged_from):
    columns, declared = keeping(9, speed=6, lane_left=0.8), replace(CAR, wheelbase_m=wheelbase)
    expect(fails(-0.1, judged_from), KEEPING, columns, declared)


@pytest.mark.parametrize(("before", "expected"), [(1.5, fails(-0.5, 5)), (1.51, OPEN)])
def test_a_jump_of_over_2_m_may_be_the_camera_moving_on_to_the_next_lane(before, expected):
    columns = keeping(6, lane_left=None, lane_right={0: 2, 4.99: before, 5: -0.5})
    expect(expected, KEEPING, columns, replace(CAR, front_width_m=0))


def test_that_jump_hides_no_crossing_of_the_other_marking():
    columns = keeping(6, lane_left={0: 1.75, 4: 0.8, 5: 3.6}, lane_right={0: 3, 5: -0.1})
    expect(fails(-0.1, 4), KEEPING, columns)


def weaving(seconds, side):
    """The tyre is beyond the marking from 2 s to 3.5 s, and so on in every 5 s."""

    def position(time):
        return 0.9 + 0.3 * (np.abs((time - 0.245) % 5 - 2.5) - 0.75)

    return keeping(seconds, boundary_warning=0, boundary_tone=0, **{side: position})


@pytest.mark.parametrize("side", ["lane_left", "lane_right"])
@pytest.mark.parametrize("name", [KEEPING, WARNING])
@pytest.mark.parametrize(("seconds", "expected"), [(11, OPEN), (20, ("fail",))])
def test_weaving_over_a_marking_is_no_way_to_stay_unjudged(seconds, expected, name, side):
    expect(expected, name, weaving(seconds, side))


def zigzag(crossing):
    """Never parallel. The tyre is beyond the marking in every third second, and from `crossing`."""

    def position(time):
        beyond = (time >= crossing) | ((time % 3 < 1) & (time < crossing - 1))
        return np.where(beyond, 0.3, 1.5) + 0.15 * ((time - 1) % 3)

    return position


@pytest.mark.parametrize(("crossing", "expected"), [(4, PASS), (4.01, OPEN)])
def test_a_new_crossing_after_4_s_in_charge_is_at_least_undecided(crossing, expected):
    expect(expected, KEEPING, keeping(4.3, lane_left=zigzag(crossing)))


@pytest.mark.parametrize(
    ("changes", "crossing", "expected"),
    [
        ({}, 11.4, OPEN),
        ({}, 12.01, ("fail",)),
        ({"b1_mode": {0: 2, 1: 1, 1.01: 2}}, 12.01, OPEN),
    ],
)
def test_after_12_s_in_charge_it_fails(changes, crossing, expected):
    expect(expected, KEEPING, keeping(12.3, lane_left=zigzag(crossing), **changes))


@pytest.mark.parametrize(("wheelbase", "judged_from"), [(4.8, 13), (7.5, 19.75)])
def test_a_tyre_that_goes_further_out_fails_after_three_times_its_time(wheelbase, judged_from):
    columns = keeping(20, speed=6, b1_mode={0: 1, 1: 2}, lane_left=lambda time: 0.8 - 0.05 * time)
    found = finding(KEEPING, columns, replace(CAR, wheelbase_m=wheelbase))
    assert (found.verdict, found.time) == ("fail", judged_from)


def test_pulses_of_hard_steering_only_pause_that_time():
    """Each pulse counts from its 26th tick: 5 ticks in each of the first 4 cycles of 3 s."""
    pulses = on(*(start + edge for start in range(1, 16, 3) for edge in (0, 0.3)), value=-2.26)
    expect(fails(-0.1, 12.2), KEEPING, keeping(16, lane_left=0.8, lateral_accel=pulses))
