"""5.6.1.2, one duty at a time. The manoeuvre lasts from 1 s to 6 s; the vehicle stands at 7 s."""

import pytest

from tests.checker.one_rule import IDLE, OPEN, PASS, assumed, expect, fails, passes
from tests.checker.traces import by_remote, off, on

LATE_START = {"park_mode": {0: 1, 2: 2, 6: 1}, "remote_lamp": None}
SECOND = {"park_mode": {0: 1, 1: 2, 2: 1, 4: 2, 6: 1}, "remote_lamp": None}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (LATE_START | {"remote_hold": on(0.5, 1.01)}, PASS),
        (LATE_START | {"remote_hold": on(0.5, 1)}, IDLE),
        (LATE_START | {"remote_hold": on(3)}, IDLE),
        (LATE_START | {"park_start": on(0.99)}, PASS),
        (LATE_START | {"park_start": on(1)}, IDLE),
        (LATE_START | {"remote_hold": 0, "remote_lamp": on(3, 4)}, PASS),
        (LATE_START | {"remote_hold": 0, "remote_lamp": on(3, 4, value=2)}, IDLE),
        (SECOND | {"remote_hold": on(1, 2)}, IDLE),
        (SECOND | {"remote_hold": on(4)}, PASS),
    ],
)
def test_a_manoeuvre_is_remote_by_its_lamp_or_the_press_in_the_second_before(changes, expected):
    expect(expected, "remote-stop-link", by_remote(8, remote_linked=off(6), **changes))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("remote-stop-release", {"remote_hold": on(1, 5.95)}),
        ("remote-stop-range", {"remote_distance": {0: 6, 5.95: 6.01}}),
        ("remote-stop-link", {"remote_linked": off(5.95)}),
        ("remote-stop-door", {"door_open": on(5.95)}),
        ("remote-stop-door", {"trunk_open": on(5.95)}),
    ],
)
def test_each_cause_stops_the_vehicle(name, cause):
    expect(IDLE, name, by_remote(8))
    expect(passes(0.15, 6), name, by_remote(8, **cause))
    expect(fails(-0.85, 6.15), name, by_remote(8, **cause, stop_request=0))


@pytest.mark.parametrize(
    ("name", "condition"),
    [("remote-continuous-hold", "remote_hold"), ("remote-authorised", "remote_authorised")],
)
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, fails(-0.8, 5.2)),
        ({"speed_request": on(1, 5.05)}, passes(0.15, 5.05)),
        ({"speed_request": on(1, 6, value=-0.01), "speed": 0}, fails(-0.8, 5.2)),
        ({"stop_request": on(5.05)}, passes(0.15, 5.05)),
        ({"speed_request": None}, fails(-0.8, 5.2)),
        ({"speed_request": None, "speed": on(2, 5.05)}, passes(0.15, 5.05)),
        ({"speed_request": None, "stop_request": on(5.05)}, passes(0.15, 5.05)),
        ({"speed_request": None, "stop_request": None}, OPEN),
        ({"speed_request": None, "speed": None}, fails(-0.8, 5.2)),
        ({"park_mode": 0}, IDLE),
    ],
)
def test_without_the_remotes_say_it_must_brake_or_stand(name, condition, changes, expected):
    expect(expected, name, by_remote(7, **{condition: on(1, 5)}, **changes))


@pytest.mark.parametrize(
    ("name", "assumption"),
    [
        ("remote-continuous-hold", "the vehicle moves while active"),
        ("remote-stop-release", "the vehicle is moving, and stops when asked to"),
    ],
)
def test_a_missing_speed_is_noted(name, assumption):
    columns = by_remote(7, remote_hold=on(1, 6), speed=None, speed_request=None)
    assert assumption in assumed(name, columns)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"remote_hold": on(1, 1.21)}, passes(None, 1.2)),
        ({"remote_hold": on(1, 1.2)}, IDLE),
        ({"remote_authorised": 1}, IDLE),
        ({"park_mode": 0}, IDLE),
    ],
)
def test_a_stranger_must_try_for_longer_than_a_start_may_take(changes, expected):
    columns = by_remote(2, **{"remote_authorised": 0, "park_mode": 1} | changes)
    expect(expected, "remote-authorised", columns)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"parking_brake_request": on(9.05)}, passes(0.15, 9.05)),
        ({}, fails(-0.81, 9.2)),
        ({"park_done": on(5, 5.1)}, fails(-0.81, 9.2)),
        ({"park_done": on(1, 1.01), "speed": 0}, fails(-0.81, 9.2)),
        ({"park_done": on(6.01)}, IDLE),
        ({"ignition": off(6)}, fails(-2.81, 7.2)),
        ({"ignition": off(9, 9.1)}, IDLE),
        ({"speed": on(2, 7, 8, 8.1)}, IDLE),
        ({"park_mode": {0: 1, 1: 2, 6: 1, 8: 2, 8.5: 1}}, IDLE),
        ({"speed": None}, OPEN),
        ({"speed": None, "parking_brake_request": on(9)}, passes(0.2, 9)),
    ],
)
def test_the_parking_brake_is_due_while_parked_with_the_ignition_off(changes, expected):
    columns = by_remote(10, **{"park_done": on(6, 6.1), "ignition": off(9)} | changes)
    expect(expected, "remote-parking-brake", columns)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"hold_request": on(7.05)}, passes(0.15, 7.05)),
        ({"hold_request": 0, "stop_request": on(6)}, passes(0.2, 7)),
        ({"hold_request": 1, "speed": 1}, IDLE),
        ({"hold_request": on(7, 9)}, fails(-0.81, 9.2)),
        ({"hold_request": on(7, 9), "brake_pedal": on(8, 8.1)}, PASS),
        ({"hold_request": on(7, 9), "brake_pedal": on(8), "ignition": off(8)}, fails(-0.81, 9.2)),
        ({"hold_request": 0, "brake_pedal": on(1, 6)}, fails(-2.81, 7.2)),
        ({"hold_request": on(7, 9), "parking_brake_request": on(8, 8.1)}, PASS),
        ({"speed": on(2, 7, 8, 8.51)}, PASS),
        ({"speed": on(2, 7, 8, 8.52)}, fails(-0.02, 8.51)),
        ({"speed_request": on(1.5, 6)}, fails(-0.3, 1.2)),
        ({"speed_request": on(1.5, 6), "hold_request": on(1, 1.5, 7)}, PASS),
    ],
)
def test_a_standing_vehicle_is_held_until_someone_takes_it_over(changes, expected):
    expect(expected, "remote-roll-away", by_remote(10, **changes))
