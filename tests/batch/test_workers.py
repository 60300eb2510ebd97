import multiprocessing
import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from functools import partial

import pytest

from acsf_ctrl.batch.workers import Lost, on_cores
from tests.shared_data import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="its tasks rely on fork")


def square_or_die(number):
    if number == 3:
        os.kill(os.getpid(), signal.SIGKILL)
    return number * number


def test_tasks_run_in_several_other_processes():
    barrier = globals()["_BARRIER"] = multiprocessing.Barrier(2)
    pids = {pid for _, pid in on_cores([meet, meet], 2)}
    assert len(pids - {os.getpid()}) == barrier.parties


def meet():
    globals()["_BARRIER"].wait(60)
    return os.getpid()


def test_a_task_that_kills_its_process_loses_no_other_result():
    outcomes = list(on_cores([partial(square_or_die, number) for number in range(9)], 2))
    results = dict(outcomes)
    assert len(outcomes) == 9
    assert isinstance(results.pop(3), Lost)
    assert results == {number: number**2 for number in range(9) if number != 3}


def test_stopping_early_ends_the_workers():
    before = set(multiprocessing.active_children())
    with closing(on_cores([int, *[partial(time.sleep, 3600)] * 3], 2)) as outcomes:
        assert next(outcomes) == (0, 0)
    assert set(multiprocessing.active_children()) == before


def test_no_worker_outlives_a_killed_parent():
    code = (
        "import functools, time; from acsf_ctrl.batch.workers import on_cores\n"
        "for _ in on_cores([int, *[functools.partial(time.sleep, 120)] * 2], 2): print(flush=True)"
    )
    parent = subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE)
    parent.stdout.readline()
    parent.kill()
    assert parent.communicate(timeout=60)[0] == b""  # the pipe closes with its last holder


def test_check_gives_the_same_on_one_core_and_on_two(acsf, drives, tmp_path):
    one, two = (acsf("check", *drives, "--jobs", jobs, "--out", "out") for jobs in (1, 2))
    assert (one.status, one.out) == (two.status, two.out)
    assert sorted(one.err.splitlines()) == sorted(two.err.splitlines())
    verdicts = [line.split()[:2] for line in two.out.splitlines() if line[:1].isupper()][:3]
    assert verdicts == [["PASS", "lawful"], ["INVALID", "broken"], ["FAIL", "late"]]
    assert "acsf: error: broken.blf" in two.err
    assert two.err.count("'sped'") == 2
