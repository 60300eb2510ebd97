"""5.6.2.1.2 and 5.6.2.2, one duty at a time."""

import pytest

from tests.checker.one_rule import IDLE, OPEN, PASS, assumed, expect, fails, passes
from tests.checker.traces import off, on, trace


@pytest.mark.parametrize(
    ("signals", "expected"),
    [
        ({"b1_mode": {0: 2, 1.05: 0}}, passes(0.15, 1.05)),
        ({"b1_mode": {0: 1, 1: 0}}, passes(0.2, 1)),
        ({"b1_mode": {0: 2, 1: 1}}, fails(-0.81, 1.2)),
        ({"b1_mode": {0: 2, 1: 0}, "steer_active": 1, "csf_active": 0}, fails(-0.81, 1.2)),
        ({"b1_mode": 2, "b1_switch": off(1, 1.1)}, IDLE),
        ({"b1_mode": 0}, IDLE),
    ],
)
def test_the_switch_takes_any_mode_to_off(signals, expected):
    expect(expected, "b1-switch-off", trace(2, **{"b1_switch": off(1)} | signals))


@pytest.mark.parametrize(
    ("seconds", "switch", "mode", "expected"),
    [
        (2, off(1), {0: 2, 1: 0}, passes(None, 2)),
        (1.99, off(1), {0: 2, 1: 0}, IDLE),
        (3, off(1), {0: 1, 1: 0}, IDLE),
        (2, off(1, 1.2), {0: 2, 1: 0, 1.5: 2}, passes(None, 1.5)),
        (2, off(1, 1.2), {0: 2, 1: 0, 1.2: 1}, IDLE),
        (2, off(1), {0: 2, 1: 0, 1.5: 2}, fails(-0.51, 1.51)),
        (2, 1, {0: 1, 1: 2}, IDLE),
    ],
)
def test_it_is_shown_by_staying_off_for_a_second_or_coming_back_when_asked(
    seconds, switch, mode, expected
):
    expect(expected, "b1-deliberate-activation", trace(seconds, b1_switch=switch, b1_mode=mode))


@pytest.mark.parametrize(("name", "mode"), [("b1-active-signal", 2), ("b1-standby-signal", 1)])
def test_each_mode_has_its_own_tell_tale(name, mode):
    entered = on(1, value=mode)
    expect(passes(0.15, 1.05), name, trace(2, b1_mode=entered, b1_lamp=on(1.05, value=mode)))
    expect(fails(-0.81, 1.2), name, trace(2, b1_mode=entered, b1_lamp=3 - mode))
    expect(IDLE, name, trace(2, b1_mode=entered, b1_lamp=0, ignition=0))
    expect(IDLE, name, trace(2, b1_mode=0, b1_lamp=mode))


def test_without_a_lamp_signal_the_mode_stands_for_it():
    steering = {"steer_active": on(1), "csf_active": 0}
    shown = trace(2, b1_mode={0: 1, 1: 2}, **steering)
    expect(passes(0.2, 1), "b1-active-signal", shown)
    assert "b1_mode drives its own tell-tale" in assumed("b1-active-signal", shown)
    expect(fails(-0.81, 1.2), "b1-active-signal", trace(2, b1_mode=1, **steering))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, fails(-0.81, 1.2)),
        ({"b1_mode": on(1.05)}, passes(0.15, 1.05)),
        ({"b1_mode": on(1.05, value=2)}, IDLE),
        ({"b1_switch": 1}, IDLE),
        ({"b1_switch": on(1, 1.1)}, IDLE),
        ({"ignition": 0}, IDLE),
        ({"sensors_ok": 0}, IDLE),
        ({"failure_warning": 1}, IDLE),
    ],
)
def test_switching_on_shows_unless_the_system_must_refuse(changes, expected):
    expect(expected, "b1-standby-signal", trace(2, **{"b1_switch": on(1), "b1_mode": 0} | changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, fails(-0.81, 1.2)),
        ({"failure_warning": on(1.05)}, passes(0.15, 1.05)),
        ({"failure_warning": on(1, 1.5), "sensors_ok": off(1, 1.5)}, PASS),
        ({"b1_mode": {0: 2, 1: 0}}, fails(-0.81, 1.2)),
        ({"b1_mode": {0: 2, 1: 0}, "b1_switch": None}, OPEN),
        ({"b1_mode": {0: 2, 0.99: 0}}, IDLE),
        ({"b1_mode": None}, fails(-0.81, 1.2)),
        ({"b1_switch": off(1.1)}, IDLE),
        ({"ignition": off(1.1)}, IDLE),
    ],
)
def test_a_failure_is_shown_unless_it_was_off_or_is_switched_off(changes, expected):
    signals = {"b1_mode": 2, "b1_switch": 1, "sensors_ok": off(1), "failure_warning": 0}
    expect(expected, "b1-failure-warning", trace(2, **signals | changes))
