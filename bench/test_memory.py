"""A replay's peak memory does not grow with the recording. `-s` prints the figures."""

import os
import subprocess

import pytest

from bench.long_logs import DRIVE, REPLAY, candump_minutes, replay_command
from tests.shared_data import needs_shared

pytestmark = needs_shared


def peak_mb(minutes):
    """Through a pipe, since ten hours are 3 GB."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL}
    with subprocess.Popen([*REPLAY, "/dev/stdin", "--out", os.devnull], **pipes) as process:
        process.stdin.writelines(candump_minutes(minutes))
        process.stdin.flush()
        with open(f"/proc/{process.pid}/status") as status:  # noqa: PTH123
            peak_kb = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    assert process.returncode == 0
    return peak_kb / 1000


@pytest.mark.skipif(not os.access("/proc/self/status", os.R_OK), reason="needs Linux")
def test_ten_hours_take_the_memory_of_one(request):
    minutes = 2 if request.config.getoption("benchmark_disable") else 60
    replay_command(DRIVE)  # compiles
    short, long = peak_mb(minutes), peak_mb(10 * minutes)
    print(f"\npeak memory: {short:.0f} MB for {minutes} min, {long:.0f} MB for {10 * minutes} min")
    assert long < min(400, 1.1 * short)
