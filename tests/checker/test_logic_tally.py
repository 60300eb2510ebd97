"""From what a monitor reports in each tick to its verdict, margin, time and note."""

import math

import pytest

from acsf_ctrl.checker.checks import Check
from acsf_ctrl.checker.monitor import Tally, monitor
from acsf_ctrl.checker.sampling import Stretch
from acsf_ctrl.checker.ticks import Method, Ticks
from acsf_ctrl.checker.truth import Span
from acsf_ctrl.results import Finding
from tests.checker.spelling import column, loaded, truth
from tests.checker.traces import CAR

NEEDS = "speed hands_on|driver_torque"
SEEN = {"speed", "hands_on"}


def check(breach="000", met="000", scored="000", used="000", allowed=5, scale=1.0):
    used, allowed = (
        each if isinstance(each, Span) else Span(column(each)) for each in (used, allowed)
    )
    return Check(truth(breach), truth(met), truth(scored), used, allowed, scale)


def found(*stretches, seen=SEEN, spoilt=(), reads=(), assumes=(), pace=None, **about):
    """Each stretch has 3 ticks, and is given as the checks that the monitor returns for it."""
    script, t = iter(stretches), Ticks(CAR, SEEN, Method(20, False, 100, ()))

    def watch(t):
        for name in reads:
            t.number(name)
        for assumption in assumes:
            t.assume(assumption)
        return next(script)

    tally = Tally(monitor("5.1", "name", "It holds.", needs=NEEDS, **about)(watch))
    for _ in stretches:
        t.load(Stretch(3, {}, {"driver_torque": column(pace)} if pace else {}))
        tally.watch(t)
    return tally.finding(seen, spoilt)


def test_a_finding_names_its_requirement():
    assert found([check()]) == Finding("5.1", "name", "It holds.", "not-exercised", unit="s")
    assert found([check()], unit="N").unit == "N"


def test_a_failure_has_the_time_of_the_first_breach_and_the_margin_of_the_worst():
    first = [check(used="999")]
    second = [check("001", used="996"), check("?11", used="978", scale=0.5)]
    finding = found(first, second, [check("100", "111", used="699")], seen=())
    assert (finding.verdict, finding.time, finding.margin, finding.note) == ("fail", 0.04, -1.5, "")


def test_a_pass_has_the_time_and_the_margin_of_the_first_closest_call():
    first = [check(met="100", scored="1?0", used="199")]
    finding = found(first, [check(scored="011", used="923")], [check(scored="100", used="300")])
    assert (finding.verdict, finding.time, finding.margin, finding.note) == ("pass", 0.05, 2, "")


def test_margins_claim_no_more_than_is_certain():
    vague = {"used": Span(column("222"), column("444")), "allowed": Span(7, 8)}
    assert found([check(met="100", scored="100", **vague)]).margin == 7 - 4
    vague["allowed"] = Span(0, 1)
    assert found([check("100", **vague)]).margin == 1 - 2


def test_a_limit_may_change_from_tick_to_tick():
    finding = found([check(met="111", scored="011", used="111", allowed="273")])
    assert (finding.margin, finding.time) == (2, 0.02)


def test_the_sign_of_a_margin_never_contradicts_the_verdict():
    assert found([check("100", used="111")]).margin == 0
    assert found([check(met="100", scored="100", used="666")]).margin == 0
    rounded_away = found([check("100", used="666", scale=1e-12)]).margin
    assert (rounded_away, math.copysign(1, rounded_away)) == (0, 1)


def test_a_margin_has_nine_decimals():
    assert found([check("100", used="666", scale=1 / 3)]).margin == -0.333333333


def test_a_pass_without_a_score_has_the_time_it_was_first_met():
    finding = found([check(met="?01")], [check(met="111")])
    assert (finding.verdict, finding.time, finding.margin) == ("pass", 0.02, None)


@pytest.mark.parametrize(
    ("outcome", "about", "note"),
    [
        ({"met": "100"}, {"caveat": "Only just."}, "Only just."),
        ({"met": "100"}, {"assumes": "ba"}, "Assumed: a, b."),
        ({"met": "100", "scored": "100"}, {"caveat": "So.", "assumes": "a"}, "So. Assumed: a."),
        ({"breach": "100"}, {"caveat": "So.", "assumes": "a"}, "Assumed: a."),
        ({}, {"caveat": "So.", "assumes": "a"}, ""),
    ],
)
def test_a_verdict_states_what_it_rests_on(outcome, about, note):
    assert found([check(**outcome)], **about).note == note


@pytest.mark.parametrize(
    ("seen", "verdict", "note"),
    [
        ({"speed", "driver_torque"}, "pass", ""),
        ({"hands_on"}, "not-observable", "Not seen: speed."),
        (set(), "not-observable", "Not seen: speed, hands_on or driver_torque."),
    ],
)
def test_nothing_passes_without_the_signals_that_it_needs(seen, verdict, note):
    finding = found([check(met="100")], seen=seen)
    assert (finding.verdict, finding.note) == (verdict, note)


@pytest.mark.parametrize(
    ("outcome", "time"),
    [
        ({"breach": "00?", "met": "100"}, "0.02"),
        ({"met": "0??"}, "0.01"),
        ({"breach": "?00"}, "0.00"),
    ],
)
def test_a_doubt_is_no_pass(outcome, time):
    finding = found([check(**outcome)])
    assert (finding.verdict, finding.margin, finding.time) == ("not-observable", None, None)
    assert finding.note == f"Undecided at {time} s: it may go either way."


@pytest.mark.parametrize(
    ("pace", "spoilt", "why"),
    [
        ("949", ["indicator"], "it may go either way"),
        ("151", [], "the sampling is too coarse (0.05 s)"),
        (None, ["speed"], "at times invalid: speed"),
        (None, ["yaw_rate"], "not seen: yaw_rate"),
        (
            "999",
            ["yaw_rate", "speed", "hands_on", "ignition"],
            "the sampling is too coarse (0.09 s); not seen: ignition, yaw_rate;"
            " at times invalid: hands_on, speed",
        ),
    ],
)
def test_a_doubt_names_its_causes(pace, spoilt, why):
    reads = ["yaw_rate", "speed", "ignition", "hands_on"]
    finding = found([check("0?0")], pace=pace, spoilt=spoilt, reads=reads)
    assert finding.note == f"Undecided at 0.01 s: {why}."


def test_a_monitor_is_paced_by_all_the_signals_that_it_may_use():
    t = loaded(3, hands_on=0, speed=0, fresh={"hands_on": "100", "speed": "111"})
    Tally(monitor("5.1", "name", "It holds.", needs=NEEDS)(lambda t: [])).watch(t)
    assert (t.needed, t.slack.tolist()) == (["speed", "hands_on", "driver_torque"], [1, 2, 3])
