"""Both sides of each threshold of lane keeping, and the threshold itself (5.6.2)."""

import pytest

from acsf_ctrl import Reason
from tests.kernel.brisk import (
    FULL_TORQUE,
    Brisk,
    automate,
    drawn,
    just_over,
    just_under,
    keeping_lane,
    parking,
)
from tests.kernel.drive import ACTIVE, CRUISE, NAN, STANDBY, kmh, label

RANGE = {"b1_v_min": 20, "b1_v_max": 30}
BUS_ROUNDING = 0.005  # m/s by which a declared speed may be off on the bus
CURVE = {"speed": 31, "lane_curvature": 0.001}


def around(low, high):
    return [
        (just_under(low), Reason.TOO_SLOW),
        (low, Reason.NONE),
        (high, Reason.NONE),
        (just_over(high), Reason.TOO_FAST),
    ]


@pytest.mark.parametrize(("speed", "reason"), around(20 - BUS_ROUNDING, 30 + BUS_ROUNDING))
def test_it_engages_in_the_declared_range_as_the_bus_rounds_it(speed, reason):
    assert Brisk(**RANGE).run(2, speed=speed, b1_switch=1)["b1_reason"][-1] == reason


@pytest.mark.parametrize(("speed", "reason"), around(20 - kmh(0.5), 30 + kmh(0.5)))
def test_it_stays_active_to_half_a_kmh_outside_the_range(speed, reason):
    assert keeping_lane(**RANGE).tick(speed=speed)["b1_reason"] == reason


def test_the_wait_to_engage_starts_again_after_a_break():
    out = Brisk(engage_ticks=3).run(speed=CRUISE, b1_switch=1, indicator="..1.....")
    assert drawn(out["b1_mode"]) == "11111122"


@pytest.mark.parametrize("side", ["lane_left_seen", "lane_right_seen"])
def test_either_missing_marking_is_blindness(side):
    out = keeping_lane().run(b1_switch="11.", **{side: "1.."})
    assert out["b1_reason"] == [Reason.NONE, Reason.NO_MARKING, Reason.SWITCHED_OFF]
    assert drawn(out["unavailable_lamp"]) == ".1."


@pytest.mark.parametrize(
    ("speed", "curvature", "mode"),
    [
        (8, 1 / 2000, ACTIVE),
        (8, -1 / 2000, ACTIVE),
        (8, just_under(1 / 2000), STANDBY),
        (32, 0.15 / 32**2, ACTIVE),
        (32, just_under(0.15 / 32**2), STANDBY),
        (0.05, 0.1, ACTIVE),
        (just_under(0.05), 0.1, STANDBY),
    ],
)
def test_a_curve_is_a_radius_of_2000_m_or_0_15_m_s2_while_moving(speed, curvature, mode):
    assert keeping_lane(**RANGE).tick(speed=speed, lane_curvature=curvature)["b1_mode"] == mode


@pytest.mark.parametrize(
    ("external", "lane", "planner", "mode"),
    [(True, 0, -0.001, ACTIVE), (True, 0.001, 0, ACTIVE), (False, 0, 0.001, STANDBY)],
)
def test_the_curve_of_a_planner_counts_if_it_is_followed(external, lane, planner, mode):
    kernel = keeping_lane(external_planner=external, **RANGE)
    assert kernel.tick(speed=31, lane_curvature=lane, planner_curvature=planner)["b1_mode"] == mode


@pytest.mark.parametrize(
    ("grace", "shares"), [(5, [1, 1, 1, 0.75, 0.5, 0.25, 0]), (2, [1, 0.5, 0.25, 0])]
)
def test_the_torque_fades_out_over_the_end_of_the_grace(grace, shares):
    kernel = keeping_lane(curve_grace_ticks=grace, **RANGE)
    out = kernel.run(speed=[30] + [31] * (grace + 1), lane_curvature=0.001)
    assert out["steer_torque_limit"] == pytest.approx([share * FULL_TORQUE for share in shares])
    assert drawn(out["boundary_warning"]) == drawn(out["boundary_tone"]) == f".{'1' * grace}."


def test_a_driver_who_steers_ends_the_grace_without_a_warning():
    out = keeping_lane(**RANGE).run(3, driver_torque=1, **CURVE)
    assert (drawn(out["b1_mode"]), drawn(out["boundary_warning"])) == ("221", "...")


def test_a_bump_at_the_start_of_the_grace_only_delays_the_warning():
    out = keeping_lane(**RANGE).run(driver_torque="11..", **CURVE)
    assert (drawn(out["b1_mode"]), drawn(out["boundary_warning"])) == ("2222", "..11")


@pytest.mark.parametrize("side", ["lane_left", "lane_right"])
def test_the_boundary_warning_begins_at_the_marking_and_ends_2_cm_inside(side):
    gaps = [1e-6, 0, 0.02 - 1e-6, 0.02 + 1e-6, 0.01, -0.1]
    out = keeping_lane(half_width=1).run(**{side: [1 + gap for gap in gaps]})
    assert drawn(out["boundary_warning"]) == ".11..1"


@pytest.mark.parametrize(("marking", "side"), [("lane_left", 1), ("lane_right", -1)])
@pytest.mark.parametrize(("drift", "early"), [(0.1, 0.01), (0.5, 0.02), (-0.5, 0)])
def test_the_warning_is_100_ms_ahead_of_the_camera_but_at_most_2_cm(marking, side, drift, early):
    def warning_at(gap):
        kernel = keeping_lane(speed=20, half_width=1)
        return kernel.tick(lane_heading=side * drift / 20, **{marking: 1 + gap})["boundary_warning"]

    assert (warning_at(early + 1e-6), warning_at(early - 1e-6)) == (0, 1)


def test_from_1_nm_the_driver_is_steering_onto_the_marking():
    out = keeping_lane().run(lane_left=0.9, driver_torque=[just_under(1), 1, -1, 0])
    assert drawn(out["boundary_warning"]) == "1..1"


def test_standby_forgets_the_marking():
    out = keeping_lane(half_width=1).run(lane_left=[1, 1, 1.01, 1.01], indicator=".1..")
    assert (drawn(out["b1_mode"]), drawn(out["boundary_warning"])) == ("2112", "1...")


@pytest.mark.parametrize(
    ("cause", "tone"),
    [
        ({"lane_left_seen": 0}, "111."),
        ({"yaw_rate": NAN}, "111."),
        ({"lane_left_seen": 0, "hands_on": 1}, "...."),
        ({"indicator": -1}, "...."),
        ({"b1_switch": 0}, "...."),
        ({"park_switch": 1, "park_start": 1}, "...."),
    ],
    ids=label,
)
def test_only_an_end_that_nobody_asked_for_or_holds_the_wheel_for_sounds(cause, tone):
    out = keeping_lane(speed=kmh(10)).run(4, **{"hands_on": 0} | cause)
    assert ACTIVE not in out["b1_mode"]
    assert drawn(out["end_tone"]) == tone


def test_category_b2_takes_over_from_lane_keeping_and_corrections_in_silence():
    kernel = keeping_lane("B2")
    kernel.tick(hands_on=0, csf_switch=1)
    out = automate(kernel)
    assert (out["b1_mode"], out["end_tone"]) == (STANDBY, 0)
    assert out["b1_reason"] == out["csf_reason"] == Reason.AUTOMATED


def test_lane_keeping_and_corrections_wait_for_a_manoeuvre_and_for_its_stop():
    out = parking("park_start").run(b1_switch=1, csf_switch=1, obstacle=".1..", speed="111.")
    assert out["b1_reason"] == [Reason.PARKING] * 3 + [Reason.TOO_SLOW]
    assert out["csf_reason"] == [Reason.PARKING] * 3 + [Reason.NO_REQUEST]
