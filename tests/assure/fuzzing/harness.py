"""Runs one target in a process of its own, so that a crash or a hang is a finding like any other.

An input is a few files. They are on disk before the parser starts, and outlive its process.
"""

import contextlib
import io
import json
import logging
import multiprocessing
import resource
import shutil
import signal
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import hypothesis
from hypothesis.strategies import SearchStrategy

from acsf_ctrl.errors import AcsfError

HANG_S = 10
"""Of CPU time for one input. One that waits without computing gets twelve times as long."""
_MOST_BYTES = 6 << 30
_INPUTS, _RESULTS, _CLEAR_ERRORS = range(3)

Files = dict[str, bytes]


class Target(NamedTuple):
    """`run` reads a folder of `inputs`. `sound` must give a result, and compiles what is needed."""

    name: str
    run: Callable[[Path], None]
    inputs: SearchStrategy[Files]
    sound: Files
    quick: int
    """How many inputs a quick run tries."""


def fuzz(target, count, seed, findings, hang_s=HANG_S):
    """The counts, and a line for each kind of finding, whose input is saved under `findings`."""
    context = multiprocessing.get_context("fork")
    counts = context.RawArray("q", 3)
    shutil.rmtree(findings := findings / target.name, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "input")
        _write(folder, target.sound)
        try:
            target.run(folder)
        except Exception as error:
            _save(folder, findings / "sound", f"a sound input: {error!r}", traceback.format_exc())
        work = target, count, seed, folder, findings, counts, hang_s
        process = context.Process(target=_work, args=work)
        process.start()
        process.join()
        if process.exitcode in (-signal.SIGPROF, -signal.SIGALRM):
            _save(folder, findings / "hang", "hang: the watchdog ended it")
        elif process.exitcode:
            _save(folder, findings / "crash", f"crash: the process ended with {process.exitcode}")
    found = [json.loads(path.read_text()) for path in sorted(findings.glob("*.json"))]
    names = "inputs", "results", "clear_errors"
    return dict(zip(names, counts, strict=True)) | {"findings": found}


def _work(target, count, seed, folder, findings, counts, hang_s):
    """Goes on after a finding, and keeps the shortest input for each place that fails."""
    resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
    logging.disable()  # as the command does
    tempfile.tempdir = str(folder.parent)
    shortest = {}

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=count,
        phases=[hypothesis.Phase.generate],
        deadline=None,
        database=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(target.inputs)
    def attempt(files):
        _write(folder, files)
        counts[_INPUTS] += 1
        try:
            with _watchdog(hang_s):
                counts[_outcome(target, folder)] += 1
        except Exception as error:
            last = traceback.extract_tb(error.__traceback__)[-1]
            kind = f"{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
            if (size := sum(map(len, files.values()))) < shortest.get(kind, size + 1):
                shortest[kind] = size
                _save(folder, findings / kind, repr(error)[:300], traceback.format_exc())

    attempt()


def _outcome(target, folder):
    outcome, noise = _RESULTS, io.StringIO()
    with (
        contextlib.redirect_stdout(noise),
        contextlib.redirect_stderr(noise),
        warnings.catch_warnings(record=True) as warned,
    ):
        warnings.simplefilter("always", RuntimeWarning)
        try:
            target.run(folder)
        except AcsfError as error:
            outcome, line = _CLEAR_ERRORS, str(error)
            assert "\n" not in line, f"an error of several lines: {line}"
            assert line.startswith(str(folder)), f"an error that names no file: {line}"
    assert not warned, f"a warning of Python's: {warned[0]}"
    assert not noise.getvalue(), f"printed: {noise.getvalue()}"
    return outcome


@contextlib.contextmanager
def _watchdog(seconds):
    """Left to their default, these signals end the process even within compiled code."""
    timers = {signal.ITIMER_PROF: seconds, signal.ITIMER_REAL: max(12 * seconds, HANG_S)}
    for timer, limit in timers.items():
        signal.setitimer(timer, limit)
    try:
        yield
    finally:
        for timer in timers:
            signal.setitimer(timer, 0)


def _write(folder, files):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)


def _save(folder, place, what, details=""):
    shutil.rmtree(place, ignore_errors=True)
    shutil.copytree(folder, place)
    finding = {"what": what, "input": str(place), "traceback": details}
    place.with_name(f"{place.name}.json").write_text(json.dumps(finding))


def cpu_seconds():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime
