"""All monitors of the 02 series beside one 15 s window in rtamt, on the same ticks."""

import numpy as np
import pytest

from acsf_ctrl import Calibration, Controller
from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.checker.judge import MONITORS, Judge
from acsf_ctrl.signals import CORE_INPUTS
from tests.checker.test_against_rtamt import breached
from tests.eventful import eventful_inputs

pytestmark = pytest.mark.benchmark(group="check an hour's trace")


@pytest.fixture(scope="module")
def columns(request):
    """The hands-off warning comes 0.5 s too late, which both must find."""
    ticks = 20_000 if request.config.getoption("benchmark_disable") else 360_000
    resting = {name: signal.rest for name, signal in CORE_INPUTS.items()}
    trace = Controller().run(resting | eventful_inputs(ticks))
    return dict(trace) | {"hands_warning": np.roll(trace["hands_warning"], 70)}


def test_check(benchmark, columns):
    def check():
        judge = Judge(Declaration.of(Calibration()), columns, filtered=True)
        judge.feed(columns)
        return {finding.id: finding.verdict for finding in judge.findings()}

    verdicts = benchmark(check)
    assert (len(verdicts), verdicts["hands-optical"]) == (len(MONITORS), "fail")


def test_one_window_in_rtamt(benchmark, columns):
    free = (columns["b1_mode"] == 2) & (np.abs(columns["driver_torque"]) < 0.3)
    flags = {"free": free, "shown": columns["hands_warning"] > 0}
    assert benchmark.pedantic(breached, ("historically[0:1501](free and not shown)",), flags)
