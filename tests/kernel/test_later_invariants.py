"""What must hold in every tick with the later categories opted in, whatever the inputs do."""

import numpy as np
import pytest

from acsf_ctrl.signals import FAR, INPUTS, OUTPUTS, Phase
from tests.kernel.drive import ACTIVE, LANE, OFF, STABILITY, Drive
from tests.kernel.later_drive import EMERGENCY, MOTORWAY, SLOW_LEAD, SPEED
from tests.kernel.test_invariants import EXTREME, INVALID, implies, previous

TICKS = 5_000
# Each input's mean dwell in ticks, and the values that it draws from.
TRAFFIC = {
    "ignition": (30, [1] * 60 + [0]),
    "driver_torque": (30, [0] * 25 + [0.4, -1.5, 4]),
    "hands_on": (100, [1] * 8 + [0]),
    "indicator": (200, [0, 0, 0, 1, -1]),
    "lane_left": (100, [1.75] * 6 + [1.1, 0.8]),
    "lane_right": (100, [1.75] * 6 + [1.1, 0.8]),
    "lane_left_seen": (30, [1] * 40 + [0]),
    "lane_heading": (60, [0, 0, 0.02, -0.02]),
    "lane_curvature": (150, [0] * 8 + [0.002, 0.01, -0.01]),
    "b1_switch": (300, [1, 1, 1, 0]),
    "csf_request": (40, [0] * 20 + [LANE, STABILITY]),
    "csf_curvature": (70, [0.001, 0.2, -0.2]),
    "park_switch": (300, [0, 1]),
    "park_start": (30, [0, 1]),
    "change_switch": (40, [1] * 10 + [0]),
    "change_answer": (30, [0, 0, 0, 1, 1, -1]),
    "auto_switch": (200, [1, 1, 1, 0]),
    "auto_start": (20, [0, 1]),
    "set_speed": (200, [0, 25, 36, 60]),
    "driver_attentive": (200, [1] * 6 + [0]),
    "lead_distance": (100, [FAR] * 4 + [90] * 4 + [20]),
    "lead_speed": (100, [25] * 5 + [0]),
    "left_rear_distance": (100, [FAR] * 6 + [40, -2]),
    "left_rear_speed": (100, [25, 36]),
    "right_front_distance": (100, [FAR] * 6 + [40, -2]),
    "left_clearance": (100, [5, 5, 0.3]),
    "left_lane_exists": (200, [1] * 6 + [0]),
    "right_lane_exists": (200, [1, 0]),
    "curve_distance": (100, [FAR] * 10 + [100]),
    "curve_curvature": (100, [0, 0.002, -0.01]),
    "boundary_distance": (50, [FAR] * 30 + [200, 0]),
    **dict.fromkeys(
        ["motorway", "belt_fastened", "seat_occupied", "rear_sensor_ok", "steering_ok"],
        (30, [1] * 100 + [0]),
    ),
}
# A lane change needs some quiet seconds, so each period of the drive begins with them.
PERIOD, QUIET = 2_500, 800
CALM = MOTORWAY | SLOW_LEAD | {"auto_switch": 1, "hands_on": 1, "speed": SPEED}


def random_drive(seed, category, ticks=TICKS):
    rng = np.random.default_rng(seed)
    inputs = {name: np.full(ticks, signal.rest, dtype=float) for name, signal in INPUTS.items()}
    inputs["speed"] = np.maximum(34 - 40 * np.sin(np.arange(ticks) / 2000) ** 8, 0)
    for name, (dwell, values) in TRAFFIC.items():
        draws = rng.choice(np.array(values, dtype=float), ticks + 1)
        inputs[name] = draws[np.cumsum(rng.random(ticks) < 1 / dwell)]
    quiet = np.arange(ticks) % PERIOD < QUIET
    for name in inputs.keys() - {"auto_start"}:
        inputs[name][quiet] = CALM.get(name, INPUTS[name].rest)
    inputs["auto_switch"][::PERIOD] = 0
    for column in inputs.values():
        for start in rng.integers(ticks, size=rng.poisson(ticks / 15_000)):
            column[start : start + rng.integers(1, 20)] = rng.choice(INVALID + EXTREME)
    drive = Drive(lane_change={"categories": ["C", "D"]}, automated={"category": category})
    return drive.run(ticks, **inputs) | {"category": category}


@pytest.fixture(scope="module", params=[(3, "E"), (1, "B2")], ids=["E", "B2"])
def out(request):
    return random_drive(*request.param)


def test_every_output_is_valid(out):
    for name, signal in OUTPUTS.items():
        assert np.isfinite(out[name]).all(), name
        assert signal.codes is None or set(out[name]) <= set(signal.codes), name


def test_the_lateral_acceleration_stays_within_3(out):
    known = (np.abs(out["speed"]) < 1e100) & (out["park_mode"] != ACTIVE)
    ay = np.abs(out["steer_curvature"]) * np.where(known, out["speed"], 0) ** 2
    assert ay.max() > 2
    implies(known, ay <= 3)


def test_nothing_is_asked_for_while_no_function_is_active(out):
    modes = [out[name] == ACTIVE for name in ("b1_mode", "park_mode", "change_mode", "auto_mode")]
    idle = ~np.any(modes, axis=0) & (out["csf_active"] == 0)
    for name in ("steer_active", "steer_curvature", "steer_torque_limit"):
        implies(idle, out[name] == 0)
    implies(out["auto_mode"] != ACTIVE, (out["accel_active"] == 0) & (out["accel_request"] == 0))
    implies((out["auto_switch"] == 0) | (out["ignition"] == 0), out["auto_mode"] == OFF)


def test_only_a_fresh_press_activates(out):
    active = out["auto_mode"] == ACTIVE
    started = active & (previous(active) == 0)
    implies(started, (out["auto_start"] == 1) & (previous(out["auto_start"]) == 0))
    for name in ("motorway", "belt_fastened", "seat_occupied", "driver_attentive"):
        implies(started, out[name] == 1)


def test_only_an_emergency_brakes_harder_than_4(out):
    implies(out["accel_request"] < -4, out["auto_manoeuvre"] == EMERGENCY)
    assert out["accel_request"].min() >= -10


def test_the_functions_keep_their_rank(out):
    active = out["auto_mode"] == ACTIVE
    implies(active, (out["b1_mode"] != ACTIVE) & (out["change_mode"] != ACTIVE))
    implies(active, out["csf_active"] != LANE)


def test_of_the_two_only_e_changes_lane(out):
    active = out["auto_mode"] == ACTIVE
    changing = (out["change_phase"] != Phase.NONE) | (out["indicator_request"] != 0)
    assert active.any()
    assert (active & changing).any() == (out["category"] == "E")
