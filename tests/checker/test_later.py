"""What holds for the monitors of Categories B2 to E together."""

import numpy as np
import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.checker import judge as judge_module
from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.checker.judge import MONITORS, Judge
from acsf_ctrl.checker.later.monitors import LATER_MONITORS
from acsf_ctrl.errors import InputError
from tests.checker.later_traces import (
    C,
    D,
    E,
    aborted,
    behind,
    commanded,
    declaring,
    driving,
    failing,
    handing_over,
    overtaking,
    path,
    proposed,
    pulling_over,
    suppressed,
)
from tests.checker.test_judge import RESTING
from tests.checker.test_later_limits import CASES, OVERTAKER
from tests.checker.traces import CAR, NAN, judged, on, trace, verdict
from tests.shared_data import ROOT

ALL = declaring("C", "D", "E")
CORE = [each.id for each in MONITORS]


def test_only_declared_categories_are_judged():
    def added(**sections):
        findings = Judge(Declaration.of(Calibration(**sections)), [], filtered=False).findings()
        assert [each.id for each in findings[: len(CORE)]] == CORE
        return {each.id: each.paragraph for each in findings[len(CORE) :]}

    assert not added()
    c, d = (added(lane_change={"categories": [each]}) for each in "CD")
    assert set(c.values()) == {"later series 5.6.4"}
    assert d.keys() - c.keys() == {"change-confirmation"}
    b2, e = (added(automated={"category": each}) for each in ("B2", "E"))
    assert all(paragraph.startswith("draft ") for paragraph in (b2 | e).values())
    assert b2.keys() - e.keys() == {"auto-no-lane-change"}


def test_an_undeclared_function_excuses_nothing():
    columns = driving(30, b1_switch=1, b1_mode=2, lateral_accel=on(5, value=2.9))
    for name in ("b1-lateral-accel", "hands-optical"):
        assert (verdict(name, columns, CAR), verdict(name, columns, E)) == ("fail", "not-exercised")


def test_steering_may_belong_to_a_declared_function_that_was_not_recorded():
    assert verdict("b1-active-signal", commanded(change_mode=None), C) == "not-observable"
    assert verdict("b1-active-signal", commanded(change_mode=1), C) == "fail"


@pytest.mark.parametrize("declared", [ALL, declaring("B2")])
def test_a_parked_car_exercises_nothing(declared):
    findings = judged(trace(5, **RESTING), declared)
    assert {name for name, each in findings.items() if each.verdict != "not-exercised"} == set()


@pytest.mark.parametrize(
    ("declared", "columns"),
    [
        (C, commanded()),
        (C, suppressed(**behind(30))),
        (D, proposed()),
        (ALL, overtaking()),
        (ALL, aborted(**OVERTAKER)),
        (ALL, pulling_over()),
        (ALL, handing_over(right_lane_exists=0)),
        (ALL, failing()),
    ],
)
@pytest.mark.parametrize("filtered", [False, True])
def test_a_lawful_run_leaves_no_failure_and_no_doubt(declared, columns, filtered):
    findings = judged(columns, declared, filtered=filtered).values()
    assert [each for each in findings if each.verdict in ("fail", "not-observable")] == []


def test_a_gap_that_closes_without_notice_asks_only_for_turning_back():
    sudden = behind(on(5.5, value=20, otherwise=1000))
    brushed = suppressed(5.5, **sudden | path((4, 0), (6, 0.9), (8, 0)))
    assert verdict("change-critical-gap", brushed, C) != "fail"
    assert verdict("change-critical-gap", commanded(**sudden), C) == "fail"


def test_dropping_the_mode_signal_hides_no_lane_change():
    columns = commanded(4, **behind(30))
    assert verdict("change-critical-gap", columns, C) == "fail"


def test_the_drivers_own_lane_change_is_not_judged():
    columns = commanded(3.3, driver_torque=on(3, 9, value=2), change_warning=on(3.3), **behind(30))
    assert [each for each in judged(columns, C).values() if each.verdict == "fail"] == []


def test_an_invalid_input_counts_as_a_failure_only_for_a_pass():
    lost = {"sensors_ok": 1, "yaw_rate": on(2, value=NAN)}
    assert verdict("auto-failure", failing(**lost), E) == "pass"
    assert verdict("auto-failure", driving(**lost), E) == "not-observable"


@pytest.mark.parametrize("seed", range(2))
def test_the_cuts_change_nothing(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    parts = [CASES[index][2](CASES[index][3]) for index in rng.permutation(len(CASES))[:12]]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in RESTING}
    length = len(columns["speed"])
    for name in rng.choice(list(columns), 30 * seed):
        columns[name][rng.integers(length) :][: rng.integers(300)] = NAN

    def run(cuts):
        judge = Judge(ALL, columns, filtered=bool(seed))
        for cut in map(slice, cuts, cuts[1:]):
            judge.feed({name: column[cut] for name, column in columns.items()})
        return judge.findings()

    whole = run([0, length])
    monkeypatch.setattr(judge_module, "_BATCH", 700)
    assert run(sorted({0, 1, length, *rng.integers(length, size=10)})) == whole


@pytest.mark.parametrize("unlawful", [{"rear_range_m": 54.9}, {"v_max_kmh": 130.1}])
def test_an_unlawful_declaration_is_refused(unlawful):
    with pytest.raises(InputError):
        declaring("C", "E", **unlawful)


def test_the_manual_lists_every_monitor():
    page = (ROOT / "docs/checking.md").read_text("utf-8")
    assert [each.id for each in LATER_MONITORS if f"`{each.id}`" not in page] == []
