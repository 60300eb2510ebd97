"""How the judge hands a recording to its monitors."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_equal

from acsf_ctrl.checker import judge as judge_module
from acsf_ctrl.checker.checks import forbidden
from acsf_ctrl.checker.judge import Judge
from acsf_ctrl.checker.monitor import monitor
from acsf_ctrl.errors import InputError
from tests.checker.later_traces import E
from tests.checker.spelling import column, mask
from tests.checker.traces import CAR, NAN


@pytest.fixture
def shown(monkeypatch):
    """Puts one monitor in place of all, and lists the stretches that it is shown."""
    stretches = []

    @monitor("1", "ignition", "The ignition stays on.", needs="ignition")
    def spy(t):
        ignition, force = t.number("ignition").copy(), t.series("rim_force").copy()
        told = t.declared, t.has("ignition"), t.has("speed")
        stretches.append(
            SimpleNamespace(ignition=ignition, force=force, method=t.method, told=told)
        )
        return [forbidden(t, t.shows("ignition", 0), t.always)]

    monkeypatch.setattr(judge_module, "MONITORS", [spy])
    return stretches


def fed(*pieces, filtered=False, **options):
    judge = Judge(CAR, ["ignition"], filtered=filtered, **options)
    for piece in pieces:
        judge.feed({"ignition": column(piece)})
    return judge


@pytest.mark.parametrize(
    ("seconds", "ticks"), [(0, 0), (0.29, 29), (0.299999994, 29), (0.299999996, 30)]
)
def test_immediately_is_rounded_down_to_ticks_but_for_rounding_errors(shown, seconds, ticks):
    fed("1", immediately_s=seconds).findings()
    assert shown[0].method.immediately == ticks


@pytest.mark.parametrize("seconds", [-0.01, math.inf, NAN])
def test_immediately_is_a_time(seconds):
    with pytest.raises(InputError, match=f"cannot be {seconds} s"):
        fed(immediately_s=seconds)


@pytest.mark.parametrize(("filtered", "settling"), [(False, 100), (True, 300)])
def test_the_method_follows_the_options(shown, filtered, settling):
    fed("1", filtered=filtered).findings()
    assert shown[0].method == (20, filtered, settling, ())
    assert shown[0].told == (CAR, True, False)


@pytest.mark.parametrize(
    ("pieces", "lengths"),
    [([1, 2, 1, 3, 1, 1], [4, 4, 1]), ([7], [7]), ([8], [4, 4]), ([14], [4, 5, 5]), ([0], [])],
)
def test_ticks_are_judged_in_batches_of_bounded_size(shown, monkeypatch, pieces, lengths):
    monkeypatch.setattr(judge_module, "_BATCH", 4)
    fed(*("1" * length for length in pieces)).findings()
    assert [len(each.ignition) for each in shown] == lengths


def test_a_long_stretch_keeps_its_order_and_its_marks(shown, monkeypatch):
    monkeypatch.setattr(judge_module, "_BATCH", 2)
    judge = Judge(CAR, ["ignition", "driver_torque", "wipers", "ignition"], filtered=False)
    columns = {"ignition": column("11101"), "driver_torque": column("12345")}
    series = judge.feed(columns, {"driver_torque": [False, False, False, True, True]})
    assert_equal(series, {"rim_force": [NAN, NAN, NAN, 20, 25]})
    assert_equal(np.concatenate([each.force for each in shown]), series["rim_force"])
    assert [(each.verdict, each.time) for each in judge.findings()] == [("fail", 0.03)]


def test_the_series_for_plots_are_returned(shown):
    names = ["lateral_accel", "driver_torque", "lane_left", "lane_right"]
    series = Judge(CAR, names, filtered=False).feed(dict.fromkeys(names, column("1")))
    assert list(series) == [
        "lateral_accel",
        "ay_limit",
        "jerk",
        "rim_force",
        "gap_left",
        "gap_right",
    ]


def test_the_caller_may_reuse_its_arrays(shown):
    judge, buffer = fed(), column("11")
    judge.feed({"ignition": buffer})
    buffer[:] = 0
    assert judge.findings()[0].verdict == "pass"


def test_only_the_opening_is_dated_back(shown):
    judge = fed("?", "1")
    assert judge.findings()[0].verdict == "pass"
    judge.feed({"ignition": column("?1")})
    assert judge.findings()[0].note == "Undecided at 0.02 s: at times invalid: ignition."


def test_a_signal_without_a_sample_was_not_seen(shown):
    judge = fed()
    judge.feed({"ignition": column("00")}, {"ignition": mask("00")})
    assert judge.findings()[0].note == "Not seen: ignition."


def test_a_monitor_that_lacks_its_signals_does_not_run(shown):
    judge = Judge(CAR, ["speed"], filtered=False)
    judge.feed({"speed": column("1")})
    assert (judge.findings()[0].verdict, shown) == ("not-observable", [])


def test_nothing_recorded_is_nothing_to_plot(shown):
    assert Judge(CAR, [], filtered=False).feed({}) == {}


def test_columns_must_be_of_one_length(shown):
    judge = Judge(CAR, ["speed", "ignition"], filtered=False)
    with pytest.raises(InputError, match="differ in length"):
        judge.feed({"speed": column("1"), "ignition": column("11")})


def test_the_monitors_come_in_the_order_of_their_paragraphs():
    paragraphs = [each.paragraph for each in Judge(E, [], filtered=False).findings()]
    core = [each for each in paragraphs if each[0].isdigit()]
    assert (core[0], core[-1]) == ("5.1.6.1.1", "5.6.2.2.5")
    assert paragraphs[: len(core) + 1] == [*sorted(core), "draft 5.4.3.1"]


def test_all_that_the_module_exports_exists():
    assert set(judge_module.__all__) <= set(vars(judge_module))
