import json

import numpy as np
import pytest

from acsf_ctrl.signals import INPUTS, OUTPUTS
from tests.runtime.test_commands import write_map
from tests.shared_data import ROOT


def results(folder):
    return {run["name"]: run for run in json.loads((folder / "results.json").read_text())["runs"]}


@pytest.mark.parametrize("example", ["car", "truck"])
def test_annex_8_passes_with_its_evidence(acsf, tmp_path, example):
    calibration = ROOT / f"examples/{example}.toml"
    outcome = acsf("test", "annex8-*", "--calibration", calibration, "--out", tmp_path)
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.out.endswith(f"Report: {tmp_path / 'report.html'}\n")
    runs = results(tmp_path)
    assert {name.split("-")[1] for name in runs} == {
        *("3.1.1", "3.1.2", "3.2.1", "3.2.2", "3.2.3", "3.2.4", "5.6.2.2.3", "5.6.2.2.4")
    }
    assert all((tmp_path / run["trace"]).exists() for run in runs.values())


def test_the_frames_and_the_trace_of_a_run_tell_the_same_story(
    acsf, replayed, read_trace, tmp_path
):
    name = "annex8-3.1.1-three-left"
    assert acsf("test", name, "--out", tmp_path).status == 0
    files = tmp_path / f"traces/{name}.csv", tmp_path / f"frames/{name}.log"
    stored = read_trace(files[0])
    for file in files:
        for signal, column in replayed(file).items():
            np.testing.assert_equal(column, stored[signal], signal)
        checked = acsf("check", file)
        assert (checked.status, checked.err) == (0, "")


def test_patterns_choose_procedures(acsf):
    def listed(*patterns):
        return [line.split()[0] for line in acsf("test", "--list", *patterns).out.splitlines()]

    assert listed("annex8-3.2.4") == ["annex8-3.2.4-low", "annex8-3.2.4-high"]
    assert listed("*-door", "*4-low") == ["annex8-3.2.4-low", "parking-stop-door"]
    assert "did you mean 'parking-remote'" in acsf("test", "annex8-*", "parking-remot").refusal()


def test_a_folder_that_cannot_be_written_is_refused_before_the_work(acsf, tmp_path):
    (tmp_path / "file").touch()
    outcome = acsf("test", "--out", tmp_path / "file")
    assert "cannot be written" in outcome.refusal()
    assert outcome.out == ""


def test_an_output_that_the_map_lacks_makes_its_test_invalid(acsf, tmp_path):
    vehicle_map = write_map(tmp_path, [*INPUTS, *(set(OUTPUTS) - {"emergency_tone"})])
    assert acsf("test", "annex8-3.2.4-low", "--map", vehicle_map, "--out", tmp_path).status == 2
    (run,) = results(tmp_path).values()
    verdicts = {each["id"]: each["verdict"] for each in run["requirements"]}
    assert (run["verdict"], verdicts["hands-emergency"]) == ("invalid", "not-observable")
