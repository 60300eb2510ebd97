import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from acsf_ctrl.errors import InputError
from acsf_ctrl.report import results_folder
from acsf_ctrl.report.results_folder import write_results
from acsf_ctrl.results import Condition, Run
from tests.report.samples import AWKWARD, BLIND, CONTEXT, FAILED, LATE, OPTICAL, PASSED, VOID


def results(folder, *runs):
    write_results(folder, runs, {}, CONTEXT)
    return json.loads((folder / "results.json").read_bytes(), parse_constant=pytest.fail)


def junit(folder, *runs):
    write_results(folder, runs, {}, CONTEXT)
    return ElementTree.parse(folder / "junit.xml").getroot()


def test_results_have_format_1(tmp_path):
    document = results(tmp_path, PASSED, FAILED, VOID, BLIND)
    assert (document["format"], document["verdict"], document["seed"]) == (1, "fail", 4711)
    assert [run["verdict"] for run in document["runs"]] == ["pass", "fail", "invalid", "invalid"]
    run = document["runs"][0]
    assert (run["name"], run["trace"]) == ("passed", "traces/passed.csv")
    keys = ("paragraph", "id", "verdict", "margin", "unit", "time")
    assert [tuple(each[key] for key in keys) for each in run["requirements"]] == [
        ("5.6.2.2.5", "hands-optical", "pass", 0.2, "s", 19.8),
        ("5.6.1.2.4", "door", "not-exercised", None, "", None),
        ("5.1.6.1.1", "lamp", "not-observable", None, "", None),
    ]


@pytest.mark.parametrize(
    ("number", "written"), [(np.nan, None), (-np.inf, None), (np.float32(0.5), 0.5)]
)
def test_numbers_are_strict_json(tmp_path, number, written):
    run = Run("a", "", [replace(LATE, margin=number, time=number)], [Condition("", np.True_)])
    [finding] = results(tmp_path, run)["runs"][0]["requirements"]
    assert (finding["margin"], finding["time"]) == (written, written)


def test_no_runs_are_no_pass(tmp_path):
    assert results(tmp_path)["verdict"] == "invalid"
    assert junit(tmp_path).get("errors") == "1"


def test_junit_passes_only_what_was_shown(tmp_path):
    root = junit(tmp_path, PASSED, FAILED, VOID, BLIND)
    outcomes = [
        (case.get("classname"), case.get("name"), case[0].tag) for case in root.iter("testcase")
    ]
    assert outcomes == [
        ("passed", "5.6.2.2.5 hands-optical", "system-out"),
        ("passed", "5.6.1.2.4 door", "skipped"),
        ("passed", "5.1.6.1.1 lamp", "skipped"),
        ("failed", "5.6.2.2.5 hands-optical", "failure"),
        ("failed", "5.6.1.2.4 door", "skipped"),
        ("void", "valid run", "error"),
        ("void", "5.6.2.1.3 jerk", "skipped"),
        ("blind", "valid run", "error"),
        ("blind", "5.6.1.2.4 door", "skipped"),
        ("blind", "5.1.6.1.1 lamp", "skipped"),
    ]
    totals = [root.get(name) for name in ("tests", "failures", "errors", "skipped")]
    assert totals == ["10", "1", "2", "6"]
    assert "75 km/h" in root.find(".//error").get("message")


def test_any_name_gives_valid_files(tmp_path):
    finding = replace(LATE, id=AWKWARD, statement=AWKWARD, note=AWKWARD)
    void = Run("b", "", [OPTICAL], [Condition(AWKWARD, False, AWKWARD)])
    run = Run(AWKWARD, AWKWARD, [finding])
    assert junit(tmp_path, run, void)[0].get("name").startswith("<script>alert(1)</script> &amp;")
    assert results(tmp_path, run)["runs"][0]["name"] == AWKWARD


def test_an_interruption_leaves_the_earlier_results_whole(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    write_results(tmp_path, [FAILED], {}, CONTEXT)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr(results_folder, "report_html", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_results(tmp_path, [PASSED], {}, CONTEXT)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_file_in_the_folders_place_is_one_clear_error(tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(InputError, match=r"taken.*cannot be written"):
        write_results(tmp_path / "taken", [PASSED], {}, CONTEXT)
