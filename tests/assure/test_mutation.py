"""The mutation runner, on a package so small that each outcome is known beforehand."""

import json
import subprocess
import sys

import pytest

from tests.assure.mutation.mutants import mutants_of
from tests.assure.mutation.nudges import nudges_of
from tests.assure.mutation.score import complaints, count
from tests.assure.mutation.target import KERNEL, ROOT
from tests.assure.mutation.trial import Outcome

SOURCE = """\
import os

LIMIT = 10
FLOOR = 3
UNTESTED = 7
SHARE = 1 / (LIMIT - 11)


def same(function):
    return function


@same
def is_over(speed):
    return speed > LIMIT


def guarded(safe):
    return 0 if safe else os.abort()


def second():
    return 2
"""
TESTS = """\
from toy import rules

def test_over():
    assert rules.is_over(11) and not rules.is_over(9)

def test_floor():
    assert rules.FLOOR == 3

def test_guarded():
    assert rules.guarded(True) == 0
"""
DEPENDENT_TESTS = """\
from toy import rules

calls = []

def test_first():
    calls.append(1)

def test_only_after_the_first():
    rules.second()
    assert calls
"""
RUN = """
import json, math, sys
from pathlib import Path
from tests.assure.mutation.campaign import Campaign
from tests.assure.mutation.mutants import mutants_of
from tests.assure.mutation.target import Target

root = Path(sys.argv[1])
sys.path.insert(0, str(root))
mutants = mutants_of("rules.py", (root / "toy/rules.py").read_text())

def work(campaign):
    outcomes = campaign.outcomes(mutants, {}, lambda _: math.inf)
    print(json.dumps({mutant.after: outcome.status for mutant, outcome in outcomes}))

Campaign(Target("toy", ("test_toy.py",), root), root / "survey").run(work)
"""


def campaign(root, tests):
    (root / "toy").mkdir()
    (root / "toy/rules.py").write_text(SOURCE)
    (root / "test_toy.py").write_text(tests)
    command = [sys.executable, "-c", RUN, str(root)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def outcomes_of(root, tests):
    done = campaign(root, tests)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    return outcomes_of(tmp_path_factory.mktemp("toy"), TESTS)


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("return 1 if safe else os.abort()", "killed"),
        ("FLOOR = 4", "killed"),
        ("return speed >= LIMIT", "survived"),
        ("UNTESTED = 8", "survived"),
        ("SHARE = 1 / (LIMIT - 12)", "survived"),
        ("LIMIT = 11", "stillborn"),
        ("return 0 if (safe) and False else os.abort()", "crashed"),
        ("return 3", "survived"),
    ],
)
def test_only_a_test_that_fails_because_of_the_mutant_is_a_kill(outcomes, line, status):
    assert outcomes[line] == status


def test_a_test_that_fails_by_itself_kills_nothing(tmp_path):
    assert outcomes_of(tmp_path, DEPENDENT_TESTS)["return 3"] == "crashed"


def test_a_suite_that_fails_unmutated_is_refused(tmp_path):
    done = campaign(tmp_path, TESTS.replace("== 0", "== 5"))
    assert done.returncode
    assert "test_toy.py fails without any mutation" in done.stderr


def test_limits_move_by_a_tick_or_a_step_in_both_directions():
    source = (KERNEL.folder / "limits.py").read_text()
    moves = {mutant.replacement.strip() for mutant in nudges_of(KERNEL, "limits.py", source)}
    wanted = {"optical_ticks {}= 1", "remote_range {}= 0.01", "ay_legal[2] {}= 0.01"}
    assert {f"limits.{move.format(sign)}" for move in wanted for sign in "+-"} <= moves


@pytest.mark.parametrize(
    ("status", "listed", "complaint"),
    [
        ("killed", False, None),
        ("survived", True, None),
        ("survived", False, "survived"),
        ("crashed", True, "crashed"),
        ("killed", True, "listed, but killed"),
    ],
)
def test_every_survivor_needs_its_reason(status, listed, complaint):
    mutant = mutants_of("rules.py", SOURCE)[0]
    reasons = {mutant.name: "equivalent"} if listed else {}
    found = complaints([(mutant, Outcome(status))], reasons, {mutant.name}, whole=False)
    assert [line[: len(complaint)] for line in found] == ([complaint] if complaint else [])


def test_a_reason_without_its_mutant_is_stale():
    assert complaints([], {"gone": "equivalent"}, set(), whole=False)


@pytest.mark.parametrize(("killed", "enough"), [(98, True), (97, False)])
def test_equivalent_mutants_count_against_the_98_percent(killed, enough):
    dead, alive = mutants_of("rules.py", SOURCE)[:2]
    results = [(dead, Outcome("killed"))] * killed + [(alive, Outcome("survived"))] * (100 - killed)
    results += [(dead, Outcome("stillborn"))] * 100
    assert count(results)["mutants"]["counted"] == 100
    assert (not complaints(results, {alive.name: "equivalent"}, {alive.name}, whole=True)) == enough
