"""From the command line to the help text and to the first tick, beside Python's own start."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.benchmark(group="start")

ACSF = Path(sys.executable).with_name("acsf")
ONE_TICK = [ACSF, "run", "--interface", "virtual", "--channel", "start", "--duration", "0.001"]


def output_of(command, **options):
    return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout


@pytest.mark.parametrize("code", ["pass", "import numba, can, cantools"])
def test_python_alone(benchmark, code):
    assert benchmark.pedantic(output_of, ([sys.executable, "-c", code],), rounds=5) == ""


def test_help(benchmark):
    assert "usage: acsf" in benchmark.pedantic(output_of, ([ACSF, "--help"],), rounds=5)


def test_first_tick_when_cold(benchmark, tmp_path):
    if benchmark.disabled:
        pytest.skip("compiles everything afresh, as a new CI machine has just done")
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert "1 ticks" in benchmark.pedantic(output_of, (ONE_TICK,), {"env": cold})


def test_first_tick_when_warm(benchmark):
    """Up to the line that comes just before it; the process's exit is not counted."""
    processes = []

    def start():
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        processes.append(subprocess.Popen(ONE_TICK, text=True, **pipes))
        assert any("at 100 Hz" in line for line in processes[-1].stderr)

    def finish():
        while processes:
            assert "1 ticks" in processes.pop().communicate()[0]

    benchmark.pedantic(start, setup=finish, rounds=5, warmup_rounds=1)
    finish()
