"""5.6.1"""

from dataclasses import replace

import pytest

from tests.checker.traces import CAR, by_remote, in_car, judged, off, on, verdict

RELEASE = {"remote_hold": on(1, 6)}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"park_start": 0}, "fail"),
        ({"park_mode": {0: 1, 1: 2, 6: 1, 9: 2}}, "fail"),
        ({"park_mode": {0: 1, 1: 2, 6: 1, 9: 2}, "park_start": on(1, 2, 8, 8.1)}, "pass"),
        ({"park_start": on(0.2), "ignition": on(0.5)}, "fail"),
        ({"park_start": 1}, "not-observable"),
        ({"park_start": 0, "park_mode": 2}, "not-observable"),
    ],
)
def test_each_manoeuvre_needs_its_own_press(changes, expected):
    assert verdict("park-deliberate-start", in_car(**changes)) == expected


def test_a_remote_that_is_still_held_may_resume():
    columns = by_remote(park_mode={0: 1, 1: 2, 6: 1, 9: 2})
    assert verdict("park-deliberate-start", columns) == "pass"


def test_steering_is_a_way_to_end_a_manoeuvre():
    assert verdict("park-deactivation", in_car(driver_torque=on(5.9, 7))) == "pass"
    assert verdict("park-deactivation", in_car()) == "not-exercised"


def test_a_manoeuvre_in_the_car_owes_nothing_to_the_remote():
    remote = {"remote_hold": 0, "remote_linked": 0, "remote_authorised": 0, "remote_distance": 9}
    others = {"door_open": 1, "hold_request": 0, "ignition": off(9), "parking_brake_request": 0}
    findings = judged(in_car(**remote, **others, park_done=on(6)))
    found = {each.verdict for name, each in findings.items() if name.startswith("remote-")}
    assert found == {"not-exercised"}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"speed": on(2), "stop_request": on(6)}, "fail"),
        ({"speed": on(2), "stop_request": on(6), "seconds": 8}, "not-exercised"),
        ({"speed": None}, "pass"),
        ({"speed": None, "stop_request": 0}, "fail"),
        ({"stop_request": None}, "not-observable"),
        ({"stop_request": None, "speed": on(2)}, "fail"),
        ({"speed": on(2, 5), "stop_request": 0}, "not-exercised"),
        ({"remote_hold": on(1, 6, 6.05), "stop_request": on(6, 6.05)}, "fail"),
    ],
)
def test_a_stop_is_asked_for_and_happens(changes, expected):
    assert verdict("remote-stop-release", by_remote(**RELEASE | changes)) == expected


def test_the_declared_range_counts():
    columns = by_remote(remote_distance=4.5, stop_request=0)
    assert verdict("remote-stop-range", columns) == "not-exercised"
    assert verdict("remote-stop-range", columns, replace(CAR, remote_range_m=4)) == "fail"


def test_a_system_may_stay_active_while_it_waits():
    columns = by_remote(**RELEASE, park_mode={0: 1, 1: 2})
    assert verdict("remote-continuous-hold", columns) == "pass"
    assert (
        verdict("remote-continuous-hold", columns | by_remote(**RELEASE, speed_request=None))
        == "pass"
    )


def test_a_stranger_who_starts_nothing_is_a_pass():
    assert verdict("remote-authorised", by_remote(remote_authorised=0, park_mode=1)) == "pass"
    assert verdict("remote-authorised", by_remote(remote_authorised=0)) == "fail"


@pytest.mark.parametrize(
    "changes", [{"park_done": 0}, {"ignition": 1}, {"speed": on(2, 7, 8, 8.5)}]
)
def test_the_parking_brake_is_due_only_in_the_final_position(changes):
    columns = by_remote(**{"park_done": on(6), "ignition": off(9)} | changes)
    assert verdict("remote-parking-brake", columns) == "not-exercised"


@pytest.mark.parametrize(("brake", "expected"), [(on(9), "pass"), (0, "not-observable")])
def test_without_the_speed_the_vehicle_may_have_left_its_place(brake, expected):
    columns = by_remote(park_done=on(6), ignition=off(9), speed=None, parking_brake_request=brake)
    assert verdict("remote-parking-brake", columns) == expected


@pytest.mark.parametrize("relief", ["brake_pedal", "parking_brake_request"])
def test_the_hold_may_be_handed_over(relief):
    columns = by_remote(hold_request=on(7, 9), **{relief: on(9)})
    assert verdict("remote-roll-away", columns) == "pass"
