"""Tick by tick: what holds the wheel, and the clock that runs when nothing does (5.6.2.2.5)."""

import math

import pytest

from acsf_ctrl import Reason
from tests.kernel.brisk import FULL_TORQUE, Brisk, automate, drawn, just_under, keeping_lane
from tests.kernel.drive import CRUISE, NAN, kmh

CLOCK = {"optical_ticks": 3, "acoustic_ticks": 5, "deactivation_ticks": 10, "emergency_ticks": 3}
WARN_AT_ONCE = CLOCK | {"optical_ticks": 1}


def shares(out):
    return pytest.approx([torque / FULL_TORQUE for torque in out["steer_torque_limit"]])


@pytest.mark.parametrize(
    ("clock", "warning"), [(CLOCK, "..1122222......"), (WARN_AT_ONCE, "111122222......")]
)
def test_the_whole_escalation(clock, warning):
    out = keeping_lane(**clock).run(15, hands_on=0)
    assert drawn(out["hands_warning"]) == warning
    assert drawn(out["hands_tone"]) == "....11111......"
    assert drawn(out["b1_mode"]) == "222222222......"
    assert drawn(out["emergency_tone"]) == ".........111..."
    assert out["b1_reason"] == [Reason.NONE] * 9 + [Reason.HANDS_OFF] * 6
    assert shares(out) == [1] * 6 + [0.75, 0.5, 0.25] + [0] * 6


def test_after_a_late_hold_the_torque_returns_at_its_full_value_per_second():
    out = keeping_lane(**CLOCK).run(hands_on=".........111")
    assert drawn(out["hands_warning"]) == "..1122222..."
    assert shares(out) == [1] * 6 + [0.75, 0.5, 0.25, 0.26, 0.27, 0.28]


def test_a_hold_ends_the_emergency_tone_and_only_the_switch_ends_the_lock():
    kernel = keeping_lane(**CLOCK)
    kernel.run(10, hands_on=0)
    out = kernel.run(hands_on="1.......", b1_switch="11.11111")
    assert drawn(out["emergency_tone"]) == "........"
    assert drawn(out["b1_mode"]) == "...12222"
    assert drawn(out["hands_warning"]) == ".......1"


@pytest.mark.parametrize("switch", ["b1_switch", "ignition"])
def test_switching_off_leaves_the_clock_at_zero_until_the_next_activation(switch):
    kernel = keeping_lane(**CLOCK)
    out = kernel.run(hands_on=0, indicator="....1111.....", **{switch: "111.111111111"})
    assert drawn(out["b1_mode"]) == "222.111112222"
    assert drawn(out["hands_warning"]) == "..1.........1"


def test_the_clock_rests_under_category_b2_and_starts_afresh_with_lane_keeping():
    kernel = keeping_lane("B2", **CLOCK)
    assert drawn(kernel.run(3, hands_on=0)["hands_warning"]) == "..1"
    assert automate(kernel)["hands_warning"] == 0
    out = kernel.run(auto_switch="1111.....")
    assert drawn(out["b1_mode"]) == "111112222"
    assert drawn(out["hands_warning"]) == "........1"


@pytest.mark.parametrize(
    ("speed", "warning"),
    [(kmh(10), "..11"), (-kmh(10), "..11"), (just_under(kmh(10)), "...."), (NAN, "..11")],
)
def test_in_standby_the_clock_runs_from_10_kmh(speed, warning):
    out = keeping_lane(**CLOCK).run(4, hands_on=0, indicator=1, speed=speed)
    assert drawn(out["hands_warning"]) == warning


@pytest.mark.parametrize(("elapsed", "warning"), [(2, "..."), (3, "122")])
def test_crawling_in_standby_pauses_the_clock_only_before_the_warning(elapsed, warning):
    kernel = keeping_lane(**CLOCK)
    kernel.run(elapsed, hands_on=0)
    assert drawn(kernel.run(3, speed=1)["hands_warning"]) == warning


def test_active_lane_keeping_is_watched_at_any_speed():
    out = keeping_lane(speed=1, b1_v_min=0, **CLOCK).run(4, hands_on=0)
    assert drawn(out["hands_warning"]) == "..11"


def test_lane_keeping_that_engages_with_hands_off_counts_from_there():
    out = Brisk(**CLOCK).run(5, speed=CRUISE, b1_switch=1)
    assert (drawn(out["b1_mode"]), drawn(out["hands_warning"])) == ("12222", "....1")


@pytest.mark.parametrize(
    ("torque", "warning"),
    [
        (0.3, "11..."),
        (-0.3, "11..."),
        (just_under(0.3), "11112"),
        ([1, 1, 0, 1, 1], "11112"),
        (math.inf, "11112"),
        (NAN, "11112"),
    ],
    ids=str,
)
def test_torque_holds_the_wheel_once_it_has_outlasted_a_bump(torque, warning):
    out = keeping_lane(**WARN_AT_ONCE).run(5, hands_on=0, driver_torque=torque)
    assert drawn(out["hands_warning"]) == warning
