"""What must hold in every tick, whatever the inputs do."""

import math

import numpy as np
import pytest

from acsf_ctrl import Reason
from acsf_ctrl.signals import INPUTS, OUTPUTS
from tests.kernel.drive import (
    ACTIVE,
    LANE,
    NAN,
    OFF,
    STABILITY,
    Drive,
    commanded_ay,
    kmh,
    peak_jerk,
    spans,
)

TICKS = 12_000
INVALID = [NAN, math.inf, -math.inf]
EXTREME = [1e308, -1e308, 5e-324, 1e154]
# Each input's mean dwell in ticks, and the values that it draws from.
ROAD = {
    "ignition": (100, [1] * 30 + [0]),
    "driver_torque": (40, [0] * 25 + [0.4, -1.5, 4]),
    "hands_on": (100, [0] * 12 + [1]),
    "indicator": (80, [0] * 12 + [1, -1]),
    "steering_ok": (30, [1] * 100 + [0]),
    "lane_left": (100, [1.75, 1.75, 1.1, 0.8]),
    "lane_right": (100, [1.75, 1.75, 1.1, 0.8]),
    "lane_left_seen": (50, [1] * 12 + [0]),
    "lane_heading": (60, [0, 0.03, -0.03]),
    "lane_curvature": (150, [0, 0.01, -0.01]),
    "planner_curvature": (70, [0, 0.2, -0.2]),
    "b1_switch": (300, [1, 1, 1, 0]),
    "csf_switch": (200, [1] * 6 + [0]),
    "csf_request": (80, [0, 0, 0, LANE, STABILITY]),
    "csf_curvature": (70, [0.001, 0.2, -0.2]),
}
CAR_PARK = {
    "ignition": (40, [1] * 12 + [0]),
    "speed": (20, [0, 0, 0, 0, 0.04, 0.5, -0.5, 2.7, 3.0, 3.5]),
    "driver_torque": (20, [0] * 30 + [2]),
    "brake_pedal": (30, [0] * 8 + [1]),
    "door_open": (30, [0] * 20 + [1]),
    "brakes_ok": (20, [1] * 100 + [0]),
    "b1_switch": (300, [0, 1]),
    "csf_request": (80, [0, 0, 0, LANE, STABILITY]),
    "park_switch": (50, [1] * 20 + [0]),
    "park_start": (120, [0, 0, 1]),
    "park_curvature": (50, [0, 0.2, -5]),
    "park_speed": (30, [0, 0, 1, -9]),
    "park_done": (20, [0] * 15 + [1]),
    "obstacle": (20, [0] * 25 + [1]),
    "remote_hold": (20, [0, 1, 1]),
    "remote_distance": (30, [2] * 20 + [7]),
    "remote_linked": (30, [1] * 20 + [0]),
    "remote_authorised": (30, [1] * 30 + [0]),
}
CAR = {"hands": {"optical_s": 2, "acoustic_s": 4, "deactivation_s": 3}}
TRUCK = CAR | {"vehicle": {"category": "N3"}, "lane_keeping": {"source": "external"}}


def random_drive(seed, profile, sections, glitches):
    rng = np.random.default_rng(seed)
    inputs = {name: np.full(TICKS, signal.rest, dtype=float) for name, signal in INPUTS.items()}
    inputs["speed"] = 17 + 14 * np.sin(np.arange(TICKS) / 400 + seed)
    for name, (dwell, values) in profile.items():
        draws = rng.choice(np.array(values, dtype=float), TICKS + 1)
        inputs[name] = draws[np.cumsum(rng.random(TICKS) < 1 / dwell)]
    for name, column in inputs.items():
        for start in rng.integers(TICKS, size=2):
            usable = glitches if INPUTS[name].codes is None else INVALID
            column[start : start + rng.integers(1, 20)] = rng.choice(usable)
    return Drive(**sections).run(TICKS, **inputs)


@pytest.fixture(scope="module", params=[(1, CAR), (2, TRUCK)], ids=["car", "truck"])
def road(request):
    seed, sections = request.param
    return random_drive(seed, ROAD, sections, INVALID)


@pytest.fixture(scope="module", params=[(3, CAR), (4, TRUCK)], ids=["car", "truck"])
def car_park(request):
    seed, sections = request.param
    return random_drive(seed, CAR_PARK, sections, INVALID + EXTREME)


def implies(condition, consequence):
    """Fails too if the condition never arose, since that would prove nothing."""
    assert np.any(condition)
    assert np.flatnonzero(np.logical_and(condition, np.logical_not(consequence))).tolist() == []


def previous(column):
    return np.concatenate([[0], column[:-1]])


def assert_consistent(out):
    for name, signal in OUTPUTS.items():
        assert np.isfinite(out[name]).all(), name
        assert signal.codes is None or set(out[name]) <= set(signal.codes), name
    active = {
        "b1_reason": out["b1_mode"] == ACTIVE,
        "park_reason": out["park_mode"] == ACTIVE,
        "csf_reason": out["csf_active"] != 0,
    }
    for name, is_active in active.items():
        assert ((out[name] == Reason.NONE) == is_active).all(), name
    steering = np.any(list(active.values()), axis=0)
    assert (out["steer_active"] == steering).all()
    implies(~steering, (out["steer_curvature"] == 0) & (out["steer_torque_limit"] == 0))
    implies(steering, (out["ignition"] == 1) & (out["steering_ok"] == 1))
    assert np.abs(out["steer_curvature"]).max() <= 0.3
    assert 0 <= out["steer_torque_limit"].min() < out["steer_torque_limit"].max() < 50 * 0.185


def test_outputs_are_consistent_on_the_road(road):
    assert_consistent(road)


def test_outputs_are_consistent_in_a_car_park(car_park):
    assert_consistent(car_park)


def test_outputs_are_consistent_with_extreme_values():
    names = [name for name, signal in INPUTS.items() if signal.codes is None]
    extremes = {name: (30, [INPUTS[name].rest] * 4 + EXTREME) for name in names}
    speeds = {"speed": (30, [25] * 12 + EXTREME)}
    assert_consistent(random_drive(5, ROAD | extremes | speeds, CAR, EXTREME))


def test_the_envelope_is_never_left(road):
    assert 2 < np.abs(commanded_ay(road)).max() <= 2.8
    assert 1 < peak_jerk(road) <= 5


def test_lane_keeping_is_active_only_under_its_conditions(road):
    active = road["b1_mode"] == ACTIVE
    for name in ("b1_switch", "lane_left_seen", "lane_right_seen", "sensors_ok"):
        implies(active, road[name] == 1)
    implies(active, (road["indicator"] == 0) & (road["csf_active"] != LANE))
    implies((road["b1_switch"] == 0) | (road["ignition"] == 0), road["b1_mode"] == OFF)
    on_marking = np.minimum(road["lane_left"], road["lane_right"]) <= 0.925
    warned = (road["boundary_warning"] == 1) & (road["boundary_tone"] == 1)
    implies(active & on_marking & (np.abs(road["driver_torque"]) < 1), warned)


def test_hands_warnings_are_never_late_or_out_of_place(road):
    torque = np.isfinite(road["driver_torque"]) & (np.abs(road["driver_torque"]) >= 0.3)
    long_torque = np.convolve(torque, np.ones(10))[:TICKS] == 10
    elapsed, started = np.zeros(TICKS), False
    for tick, mode in enumerate(road["b1_mode"]):
        started = mode == ACTIVE or (started and mode != OFF)
        if started and road["hands_on"][tick] != 1 and not long_torque[tick]:
            elapsed[tick] = elapsed[tick - 1] + 1
    implies(elapsed >= 200, road["hands_warning"] >= 1)
    implies(elapsed >= 400, road["hands_warning"] == 2)
    implies(elapsed < 150, road["hands_warning"] == 0)
    assert elapsed.max() < 700
    assert (road["hands_tone"] == (road["hands_warning"] == 2)).all()


def test_every_intervention_is_shown(road):
    implies(road["csf_active"] != 0, road["csf_lamp"] == 1)
    implies(road["csf_active"] == LANE, road["csf_switch"] == 1)
    for start, _ in spans(road["csf_active"]):
        second = slice(start, start + 100)
        assert road["csf_lamp"][second].all() or (road["ignition"][second] == 0).any()


def test_a_manoeuvre_runs_only_after_a_press_and_under_its_conditions(car_park):
    out = car_park
    active, remote = out["park_mode"] == ACTIVE, out["remote_lamp"] == 1
    pressed = {
        name: (out[name] == 1) & (previous(out[name]) == 0)
        for name in ("park_start", "remote_hold")
    }
    started = active & (previous(active) == 0)
    implies(started, np.where(remote, pressed["remote_hold"], pressed["park_start"]))
    implies(started, np.abs(out["speed"]) <= kmh(10))
    implies(active, (np.abs(out["speed"]) <= kmh(12)) & (out["obstacle"] == 0))
    implies(active, (out["b1_mode"] != ACTIVE) & (out["csf_active"] == 0))
    implies(remote, active & (out["remote_distance"] <= 6) & (out["door_open"] == 0))
    for name in ("remote_hold", "remote_linked", "remote_authorised"):
        implies(remote, out[name] == 1)


def test_every_end_is_signalled_and_the_vehicle_is_secured(car_park):
    out = car_park
    active, stop = out["park_mode"] == ACTIVE, out["stop_request"] == 1
    ended, was_remote = ~active & (previous(active) == 1), previous(out["remote_lamp"]) == 1
    standing, driven = np.abs(out["speed"]) < 0.05, out["speed_request"] != 0
    implies(ended & was_remote, stop & (out["remote_lamp"] == 2))
    implies(ended & ~was_remote, (out["park_end_lamp"] == 1) & (out["end_tone"] == 1))
    implies((previous(stop) == 1) & ~standing, stop)
    implies(driven, active & ~stop & (out["hold_request"] == 0))
    implies(driven, np.abs(out["speed_request"]) <= kmh(10))
    implies((out["remote_lamp"] == 1) & standing & ~driven, out["hold_request"] == 1)
    implies(out["parking_brake_request"] == 1, out["ignition"] != 1)
