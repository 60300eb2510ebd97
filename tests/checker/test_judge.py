"""What holds for all monitors together."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.checker import judge as judge_module
from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.checker.judge import Judge
from acsf_ctrl.errors import InputError
from acsf_ctrl.signals import SIGNALS
from tests.checker.test_limits import CASES
from tests.checker.traces import CAR, NAN, corrections, hands, judged, on, trace
from tests.shared_data import ROOT

RESTING = {name: float(signal.rest) for name, signal in SIGNALS.items()}


def test_a_parked_car_exercises_nothing():
    assert {each.verdict for each in judged(trace(5, **RESTING)).values()} == {"not-exercised"}


def test_without_signals_nothing_is_observable():
    findings = Judge(CAR, ["time", "wipers"], filtered=True).findings()
    assert {each.verdict for each in findings} == {"not-observable"}
    paragraphs = [[int(part) for part in each.paragraph.split(".")] for each in findings]
    assert paragraphs == sorted(paragraphs)


def test_other_columns_change_nothing():
    columns = hands()
    assert judged(columns | {"lane_change_mode": columns["hands_on"]}) == judged(columns)


@pytest.mark.parametrize("seed", range(4))
def test_the_cuts_change_nothing(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    parts = [CASES[index][1](CASES[index][2]) for index in rng.permutation(len(CASES))[:12]]
    columns = {
        name: np.concatenate(
            [part.get(name, np.full(len(next(iter(part.values()))), rest)) for part in parts]
        )
        for name, rest in RESTING.items()
    }
    length = len(columns["speed"])
    for name in rng.choice(list(columns), 5 * seed):
        columns[name][rng.integers(length) :][: rng.integers(300)] = NAN
    fresh = {name: rng.random(length) < 0.5 for name in rng.choice(list(columns), 10 * seed)}
    declared = replace(CAR, ay_max=(3, 2.5, 2, 1))

    def run(cuts):
        judge, series = Judge(declared, columns, filtered=bool(seed % 2)), []
        for cut in map(slice, cuts, cuts[1:]):
            stretch = {name: column[cut].copy() for name, column in columns.items()}
            series.append(judge.feed(stretch, {name: mask[cut] for name, mask in fresh.items()}))
            for column in stretch.values():
                column[:] = 1
        return judge.findings(), {n: np.concatenate([s[n] for s in series]) for n in series[0]}

    whole = run([0, length])
    monkeypatch.setattr(judge_module, "_BATCH", 700)
    cut = run(sorted({0, 1, 2, length, *rng.integers(length, size=30)}))
    assert cut[0] == whole[0]
    np.testing.assert_equal(cut[1], whole[1])


def test_memory_does_not_grow():
    columns = trace(600, **RESTING) | hands(seconds=600) | corrections(1, 2, seconds=600)
    judge, peaks = Judge(CAR, columns, filtered=False), []
    tracemalloc.start()
    for hours in (1, 9):
        for _ in range(6 * hours):
            judge.feed(columns)
        peaks.append(tracemalloc.get_traced_memory()[1])
    tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


def test_a_value_before_the_first_sample_is_no_evidence():
    columns = hands(optical=25, hands_on=0, seconds=26)
    judge = Judge(CAR, columns, filtered=False)
    judge.feed(columns, {"hands_on": np.arange(2601) >= 1200})
    verdicts = {each.id: each.verdict for each in judge.findings()}
    assert verdicts["hands-optical"] == "not-observable"


def test_a_log_may_begin_between_frames():
    columns = corrections(2, 4, csf_active={0.05: 0, 2: 1, 4: 0}, csf_lamp={0.1: 0, 2: 1, 4: 0})
    assert judged(columns)["csf-lamp"].verdict == "pass"


def test_a_number_that_is_no_code_is_unknown():
    columns = hands(hands_tone=on(35, 65, value=255))
    assert judged(columns)["hands-acoustic"].verdict == "not-observable"


def test_the_declaration_comes_from_a_calibration():
    declared = Declaration.of(Calibration(vehicle={"category": "N3"}))
    expected = Declaration("N3", 1.85, 0.185, 10, 100, (2, 2, 2), 0.3, 1, 6, wheelbase_m=4.2)
    assert declared == expected


@pytest.mark.parametrize(
    "unlawful",
    [
        {"category": "L3"},
        {"ay_max": (2, 2, 2)},
        {"ay_max": (3.01, 2, 2, 2)},
        {"ay_max": (0, 0.49, 0.8, 0.3)},
        {"ay_max": (0, 0.5, 0.79, 0.3)},
        {"ay_max": (0, 0.5, 0.8, 0.29)},
        {"category": "M2", "ay_max": (2.51, 2, 2)},
        {"remote_range_m": 6.01},
    ],
)
def test_an_unlawful_declaration_is_refused(unlawful):
    with pytest.raises(InputError):
        replace(CAR, **unlawful)


def test_the_manual_lists_every_monitor():
    page = (ROOT / "docs/checking.md").read_text("utf-8")
    assert [each.id for each in judge_module.MONITORS if f"`{each.id}`" not in page] == []
