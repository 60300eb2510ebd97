import subprocess
import sys
from dataclasses import replace

import pytest

from acsf_ctrl.report.summary import print_summary, run_line
from acsf_ctrl.results import Run
from tests.report.samples import AWKWARD, BLIND, FAILED, JERK, LATE, OPTICAL, PASSED, VOID


@pytest.mark.parametrize(
    ("run", "parts"),
    [
        (PASSED, ["PASS", "1 of 3 judged", "+0.20 s", "hands-optical"]),
        (FAILED, ["FAIL", "5.6.2.2.5", "-1.50 s", "at 21.50 s", "came after 16.5 s"]),
        (VOID, ["INVALID", "speed within 2 km/h", "75 km/h"]),
        (BLIND, ["INVALID", "nothing could be judged"]),
        (Run("a", "", [], notes=["a.log: line 3: no frame"]), ["INVALID", "line 3"]),
        (Run("a", "", [JERK, replace(OPTICAL, paragraph="5.6.2.2.1")]), ["jerk"]),
        (Run("a", "", [JERK, OPTICAL]), ["hands-optical"]),
        (Run("a", "", [JERK, replace(LATE, margin=None)]), ["FAIL", "hands-optical"]),
        (Run("a", "", [replace(LATE, margin=-0.0004)]), ["-0.0004 s"]),
    ],
)
def test_a_line_says_why(run, parts):
    assert [part for part in parts if part not in run_line(run)] == []


def test_the_total_counts_what_was_not_judged(capsys):
    print_summary([PASSED, VOID], detailed=False)
    assert capsys.readouterr().out.splitlines()[2:] == [
        "",
        "2 runs: 1 passed, 1 invalid",
        "4 requirements: 1 passed, 1 invalid, 1 not observable, 1 not exercised",
    ]


def test_details_list_every_requirement(capsys):
    print_summary([PASSED], detailed=True)
    assert [line.split()[:3] for line in capsys.readouterr().out.splitlines()[1:4]] == [
        ["pass", "5.6.2.2.5", "hands-optical"],
        ["not-exercised", "5.6.1.2.4", "door"],
        ["not-observable", "5.1.6.1.1", "lamp"],
    ]


def test_names_reach_the_terminal_as_text(capsys):
    print_summary([Run(AWKWARD, "", [replace(LATE, note=AWKWARD)], notes=[AWKWARD])], True)
    lines = capsys.readouterr().out.split("\n")
    assert len(lines) == 7
    assert all(line.isprintable() for line in lines)


def test_a_summary_does_not_wait_for_matplotlib():
    modules = ", ".join(f"acsf_ctrl.report.{name}" for name in ("summary", "sketch", "symbols"))
    code = f"import sys, {modules}; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
