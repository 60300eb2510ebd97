"""What a monitor is told of a signal: its value, its pace, and whether it was there at all."""

import numpy as np
import pytest
from numpy.testing import assert_equal

from acsf_ctrl.checker.sampling import Sampling, Stretch, age_key, date_back, joined
from acsf_ctrl.checker.ticks import Basis, fact
from tests.checker.spelling import column, every, loaded, mask, spelt
from tests.checker.traces import NAN


def sampled(*marks):
    """A constant speed, in one stretch for each of the marks. A length stands for no marks."""
    sampling, stretches = Sampling(["speed"]), []
    for each in marks:
        length, fresh = (each, {}) if isinstance(each, int) else (len(each), {"speed": mask(each)})
        stretches.append(sampling.read(length, {"speed": np.full(length, 7)}, fresh))
    return joined(stretches)


@pytest.mark.parametrize(
    ("marks", "speed", "intervals", "ages"),
    [
        (["0010010100"], "??77777777", "0012333223", "2212212122"),
        (["0", "010", "01", "0", "100"], "??77777777", "0012333223", "2212212122"),
        (["1", "1", "001"], "77777", "11233", "11221"),
        ([2, "100", 3], "77777777", "11123311", "11122111"),
    ],
)
def test_the_pace_is_the_last_interval_or_the_running_one(marks, speed, intervals, ages):
    stretch = sampled(*marks)
    assert stretch.length == len(speed)
    assert_equal(stretch.columns, {"speed": column(speed)})
    assert_equal(stretch.intervals, {"speed": column(intervals), age_key("speed"): column(ages)})
    assert stretch.intervals["speed"].dtype == np.int32


def test_a_signal_that_comes_in_every_tick_has_no_pace():
    stretch = sampled("11", 2)
    assert (stretch.intervals, stretch.columns["speed"].dtype) == ({}, float)


def test_several_frames_in_a_tick_are_one_sample():
    stretch = Sampling(["speed"]).read(3, {"speed": column("777")}, {"speed": np.array([2, 0, 1])})
    assert stretch.intervals[age_key("speed")].tolist() == [1, 2, 1]


def test_an_infinite_flag_is_a_wrong_code_and_no_gap_to_fill():
    stretch = Sampling(["ignition"]).read(2, {"ignition": [np.inf, 1]}, {})
    date_back(stretch)
    assert stretch.columns["ignition"].tolist() == [np.inf, 1]


def test_a_single_stretch_is_not_copied():
    stretch = sampled(2)
    assert joined([stretch]) is stretch


def test_only_a_finite_measurement_counts_as_seen():
    columns = {"speed": [np.inf, 3, -np.inf], "yaw_rate": [np.inf] * 3, "ignition": [NAN] * 3}
    sampling = Sampling(list(columns))
    assert_equal(sampling.read(3, columns, {}).columns["speed"], [NAN, 3, NAN])
    assert sampling.seen == {"speed"}


@pytest.mark.parametrize(
    ("name", "recorded", "taken"),
    [
        ("ignition", "??1?0", "111?0"),
        ("ignition", "?" * 100 + "1", "1" * 101),
        ("ignition", "?" * 101 + "1", "?" * 101 + "1"),
        ("speed", "?1", "?1"),
        ("=jerk", "?1", "?1"),
        ("b1_mode", "?1", "11"),
        ("b1_mode", "?2", "?2"),
        ("hands_on", "?1", "11"),
        ("hands_on", "?0", "?0"),
        ("csf_active", "?2", "22"),
        ("csf_active", "?1", "?1"),
    ],
)
def test_a_state_of_the_first_second_stands_from_the_start_unless_it_starts_a_clock(
    name, recorded, taken
):
    opening = Stretch(len(recorded), {name: column(recorded)}, {})
    date_back(opening)
    assert_equal(opening.columns[name], column(taken))


def test_a_code_is_unknown_where_the_signal_has_none():
    t = loaded(b1_mode="0123?", ignition="01010")
    assert [spelt(t.shows("b1_mode", 2)), spelt(t.shows("b1_mode"))] == ["001??", "010??"]
    assert [spelt(t.shows("ignition", 0)), spelt(t.shows("hands_on"))] == ["10101", "?????"]
    assert t.spoilt == {"b1_mode", "hands_on"}
    assert t.basis == ({"b1_mode", "ignition", "hands_on"}, set())


def test_a_measurement_that_was_not_recorded_is_unknown():
    t = loaded(speed="12", driver_torque="1?")
    assert_equal([t.number("speed"), t.number("yaw_rate")], [[1, 2], [NAN, NAN]])
    assert_equal(t.series("rim_force", "driver_torque"), [1 / 0.2, NAN])
    assert_equal(t.series("gap_left"), [NAN, NAN])
    assert t.spoilt == {"yaw_rate", "driver_torque"}
    assert t.basis.signals == {"speed", "yaw_rate", "driver_torque"}


@pytest.mark.parametrize(
    ("question", "answer", "assumed"),
    [
        (("indicator",), "01?", set()),
        (("indicator", 0), "10?", set()),
        (("ignition",), "111", {"ignition = 1"}),
        (("ignition", 0), "000", {"ignition = 1"}),
        (("steer_active",), "000", {"steer_active = 0"}),
        (("steer_active", 1, 1), "111", {"steer_active = 1"}),
    ],
)
def test_an_excuse_that_was_not_recorded_is_assumed_to_rest(question, answer, assumed):
    t = loaded(indicator="01?")
    assert (spelt(t.presumably(*question)), t.basis.assumptions) == (answer, assumed)


def test_a_fact_is_derived_once_a_stretch_and_tells_everyone_its_basis():
    derived = []

    @fact
    def doubled(t, name):
        derived.append(name)
        t.assume("it doubles")
        return 2 * t.number(name)

    t = loaded(speed="3", yaw_rate="4")
    t.assume("another monitor's")
    assert (doubled(t, "speed"), doubled(t, "yaw_rate")) == (6, 8)
    assert t.basis == ({"speed", "yaw_rate"}, {"another monitor's", "it doubles"})
    t.basis = Basis(set(), set())
    assert (doubled(t, "speed"), t.basis) == (6, ({"speed"}, {"it doubles"}))
    t.load(Stretch(1, {"speed": column("5")}, {}))
    assert (doubled(t, "speed"), derived) == (10, ["speed", "yaw_rate", "speed"])


def test_the_slowest_signal_sets_the_pace():
    fresh = {"speed": "010001", "yaw_rate": "001011"}
    t = loaded(6, speed=0, yaw_rate=0, ignition=1, fresh=fresh)
    assert t.interval(["ignition"]) == 1
    assert t.interval(["ignition", "speed", "yaw_rate"]).tolist() == [1, 1, 2, 3, 4, 4]
    assert spelt(t.coarser(2, "speed", "yaw_rate")) == "000111"
    assert spelt(t.coarser(2, "ignition")) == "000000"


@pytest.mark.parametrize(
    ("pace", "immediately", "slow"),
    [(3, 2, "1000001"), (3, 3, "0000000"), (2, 0, "1000001"), (1, 0, "0000000")],
)
def test_a_slow_sample_brings_all_that_a_monitor_needs_at_once(pace, immediately, slow):
    fresh = {"speed": every(3, 7), "ignition": every(2, 7)}
    t = loaded(7, speed=0, ignition=1, fresh=fresh, immediately=immediately)
    assert spelt(t.slow_sample()) == "0000000"
    t.needed, t.slack = ["speed", "ignition"], np.full(7, pace)
    assert spelt(t.slow_sample()) == slow
