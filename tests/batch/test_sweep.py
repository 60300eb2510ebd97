import re

import numpy as np
import pytest

from acsf_ctrl.batch import sweep as sweep_module
from acsf_ctrl.batch.journal import Journal
from acsf_ctrl.batch.sweep import Sweep
from tests.shared_data import ROOT

NAME = re.compile(r"annex8-(.+?)-([\d.]+)kmh-[a-z]+([\d.]+)-(\w+)-load([\d.]+)-delay([\d.]+)")


def test_the_default_grid_spans_the_declared_range(acsf):
    names = acsf("sweep", "--list").out.split()
    points = [NAME.fullmatch(name).groups() for name in names]
    assert len(set(names)) == len(names) >= 10_000
    tests, _, _, sides, loads, delays = map(set, zip(*points, strict=True))
    assert tests == {"3.1.1-long", "3.1.1-three", "3.1.2", "3.2.1", "3.2.2", "3.2.3", "3.2.4"}
    assert (sides, len(loads), len(delays)) == ({"left", "right"}, 3, 3)
    speeds = {float(kmh) for test, kmh, *_ in points if test == "3.2.1"}
    assert {10.5, 59.5, 60.5, 99.5, 100.5, 129.5, 130.5, 179.5} <= speeds  # 5.6.2.1.3


@pytest.mark.parametrize("example", ["car", "truck"])
def test_the_corners_of_the_range_pass(swept, example):
    outcome, results = swept("--calibration", ROOT / f"examples/{example}.toml")
    assert outcome.status == 0, outcome.out
    assert {run["verdict"] for run in results["runs"]} == {"pass"}
    assert f"{len(results['runs'])} of {len(results['runs'])} runs" in outcome.err


def test_the_worst_case_is_kept_and_replays(swept, tmp_path, replayed, read_trace):
    _, results = swept("annex8-3.2.1")

    def margin(run):
        return next(r["margin"] for r in run["requirements"] if r["id"] == "b1-lane-keeping")

    worst = min(results["runs"], key=margin)
    kept = read_trace(tmp_path / "sweep" / worst["trace"])
    again = replayed(tmp_path / "sweep" / worst["frames"])
    np.testing.assert_array_equal(again["steer_curvature"], kept["steer_curvature"])
    gap = np.minimum(kept["true_lane_left"], kept["true_lane_right"]).min() - 1.85 / 2
    assert gap == pytest.approx(margin(worst), abs=1e-6)
    assert swept(worst["name"], folder="alone")[1]["runs"] == [worst]

    page = (tmp_path / "sweep/report.html").read_text()
    assert re.search(rf'class="pass worst"[^>]*title="{worst["name"]}">{gap:.2f}<', page)
    assert page.count("<article") <= 2


def test_a_fault_in_one_corner_fails_there_and_shows_red(swept, tmp_path, monkeypatch):
    limits_of = sweep_module.limits_of

    def weak_above_130(calibration):
        limits = limits_of(calibration)
        limits.ay_ceiling[3] = 1.5
        return limits

    monkeypatch.setattr(sweep_module, "limits_of", weak_above_130)
    outcome, results = swept("annex8-3.2.1", "--jobs", 1)
    failed = {
        NAME.fullmatch(r["name"]).group(2, 3) for r in results["runs"] if r["verdict"] == "fail"
    }
    assert (outcome.status, results["verdict"]) == (1, "fail")
    assert failed == {("130.5", "0.99"), ("179.5", "0.99")}
    assert (tmp_path / "sweep/report.html").read_text().count('<td class="fail') >= 2


def test_an_interrupted_sweep_resumes_with_the_same_results(swept, tmp_path, monkeypatch):
    _, expected = swept("annex8-3.2.3", "--jobs", 2, folder="whole")
    add, runs_at, done = Journal.add, Sweep.runs_at, []

    def interrupt(journal, runs):
        add(journal, runs)
        if len(journal.runs) > 1:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Journal, "add", interrupt)
        outcome, results = swept("annex8-3.2.3", "--jobs", 1)
    assert (outcome.status, results) == (130, None)
    assert "26 of 32 runs are kept" in outcome.err

    (journal,) = (tmp_path / "sweep").glob("unfinished-*")
    journal.write_bytes(journal.read_bytes()[:-30])  # as after a loss of power
    monkeypatch.setattr(
        Sweep, "runs_at", lambda s, points: done.extend(points) or runs_at(s, points)
    )
    outcome, results = swept("annex8-3.2.3", "--jobs", 1)
    assert (outcome.status, len(done), results) == (0, 7, expected)
    assert not journal.exists()


@pytest.mark.parametrize("change", [("--seed", 1), ("--vehicle", "van"), ("--immediately", 0.1)])
def test_other_settings_never_resume_from_it(swept, tmp_path, monkeypatch, change):
    name = "annex8-3.2.3-10.5kmh-share0.1-left"
    monkeypatch.setattr(Journal, "discard", lambda _: None)
    swept(name)
    assert "resuming" in swept(name)[0].err
    assert "resuming" not in swept(name, *change)[0].err
    assert len(list((tmp_path / "sweep").glob("unfinished-*"))) == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--jobs", 0), "no count of 1"),
        (("--jobs", 2, "--dask", "x"), "not allowed with"),
        (("--loads", "0,heavy"), "'heavy' is no load"),
        (("--delays", "nan"), "no delay"),
        (("annex8-3.9",), "no procedure matches"),
    ],
)
def test_bad_usage_is_one_line(swept, arguments, words):
    assert words in swept(*arguments)[0].refusal()
