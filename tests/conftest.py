import csv
from typing import NamedTuple

import numpy as np
import pytest

from acsf_ctrl.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def refusal(self):
        """The one line of a refused input."""
        errors = [line for line in self.err.splitlines() if ": warning: " not in line]
        assert self.status == 2
        assert len(errors) == 1
        assert errors[0].startswith("acsf: error: ")
        return errors[0]


@pytest.fixture
def acsf(capsys):
    """Runs the command in this process."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        kept = [line for line in err.splitlines(keepends=True) if "acsf: compiling" not in line]
        return Outcome(status, out, "".join(kept))

    return run


@pytest.fixture
def read_trace():
    def read(path):
        with path.open(newline="") as file:
            header, *rows = csv.reader(file)
        return dict(zip(header, np.array(rows, dtype=float).T, strict=True))

    return read


@pytest.fixture
def replayed(acsf, read_trace, tmp_path):
    """The trace of a recording that must replay."""

    def replay(recording, *options):
        outcome = acsf("replay", recording, "--out", tmp_path / "replayed.csv", *options)
        assert outcome.status == 0, outcome.err
        return read_trace(tmp_path / "replayed.csv")

    return replay
