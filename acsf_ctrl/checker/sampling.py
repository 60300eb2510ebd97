"""When each signal was really measured."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from acsf_ctrl.checker.truth import Mask, Numbers
from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.jit import compiled

_LEAD_IN = 100  # ticks in which every message of a bus has come once
# Dating these back would start a clock early.
_NOT_DATED_BACK = {("b1_mode", 2), ("hands_on", 0), ("csf_active", 1)}


class Stretch(NamedTuple):
    """`intervals` has the ticks between samples, for the signals that do not come every tick.

    Under `age_key` it has 1 in the ticks that bring a sample, and more in the others.
    """

    length: int
    columns: dict[str, Numbers]
    intervals: dict[str, Numbers]


def age_key(name: str) -> str:
    return f"{name} age"


class Sampling:
    """Makes NaN of whatever was not measured: a value before its first sample, or an infinity."""

    def __init__(self, names: Sequence[str]) -> None:
        self.seen: set[str] = set()
        self._names = names
        self._paces: dict[str, Numbers] = {}
        self._begun = False

    def read(
        self, length: int, columns: Mapping[str, Numbers], fresh: Mapping[str, Mask]
    ) -> Stretch:
        stretch = Stretch(length, {}, {})
        for name in self._names:
            values = np.asarray(columns[name], np.float64)
            if RECORDABLE[name].codes is None and np.isinf(values).any():
                values = np.where(np.isinf(values), np.nan, values)
            if name in self._paces or (name in fresh and not fresh[name].all()):
                pace = self._paces.setdefault(name, np.full(2, int(self._begun)))
                intervals = stretch.intervals[name] = np.empty(length, np.int32)
                new = np.array(fresh.get(name, np.ones(length)), np.bool_)
                _intervals(new, pace, intervals)
                stretch.intervals[age_key(name)] = np.int8(2) - new
                if not intervals[0]:
                    values = np.where(intervals, values, np.nan)
            if name not in self.seen and not np.isnan(values).all():
                self.seen.add(name)
            stretch.columns[name] = values
        self._begun = True
        return stretch


@compiled
def _intervals(fresh: Mask, pace: Numbers, intervals: Numbers) -> None:
    """The last interval, or the running one once that is longer; 0 before the first sample."""
    running, last = pace[0], pace[1]
    for tick in range(len(fresh)):
        if fresh[tick]:
            running, last = 1, running
        elif running:
            running += 1
        intervals[tick] = max(running, last)
    pace[0], pace[1] = running, last


def joined(stretches: Sequence[Stretch]) -> Stretch:
    if len(stretches) == 1:
        return stretches[0]
    last = stretches[-1]
    columns = {
        name: np.concatenate([each.columns[name] for each in stretches]) for name in last.columns
    }
    intervals = {
        name: np.concatenate(
            [each.intervals.get(name, np.ones(each.length, np.int32)) for each in stretches]
        )
        for name in last.intervals
    }
    return Stretch(sum(each.length for each in stretches), columns, intervals)


def date_back(opening: Stretch) -> None:
    """A log begins between frames: let each state's first sample stand from the start."""
    for name, values in opening.columns.items():
        if name in RECORDABLE and RECORDABLE[name].codes:
            first = np.argmax(~np.isnan(values[: _LEAD_IN + 1]))
            if first and (name, values[first]) not in _NOT_DATED_BACK:
                opening.columns[name] = np.append(np.full(first, values[first]), values[first:])
