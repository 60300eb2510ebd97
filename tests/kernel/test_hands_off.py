"""The hands-off escalation (5.6.2.2.5). Index 0 of a stretch is one tick after the last hold."""

import math

import numpy as np
import pytest

from tests.kernel.drive import (
    ACTIVE,
    ALLOWANCE,
    CRUISE,
    ENGAGING,
    NAN,
    OFF,
    STANDBY,
    Drive,
    has_let_go,
    kmh,
    label,
    lane_keeping,
    pulse,
    spans,
)

# A stricter calibration keeps the corner cases short.
BRISK = {"optical_s": 2, "acoustic_s": 4, "deactivation_s": 3}
OPTICAL = 200 - ALLOWANCE - 1
RED = 400 - ALLOWANCE - 1
DEACTIVATED = RED + 300 - ALLOWANCE
EMERGENCY = 500 + ALLOWANCE
FADE = 80
DEBOUNCE = 10


def hands_off_for(ticks, **sections):
    drive = lane_keeping(hands=BRISK, **sections)
    drive.run(ticks, hands_on=0)
    return drive


def just_deactivated():
    drive = hands_off_for(DEACTIVATED)
    assert drive.tick()["b1_mode"] == OFF
    return drive


def assert_on_schedule(out, delay=0):
    optical, red, off = OPTICAL + delay, RED + delay, DEACTIVATED + delay
    assert spans(out["hands_warning"] == 1) == [(optical, red)]
    assert spans(out["hands_warning"] == 2) == spans(out["hands_tone"]) == [(red, off)]
    assert spans(out["b1_mode"] == OFF) == [(off, len(out["b1_mode"]))]
    assert out["emergency_tone"][off - 1 : off + 1].tolist() == [0, 1]


@pytest.mark.parametrize(("category", "speed"), [("M1", 25), ("M1", 130), ("N3", 85)])
def test_the_default_escalation_to_the_tick(category, speed):
    out = lane_keeping(kmh(speed), vehicle={"category": category}).run(6600, hands_on=0)
    optical = 1500 - ALLOWANCE - 1
    red = 3000 - ALLOWANCE - 1
    off = red + 3000 - ALLOWANCE
    assert spans(out["hands_warning"] == 1) == [(optical, red)]
    assert spans(out["hands_warning"] == 2) == spans(out["hands_tone"]) == [(red, off)]
    assert spans(out["b1_mode"] == ACTIVE) == spans(out["steer_active"]) == [(0, off)]
    assert spans(out["b1_mode"] == OFF) == [(off, 6600)]
    assert spans(out["emergency_tone"]) == [(off, off + EMERGENCY)]


def test_the_torque_limit_fades_out_just_before_the_deactivation():
    limit = hands_off_for(1).run(DEACTIVATED, hands_on=0)["steer_torque_limit"]
    full, fade = limit[0], limit[-FADE - 2 :]
    assert (limit[: -FADE - 1] == full).all()
    assert fade[2] < full
    assert fade[-1] == 0
    assert (np.diff(fade) <= 0).all()
    assert np.diff(fade).min() > -0.05 * full


def test_taking_hold_in_the_last_tick_keeps_control_and_the_torque_returns_smoothly():
    drive = hands_off_for(DEACTIVATED)
    out = drive.run(300, hands_on=1)
    assert (out["b1_mode"] == ACTIVE).all()
    assert not out["emergency_tone"].any()
    limit = drive.history()["steer_torque_limit"]
    assert limit[-1] == limit.max()
    assert np.diff(limit[-301:]).max() < 0.1 * limit.max()


def test_the_clock_starts_at_the_first_activation():
    drive = Drive(hands=BRISK)
    assert not drive.run(800, speed=CRUISE, b1_switch=1, lane_left_seen=0)["hands_warning"].any()
    assert_on_schedule(drive.run(700, lane_left_seen=1), delay=ENGAGING + 1)


@pytest.mark.parametrize("elapsed", [OPTICAL, OPTICAL + 1, RED + 1, DEACTIVATED])
def test_one_tick_of_touch_ends_the_warnings_and_restarts_the_clock(elapsed):
    drive = hands_off_for(elapsed)
    out = drive.tick(hands_on=1)
    assert (out["hands_warning"], out["hands_tone"]) == (0, 0)
    assert_on_schedule(drive.run(700, hands_on=0))


@pytest.mark.parametrize("torque", [0.3, -0.3, 5.0])
def test_torque_is_a_hand_from_its_tenth_tick(torque):
    drive = hands_off_for(RED + 1)
    assert spans(drive.run(30, driver_torque=torque)["hands_tone"]) == [(0, DEBOUNCE - 1)]
    assert_on_schedule(drive.run(700, driver_torque=0))


@pytest.mark.parametrize(
    "torque",
    [
        np.full(10, 0.299),
        np.full(10, -0.299),
        pulse(10, 0, 3, value=8),
        pulse(10, 0, DEBOUNCE - 1, value=2),
        pulse(10, 0, DEBOUNCE - 1, value=2, rest=NAN),
    ],
    ids=["light", "light-right", "bumps", "long-bumps", "bumps-between-drop-outs"],
)
def test_light_or_brief_torque_is_no_hand(torque):
    drive = lane_keeping(hands=BRISK)
    assert_on_schedule(drive.run(700, hands_on=0, driver_torque=np.tile(torque, 70)))


@pytest.mark.parametrize(("torque", "warning"), [(0.59, 1), (0.6, 0)])
def test_the_holding_threshold_is_calibrated(torque, warning):
    drive = lane_keeping(hands=BRISK | {"torque_nm": 0.6})
    assert drive.run(250, hands_on=0, driver_torque=torque)["hands_warning"][-1] == warning


def test_one_hand_sensor_is_enough_while_the_other_is_invalid():
    assert hands_off_for(RED + 1).tick(hands_on=1, driver_torque=NAN)["hands_warning"] == 0
    out = hands_off_for(RED + 1).run(30, hands_on=NAN, driver_torque=0.5)
    assert out["hands_warning"][-1] == 0


@pytest.mark.parametrize(
    "cause",
    [
        {"lane_left_seen": 0},
        {"indicator": 1},
        {"steering_ok": 0},
        {"speed": kmh(190)},
        {"speed": kmh(10), "indicator": 1},
        {"speed": NAN},
        {"b1_switch": NAN},
        {"ignition": NAN},
        {"hands_on": NAN},
        {"hands_on": 2},
        {"driver_torque": NAN},
        {"driver_torque": math.inf},
    ],
    ids=label,
)
def test_the_escalation_runs_on_in_standby(cause):
    out = hands_off_for(50).run(700, **cause)
    assert spans(out["b1_mode"] == STANDBY) == [(0, DEACTIVATED - 50)]
    assert_on_schedule(out, delay=-50)


def test_flickering_into_standby_gains_no_time():
    seen = np.tile(pulse(50, 0, 45), 14)
    assert_on_schedule(lane_keeping(hands=BRISK).run(700, hands_on=0, lane_left_seen=seen))


def test_the_clock_runs_from_a_hold_in_standby():
    drive = lane_keeping(hands=BRISK)
    drive.run(20, indicator=1)
    assert_on_schedule(drive.run(700, hands_on=0, indicator=pulse(700, 0, 100)))


def test_the_clock_runs_on_between_10_kmh_and_the_declared_minimum():
    drive = hands_off_for(50, lane_keeping={"v_min_kmh": 60})
    assert_on_schedule(drive.run(700, speed=kmh(30)), delay=-50)


@pytest.mark.parametrize("crawl", [0, kmh(9.99)])
@pytest.mark.parametrize("start", [50, OPTICAL])
def test_the_clock_pauses_in_standby_below_10_kmh(crawl, start):
    speed = pulse(1000, start, start + 300, value=crawl, rest=CRUISE)
    indicator = pulse(1000, start, start + 300)
    out = lane_keeping(hands=BRISK).run(1000, hands_on=0, speed=speed, indicator=indicator)
    assert_on_schedule(out, delay=300)


def test_a_warning_that_has_begun_does_not_pause():
    speed = pulse(700, 0, OPTICAL + 1, value=CRUISE)
    assert_on_schedule(lane_keeping(hands=BRISK).run(700, hands_on=0, speed=speed))


@pytest.mark.parametrize("name", ["b1_switch", "ignition"])
@pytest.mark.parametrize("elapsed", [RED + 1, DEACTIVATED])
def test_switching_off_ends_the_warnings_and_resets_the_clock(name, elapsed):
    drive = hands_off_for(elapsed)
    out = drive.tick(**{name: 0})
    assert (out["hands_warning"], out["hands_tone"], out["emergency_tone"]) == (0, 0, 0)
    assert_on_schedule(drive.run(700, **{name: 1}), delay=ENGAGING + 1)


def test_holding_ends_the_emergency_tone_for_good_but_does_not_switch_on():
    out = just_deactivated().run(300, hands_on=pulse(300, 100, 200))
    assert spans(out["emergency_tone"]) == [(0, 100)]
    assert (out["b1_mode"] == OFF).all()
    assert has_let_go(out)


@pytest.mark.parametrize(
    ("name", "value", "rest"),
    [
        ("b1_switch", 0, 1),
        ("ignition", 0, 1),
        ("speed", 0, CRUISE),
        ("steering_ok", 0, 1),
        ("hands_on", NAN, 0),
        ("driver_torque", 5, 0),
        ("csf_request", 1, 0),
    ],
)
def test_nothing_else_ends_the_emergency_tone(name, value, rest):
    out = just_deactivated().run(600, **{name: pulse(600, 10, 13, value, rest)})
    assert spans(out["emergency_tone"]) == [(0, EMERGENCY - 1)]


@pytest.mark.parametrize("name", ["b1_switch", "ignition"])
@pytest.mark.parametrize(
    ("values", "mode"),
    [([0], ACTIVE), ([0, NAN], ACTIVE), ([NAN, 0], ACTIVE), ([NAN], OFF), ([-1], OFF)],
)
def test_only_a_real_off_and_on_undoes_the_deactivation(name, values, mode):
    drive = just_deactivated()
    assert (drive.run(len(values), **{name: values})["b1_mode"] == OFF).all()
    assert drive.run(150, **{name: 1})["b1_mode"][-1] == mode


def test_a_second_escalation_is_as_long_as_the_first_with_full_torque():
    drive = just_deactivated()
    drive.tick(b1_switch=0, hands_on=1)
    out = drive.run(700, b1_switch=1, hands_on=0)
    assert_on_schedule(out, delay=ENGAGING + 1)
    assert out["steer_torque_limit"][300] == drive.history()["steer_torque_limit"].max()


def test_lamps_and_tones_do_not_pre_empt_each_other():
    drive = hands_off_for(RED + 1)
    out = drive.tick(lane_left=0.8, lane_right=2.7)
    assert out["hands_tone"] == out["boundary_tone"] == out["boundary_warning"] == 1
    out = drive.tick(sensors_ok=0)
    assert out["hands_tone"] == out["end_tone"] == out["failure_warning"] == 1
    assert out["hands_warning"] == 2
