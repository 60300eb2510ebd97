"""Categories C and D: the timing and the motion of a lane change.

In `commanded` the indicator comes at 2 s, the tyre is at the marking at 6 s, the rear wheels are
across at 9.09 s, lane keeping is back at 10 s, and the indicator ends at 10.2 s.
"""

from dataclasses import replace

import pytest

from tests.checker.later_outcomes import (
    IDLE,
    IN_LANE,
    UNDECIDED,
    cases,
    fails,
    jumps,
    outcome,
    passes,
    steering,
)
from tests.checker.later_traces import C, D, commanded, declaring, over, path, proposed
from tests.checker.traces import CAR, KMH, NAN, TRUCK, off, on

EARLY = jumps((2.5, 0.11))


@cases(
    after_2_s=(jumps((4, 0.11)), passes(4, 1)),
    after_half_a_second=(EARLY, fails(2.5, 0.5)),
    no_more_than_lane_keeping=(jumps((2.5, 0.1)), IDLE),
    drift_of_the_last_second_goes_on=(jumps((1.01, 0.2), (2.5, 0.45)), IDLE),
    drift_was_earlier=(jumps((1, 0.2), (2.5, 0.45)), fails(2.5, 0.5)),
    drift_was_the_other_way=(jumps((1.5, -0.2)), IDLE),
    driver_steered_in_the_last_second=(EARLY | steering(0.9, 1.02), IDLE),
    driver_steered_earlier=(EARLY | steering(0.9, 1.01), fails(2.5, 0.5)),
    stability_correction=(EARLY | {"csf_active": on(2.2, 2.3, value=2)}, UNDECIDED),
    perhaps_turning_back=(EARLY | {"indicator": {0: -1, 2: 1}, "change_mode": 2}, UNDECIDED),
    no_procedure=(EARLY | {"change_mode": 1}, IDLE),
    admitted_by_the_phase=({"change_phase": {0: 1, 2.2: 2, 2.5: 3}}, fails(2.5, 0.5)),
)
def test_the_wait_ends_with_the_systems_own_first_movement(changes, expected):
    assert outcome("change-wait", commanded(**changes), C) == expected


@cases(
    near_3_s=(over(5.5), passes(5.5, 0.5)),
    near_5_s=(over(6.8), passes(6.8, 0.2)),
    early=(over(4.5), fails(4.5, 0.5)),
    late=(over(7.5), fails(7.5, 0.5)),
    brushed_after_a_warning=(over(7.5) | {"until": 5, "change_warning": on(5, 6.01)}, IDLE),
    long_after_a_warning=(over(7.5) | {"until": 5, "change_warning": on(5, 6)}, fails(7.5, 0.5)),
    active_despite_a_warning=(over(7.5) | {"change_warning": on(7)}, fails(7.5, 0.5)),
)
def test_the_start_has_the_margin_to_the_nearer_limit(changes, expected):
    assert outcome("change-start", commanded(**changes), C) == expected


@cases(
    alone=({}, fails(11.01, 1.09)),
    mode_dropped=({"until": 7}, fails(11.01, 1.09)),
    driver_steers_along=(steering(7), fails(11.01, 1.09)),
    failure_while_active=({"sensors_ok": off(7)}, fails(11.01, 1.09)),
    perhaps_given_up=({"until": 7, "sensors_ok": off(7)}, UNDECIDED),
    driver_takes_over=({"until": 7} | steering(7), IDLE),
    switched_off=({"change_mode": {0: 1, 2: 2, 7: 0}, "change_switch": off(7)}, IDLE),
    lane_keeping_switched_off=({"change_mode": {0: 1, 2: 2, 7: 0}, "b1_switch": off(7)}, IDLE),
    switched_off_in_vain=({"change_switch": off(7)}, fails(11.01, 1.09)),
    off_by_itself=({"change_mode": {0: 1, 2: 2, 7: 0}}, UNDECIDED),
    turned_back=(path((4, 0), (6, 0.9), (8, 0)), IDLE),
    braked_to_a_crawl=({"speed": {0: 25, 7: 29.9 * KMH, 8: 25}}, UNDECIDED),
    braked_to_30_km_h=({"speed": {0: 25, 7: 30 * KMH, 8: 25}}, fails(11.01, 1.1)),
    a_speed_sample_missing=({"speed": {0: 25, 7: NAN, 7.01: 25}}, fails(11.01, 1.1)),
    begun_at_a_crawl=({"speed": {0: 29.9 * KMH, 8: 25}}, fails(11.01, 1.1)),
    a_crawl_before_it=({"speed": {0: 29.9 * KMH, 5: 25}}, fails(11.01, 1.1)),
)
def test_a_slow_manoeuvre_is_timed_until_it_is_given_up(changes, expected):
    columns = commanded(**over(clear=12) | {"until": 13} | changes)
    assert outcome("change-duration", columns, C) == expected


@pytest.mark.parametrize(
    ("vehicle", "seconds"),
    [(CAR, 5), (replace(CAR, category="N1"), 5), (TRUCK, 10)],
    ids=("M1", "N1", "N3"),
)
def test_the_time_for_the_manoeuvre_depends_on_the_vehicle(vehicle, seconds):
    declared = declaring("C", vehicle=vehicle)
    assert outcome("change-duration", commanded(), declared) == passes(9.09, seconds - 3.09)


@cases(
    with_the_curve=({"lateral_accel": on(4, 5, value=1.6, otherwise=1)}, passes(4, 0.4)),
    against_the_curve=({"lateral_accel": on(4, 5, value=-0.5, otherwise=1)}, fails(4, 0.5)),
    outside_the_procedure=({"lateral_accel": on(11, value=4, otherwise=1)}, passes(2, 1)),
    no_procedure=({"lateral_accel": 1, "change_mode": 1}, IDLE),
)
def test_acceleration_counts_from_the_curves_own(changes, expected):
    columns = commanded(speed=25, lane_curvature=1 / 25**2, **changes)
    assert outcome("change-lateral-accel", columns, C) == expected


@pytest.mark.parametrize(("step", "verdict"), [(2.5, "pass"), (2.51, "fail")])
def test_the_jerk_limit_holds_even_where_the_lane_bends_as_fast(step, verdict):
    accel = on(4, value=step)
    bend = on(4, value=step / 25**2)
    columns = commanded(speed=25, lateral_accel=accel, lane_curvature=bend)
    assert outcome("change-lateral-accel", columns, C)[0] == verdict


@cases(
    after_2_s=({"hands_warning": on(4)}, passes(4, 1)),
    withdrawn=({"hands_warning": on(2, 2.01, 3)}, fails(2.02, 0.99)),
    wheel_held=({"hands_on": 1, "hands_warning": on(4)}, IDLE),
    refused_and_warned_in_time=({"change_mode": 1, "hands_warning": on(4.99)}, passes(4.99)),
    refused_and_warned_later=({"change_mode": 1, "hands_warning": on(5)}, IDLE),
    not_indicated=({"indicator": 0, "hands_warning": on(1)}, IDLE),
)
def test_hands_off_are_warned_of_while_a_change_is_asked_for(changes, expected):
    columns = commanded(**IN_LANE | {"hands_on": 0} | changes)
    assert outcome("change-hands-warning", columns, C) == expected


@cases(
    unhindered=({}, fails(14.1, 1)),
    driver_steers=(steering(10, 11), IDLE),
    marking_lost=({"lane_left_seen": off(10, 11)}, IDLE),
    failure=({"sensors_ok": off(10, 11)}, IDLE),
    switched_off=({"b1_switch": off(10, 11)}, IDLE),
    automated=({"auto_mode": on(10, 11, value=2)}, IDLE),
    other_side_indicated=({"indicator": {0: 0, 2: 1, 10: -1}}, IDLE),
    failure_by_its_own_word=({"failure_warning": on(10, 11)}, UNDECIDED),
    too_fast=({"speed": {0: 100 / 3.6, 10: 51}}, IDLE),
)
def test_lane_keeping_resumes_unless_it_is_hindered(changes, expected):
    columns = commanded(seconds=15.08, b1_mode={0: 2, 2: 1}, **changes)
    assert outcome("change-resume", columns, declaring("C", "E")) == expected


@cases(
    soon_after=({}, passes(10.2, 0.3)),
    before=({"indicator": on(2, 9)}, passes(10, 0.5)),
    lane_keeping_never_left=({"b1_mode": 2}, fails(9.6, 0.61)),
    cancelled_on_the_way=({"indicator": on(2), "indicator_cancel": on(8, 8.1)}, passes(10, 0.5)),
    cancelled_before_the_start=(
        {"indicator": on(2, 11), "indicator_cancel": on(5, 5.1)},
        fails(10.51, 0.5),
    ),
)
def test_the_indicator_is_timed_from_the_return_of_lane_keeping(changes, expected):
    assert outcome("change-resume", commanded(**changes), C) == expected


def test_cancelling_the_stalk_does_not_end_the_systems_own_indicator():
    columns = proposed(indicator_request=on(2, 11), indicator_cancel=on(10))
    assert outcome("change-resume", columns, D) == fails(10.51, 0.5)


@cases(
    during=({"driver_torque": on(4, 5, value=8)}, passes(4, 50 - 8 / 0.2)),
    afterwards=({"driver_torque": on(11, 12, value=12)}, IDLE),
    not_steering=({"driver_torque": on(4, 5, value=12), "steer_active": 0}, IDLE),
)
def test_force_counts_while_the_lane_change_steers(changes, expected):
    assert outcome("change-override-force", commanded(**changes), C) == expected
