"""Remote controlled parking (5.6.1.2), holding, and the parking brake."""

import numpy as np
import pytest

from tests.kernel.drive import (
    ACTIVE,
    END_SIGNAL,
    NAN,
    STANDBY,
    has_let_go,
    label,
    manoeuvring,
    parking_standby,
    pulse,
    spans,
)

LOST = [
    {"remote_linked": 0},
    {"remote_authorised": 0},
    {"remote_distance": 6.001},
    {"door_open": 1},
    {"trunk_open": 1},
]
both_controls = pytest.mark.parametrize("control", ["park_start", "remote_hold"])


def stopped():
    """The dead-man control was released, and the vehicle stands, held, short of its place."""
    drive = manoeuvring("remote_hold")
    drive.tick(remote_hold=0)
    assert drive.tick(speed=0)["hold_request"] == 1
    return drive


def parked(control="remote_hold"):
    drive = manoeuvring(control)
    drive.tick(speed=0, park_speed=0, park_done=1)
    assert not drive.run(20, park_done=0, **{control: 0})["parking_brake_request"].any()
    return drive


@pytest.mark.parametrize(
    "missing", [*LOST, {"remote_distance": NAN}, {"door_open": NAN}], ids=label
)
def test_a_remote_start_has_further_conditions(missing):
    drive = parking_standby()
    before = drive.tick()
    assert drive.tick(remote_hold=1, **missing)["park_mode"] == STANDBY
    out = drive.run(150, **{name: before[name] for name in missing})
    assert (out["park_mode"] == STANDBY).all()


@pytest.mark.parametrize(("sections", "limit"), [({}, 6), ({"parking": {"remote_range_m": 3}}, 3)])
def test_the_range_includes_its_limit(sections, limit):
    drive = parking_standby(**sections)
    assert (drive.run(20, remote_distance=limit, remote_hold=1)["park_mode"] == ACTIVE).all()
    assert drive.tick(remote_distance=limit + 0.001)["stop_request"] == 1


@pytest.mark.parametrize("cause", [{"remote_hold": 0}, *LOST], ids=label)
def test_one_tick_of_a_lost_condition_stops_and_then_holds_the_vehicle(cause):
    drive = manoeuvring("remote_hold")
    before = drive.tick()
    drive.tick(**cause)
    drive.run(399, speed=pulse(399, 0, 99), **{name: before[name] for name in cause})
    out = {name: column[-400:] for name, column in drive.history().items()}
    assert (out["park_mode"] == STANDBY).all()
    assert has_let_go(out)
    assert not out["speed_request"].any()
    assert spans(out["stop_request"]) == [(0, 100)]
    assert spans(out["hold_request"]) == [(100, 400)]
    assert (out["remote_lamp"] == 2).all()


@pytest.mark.parametrize("link", [0, NAN])
def test_a_release_that_only_the_lost_link_showed_is_no_fresh_press(link):
    drive = manoeuvring("remote_hold")
    drive.run(150, speed=0, remote_linked=link, remote_hold=0)
    assert (drive.run(150, remote_linked=1, remote_hold=1)["park_mode"] == STANDBY).all()
    assert drive.run(2, remote_hold=[0, 1])["park_mode"][-1] == ACTIVE


def test_a_control_found_down_when_the_link_returns_starts_nothing():
    drive = parking_standby()
    drive.run(20, remote_linked=0)
    assert (drive.run(20, remote_linked=1, remote_hold=1)["park_mode"] == STANDBY).all()


def test_the_button_in_the_car_does_not_replace_the_dead_man():
    drive = manoeuvring("remote_hold")
    drive.run(5, park_start=1)
    assert drive.tick(remote_hold=0)["stop_request"] == 1
    out = manoeuvring("remote_hold").tick(remote_hold=0, park_start=1, speed=0)
    assert (out["stop_request"], out["speed_request"]) == (1, 0)


def test_the_remote_has_no_say_in_the_motion():
    near, roaming = (
        manoeuvring("remote_hold").run(100, remote_distance=distance)
        for distance in (2, np.linspace(0, 6, 100))
    )
    for name in ("steer_curvature", "steer_torque_limit", "speed_request", "stop_request"):
        assert (near[name] == roaming[name]).all()


@pytest.mark.parametrize(
    ("speed", "planned", "held"),
    [(0, 0, 1), (0.049, 0, 1), (-0.049, 0, 1), (0.05, 0, 0), (-0.05, 0, 0), (0, -0.3, 0)],
)
def test_a_standing_vehicle_is_held_unless_asked_to_move(speed, planned, held):
    out = manoeuvring("remote_hold").tick(speed=speed, park_speed=planned)
    assert (out["park_mode"], out["hold_request"]) == (ACTIVE, held)


def test_the_hold_begins_with_the_manoeuvre_and_yields_only_to_the_planner():
    inputs = {"park_speed": pulse(30, 10, 20), "brake_pedal": pulse(30, 3, 6)}
    out = parking_standby().run(30, remote_hold=1, **inputs)
    assert spans(out["hold_request"]) == [(0, 10), (20, 30)]


def test_creeping_during_a_pause_does_not_release_the_hold():
    drive = manoeuvring("remote_hold")
    drive.tick(speed=0, park_speed=0)
    assert drive.run(20, speed=-0.1)["hold_request"].all()


@pytest.mark.parametrize(
    "event",
    [
        {"park_switch": 0},
        {"ignition": 0},
        {"ignition": 0, "brake_pedal": 1},
        {"ignition": NAN, "brake_pedal": 1},
        {"brake_pedal": NAN},
        {"speed": NAN},
        {"speed": 0.2},
        {"remote_linked": 0},
        {"door_open": 1},
        {"brakes_ok": 0},
        {"park_done": 1},
    ],
    ids=label,
)
def test_the_hold_outlasts_the_manoeuvre(event):
    out = stopped().run(300, **event)
    assert out["hold_request"].all()
    assert (out["remote_lamp"] == 2).all()
    assert not out["parking_brake_request"].any()


def test_a_driver_in_the_car_takes_over_with_the_brake():
    out = stopped().run(300, brake_pedal=pulse(300, 20, 21))
    assert spans(out["hold_request"]) == [(0, 20)]
    assert spans(out["remote_lamp"]) == [(0, END_SIGNAL - 2)]


def test_a_fresh_press_releases_the_hold_and_relights_the_remote():
    out = stopped().tick(remote_hold=1)
    assert (out["hold_request"], out["remote_lamp"], out["speed_request"]) == (0, 1, 1)


def test_a_manoeuvre_from_the_seat_is_never_held_and_driven_at_once():
    out = stopped().run(20, park_start=1)
    assert not (out["hold_request"] * out["speed_request"]).any()


def test_a_manoeuvre_from_the_seat_leaves_no_hold():
    drive = manoeuvring("park_start")
    assert not drive.run(20, speed=0, park_speed=0, park_done=1)["hold_request"].any()


@both_controls
def test_the_parking_brake_follows_the_ignition_once_parked(control):
    out = parked(control).run(400, ignition=pulse(400, 10, 300, value=0, rest=1))
    assert spans(out["parking_brake_request"]) == [(10, 300)]
    assert spans(out["hold_request"]) == ([(0, 10)] if control == "remote_hold" else [])


@pytest.mark.parametrize(
    ("name", "value", "applied"),
    [
        ("speed", 0.049, 1),
        ("speed", 0.05, 0),
        ("speed", -0.05, 0),
        ("speed", NAN, 1),
        ("park_switch", 0, 1),
        ("brake_pedal", 1, 1),
        ("door_open", 1, 1),
        ("ignition", 0, 1),
        ("remote_hold", 1, 1),
    ],
)
def test_the_vehicle_is_parked_until_it_moves(name, value, applied):
    drive = parked()
    drive.run(20, **{name: pulse(20, 0, 5, value, rest=drive.tick()[name])})
    assert drive.tick(ignition=0)["parking_brake_request"] == applied


@pytest.mark.parametrize(
    "event", [{"speed": 0.2}, {"ignition": NAN}, {"park_switch": 0}], ids=label
)
def test_only_the_ignition_withdraws_the_parking_brake(event):
    drive = parked()
    drive.tick(ignition=0)
    assert drive.run(20, **event)["parking_brake_request"].all()


def test_an_invalid_ignition_is_not_off():
    out = parked().run(20, ignition=NAN)
    assert not out["parking_brake_request"].any()
    assert out["hold_request"].all()


@both_controls
@pytest.mark.parametrize("ignition_off_at", [0, 20, 60])
def test_done_while_rolling_brakes_only_once_the_vehicle_stands(control, ignition_off_at):
    inputs = {"park_done": pulse(80, 0, 1), "ignition": pulse(80, 0, ignition_off_at)}
    out = manoeuvring(control).run(80, speed=pulse(80, 0, 40, value=0.3), **inputs)
    assert spans(out["parking_brake_request"]) == [(max(40, ignition_off_at), 80)]


def test_a_speed_that_goes_silent_with_the_ignition_does_not_withhold_the_parking_brake():
    """5.6.1.2.5 has no exception for it. Nor is it a standstill, so the stop stays too."""
    drive = manoeuvring("remote_hold")
    drive.tick(park_done=1, ignition=0)
    out = drive.run(20, speed=NAN)
    assert out["stop_request"].all()
    assert out["parking_brake_request"].all()


def test_driving_off_without_ever_standing_is_not_parked():
    drive = manoeuvring("park_start")
    drive.tick(park_done=1)
    drive.run(600, park_done=0, speed=np.interp(range(600), [0, 300, 599], [1, 10, 0]))
    assert drive.tick(ignition=0)["parking_brake_request"] == 0


@pytest.mark.parametrize("also", [{"remote_hold": 0}, {"obstacle": 1}, *LOST], ids=label)
def test_done_counts_whatever_else_ends_control_in_that_tick(also):
    drive = manoeuvring("remote_hold")
    drive.tick(speed=0, park_done=1, **also)
    assert drive.tick(park_done=0, ignition=0)["parking_brake_request"] == 1


@pytest.mark.parametrize("ignition", [0, 1])
def test_a_confirmation_after_the_stop_counts(ignition):
    drive = stopped()
    drive.run(300, ignition=ignition)
    drive.tick(park_done=1)
    out = drive.tick(park_done=0, ignition=0)
    assert (out["parking_brake_request"], out["hold_request"]) == (1, 0)


def test_done_without_a_manoeuvre_parks_nothing():
    drive = parking_standby()
    drive.run(5, park_done=1)
    assert drive.tick(ignition=0)["parking_brake_request"] == 0
