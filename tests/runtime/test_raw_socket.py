"""The batched socket and the loop that needs no Python, with a socket pair for the bus."""

import ctypes
import signal
import socket
import struct
import threading
from contextlib import closing, contextmanager, suppress

import can
import numpy as np
import pytest
from can.interfaces.socketcan.socketcan import build_can_frame, capture_message

from acsf_ctrl import Calibration
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.frames import blank_frames
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.recordings.messages import frames_from, messages_from, packed
from acsf_ctrl.recordings.recorder import Recorder
from acsf_ctrl.runtime import native
from acsf_ctrl.runtime.clock import Clock
from acsf_ctrl.runtime.ecu import Ecu
from acsf_ctrl.runtime.live import LiveLoop
from acsf_ctrl.runtime.outlet import Sink
from acsf_ctrl.runtime.scribe import Scribe
from acsf_ctrl.signals import CORE_INPUTS
from hil.wire import BUS, vehicle_ticks
from tests.runtime.socket_pair import paired_link

pytestmark = pytest.mark.skipif(not native.AVAILABLE, reason="needs 64-bit Linux and the JIT")

PATIENCE_S = 60  # only ends a test that would hang
MESSAGES = [
    can.Message(arbitration_id=0x7FF, is_extended_id=False, data=range(8)),
    can.Message(arbitration_id=0, is_extended_id=False, data=b""),
    can.Message(arbitration_id=0x1FFFFFFF, data=b"\xff\x01\x02"),
    can.Message(arbitration_id=0x123, is_extended_id=False, is_remote_frame=True, dlc=5),
    can.Message(arbitration_id=4, is_extended_id=False, is_error_frame=True, data=range(8)),
    can.Message(arbitration_id=0x123, is_extended_id=False, is_fd=True, data=range(64)),
    can.Message(arbitration_id=0x123, is_fd=True, bitrate_switch=True, data=range(12)),
    can.Message(arbitration_id=0x123, is_fd=True, data=b"\x01"),
]


def same(ours, theirs):
    return ours.equals(theirs, timestamp_delta=None, check_channel=False, check_direction=False)


def test_it_reads_what_python_can_writes():
    with paired_link() as (link, far):
        before_us = Clock().now_us()
        for message in MESSAGES * 10:
            far.send(build_can_frame(message))
        frames = blank_frames(100)
        count = link.receive(frames)
        assert (count, link.receive(frames[count:]), link.receive(frames[80:])) == (64, 16, 0)
    assert all(map(same, messages_from(frames[:80]), MESSAGES * 10))
    assert (abs(frames["time_us"][:80] - before_us) < PATIENCE_S * 1e6).all()


def test_python_can_reads_what_it_writes():
    with paired_link() as (link, far):
        assert link.send(frames_from([packed(message, 0, 0) for message in MESSAGES * 10])) == 80
        assert all(same(capture_message(far), message) for message in MESSAGES * 10)


def test_a_full_queue_is_counted_and_told_once():
    warnings = []
    with paired_link(warnings.append) as (link, far):
        sent = link.send(blank_frames(100_000)) + link.send(blank_frames(3))
        link.mend(0)
        assert 0 < sent == 100_003 - link.unsent < 100_000
        for _ in range(sent):
            far.recv(72)
        assert link.send(blank_frames(3)) == 3
        link.mend(1_000_000)
    assert [("keeps trying" in line, "is back" in line) for line in warnings] == [(1, 0), (0, 1)]


@contextmanager
def running(frame_sinks=(), trace_sinks=(), last=None):
    """Gives the far end. `last` gets the frames that are still unread at the end."""
    loop = LiveLoop(Ecu(limits_of(Calibration()), VehicleMap.builtin(), None))
    with (
        paired_link() as (link, far),
        closing(Scribe(list(CORE_INPUTS), frame_sinks, trace_sinks, print)) as scribe,
    ):
        loop.warm_up(link)
        far.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", PATIENCE_S, 0))
        thread = threading.Thread(target=loop.run, args=(link, scribe, Clock(), None))
        thread.start()
        try:
            yield far
        finally:
            loop.stop()
            thread.join()
            far.setblocking(False)
            with suppress(can.CanOperationError):
                while last is not None:
                    last.append(capture_message(far))


def next_request(far):
    while (message := capture_message(far)).arbitration_id != 0x80:
        pass
    return message


def steering(message):
    return BUS.decode_message(0x80, message.data, decode_choices=False)["steer_active"]


def test_it_steers_lets_go_at_the_end_and_replays(tmp_path, replayed):
    ticks = vehicle_ticks({"speed": 25, "hands_on": 1, "b1_switch": 1, "lane_curvature": 0.001})
    recorder, traces, heard = Recorder(tmp_path / "live.log", "can0"), [], []
    sinks = [Sink("log", recorder.write, recorder.close)], [Sink("trace", traces.append)]
    with running(*sinks, last=heard) as far:
        for tick in range(PATIENCE_S * 100):
            if steering(next_request(far)):
                break
            for frame in ticks[tick % len(ticks)]:
                can_id, data = frame.split("#")
                far.send(struct.pack("IB3x8s", int(can_id, 16), 8, bytes.fromhex(data)))
    assert steering([message for message in heard if message.arbitration_id == 0x80][-1]) == 0
    live = {name: np.concatenate([trace[name] for trace in traces]) for name in traces[0]}
    assert live["steer_active"].any()
    again = replayed(recorder.path)
    for name in live:
        np.testing.assert_equal(again[name], live[name], name)


def test_it_ticks_while_another_thread_keeps_the_gil():
    with running() as far:
        next_request(far)
        frames, room = 150, ctypes.create_string_buffer(72)
        headers = (ctypes.c_uint64 * 8 * frames)()
        iovec = (ctypes.c_uint64 * 2)(ctypes.addressof(room), len(room))
        for header in headers:
            header[2], header[3] = ctypes.addressof(iovec), 1
        # A call through PyDLL holds the GIL, here until fifty ticks' frames have come.
        assert ctypes.PyDLL(None).recvmmsg(far.fileno(), headers, frames, 0, None) == frames


def test_signals_bring_no_tick_forward():
    previous, recorded, heard = signal.signal(signal.SIGUSR1, lambda *_: None), [], []
    try:
        with running([Sink("frames", recorded.append)]) as far:
            for _ in range(20):
                heard.append(next_request(far).timestamp)
                (ticking,) = (each for each in threading.enumerate() if each.name == "ticks")
                signal.pthread_kill(ticking.ident, signal.SIGUSR1)
    finally:
        signal.signal(signal.SIGUSR1, previous)
    frames = np.concatenate(recorded)
    due_us = frames["time_us"][frames["can_id"] == 0x80][:20]
    assert (np.diff(due_us) >= 10_000).all()
    assert (np.array(heard) * 1e6 > due_us - 1000).all()
