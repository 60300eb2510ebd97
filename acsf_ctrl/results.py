"""Verdicts: of one requirement, and of a run."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from acsf_ctrl.errors import InputError, nearest


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    NOT_EXERCISED = "not-exercised"  # of a requirement: the situation never arose
    NOT_OBSERVABLE = "not-observable"  # of a requirement: the signals cannot show it
    INVALID = "invalid"  # of a run: its conditions were not met, or nothing could be judged


@dataclass(frozen=True)
class Finding:
    """The worst case of one requirement in one run. A negative margin is a breach."""

    paragraph: str
    id: str
    statement: str
    verdict: Verdict
    margin: float | None = None
    unit: str = ""
    time: float | None = None
    note: str = ""


@dataclass(frozen=True)
class Condition:
    """Something that a test procedure must achieve for its result to count."""

    statement: str
    met: bool
    measured: str = ""


@dataclass(frozen=True)
class Run:
    """A test procedure or a checked recording. `trace` and `frames` are relative to the results."""

    name: str
    title: str
    findings: Sequence[Finding]
    conditions: Sequence[Condition] = ()
    notes: Sequence[str] = ()
    trace: str | None = None
    frames: str | None = None
    focus: Sequence[str] = ()
    """The ids of the requirements that the run is for."""

    def finding(self, requirement: str) -> Finding:
        """By its id, such as "hands-optical"."""
        by_id = {finding.id: finding for finding in self.findings}
        if requirement not in by_id:
            raise InputError(f"no requirement {requirement!r}{nearest(requirement, by_id)}")
        return by_id[requirement]

    @property
    def verdict(self) -> Verdict:
        verdicts = {finding.verdict for finding in self.findings}
        if Verdict.FAIL in verdicts:
            return Verdict.FAIL
        if Verdict.PASS in verdicts and all(condition.met for condition in self.conditions):
            return Verdict.PASS
        return Verdict.INVALID


def exit_status(runs: Sequence[Run]) -> int:
    verdicts = {run.verdict for run in runs}
    return 1 if Verdict.FAIL in verdicts else 0 if verdicts == {Verdict.PASS} else 2
