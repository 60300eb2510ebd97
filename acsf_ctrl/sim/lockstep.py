"""The world and this controller, joined by frames in one compiled loop, as fast as it can go."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.codec.decoder import Decoder, DecoderTables, receive_one, sample_into
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.transmitter import Transmitter, emit_into
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.frames import FRAME, Frames
from acsf_ctrl.jit import compiled, inlined
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.machine import Machine, step_machine
from acsf_ctrl.results import Condition
from acsf_ctrl.signals import INPUTS, OUTPUTS, SIGNALS, TICK_US
from acsf_ctrl.sim.coupling import ROW, Stretch, is_reached
from acsf_ctrl.sim.world import TRUTH, Scene, advance, sense

_TRUTH_COUNT, _SIGNAL_COUNT = len(TRUTH), len(SIGNALS)


class _Wire(NamedTuple):
    """One direction of the bus."""

    sender: Transmitter
    receiver: DecoderTables


class Lockstep:
    def __init__(self, limits: Limits, vehicle_map: VehicleMap) -> None:
        self._machine = Machine(limits)
        to_ecu, to_vehicle = Decoder(vehicle_map, INPUTS), Decoder(vehicle_map, OUTPUTS)
        self.inputs, self.outputs = to_ecu.names, to_vehicle.names
        self._up = _Wire(Encoder(vehicle_map, INPUTS).tables, to_ecu.tables)
        self._down = _Wire(Encoder(vehicle_map, OUTPUTS).tables, to_vehicle.tables)

    def run(self, scene: Scene, ticks: int, goals: NDArray[Any]) -> Stretch:
        rows = np.empty((ticks, ROW))
        frames = np.empty(
            ticks * (len(self._up.sender.pages) + len(self._down.sender.pages)), FRAME
        )
        ecu = self._machine.memory, self._machine.signals
        ticks, sent, reached = _run(scene, *ecu, self._up, self._down, goals, rows, frames)
        return Stretch(rows[:ticks], frames[:sent], reached)

    def conditions(self) -> list[Condition]:
        return []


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
