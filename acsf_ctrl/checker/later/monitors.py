"""The monitors that a declaration opts in to."""

import re

from acsf_ctrl.checker.later import (
    change_conditions,
    change_course,
    demands,
    driving,
    manoeuvres,
    own_changes,
    status,
)
from acsf_ctrl.checker.later.declaration import Later
from acsf_ctrl.checker.monitor import Monitor

_MODULES = (change_conditions, change_course, status, driving, own_changes, demands, manoeuvres)


def _order(monitor: Monitor) -> tuple[bool, bool, list[int], str]:
    """The later series, the draft's paragraphs, and then its additional tests."""
    paragraph = monitor.paragraph
    numbers = [int(part) for part in re.findall(r"\d+", paragraph)]
    return paragraph.startswith("draft"), not numbers, numbers, paragraph


LATER_MONITORS = sorted(
    (each for module in _MODULES for each in vars(module).values() if isinstance(each, Monitor)),
    key=_order,
)


def monitors_for(declared: Later) -> list[Monitor]:
    return [each for each in LATER_MONITORS if declared.has(*each.categories)]
