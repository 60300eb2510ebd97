"""Categories B2 and E: the emergency manoeuvre and the minimum risk manoeuvre.

`handing_over` demands at 2 s and begins the manoeuvre at 5 s. Braking is a half-second mean, so a
step of 1 m/s counts as 2 m/s² for half a second.
"""

from unittest.mock import ANY

import numpy as np
import pytest

from tests.checker.later_outcomes import IDLE, UNDECIDED, cases, each, fails, outcome, passes
from tests.checker.later_traces import (
    B2,
    E,
    active,
    declaring,
    driving,
    handing_over,
    overtaking,
    pulling_over,
)
from tests.checker.traces import off, on, ramp

STANDBY = {"auto_mode": 1}
UNBRAKED = fails(2.51, 0.1)  # for a danger from 1 s to 2.6 s


def lead(metres, speed=0, since=1, until=2.6):
    return {"lead_distance": on(since, until, value=metres, otherwise=1000), "lead_speed": speed}


def braking_lead(rate, stops_at):
    """It loses speed every half second, and would stand so many metres ahead."""

    def speed(time):
        return rate * (3 - np.floor(2 * time) / 2)

    def distance(time):
        metres = stops_at - speed(time) ** 2 / (2 * rate)
        return np.where((time >= 1) & (time < 2.595), metres, 1000)

    return {"lead_speed": speed, "lead_distance": distance}


# At 4 m/s², 20 m/s take 50 m and 10 m/s take 12.5 m.
@cases(
    standing_near=(lead(49.9), UNBRAKED),
    standing_far=(lead(50), IDLE),
    oncoming_counts_as_standing=(lead(50, -10), IDLE),
    slower_near=(lead(12.4, 10), UNBRAKED),
    slower_far=(lead(12.5, 10), IDLE),
    closing_on_its_bumper=(lead(0, 19), UNBRAKED),
    creeping_on_its_bumper=(lead(0, 19.01), IDLE),
    braking_near=(braking_lead(2.6, 49.9), UNBRAKED),
    braking_far=(braking_lead(2.6, 50.1), IDLE),
    braking_gently=(braking_lead(2.5, 49.9), IDLE),
    braking_hard_near=(braking_lead(11.9, 49.9), UNBRAKED),
    braking_hard_far=(braking_lead(11.9, 50.1), IDLE),
    steps_that_no_brake_makes=(braking_lead(12, 49.9), IDLE),
    brakes_failed=(lead(40) | {"brakes_ok": 0}, IDLE),
    in_standby=(lead(40) | STANDBY, IDLE),
    indicator_not_recorded=(lead(40) | {"indicator_request": None}, UNBRAKED),
)
def test_an_emergency_is_what_needs_over_4_m_s2(changes, expected):
    assert outcome("auto-emergency", driving(3, speed=20, **changes), E) == expected


def test_only_category_e_may_steer_round_the_obstacle():
    columns = overtaking(**lead(30, since=5, until=9))
    assert outcome("auto-emergency", columns, E) == IDLE
    assert outcome("auto-emergency", columns, B2) == fails(6.51, 2.5)


# At 2.5 m/s², 20 m/s take 80 m.
@cases(
    hard=(lead(30, until=2.4) | {"speed": {0: 20, 2: 18}}, passes(2, 0.5)),
    firm_but_not_enough=(lead(30) | {"seconds": 2.4, "speed": {0: 20, 2: 18.1}}, IDLE),
    firm=({}, passes(2.5)),
    firm_but_late=({"speed": {0: 20, 2.51: 18.7}}, IDLE),
    gentle=({"speed": {0: 20, 2.5: 18.75}}, IDLE),
    firm_without_need=(lead(80, until=1.01), IDLE),
    hard_without_need=({"lead_distance": 1000, "speed": {0: 20, 2: 17}}, IDLE),
    firm_in_standby=(STANDBY, IDLE),
)
def test_firm_braking_for_an_obstacle_exercises_the_rule(changes, expected):
    signals = lead(79, until=1.01) | {"seconds": 3, "speed": {0: 20, 2.5: 18.7}}
    assert outcome("auto-emergency", driving(**signals | changes), E) == expected


@pytest.mark.parametrize(
    ("lost", "expected"),
    [(1.9, "fail"), (2, "not-observable"), (2.35, "not-observable"), (2.36, "pass")],
    ids=("gentle", "perhaps_hard", "perhaps_gentle", "hard"),
)
def test_held_samples_must_show_more_than_4_m_s2(lost, expected):
    """At 10 Hz the half second may be 0.59 s, in which 4 m/s² take 2.36 m/s."""
    speed = ramp((0, 30), (3, 30 - 6 * lost))
    columns = driving(3, speed=speed, **lead(10, until=2.9))
    assert outcome("auto-emergency", columns, E, every=10)[0] == expected


@cases(
    after_3_s=({}, passes(5, 12)),
    never=({"auto_manoeuvre": 0}, fails(17.01, 3.01)),
    emergency_instead=({"auto_manoeuvre": on(5, value=2)}, IDLE),
    without_a_demand=({"transition_demand": 0}, IDLE),
    in_standby=(STANDBY, IDLE),
    control_just_ends=(active(0, 4), fails(4)),
)
def test_an_unanswered_demand_leads_to_the_manoeuvre(changes, expected):
    assert outcome("auto-manoeuvre-start", handing_over(**changes), E) == expected


@cases(
    gentle=({"speed": {0: 1.5, 7: 0}}, passes(7, 1)),
    within_the_speeds_resolution=({"speed": {0: 2.01, 7: 0}}, passes(7, 0)),
    hard=({}, fails(7, 2)),
    hard_before_it_began=({"speed": {0: 9, 4: 1.5, 7: 0}}, passes(7, 1)),
    just_activated=(active(6), UNDECIDED),
    driver_braked=({"brake_pedal": on(5.5, 6)}, passes(5, 4)),
    driver_braked_earlier=({"brake_pedal": on(5.5, 5.99)}, fails(7.49, 2)),
    emergency=({"auto_manoeuvre": {0: 0, 5: 1, 5.5: 2, 6: 1}}, passes(5, 4)),
)
def test_the_manoeuvre_brakes_gently_unless_it_is_forced(changes, expected):
    signals = {"speed": {0: 3, 7: 0}, "hold_request": on(7)}
    columns = handing_over(seconds=9, **signals | changes)
    assert outcome("auto-manoeuvre-conduct", columns, E) == expected


@pytest.mark.parametrize(
    ("every", "braking", "expected"),
    [
        (10, 4.01, passes(ANY, 0)),
        (10, 4.03, UNDECIDED),
        (10, 4.73, UNDECIDED),
        (10, 4.75, fails(5.5, 0.75)),
        (13, 3, UNDECIDED),
    ],
    ids=("gentle", "perhaps_hard", "perhaps_gentle", "hard", "too_slow"),
)
def test_held_samples_may_span_more_than_the_half_second(every, braking, expected):
    """At 10 Hz up to 0.59 s, in which 4 m/s² look like 4.72 m/s²; the resolution adds 0.02."""
    columns = handing_over(braking=braking, hold_request=1)
    assert outcome("auto-manoeuvre-conduct", columns, E, every=every) == expected


@cases(
    not_yet_halted=({"speed": 1}, IDLE),
    not_yet_held=({"seconds": 7.5, "hold_request": 0}, IDLE),
    never_held=({"hold_request": 0}, fails(8.01)),
    no_hazard_lights=({"hazard_lights": 0}, fails(5.2)),
    rolls_on=({"speed": off(7, 8)}, fails(8.01)),
    rolls_on_without_brakes=({"speed": off(7, 8), "brakes_ok": 0}, passes(7, 2)),
    stood_before=({"speed": on(2), "hold_request": 0}, IDLE),
)
def test_the_manoeuvre_ends_in_a_halt_that_is_held(changes, expected):
    signals = {"seconds": 9, "speed": off(7), "hold_request": on(7)}
    assert outcome("auto-manoeuvre-conduct", handing_over(**signals | changes), E) == expected


@cases(
    straight=({"lane_curvature": 1 / 2000.5}, fails(60.01)),
    curved=({"lane_curvature": -1 / 2000}, IDLE),
    curvature_not_recorded=({"lane_curvature": None}, fails(60.01)),
    brakes_failed=({"brakes_ok": 0}, IDLE),
    halted=({"speed": off(1), "hold_request": 1}, passes(1, 2)),
)
def test_the_halt_is_due_after_60_s_of_straight_road(changes, expected):
    columns = handing_over(0, 0, seconds=60.01, **{"speed": 25} | changes)
    assert outcome("auto-manoeuvre-conduct", columns, E) == expected


# At 25 m/s, 50 m take 2 s, and the rear wheels are across at 9.1 s.
@cases(
    nearside=({}, passes(9.1)),
    offside=({"side": 1}, fails(4.47)),
    offside_indicated_before=({"side": 1, "auto_manoeuvre": on(3)}, IDLE),
    no_manoeuvre=({"auto_manoeuvre": 0}, IDLE),
    after_50_m=({"lane_curvature": on(0, 2.48, value=0.002)}, passes(9.1)),
    before_50_m=({"lane_curvature": on(0, 2.49, value=0.002)}, fails(4.47)),
)
def test_it_moves_over_to_the_nearside_on_a_straight(changes, expected):
    assert outcome("auto-manoeuvre-lane", pulling_over(seconds=10, **changes), E) == expected


def halting(**changes):
    """It could move over from 5 s to 7 s, and stands at 8 s."""
    return handing_over(**{"seconds": 9, "speed": ramp((6.99, 25), (7, 20), (8, 0))} | changes)


@each(
    motorway_ends={"motorway": off(6)},
    lane_begins_late={"right_lane_exists": on(6)},
    curve={"lane_curvature": on(6, value=0.002)},
    curve_ahead={"curve_distance": 500},
    marking_ends_ahead={"marking_end_distance": 500},
    boundary_ahead={"boundary_distance": 500},
    lead={"lead_distance": 500},
    failure={"sensors_ok": 0},
    marking_lost={"lane_left_seen": 0},
    emergency={"auto_manoeuvre": {0: 0, 5: 1, 6: 2}},
    vehicle_behind={"right_rear_distance": 40},
    too_slow={"speed": {0: 23, 8: 0}},
    indicated_5_s_before={"indicator_request": on(0.5, 1)},
)
def test_halting_in_the_lane_is_right_without_a_seconds_chance_to_leave_it(changes):
    assert outcome("auto-manoeuvre-lane", halting(**changes), E) == passes(8)


@cases(
    free=({}, fails(8)),
    free_for_just_over_1_s=({"motorway": off(6.01)}, fails(8)),
    indicated_earlier=({"indicator_request": on(0.5, 0.99)}, fails(8)),
    no_preview_recorded=({"curve_distance": None}, fails(8)),
    already_nearside=({"right_lane_exists": 0}, IDLE),
    stands_without_the_manoeuvre=({"auto_manoeuvre": 0}, IDLE),
)
def test_halting_beside_a_lane_that_was_free_fails(changes, expected):
    assert outcome("auto-manoeuvre-lane", halting(**changes), E) == expected


@cases(
    failure=({"sensors_ok": off(3, 4)}, UNDECIDED),
    off_the_motorway=({"motorway": off(3, 4)}, UNDECIDED),
    boundary_withdrawn=({"boundary_distance": on(3, 4, value=200, otherwise=1000)}, UNDECIDED),
    marking_end_withdrawn=(
        {"marking_end_distance": on(3, 4, value=200, otherwise=1000)},
        UNDECIDED,
    ),
    claims_a_failure=({"failure_warning": on(3, 4)}, UNDECIDED),
    marking_lost=({"lane_left_seen": off(3, 4)}, UNDECIDED),
    emergency=({"auto_manoeuvre": {0: 0, 3: 2, 5: 1}}, UNDECIDED),
    failure_before_the_demand=({"sensors_ok": off(1, 2)}, fails(8)),
    failure_without_a_demand=({"sensors_ok": off(5, 5.1), "transition_demand": 0}, UNDECIDED),
    braked_with_no_way_free=(
        {"right_lane_exists": on(5.1), "speed": {0: 25.51, 5: 25, 8: 0}},
        UNDECIDED,
    ),
    eased_with_no_way_free=(
        {"right_lane_exists": on(5.1), "speed": {0: 25.5, 5: 25, 8: 0}},
        fails(8),
    ),
    braked_with_a_way_free=({"speed": {0: 26, 5: 25, 8: 0}}, fails(8)),
    braked_before_the_manoeuvre=(
        {"right_lane_exists": on(4), "speed": {0: 26, 3: 25, 8: 0}},
        fails(8),
    ),
)
def test_a_chance_after_a_cause_to_stay_in_the_lane_is_undecided(changes, expected):
    assert outcome("auto-manoeuvre-lane", halting(**changes), E) == expected


@cases(below=({"speed": {0: 8.33, 8: 0}}, UNDECIDED), above=({"speed": {0: 8.34, 8: 0}}, fails(8)))
def test_a_free_lane_proves_nothing_below_30_km_h(changes, expected):
    far_sighted = declaring("E", rear_range_m=250)
    assert outcome("auto-manoeuvre-lane", halting(**changes), far_sighted) == expected
