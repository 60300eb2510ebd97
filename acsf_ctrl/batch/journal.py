"""The finished runs of a sweep, kept on disk so that an interrupted one resumes."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from acsf_ctrl.errors import InputError
from acsf_ctrl.results import Condition, Finding, Run, Verdict


class Journal:
    """One line for each run. A sweep with another `fingerprint` has a file of its own."""

    def __init__(self, folder: Path, fingerprint: str) -> None:
        self._path = folder / f"unfinished-{fingerprint}.jsonl"
        self.runs: dict[str, Run] = {}
        for line in self._path.read_bytes().splitlines() if self._path.exists() else ():
            with suppress(ValueError, TypeError, KeyError):  # a line cut short: that run is redone
                run = _run_from(json.loads(line))
                self.runs[run.name] = run

    def add(self, runs: Sequence[Run]) -> None:
        self.runs |= {run.name: run for run in runs}
        lines = (json.dumps(asdict(run), default=float) for run in runs)
        try:
            with self._path.open("a", encoding="ascii") as file:
                file.write("".join(f"\n{line}" for line in lines))
        except OSError as error:
            raise InputError(f"{self._path}: cannot be written: {error.strerror}") from error

    def discard(self) -> None:
        self._path.unlink(missing_ok=True)


def _run_from(fields: dict[str, Any]) -> Run:
    findings = [Finding(**{**f, "verdict": Verdict(f["verdict"])}) for f in fields["findings"]]
    conditions = [Condition(**each) for each in fields["conditions"]]
    parts = {"findings": findings, "conditions": conditions, "focus": tuple(fields["focus"])}
    return Run(**{**fields, **parts})
