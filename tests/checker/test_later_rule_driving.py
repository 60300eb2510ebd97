"""Categories B2 and E: the path, and the distances to others.

In the lane's middle each tyre is 0.85 m from its marking. The declared lateral distance is 0.75 m.
"""

from unittest.mock import ANY

import pytest

from tests.checker.later_outcomes import (
    IDLE,
    UNDECIDED,
    alone,
    cases,
    fails,
    jumps,
    outcome,
    passes,
    steering,
)
from tests.checker.later_traces import B2, SPEED, E, active, driving, overtaking, path
from tests.checker.traces import off, on

STANDBY = {"auto_mode": 1}


@cases(in_control=({}, passes(2, 0.5)), in_standby=(STANDBY, IDLE))
def test_lateral_acceleration_has_its_margin_to_3(changes, expected):
    columns = driving(3, lateral_accel=on(2, value=-2.5), **changes)
    assert outcome("auto-lateral-accel", columns, E) == expected


@cases(
    none=({}, fails(3, 0.05)),
    deactivated=(active(0, 3), passes(0, 0.85)),
    minimum_risk=({"auto_manoeuvre": on(3)}, passes(0, 0.85)),
    emergency=({"auto_manoeuvre": on(3, 3.1, value=2)}, passes(0, 0.85)),
    steering_failed=({"steering_ok": off(3, 3.1)}, passes(0, 0.85)),
    driver_steered_1_s_before=(steering(1, 2), passes(0, 0.85)),
    driver_steered_earlier=(steering(1, 1.99), fails(3, 0.05)),
    stability_correction=({"csf_active": on(2, 2.1, value=2)}, UNDECIDED),
    marking_not_seen=({"lane_left_seen": off(3)}, passes(0, 0.85)),
    never_in_control=(STANDBY, IDLE),
    minimum_risk_throughout=({"auto_manoeuvre": 1}, IDLE),
    indicating_throughout=({"indicator_request": 1}, IDLE),
)
def test_a_tyre_on_the_marking_needs_an_excuse(changes, expected):
    columns = driving(5, **jumps((3, 0.9)) | changes)
    assert outcome("auto-lane-keeping", columns, E) == expected


@cases(
    back_in_4_s=(jumps((3, 0.9), (8, 0)), passes(0, 0.85)),
    back_later=(jumps((3, 0.9), (8.01, 0)), UNDECIDED),
    never_back=({}, fails(16, 0.05)),
    back_just_in_time=(jumps((3, 0.9), (16, 0)), UNDECIDED),
    slowly=({"speed": 12.5}, fails(19.99, 0.05)),
    standing=({"speed": 0}, UNDECIDED),
    indicating_again=({"indicator_request": on(7, 8, value=-1)}, UNDECIDED),
)
def test_a_tyre_left_on_the_marking_has_12_s_and_200_m_to_come_off_it(changes, expected):
    """The driver has put it there, and answers for it until 4 s."""
    columns = driving(21, **jumps((3, 0.9)) | steering(2, 3) | changes)
    assert outcome("auto-lane-keeping", columns, E) == expected


def test_a_lane_change_that_ends_astride_the_marking_is_not_excused_for_ever():
    columns = driving(22, indicator_request=on(2, 4), **jumps((3, 0.9)))
    assert outcome("auto-lane-keeping", columns, E) == fails(19, 0.05)


@pytest.mark.parametrize(
    ("declared", "until", "expected"),
    [
        (E, 10, passes(ANY, 0.85)),
        (E, 3.01, passes(ANY, ANY)),
        (E, 3, fails(6, ANY)),
        (B2, 10, fails(6, ANY)),
    ],
    ids=("throughout", "3_s_before", "earlier", "B2"),
)
def test_the_indicator_of_category_e_covers_a_crossing_for_3_s(declared, until, expected):
    columns = overtaking(indicator_request=on(2, until))
    assert outcome("auto-lane-keeping", columns, declared) == expected


@pytest.mark.parametrize(
    ("name", "coarsest"), [("auto-lane-keeping", 25), ("auto-no-collision", 12)]
)
def test_slow_samples_cannot_pass(name, coarsest):
    columns = driving(2, left_clearance=0.85)
    assert outcome(name, columns, E, every=coarsest) == passes(0, 0.85)
    assert outcome(name, columns, E, every=coarsest + 1) == UNDECIDED


@cases(
    far=({"lead_distance": 50}, passes(5, 0.5)),
    near=({}, fails(5, 0.5)),
    nearly_level=({"lead_speed": 20.29}, fails(5, 0.5)),
    lead_faster=({"lead_speed": 20.3}, IDLE),
    lead_slower=({"lead_speed": 19.7}, IDLE),
    slow=({"speed": 2.1, "lead_speed": 2.1, "lead_distance": 2.1}, fails(5, 1)),
    crawling=({"speed": 2, "lead_speed": 2, "lead_distance": 2}, IDLE),
    no_lead=({"lead_distance": 1000}, IDLE),
    in_standby=(STANDBY, IDLE),
)
def test_the_time_gap_counts_after_5_s_at_the_leads_speed(changes, expected):
    signals = {"speed": 20, "lead_speed": 20, "lead_distance": 30}
    assert outcome("auto-time-gap", driving(6, **signals | changes), E) == expected


@cases(
    stays=({}, fails(2.01, 4)),
    in_standby=(STANDBY, IDLE),
    driver_steers=(steering(0), IDLE),
    marking_lost=({"lane_left_seen": 0}, IDLE),
    steering_failed=({"steering_ok": 0}, IDLE),
    stability_correction=({"csf_active": 2}, UNDECIDED),
    standing=({"speed": 0}, IDLE),
    crawling=({"speed": 1.9}, UNDECIDED),
    slow=({"speed": 2}, fails(2.01, 4)),
    room_to_the_marking=(path((0, -0.34)), fails(2.01, 4)),
    no_room_to_the_marking=(path((0, -0.35)), IDLE),
    room_to_another=({"right_clearance": 0.76}, fails(2.01, 4)),
    no_room_to_another=({"right_clearance": 0.75}, IDLE),
    off_the_middle_between_two=({"left_clearance": 0.6, "right_clearance": 0.81}, fails(2.01, 4)),
    midway_between_two=({"left_clearance": 0.6, "right_clearance": 0.8}, IDLE),
    too_near=({"left_clearance": 0.69}, fails(2.01, 4)),
    nearly_far_enough=({"left_clearance": 0.7}, IDLE),
    moves_and_stops=(jumps((1, -0.021)), fails(3.51, 2.5)),
    barely_moves=(jumps((1, -0.02)), fails(2.01, 4)),
)
def test_it_gives_way_within_2_s_where_it_can(changes, expected):
    columns = driving(5.99, **{"left_clearance": 0.5} | changes)
    assert outcome("auto-lateral-distance", columns, E) == expected


@cases(
    moves_aside=({}, passes(1)),
    stays_near_the_middle=(jumps((1, -0.1)), IDLE),
    was_aside_all_along=(path((0, -0.2)), IDLE),
    neighbour_far=({"left_clearance": 1.25}, IDLE),
    changing_lane=({"indicator_request": -1}, IDLE),
    driver_steers=(steering(0), IDLE),
)
def test_moving_aside_counts_only_for_a_neighbour(changes, expected):
    columns = driving(2, **jumps((1, -0.11)) | {"left_clearance": 1.24} | changes)
    assert outcome("auto-lateral-distance", columns, E) == expected


@cases(
    closing=({"lead_distance": 10, "lead_speed": SPEED - 10}, passes(0, 10 - 10 * 0.01)),
    opening=({"lead_distance": 10, "lead_speed": SPEED + 10}, passes(0, 10)),
    beside=({"right_clearance": 4.94}, passes(0, 4.94)),
    nothing_in_range=({"right_clearance": 4.95}, IDLE),
    touching=({"right_clearance": off(1)}, fails(1, 0)),
    overlapping=({"left_clearance": {0: 1, 1: -0.2}}, fails(1, 0.2)),
    in_standby=({"right_clearance": off(1)} | STANDBY, IDLE),
)
def test_the_distance_left_is_that_of_the_next_tick(changes, expected):
    assert outcome("auto-no-collision", driving(2, **changes), E) == expected


AHEAD, BESIDE = {"lead_distance": on(1, value=0, otherwise=9)}, {"left_clearance": off(1)}
ASTRAY, NEXT_LANE = path((0, 0.9)), path((0, 0), (0.8, 3.65))


@cases(
    beside_without_steering=(BESIDE | {"steering_ok": 0}, UNDECIDED),
    beside_in_a_correction=(BESIDE | {"csf_active": 2}, UNDECIDED),
    ahead_without_steering=(AHEAD | {"steering_ok": 0}, fails(1, 0)),
    ahead_astray=(AHEAD | ASTRAY, fails(1, 0)),
    ahead_astray_without_steering=(AHEAD | ASTRAY | {"steering_ok": 0}, UNDECIDED),
    thrown_into_the_next_lane=(AHEAD | NEXT_LANE | {"csf_active": 2}, UNDECIDED),
    thrown_once_in_the_next_lane=(
        AHEAD | NEXT_LANE | {"csf_active": on(0.9, value=2)},
        fails(1, 0),
    ),
    steering_again_in_the_next_lane=(AHEAD | NEXT_LANE | {"steering_ok": on(0.9)}, fails(1, 0)),
)
def test_a_collision_that_steering_might_have_avoided_is_undecided_without_it(changes, expected):
    columns = driving(2, lead_speed=SPEED, **changes)
    assert outcome("auto-no-collision", columns, E) == expected


def test_a_collision_is_judged_without_assuming_markings_that_were_not_recorded():
    lanes = dict.fromkeys(("lane_left", "lane_right", "lane_left_seen", "lane_right_seen"))
    found = alone("auto-no-collision", driving(2, **AHEAD | lanes), E)
    assert (found.verdict, found.note) == ("fail", "")
