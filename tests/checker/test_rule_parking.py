"""5.6.1.1, one duty at a time. The manoeuvre lasts from 1 s to 6 s."""

import pytest

from tests.checker.one_rule import IDLE, OPEN, PASS, assumed, expect, fails, passes
from tests.checker.traces import KMH, NAN, by_remote, in_car, off, on

TWICE = {"park_mode": {0: 1, 1: 2, 2: 1, 3: 2}}
SYSTEMS = ("steering_ok", "brakes_ok", "drive_ok", "sensors_ok")


@pytest.mark.parametrize(
    ("kmh", "until", "every", "expected"),
    [
        (-11, 4, 1, passes(1, 3)),
        (12, 4, 1, passes(0, 3)),
        (12.5, 3.2, 1, PASS),
        (12.5, 3.21, 1, fails(-0.5, 3.2)),
        (11, 4, 12, passes(1, 3)),
        (11, 4, 13, OPEN),
        # One sample over the limit is too few only while it can have lasted under 0.2 s.
        (13, 3.01, 20, OPEN),
        (13, 3.01, 25, fails(-1, 3)),
    ],
)
def test_the_speed_stays_within_12_kmh(kmh, until, every, expected):
    columns = in_car(7, speed=on(3, until, value=kmh * KMH))
    expect(expected, "park-speed", columns, every=every)


def test_the_speed_is_the_drivers_after_the_manoeuvre():
    expect(passes(12, 1), "park-speed", in_car(7, speed=on(6, value=9)))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, passes(None, 1)),
        ({"park_start": on(0.2, 0.3)}, passes(None, 1)),
        ({"park_start": on(0.2, 0.3), "park_switch": None}, passes(None, 1)),
        ({"park_start": on(0.2, 0.3), "park_switch": off(0.5, 0.6)}, fails(-3.01, 1.01)),
        ({"park_start": on(0.2, 0.3), "ignition": off(0.5, 0.6)}, fails(-3.01, 1.01)),
        ({"park_start": on(1.01)}, passes(None, 1.01)),
        ({"park_mode": 1}, IDLE),
        (TWICE, fails(-1.01, 3.01)),
        (TWICE | {"park_start": None, "remote_hold": on(1)}, passes(None, 1)),
        (TWICE | {"park_start": None, "remote_hold": on(1, 2.5)}, fails(-1.01, 3.01)),
        (TWICE | {"remote_hold": on(1), "ignition": off(2.5, 2.6)}, fails(-1.01, 3.01)),
    ],
)
def test_a_press_starts_one_manoeuvre(changes, expected):
    expect(expected, "park-deliberate-start", in_car(4, **changes))


@pytest.mark.parametrize("system", SYSTEMS)
def test_control_ends_with_any_of_the_four_systems(system):
    expect(passes(0.15, 6), "park-conditions", in_car(7, **{system: off(5.95)}))
    expect(fails(-0.3, 5.7), "park-conditions", in_car(7, **{system: off(5.5)}))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, passes(None, 1)),
        ({"park_mode": 1}, IDLE),
        ({"park_mode": 1, "drive_ok": 0}, IDLE),
        ({"drive_ok": None}, OPEN),
    ],
)
def test_only_a_manoeuvre_exercises_the_conditions(changes, expected):
    expect(expected, "park-conditions", in_car(7, **changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"park_switch": off(6)}, passes(0.2, 6)),
        ({"park_switch": off(5.9)}, passes(0.1, 6)),
        ({"park_switch": off(6.5)}, IDLE),
        ({"park_switch": off(5, 5.1)}, IDLE),
        ({"park_switch": off(6), "steer_active": on(1, 6.5), "csf_active": 0}, fails(-0.3, 6.2)),
        ({"driver_torque": on(6)}, passes(None, 6)),
        ({"driver_torque": on(6.01)}, IDLE),
    ],
)
def test_the_driver_can_end_a_manoeuvre(changes, expected):
    expect(expected, "park-deactivation", in_car(7, **changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, passes(0.1, 6.1)),
        ({"speed": None}, passes(0.1, 6.1)),
        ({"obstacle": on(6.01)}, IDLE),
        ({"speed": on(2, 7, value=0.049), "stop_request": 0}, IDLE),
        ({"speed": on(2, 7, value=-0.05), "stop_request": 0}, fails(-0.8, 6.2)),
        ({"speed": 0, "stop_request": on(6)}, passes(None, 6)),
        ({"stop_request": on(6, 6.5)}, fails(-0.5, 6.51)),
        ({"stop_request": on(6, 6.5), "hold_request": on(6.5)}, PASS),
        ({"stop_request": on(6, 6.5), "parking_brake_request": on(6.5)}, PASS),
        ({"stop_request": on(6), "speed": on(2, 9.71)}, PASS),
        ({"stop_request": on(6), "speed": on(2, 9.72)}, fails(-0.02, 9.71)),
        ({"stop_request": 0, "park_switch": off(6.1)}, IDLE),
        ({"stop_request": 0, "park_switch": off(6.1), "remote_hold": 1}, IDLE),
        ({"stop_request": 0, "park_switch": off(6.1), "remote_lamp": 1}, fails(-0.8, 6.2)),
        ({"stop_request": 0, "park_switch": None}, fails(-0.8, 6.2)),
    ],
)
def test_an_obstacle_brings_the_vehicle_to_rest(changes, expected):
    columns = in_car(10, **{"obstacle": on(6), "stop_request": on(6.1, 7)} | changes)
    expect(expected, "park-obstacle-stop", columns)


@pytest.mark.parametrize("name", ["park-deliberate-start", "park-obstacle-stop"])
def test_a_switch_that_was_not_recorded_is_taken_to_be_on(name):
    columns = in_car(8, obstacle=on(6), stop_request=on(6, 7), park_switch=None)
    assert "park_switch = 1" in assumed(name, columns)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (in_car(2), passes(0.2, 1)),
        (in_car(2, park_lamp=on(1.05)), passes(0.15, 1.05)),
        (in_car(2, park_lamp=0), fails(-0.81, 1.2)),
        (in_car(2, park_lamp=0, park_mode={0: 1, 1: 2, 1.1: 1}), IDLE),
        (by_remote(2, remote_lamp=on(1.05)), passes(0.15, 1.05)),
        (by_remote(2, remote_lamp=2, park_lamp=1), fails(-0.81, 1.2)),
    ],
)
def test_the_start_is_shown_where_the_driver_is(columns, expected):
    expect(expected, "park-indication", columns)


def test_a_mode_that_stands_for_its_lamp_is_noted():
    assert "park_mode drives its own lamp" in assumed("park-indication", in_car(2))


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (in_car(7, end_tone=on(6.05)), passes(0.15, 6.05)),
        (in_car(7, end_tone=0, remote_lamp=2), fails(-0.81, 6.2)),
        (in_car(7, end_tone=0, park_mode={0: 1, 1: 2, 6: 1, 6.1: 2}), IDLE),
        (in_car(7, end_tone=0, ignition=off(6)), IDLE),
        (in_car(7, ignition=off(6)), passes(0.2, 6)),
        (in_car(7, end_tone=NAN), OPEN),
        (by_remote(7), passes(0.2, 6)),
        (by_remote(7, remote_lamp=on(1, 6), park_end_lamp=1, end_tone=1), fails(-0.81, 6.2)),
    ],
)
def test_the_end_is_warned_of_where_the_driver_is(columns, expected):
    expect(expected, "park-end-warning", columns)
