"""The world and this controller, joined by frames in one compiled loop, as fast as it can go."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.access.key import Key
from acsf_ctrl.access.protocol import protocol_of
from acsf_ctrl.codec.decoder import DecoderTables, receive_one, sample_into
from acsf_ctrl.codec.transmitter import Transmitter
from acsf_ctrl.codec.transmitting import emit_into
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.frames import FRAME, Frames
from acsf_ctrl.jit import compiled, inlined
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.machine import step_machine
from acsf_ctrl.runtime.ecu import Ecu
from acsf_ctrl.signals import OUTPUTS, SIGNALS, TICK_US
from acsf_ctrl.sim.coupling import ROW, Coupling, Stretch, is_reached
from acsf_ctrl.sim.stock import Stock
from acsf_ctrl.sim.world import TRUTH, Scene, advance, sense

_TRUTH_COUNT, _SIGNAL_COUNT = len(TRUTH), len(SIGNALS)


class _Wire(NamedTuple):
    """One direction of the bus."""

    sender: Transmitter
    receiver: DecoderTables


class Lockstep(Coupling):
    """Without a key, controller and remote share one that is made for this run."""

    def __init__(self, limits: Limits, vehicle_map: VehicleMap, key: Key | None = None) -> None:
        key = key or (Key.random() if protocol_of(vehicle_map) else None)
        super().__init__(vehicle_map, key)
        self._ecu = Ecu(limits, vehicle_map, key)
        self.traced_outputs = tuple(OUTPUTS)
        self._up = _Wire(self.harness.encoder.tables, self._ecu.decoder.tables)
        self._down = _Wire(self._ecu.encoder.tables, self.harness.decoder.tables)
        self._rows, self._frames = Stock(np.dtype((np.float64, ROW))), Stock(FRAME)

    def run(self, scene: Scene, ticks: int, goals: NDArray[Any]) -> Stretch:
        if not self.harness.is_idle(scene):
            return super().run(scene, ticks, goals)
        most_frames = len(self._up.sender.pages) + len(self._down.sender.pages)
        rows, frames = self._rows.room_for(ticks), self._frames.room_for(ticks * most_frames)
        ecu = self._ecu.machine.memory, self._ecu.machine.signals
        ticks, sent, reached = _run(scene, *ecu, self._up, self._down, goals, rows, frames)
        return Stretch(self._rows.take(ticks), self._frames.take(sent), reached)

    def _exchange(self, scene: Scene, tick: int, seen: NDArray[np.float64]) -> list[Frames]:
        time_us = tick * TICK_US
        sent = self._ecu.tick(self.harness.send(scene.sensed, tick, time_us), time_us)
        answer = self._ecu.answer(tick, time_us)
        self._ecu.note_sent(answer)
        seen[:] = self._ecu.machine.signals
        return [sent, self.harness.receive(answer, time_us, scene.truth)]


@inlined
def _carry(wire: _Wire, source: Any, target: Any, tick: int, frames: Frames) -> int:
    count = emit_into(wire.sender, source, tick, tick * TICK_US, frames)
    for index in range(count):
        receive_one(wire.receiver, frames[index])
    sample_into(wire.receiver, tick * TICK_US, target)
    return count


@compiled
def _run(
    scene: Scene,
    ecu: Any,
    ecu_signals: NDArray[np.float64],
    up: _Wire,
    down: _Wire,
    goals: NDArray[Any],
    rows: NDArray[np.float64],
    frames: Frames,
) -> tuple[int, int, bool]:
    sent = 0
    for row in range(len(rows)):
        tick = scene.memory[0].world.tick
        sense(scene)
        sent += _carry(up, scene.sensed, ecu_signals, tick, frames[sent:])
        step_machine(ecu)
        sent += _carry(down, ecu_signals, scene.truth, tick, frames[sent:])
        for column in range(_TRUTH_COUNT):
            rows[row, column] = scene.truth[column]
        for column in range(_SIGNAL_COUNT):
            rows[row, _TRUTH_COUNT + column] = ecu_signals[column]
        advance(scene)
        if is_reached(goals, scene.truth):
            return row + 1, sent, True
    return len(rows), sent, False
