"""`acsf test` drives `acsf run`, a second process, over SocketCAN in real time."""

import json

import pytest

from acsf_ctrl.cli import run as run_command
from hil.wire import CHANNEL

BUS = ("--interface", "socketcan", "--channel", CHANNEL)


@pytest.fixture
def judged(rig, tmp_path):
    """A stricter ECU is lawful, and its escalation is over sooner."""
    calibration = tmp_path / "brisk.toml"
    calibration.write_text("[hands]\nacoustic_s = 16\ndeactivation_s = 2\n")

    def judge(*patterns):
        rig.ecu("--calibration", calibration)
        result = rig.acsf("test", *patterns, *BUS, "--out", tmp_path / "out").finish()
        print(result.stdout, result.stderr)
        runs = json.loads((tmp_path / "out/results.json").read_text())["runs"]
        return result.status, runs

    return judge


def test_the_controller_passes_in_closed_loop(judged):
    status, runs = judged("annex8-3.2.2-60-100kmh-left", "annex8-3.2.4-high")
    assert (status, [run["verdict"] for run in runs]) == (0, ["pass", "pass"])


def test_an_ecu_that_warns_late_fails(judged, monkeypatch):
    lawful = run_command.limits_of

    def late(calibration):
        limits = lawful(calibration)
        limits.optical_ticks = 1550
        return limits

    monkeypatch.setattr(run_command, "limits_of", late)  # the ECU's process is forked from this one
    status, (run,) = judged("annex8-3.2.4-high")
    failed = [each for each in run["requirements"] if each["verdict"] == "fail"]
    assert (status, [each["id"] for each in failed]) == (1, ["hands-optical"])
    assert failed[0]["margin"] == pytest.approx(-0.5, abs=0.15)
