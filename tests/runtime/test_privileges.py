"""`--realtime`, `--cpu` and `--lock-memory`: they hold for the ticks, or one line says why not."""

import errno
import os
import sys
import threading

import pytest

from acsf_ctrl.runtime import privileges
from acsf_ctrl.runtime.live import LiveLoop

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the flags are Linux's")

RUN = ["run", "--interface", "virtual", "--channel", "privileges", "--duration", "0.01"]


def test_only_the_ticks_are_pinned_and_only_while_they_run(acsf, monkeypatch):
    allowed, seen = os.sched_getaffinity(0), {}

    def look(*_):
        seen.update(
            {each.name: os.sched_getaffinity(each.native_id) for each in threading.enumerate()}
        )

    monkeypatch.setattr(LiveLoop, "run", look)
    assert acsf(*RUN, "--cpu", max(allowed)).status == 0
    assert (seen["MainThread"], seen["scribe"]) == ({max(allowed)}, allowed)
    assert os.sched_getaffinity(0) == allowed


@pytest.mark.parametrize("cpu", [-1, 100_000, 10**30])
def test_a_cpu_that_is_not_there(acsf, cpu):
    assert f"--cpu {cpu}: not available; this process has " in acsf(*RUN, "--cpu", cpu).refusal()


@pytest.mark.parametrize("priority", ["0", "100", "high"])
def test_a_priority_out_of_range(acsf, priority):
    assert "no priority of 1 to 99" in acsf(*RUN, "--realtime", priority).refusal()


@pytest.mark.parametrize(
    ("flags", "advice"), [(["--realtime", 50], "ulimit -r 50"), (["--lock-memory"], "ulimit -l")]
)
def test_a_refusal_says_what_it_takes_and_touches_no_file(
    acsf, monkeypatch, tmp_path, flags, advice
):
    def refuse(*_):
        raise PermissionError(errno.EPERM, os.strerror(errno.EPERM))

    monkeypatch.setattr(os, "sched_setscheduler", refuse)
    monkeypatch.setattr(privileges, "_PRESENT_AND_FUTURE_PAGES", 0)  # which the kernel refuses
    (record := tmp_path / "earlier.log").write_text("kept")
    assert advice in acsf(*RUN, *flags, "--record", record).refusal()
    assert record.read_text() == "kept"
