"""What one search is given."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from acsf_ctrl.signals import INPUTS

Setting = Mapping[str, float]
Axis = tuple[Setting, ...]
"""Alternatives, of which each tick takes one. The first is the ordinary one."""


def values(name: str, *numbers: float) -> Axis:
    return tuple({name: number} for number in numbers)


def each(number: float, names: str) -> Axis:
    """One of these inputs at a time has this value."""
    return tuple({name: number} for name in names.split())


@dataclass(frozen=True)
class Scenario:
    """Each tick takes every combination of one setting from each axis; a later axis overrides."""

    name: str
    axes: Mapping[str, Axis]
    fixed: Setting = field(default_factory=dict)
    calibration: Mapping[str, Any] = field(default_factory=dict)
    timers: Mapping[str, int] = field(default_factory=dict)
    left_out: tuple[str, ...] = ()  # of the key, beyond `key.LEFT_OUT`
    most_states: int = 1_000_000

    def choices(self) -> tuple[list[str], Any]:
        """The inputs that are set, and a row of their values for each distinct combination."""
        mentioned = {name for axis in self.axes.values() for each in axis for name in each}
        names = sorted(mentioned | set(self.fixed), key=list(INPUTS).index)
        ordinary = {name: INPUTS[name].rest for name in names} | dict(self.fixed)
        rows = {}
        for settings in product(*self.axes.values()):
            chosen = ordinary.copy()
            for setting in settings:
                chosen.update(setting)
            row = np.array(list(chosen.values()), np.float64)
            rows.setdefault(row.tobytes(), row)
        return names, np.array(list(rows.values()))

    def narrowed(self, *varying: str) -> "Scenario":
        """A part of this search, in which all other axes keep their first setting."""
        return replace(self, axes={n: a if n in varying else a[:1] for n, a in self.axes.items()})
