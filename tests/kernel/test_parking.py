"""Category A (5.6.1.1), from the driver's seat and, where the rules are the same, by remote."""

import pytest

from tests.kernel.drive import (
    ACTIVE,
    END_SIGNAL,
    NAN,
    OFF,
    STANDBY,
    Drive,
    has_let_go,
    kmh,
    label,
    manoeuvring,
    parking_standby,
    pulse,
    spans,
)

both_controls = pytest.mark.parametrize("control", ["park_start", "remote_hold"])
ENDS = [
    {"speed": kmh(12.01)},
    {"speed": -kmh(12.01)},
    {"park_switch": 0},
    {"ignition": 0},
    {"driver_torque": 1.0},
    {"driver_torque": -1.0},
    {"obstacle": 1},
    {"drive_ok": 0},
    {"park_done": 1},
]


def test_the_switch_selects_standby_and_starts_nothing():
    out = Drive().run(200, park_switch=pulse(200, 20, 150), park_speed=1, park_curvature=0.1)
    assert spans(out["park_mode"]) == spans(out["park_mode"] == STANDBY) == [(20, 150)]
    assert has_let_go(out)
    for name in ("speed_request", "end_tone", "park_end_lamp", "remote_lamp", "hold_request"):
        assert not out[name].any()


@both_controls
@pytest.mark.parametrize("speed", [0, kmh(10), -kmh(10)])
def test_a_press_starts_a_manoeuvre_in_the_same_tick(control, speed):
    out = parking_standby().tick(speed=speed, park_speed=-0.5, **{control: 1})
    assert (out["park_mode"], out["steer_active"], out["speed_request"]) == (ACTIVE, 1, -0.5)
    assert out["remote_lamp"] == (control == "remote_hold")


@both_controls
@pytest.mark.parametrize(
    "hindrance",
    [
        {"park_switch": 0},
        {"ignition": 0},
        {"speed": kmh(10.01)},
        {"speed": -kmh(10.01)},
        {"obstacle": 1},
        *[{f"{system}_ok": 0} for system in ("steering", "brakes", "drive", "sensors")],
        {"park_curvature": NAN},
        {"obstacle": NAN},
    ],
    ids=label,
)
def test_a_press_while_a_condition_is_missing_is_spent(control, hindrance):
    drive = parking_standby()
    before = drive.tick()
    out = drive.tick(**hindrance, **{control: 1})
    assert out["park_mode"] == (OFF if "park_switch" in hindrance else STANDBY)
    out = drive.run(150, **{name: before[name] for name in hindrance})
    assert (out["park_mode"] == STANDBY).all()
    assert drive.run(2, **{control: [0, 1]})["park_mode"][-1] == ACTIVE


@both_controls
@pytest.mark.parametrize("lead_in", [[], [NAN], [0, NAN], [0, 2]])
def test_a_control_that_was_already_down_starts_nothing(control, lead_in):
    presses = [*lead_in, *[1] * 150, 0, 1]
    remote = {"remote_linked": 1, "remote_authorised": 1}
    out = Drive().run(len(presses), park_switch=1, **remote, **{control: presses})
    assert spans(out["park_mode"] == ACTIVE) == [(len(presses) - 1, len(presses))]


def test_the_button_in_the_car_need_not_be_held_and_the_remote_is_ignored():
    remote = {"remote_linked": 0, "remote_distance": 50, "door_open": 1, "trunk_open": 1}
    out = manoeuvring("park_start").run(50, park_start=0, remote_hold=pulse(50, 5, 9), **remote)
    assert (out["park_mode"] == ACTIVE).all()
    assert not out["remote_lamp"].any()


@both_controls
@pytest.mark.parametrize(
    ("planned", "requested"),
    [(0, 0), (-1.2, -1.2), (kmh(10), kmh(10)), (kmh(10.1), kmh(10)), (-1e308, -kmh(10))],
)
def test_the_planner_is_followed_up_to_10_kmh(control, planned, requested):
    out = manoeuvring(control).run(200, park_speed=planned, park_curvature=-0.2)
    assert out["speed_request"] == pytest.approx(requested)
    assert out["steer_curvature"][-1] == pytest.approx(-0.2)


@both_controls
@pytest.mark.parametrize(
    "event",
    [{"speed": kmh(12)}, {"speed": -kmh(12)}, {"driver_torque": 0.99}, {"brake_pedal": 1}],
    ids=label,
)
def test_control_goes_on(control, event):
    out = manoeuvring(control).run(50, **event)
    assert (out["park_mode"] == ACTIVE).all()
    assert (out["speed_request"] == 1).all()


@pytest.mark.parametrize("cause", ENDS, ids=label)
def test_every_end_in_the_car_is_immediate_and_signalled(cause):
    out = manoeuvring("park_start").run(320, **cause)
    assert (out["park_mode"] == (OFF if "park_switch" in cause else STANDBY)).all()
    assert has_let_go(out)
    assert not out["speed_request"].any()
    assert spans(out["park_end_lamp"]) == spans(out["end_tone"]) == [(0, END_SIGNAL)]
    assert (out["stop_request"] == ("obstacle" in cause)).all()
    assert not out["remote_lamp"].any()


@pytest.mark.parametrize("cause", ENDS, ids=label)
def test_every_such_end_of_a_remote_manoeuvre_stops_the_vehicle(cause):
    out = manoeuvring("remote_hold").run(50, **cause)
    assert has_let_go(out)
    assert not out["speed_request"].any()
    assert out["stop_request"].all()
    assert (out["remote_lamp"] == 2).all()


@both_controls
@pytest.mark.parametrize("cause", ENDS, ids=label)
def test_nothing_resumes_by_itself(control, cause):
    drive = manoeuvring(control)
    before = drive.tick(speed=0)
    drive.tick(**cause)
    out = drive.run(150, **{name: before[name] for name in cause})
    assert (out["park_mode"] == STANDBY).all()
    assert drive.run(2, **{control: [0, 1]})["park_mode"][-1] == ACTIVE


@both_controls
@pytest.mark.parametrize("obstacle", [1, NAN])
@pytest.mark.parametrize("direction", [1, -1])
def test_an_obstacle_stops_the_vehicle_until_standstill(control, obstacle, direction):
    drive = manoeuvring(control)
    assert drive.tick(obstacle=obstacle)["stop_request"] == 1
    assert drive.run(300, obstacle=0, speed=0.05 * direction)["stop_request"].all()
    assert drive.run(5, speed=NAN)["stop_request"].all()
    assert drive.tick(speed=0.049 * direction)["stop_request"] == 0


@pytest.mark.parametrize("also", ENDS[:5] + ENDS[7:], ids=label)
def test_an_obstacle_stops_the_vehicle_whatever_else_ends_control_in_that_tick(also):
    assert manoeuvring("park_start").tick(obstacle=1, **also)["stop_request"] == 1


@both_controls
@pytest.mark.parametrize("name", ["park_switch", "ignition"])
def test_switching_off_does_not_withdraw_a_stop(control, name):
    drive = manoeuvring(control)
    drive.tick(obstacle=1)
    assert drive.run(50, obstacle=0, **{name: 0})["stop_request"].all()


@both_controls
def test_a_stop_is_requested_even_at_standstill(control):
    assert manoeuvring(control).tick(speed=0, obstacle=1)["stop_request"] == 1


@both_controls
def test_resuming_needs_standstill_and_then_a_fresh_press(control):
    drive = manoeuvring(control)
    drive.tick(obstacle=1)
    out = drive.run(20, obstacle=0, **{control: pulse(20, 10, 20)})
    assert (out["park_mode"] == STANDBY).all()
    assert (drive.run(20, speed=0)["park_mode"] == STANDBY).all()
    out = drive.run(2, **{control: [0, 1]})
    assert (out["park_mode"][-1], out["stop_request"][-1], out["speed_request"][-1]) == (2, 0, 1)


@pytest.mark.parametrize("speed", [1, 25])
def test_an_obstacle_outside_a_manoeuvre_brakes_nothing(speed):
    assert not parking_standby().run(20, speed=speed, obstacle=1)["stop_request"].any()


def test_a_second_end_gets_its_own_signal():
    drive = manoeuvring("park_start")
    drive.run(50, park_start=0, park_switch=pulse(50, 1, 50))
    assert drive.tick(park_start=1)["park_mode"] == ACTIVE
    out = drive.run(320, park_switch=0)
    assert spans(out["park_end_lamp"]) == spans(out["end_tone"]) == [(0, END_SIGNAL)]
