"""A controller on python-can's virtual bus, and a remote written from the manual alone."""

import secrets
import time
from contextlib import closing

import can
import cantools
import e2e.p01
import numpy as np
import pytest
from cryptography.hazmat.primitives import cmac
from cryptography.hazmat.primitives.ciphers import algorithms

from acsf_ctrl import Calibration
from acsf_ctrl.access.key import Key
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.recordings.recorder import Recorder
from acsf_ctrl.runtime.ecu import Ecu
from acsf_ctrl.runtime.link import Link
from acsf_ctrl.runtime.live import LiveLoop
from acsf_ctrl.runtime.outlet import Sink
from acsf_ctrl.runtime.scribe import Scribe
from acsf_ctrl.signals import CORE_INPUTS, INPUTS, Reason
from tests.shared_data import ROOT

DBC = cantools.database.load_file(ROOT / "dbc/acsf.dbc")
SENT = [message for message in DBC.messages if "ACSF" not in message.senders]
REMOTE, CHALLENGE = 0x310, 0x320
SECRET = secrets.token_bytes(16)
READY = {"park_switch": 1, "park_speed": 1, "remote_linked": 1, "remote_authorised": 1}
PRESS = 30  # the tick in which the button goes down


def protected(can_id, payload):
    data_id = DBC.get_message_by_frame_id(can_id).dbc.attributes["AcsfE2EDataId"].value
    e2e.p01.e2e_p01_protect(payload := bytearray(payload), data_id, increment_counter=False)
    return can_id, bytes(payload)


class Vehicle:
    """The loop's clock: it sends each tick's frames while the loop sleeps."""

    def __init__(self, bus, secret, meddle):
        self.bus, self.secret, self.meddle = bus, secret, meddle
        self.tick, self.challenge, self.heard = 0, bytes(6), []
        self.start_us = self.time_us = time.time_ns() // 1000

    def now_us(self):
        return self.time_us

    def wall_s(self):
        return self.time_us / 1e6

    def sleep_until(self, deadline_us):
        self.time_us, others = deadline_us, []
        while message := self.bus.recv(0):
            if message.arbitration_id == CHALLENGE:
                self.challenge = bytes(message.data[2:])
                others.append((CHALLENGE, bytes(message.data)))
        own = [self.frame(message) for message in SENT if self.tick * 10 % message.cycle_time == 0]
        self.heard.append(others + own)
        for can_id, data in self.meddle(self, own):
            self.bus.send(can.Message(self.wall_s(), can_id, False, data=data))
        self.tick += 1

    def frame(self, message):
        values = {name: signal.rest for name, signal in INPUTS.items()} | READY
        values |= {"remote_hold": self.tick >= PRESS, "crc": 0, "mac": 0}
        values["counter"] = self.tick * 10 // message.cycle_time % 15
        payload = message.encode(
            {signal.name: float(values[signal.name]) for signal in message.signals}
        )
        if message.frame_id == REMOTE:
            signer = cmac.CMAC(algorithms.AES(self.secret))
            signer.update(b"\x79\x31" + payload[1:4] + self.challenge)
            payload = payload[:4] + signer.finalize()[:4]
        return protected(message.frame_id, payload)


@pytest.fixture
def drive(tmp_path, replayed, request):
    """Every run is also replayed from its recording, and must come out the same."""
    key_file = tmp_path / "key"
    key_file.touch(0o600)
    key_file.write_text(SECRET.hex())

    def run(meddle=lambda vehicle, frames: frames, secret=SECRET, has_key=True):
        key, traces = Key.load(key_file) if has_key else None, []
        loop = LiveLoop(Ecu(limits_of(Calibration()), VehicleMap.builtin(), key))
        with (
            can.Bus(request.node.name, "virtual", preserve_timestamps=True) as bus,
            closing(Link("virtual", request.node.name, {}, pytest.fail)) as link,
            closing(Recorder(tmp_path / "run.log", "can0")) as recorder,
        ):
            sinks = [Sink("log", recorder.write)], [Sink("trace", traces.append)]
            vehicle = Vehicle(bus, secret, meddle)
            with closing(Scribe(list(CORE_INPUTS), *sinks, pytest.fail)) as scribe:
                loop.run(link, scribe, vehicle, 2)
        live = {name: np.concatenate([trace[name] for trace in traces]) for name in traces[0]}
        again = replayed(recorder.path, *(["--key", key_file] if has_key else []))
        for name in live:
            np.testing.assert_equal(again[name], live[name], name)
        return live | {"heard": vehicle.heard}

    return run


def moving(trace):
    return np.flatnonzero(trace["speed_request"]).tolist()


def instead_of_remote(frames, others):
    return [frame for frame in frames if frame[0] != REMOTE] + others


def remote_in(frames, ids=(REMOTE,)):
    return [frame for frame in frames if frame[0] in ids]


def test_the_right_key_parks(drive):
    assert moving(drive()) == list(range(PRESS, 201))


@pytest.mark.parametrize("stranger", [{"secret": secrets.token_bytes(16)}, {"has_key": False}])
def test_a_wrong_key_or_none_moves_nothing(drive, stranger):
    trace = drive(**stranger)
    assert moving(trace) == []
    assert trace["park_reason"][-1] == Reason.REMOTE_UNAUTHORISED


@pytest.mark.parametrize("bit", [8, 12, 18, 25, 32, 63])
def test_an_altered_frame_with_a_mended_crc_ends_the_manoeuvre(drive, bit):
    def alter(vehicle, frames):
        altered = [
            protected(REMOTE, (int.from_bytes(data, "little") ^ 1 << bit).to_bytes(8, "little"))
            for _, data in remote_in(frames)
        ]
        return instead_of_remote(frames, altered) if vehicle.tick >= 100 else frames

    assert 99 <= moving(drive(alter))[-1] <= 101


def test_a_release_cannot_be_turned_into_a_press(drive):
    def press(vehicle, frames):
        pressed = [protected(REMOTE, bytes([0, d[1] | 0x10]) + d[2:]) for _, d in remote_in(frames)]
        return instead_of_remote(frames, pressed) if 20 <= vehicle.tick < PRESS else frames

    assert moving(drive(press)) == []


def test_a_forged_release_does_not_make_a_held_button_fresh(drive):
    def forge(vehicle, frames):
        forged = [protected(REMOTE, bytes([0, d[1] & 0xCF]) + d[2:]) for _, d in remote_in(frames)]
        return instead_of_remote(frames, forged) if vehicle.tick in (100, 120) else frames

    assert moving(drive(forge))[-1] == 99


@pytest.mark.parametrize("ids", [(REMOTE,), (CHALLENGE, REMOTE)], ids=["alone", "with challenges"])
def test_a_manoeuvre_played_back_after_a_restart_moves_nothing(drive, ids):
    heard = drive()["heard"]
    trace = drive(lambda vehicle, now: instead_of_remote(now, remote_in(heard[vehicle.tick], ids)))
    assert moving(trace) == []


@pytest.mark.parametrize("delay", [2, 4, 6, 10, 16, 20, 22, 30, 32, 60])
def test_playing_back_the_last_moments_keeps_no_manoeuvre_going(drive, delay):
    def loop_back(vehicle, frames):
        earlier = (
            vehicle.heard[100 - delay + (vehicle.tick - 100) % delay]
            if vehicle.tick >= 100
            else frames
        )
        return instead_of_remote(frames, remote_in(earlier))

    # A repeated counter is dropped, which leaves the timeout of 0.1 s to end it.
    assert 99 <= moving(drive(loop_back))[-1] <= 108


@pytest.mark.parametrize(("late", "starts"), [(14, True), (22, False)])
def test_an_answer_is_good_for_200_ms(drive, late, starts):
    def delay(vehicle, frames):
        return instead_of_remote(frames, remote_in(vehicle.heard[max(vehicle.tick - late, 0)]))

    assert bool(moving(drive(delay))) == starts
