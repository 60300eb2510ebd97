import re
from dataclasses import replace

import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.report.results_folder import write_results
from acsf_ctrl.results import Condition, Run
from tests.report.samples import (
    AWKWARD,
    BLIND,
    CONTEXT,
    FAILED,
    JERK,
    LATE,
    OPTICAL,
    PASSED,
    TOO_SLOW,
    VOID,
    Page,
    sketch,
)


@pytest.fixture
def page(tmp_path):
    def written(*runs, drawn=False, **context):
        sketches = {run.name: sketch() for run in runs if drawn}
        return Page(write_results(tmp_path, runs, sketches, replace(CONTEXT, **context)))

    return written


@pytest.mark.parametrize(
    ("runs", "opening"),
    [
        ([Run("a", "", [OPTICAL])], "Pass 1 of 1 requirement judged and met"),
        ([PASSED], "Pass, as far as judged 1 of 3 requirements"),
        ([PASSED, FAILED, VOID], "Fail 1 requirement failed, in 1 of 3 runs"),
        ([PASSED, VOID], "Invalid"),
        ([BLIND], "Invalid"),
        ([], "Invalid"),
    ],
)
def test_the_verdict_comes_first_and_claims_no_more_than_was_judged(page, runs, opening):
    text = page(*runs).text
    assert list(text)[1] == "verdict"
    assert text["verdict"].startswith(opening)


@pytest.mark.parametrize("void", [VOID, Run("failed too", "", [JERK, LATE], [TOO_SLOW])])
def test_a_run_that_missed_its_conditions_passes_no_requirement(page, void):
    text = page(void).text
    assert "Requirements 0 passed" in text["verdict"]
    assert "jerk invalid" in text["requirements"]
    assert "jerk invalid" in text["run-1"]


def test_a_paragraph_shows_its_worst_case_and_where_it_came_from(page):
    runs = [
        Run(name, "", [replace(OPTICAL, margin=margin)], conditions)
        for name, margin, conditions in [("a", 3, []), ("b", 0.1, []), ("c", 0.05, [TOO_SLOW])]
    ]
    assert "pass +0.10 s b at 19.80 s" in page(*runs).text["requirements"]
    assert "fail -1.50 s failed at 21.50 s" in page(*runs, FAILED).text["requirements"]


def test_paragraphs_are_in_the_order_of_their_numbers(page):
    numbers = ["5.1.6.1.1", "5.6.2.2.9", "5.6.2.2.10"]
    run = Run("a", "", [replace(OPTICAL, paragraph=number) for number in reversed(numbers)])
    assert re.findall(r"(\S+) Warns", page(run).text["requirements"]) == numbers


def test_the_page_needs_nothing_else_and_its_links_lead_somewhere(page):
    made = page(PASSED, FAILED, drawn=True)
    assert not {"script", "img", "iframe", "details"} & {tag for tag, _ in made.tags}
    ids = made.values("id")
    assert len(ids) == len(set(ids))
    targets = {*made.values("href"), *made.values("xlink:href")}
    targets |= {clip.removeprefix("url(").rstrip(")") for clip in made.values("clip-path")}
    assert targets - {f"#{name}" for name in ids} == {"data:,", "traces/passed.csv"}


def test_names_stay_text(page):
    finding = replace(LATE, id=AWKWARD, statement=AWKWARD, note=AWKWARD, unit=AWKWARD)
    conditions = [Condition(AWKWARD, False, AWKWARD)]
    run = Run(AWKWARD, AWKWARD, [finding], conditions, [AWKWARD], "javascript:a #?%\udcff.csv")
    made = page(run, drawn=True, subject=AWKWARD, facts={AWKWARD: AWKWARD})
    assert "script" not in {tag for tag, _ in made.tags}
    assert "<script>alert(1)</script> &amp; \"'$\\frac{$ ]]> \\x1b[2J" in made.text["run-1"]
    assert "javascript%3Aa%20%23%3F%25%FF.csv" in made.values("href")


def test_our_design_is_not_claimed_for_another_ecu(page):
    truck = Calibration(vehicle={"category": "N3"}, lane_keeping={"ay_max": [1.0, 1.5, 2.25]})
    ours = page(PASSED, calibration=truck, reference=True).text["system"]
    theirs = page(PASSED, calibration=truck).text["system"]
    for text in (ours, theirs):
        assert "over 60 km/h 2.25 m/s²" in text
        assert "10 to 100 km/h" in text
    assert ("touch sensor" in ours, "touch sensor" in theirs) == (True, False)
    assert theirs.count("For the manufacturer to give") == 4


def test_the_method_is_stated(page):
    simulated = page(PASSED, facts={"Markings": "solid, 0.15 m"}).text
    recorded = page(PASSED, simulated=False, filtered=True, seed=None, immediately_s=0.35).text
    assert "simulation, and no type approval" in simulated["verdict"]
    assert all(part in simulated["method"] for part in ("4711", "unfiltered", "solid, 0.15 m"))
    assert "simulation" not in recorded["verdict"]
    assert "no type approval" in recorded["verdict"]
    assert all(part in recorded["method"] for part in ("Butterworth", "official text", "0.35 s"))
