"""The rig against an ECU on a bus, on a scripted clock."""

import json
from collections import deque

import can
import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.access.key import Key
from acsf_ctrl.cli import test as command
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.recordings.messages import frames_from, messages_from, packed
from acsf_ctrl.runtime.ecu import Ecu


class OtherEcu:
    """Both the clock and the bus. It ticks 4 ms out of phase with the rig."""

    def __init__(self, stall_at_s=None, answers=True, key=None, **planted):
        limits, bus = limits_of(Calibration()), VehicleMap.builtin()
        vars(limits).update(planted)
        self.ecu, self.answers, self.stall_at_s = Ecu(limits, bus, key), answers, stall_at_s
        self.received = []
        self.time_us, self.tick, self.queue = 0, 0, deque()

    def now_us(self):
        return self.time_us

    def wall_s(self):
        return self.time_us / 1e6

    def sleep_until(self, deadline_us):
        if self.stall_at_s and deadline_us >= self.stall_at_s * 1e6:
            self.stall_at_s, deadline_us = None, deadline_us + 300_000
        self.time_us = max(self.time_us, deadline_us)
        while self.answers and (tick_us := self.tick * 10_000 + 4_000) <= self.time_us:
            self.ecu.tick(frames_from(self.received), tick_us)
            self.ecu.note_sent(answer := self.ecu.answer(self.tick, tick_us))
            self.queue += messages_from(answer)
            self.tick, self.received = self.tick + 1, []

    def send(self, message, timeout):
        self.received.append(packed(message, self.time_us, 0))

    def recv(self, timeout):
        return self.queue.popleft() if self.queue else None

    def shutdown(self):
        pass


@pytest.fixture
def against(acsf, monkeypatch, tmp_path):
    def run(ecu, *patterns):
        monkeypatch.setattr(can, "Bus", lambda **_: ecu)
        monkeypatch.setattr(command, "Clock", lambda: ecu)
        outcome = acsf(
            "test", *patterns, "--interface", "virtual", "--channel", "x", "--out", tmp_path
        )
        return outcome, json.loads((tmp_path / "results.json").read_text())["runs"]

    return run


def test_one_ecu_passes_run_after_run(against, acsf, tmp_path):
    acsf("keygen", tmp_path / "key")
    patterns = [
        "annex8-3.1.1-three-*",
        "annex8-3.2.[1-3]-60-*-left",
        "*-low",
        "parking-*",
        "fault-*-lane-markings",
    ]
    ecu = OtherEcu(key=Key.load(tmp_path / "key"))
    outcome, runs = against(ecu, *patterns, "--key", tmp_path / "key")
    assert outcome.status == 0, outcome.out
    assert len(runs) > 15


def test_without_the_key_a_remote_procedure_is_invalid(against):
    outcome, _ = against(OtherEcu(), "parking-remote")
    assert outcome.status == 2
    assert "give --key" in outcome.out


def test_an_ecu_that_warns_late_fails(against):
    outcome, (run,) = against(OtherEcu(optical_ticks=1520), "annex8-3.2.4-low")
    (failed,) = [each for each in run["requirements"] if each["verdict"] == "fail"]
    assert (outcome.status, failed["id"]) == (1, "hands-optical")
    assert failed["margin"] == pytest.approx(-0.2, abs=0.03)


def test_a_rig_that_stalls_judges_nothing(against):
    outcome, (run,) = against(OtherEcu(stall_at_s=10, optical_ticks=1520), "annex8-3.2.4-low")
    assert (outcome.status, run["verdict"]) == (2, "invalid")
    assert "ms late" in outcome.out


def test_a_bus_without_an_ecu_fails_as_a_bus(against):
    outcome, runs = against(OtherEcu(answers=False), "annex8-3.2.4")
    assert outcome.status == 3
    assert "no ECU answers" in outcome.err
    assert [run["verdict"] for run in runs] == ["invalid", "invalid"]
