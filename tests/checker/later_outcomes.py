"""The verdict, time and margin of one monitor of Categories B2 to E, and tables of them.

A deadline gets a tick of slack, so one of 3 s from 2 s is breached at 5.01 s. "Immediately" is
breached 0.2 s after its cause, and a forbidden state in its second tick.
"""

from unittest.mock import ANY, patch

import pytest

from acsf_ctrl.checker import judge as judge_module
from acsf_ctrl.checker.later.monitors import monitors_for
from tests.checker.later_traces import path
from tests.checker.traces import judged, on

IDLE, UNDECIDED = ("not-exercised", None, None), ("not-observable", None, None)
IN_LANE = path((0, 0))


def passes(at=ANY, spare=None):
    return "pass", at, spare if spare is None or spare is ANY else pytest.approx(spare, abs=1e-6)


def fails(at, by=0.01):
    """By default with the nominal margin of a breach that has no size."""
    return "fail", at, by if by is ANY else pytest.approx(-by, abs=1e-6)


def alone(name, columns, declared, **options):
    watched = [each for each in monitors_for(declared.later) if each.id == name]
    with patch.multiple(judge_module, MONITORS=[], monitors_for=lambda _: watched):
        return judged(columns, declared, **options)[name]


def outcome(name, columns, declared, **options):
    found = alone(name, columns, declared, **options)
    return found.verdict, found.time, found.margin


def cases(**rows):
    """Each row is what to change in the test's trace, and the outcome."""
    return pytest.mark.parametrize(("changes", "expected"), rows.values(), ids=rows)


def each(**rows):
    """Each row is what to change in the test's trace."""
    return pytest.mark.parametrize("changes", rows.values(), ids=rows)


def steering(*edges):
    return {"driver_torque": on(*edges, value=2)}


def jumps(*steps):
    """The lane positions for (from this time, metres to the left of the lane's middle)."""
    points, last = [], 0
    for time, metres in steps:
        points += [(time - 0.01, last), (time, metres)]
        last = metres
    return path(*points)
