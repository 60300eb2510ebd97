"""5.1.6.1.3 and 5.6.2.1.3 (a). The rim's radius is 0.2 m, so 10 Nm is 50 N."""

import pytest

from tests.checker.one_rule import IDLE, OPEN, PASS, expect, fails, finding, passes
from tests.checker.traces import NAN, off, on, trace


def pulling(**changes):
    """Lane keeping steers until 2 s, and the driver pulls with 20 N from 1 s."""
    signals = {"b1_mode": {0: 2, 2: 1}, "driver_torque": on(1, value=4)}
    return trace(3, **signals | changes)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"csf_active": 1}, fails(-10, 1)),
        ({"csf_active": 2}, fails(-10, 1)),
        ({"csf_active": 0}, IDLE),
        ({"csf_active": 1, "steer_active": 0}, IDLE),
    ],
)
def test_every_kind_of_correction_must_give_way(changes, expected):
    expect(expected, "csf-override-force", trace(2, driver_torque=on(1, value=12), **changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, passes(30, 1)),
        ({"driver_torque": on(2, value=4)}, passes(30, 2)),
        ({"driver_torque": on(2.01, value=4)}, IDLE),
        ({"driver_torque": {0: 0, 1: 4, 2.01: 12}}, passes(30, 1)),
        ({"steer_torque_limit": 10}, passes(30, 1)),
        ({"steer_torque_limit": 10.01}, OPEN),
        ({"steer_torque_limit": {0: 11, 1.5: 5}, "driver_torque": {0: 8, 1.5: 4}}, passes(10, 0)),
        ({"steer_torque_limit": 0.1, "driver_torque": on(1, value=12)}, fails(-10, 1)),
        ({"steer_torque_limit": off(1), "driver_torque": on(1, value=12)}, PASS),
        ({"steer_torque_limit": 0, "driver_torque": on(1, value=12)}, IDLE),
        ({"steer_torque_limit": off(0.99)}, IDLE),
        ({"steer_torque_limit": off(1.5), "driver_torque": {0: 4, 1.6: 12}}, passes(30, 0)),
        ({"steer_torque_limit": 5, "driver_torque": on(2.5, value=12)}, IDLE),
    ],
)
def test_the_force_counts_while_the_system_resists_and_as_it_lets_go(changes, expected):
    expect(expected, "b1-override-force", pulling(**changes))


@pytest.mark.parametrize(("every", "expected"), [(12, PASS), (13, OPEN)])
def test_a_peak_could_hide_between_slow_samples(every, expected):
    expect(expected, "b1-override-force", pulling(), every=every)


def test_a_gap_in_the_torque_is_named():
    note = finding("b1-override-force", pulling(driver_torque=on(1, 1.5, value=NAN))).note
    assert note == "Undecided at 1.10 s: at times invalid: driver_torque."
