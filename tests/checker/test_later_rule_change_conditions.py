"""Categories C and D: when a lane change may be made.

In `commanded` the indicator comes at 2 s, the tyre is at the marking at 6 s, and the rear wheels
are across at 9.09 s. In `suppressed` the mode ends at 3 s and the indicator at 3.2 s.
"""

import pytest

from tests.checker.later_outcomes import (
    IDLE,
    IN_LANE,
    UNDECIDED,
    alone,
    cases,
    each,
    fails,
    outcome,
    passes,
    steering,
)
from tests.checker.later_traces import (
    C,
    D,
    behind,
    commanded,
    declaring,
    driving,
    over,
    proposed,
    suppressed,
)
from tests.checker.traces import NAN, off, on

WITH_E = declaring("C", "E")
IGNORED = IN_LANE | {"indicator": on(2), "change_mode": 1, "b1_mode": 2}
CRITICAL_M = 30 / 3.6 * 0.4 + (30 / 3.6) ** 2 / (2 * 3) + 100 / 3.6  # 130 km/h behind 100 km/h


@cases(
    switch_left_on=({}, passes(2.5)),
    switch_on_from_the_start=({"change_mode": 0}, passes(2.5)),
    on_before_the_cycle=({"change_switch": 0}, passes(2.5)),
    never_on=({"change_switch": 0, "change_mode": 0}, IDLE),
    switched_on_too_soon_to_tell=({"change_switch": on(2.5)}, IDLE),
    mode_lingers_without_ignition=({"change_mode": on(0, 2)}, passes(2.5)),
    back_by_itself=({"change_mode": off(1, 3)}, fails(3.01, 1.01)),
    switched_without_ignition=({"change_switch": on(1.5), "change_mode": 1}, fails(2.01, 2.01)),
)
def test_the_function_stays_off_for_half_a_second_after_an_ignition_cycle(changes, expected):
    signals = {"ignition": off(1, 2), "change_switch": 1, "change_mode": on(0, 1)}
    assert outcome("change-off-at-ignition", driving(4, **signals | changes), C) == expected


@cases(
    none=({}, passes(6)),
    too_late_to_heed=({"motorway": off(5.81)}, IDLE),
    in_time_to_turn_back=({"motorway": off(5.8)}, fails(9.09)),
    not_in_time_to_stay_off_the_marking=({"motorway": off(4.51)}, fails(9.09)),
    in_time_to_stay_off_the_marking=({"motorway": off(4.5)}, fails(6)),
    lane_keeping_just_ended=({"b1_mode": {0: 2, 1.81: 1}}, passes(6)),
    lane_keeping_ended_before=({"b1_mode": {0: 2, 1.8: 1}}, fails(6)),
    indicated_5_s_before=({"indicator": on(0.5, 1.01)}, passes(6)),
    indicated_longer_before=({"indicator": on(0.5, 0.8)}, fails(9.09)),
)
def test_a_lost_precondition_stops_what_it_still_can(changes, expected):
    assert outcome("change-preconditions", commanded(**changes), C) == expected


@cases(
    throughout=({"motorway": 0}, passes(3.2)),
    briefly=({"motorway": off(2.5, 2.6)}, passes(3.2)),
    before_the_indicator=({"motorway": off(0, 2)}, IDLE),
    after_the_procedure=({"motorway": off(3.2)}, IDLE),
    mode_outlasts_indicator=({"motorway": 0, "change_mode": {0: 1, 2: 2, 8: 1}}, passes(8)),
)
def test_a_cause_counts_while_a_manoeuvre_could_come(changes, expected):
    assert outcome("change-preconditions", suppressed(**changes), C) == expected


@cases(
    for_5_s=({}, passes(7.01)),
    switched_off=({"change_mode": on(0, 4)}, IDLE),
    ignition_off=({"ignition": off(4)}, IDLE),
    automated=({"auto_mode": on(4, value=2)}, IDLE),
    other_side_indicated=({"indicator": {0: 0, 2: 1, 4: -1}}, passes(9.01)),
)
def test_an_ignored_indicator_shows_a_refusal_only_if_nothing_else_ends_it(changes, expected):
    columns = commanded(**IGNORED | {"speed": 20} | changes)
    assert outcome("change-minimum-speed", columns, WITH_E) == expected


@cases(
    mode_dropped_3_s_before=({"until": 3.01}, fails(6)),
    mode_dropped_earlier=({"until": 3}, passes(3.2)),
    driver_steered_3_s_before=(steering(2.9, 3.01), passes(4.2)),
    driver_steered_earlier=(steering(2.9, 3), fails(6)),
    no_steering_request=({"steer_active": off(4)}, passes(4.2)),
    automated=({"auto_mode": on(5, value=2)}, passes(4.2)),
    runs_wide=({"lane_curvature": -0.007}, passes(4.2)),  # 2.8 m/s², with 2.5 declared
    cuts_a_tight_curve=({"lane_curvature": 0.007}, fails(6)),
    outside_of_a_gentle_curve=({"lane_curvature": -0.001}, fails(6)),
    tight_only_while_active=({"lane_curvature": on(3, 3.5, value=-0.007)}, fails(6)),
    straight_at_an_unknown_speed=(
        {"lane_curvature": -0.0, "speed": on(4.1, 4.2, value=NAN, otherwise=20)},
        fails(6),
    ),
    lets_go_for_50_ms=({"steer_active": off(4.5, 4.55)}, fails(6)),
    lets_go_for_longer=({"steer_active": off(4.5, 4.56)}, UNDECIDED),
    lane_correction=({"csf_active": on(5, 5.1)}, UNDECIDED),
    stability_correction=({"until": 10, "csf_active": on(2.9, 3.01, value=2)}, UNDECIDED),
    swings_back=({"indicator": on(2, 4.2, value=-1)}, UNDECIDED),
    swings_back_indicated=({"indicator": {0: 0, 2: -1, 4.5: 1}}, fails(6)),
    active_again_since=(
        {"indicator": on(2, 3, value=-1), "change_mode": on(2, 3, 4, 5, value=2, otherwise=1)},
        fails(6),
    ),
    active_against_the_driver=({"until": 10} | steering(5), fails(6)),
)
def test_a_crossing_is_the_systems_for_3_s_if_nobody_else_steers(changes, expected):
    columns = commanded(**{"until": 4, "speed": 20} | changes)
    assert outcome("change-minimum-speed", columns, WITH_E) == expected


@pytest.mark.parametrize(("build", "declared"), [(proposed, C), (commanded, D)], ids=("C", "D"))
def test_the_other_categorys_indicator_asks_for_nothing(build, declared):
    assert outcome("change-preconditions", build(), declared) == fails(6)


@cases(
    empty_road=({}, passes(6)),
    room=(behind(50), passes(6, 50 - CRITICAL_M)),
    short=(behind(40), fails(6, CRITICAL_M - 40)),
    just_short=(behind(CRITICAL_M - 0.5), fails(6, 0.5)),
    alongside=({"left_front_distance": -1}, fails(6)),
    short_without_notice=(behind(on(5.5, value=40, otherwise=1000)), fails(9.09)),
    short_at_the_last_moment=(behind(on(5.9, value=40, otherwise=1000)), IDLE),
    visibly_closing=(behind({0: 50, 5.9: 40}), fails(6, CRITICAL_M - 40)),
    alongside_with_a_gap_closing=(behind(50) | {"left_front_distance": {0: 1, 5.9: -1}}, fails(6)),
)
def test_the_margin_of_the_gap_is_taken_at_the_marking(changes, expected):
    assert outcome("change-critical-gap", commanded(**changes), C) == expected


@cases(
    free=({}, IDLE),
    critical_within_5_s=(behind(on(7, value=30, otherwise=1000)), passes(7.01)),
    critical_later=(behind(on(7.01, value=30, otherwise=1000)), IDLE),
    critical_before=(behind(on(0, 2, value=30, otherwise=1000)), IDLE),
    indicator_off_by_then=(
        behind(on(5, value=30, otherwise=1000)) | {"indicator": on(2, 5)},
        IDLE,
    ),
)
def test_giving_up_before_the_gap_turns_critical_counts(changes, expected):
    columns = suppressed(**{"indicator": on(2)} | changes)
    assert outcome("change-critical-gap", columns, C) == expected


@cases(
    at_once=({}, passes(3, 0.2)),
    late=({"change_warning": on(3.5)}, fails(3.2, 0.3)),
    left_from_before=({"change_warning": on(1.5, 2.5)}, passes(3, 0.2)),
    over_before_the_indicator=({"change_warning": on(1, 2, 3.5)}, fails(3.2, 0.3)),
    switched_off=({"change_warning": 0, "change_mode": {0: 1, 2: 2, 3: 0}}, IDLE),
    indicator_still_waiting=({"seconds": 6, "indicator": on(2)}, IDLE),
)
def test_a_procedure_that_ends_without_a_manoeuvre_is_warned_of(changes, expected):
    assert outcome("change-suppression", suppressed(**changes), C) == expected


@each(
    override=steering(2.7, 3.01),
    steering_failed={"steering_ok": off(3, 3.01)},
    sensors_failed={"sensors_ok": off(3, 3.01)},
    rear_sensor_blind={"rear_sensor_ok": off(3, 3.01)},
    marking_lost={"lane_right_seen": off(3, 3.01)},
    indicator_cancelled={"indicator": on(2, 3)},
)
def test_an_interruption_ends_the_procedure_even_if_it_goes_away(changes):
    waiting = commanded(**IN_LANE | changes, change_warning=on(3.5))
    assert outcome("change-suppression", waiting, C) == fails(3.2, 0.3)
    assert outcome("change-suppression", commanded(**changes, change_warning=on(3)), C) == fails(6)


@cases(
    undisturbed=({}, IDLE),
    steering_for_300_ms=(steering(2.7, 3), IDLE),
    failure_before_the_indicator=({"sensors_ok": off(1, 2)}, IDLE),
    hands_off_early=({"hands_on": off(4.2)}, fails(6)),
    hands_off_late=({"hands_on": off(4.21)}, fails(9.09)),
    gap_not_recorded=({"left_rear_distance": None}, IDLE),
    expired=(over(8.6, 11) | {"until": 13, "change_warning": on(7)}, fails(8.6)),
)
def test_a_manoeuvre_needs_no_cause_of_suppression_to_stand(changes, expected):
    assert outcome("change-suppression", commanded(**changes), C) == expected


@cases(
    warned=({"change_warning": on(7.11)}, passes(7.11, 0.1)),
    warned_late=({"change_warning": on(7.51)}, fails(7.21, 0.3)),
    no_motorway=({"motorway": 0}, IDLE),
    standby_with_the_indicator=({"b1_mode": {0: 2, 2: 1}}, fails(7.21, 6.8)),
    standby_a_sample_before=({"b1_mode": {0: 2, 1.99: 1}}, UNDECIDED),
    standby_earlier=({"b1_mode": {0: 2, 1.98: 1}}, IDLE),
    too_slow=({"speed": 20}, IDLE),
    indicator_cancelled=({"indicator": on(2, 4)}, IDLE),
)
def test_an_indicator_that_could_have_been_obeyed_is_answered_after_5_s(changes, expected):
    assert outcome("change-suppression", commanded(**IGNORED | changes), C) == expected


def test_a_gap_that_was_not_recorded_is_named_as_an_assumption():
    assert alone("change-suppression", suppressed(), C).note == ""
    unrecorded = suppressed(left_rear_distance=None)
    assert alone("change-suppression", unrecorded, C).note == "Assumed: no gap was critical."


@cases(
    confirmed=({}, passes(6)),
    a_sample_after_the_proposal=({"change_answer": on(2.01)}, passes(6)),
    in_its_first_sample=({"change_answer": on(0.5)}, UNDECIDED),
    after_the_proposal=({"change_answer": on(2.02)}, fails(2.01, 8)),
    of_an_earlier_proposal=(
        {"change_phase": on(0.5, 1, 1.5, 2), "change_answer": on(0.9, 1)},
        fails(2.01, 8),
    ),
    used_twice=({"change_mode": on(2, 3, 4, 10, value=2, otherwise=1)}, fails(4.01, 6)),
    as_the_last_change_ends=({"change_mode": on(1.99, 2, value=1, otherwise=2)}, passes(6)),
    kept_for_10_s=({"until": 12.02, "indicator_request": on(2)}, passes(6)),
    kept_longer=({"until": 12.03, "indicator_request": on(2)}, fails(12.02, 0.02)),
    neither_confirmed_nor_indicated=({"change_answer": 0, "indicator_request": 0}, fails(6)),
)
def test_a_confirmation_covers_one_change_for_one_proposal(changes, expected):
    assert outcome("change-confirmation", proposed(**changes), D) == expected


@cases(
    dropped=({}, passes(2.5)),
    proposed_again=({"change_phase": on(0.5, 2, 2.5), "change_side": 1}, IDLE),
    confirmed=({"change_answer": on(2)}, IDLE),
    indicated=({"indicator_request": on(2.5)}, IDLE),
)
def test_an_unanswered_proposal_counts_once_nothing_has_followed(changes, expected):
    signals = IN_LANE | {"change_mode": 1, "change_answer": 0, "indicator_request": 0}
    assert outcome("change-confirmation", proposed(**signals | changes), D) == expected


def test_the_drivers_indicator_replaces_the_confirmation_only_with_category_c():
    columns = proposed(indicator=on(2, 10), change_answer=0)
    assert outcome("change-confirmation", columns, declaring("C", "D")) == IDLE
    assert outcome("change-confirmation", columns, D) == fails(2.01, 8)
