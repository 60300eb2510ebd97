"""5.6.2.2.5, one duty at a time. A deadline has one sample of slack, 10 ms here."""

from dataclasses import replace

import pytest

from acsf_ctrl.checker.later.declaration import Later
from tests.checker.one_rule import IDLE, OPEN, PASS, assumed, expect, fails, finding, passes
from tests.checker.traces import CAR, NAN, off, on, trace

AUTOMATED = replace(CAR, later=Later(frozenset("E")))
STANDBY = {"b1_mode": {0: 2, 3: 1}}


def brisk(seconds=10, **changes):
    """Released at 0.5 s, warned from 2 s, off at 3 s, with the emergency signal until 9 s."""
    signals = {
        "speed": 25,
        "b1_switch": 1,
        "lane_left_seen": 1,
        "lane_right_seen": 1,
        "hands_on": on(0, 0.5),
        "driver_torque": 0,
        "b1_mode": {0: 2, 3: 0},
        "hands_warning": on(2, 3, value=2),
        "hands_tone": on(2, 3),
        "emergency_tone": on(3, 9),
    }
    return trace(seconds, **signals | changes)


def bump(start):
    """Torque that is too short to be a hand."""
    return {"driver_torque": on(start, start + 0.03, value=0.5)}


@pytest.mark.parametrize(
    ("name", "signal", "limit"),
    [
        ("hands-optical", "hands_warning", 15),
        ("hands-red", "hands_warning", 30),
        ("hands-acoustic", "hands_tone", 30),
    ],
)
def test_each_warning_has_its_own_deadline(name, signal, limit):
    expect(passes(limit - 1.5, 2), name, brisk(4))
    expect(fails(-0.51, limit + 0.51), name, brisk(limit + 1, b1_mode=2, **{signal: 0}))


def test_a_yellow_symbol_is_not_the_red_one():
    columns = brisk(4, hands_warning=on(2, 3))
    expect(PASS, "hands-optical", columns)
    expect(IDLE, "hands-red", columns)


@pytest.mark.parametrize(("end", "expected"), [(1.5, IDLE), (1.51, fails(-1.49, 1.52))])
def test_a_warning_in_the_first_second_may_be_left_from_before(end, expected):
    expect(expected, "hands-acoustic", brisk(4, hands_tone=on(1, end)))


def test_an_invalid_warning_is_in_doubt_from_when_it_could_first_have_been_withdrawn():
    note = finding("hands-acoustic", brisk(4, hands_tone={0: 0, 1: NAN})).note
    assert note == "Undecided at 1.51 s: at times invalid: hands_tone."


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, fails(-0.03, 2.98)),
        (bump(2.97), PASS),
        ({"hands_on": on(0, 0.5, 2.97)}, PASS),
        ({"b1_switch": off(2.97)}, PASS),
        ({"ignition": off(2.97)}, PASS),
        ({"speed": {0: 25, 2.97: 2}}, PASS),
        ({"auto_mode": {0: 1, 2.97: 2}}, PASS),
        ({"b1_mode": {0: 2, 2.97: 1}}, PASS),
    ],
)
def test_what_may_end_a_warning(changes, expected):
    expect(expected, "hands-acoustic", brisk(4, hands_tone=on(2, 2.97), **changes), AUTOMATED)


@pytest.mark.parametrize(
    ("changes", "margin"),
    [
        ({"b1_mode": {0: 2, 0.6: 1, 0.8: 2, 3: 0}}, 28.5),
        ({"b1_mode": {0: 2, 0.6: 1, 0.81: 2, 3: 0}}, 28.81),
        ({"b1_mode": {0: 2, 0.6: 0, 0.7: 2, 3: 0}}, 28.7),
        ({"b1_mode": {0: 2, 0.6: 1, 0.7: 2, 3: 0}, "b1_switch": off(0.6, 0.7)}, 28.7),
        ({"b1_mode": {0: 2, 0.6: 1, 0.7: 2, 3: 0}, "b1_switch": None}, 28.5),
        ({"b1_mode": {0: 0, 0.6: 1, 0.7: 2, 3: 0}}, 28.7),
        ({"ignition": off(0.6, 0.7)}, 28.7),
        ({"auto_mode": on(0.6, 0.7, value=2)}, 28.7),
    ],
)
def test_the_margin_shows_when_the_clock_started(changes, margin):
    expect(passes(margin, 2), "hands-acoustic", brisk(4, **changes), AUTOMATED)


@pytest.mark.parametrize(
    ("release", "noted"), [(0, ", the hands left the wheel when the recording began"), (0.01, "")]
)
def test_a_clock_that_starts_with_the_recording_is_noted(release, noted):
    columns = brisk(4, hands_on=on(0, release), ignition=1, b1_switch=None)
    assert assumed("hands-acoustic", columns) == f"b1_switch = 1{noted}."


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, fails(-0.01, 4)),
        ({"b1_mode": {0: 2, 3: 1, 5: 2}}, fails(-0.01, 5)),
        ({"b1_mode": {0: 2, 3: 1, 5.01: 2}}, PASS),
        ({"b1_mode": {0: 2, 3: 0, 4: 2}}, PASS),
        ({"hands_tone": on(2, 3.5, 3.51)}, PASS),
        ({"hands_tone": on(2, 3.5, 3.52)}, fails(-0.01, 4)),
        ({"hands_tone": on(2, 3.5, 3.53), **bump(3.5)}, PASS),
        ({"hands_tone": on(1, 1.2)}, IDLE),
        ({"hands_on": on(0, 1.99)}, fails(-0.01, 4)),
        ({"hands_on": on(0, 2), "b1_mode": {0: 2, 2.8: 1, 4: 2}}, IDLE),
        ({"hands_on": on(0, 1.99), "b1_mode": {0: 2, 2.8: 1, 4: 2}}, fails(-0.01, 4)),
        (bump(4), fails(-0.01, 4.03)),
        ({"hands_on": on(0, 0.5, 3.5, 3.6)}, PASS),
        ({"b1_switch": off(3.5, 3.6)}, PASS),
        ({"ignition": off(3.5, 3.6)}, PASS),
        ({"auto_mode": on(3.5, 3.6, value=2)}, PASS),
        ({"speed": {0: 25, 3.5: 2}}, PASS),
    ],
)
def test_a_warning_that_a_short_standby_cuts_off_fails_on_resuming(changes, expected):
    columns = brisk(6, **{"b1_mode": {0: 2, 3: 1, 4: 2}} | changes)
    expect(expected, "hands-acoustic", columns, AUTOMATED)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, passes(29, 3)),
        ({"emergency_tone": 0}, passes(29, 3)),
        ({"emergency_tone": 0, "b1_switch": None}, passes(29, 3)),
        ({"emergency_tone": 0, "b1_switch": off(3)}, IDLE),
        ({"emergency_tone": 0, "b1_switch": off(2.9, 3.0)}, passes(29, 3)),
        ({"emergency_tone": 0, "b1_switch": off(2.9, 3.01)}, IDLE),
        ({"b1_switch": off(3)}, passes(29, 3)),
        ({"hands_tone": on(2)}, passes(29, 3)),
        ({"hands_tone": 0}, IDLE),
        ({"hands_tone": on(0.5, 1.5)}, IDLE),
        ({"hands_tone": on(0.5, 1.51)}, passes(28.5, 3)),
        ({"hands_on": on(0, 0.5, 2.9, 2.91)}, IDLE),
        ({"ignition": off(2.9, 2.91)}, IDLE),
        (bump(3), IDLE),
        (STANDBY, passes(29, 3)),
        (STANDBY | {"emergency_tone": 0}, IDLE),
        (STANDBY | {"hands_tone": on(2), "emergency_tone": on(4)}, passes(28, 4)),
        ({"emergency_tone": on(2.5)}, passes(29, 3)),
    ],
)
def test_what_counts_as_the_automatic_deactivation(changes, expected):
    expect(expected, "hands-deactivation", brisk(5, **changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, fails(-1.01, 32.01)),
        (bump(32), fails(-1.01, 32.03)),
        ({"b1_mode": {0: 2, 31: 1}}, IDLE),
        ({"hands_on": on(0, 0.5, 20, 20.01)}, IDLE),
        ({"ignition": off(20, 20.01)}, IDLE),
    ],
)
def test_only_an_active_system_without_hands_is_overdue(changes, expected):
    staying = {"b1_mode": 2, "hands_tone": on(2), "emergency_tone": 0}
    expect(expected, "hands-deactivation", brisk(33, **staying | changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, fails(-0.51, 4.51)),
        (bump(4), PASS),
        ({"ignition": off(4, 4.1)}, PASS),
        ({"b1_switch": off(4, 4.1)}, PASS),
        ({"b1_switch": None}, PASS),
    ],
)
def test_coming_back_needs_some_sign_of_the_driver(changes, expected):
    expect(expected, "hands-deactivation", brisk(5, b1_mode={0: 2, 3: 0, 4.5: 2}, **changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, passes(1, 9)),
        ({"emergency_tone": on(3, 7.99)}, passes(0, 7.99)),
        ({"emergency_tone": on(3, 7.98)}, fails(-0.02, 7.98)),
        ({"emergency_tone": on(3.2, 9)}, passes(0.8, 9)),
        ({"emergency_tone": on(3.5, 9)}, fails(-0.3, 3.2)),
        ({"emergency_tone": on(3, 4), **bump(4)}, passes(None, 4)),
        ({"emergency_tone": on(3, 4), "ignition": off(4), **bump(5)}, IDLE),
        ({"emergency_tone": on(3), "ignition": off(4, 4.1), **bump(5)}, IDLE),
        ({"hands_tone": 0}, passes(1, 9)),
        ({"hands_warning": 0}, passes(1, 9)),
        ({"hands_tone": 0, "hands_warning": on(2, 3)}, passes(1, 9)),
        ({"hands_tone": 0, "hands_warning": 0}, IDLE),
        ({"hands_on": on(0, 2.5)}, IDLE),
        ({"hands_on": on(0, 0.5, 2.9, 2.91)}, IDLE),
        (bump(3), IDLE),
    ],
)
def test_the_emergency_signal_follows_any_warning_for_5_s(changes, expected):
    expect(expected, "hands-emergency", brisk(**changes))


@pytest.mark.parametrize(
    "cause",
    [{"b1_switch": off(3.1)}, {"ignition": off(3.1)}, {"failure_warning": on(3.1)}, bump(3.1)],
)
def test_going_off_for_another_cause_needs_no_emergency_signal(cause):
    expect(IDLE, "hands-emergency", brisk(4, emergency_tone=0, **cause))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, fails(-2.01, 8.01)),
        ({"hands_tone": on(2, 2.99)}, fails(-2.01, 8.01)),
        ({"hands_tone": on(2, 2.98)}, IDLE),  # hands-acoustic fails that
        ({"hands_tone": on(2, 3.2)}, fails(-1.81, 8.21)),
        ({"hands_tone": 0}, IDLE),
        ({"lane_left_seen": off(4, 4.1)}, IDLE),
        ({"lane_right_seen": off(4, 4.1)}, IDLE),
        ({"lane_left_seen": None}, OPEN),
        ({"lane_right_seen": None}, OPEN),
        ({"lane_right_seen": {0: 1, 4: NAN}}, OPEN),
        ({"indicator": on(4, 4.1)}, IDLE),
        ({"speed": {0: 25, 4: 2}}, IDLE),
        ({"b1_mode": {0: 2, 3: 1, 4: 2}}, IDLE),
        ({"emergency_tone": on(4, 4.1)}, IDLE),
        (bump(4), IDLE),
    ],
)
def test_a_lasting_standby_without_a_cause_is_a_silent_deactivation(changes, expected):
    silent = STANDBY | {"emergency_tone": 0}
    expect(expected, "hands-emergency", brisk(**silent | changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"hands_tone": on(2, 9), "emergency_tone": on(2, 9)}, fails(-0.21, 3.01)),
        ({"hands_tone": on(2.19, 9), "emergency_tone": on(2.19, 9)}, fails(-0.02, 3.2)),
        ({"hands_tone": on(2.2, 9), "emergency_tone": on(2.2, 9)}, PASS),
        ({"hands_tone": on(2, 9), "emergency_tone": on(1.9, 9)}, PASS),
        ({"hands_tone": on(1.9, 9), "emergency_tone": on(2, 9)}, PASS),
        ({"emergency_tone": on(2, 2.5, 3, 9)}, PASS),
    ],
)
def test_a_sound_that_began_with_the_warning_a_second_ago_is_the_same_sound(changes, expected):
    expect(expected, "hands-emergency", brisk(**changes))


@pytest.mark.parametrize(("switch", "expected"), [(off(3, 3.05), IDLE), (1, fails(-0.81, 3.21))])
def test_a_quick_off_and_on_is_the_drivers_action(switch, expected):
    mode = {0: 2, 3.01: 0, 3.06: 1, 3.2: 2}
    columns = brisk(4, b1_mode=mode, b1_switch=switch, hands_tone=on(2, 3.01), emergency_tone=0)
    expect(expected, "hands-deactivation", columns)


@pytest.mark.parametrize(("switch", "expected"), [(off(3.1, 3.15), PASS), (1, fails(-0.85, 3.17))])
def test_it_may_be_switched_on_again_right_after_the_deactivation(switch, expected):
    columns = brisk(4, b1_mode={0: 2, 3: 0, 3.16: 2}, b1_switch=switch)
    expect(expected, "hands-deactivation", columns)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, IDLE),
        ({"hands_tone": on(2)}, IDLE),
        ({"hands_tone": on(2), "seconds": 33}, fails(-1.01, 32.01)),
        ({"emergency_tone": on(3)}, fails(-1.01, 4.01)),
        ({"emergency_tone": on(0, 2, 3)}, fails(-1.01, 4.01)),
    ],
)
def test_an_old_emergency_signal_makes_no_standby_a_deactivation(changes, expected):
    signals = {"seconds": 5, "b1_mode": {0: 0, 0.3: 2, 3: 1, 4: 2}, "emergency_tone": 1}
    expect(expected, "hands-deactivation", brisk(**signals | changes))
