"""The live loop on a scripted clock and bus, so that its timing is tested in ticks."""

import errno
from collections import deque
from contextlib import closing

import can
import cantools
import numpy as np
import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.recordings.messages import messages_from
from acsf_ctrl.recordings.recorder import Recorder
from acsf_ctrl.runtime.ecu import Ecu
from acsf_ctrl.runtime.link import Link
from acsf_ctrl.runtime.live import LiveLoop
from acsf_ctrl.runtime.outlet import Sink
from acsf_ctrl.runtime.scribe import Scribe
from acsf_ctrl.signals import CORE_INPUTS, INPUTS, SIGNALS, SLOTS
from tests.shared_data import ROOT

DBC = cantools.database.load_file(ROOT / "dbc/acsf.dbc")
START_US = 1_797_000_000_123_457
CRUISING = {0: {"speed": 25, "b1_switch": 1}}


class World:
    """A clock that oversleeps by up to 3 ms, and a bus with a vehicle whose frames jitter."""

    def __init__(self, script, seconds, stall=(0, 0), stamp=lambda time: time):
        self.time_us, self.stall, self.stamp = START_US, stall, stamp
        self.random = np.random.default_rng(0)
        self.sent, self.arriving, self.send_error = [], deque(), lambda time: None
        encoder = Encoder(VehicleMap.builtin(), INPUTS)
        signals = np.array([signal.rest for signal in SIGNALS.values()], float)
        for tick in range(round(seconds * 100)):
            for name, value in script.get(tick, {}).items():
                signals[SLOTS[name]] = value
            time_us = START_US + tick * 10_000 + int(self.random.integers(1, 9_999))
            frames = encoder.emit(signals, tick, time_us)
            self.arriving.extend((time_us, message) for message in messages_from(frames))

    @property
    def elapsed(self):
        return (self.time_us - START_US) / 1e6

    def now_us(self):
        return self.time_us

    def wall_s(self):
        return self.time_us / 1e6

    def sleep_until(self, deadline_us):
        self.time_us = max(self.time_us, deadline_us) + int(self.random.integers(3_000))
        if self.stall[0] < self.elapsed < self.stall[1]:
            self.time_us = START_US + round(self.stall[1] * 1e6)

    def recv(self, timeout):
        if not self.arriving or self.arriving[0][0] > self.time_us:
            return None
        _, message = self.arriving.popleft()
        message.timestamp = self.stamp(message.timestamp)
        return message

    def send(self, message, timeout):
        if error := self.send_error(self.elapsed):
            raise error
        values = DBC.decode_message(message.arbitration_id, message.data, decode_choices=False)
        self.sent.append((self.elapsed, values))

    def shutdown(self):
        pass

    def wire(self, name):
        return np.array([(time, values[name]) for time, values in self.sent if name in values]).T


@pytest.fixture
def run(monkeypatch):
    def run(world, seconds, frame_sinks=(), listen_only=False, key=None):
        monkeypatch.setattr(can, "Bus", lambda **_: world)
        bus, traces, world.warnings = VehicleMap.builtin(), [], []
        ecu = LiveLoop(Ecu(limits_of(Calibration()), bus, key, sends=not listen_only))
        link = Link("virtual", "test", {}, world.warnings.append)
        sinks = [Sink("trace", traces.append)]
        with closing(
            Scribe(list(CORE_INPUTS), frame_sinks, sinks, world.warnings.append)
        ) as scribe:
            ecu.run(link, scribe, world, seconds)
        world.lateness = ecu.lateness
        return {name: np.concatenate([trace[name] for trace in traces]) for name in traces[0]}

    return run


def test_oversleeping_causes_no_drift(run):
    world = World(CRUISING, 5)
    run(world, 5)
    times, _ = world.wire("steer_active")
    assert np.floor(times[:-1] * 100 + 1e-6).tolist() == list(range(501))
    assert str(world.lateness).startswith("501 ticks, 0 of them caught up")


def test_after_a_stall_timers_follow_real_time_and_no_burst_goes_out(run):
    world = World(CRUISING, 16, stall=(2, 12))
    trace = run(world, 16)
    times, warning = world.wire("hands_warning")
    assert np.diff(times[:-1]).min() > 0.005
    assert not ((times > 2.01) & (times < 12)).any()
    assert 14.5 < times[warning == 1][0] - trace["time"][trace["b1_mode"] == 2][0] <= 15
    assert world.lateness.caught_up == 1000


def test_frames_that_waited_through_a_stall_are_not_taken_for_fresh(run):
    world = World(CRUISING, 2.5, stall=(2, 4))
    run(world, 5)
    times, active = world.wire("steer_active")
    assert active[times < 2][-1] == 1
    assert not active[times > 2.01].any()


@pytest.mark.parametrize(
    "stamp",
    [lambda time: time - 1_797_000_000, lambda time: 0, lambda time: time + 3600 * (time % 2 > 1)],
    ids=["adapter's clock", "no clock", "jumping clock"],
)
def test_the_stamps_of_frames_need_not_be_wall_time(run, stamp):
    assert (run(World(CRUISING, 3, stamp=stamp), 3)["b1_mode"][50:] == 2).all()


@pytest.mark.parametrize("suffix", ["log", "log.gz", "asc", "blf", "trc", "csv"])
@pytest.mark.parametrize("listen_only", [False, True])
def test_a_recording_replays_to_the_live_outputs(run, replayed, tmp_path, suffix, listen_only):
    script = CRUISING | {tick: {"lane_left": 1.75 - tick / 400} for tick in range(1, 300)}
    with closing(Recorder(tmp_path / f"live.{suffix}", "vcan0")) as recorder:
        world = World(script, 3.5, stall=(1, 1.3))
        live = run(world, 3, [Sink("recording", recorder.write)], listen_only)
    again = replayed(recorder.path)
    ticks = len(again["time"])
    assert len(live["time"]) - ticks in ((0, 1) if listen_only else (0,))
    assert bool(world.sent) != listen_only
    assert len(set(live["steer_curvature"])) > 100
    for name in live:
        np.testing.assert_equal(again[name], live[name][:ticks], name)


def test_the_last_frames_let_go_of_the_steering(run):
    world = World(CRUISING | {1: {"lane_curvature": 0.001}}, 2)
    run(world, 1)
    for name in ("steer_active", "steer_curvature", "steer_torque_limit", "b1_mode"):
        before, last = world.wire(name)[1][-2:]
        assert before > 0
        assert last == 0


def test_the_last_frames_stop_a_manoeuvre(run):
    world = World({0: {"park_switch": 1, "park_speed": 1}, 20: {"park_start": 1, "speed": 1}}, 2)
    run(world, 1)
    assert world.wire("stop_request")[1][-2:].tolist() == [0, 1]
    assert world.wire("speed_request")[1][-2:].tolist() == [1, 0]


@pytest.mark.parametrize("code", [errno.ENOBUFS, errno.ENETDOWN, errno.ENXIO])
def test_the_loop_outlasts_a_failing_bus(run, code):
    world = World(CRUISING, 4)
    world.send_error = lambda time: 1 < time < 2 and can.CanOperationError("no way", code)
    trace = run(world, 4)
    times, active = world.wire("steer_active")
    assert len(trace["time"]) == 401
    assert times[times > 1][0] < 2.25
    assert active[-2] == 1
    assert len(world.warnings) == 2
    assert "no way" in world.warnings[0]
    assert "back" in world.warnings[1]


def test_a_full_disk_ends_the_recording_and_not_the_loop(run):
    def write(frames):
        raise OSError(errno.ENOSPC, "No space left on device")

    world = World(CRUISING, 1)
    assert len(run(world, 1, [Sink("a.log", write)])["time"]) == 101
    assert world.warnings == [
        "a.log: No space left on device; it ends here, the controller runs on"
    ]


def test_a_stall_before_the_first_tick_still_replays(run, replayed, tmp_path):
    with closing(Recorder(tmp_path / "live.log", "vcan0")) as recorder:
        live = run(World(CRUISING, 2, stall=(0, 0.5)), 2, [Sink("recording", recorder.write)])
    np.testing.assert_equal(replayed(recorder.path), live)


def test_a_stall_of_an_hour_keeps_every_row_and_shows_in_the_percentiles(run):
    world = World(CRUISING, 0.2, stall=(0.2, 3600.2))
    trace = run(world, 3600.3)
    np.testing.assert_allclose(trace["time"], np.arange(360_031) / 100)
    assert not world.warnings
    assert world.lateness.percentile_us(50) < 3_010
    assert world.lateness.percentile_us(99) == pytest.approx(3600e6, abs=10_000)


def test_percentiles_are_good_to_two_parts_in_a_thousand(run):
    world = World(CRUISING, 3)
    run(world, 3)
    late_us = np.round(world.wire("steer_active")[0][:-1] * 1e6) - np.arange(301) * 10_000
    for percent in (10, 50, 99):
        exact = np.percentile(late_us, percent, method="inverted_cdf")
        assert exact <= world.lateness.percentile_us(percent) <= exact * 1.002
