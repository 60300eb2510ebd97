"""`acsf test` drives `acsf run`, a second process, over SocketCAN in real time."""

import json
import sys
from importlib import import_module
from types import SimpleNamespace

import pytest

from acsf_ctrl.cli import run as run_command
from hil.rig import IN_VM

ATTEMPTS = 3


@pytest.fixture(scope="module", autouse=True)
def _load_once():
    if IN_VM:  # the HTML report takes minutes under emulation, and tests/report covers it
        sys.modules["acsf_ctrl.report.page"] = SimpleNamespace(report_html=lambda *_: b"")
    import_module("acsf_ctrl.cli.test")


@pytest.fixture
def judged(roomy_rig, tmp_path):
    """A stricter ECU is lawful, and its escalation is over sooner."""
    rig, calibration = roomy_rig, tmp_path / "brisk.toml"
    calibration.write_text("[hands]\nacoustic_s = 16\ndeactivation_s = 2\n")

    def judge(*patterns, flags=()):
        """A run that the rig gives up, because this machine froze, is made again."""
        rig.ecu("--calibration", calibration, *flags)
        runs, waiting = {}, patterns
        for _ in range(ATTEMPTS):
            result = rig.acsf("test", *waiting, *rig.bus, *flags, "--out", tmp_path).finish()
            print(result.stdout, result.stderr)
            for run in json.loads((tmp_path / "results.json").read_text())["runs"]:
                runs[run["name"]] = run
            waiting = [name for name in patterns if runs[name]["verdict"] == "invalid"]
            if not waiting or "ms late" not in result.stdout:
                break
        return result.status, [runs[name] for name in patterns]

    return judge


def test_the_controller_passes_in_closed_loop(judged, key):
    status, runs = judged("annex8-3.2.2-60-100kmh-left", "parking-remote", flags=("--key", key))
    assert (status, [run["verdict"] for run in runs]) == (0, ["pass", "pass"])


def test_an_ecu_that_warns_late_fails_for_that_alone(judged, monkeypatch):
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
