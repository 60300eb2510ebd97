"""Which function steers, and the reason that each of the others gives."""

import pytest

from acsf_ctrl import Reason
from tests.kernel.drive import (
    ACTIVE,
    CRUISE,
    ENGAGING,
    EXTERNAL,
    LANE,
    NAN,
    STABILITY,
    STANDBY,
    Drive,
    cruising,
    kmh,
    label,
    lane_keeping,
    manoeuvring,
    parking_standby,
    spans,
)

REQUESTS = {"park_curvature": 0.01, "csf_curvature": 0.02, "planner_curvature": 0.03}


@pytest.mark.parametrize(
    ("parking", "b1", "correction", "winner"),
    [
        (1, 1, STABILITY, "park_curvature"),
        (1, 1, 0, "park_curvature"),
        (1, 0, LANE, "park_curvature"),
        (0, 1, STABILITY, "csf_curvature"),
        (0, 1, LANE, "planner_curvature"),
        (0, 0, LANE, "csf_curvature"),
    ],
)
def test_priority_at_the_one_speed_that_all_functions_share(parking, b1, correction, winner):
    drive = Drive(lane_keeping=EXTERNAL)
    drive.run(120, speed=kmh(10), park_switch=1, b1_switch=b1, csf_request=correction, **REQUESTS)
    out = drive.run(100, park_start=parking)
    assert out["steer_curvature"][-1] == pytest.approx(REQUESTS[winner])
    assert (out["csf_active"] == (correction if winner == "csf_curvature" else 0)).all()
    assert ((out["b1_mode"] == ACTIVE) == (b1 and not parking)).all()


def test_lane_keeping_waits_for_the_end_of_a_manoeuvre():
    drive = manoeuvring("park_start")
    out = drive.run(50, speed=kmh(11), b1_switch=1)
    assert (out["b1_mode"] == STANDBY).all()
    assert (out["b1_reason"] == Reason.PARKING).all()
    assert drive.run(50, park_switch=0)["b1_mode"][-1] == ACTIVE


def test_a_lane_request_under_lane_keeping_shows_nothing_and_takes_over_without_a_gap():
    drive = lane_keeping()
    out = drive.run(50, csf_request=LANE)
    assert not out["csf_lamp"].any()
    assert (out["csf_reason"] == Reason.LANE_KEEPING).all()
    out = drive.tick(b1_switch=0)
    assert (out["csf_active"], out["steer_active"], out["csf_tone"]) == (LANE, 1, 0)


def test_a_lane_correction_yields_in_the_tick_that_lane_keeping_engages():
    drive = cruising()
    drive.run(50, csf_request=LANE)
    out = drive.run(50, b1_switch=1)
    assert spans(out["csf_active"]) == [(0, ENGAGING)]
    assert out["steer_active"].all()


def test_a_stability_correction_neither_stops_the_hands_off_clock_nor_fades_with_it():
    drive = lane_keeping(hands={"optical_s": 2, "acoustic_s": 4, "deactivation_s": 3})
    out = drive.run(700, hands_on=0, csf_request=STABILITY)
    assert spans(out["b1_mode"] == ACTIVE) == [(0, 659)]
    assert out["b1_reason"][-1] == Reason.HANDS_OFF
    assert (out["csf_active"] == STABILITY).all()
    assert (out["steer_torque_limit"] == out["steer_torque_limit"][0]).all()


@pytest.mark.parametrize(
    ("cause", "reason"),
    [
        ({"b1_switch": 0}, Reason.SWITCHED_OFF),
        ({"ignition": 0}, Reason.IGNITION_OFF),
        ({"yaw_rate": NAN}, Reason.INPUT_INVALID),
        ({"steering_ok": 0}, Reason.STEERING_FAILED),
        ({"sensors_ok": 0}, Reason.SENSORS_FAILED),
        ({"lane_left_seen": 0}, Reason.NO_MARKING),
        ({"indicator": -1}, Reason.INDICATOR),
        ({"speed": kmh(9)}, Reason.TOO_SLOW),
        ({"speed": kmh(181)}, Reason.TOO_FAST),
    ],
    ids=label,
)
def test_lane_keeping_names_its_reason(cause, reason):
    assert lane_keeping().tick(**cause)["b1_reason"] == reason


def test_lane_keeping_names_what_it_is_waiting_for():
    drive = Drive()
    assert drive.tick(b1_switch=1, speed=NAN)["b1_reason"] == Reason.AWAITING_INPUTS
    assert drive.tick(speed=CRUISE)["b1_reason"] == Reason.ENGAGING
    drive.tick(sensors_ok=0)
    assert drive.tick(sensors_ok=1)["b1_reason"] == Reason.RECOVERING


@pytest.mark.parametrize(
    ("cause", "reason"),
    [
        ({"park_switch": 0}, Reason.SWITCHED_OFF),
        ({"ignition": 0}, Reason.IGNITION_OFF),
        ({"park_speed": NAN}, Reason.INPUT_INVALID),
        ({"steering_ok": 0}, Reason.STEERING_FAILED),
        ({"sensors_ok": 0}, Reason.SENSORS_FAILED),
        ({"brakes_ok": 0}, Reason.BRAKES_FAILED),
        ({"drive_ok": 0}, Reason.DRIVE_FAILED),
        ({"speed": kmh(13)}, Reason.TOO_FAST),
        ({"driver_torque": 2}, Reason.DRIVER_STEERING),
        ({"obstacle": 1}, Reason.OBSTACLE),
        ({"park_done": 1}, Reason.PARKED),
        ({"remote_hold": 0}, Reason.REMOTE_RELEASED),
        ({"remote_linked": 0}, Reason.REMOTE_LINK_LOST),
        ({"remote_linked": 0, "remote_hold": 0}, Reason.REMOTE_LINK_LOST),
        ({"remote_authorised": 0}, Reason.REMOTE_UNAUTHORISED),
        ({"remote_distance": 7}, Reason.REMOTE_OUT_OF_RANGE),
        ({"door_open": 1}, Reason.DOOR_OPEN),
        ({"trunk_open": 1}, Reason.TRUNK_OPEN),
    ],
    ids=label,
)
def test_the_end_of_a_manoeuvre_names_its_reason(cause, reason):
    assert manoeuvring("remote_hold").tick(**cause)["park_reason"] == reason


def test_a_refused_press_names_its_reason():
    drive = parking_standby()
    assert drive.tick()["park_reason"] == Reason.AWAITING_PRESS
    assert drive.tick(remote_hold=1, door_open=1)["park_reason"] == Reason.DOOR_OPEN


@pytest.mark.parametrize(
    ("cause", "reason"),
    [
        ({}, Reason.NONE),
        ({"csf_request": 0}, Reason.NO_REQUEST),
        ({"csf_switch": 0}, Reason.SWITCHED_OFF),
        ({"ignition": 0}, Reason.IGNITION_OFF),
        ({"csf_curvature": NAN}, Reason.INPUT_INVALID),
        ({"steering_ok": 0}, Reason.STEERING_FAILED),
        ({"indicator": -1}, Reason.INDICATOR),
    ],
    ids=label,
)
def test_corrective_steering_names_its_reason(cause, reason):
    drive = cruising()
    drive.tick(csf_request=LANE, csf_curvature=0.001)
    assert drive.tick(**cause)["csf_reason"] == reason
