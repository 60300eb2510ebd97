"""The harness finds each kind of fault, and the targets still run."""

import os
import signal
import sys
import warnings
from pathlib import Path

import pytest
from hypothesis import strategies as st

from acsf_ctrl.errors import InputError
from tests.assure.fuzzing.harness import Target, fuzz
from tests.assure.fuzzing.targets import TARGETS


def refuse(line):
    raise InputError(line)


def spin(_):
    while True:
        pass


FAULTS = {
    "IndexError": lambda path: path.read_bytes()[9],
    "several lines": lambda path: refuse(f"{path}: one\ntwo"),
    "names no file": lambda _: refuse("bad"),
    "printed": lambda _: print("Traceback", file=sys.stderr),
    "warning": lambda _: warnings.warn("overflow", RuntimeWarning, stacklevel=1),
    "crash": lambda _: os.kill(os.getpid(), signal.SIGKILL),
    "hang": spin,
}


def planted(fault, folder):
    """Of three inputs, one gives a result, one a clear error, and one the fault."""

    def run(given):
        content = (path := given / "a").read_bytes()
        if content == b"refused":
            refuse(f"{path}: refused")
        if content == b"fault":
            fault(path)

    inputs = st.sampled_from([{"a": content} for content in (b"sound", b"refused", b"fault")])
    return fuzz(Target("planted", run, inputs, {"a": b"sound"}, 0), 20, 0, folder, hang_s=1)


def test_results_and_clear_errors_are_counted(tmp_path):
    assert planted(str, tmp_path) == {"inputs": 3, "results": 2, "clear_errors": 1, "findings": []}


@pytest.mark.parametrize("kind", FAULTS)
def test_a_fault_is_found_and_its_input_is_saved(tmp_path, kind):
    (finding,) = planted(FAULTS[kind], tmp_path)["findings"]
    assert kind in finding["what"]
    assert Path(finding["input"], "a").read_bytes() == b"fault"


def test_a_target_that_refuses_everything_is_a_finding(tmp_path):
    target = Target("planted", refuse, st.just({}), {}, 0)
    (finding,) = fuzz(target, 1, 0, tmp_path)["findings"]
    assert finding["what"].startswith("a sound input")


@pytest.mark.parametrize("name", TARGETS)
def test_a_few_inputs_of_each_target(tmp_path, name):
    tally = fuzz(TARGETS[name], 25, 0, tmp_path)
    assert (tally["findings"], tally["results"] + tally["clear_errors"]) == ([], 25)
