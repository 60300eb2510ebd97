"""How the monitors of Categories B2 to E are declared, and their shared operators and limits."""

from dataclasses import replace

import pytest
from numpy.testing import assert_allclose, assert_equal

from acsf_ctrl.checker.checks import timed
from acsf_ctrl.checker.later import forms, limits, monitors
from acsf_ctrl.checker.later.declaration import Later
from acsf_ctrl.checker.monitor import Monitor
from acsf_ctrl.checker.truth import Span
from tests.checker.spelling import column, every, loaded, spelt, truth


def test_a_lane_change_monitor_belongs_to_c_and_d_and_needs_their_mode():
    usual = Monitor("later series 5.6.4", "id", "So.", "change_mode a", list, "s", "", ("C", "D"))
    assert forms.later_series("id", "So.", needs="a")(list) == usual
    special = forms.later_series(
        "id", "So.", needs="a", unit="m", caveat="!", paragraph="2", only=()
    )
    assert special(list) == replace(
        usual, paragraph="later series 2", unit="m", caveat="!", categories=()
    )


def test_a_draft_monitor_belongs_to_b2_and_e_and_needs_their_mode():
    usual = Monitor("draft 5.4", "id", "So.", "auto_mode a", list, "s", "", ("B2", "E"))
    assert forms.draft("5.4", "id", "So.", needs="a")(list) == usual


def test_the_later_series_comes_first_and_the_additional_tests_last():
    ordered = ["later series 5.6.4", "draft 5.4", "draft 5.10", "draft NL V", "draft NL VI"]
    listed = [Monitor(each, "id", "So.", "", list, "s", "") for each in reversed(ordered)]
    assert [each.paragraph for each in sorted(listed, key=monitors._order)] == ordered
    declared = [each.paragraph for each in monitors.monitors_for(Later(frozenset("DE")))]
    assert (declared[0], declared[-1]) == ("later series 2.3.4.1.5", "draft NL VII")


def test_any_of_several():
    assert spelt(forms.any_of(map(truth, ["1000", "0?00", "?010"]))) == "1?10"


def test_nothing_turns_with_the_start_of_the_recording():
    assert spelt(forms.turned(loaded(6), truth("1011?1"))) == "00100?"


def test_the_time_since_an_event_is_endless_before_the_first():
    elapsed = forms.elapsed(loaded(5), truth("01001"))
    assert elapsed.least[0] > 8_640_000
    assert elapsed.least[1:].tolist() == [0, 1, 2, 0]


def test_a_state_is_remembered_from_the_latest_event():
    assert spelt(forms.as_at(loaded(7), truth("0100100"), truth("1101011"))) == "0111000"


def test_a_check_in_another_unit_keeps_its_verdict_and_loses_its_margin():
    t = loaded(3)
    check = forms.sizeless(t, timed(t, truth("110"), Span(column("199")), 3))
    assert [spelt(each) for each in (check.breach, check.met, check.scored)] == [
        "010",
        "110",
        "000",
    ]


@pytest.mark.parametrize(
    ("signals", "accel", "read"),
    [
        ({"yaw_rate": 0.1, "speed": 20}, 2, {"yaw_rate", "speed"}),
        ({"speed": 20}, float("nan"), {"lateral_accel"}),
    ],
)
def test_the_acceleration_rests_on_its_sources(signals, accel, read):
    t = loaded(1, **signals)
    assert_equal(limits.lateral(t, "raw_accel"), [accel])
    assert t.basis.signals == read


def test_either_source_of_acceleration_will_do():
    watcher = Monitor("5", "id", "So.", limits.ACCEL, list, "s", "")
    assert watcher.lacks([]) == ["lateral_accel or yaw_rate"]


def test_a_curve_needs_the_square_of_the_speed_times_its_curvature():
    assert_allclose(limits.curves_own(loaded(1, speed=20, lane_curvature=-0.005)), [-2])


def test_deceleration_is_the_mean_over_half_a_second():
    t = loaded(lead_speed=[20] + [18] * 50 + [19])
    assert limits.deceleration(t, "lead_speed").tolist() == [0] * 50 + [4, -2]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("active", "judged", "raw", "signals", "breach", "met"),
    [
        ("111111", "023300", "333333", {}, "001100", "111111"),
        ("111111", "333333", "232222", {}, "011100", "111111"),
        ("111111", "333333", "333333", {"driver_torque": "020000"}, "100011", "100011"),
        ("111111", "333333", "333333", {"driver_torque": "0?0000"}, "1???11", "111111"),
        ("111111", "333333", "333333", {"steer_active": "111100"}, "111100", "111100"),
        ("001111", "333333", "333333", {}, "000011", "000011"),
        ("001111", "333333", "003333", {}, "001111", "001111"),
        ("11?111", "000000", "000000", {}, "000000", "11?111"),
    ],
)
def test_only_motion_that_the_system_generates_is_limited(
    sign, active, judged, raw, signals, breach, met
):
    t = loaded(6, **{"driver_torque": 0} | signals)
    check = limits.limited(t, truth(active), sign * column(judged), sign * column(raw), 2)
    assert (spelt(check.breach), spelt(check.met)) == (breach, met)
    assert_equal((check.used.most, check.allowed.least), (column(judged), 2))


@pytest.mark.parametrize(
    ("slow", "pace", "filtered", "met"),
    [
        ("yaw_rate", 4, True, "1"),
        ("yaw_rate", 5, True, "?"),
        ("yaw_rate", 12, False, "1"),
        ("yaw_rate", 13, False, "?"),
        ("speed", 13, False, "1"),
    ],
)
def test_a_limit_cannot_pass_on_slow_samples_of_the_motion(slow, pace, filtered, met):
    fresh = {slow: every(pace, 14)}
    t = loaded(14, yaw_rate=0, speed=20, driver_torque=0, fresh=fresh, filtered=filtered)
    still = column("0" * 14)
    assert spelt(limits.limited(t, t.always, still, still, 2).met)[-1] == met
