"""What the monitors take the driver and the vehicle to be doing, as truth tables.

A string has one character for each tick: a code, or ? where it is unknown.
"""

from dataclasses import replace

import numpy as np
import pytest

from acsf_ctrl.checker import facts
from acsf_ctrl.checker.later.declaration import Later
from acsf_ctrl.checker.sampling import Stretch
from acsf_ctrl.checker.ticks import Method, Ticks
from tests.checker.traces import CAR, KMH, NAN

CHANGING = replace(CAR, later=Later(frozenset("C")))
AUTOMATED = replace(CAR, later=Later(frozenset("E")))
FROM_60 = replace(CAR, v_min_kmh=60)
FROM_5 = replace(CAR, v_min_kmh=5)


def derived(fact, signals, declared=CAR):
    """The fact in each tick, and what was assumed."""
    columns = {
        name: np.array([NAN if each == "?" else float(each) for each in values])
        for name, values in signals.items()
    }
    ticks = Ticks(declared, columns, Method(20, filtered=False, settling=100, accel_from=()))
    ticks.load(Stretch(len(next(iter(columns.values()))), columns, {}))
    truth = getattr(facts, fact)(ticks)
    found = np.where(truth.sure, "1", np.where(truth.maybe, "?", "0"))
    return "".join(found), ticks.basis.assumptions


def kmh(*speeds):
    return [speed * KMH for speed in speeds]


@pytest.mark.parametrize(
    ("fact", "signals", "expected"),
    [
        ("ignition_off", {"ignition": "01?"}, "10?"),
        ("driver_steers", {"driver_torque": [0.99, 1, -0.99, -1, NAN]}, "0101?"),
        ("driver_steers", {"driver_torque": "01", "hands_on": "10"}, "01"),
        ("driver_steers", {"hands_on": "01?"}, "0??"),
        ("touched", {"driver_torque": [0.29, 0.3, -0.3, NAN]}, "011?"),
        ("touched", {"driver_torque": "0011", "hands_on": "0101"}, "0111"),
        ("touched", {"hands_on": "01?"}, "01?"),
        ("touched", {"speed": "1"}, "?"),
        ("holding", {"driver_torque": "011110", "hands_on": "100000"}, "100010"),
        ("b1_active", {"b1_mode": "012?"}, "001?"),
        ("b1_off", {"b1_mode": "012?"}, "100?"),
        ("b1_switched_off", {"b1_switch": "011?", "ignition": "1101", "b1_mode": "2222"}, "101?"),
        ("b1_switched_off", {"b1_mode": "012"}, "?00"),
        ("b1_failed", {"steering_ok": "0011", "sensors_ok": "0101"}, "1110"),
        ("other_function", {"csf_active": "01200", "park_mode": "00012"}, "01101"),
        ("steering_requested", {"steer_active": "01?"}, "01?"),
        ("b1_steers", {"b1_mode": "2122", "steer_active": "1101", "csf_active": "0001"}, "1000"),
        (
            "stray_steering",
            {"b1_mode": "01200", "steer_active": "11101", "csf_active": "00001"},
            "11000",
        ),
        ("stray_steering", {"b1_mode": "020", "steer_active": "110"}, "?00"),
    ],
)
def test_a_fact_follows_its_signals(fact, signals, expected):
    assert derived(fact, signals)[0] == expected


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("lane_left_seen", "10"),
        ("lane_right_seen", "10"),
        ("driver_torque", "01"),
        ("indicator", "01"),
        ("indicator", [0, -1]),
        ("b1_switch", "10"),
        ("sensors_ok", "10"),
        ("failure_warning", "01"),
        ("csf_active", "02"),
    ],
)
def test_any_one_cause_lets_lane_keeping_stand_back(name, values):
    assert derived("b1_relieved", {"driver_torque": "00", "b1_mode": "22", name: values})[0] == "01"


@pytest.mark.parametrize(("pause", "last"), [(30, "1"), (31, "0")])
def test_jolts_up_to_300_ms_apart_add_up_to_a_hand(pause, last):
    found, _ = derived("holding", {"driver_torque": "111" + "0" * pause + "1"})
    assert found == "0" * (3 + pause) + last


@pytest.mark.parametrize(
    ("fact", "declared", "expected"),
    [
        ("other_function", CAR, "000"),
        ("other_function", CHANGING, "010"),
        ("other_function", AUTOMATED, "001"),
        ("automated", CHANGING, "000"),
        ("automated", AUTOMATED, "001"),
    ],
)
def test_only_a_declared_category_counts(fact, declared, expected):
    assert derived(fact, {"change_mode": "121", "auto_mode": "112"}, declared)[0] == expected


@pytest.mark.parametrize(("mode", "expected"), [({}, "??"), ({"change_mode": "12"}, "10")])
def test_steering_is_stray_only_if_every_owner_was_recorded(mode, expected):
    signals = {"b1_mode": "00", "steer_active": "11", "csf_active": "00"} | mode
    assert derived("stray_steering", signals, CHANGING)[0] == expected


@pytest.mark.parametrize(
    ("declared", "signals", "expected"),
    [
        (FROM_60, {"speed": kmh(59.9, 60, 180, 180.1, NAN)}, "0110?"),
        (FROM_5, {"speed": kmh(9.9, 10)}, "01"),
        (FROM_60, {"b1_mode": "12"}, "01"),
        (FROM_5, {"b1_mode": "12"}, "??"),
    ],
)
def test_the_speed_range_begins_at_10_kmh_or_vsmin(declared, signals, expected):
    assert derived("in_speed_range", signals, declared)[0] == expected


@pytest.mark.parametrize(
    ("fact", "signals", "assumption"),
    [
        ("ignition_off", {"speed": "0"}, "ignition = 1"),
        ("steering_requested", {"speed": "0"}, "steer_active = 1"),
        ("touched", {"driver_torque": "0"}, "hands_on = 0"),
        ("touched", {"hands_on": "0"}, "only hands_on tells that the wheel is held"),
        ("in_speed_range", {"b1_mode": "2"}, "the speed is in range while lane keeping is active"),
    ],
)
def test_what_was_not_recorded_is_named_as_an_assumption(fact, signals, assumption):
    assert derived(fact, signals)[1] == {assumption}
