"""5.6.2.2.5: what is lawful, what is not, and what a recording cannot show."""

import pytest

from tests.checker.traces import END, KMH, NAN, hands, judged, off, on, verdict

ALL = ("hands-optical", "hands-red", "hands-acoustic", "hands-deactivation", "hands-emergency")


def verdicts(columns, **options):
    findings = judged(columns, **options)
    return [findings[name].verdict for name in ALL]


def test_an_ecu_that_is_early_with_everything_is_lawful():
    findings = judged(hands(optical=14, red=20, tone=21, end=40, silence=47))
    found = [(findings[name].verdict, findings[name].margin, findings[name].time) for name in ALL]
    expected = [(6, 14), (15, 20), (14, 21), (11, 40), (2, 47)]
    assert found == [("pass", *pair) for pair in expected]


def test_a_failure_has_the_time_of_the_breach_and_the_whole_delay():
    finding = judged(hands(optical=23))["hands-optical"]
    assert (finding.margin, finding.unit, finding.time) == (-3, "s", 20.01)


@pytest.mark.parametrize(("seconds", "passes"), [(19, 0), (34, 1), (64, 3), (69, 4), (71, 5)])
def test_a_deadline_beyond_the_end_is_not_exercised(seconds, passes):
    assert verdicts(hands(seconds=seconds)) == ["pass"] * passes + ["not-exercised"] * (5 - passes)


def test_a_breach_before_the_end_fails():
    assert verdict("hands-optical", hands(optical=30, seconds=20.01)) == "fail"


@pytest.mark.parametrize(
    "sensing",
    [{"driver_torque": None}, {"hands_on": None, "driver_torque": on(0, 5, value=-0.3)}],
)
def test_either_sensor_is_enough(sensing):
    assert verdicts(hands(**sensing)) == ["pass"] * 5
    late = judged(hands(optical=21, **sensing))["hands-optical"]
    assert late.verdict == "fail"
    assert "hands_on" in late.note


@pytest.mark.parametrize(
    "restart",
    [
        {"b1_mode": {0: 2, 10: 1, 10.21: 2}},
        {"speed": {0: 25, 10: 9.9 * KMH, 10.01: 25}},
        {"speed": {0: 25, 10: 180.1 * KMH, 10.01: 25}},
        {"hands_on": on(0, 5, 10, 10.01)},
        {"driver_torque": on(10, 10.04, value=0.3)},
        {"driver_torque": on(9.9, 9.92, 10, 10.02, value=0.3)},
    ],
)
def test_the_clock_may_start_afresh(restart):
    assert verdict("hands-optical", hands(optical=25, seconds=30, **restart)) == "pass"


@pytest.mark.parametrize("back", [10.01, 10.2])
@pytest.mark.parametrize("speed", [25, None])
def test_a_blink_of_standby_does_not_restart_the_clock(back, speed):
    blink = {"b1_mode": {0: 2, 10: 1, back: 2, 65: 0}, "speed": speed}
    assert verdict("hands-optical", hands(optical=25, **blink)) == "fail"
    assert verdicts(hands(**blink))[:4] == ["pass"] * 4


def test_a_standby_that_begins_just_before_the_deadline_needs_no_warning():
    columns = hands(seconds=30, hands_warning=0, b1_mode={0: 2, 19.95: 1, 21: 2})
    assert verdict("hands-optical", columns) == "not-exercised"


@pytest.mark.parametrize(
    ("back", "changes", "expected"),
    [
        (50.1, {}, "fail"),
        (52, {}, "fail"),
        (51, {"hands_warning": on(20, 50, 51, value=2), "hands_tone": on(35, 50, 51)}, "fail"),
        (52.01, {}, "pass"),
        (51, {"hands_on": on(0, 5, 50.5, 50.6)}, "pass"),
        (51, {"b1_switch": off(50, 50.5)}, "pass"),
        (51, {"hands_warning": on(20, value=2), "hands_tone": on(35)}, "pass"),
    ],
)
def test_a_short_standby_ends_no_warning(back, changes, expected):
    columns = hands(end=50, seconds=60, emergency_tone=0, b1_mode={0: 2, 50: 1, back: 2}, **changes)
    assert verdicts(columns)[:3] == [expected] * 3


@pytest.mark.parametrize("torque", [on(10, 10.03, value=5), 0.299])
def test_a_bump_or_a_weak_torque_is_no_hand(torque):
    assert verdict("hands-optical", hands(optical=25, driver_torque=torque)) == "fail"


def test_a_warning_may_linger_after_a_short_touch():
    touch = {"hands_on": on(0, 5, 40, 40.1), "b1_mode": 2, "emergency_tone": 0}
    again = {"hands_warning": {0: 0, 20: 2, 40.4: 0, 55: 1, 70: 2}, "hands_tone": on(35, 40.4, 70)}
    assert verdicts(hands(**touch, **again)) == ["pass"] * 3 + ["not-exercised"] * 2


@pytest.mark.parametrize("cause", ["b1_switch", "ignition"])
def test_switching_off_needs_no_emergency_signal(cause):
    columns = hands(end=50, emergency_tone=0, **{cause: off(50)})
    assert verdicts(columns) == ["pass"] * 3 + ["not-exercised"] * 2


def test_without_the_switch_a_silent_end_may_have_been_the_driver():
    assert verdict("hands-emergency", hands(emergency_tone=0)) == "fail"
    assert verdict("hands-emergency", hands(emergency_tone=0, b1_switch=None)) == "not-observable"
    assert verdict("hands-emergency", hands(b1_switch=None)) == "pass"
    assert verdict("hands-emergency", hands(silence=68, b1_switch=None)) == "fail"


def test_only_a_hand_or_the_ignition_ends_the_emergency_signal():
    assert verdict("hands-emergency", hands(silence=67, hands_on=on(0, 5, 67))) == "pass"
    assert verdict("hands-emergency", hands(silence=67, ignition=off(67))) == "not-exercised"
    assert verdict("hands-emergency", hands(silence=67, b1_switch=off(67))) == "fail"


def test_the_emergency_signal_is_another_sound():
    assert (
        verdict("hands-emergency", hands(hands_tone=on(35, 70), emergency_tone=on(35, 70)))
        == "fail"
    )


def test_standby_can_stand_for_off_but_not_escape_the_emergency_signal():
    standby = {"b1_mode": {0: 2, 65: 1}, "lane_left_seen": 1, "lane_right_seen": 1}
    assert verdicts(hands(**standby)) == ["pass"] * 5
    assert verdict("hands-emergency", hands(**standby, emergency_tone=0)) == "fail"
    blind = standby | {"lane_left_seen": off(65)}
    assert verdict("hands-emergency", hands(**blind, emergency_tone=0)) == "not-exercised"


def test_flickering_does_not_put_off_the_deactivation_while_the_tone_goes_on():
    columns = hands(end=END, b1_mode={0: 2, 50: 1, 50.1: 2}, emergency_tone=0)
    assert verdict("hands-deactivation", columns) == "fail"


@pytest.mark.parametrize(
    ("action", "expected"),
    [({}, "fail"), ({"b1_switch": off(71, 72)}, "pass"), ({"hands_on": on(0, 5, 72)}, "pass")],
)
def test_it_does_not_come_back_by_itself(action, expected):
    columns = hands(b1_mode={0: 2, 65: 0, 73: 2}, **action)
    assert verdict("hands-deactivation", columns) == expected


def test_a_gap_in_the_touch_sensor_leaves_a_late_warning_open():
    finding = judged(hands(optical=25, hands_on={0: 1, 5: 0, 11: NAN, 12: 0}))["hands-optical"]
    assert (finding.verdict, finding.margin) == ("not-observable", None)
    assert "hands_on" in finding.note


@pytest.mark.parametrize(
    ("every", "optical", "expected"),
    [
        (10, 20.1, "pass"),
        (10, 20.2, "fail"),
        (100, 19, "pass"),
        (100, 20, "not-observable"),
        (100, 21, "not-observable"),
        (100, 22, "fail"),
        (2000, 19, "not-observable"),
    ],
)
def test_slow_samples_get_one_of_slack_or_no_verdict(every, optical, expected):
    finding = judged(hands(optical=optical), every=every)["hands-optical"]
    assert finding.verdict == expected
    assert ("too coarse" in finding.note) == (expected == "not-observable")
