"""Many drives, their tally, and the evidence of those that fail."""

import shlex
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from acsf_ctrl.checker.judge import MONITORS
from acsf_ctrl.checker.later.monitors import LATER_MONITORS
from acsf_ctrl.recordings.trace_file import trace_writer
from acsf_ctrl.results import Verdict
from acsf_ctrl.signals import TICKS_PER_SECOND
from tests.assure.driving.calibrations import toml_of
from tests.assure.driving.drive import drive
from tests.assure.driving.tape import blank_tape

_tape = cache(blank_tape)


class Outcome(NamedTuple):
    seed: int
    ticks: int
    category: str
    findings: list

    @property
    def breaches(self):
        return [each for each in self.findings if each.verdict == Verdict.FAIL]


@dataclass
class Tally:
    """`verdicts` counts drives, by monitor and verdict."""

    ticks: int = 0
    categories: Counter = field(default_factory=Counter)
    verdicts: dict = field(
        default_factory=lambda: {each.id: Counter() for each in (*MONITORS, *LATER_MONITORS)}
    )
    breaches: list = field(default_factory=list)

    @property
    def hours(self):
        return self.ticks / TICKS_PER_SECOND / 3600

    @property
    def never_exercised(self):
        return [name for name, counts in self.verdicts.items() if not counts[Verdict.PASS]]

    @property
    def undecided(self):
        """For each monitor, the share of its drives."""
        return {
            name: counts[Verdict.NOT_OBSERVABLE] / counts.total()
            for name, counts in self.verdicts.items()
            if counts
        }

    def add(self, outcome):
        self.ticks += outcome.ticks
        self.categories[outcome.category] += 1
        for finding in outcome.findings:
            self.verdicts[finding.id][finding.verdict] += 1
        self.breaches += [
            {"seed": outcome.seed, "requirement": each.id, "time": each.time, "margin": each.margin}
            for each in outcome.breaches
        ]


def outcome_of(seed):
    driven = drive(seed, _tape())
    category = driven.sections["vehicle"]["category"]
    return Outcome(seed, driven.trace.ticks, category, driven.findings)


def describe(outcome):
    return [
        f"BREACH seed {outcome.seed}: {each.id} ({each.paragraph}) at {each.time:.2f} s, "
        f"margin {each.margin:.3g} {each.unit}"
        for each in outcome.breaches
    ] + [f"  repeat: python -m tests.assure.driving --only {outcome.seed}"]


def save_evidence(seed, folder):
    """Drives it again. Returns the command that judges the files."""
    driven = drive(seed, _tape())
    trace, calibration = folder / f"drive-{seed}.csv.gz", folder / f"drive-{seed}.toml"
    calibration.write_text(toml_of(driven.sections))
    with trace_writer(trace) as append:
        append(driven.trace)
    return shlex.join(
        ["acsf", "check", str(trace), "--calibration", str(calibration), "--no-filter"]
    )
