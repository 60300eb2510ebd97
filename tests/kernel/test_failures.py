"""Failed systems and invalid inputs (5.6.1.1.2, 5.6.2.2.4)."""

import math

import pytest

from acsf_ctrl.signals import INPUTS
from tests.kernel.drive import (
    ACTIVE,
    CRUISE,
    ENGAGING,
    EXTERNAL,
    LANE,
    NAN,
    OFF,
    RECOVERY,
    STABILITY,
    STANDBY,
    Drive,
    cruising,
    has_let_go,
    label,
    lane_keeping,
    manoeuvring,
    parking_standby,
    pulse,
    spans,
)

LANE_INPUTS = [
    *("ignition", "speed", "yaw_rate", "lateral_accel", "driver_torque", "hands_on", "indicator"),
    *("steering_ok", "sensors_ok", "lane_left", "lane_right", "lane_left_seen", "lane_right_seen"),
    *("lane_heading", "lane_curvature"),
]
B1_INPUTS = [*LANE_INPUTS, "b1_switch", "planner_curvature"]
CSF_INPUTS = [*LANE_INPUTS, "csf_switch", "csf_request", "csf_curvature"]
PARKING_INPUTS = [
    *("ignition", "speed", "driver_torque", "brake_pedal", "obstacle"),
    *("steering_ok", "brakes_ok", "drive_ok", "sensors_ok"),
    *("park_switch", "park_start", "park_curvature", "park_speed", "park_done"),
]
REMOTE_INPUTS = [
    *PARKING_INPUTS,
    *("remote_hold", "remote_distance", "remote_linked", "remote_authorised"),
    *("door_open", "trunk_open"),
]


def faults(names):
    unhealthy = [{name: 0} for name in names if name.endswith("_ok")]
    return [{name: NAN} for name in names] + unhealthy


def all_invalid_but(names):
    return {name: NAN for name in INPUTS if name not in names}


@pytest.mark.parametrize(
    "fault",
    [
        *faults(B1_INPUTS),
        {"speed": math.inf},
        {"driver_torque": -math.inf},
        {"planner_curvature": math.inf},
        {"hands_on": 2},
        {"steering_ok": 0.5},
        {"b1_switch": -1},
        {"ignition": 3},
        {"indicator": 2},
        {"indicator": 0.5},
    ],
    ids=label,
)
def test_one_bad_tick_fails_lane_keeping_until_a_second_of_health(fault):
    drive = lane_keeping(lane_keeping=EXTERNAL)
    before = drive.tick(csf_switch=0)
    out = drive.tick(**fault)
    assert (out["b1_mode"], out["failure_warning"]) == (STANDBY, 1)
    assert has_let_go(out)
    out = drive.run(150, **{name: before[name] for name in fault})
    assert spans(out["failure_warning"]) == [(0, RECOVERY)]
    assert (out["b1_mode"][:RECOVERY] == STANDBY).all()
    assert (out["b1_mode"][RECOVERY + ENGAGING :] == ACTIVE).all()


def test_a_relapse_restarts_the_second_of_health():
    drive = lane_keeping()
    drive.tick(sensors_ok=0)
    out = drive.run(250, sensors_ok=pulse(250, 99, 100, value=0, rest=1))
    assert spans(out["failure_warning"]) == [(0, 100 + RECOVERY)]


@pytest.mark.parametrize(
    "fault", [*faults(CSF_INPUTS), {"csf_request": 3}, {"csf_request": 1.5}], ids=label
)
def test_a_fault_ends_a_lane_correction(fault):
    drive = cruising()
    before = drive.tick(csf_request=LANE, csf_curvature=0.001)
    assert before["csf_active"] == LANE
    out = drive.tick(**fault)
    assert (out["csf_active"], out["failure_warning"]) == (0, 1)
    assert has_let_go(out)
    out = drive.run(150, **{name: before[name] for name in fault})
    assert spans(out["failure_warning"]) == [(0, RECOVERY)]
    assert not out["csf_active"][:RECOVERY].any()


@pytest.mark.parametrize(
    "fault", faults(["steering_ok", "speed", "driver_torque", "csf_curvature"]), ids=label
)
def test_a_fault_ends_a_stability_correction(fault):
    drive = cruising()
    assert drive.tick(csf_request=STABILITY, csf_curvature=0.001)["csf_active"] == STABILITY
    out = drive.tick(**fault)
    assert (out["csf_active"], out["failure_warning"]) == (0, 1)
    assert has_let_go(out)


@pytest.mark.parametrize(
    ("control", "fault"),
    [
        *[("park_start", fault) for fault in faults(PARKING_INPUTS)],
        *[("remote_hold", fault) for fault in faults(REMOTE_INPUTS)],
        ("remote_hold", {"remote_distance": -0.01}),
        ("remote_hold", {"remote_hold": 2}),
        ("park_start", {"park_speed": math.inf}),
    ],
    ids=label,
)
def test_a_fault_ends_a_manoeuvre(control, fault):
    out = manoeuvring(control).tick(**fault)
    assert (out["park_mode"], out["failure_warning"], out["speed_request"]) == (STANDBY, 1, 0)
    assert has_let_go(out)
    if control == "remote_hold":
        assert (out["stop_request"], out["remote_lamp"]) == (1, 2)
    else:
        assert (out["park_end_lamp"], out["end_tone"]) == (1, 1)


def test_a_press_needs_health_in_its_own_tick_only_and_no_failure_is_shown_while_manoeuvring():
    drive = parking_standby()
    assert drive.tick(brakes_ok=0)["failure_warning"] == 1
    assert drive.run(RECOVERY - 1, brakes_ok=1)["failure_warning"].all()
    out = drive.tick(park_start=1)
    assert (out["park_mode"], out["failure_warning"]) == (ACTIVE, 0)


def test_other_inputs_cannot_fail_lane_keeping():
    drive = lane_keeping()
    drive.tick(csf_switch=0)
    unused = all_invalid_but([*LANE_INPUTS, "b1_switch", "csf_switch", "park_switch"])
    out = drive.run(50, **unused)
    assert (out["b1_mode"] == ACTIVE).all()
    out = drive.run(50, csf_switch=NAN, park_switch=NAN, brakes_ok=0, drive_ok=0)
    assert (out["b1_mode"] == ACTIVE).all()


def test_other_inputs_cannot_fail_a_lane_correction():
    unused = all_invalid_but([*CSF_INPUTS, "b1_switch", "park_switch"])
    out = cruising().run(50, csf_request=LANE, **unused)
    assert (out["csf_active"] == LANE).all()
    assert not out["failure_warning"].any()


@pytest.mark.parametrize(
    ("control", "used"), [("park_start", PARKING_INPUTS), ("remote_hold", REMOTE_INPUTS)]
)
def test_other_inputs_cannot_fail_a_manoeuvre(control, used):
    unused = all_invalid_but([*used, "b1_switch", "csf_switch", "csf_request"])
    out = manoeuvring(control).run(50, **unused)
    assert (out["park_mode"] == ACTIVE).all()
    assert not out["failure_warning"].any()


@pytest.mark.parametrize("side", ["lane_left", "lane_right"])
@pytest.mark.parametrize("position", [NAN, 0.0])
def test_the_position_of_an_unseen_marking_is_ignored(side, position):
    out = lane_keeping().run(50, **{side: position, f"{side}_seen": 0})
    assert out["unavailable_lamp"].all()
    assert not out["failure_warning"].any()
    assert not out["boundary_warning"].any()
    assert has_let_go(out)


@pytest.mark.parametrize("name", ["speed", "ignition", "steering_ok", "lane_left", "hands_on"])
def test_an_input_has_one_second_to_arrive(name):
    out = Drive().run(150, **{"speed": CRUISE, "b1_switch": 1, name: NAN})
    assert spans(out["failure_warning"]) == [(100, 150)]
    assert not (out["b1_mode"] == ACTIVE).any()


def test_an_input_that_arrives_in_the_last_tick_of_that_second_costs_no_recovery():
    out = Drive().run(150, b1_switch=1, speed=pulse(150, 0, 100, value=NAN, rest=CRUISE))
    assert not out["failure_warning"].any()
    assert spans(out["b1_mode"] == ACTIVE) == [(100 + ENGAGING, 150)]


def test_an_input_that_came_and_went_in_the_first_second_is_a_failure():
    speed = pulse(50, 0, 20, value=CRUISE, rest=NAN)
    out = Drive().run(50, b1_switch=1, speed=speed, yaw_rate=NAN)
    assert spans(out["failure_warning"]) == [(20, 50)]


def test_a_system_that_reports_its_failure_gets_no_second():
    assert Drive().tick(b1_switch=1, speed=NAN, steering_ok=0)["failure_warning"] == 1


@pytest.mark.parametrize("function", ["b1", "park"])
@pytest.mark.parametrize("invalid", [NAN, 2])
@pytest.mark.parametrize("seen_low", [True, False])
def test_an_invalid_switch_does_not_switch_on(function, invalid, seen_low):
    switch = pulse(200, 0, 20 * seen_low, value=0, rest=invalid)
    out = Drive().run(200, speed=CRUISE, **{f"{function}_switch": switch})
    assert (out[f"{function}_mode"] == OFF).all()


def test_an_invalid_switch_does_not_select_corrections():
    drive = cruising()
    drive.tick(csf_switch=0)
    assert not drive.run(150, csf_switch=NAN, csf_request=LANE)["csf_active"].any()


def test_switching_off_works_during_a_failure_and_switching_on_shows_it_again():
    drive = lane_keeping()
    drive.run(10, steering_ok=0, csf_switch=0)
    assert drive.tick(b1_switch=0)["b1_mode"] == OFF
    out = drive.tick(b1_switch=1)
    assert (out["b1_mode"], out["failure_warning"]) == (STANDBY, 1)


def test_toggling_the_switch_does_not_shorten_the_second_of_health():
    drive = lane_keeping()
    drive.tick(steering_ok=0, csf_switch=0)
    out = drive.run(RECOVERY, steering_ok=1, b1_switch=pulse(RECOVERY, 5, RECOVERY))
    assert (out["b1_mode"][5:] == STANDBY).all()
    assert out["failure_warning"][5:].all()
