"""Lateral acceleration and jerk, whoever asks (5.6.2.1.1, 5.6.2.1.3)."""

from itertools import product

import numpy as np
import pytest

from tests.kernel.drive import (
    CRUISE,
    EXTERNAL,
    LANE,
    LIGHT,
    STABILITY,
    Drive,
    commanded_ay,
    cruising,
    kmh,
    lane_keeping,
    manoeuvring,
    peak_jerk,
    pulse,
)

JERK = 5.0
MARGIN = 0.1
ROUNDING = 1e-9
SETTLED = 0.01
"""How near, in m/s², a command has come to its target after 2.5 s."""
# The table of 5.6.2.1.3 (b): each band's upper edge, which belongs to it, and the maximum.
TABLE = {"M1": ((60, 100, 130), 3.0), "N3": ((30, 60), 2.5)}
UNEVEN = [
    ("M1", [3.0, 0.5, 3.0, 0.3]),
    ("M1", [0.0, 3.0, 0.8, 3.0]),
    ("N3", [2.5, 0.3, 2.5]),
    ("N3", [0.0, 2.5, 0.5]),
]
LONG = {"category": "N3", "wheelbase_m": 8}
ASKERS = {
    "builtin": ({}, {"b1_switch": 1}, "lane_curvature"),
    "planner": (EXTERNAL, {"b1_switch": 1}, "planner_curvature"),
    "lane": ({}, {"csf_request": LANE}, "csf_curvature"),
    "stability": ({}, {"csf_request": STABILITY}, "csf_curvature"),
}


def legal_ay(category, ay_max, speed):
    edges, maximum = TABLE[category]
    band = np.searchsorted([kmh(edge) for edge in edges], speed, side="left")
    return np.minimum(np.array(ay_max)[band] + 0.3, maximum)


def ask(asker, ticks, curvature, category="M1", settings=None, **inputs):
    source, request, signal = ASKERS[asker]
    drive = Drive(vehicle={"category": category}, lane_keeping=source | (settings or {}))
    return drive.run(ticks, hands_on=1, **request, **{signal: curvature}, **inputs)


@pytest.mark.parametrize(
    ("asker", "category"),
    [*product(ASKERS, TABLE), *product(["planner"], ["N1", "M2", "M3", "N2"])],
)
def test_a_reversing_demand_is_clamped_and_slewed(asker, category):
    out = ask(asker, 550, pulse(550, 0, 250, value=0.05, rest=-0.05), category, speed=CRUISE)
    limit = (2.5 if category in LIGHT else 2.0) + 0.3 - MARGIN
    assert commanded_ay(out).max() == pytest.approx(limit, abs=SETTLED)
    assert commanded_ay(out).min() == pytest.approx(-limit, abs=SETTLED)
    assert np.abs(commanded_ay(out)).max() <= limit + ROUNDING
    assert peak_jerk(out) <= JERK


@pytest.mark.parametrize("asker", ASKERS)
@pytest.mark.parametrize("curvature", [1e308, -1e308])
def test_a_huge_finite_request_is_clamped_and_no_failure(asker, curvature):
    out = ask(asker, 250, curvature, speed=CRUISE)
    assert not out["failure_warning"].any()
    assert commanded_ay(out)[-1] == pytest.approx(np.sign(curvature) * (2.8 - MARGIN), abs=SETTLED)


@pytest.mark.parametrize(("category", "ay_max"), UNEVEN)
def test_each_band_has_its_own_limit_under_the_table_maximum(category, ay_max):
    middles = {"M1": (35, 80, 115, 155), "N3": (20, 45, 80)}[category]
    for speed in map(kmh, middles):
        out = ask("planner", 500, 0.3, category, {"ay_max": ay_max}, speed=speed)
        limit = legal_ay(category, ay_max, speed) - MARGIN
        assert commanded_ay(out)[-1] == pytest.approx(limit, abs=SETTLED)


@pytest.mark.parametrize(("category", "ay_max"), UNEVEN)
def test_the_declared_acceleration_is_available_near_each_band_edge(category, ay_max):
    """5.6.2.1.1 holds throughout a band; Annex 8, 2.2 keeps test speeds within 2 km/h."""
    for band, edge in enumerate(TABLE[category][0]):
        for speed, declared in ((edge - 2, ay_max[band]), (edge + 2, ay_max[band + 1])):
            out = ask("planner", 150, 0.3, category, {"ay_max": ay_max}, speed=kmh(speed))
            assert commanded_ay(out)[-1] >= 0.9 * declared, speed


@pytest.mark.parametrize(("category", "ay_max"), UNEVEN)
@pytest.mark.parametrize("acceleration", [1.5, 9.0])
def test_both_limits_hold_while_the_speed_crosses_band_edges(category, ay_max, acceleration):
    for edge in TABLE[category][0]:
        up = np.arange(kmh(edge - 10), kmh(edge + 10), acceleration / 100)
        speed = np.concatenate([np.full(100, up[0]), up, np.full(100, up[-1]), up[::-1]])
        out = ask("planner", len(speed), 0.3, category, {"ay_max": ay_max}, speed=speed)
        assert out["steer_active"][50:].all()
        assert (commanded_ay(out) <= legal_ay(category, ay_max, speed)).all()
        assert peak_jerk(out) <= JERK, edge


@pytest.mark.parametrize(("category", "ay_max"), UNEVEN)
def test_both_limits_hold_while_the_speed_dithers_on_a_band_edge(category, ay_max):
    for edge in TABLE[category][0]:
        speed = kmh(edge) + np.repeat([-0.02, 0, 0.02, 0, -0.02], 80)
        out = ask("planner", len(speed), 0.3, category, {"ay_max": ay_max}, speed=speed)
        assert (commanded_ay(out) <= legal_ay(category, ay_max, speed)).all()
        assert peak_jerk(out) <= JERK, edge


@pytest.mark.parametrize(
    ("speed", "margin"), [([60.1] * 250 + [60.0] * 50, 0), (np.linspace(75, 50, 300), MARGIN)]
)
def test_the_margin_is_kept_on_entering_a_stricter_band_if_that_was_foreseeable(speed, margin):
    category, ay_max = UNEVEN[1]
    speed = kmh(np.array(speed))
    out = ask("planner", 300, 0.3, category, {"ay_max": ay_max}, speed=speed)
    assert (commanded_ay(out) - legal_ay(category, ay_max, speed)).max() <= ROUNDING - margin


@pytest.mark.parametrize("start", [60.5, 62, 66, 70, 74])
@pytest.mark.parametrize("deceleration", [3, 10])
def test_sudden_braking_into_the_strictest_band_keeps_both_limits(start, deceleration):
    category, ay_max = UNEVEN[1]
    speed = kmh(start) - np.clip((np.arange(400) - 250) * deceleration / 100, 0, 8)
    out = ask("planner", 400, 0.3, category, {"ay_max": ay_max}, speed=speed)
    assert (commanded_ay(out) <= legal_ay(category, ay_max, speed)).all()
    assert peak_jerk(out) <= JERK


def test_a_jump_in_speed_never_carries_the_command_over_the_limit():
    out = ask("planner", 200, 0.3, speed=pulse(200, 0, 150, value=10, rest=45))
    assert out["steer_active"][149:].all()
    assert commanded_ay(out).max() <= 2.8


@pytest.mark.parametrize("acceleration", [4, -9])
def test_a_change_of_speed_counts_towards_the_jerk(acceleration):
    speed = np.clip(12 + acceleration * (np.arange(300) - 150) / 100, 4, 20)
    out = ask("planner", 300, pulse(300, 0, 150, value=0.02, rest=-0.02), speed=speed)
    assert 1 < peak_jerk(out) <= JERK


@pytest.mark.parametrize("asker", ASKERS)
def test_engaging_in_a_tight_curve_keeps_the_jerk_limit(asker):
    measured = {"lateral_accel": 2.7, "yaw_rate": 2.7 / CRUISE}
    out = ask(asker, 150, 0.05, speed=CRUISE, **measured)
    assert 1 < peak_jerk(out) <= JERK


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [("csf_request", 0, STABILITY), ("csf_request", STABILITY, 0), ("b1_switch", 1, 0)],
)
def test_a_change_of_function_keeps_the_jerk_limit(name, before, after):
    drive = lane_keeping(lane_keeping=EXTERNAL)
    inputs = {"planner_curvature": 0.05, "csf_curvature": -0.05, "csf_request": LANE}
    first = drive.run(250, **inputs | {name: before})
    second = drive.run(300, **{name: after})
    assert commanded_ay(first)[-1] * commanded_ay(second)[-1] == pytest.approx(-(2.7**2), rel=0.01)
    assert peak_jerk(drive.history()) <= JERK


def test_a_stuttering_request_keeps_the_jerk_limit():
    drive = cruising()
    drive.run(500, csf_request=np.tile(pulse(100, 0, 99, value=STABILITY), 5), csf_curvature=0.05)
    assert 1 < peak_jerk(drive.history()) <= JERK


def test_the_builtin_correction_stays_in_the_envelope():
    drive = cruising()
    out = drive.run(200, lane_left=0.7, lane_right=2.8, lane_heading=0.2, lane_curvature=-0.004)
    assert (out["csf_active"] == LANE).any()
    assert np.abs(commanded_ay(out)).max() <= 2.8
    assert peak_jerk(drive.history()) <= JERK


@pytest.mark.parametrize("speed", [0, 1e-200, 0.5])
def test_curvature_is_bounded_where_acceleration_bounds_nothing(speed):
    out = manoeuvring("park_start").run(300, speed=speed, park_curvature=-1e308)
    assert out["steer_curvature"][-1] == pytest.approx(-0.3)
    assert np.abs(out["steer_curvature"]).max() <= 0.3


def felt_ay(out, rear_arm=4.0, lag_ticks=12):
    """At the centre of gravity of a slow vehicle whose wheels lag: v²κ + b·v·dκ/dt."""
    asked, turned = commanded_ay(out), [0.0]
    for value in asked:
        turned.append(turned[-1] + (value - turned[-1]) / lag_ticks)
    return turned[1:] + rear_arm / out["speed"] * np.diff(turned) * 100


@pytest.mark.parametrize("speed", [10, 20, 40])
def test_a_long_slow_vehicle_stays_within_acceleration_and_jerk(speed):
    drive = lane_keeping(kmh(speed), vehicle=LONG, lane_keeping=EXTERNAL | {"ay_max": [1.5] * 3})
    request = np.repeat([0.3, -0.3, 0.3, -0.3, 0.3], [500, 60, 60, 500, 500])
    ay = felt_ay(drive.run(len(request), planner_curvature=request))
    assert 1.5 < np.abs(ay).max() <= 1.8
    assert np.abs(ay[50:] - ay[:-50]).max() / 0.5 <= 5


def test_at_low_speed_it_engages_from_where_the_wheel_is():
    drive = Drive(vehicle=LONG, lane_keeping=EXTERNAL)
    turning = {"lateral_accel": 0.2, "yaw_rate": 0.2 / kmh(15)}
    out = drive.run(30, speed=kmh(15), b1_switch=1, planner_curvature=-0.01, **turning)
    assert commanded_ay(out)[out["steer_active"] == 1][0] == pytest.approx(0.2, abs=0.01)
