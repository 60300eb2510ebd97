import tracemalloc

import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.cockpit.controls import PANELS, PAUSE, RATE, RESTART, tampering
from tests.cockpit.rig import Bench, lit, message_control, ready_to_park, simulation
from tests.shared_data import ROOT


@pytest.fixture
def bench():
    bench = Bench(simulation())
    assert lit(bench.run(1)) == {"active"}
    return bench


def health(bench, name):
    names = [message.name for message in bench.source.instruments.tap.messages]
    return bench.picture["messages"][names.index(name)]


def test_the_clock_counts_from_letting_go_and_runs_on_in_standby(bench):
    assert bench.picture["hands_off_s"] == 0
    bench.set(hands=False)
    assert bench.run(10)["hands_off_s"] == pytest.approx(10, abs=0.03)
    bench.set(indicator=1)
    picture = bench.run(5)
    assert picture["hands_off_s"] == pytest.approx(15, abs=0.03)
    assert lit(picture) == {"standby", "hands"}
    bench.set(hands=True)
    assert bench.run(0.1)["hands_off_s"] == 0


def test_the_window_counts_as_the_controller_does_and_forgets_after_180_s(bench):
    bench.set(b1_switch=False)
    for count, side in enumerate(["steer_left", "steer_right"], 1):
        bench.set(hands=True)
        bench.run(8)
        bench.set(hands=False, **{side: True})
        bench.run(0.75)
        bench.set(**{side: False})
        picture = next(p for _ in range(40) if "csf" in lit(p := bench.run(0.25)))
        assert picture["corrections"]["count"] == count
        assert picture["tones"] == ["csf_tone"] * (count - 1)
        bench.run(3)
    bench.set(hands=True, rate=20)
    assert bench.run(8)["corrections"]["count"] == 2
    assert bench.run(1.25)["corrections"] == {"spans": [], "count": 0}


def test_a_correction_against_a_steering_driver_is_shown_but_not_counted(bench):
    bench.set(b1_switch=False, steer_left=True)
    corrections = bench.run(4)["corrections"]
    assert corrections["spans"]
    assert corrections["count"] == 0


def test_a_curve_stays_under_the_limit_and_a_tight_one_warns(bench):
    bench.set(curve=1, hands=False)
    accel = bench.run(6)["ay"]
    assert (accel["limit"], accel["over"]) == (2.5 + 0.3, False)
    assert accel["now"] == pytest.approx(
        (80 / 3.6) ** 2 * bench.picture["signals"]["lane_curvature"], 0.1
    )
    assert accel["now"] > 1
    bench.set(tight=True)
    assert any("boundary_tone" in bench.run(0.25)["tones"] for _ in range(32))
    bench.run(8)
    assert "the car is put back in its lane" in [event[1] for event in bench.picture["events"]]


@pytest.mark.parametrize(
    ("setting", "lamps"),
    [("unmarked", {"standby", "unavailable"}), ("steering_failed", {"standby", "failure"})],
)
def test_faults_light_their_lamps(bench, setting, lamps):
    bench.set(**{setting: True})
    assert lit(bench.run(0.1)) == lamps


@pytest.mark.parametrize(("how", "state"), [("cut", "silent"), ("corrupt", "bad checksum")])
def test_a_spoilt_message_is_named_and_fails_the_function(bench, how, state):
    assert health(bench, "LANE_MARKINGS") == {"state": "ok", "rate": 50, "dropped": 0}
    bench.set(**{message_control(bench, "LANE_MARKINGS"): how})
    assert lit(bench.run(1.5)) == {"standby", "failure"}
    assert health(bench, "LANE_MARKINGS")["state"] == state
    assert health(bench, "LANE_GEOMETRY")["state"] == "ok"
    bench.set(**{message_control(bench, "LANE_MARKINGS"): ""})
    assert lit(bench.run(2)) == {"active"}


def test_the_lamps_follow_the_frames_and_not_the_controller(bench):
    bench.set(**{message_control(bench, "DRIVER_DISPLAY"): "cut"})
    picture = bench.run(0.25)
    assert picture["lost"] == "No data from the ECU"
    assert set(picture["lamps"].values()) == {"unknown"}


@pytest.mark.parametrize(
    ("cause", "paragraph"),
    [
        ({"remote_hold": False}, "5.6.1.2.3"),
        ({"remote_distance": 6.5}, "5.6.1.2.3"),
        ({"door_open": True}, "5.6.1.2.4"),
        ({"trunk_open": True}, "5.6.1.2.4"),
        ({"obstacle": True}, "5.6.1.1.4"),
    ],
)
def test_remote_parking_moves_the_car_and_stops_it(bench, cause, paragraph):
    bench.set(kmh=0, park_switch=True)
    bench.run(9)
    bench.set(remote_hold=True)
    assert bench.run(2)["kmh"] > 2
    bench.set(**cause)
    picture = bench.run(0.75)
    assert (picture["kmh"], picture["headline"]["paragraph"]) == (0, paragraph)


def test_the_car_parks_from_the_seat_after_the_brake_has_freed_it():
    bench = ready_to_park()
    bench.set(remote_hold=True)
    bench.run(1)
    bench.set(remote_hold=False)
    assert "held" in bench.run(4)["parking"]
    for control in ("brake_pedal", "park_start"):
        bench.set(**{control: True})
        bench.run(0.1)
        bench.set(**{control: False})
    assert bench.run(2)["kmh"] > 2
    bench.set(park_done=True, park_switch=False, kmh=50)
    assert lit(bench.run(8)) == {"active"}


def test_the_lamps_are_checked_when_the_ignition_comes_on(bench):
    bench.set(ignition=False)
    assert not bench.run(1)["lamp_check"]
    bench.set(ignition=True)
    assert bench.run(1)["lamp_check"]
    assert not bench.run(1)["lamp_check"]


def test_pause_pace_and_restart(bench):
    start = bench.picture["tick"]
    bench.set(paused=True)
    assert bench.run(1)["tick"] == start
    bench.set(paused=False, rate=5)
    assert bench.run(1)["tick"] == start + 500
    bench.set(restart=True)
    assert bench.picture["tick"] < 5


def test_a_long_session_takes_no_more_memory():
    simulation()  # compiles
    tracemalloc.start()
    try:
        bench = Bench(simulation())
        bench.set(rate=20)
        bench.run(4)
        early = tracemalloc.get_traced_memory()[0]
        bench.run(6)
        assert tracemalloc.get_traced_memory()[0] - early < 50_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("name", "limit"), [("truck", 2.5), ("motorway", 3)])
def test_other_calibrations_drive(name, limit):
    bench = Bench(simulation(Calibration.load(ROOT / "examples" / f"{name}.toml")))
    picture = bench.run(2)
    assert lit(picture) == {"active"}
    assert 1 < picture["ay"]["limit"] <= limit


def test_every_control_has_a_key_of_its_own():
    controls = [PAUSE, RATE, RESTART, tampering(0), *(c for each in PANELS.values() for c in each)]
    keys = [[*c.keys, *(option.key for option in c.options if option.key)] for c in controls]
    assert all(keys)
    every = [key for each in keys for key in each] + list("jkm9")
    assert len(set(every)) == len(every)
