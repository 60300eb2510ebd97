"""A fault that lasts or repeats may not keep its own excuse open: Categories B2 to E."""

from unittest.mock import ANY

import numpy as np
import pytest

from tests.checker.later_outcomes import (
    IDLE,
    UNDECIDED,
    cases,
    fails,
    jumps,
    outcome,
    passes,
    steering,
)
from tests.checker.later_traces import (
    B2,
    SPEED,
    C,
    E,
    behind,
    commanded,
    driving,
    handing_over,
    over,
    path,
)
from tests.checker.traces import KMH, off, on, ramp


@cases(
    in_one_go=({}, fails(23, 0.05)),
    in_two=(jumps((3, 0.9), (10, 0), (11, 0.9)), fails(24, 0.05)),
    for_20_s=(jumps((3, 0.9), (23, 0)), passes(ANY, ANY)),
    indicated_anew=(
        jumps((3, 0.9), (10, 0), (15, 0.9)) | {"indicator_request": on(2, 10, 14), "seconds": 30},
        passes(ANY, ANY),
    ),
    with_a_change_between=(
        path((3, 0), (3.01, 0.9), (10, 0.9), (12, 2.7), (13, 3.65), (14, 3.65), (14.01, 4.55)),
        passes(ANY, ANY),
    ),
    driver_steers=(steering(10, 10.1), passes(ANY, ANY)),
    never_indicated=({"indicator_request": 0, "speed": 8.5} | steering(2, 3), UNDECIDED),
    below_30_km_h=({"speed": 29.9 * KMH}, UNDECIDED),
    at_30_km_h=({"speed": 30 * KMH}, fails(23, 0.05)),
)
def test_an_indicator_excuses_20_s_on_the_marking(changes, expected):
    signals = {"seconds": 26, "indicator_request": on(2)} | jumps((3, 0.9))
    assert outcome("auto-lane-keeping", driving(**signals | changes), E) == expected


def tailing(seconds):
    """The time gap from 2 s, at a speed that is never the lead's."""
    gap = seconds if callable(seconds) else lambda time: seconds
    return {"lead_distance": lambda time: np.where(time < 2, 1000, 20 * gap(time))}


@cases(
    under_1_s=(tailing(0.99), fails(17, 1.01)),
    from_1_s=(tailing(1), UNDECIDED),
    under_2_s=(tailing(1.99), UNDECIDED),
    from_2_s=(tailing(2), IDLE),
    opening=(tailing(ramp((2, 0.5), (18, 0.61))), IDLE),
    opening_too_slowly=(tailing(ramp((2, 0.5), (18, 0.6))), fails(17, 1.5 - 0.1 * 15 / 16)),
    a_second_cut_in=(tailing(lambda time: np.where(time < 7, 0.9, 0.749)), UNDECIDED),
    a_second_one_at_once=(tailing(lambda time: np.where(time < 2.01, 0.9, 0.7)), fails(17.01, 1.3)),
    a_smaller_step=(tailing(lambda time: np.where(time < 7, 0.9, 0.75)), fails(17, 1.25)),
    in_standby=(tailing(0.5) | {"auto_mode": 1}, IDLE),
    at_a_crawl=(tailing(0.05) | {"speed": 2}, IDLE),
)
def test_a_short_gap_that_does_not_open_in_15_s_is_judged_at_any_speed(changes, expected):
    columns = driving(18, **{"speed": 20, "lead_speed": 21} | changes)
    assert outcome("auto-time-gap", columns, B2) == expected


def wobbling(metres):
    """By 3 cm in every second, while it moves so far to the right in 10 s."""

    def offset(time):
        return -0.03 * (np.round(time * 100) % 100 < 50) - metres * time / 10

    return {"lane_left": lambda t: 1.75 - offset(t), "lane_right": lambda t: 1.75 + offset(t)}


@cases(on_the_spot=(wobbling(0.099), "fail"), getting_somewhere=(wobbling(0.101), "pass"))
def test_wobbling_for_10_s_is_not_giving_way(changes, expected):
    columns = driving(13, left_clearance=on(2, value=0.3, otherwise=5), **changes)
    verdict, time, _ = outcome("auto-lateral-distance", columns, B2)
    assert (verdict, time == 12) == (expected, expected == "fail")


@pytest.mark.parametrize("name", ["auto-manoeuvre-start", "auto-demand-escalation"])
@pytest.mark.parametrize(("back", "expected"), [(10.2, fails(17.21, 0.81)), (10.21, IDLE)])
def test_a_gap_of_200_ms_in_the_demand_only_pauses_its_15_s(name, back, expected):
    demand = on(2, 10, back)
    columns = driving(18, transition_demand=demand, transition_tone=demand)
    assert outcome(name, columns, B2) == expected


@cases(
    one_bend=({"lane_curvature": on(30, 31, value=0.001), "seconds": 67}, fails(66.01)),
    curved_for_2_minutes=({"lane_curvature": 0.001, "seconds": 124.99}, IDLE),
    curved_for_longer=({"lane_curvature": 0.001, "seconds": 125}, UNDECIDED),
)
def test_a_bend_only_pauses_the_minute_to_halt(changes, expected):
    columns = handing_over(**{"speed": SPEED, "hold_request": 0} | changes)
    assert outcome("auto-manoeuvre-conduct", columns, B2)[:2] == expected[:2]


def free_until(end, **changes):
    """The minimum risk manoeuvre could move over from 5 s, and stands a second after the end."""
    speed = ramp((end - 0.01, 25), (end, 20), (end + 1, 0))
    return handing_over(seconds=end + 2, speed=speed, **changes)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("end", "expected"), [(15, passes(16)), (15.01, fails(16.01))])
def test_indicating_excuses_10_s_of_not_moving_over(end, expected, side):
    columns = free_until(end, indicator_request=on(5, value=side))
    assert outcome("auto-manoeuvre-lane", columns, E) == expected


@cases(
    indicated=({"indicator_request": on(7.5, 7.6, value=-1)}, UNDECIDED),
    to_the_offside=({"indicator_request": on(7.5, 7.6)}, fails(9)),
    set_off=({"indicator_request": on(7.5, value=-1)} | jumps((7.6, -0.3)), passes(9)),
)
def test_a_missed_chance_is_made_up_for_only_by_setting_off(changes, expected):
    assert outcome("auto-manoeuvre-lane", free_until(8, **changes), E) == expected


def test_setting_off_does_not_make_up_for_the_chances_after_it():
    columns = free_until(15, indicator_request=on(5, 7, value=-1), **jumps((6, -0.3)))
    assert outcome("auto-manoeuvre-lane", columns, E) == fails(16)


AFTER_THE_INDICATOR = over(touch=8, clear=11) | {"indicator_request": on(4, 5.5)}
AFTER_A_WAIT = path((4, 0), (5, 0.3), (12, 0.3), (12.995, 0.85), (15.995, 2.8), (17, 3.65))


@cases(
    after_the_indicator=(AFTER_THE_INDICATOR | {"motorway": off(6.5)}, fails(9.5)),
    barred_too_late=(AFTER_THE_INDICATOR | {"motorway": off(6.51)}, IDLE),
    by_the_driver=(AFTER_THE_INDICATOR | {"motorway": 0} | steering(8.5, 8.6), IDLE),
    after_a_wait=(AFTER_A_WAIT | {"left_lane_exists": off(8)}, fails(14.5)),
    after_a_shorter_wait=(AFTER_A_WAIT | {"left_lane_exists": off(8.01)}, passes()),
    begun_on_the_motorway=(AFTER_A_WAIT | {"motorway": off(8)}, UNDECIDED),
    after_a_touch_that_it_gave_up=(
        path((7, 0), (8, 0.9), (9, 0), (10, 0), (11, 0.9), (14, 2.8), (15, 3.65))
        | {"indicator_request": on(4, 5.5, 9.5), "motorway": off(4, 8.5)},
        passes(),
    ),
)
def test_a_barred_change_fails_however_it_reaches_the_marking(changes, expected):
    columns = driving(18, **{"indicator_request": on(2)} | changes)
    assert outcome("auto-change-conditions", columns, E) == expected


@cases(by_the_system=({}, UNDECIDED), by_something_else=({"change_mode": 1}, passes()))
def test_a_change_from_a_tyre_that_was_left_on_the_marking_is_no_pass(changes, expected):
    left_there = path((0.5, 0), (1, 0.9), (6, 0.9), (9, 2.8), (10, 3.65)) | steering(0.5, 1)
    columns = commanded(**left_there | behind(10) | changes)
    assert outcome("change-critical-gap", columns, C) == expected


def test_turning_back_from_the_next_lane_starts_nothing_on_the_other_side():
    there_and_back = path((4, 0), (5.995, 0.85), (7, 2), (8, 0.8), (9, 0))
    assert outcome("change-start", commanded(**there_and_back), C) == passes(6, 1)


@pytest.mark.parametrize(
    ("again", "expected"), [(5.2, "fail"), (7, "not-observable"), (7.01, "pass")]
)
def test_driving_again_within_2_s_of_being_switched_off_is_no_pass(again, expected):
    switched_off = {"auto_switch": off(5), "auto_mode": {0: 2, 5: 0}, "steer_active": off(5)}
    columns = driving(8, accel_active=off(5, again), **switched_off)
    assert outcome("auto-switch-off", columns, B2)[0] == expected
