"""The live tick on a raw socket, 10 frames in and 3 out, beside the plain way to write one.

A socket pair stands in for the bus, and the vehicle is another process. Figures are in
`extra_info`, and printed with -s.
"""

import multiprocessing
import struct
import time
from contextlib import closing, contextmanager, suppress
from itertools import count, cycle
from unittest.mock import patch

import numpy as np
import pytest
from can import Message
from can.interfaces.socketcan import SocketcanBus

from acsf_ctrl import Calibration
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.runtime import native
from acsf_ctrl.runtime.clock import Clock
from acsf_ctrl.runtime.ecu import Ecu
from acsf_ctrl.runtime.live import LiveLoop
from acsf_ctrl.runtime.scribe import Scribe
from acsf_ctrl.signals import INPUTS, SIGNALS, SLOTS
from hil.wire import BUS
from tests.runtime.socket_pair import paired_link, stand_in

pytestmark = pytest.mark.skipif(not native.AVAILABLE, reason="needs 64-bit Linux and the JIT")

TICK_S, SPEED = 0.01, 25
ANSWERS = [
    BUS.get_message_by_name(n) for n in ("STEERING_REQUEST", "MOTION_REQUEST", "DRIVER_DISPLAY")
]
FORK = multiprocessing.get_context("fork")


@contextmanager
def beside(work, *arguments):
    process = FORK.Process(target=work, args=arguments)
    process.start()
    try:
        yield
    finally:
        process.kill()
        process.join()


def late_wakings(ticks):
    start = time.monotonic()
    for tick in ticks:
        time.sleep(max(start + tick * TICK_S - time.monotonic(), 0))
        yield time.monotonic() - start - tick * TICK_S


def vehicle(far):
    signals = np.array([signal.rest for signal in SIGNALS.values()], float)
    signals[[SLOTS["speed"], SLOTS["b1_switch"], SLOTS["hands_on"]]] = SPEED, 1, 1
    encoder = Encoder(VehicleMap.builtin(), INPUTS)
    ticks = [
        [
            struct.pack("IB3x8s", f["can_id"], 8, f["data"].tobytes())
            for f in encoder.emit_all(signals, 0)
        ]
        for _ in range(15)
    ]
    assert len(ticks[0]) == 10

    def drive():
        far.setblocking(False)
        for frames, _ in zip(cycle(ticks), late_wakings(count())):
            with suppress(BlockingIOError):
                for frame in frames:
                    far.send(frame)
                while far.recv(72):
                    pass

    return beside(drive)


def cpu_us_a_tick(work, ticks):
    """Of all threads."""
    before = time.process_time()
    work()
    return (time.process_time() - before) / ticks * 1e6


def compiled_loop(ticks):
    ecu = Ecu(limits_of(Calibration()), VehicleMap.builtin(), None)
    loop = LiveLoop(ecu)
    with paired_link() as (link, far), closing(Scribe([], [], [], print)) as scribe:
        loop.warm_up(link)
        with vehicle(far):
            cpu_us = cpu_us_a_tick(lambda: loop.run(link, scribe, Clock(), ticks * TICK_S), ticks)
    assert all(message.good for message in ecu.decoder.counts())
    return cpu_us, loop.lateness.percentile_us(99)


def plain_loop(ticks):
    """It checks no CRC and has no controller, so it does less."""
    inputs, outputs = {}, {signal.name: 0 for message in ANSWERS for signal in message.signals}

    def work():
        for _ in late_wakings(range(ticks)):
            while message := bus.recv(0):
                inputs.update(BUS.decode_message(message.arbitration_id, message.data, False))
            for answer in ANSWERS:
                data = answer.encode(
                    {signal.name: outputs[signal.name] for signal in answer.signals}
                )
                bus.send(Message(arbitration_id=answer.frame_id, is_extended_id=False, data=data))

    module = SocketcanBus.__module__
    with (
        stand_in() as (near, far),
        patch(f"{module}.create_socket", return_value=near),
        patch(f"{module}.bind_socket"),
        SocketcanBus("pair") as bus,
        vehicle(far),
    ):
        cpu_us = cpu_us_a_tick(work, ticks)
    assert inputs["speed"] == pytest.approx(SPEED)
    return cpu_us


def empty_loop(ticks, figures):
    late_s = []
    figures.put(cpu_us_a_tick(lambda: late_s.extend(late_wakings(range(ticks))), ticks))
    figures.put(np.percentile(late_s, 99) * 1e6)


@pytest.mark.benchmark(group="live loop, in real time")
def test_live_tick(benchmark):
    ticks, figures = 50 if benchmark.disabled else 2000, FORK.SimpleQueue()
    compiled_loop(50)  # so that the empty loop does not run beside a compilation
    with beside(empty_loop, ticks, figures):
        cpu_us, p99_us = benchmark.pedantic(compiled_loop, (ticks,))
        empty_cpu_us, empty_p99_us = figures.get(), figures.get()
    plain_cpu_us = plain_loop(ticks)
    benchmark.extra_info.update(
        cpu_us=cpu_us,
        plain_cpu_us=plain_cpu_us,
        empty_cpu_us=empty_cpu_us,
        cpu_ratio=cpu_us / plain_cpu_us,
        p99_us=p99_us,
        empty_p99_us=empty_p99_us,
        p99_ratio=p99_us / empty_p99_us,
    )
    print({name: round(float(figure), 3) for name, figure in benchmark.extra_info.items()})
