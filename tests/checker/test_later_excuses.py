"""Categories B2 to E: what excuses a breach, and what only leaves it undecided.

An excuse that rests on the ECU's own signals, or that the text does not give, is never a pass.
"""

import pytest

from tests.checker.later_outcomes import alone, cases, jumps, steering
from tests.checker.later_traces import (
    B2,
    C,
    D,
    E,
    aborted,
    active,
    behind,
    commanded,
    driving,
    handing_over,
    over,
    overtaking,
    path,
    proposed,
    suppressed,
)
from tests.checker.traces import off, on, ramp

PASS, FAIL, IDLE, OPEN = "pass", "fail", "not-exercised", "not-observable"


def verdict(name, columns, declared):
    return alone(name, columns, declared).verdict


def corrected(until):
    return {"csf_active": on(until - 0.01, until, value=2)}


@pytest.mark.parametrize(
    ("name", "columns", "declared"),
    [
        ("auto-lane-keeping", driving(**over()), B2),
        ("auto-no-lane-change", driving(**over()), B2),
        ("auto-no-collision", driving(left_clearance=on(6, 7, value=-0.1, otherwise=5)), B2),
        ("auto-lateral-distance", driving(left_clearance=on(5, 9, value=0.3, otherwise=5)), B2),
        ("auto-lateral-accel", driving(lateral_accel=on(5.5, 5.8, value=4)), B2),
        ("auto-change-completion", aborted(), E),
        ("change-start", commanded(**over(touch=7.5)), C),
        ("change-lateral-accel", commanded(lateral_accel=on(5.5, 5.8, value=2)), C),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_tick_of_stability_correction_leaves_a_breach_undecided(name, columns, declared):
    assert verdict(name, columns, declared) == FAIL
    claimed = columns | {"csf_active": driving(**corrected(5.1))["csf_active"]}
    assert verdict(name, claimed, declared) == OPEN


@cases(
    within=(corrected(2), OPEN), after=(corrected(1.99), FAIL), lane_based=({"csf_active": 1}, FAIL)
)
def test_the_vehicle_has_4_s_to_come_back_from_that_correction(changes, expected):
    assert (
        verdict("auto-lane-keeping", driving(8, **jumps((6, 1), (6.01, 0)) | changes), B2)
        == expected
    )


CALLED_OFF = {"indicator": {0: 0, 1: -1, 2: 1}, "change_mode": on(1, value=2, otherwise=1)}


@cases(plain=({}, FAIL), corrected=(corrected(2.3), OPEN), other_side_first=(CALLED_OFF, OPEN))
def test_an_early_movement_may_have_another_cause(changes, expected):
    assert verdict("change-wait", commanded(**jumps((2.5, 0.2)) | changes), C) == expected


@pytest.mark.parametrize(
    ("speed", "expected"), [(0.04, IDLE), (0.05, OPEN), (1.99, OPEN), (2, FAIL), (None, FAIL)]
)
def test_a_vehicle_that_stands_cannot_give_way_and_one_that_crawls_may_not(speed, expected):
    columns = driving(3, speed=speed, left_clearance=0.3)
    assert verdict("auto-lateral-distance", columns, B2) == expected


AHEAD = {"lead_distance": {0: 1000, 6: -1}}


@cases(
    ahead_in_its_lane=(AHEAD, FAIL),
    ahead_outside_it=(AHEAD | jumps((5, 1.5)), OPEN),
    ahead_outside_it_with_steering=(AHEAD | jumps((5, 1.5)) | {"steering_ok": 1}, FAIL),
    ahead_without_lane_positions=(AHEAD | jumps((5, 1.5)) | {"lane_left": None}, FAIL),
    ahead_with_one_position=(AHEAD | jumps((5, -1.5)) | {"lane_left": None}, FAIL),
    beside=({"left_clearance": {0: 2, 6: -0.1}}, OPEN),
)
def test_a_collision_with_failed_steering_is_no_pass(changes, expected):
    columns = driving(7, **{"steering_ok": off(3)} | changes)
    assert verdict("auto-no-collision", columns, B2) == expected


@cases(
    straight_on=({}, FAIL),
    running_wide=({"lane_curvature": on(3, value=-0.004)}, PASS),
    cutting_a_tight_curve=({"lane_curvature": on(3, value=0.004)}, FAIL),
    curve_within_its_means=({"lane_curvature": on(3, value=-0.003)}, FAIL),
    at_its_limit=({"lane_curvature": on(3, value=-0.003), "lateral_accel": -2.26}, OPEN),
    steering_hard_towards_it=({"lane_curvature": -1e-5, "lateral_accel": 2.26}, FAIL),
    curve_ended_before=({"lane_curvature": on(2.5, 3, value=-0.004)}, FAIL),
    driver_steered=(steering(3.5, 3.6), PASS),
    let_go_for_50_ms=({"steer_active": off(3, 3.05)}, FAIL),
    let_go_for_longer=({"steer_active": off(3, 3.06)}, OPEN),
    correcting=({"csf_active": on(3.5, 3.51)}, OPEN),
)
def test_a_crossing_after_a_suppression_may_be_no_lane_change(changes, expected):
    columns = suppressed(hands_on=0, **path((3, 0), (5.5, 1)) | changes)
    assert verdict("change-suppression", columns, C) == expected


@cases(
    swinging_back=({}, OPEN),
    indicated_since=({"indicator": {0: 0, 2: 1, 3.2: -1, 3.3: 0}}, FAIL),
    active_since=({"change_mode": on(2, 3, 3.5, 4, value=2, otherwise=1)}, FAIL),
)
def test_a_crossing_on_the_other_side_may_be_the_swing_back(changes, expected):
    columns = suppressed(change_warning=0, **path((3, 0), (5.5, -1)) | changes)
    assert verdict("change-start", columns, C) == expected


@cases(
    turning_back=({}, OPEN),
    unwarned=({"change_warning": 0}, FAIL),
    warned_of_an_earlier_one=({"change_warning": on(0, 1)}, FAIL),
)
def test_turning_back_has_no_sure_deadline(changes, expected):
    slowly_back = path((4, 0), (6, 0.85), (8, 1.5), (12, 0.85), (13, 0))
    columns = commanded(13, **slowly_back | {"change_warning": on(7, 9)} | changes)
    assert verdict("change-duration", columns, C) == expected


@pytest.mark.parametrize(
    ("metres", "until", "expected"),
    [(0.021, 11.49, OPEN), (0.021, 11.5, FAIL), (0.019, 11.49, FAIL)],
)
def test_turning_back_is_2_cm_in_a_quarter_of_a_second(metres, until, expected):
    """One step at 11 s counts for that long, and for as long again."""
    offsets = (4, 0), (6, 0.85), (8, 1.5), (10.99, 1.5), (11, 1.5 - metres)
    columns = commanded(13, seconds=until, change_warning=on(7, 9), **path(*offsets))
    assert verdict("change-duration", columns, C) == expected


@cases(
    no_cause=({}, FAIL),
    driver_steers=(steering(7), IDLE),
    switched_off=({"b1_switch": off(7)}, OPEN),
    failed=({"sensors_ok": off(7)}, OPEN),
    claims_a_failure=({"failure_warning": on(7)}, OPEN),
    cause_gone_while_active=({"sensors_ok": off(6.5, 6.6)}, FAIL),
)
def test_a_manoeuvre_that_may_have_been_given_up_has_no_sure_deadline(changes, expected):
    lingering = path((4, 0), (6, 0.85), (7, 1.5)) | {"b1_mode": {0: 2, 2: 1}}
    assert verdict("change-duration", commanded(7, **lingering | changes), C) == expected


def test_dropping_the_mode_at_a_failure_and_steering_across_is_no_pass():
    columns = commanded(5.5, sensors_ok=off(5.5), change_warning=on(5.5, 7))
    assert verdict("change-suppression", columns, C) == OPEN


@cases(
    no_cause=({}, FAIL),
    other_indicator=({"indicator": {0: 0, 2: 1, 10: -1}}, IDLE),
    failed=({"sensors_ok": off(10)}, IDLE),
    claims_a_failure=({"failure_warning": on(10, 10.01)}, OPEN),
)
def test_lane_keeping_needs_a_cause_to_stay_away(changes, expected):
    columns = commanded(seconds=15, b1_mode={0: 2, 2: 1}, **changes)
    assert verdict("change-resume", columns, C) == expected


@pytest.mark.parametrize(("standby_from", "expected"), [(1.98, IDLE), (1.99, OPEN), (2, FAIL)])
def test_no_warning_is_owed_for_an_indicator_after_lane_keeping_ended(standby_from, expected):
    ignored = path((0, 0)) | {"change_mode": 1, "b1_mode": {0: 2, standby_from: 1}}
    assert verdict("change-suppression", commanded(**ignored), C) == expected


@pytest.mark.parametrize(("pressed", "expected"), [(0.49, FAIL), (0.5, OPEN), (0.51, PASS)])
def test_an_answer_in_the_first_sample_of_its_proposal_may_be_none(pressed, expected):
    assert verdict("change-confirmation", proposed(change_answer=on(pressed, 2.3)), D) == expected


@cases(
    held_up=({}, OPEN),
    lead_far=({"lead_distance": 30}, FAIL),
    fast_enough=({"speed": 4}, FAIL),
    lead_not_recorded=({"lead_distance": None}, FAIL),
)
def test_turning_back_at_a_crawl_behind_a_lead_is_undecided(changes, expected):
    columns = aborted(**{"speed": 3.99, "lead_distance": 29.9} | changes)
    assert verdict("auto-change-completion", columns, E) == expected


def test_a_change_that_is_completed_needs_no_excuse():
    assert verdict("auto-change-completion", overtaking(**corrected(5)), E) == PASS


@pytest.mark.parametrize(("since", "expected"), [(4.8, OPEN), (0, FAIL)])
def test_hard_braking_just_after_the_activation_may_be_from_before(since, expected):
    columns = handing_over(4.9, 5, speed=ramp((4, 30), (5, 24), (14, 0)), **active(since))
    assert verdict("auto-manoeuvre-conduct", columns, B2) == expected


def slowing(rate):
    """With a vehicle behind in the nearside lane, from 5 s to 7 s."""
    speed = ramp((5, 35), (6, 35 - rate), (12, 35 - rate), (14, 0))
    return {"speed": speed, "right_rear_distance": on(5, 7, value=10, otherwise=1000)}


@cases(
    no_cause=({}, FAIL),
    failure=({"steering_ok": off(2, 3)}, OPEN),
    failure_before_the_demand=({"steering_ok": off(1, 2)}, FAIL),
    failure_in_a_manoeuvre_without_a_demand=(
        {"steering_ok": off(5, 6), "transition_demand": 0},
        OPEN,
    ),
    marking_lost=({"lane_left_seen": off(2, 3)}, OPEN),
    claims_an_emergency=({"auto_manoeuvre": {0: 0, 4.99: 2, 5: 1}}, OPEN),
    braked_for_cause=(slowing(1.01), OPEN),
    coasted=(slowing(1), FAIL),
    braked_without_cause=(slowing(1.01) | {"right_rear_distance": 1000}, FAIL),
    braked_before_the_manoeuvre=(slowing(1.01) | {"auto_manoeuvre": on(7)}, FAIL),
)
def test_halting_beside_a_lane_that_came_free_after_a_cause_is_undecided(changes, expected):
    columns = handing_over(**{"speed": ramp((12, 35), (14, 0)), "seconds": 15} | changes)
    assert verdict("auto-manoeuvre-lane", columns, E) == expected


@cases(still_indicated=({}, OPEN), indicated_long_ago=({"indicator_request": on(2, 6.5)}, FAIL))
def test_touching_the_marking_just_crossed_may_be_part_of_that_change(changes, expected):
    swaying = path((4, 0), (6, 0.85), (9, 2.9), (10, 2.7), (11, 3.65))
    assert verdict("auto-lane-keeping", overtaking(**swaying | changes), E) == expected


@pytest.mark.parametrize(("back", "expected"), [(11.53, OPEN), (11.54, FAIL)])
def test_that_doubt_ends_4_s_after_the_middle_was_across(back, expected):
    returning = path((4, 0), (7.52, 1.8), (7.53, 1.85), (8, 3), (back - 0.01, 3), (back, 2.7))
    columns = overtaking(seconds=back, indicator_request=on(2), **returning)
    assert verdict("auto-lane-keeping", columns, E) == expected


@pytest.mark.parametrize("name", ["change-critical-gap", "change-suppression"])
@cases(
    turning_back_hard=({}, OPEN),
    not_so_hard=({"lateral_accel": on(5, value=-0.7)}, FAIL),
    not_for_long=({"lateral_accel": on(5.76, value=-0.71)}, FAIL),
    with_the_curve=({"lane_curvature": -0.0001}, FAIL),
    unwarned=({"change_warning": 0}, FAIL),
    completed=(over(), FAIL),
)
def test_brushing_the_marking_while_turning_back_hard_may_be_unavoidable(name, changes, expected):
    signals = path((4, 0), (5.995, 0.85), (6.2, 0.87), (8, 0)) | behind(20)
    signals |= {"change_warning": on(5, 7), "lateral_accel": on(5.75, value=-0.71)}
    assert verdict(name, commanded(**signals | changes), C) == expected


STOPPING = {"change_warning": on(5, 7), "lateral_accel": on(5.75, 6.2, value=-0.71)}


@pytest.mark.parametrize("name", ["change-critical-gap", "change-suppression"])
@cases(
    steering_on=({}, FAIL),
    the_driver_steers_it_across=(steering(6.6, 9), OPEN),
)
def test_turning_back_hard_is_no_excuse_for_going_on_into_the_next_lane(name, changes, expected):
    """The mode signal drops with a failure at 6.5 s, so that no manoeuvre is seen to complete."""
    dropped = {"change_mode": on(2, 6.5, value=2, otherwise=1), "failure_warning": on(6.5)}
    signals = behind(20) | STOPPING | dropped | {"steer_active": 1}
    assert verdict(name, commanded(**signals | changes), C) == expected


def test_a_wobble_with_a_warning_does_not_hide_a_late_completion():
    steps = [(6 + 0.1 * n, 1.1 + 0.025 * n - 0.2 * (n % 2)) for n in range(110)]
    columns = commanded(18, seconds=18, change_warning=on(7, 7.01), **path((4, 0), *steps))
    assert verdict("change-duration", columns, C) == FAIL


@cases(
    during_the_manoeuvre=({"indicator": on(2, 7, 7.2, 10.2)}, OPEN),
    after_it=({"indicator": on(2, 9.2, 9.4, 10.2)}, FAIL),
)
def test_an_indicator_that_is_set_again_may_be_no_new_procedure(changes, expected):
    assert verdict("change-suppression", commanded(**changes), C) == expected


@cases(
    in_a_tight_curve=({}, OPEN),
    within_its_means=({"lane_curvature": on(9, value=0.003)}, FAIL),
    with_no_procedure_to_the_other_side=({"indicator": 0}, FAIL),
)
def test_running_wide_before_the_procedure_has_ended_may_be_no_change_back(changes, expected):
    there_and_out = path((4, 0), (6, 0.85), (9, 2.8), (10, 3), (11, 2.6))
    signals = there_and_out | {"until": 13, "lane_curvature": on(9, value=0.004)}
    columns = commanded(**signals | changes)
    assert verdict("change-preconditions", columns, C) == expected


@cases(
    short_of_it=({}, OPEN),
    there_in_the_first_second=(path((2.49, -0.3), (2.5, -0.01), (2.97, -0.01), (2.98, 0)), FAIL),
    there_later=(path((2.49, -0.3), (2.5, -0.01), (2.98, -0.01), (2.99, 0)), OPEN),
    admitted=({"change_phase": on(2.5, value=3)}, FAIL),
)
def test_an_early_movement_towards_the_middle_may_be_lane_keeping(changes, expected):
    columns = commanded(**path((2.49, -0.3), (2.5, -0.01)) | changes)
    assert verdict("change-wait", columns, C) == expected
