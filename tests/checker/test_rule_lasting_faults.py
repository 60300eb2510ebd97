"""A fault that lasts or repeats may not keep its own excuse open: the 02 series."""

import pytest

from tests.checker.one_rule import OPEN, PASS, expect, fails
from tests.checker.traces import NAN, by_remote, keeping, off, on

ACCEL, KEEPING = "b1-lateral-accel", "b1-lane-keeping"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, fails(-0.2, 3.6)),
        ({"driver_torque": on(3, 3.01, value=2)}, PASS),
        ({"csf_active": on(3, 3.01, value=2)}, OPEN),
        ({"lateral_accel": on(2, 3, 3.01, value=3, otherwise=2.7)}, PASS),
    ],
)
def test_gaps_in_the_request_only_pause_the_second_to_end_an_excess(changes, expected):
    signals = {"lateral_accel": on(2, value=3, otherwise=2.7), "steer_active": off(2, 2.3, 3, 3.3)}
    expect(expected, ACCEL, keeping(4, **signals | changes))


@pytest.mark.parametrize(("again", "expected"), [(3.9, fails(-0.2, 4.3)), (3.91, PASS)])
def test_after_a_second_without_steering_it_has_that_time_again(again, expected):
    accel, request = on(2, value=3, otherwise=2.7), off(2, 2.3, 2.9, again)
    expect(expected, ACCEL, keeping(4.5, lateral_accel=accel, steer_active=request))


@pytest.mark.parametrize(("back", "expected"), [(2.2, OPEN), (2.21, PASS)])
def test_an_excess_around_a_gap_of_200_ms_may_be_the_systems(back, expected):
    accel = on(2, 2.9, value=3, otherwise=2.7)
    expect(expected, ACCEL, keeping(4, lateral_accel=accel, steer_active=off(2, back)))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, OPEN),
        ({"lateral_accel": on(2, 4.01, value=2.6)}, PASS),
        ({"lane_curvature": on(2, 4, value=0.005)}, PASS),
        ({"driver_torque": on(3, 4, value=2)}, PASS),
    ],
)
def test_without_the_curvature_a_peak_of_2_s_is_no_proof_of_a_curve(changes, expected):
    signals = {
        "lane_curvature": None,
        "lateral_accel": on(2, 4, value=2.6),
        "lane_left": {0: 1.75, 4.2: 0.8},
    }
    expect(expected, KEEPING, keeping(4.5, **signals | changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ("fail",)),
        ({"parking_brake_request": on(9)}, ("fail",)),
        ({"ignition": off(9, 9.5)}, PASS),
        ({"brake_pedal": on(8, 8.5)}, PASS),
        ({"speed": {0: 0, 2: 1, 7: 0, 10: NAN}}, PASS),
        ({"park_mode": {0: 1, 1: 2, 6: 1, 9.8: 2}, "speed_request": on(1, 6, 9.8)}, PASS),
        ({"parking_brake_request": on(8, 8.05)}, ("fail",)),
        ({"parking_brake_request": on(8, 8.05), "speed": on(2, 7, 8.5)}, PASS),
    ],
)
def test_a_parked_vehicle_may_not_roll_once_its_brake_was_requested(changes, expected):
    signals = {
        "park_done": on(6),
        "ignition": off(9),
        "parking_brake_request": on(9, 9.05),
        "hold_request": on(7, 9.05),
        "speed": {0: 0, 2: 1, 7: 0, 10: 1.5},
    }
    expect(expected, "remote-roll-away", by_remote(12, **signals | changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"steer_active": off(2, 2.2)}, ("fail",)),
        ({"steer_active": off(2, 2.21)}, OPEN),
        ({"steer_active": off(2, 4)}, OPEN),
        ({"steer_active": off(2, 4.01)}, PASS),
        ({"steer_active": off(2, 3), "csf_active": on(3)}, PASS),
        ({"steer_active": off(2, 3), "b1_switch": off(2, 3)}, PASS),
    ],
)
def test_steering_again_within_2_s_of_being_switched_off_is_no_pass(changes, expected):
    signals = {"b1_switch": off(2), "b1_mode": {0: 2, 2: 0}}
    expect(expected, "b1-switch-off", keeping(5, **signals | changes))
