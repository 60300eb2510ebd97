"""Categories B2 and E going on and off, tick by tick. "Immediately" is 2 ticks here."""

import pytest

from acsf_ctrl.checker.later import auto, status
from tests.checker.later_traces import E
from tests.checker.spelling import loaded, spelt
from tests.checker.traces import KMH

HEALTH = ("steering", "brakes", "drive", "sensors", "front_sensor", "rear_sensor")
FIT = {"speed": 25, "driver_torque": 0, "csf_active": 0, "auto_switch": 1}


def drive(**signals):
    recorded = {name: each for name, each in (FIT | signals).items() if each is not None}
    return loaded(declared=E, **recorded)


def outcome(monitor, **signals):
    """The ticks of a breach, and those in which the requirement was met."""
    (check,) = monitor.watch(drive(**signals))
    assert "?" not in spelt(check.breach) + spelt(check.met)
    return tuple(each.sure.nonzero()[0].tolist() for each in (check.breach, check.met))


def test_each_rule_has_its_paragraph_and_its_signals():
    rules = (status.switch_off, status.activation, status.override, status.status_signal)
    assert [(each.paragraph, each.id, each.needs) for each in rules] == [
        ("draft 5.6.1.1.1", "auto-switch-off", "auto_mode auto_switch"),
        ("draft 5.6.1.1.2", "auto-activation", "auto_mode auto_start speed"),
        ("draft 5.6.1.1.3", "auto-override", "auto_mode driver_torque"),
        ("draft 5.6.1.1.7", "auto-status-signal", "auto_mode status_tone"),
    ]
    assert all(each.statement.endswith(".") for each in rules)


@pytest.mark.parametrize(
    ("fact", "signals", "expected"),
    [
        ("auto_active", {"auto_mode": "0122?", "ignition": "11101"}, "0010?"),
        ("demand", {"transition_demand": "012?"}, "011?"),
        ("emergency", {"auto_manoeuvre": "012?"}, "001?"),
        ("minimum_risk", {"auto_manoeuvre": "021000", "auto_mode": "222212"}, "001100"),
        ("driver_absent", {"belt_fastened": "101", "seat_occupied": "110"}, "011"),
        ("too_fast", {"speed": [131.99 * KMH, 132.01 * KMH]}, "01"),
        ("standing", {"speed": [0.049, 0.05, -0.049, -0.05]}, "1010"),
        *(("failed", {f"{part}_ok": "10"}, "01") for part in HEALTH),
    ],
)
def test_the_state_of_the_function(fact, signals, expected):
    assert spelt(getattr(auto, fact)(drive(**signals))) == expected


def test_the_draft_allows_3_m_s2_sideways():
    assert auto.GREATEST_AY == 3


@pytest.mark.parametrize(
    ("name", "act", "rest"),
    [
        ("driver_torque", "2", "0"),
        ("auto_switch", "0", "1"),
        ("brake_pedal", "1", "0"),
        ("ignition", "0", "1"),
    ],
)
@pytest.mark.parametrize(("later", "abandoned"), [(32, "0"), (33, "1")])
def test_control_may_end_for_300_ms_and_immediately_after_the_driver_acts(
    name, act, rest, later, abandoned
):
    t = drive(auto_mode="2" * later + "1", **{name: act + rest * later})
    assert spelt(auto.abandoned(t)) == "0" * later + abandoned


@pytest.mark.parametrize(
    ("signals", "breach", "met"),
    [
        ({"auto_mode": "222000"}, [], [3]),
        ({"auto_mode": "222200"}, [3, 4], [4]),
        ({"auto_mode": "200000", "steer_active": "111100"}, [3, 4], [4]),
        ({"auto_mode": "200000", "accel_active": "111100"}, [3, 4], [4]),
        ({"auto_mode": "000000", "accel_active": "111100"}, [], []),
        ({"auto_mode": "222211", "auto_switch": 1}, [], []),
    ],
)
def test_switching_off_ends_all_control(signals, breach, met):
    assert outcome(status.switch_off, **{"auto_switch": "100000"} | signals) == (breach, met)


@pytest.mark.parametrize(
    ("start", "mode", "breach", "met"),
    [
        ("0100", "1222", [], [1]),
        ("0000", "1222", [1], []),
        ("1111", "1122", [2], []),
        ("0000", "2222", [], []),
        ("0100", "1212", [3], [1]),
        ("01" + "0" * 100, "1" * 101 + "2", [], [101]),
        ("01" + "0" * 101, "1" * 102 + "2", [102], []),
    ],
    ids=["pressed", "unasked", "held", "already active", "twice", "after 1 s", "later"],
)
def test_a_fresh_press_is_good_for_one_activation_within_a_second(start, mode, breach, met):
    assert outcome(status.activation, auto_start=start, auto_mode=mode) == (breach, met)


@pytest.mark.parametrize(
    ("name", "bad", "good"),
    [
        ("brakes_ok", 0, 1),
        ("lane_left_seen", 0, 1),
        ("belt_fastened", 0, 1),
        ("auto_switch", 0, 1),
        ("speed", 27.99 * KMH, 28.01 * KMH),
        ("speed", 132.01 * KMH, 131.99 * KMH),
    ],
)
def test_no_activation_once_a_hindrance_has_had_time_to_be_noticed(name, bad, good):
    def tried(start, *values):
        return outcome(status.activation, auto_start=start, auto_mode="1112", **{name: values})

    assert tried("0100", good, good, bad, bad) == ([], [3])
    assert tried("0100", good, bad, bad, bad) == ([3], [])
    late = {"auto_start": "001000", "auto_mode": "111112", name: (bad,) * 5 + (good,)}
    assert outcome(status.activation, **late) == ([5], [])


def test_a_press_just_before_the_last_condition_is_undecided():
    t = drive(auto_start="00100", auto_mode="11112", belt_fastened="00001")
    (check,) = status.activation.watch(t)
    assert spelt(check.breach) == spelt(check.met) == "0000?"


def test_a_switch_that_was_not_recorded_is_taken_to_be_on():
    signals = {"auto_start": "0001", "auto_mode": "1112", "auto_switch": None}
    assert outcome(status.activation, **signals) == ([], [3])
    t = drive(**signals)
    status.activation.watch(t)
    assert "auto_switch = 1" in t.basis.assumptions


@pytest.mark.parametrize(
    ("healthy", "press", "mode", "breach", "met"),
    [
        (0, "1", "1", [], [103]),
        (0, "0", "1", [], []),
        (1, "1", "1", [], []),
        (0, "1", "2", [103], []),
    ],
)
def test_a_press_that_is_rightly_refused_for_a_second_passes(healthy, press, mode, breach, met):
    signals = {"auto_start": "000" + press + "0" * 100, "auto_mode": "1" * 103 + mode}
    assert outcome(status.activation, brakes_ok=healthy, **signals) == (breach, met)


@pytest.mark.parametrize(
    ("torque", "mode", "breach", "met"),
    [
        ("2" * 35, "2" * 33 + "11", [], [33]),
        ("2" * 35, "2" * 34 + "1", [33, 34], [34]),
        ("0200", "2211", [], [2]),
        ("0200", "2221", [], []),
    ],
    ids=["in time", "late", "just after a jerk", "unrelated"],
)
def test_steering_ends_control_within_300_ms_and_immediately(torque, mode, breach, met):
    assert outcome(status.override, driver_torque=torque, auto_mode=mode) == (breach, met)


@pytest.mark.parametrize("mode", ["0111", "1222", "2000"])
def test_each_change_of_mode_is_sounded_while_the_ignition_is_on(mode):
    assert outcome(status.status_signal, auto_mode=mode, status_tone="0001") == ([], [3])
    assert outcome(status.status_signal, auto_mode=mode, status_tone=0) == ([3], [])
    assert outcome(status.status_signal, auto_mode=mode, status_tone=0, ignition="1100") == ([], [])


def test_the_mode_is_assumed_to_show():
    t = drive(auto_mode=2, status_tone=0, ignition=1)
    status.status_signal.watch(t)
    assert t.basis.assumptions == {"auto_mode drives its own tell-tale"}
