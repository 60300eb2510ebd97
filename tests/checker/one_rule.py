"""Judging by a single monitor, which is far cheaper than by all."""

from unittest.mock import patch

from acsf_ctrl.checker import judge
from tests.checker.traces import judged

PASS, IDLE, OPEN = ("pass",), ("not-exercised",), ("not-observable",)


def passes(margin, time):
    return "pass", margin, time


def fails(margin, time):
    return "fail", margin, time


def only(name):
    return patch.object(judge, "MONITORS", [each for each in judge.MONITORS if each.id == name])


def finding(name, columns, *declared, **options):
    with only(name):
        return judged(columns, *declared, **options)[name]


def expect(expected, name, columns, *declared, **options):
    """`expected` is a verdict, perhaps with its margin and time."""
    found = finding(name, columns, *declared, **options)
    outcome = found.verdict, found.margin, found.time
    assert outcome[: len(expected)] == expected, (outcome, found.note)


def assumed(name, columns, *declared, **options):
    return finding(name, columns, *declared, **options).note.partition("Assumed: ")[2]
