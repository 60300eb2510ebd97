"""The lane changes of Category E, and their absence in B2.

`overtaking` is 0.2 m out of the middle at 4.47 s, at the marking at 6 s, half across at 7.5 s and
across at 9.09 s. `aborted` is 0.2 m out from 4.45 s until 7.56 s.
"""

from tests.checker.later_outcomes import (
    IDLE,
    UNDECIDED,
    cases,
    each,
    fails,
    outcome,
    passes,
    steering,
)
from tests.checker.later_traces import B2, E, aborted, active, behind, driving, overtaking, path
from tests.checker.traces import off, on

# Half across from 7.45 s until 8.34 s, and back within 0.2 m of the middle at 9.82 s.
THERE_AND_BACK = path((4, 0), (5.995, 0.85), (8, 2.2), (10, 0))


def critical(*edges):
    """At 130 km/h, 42.7 m are needed. It could still keep clear within 14.9 m."""
    return behind(on(*edges, value=40, otherwise=1000))


def imminent(*edges):
    """At 220 km/h it needs 199 m to keep clear. The critical gap stops counting at 130 km/h."""
    return behind(on(*edges, value=60, otherwise=1000), 220)


def head_start(at=5.01, metres=0.21, before=()):
    """For an indicator at 6 s. It is 0.2 m further out at 7.01 s, and at the marking at 9 s."""
    step = (at - 0.01, 0), (at, metres), (7, metres), (7.01, 0.5)
    return path(*before, *step, (8.995, 0.85), (11.995, 2.8), (13, 3.65))


@cases(
    free=({}, passes(4.47)),
    motorway_ended_in_time=({"motorway": off(2.97)}, fails(4.47)),
    motorway_ended_too_late=({"motorway": off(2.98)}, IDLE),
    no_lane=({"left_lane_exists": 0}, fails(4.47)),
    rear_sensor_blind=({"rear_sensor_ok": 0}, fails(4.47)),
    critical_gap=(critical(0), fails(4.47)),
    fast_vehicle=(imminent(0), fails(4.47)),
    critical_well_before_the_marking=(critical(4.5), fails(9.09)),
    critical_without_notice=(critical(5.9), passes(4.47)),
    closing_but_not_critical=(behind(45), passes(4.47)),
    critical_and_turned_back=(critical(4.5) | THERE_AND_BACK, passes(4.47)),
)
def test_a_change_begins_only_into_a_safe_gap(changes, expected):
    assert outcome("auto-change-conditions", overtaking(**changes), E) == expected


@cases(
    in_the_second_before=(head_start(), fails(9)),
    earlier=(head_start(at=5), passes(7.01)),
    small=(head_start(metres=0.2), passes(7.01)),
    never_at_the_marking=(path((5, 0), (5.01, 0.21), (7, 0.21), (7.01, 0.5)), passes(7.01)),
    driver_steered_5_s_before=(steering(0.5, 1.01), passes(7.01)),
    driver_steered_earlier=(steering(0.5, 1), fails(9)),
    after_indicating_the_other_way=({"indicator_request": {0: -1, 2: 0, 6: 1}}, passes(7.01)),
    after_a_marking=(head_start(before=((1.5, -0.9), (2, 0))), passes(7.01)),
)
def test_the_indicator_comes_before_the_movement(changes, expected):
    columns = driving(**head_start() | {"indicator_request": on(6)} | changes)
    assert outcome("auto-change-conditions", columns, E) == expected


@cases(
    never_indicated=({}, fails(7.5)),
    indicated_5_s_before=({"indicator_request": on(2, 2.51)}, IDLE),
    indicated_earlier=({"indicator_request": on(2, 2.5)}, fails(7.5)),
    minimum_risk=({"auto_manoeuvre": on(7)}, IDLE),
    emergency=({"auto_manoeuvre": on(7, value=2)}, IDLE),
    steering_failed=({"steering_ok": off(7)}, IDLE),
    driver_steers=(steering(7), IDLE),
    not_in_control=(active(0, 7), IDLE),
)
def test_entering_the_next_lane_unindicated_needs_an_excuse(changes, expected):
    columns = overtaking(**{"indicator_request": 0} | changes)
    assert outcome("auto-change-conditions", columns, E) == expected


@each(
    failure={"sensors_ok": off(5, 5.1)},
    failure_just_before={"sensors_ok": off(2, 2.96)},
    marking_lost={"lane_right_seen": off(5, 5.1)},
    emergency={"auto_manoeuvre": on(5, 5.1, value=2)},
    driver_steers=steering(5, 5.1),
    deactivated=active(0, 5),
    motorway_ends={"motorway": off(5, 5.1)},
    demand_begins={"transition_demand": on(5)},
    minimum_risk_begins={"auto_manoeuvre": on(5)},
    doubtful_gap=behind(on(5, 5.1, value=60, otherwise=1000)),
    lane_ends={"left_lane_exists": off(5, 5.1)},
)
def test_a_cause_excuses_turning_back(changes):
    assert outcome("auto-change-completion", aborted(**changes), E) == IDLE


@cases(
    none=({}, fails(7.56)),
    failure_long_before=({"sensors_ok": off(2, 2.95)}, fails(7.56)),
    stability_correction=({"csf_active": on(5, 5.1, value=2)}, UNDECIDED),
    held_up=({"speed": 3.9, "lead_distance": 29.9}, UNDECIDED),
    slow_with_room_ahead=({"speed": 3.9, "lead_distance": 30}, fails(7.56)),
    close_but_moving=({"speed": 4, "lead_distance": 29.9}, fails(7.56)),
    slow_with_no_lead_recorded=({"speed": 3.9, "lead_distance": None}, fails(7.56)),
    standing_demand=({"transition_demand": 1}, fails(7.56)),
    standing_minimum_risk=({"auto_manoeuvre": 1}, fails(7.56)),
    road_not_recorded=({"motorway": None, "left_lane_exists": None}, fails(7.56)),
    no_lane_beyond_the_new_one=(THERE_AND_BACK | {"left_lane_exists": off(7.6, 8)}, fails(9.82)),
)
def test_turning_back_without_a_cause_fails(changes, expected):
    assert outcome("auto-change-completion", aborted(**changes), E) == expected


@cases(
    completed=({}, passes(9.09)),
    stuck=(path((4, 0), (5.995, 0.85)), fails(24.48, 0.54)),
    stuck_with_a_cause=(path((4, 0), (5.995, 0.85)) | {"sensors_ok": off(5, 6)}, IDLE),
)
def test_a_change_is_completed_within_20_s(changes, expected):
    assert outcome("auto-change-completion", overtaking(seconds=25, **changes), E) == expected


SWAY = (2.5, 0), (2.51, 0.3), (3, 0.3), (3.01, 0)  # 0.3 m out from 2.51 s until 3.01 s


@cases(
    then_completed=(path(*SWAY, (4, 0), (9, 3.65)), UNDECIDED),
    completed_after_the_indicator=(
        path(*SWAY, (4, 0), (9, 3.65)) | {"indicator_request": on(2, 6)},
        UNDECIDED,
    ),
    then_given_up=({}, fails(10)),
    then_given_up_for_a_cause=({"sensors_ok": off(5, 5.1)}, UNDECIDED),
    indicator_off_already=({"indicator_request": on(2, 2.8)}, fails(3.01)),
    indicator_left_on=({"indicator_request": on(2)}, fails(22.52, 2.5)),
    as_far_as_the_marking=(path(*SWAY[:2], (2.8, 0.9), *SWAY[2:], (4, 0), (9, 3.65)), fails(3.01)),
)
def test_a_sway_inside_the_lane_fails_only_once_the_change_is_given_up(changes, expected):
    columns = overtaking(seconds=25, **path(*SWAY) | changes)
    assert outcome("auto-change-completion", columns, E) == expected


@cases(
    on_the_marking=(imminent(6.5, 6.71), fails(9.09)),
    for_an_instant=(imminent(6.5, 6.7), IDLE),
    from_inside_the_lane=(imminent(5, 6), fails(9.09)),
    passed_while_inside_the_lane=(imminent(5, 5.99), IDLE),
    once_half_across=(imminent(7.3), IDLE),
    before_it_moves=(imminent(1, 4), IDLE),
    only_critical=(critical(5), IDLE),
)
def test_completing_despite_a_danger_fails(changes, expected):
    assert outcome("auto-change-abort", overtaking(**changes), E) == expected


@cases(
    none=({}, IDLE),
    critical=(critical(5, 6), passes(7.56)),
    imminent=(imminent(5, 6), passes(7.56)),
    as_it_sets_off=(critical(4, 4.46), passes(7.56)),
    before_it_sets_off=(critical(4, 4.45), IDLE),
    only_beyond_the_new_lane=(THERE_AND_BACK | critical(7.6, 8), IDLE),
    driver_took_over=(critical(5, 6) | active(0, 6), IDLE),
)
def test_turning_back_counts_as_an_abort_only_for_a_danger(changes, expected):
    assert outcome("auto-change-abort", aborted(**changes), E) == expected


@cases(
    both_lanes=({}, passes(5)),
    one_lane=({"left_lane_exists": 0}, passes(5)),
    no_lane=({"left_lane_exists": 0, "right_lane_exists": 0}, IDLE),
    lanes_not_recorded=({"left_lane_exists": None, "right_lane_exists": None}, passes(5)),
    on_a_marking=(path((0, 0.9)), IDLE),
    not_in_control=({"auto_mode": 1}, IDLE),
    indicator_glitch=({"indicator_request": on(1, 1.01)}, passes(6.01)),
    indicates=({"indicator_request": on(1, 2)}, fails(1.01, 1)),
)
def test_b2_shows_that_it_stays_by_5_s_beside_another_lane(changes, expected):
    assert outcome("auto-no-lane-change", driving(7, **changes), B2) == expected
