"""Tick by tick: how long corrections last, and their lamp and tone (5.1.6.1)."""

import pytest

from acsf_ctrl import Reason
from tests.kernel.brisk import Brisk, drawn, keeping_lane, parking
from tests.kernel.drive import CRUISE, LANE, NAN, STABILITY, label

ON_THE_MARKING, MIDDLE = 0.9, 1.75  # m from the vehicle's middle


def correct(requests, limits=None, **inputs):
    fields = {"csf_long_ticks": 8, "csf_escalation_ticks": 5} | (limits or {})
    return Brisk(**fields).run(speed=CRUISE, csf_request=requests, **inputs)


@pytest.mark.parametrize(
    ("requests", "active"),
    [
        ("11111.1111", "111...111."),
        ("22222.2222", "222...222."),
        ("..1111..2222", "..111...222."),
        ("11x1111", "11.1..."),
        ("22x2222", "22.2..."),
        ("11221122", "11221.2."),
    ],
)
def test_an_unbroken_request_gets_its_time_once_for_each_kind(requests, active):
    out = correct(requests, {"csf_max_ticks": 3, "recovery_ticks": 0})
    assert drawn(out["csf_active"]) == active
    assert out["csf_reason"][-1] == Reason.TIME_LIMIT


@pytest.mark.parametrize("side", ["lane_left", "lane_right"])
def test_the_builtin_law_gets_its_time_once_for_each_departure(side):
    distances = [ON_THE_MARKING] * 5 + [MIDDLE, ON_THE_MARKING]
    out = Brisk(csf_max_ticks=3).run(speed=CRUISE, **{side: distances})
    assert drawn(out["csf_active"]) == "111...1"


def test_a_spent_stability_request_leaves_the_builtin_law_its_turn():
    out = correct("22222", {"csf_max_ticks": 2}, lane_left=ON_THE_MARKING)
    assert drawn(out["csf_active"]) == "2211."
    assert out["csf_reason"] == [Reason.NONE] * 4 + [Reason.TIME_LIMIT]


def test_the_builtin_law_can_be_calibrated_away():
    out = correct(".", {"departure_law": False}, lane_left=ON_THE_MARKING)
    assert out["csf_reason"] == [Reason.NO_REQUEST]


@pytest.mark.parametrize(
    ("indicator", "asked", "reason"),
    [
        (1, 0.003, Reason.NONE),
        (1, 0.002, Reason.INDICATOR),
        (1, 0.001, Reason.INDICATOR),
        (-1, 0.001, Reason.NONE),
        (-1, 0.002, Reason.INDICATOR),
        (0, 0.002, Reason.NONE),
    ],
)
def test_an_indicating_driver_is_only_corrected_towards_the_indicated_side(
    indicator, asked, reason
):
    out = correct("1", lane_curvature=0.002, csf_curvature=asked, indicator=indicator)
    assert out["csf_reason"] == [reason]


@pytest.mark.parametrize(
    ("cause", "lane", "stability"),
    [
        ({"ignition": 0}, Reason.IGNITION_OFF, Reason.IGNITION_OFF),
        ({"csf_switch": 0}, Reason.SWITCHED_OFF, Reason.NONE),
        ({"sensors_ok": 0}, Reason.SENSORS_FAILED, Reason.SENSORS_FAILED),
        ({"lane_heading": NAN}, Reason.INPUT_INVALID, Reason.NONE),
        ({}, Reason.LANE_KEEPING, Reason.NONE),
    ],
    ids=label,
)
def test_what_hinders_each_kind(cause, lane, stability):
    out = keeping_lane().run(csf_request=[LANE, STABILITY], **{"csf_switch": 1} | cause)
    assert out["csf_reason"] == [lane, stability]


def test_a_manoeuvre_hinders_a_stability_correction():
    assert parking("park_start").tick(csf_request=STABILITY)["csf_reason"] == Reason.PARKING


@pytest.mark.parametrize(
    ("requests", "lamp"), [(".1....", ".111.."), ("22222.", "11111."), ("112....", "11111..")]
)
def test_the_lamp_has_its_least_time_from_the_start_of_each_intervention(requests, lamp):
    assert drawn(correct(requests)["csf_lamp"]) == lamp


# Here a repeat sounds for at least 3 ticks, each further one 5 longer, and a long one after 8.
TONES = {
    "long": (
        "1111111111.",
        "........11.",
    ),
    "long, but for stability": (
        "2222222222.2.2.",
        "...............",
    ),
    "second": (
        "1.1....",
        "..111..",
    ),
    "third and fourth": (
        "1.1...1.........1..............",
        "..111.11111111..1111111111111..",
    ),
    "third after a longer second": (
        "1.11111.1...........",
        "..11111.1111111111..",
    ),
    "third during the second's warning": (
        "1.1.1.........",
        "..1111111111..",
    ),
}


@pytest.mark.parametrize("case", TONES)
def test_the_tone(case):
    requests, tone = TONES[case]
    assert drawn(correct(requests)["csf_tone"]) == tone


def test_a_repeat_sounds_throughout_however_short_its_least_time():
    assert drawn(correct("1.111.", {"csf_lamp_ticks": 1})["csf_tone"]) == "..111."


@pytest.mark.parametrize(
    ("window", "requests", "tone"),
    [
        (4, "1...1....", "....111.."),
        (4, "1....1...", "........."),
        (6, "1.1...1........", "..111.11111111."),
        (6, "1.1....1.......", "..111..111....."),
        (2, "1.1.1........", "..1111111111."),  # out of the window, but during a warning
    ],
)
def test_the_window_begins_in_the_first_tick_after_an_intervention(window, requests, tone):
    assert drawn(correct(requests, {"csf_window_ticks": window})["csf_tone"]) == tone


STEERED = {
    "in its first tick": (
        "11.1...",
        "1......",
        ".......",
    ),
    "by a bump": (
        "1111.1...",
        ".11......",
        ".....111.",
    ),
    "for longer than a bump": (
        "1111.1...",
        ".111.....",
        ".........",
    ),
    "during its warning": (
        "1.1...11111..",
        ".......111...",
        "..111.111....",
    ),
    "during the warning of an earlier one": (
        "1.1...1.1111....",
        ".........111....",
        "..111.11111111..",
    ),
    "and long, which sets the next warning": (
        "1.1...111111111111.1..........",
        "......1.......................",
        "..111.........1111.111111111..",
    ),
}


@pytest.mark.parametrize("case", STEERED)
def test_the_tone_around_a_steered_intervention(case):
    requests, torque, tone = STEERED[case]
    assert drawn(correct(requests, driver_torque=torque)["csf_tone"]) == tone


def test_one_tick_without_ignition_ends_the_tone_and_the_count():
    out = correct("1.1.1.1.1...", ignition="11111.111111")
    assert drawn(out["csf_tone"]) == "..111...111."
