"""Lane keeping at its limits warns and goes on assisting (5.6.2.2.3)."""

import numpy as np
import pytest

from tests.kernel.drive import (
    ACTIVE,
    END_SIGNAL,
    STANDBY,
    commanded_ay,
    has_let_go,
    kmh,
    label,
    lane_keeping,
    pulse,
    spans,
)

GRACE = 400


def in_a_curve(speed_kmh, radius, category="M1", **settings):
    speed = kmh(speed_kmh)
    drive = lane_keeping(speed, vehicle={"category": category}, lane_keeping=settings)
    measured = {"yaw_rate": speed / radius, "lateral_accel": speed**2 / radius}
    out = drive.run(100, hands_on=0, lane_curvature=1 / radius, **measured)
    assert not out["boundary_warning"].any()
    return drive


def near_marking(side, distance):
    other = "lane_right" if side == "lane_left" else "lane_left"
    return {side: distance, other: 3.5 - distance}


@pytest.mark.parametrize(("category", "width"), [("M1", 1.85), ("N3", 2.5)])
@pytest.mark.parametrize(("side", "inward"), [("lane_left", -1), ("lane_right", 1)])
@pytest.mark.parametrize("beyond", [0, 0.3, 1.5])
def test_a_tyre_on_a_marking_warns_while_steering_goes_on(category, width, side, inward, beyond):
    drive = lane_keeping(vehicle={"category": category, "front_width_m": width})
    clear = drive.run(20, hands_on=0, **near_marking(side, width / 2 + 0.2))
    assert not clear["boundary_warning"].any()
    out = drive.run(150, **near_marking(side, width / 2 - beyond))
    assert (out["b1_mode"] == ACTIVE).all()
    assert out["boundary_warning"].all()
    assert out["boundary_tone"].all()
    assert (out["steer_torque_limit"] >= clear["steer_torque_limit"][-1]).all()
    assert out["steer_curvature"][-1] * inward > 0
    out = drive.run(200, **near_marking(side, 1.75))
    assert out["boundary_warning"][-1] == out["boundary_tone"][-1] == 0


def test_the_warning_and_the_steering_outlast_the_curve_grace():
    out = lane_keeping().run(GRACE + 200, hands_on=0, **near_marking("lane_left", 0.8))
    assert out["boundary_tone"].all()
    assert out["steer_active"].all()


@pytest.mark.parametrize(("torque", "warned"), [(0.99, 1), (-0.99, 1), (1.0, 0), (-1.0, 0)])
def test_holding_the_wheel_is_not_steering(torque, warned):
    drive = lane_keeping()
    drive.run(30, driver_torque=torque)
    out = drive.tick(**near_marking("lane_left", 0.9))
    assert out["boundary_warning"] == out["boundary_tone"] == warned


def test_the_warning_comes_as_soon_as_the_driver_stops_steering():
    drive = lane_keeping()
    drive.run(50, driver_torque=2, **near_marking("lane_left", 0.9))
    assert drive.tick(driver_torque=0)["boundary_tone"] == 1


def test_an_external_planner_gets_the_same_warning():
    drive = lane_keeping(lane_keeping={"source": "external"})
    assert drive.tick(**near_marking("lane_right", 0.9))["boundary_tone"] == 1


def test_switching_off_ends_the_warning():
    drive = lane_keeping()
    drive.run(10, **near_marking("lane_left", 0.9))
    out = drive.tick(b1_switch=0)
    assert out["boundary_warning"] == out["boundary_tone"] == 0


@pytest.mark.parametrize(
    ("inside", "outside", "radius", "settings"),
    [
        (180, 181, 1500, {}),
        (180, 181, -1500, {}),
        (180, 181, 5000, {}),
        (100, 101, 600, {"category": "N3"}),
        (60, 59, 200, {"v_min_kmh": 60}),
        (10, 9, 15, {}),
        (10, 9, 50, {}),
    ],
    ids=label,
)
def test_leaving_the_speed_range_in_a_curve_keeps_assistance(inside, outside, radius, settings):
    out = in_a_curve(inside, radius, **settings).run(GRACE + 250, speed=kmh(outside))
    for signal in (out["b1_mode"] == ACTIVE, out["boundary_warning"], out["boundary_tone"]):
        assert spans(signal) == [(0, GRACE)]
    assert (out["steer_curvature"][:GRACE] * radius > 0.5).all()
    assert (out["b1_mode"][GRACE:] == STANDBY).all()
    assert spans(out["end_tone"]) == [(GRACE, GRACE + END_SIGNAL)]


def test_the_grace_is_calibrated():
    out = in_a_curve(180, 1500, curve_grace_s=2).run(250, speed=kmh(181))
    assert spans(out["b1_mode"] == ACTIVE) == [(0, 200)]


def test_each_excursion_gets_the_whole_grace():
    drive = in_a_curve(180, 1500)
    drive.run(300, speed=kmh(181))
    out = drive.run(200, speed=kmh(179))
    assert (out["b1_mode"] == ACTIVE).all()
    assert out["boundary_warning"][-1] == 0
    assert spans(drive.run(450, speed=kmh(181))["b1_mode"] == ACTIVE) == [(0, GRACE)]


def test_a_steering_driver_gets_no_grace():
    drive = in_a_curve(180, 1500)
    drive.run(30, driver_torque=1)
    assert drive.tick(speed=kmh(181))["b1_mode"] == STANDBY


@pytest.mark.parametrize("bump_at", [0, 50])
def test_a_road_bump_does_not_cost_the_grace(bump_at):
    torque = pulse(100, bump_at, bump_at + 3, value=2)
    out = in_a_curve(180, 1500).run(100, speed=kmh(181), driver_torque=torque)
    assert spans(out["b1_mode"] == ACTIVE) == [(0, 100)]


def test_a_curve_that_only_the_planner_and_the_motion_show_gets_the_grace():
    drive = lane_keeping(50, lane_keeping={"source": "external"})
    drive.run(200, hands_on=0, planner_curvature=0.0008, lateral_accel=2, yaw_rate=0.04)
    assert spans(drive.run(450, speed=kmh(181))["b1_mode"] == ACTIVE) == [(0, GRACE)]


@pytest.mark.parametrize(
    "cause",
    [{"b1_switch": 0}, {"steering_ok": 0}, {"indicator": 1}, {"lane_left_seen": 0}],
    ids=label,
)
def test_the_grace_excuses_only_the_speed(cause):
    drive = in_a_curve(180, 1500)
    drive.run(50, speed=kmh(181))
    assert has_let_go(drive.tick(**cause))


def test_the_grace_does_not_engage_lane_keeping():
    drive = in_a_curve(180, 1500)
    drive.tick(speed=kmh(181), indicator=1)
    assert (drive.run(100, indicator=0)["b1_mode"] == STANDBY).all()


def test_the_envelope_holds_during_the_grace():
    drive = in_a_curve(100, 500, category="N3")
    out = drive.run(GRACE, speed=np.linspace(kmh(100), kmh(130), GRACE))
    assert out["steer_active"].all()
    assert 2.0 < commanded_ay(out).max() <= 2.0 + 0.3
