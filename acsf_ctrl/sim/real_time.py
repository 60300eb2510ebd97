"""The world on a real bus, in real time, with whatever ECU is on it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import BusError
from acsf_ctrl.frames import FRAME, Frames
from acsf_ctrl.jit import bound, compiled
from acsf_ctrl.results import Condition
from acsf_ctrl.runtime.clock import Clock
from acsf_ctrl.runtime.inbox import Inbox
from acsf_ctrl.runtime.link import Link
from acsf_ctrl.signals import INPUTS, OUTPUTS, SIGNALS, SLOTS, TICK_US, TICKS_PER_SECOND
from acsf_ctrl.sim.coupling import GOAL, ROW, Stretch, is_reached
from acsf_ctrl.sim.world import TRUTH, Scene, advance, sense

_LATEST_US = 80_000  # with a 20 ms cycle, any later and the ECU sees a 0.1 s timeout
_IGNITION_OFF_TICKS, _START_UP_TICKS = 50, 150
_PATIENCE_TICKS = 10 * TICKS_PER_SECOND


class RealTime:
    """For one run. The first call of `run` wakes the ECU with an ignition cycle."""

    def __init__(self, link: Link, vehicle_map: VehicleMap, clock: Clock) -> None:
        self._link, self._clock, self._inbox = link, clock, Inbox(link, clock)
        self._encoder = Encoder(vehicle_map, INPUTS)
        self._received, self._sent = Decoder(vehicle_map, OUTPUTS), Decoder(vehicle_map, INPUTS)
        self.inputs, self.outputs = self._sent.names, self._received.names
        for codec in (self._encoder, self._received, self._sent):
            codec.warm_up()
        self._on_wire = [SLOTS[name] for name in self.outputs if vehicle_map.fields(name)]
        self._start_us: int | None = None
        self._worst_us = 0
        self._unsent_before = link.unsent

    def run(self, scene: Scene, ticks: int, goals: NDArray[Any]) -> Stretch:
        if self._start_us is None:
            self._sense = bound(_sense, scene)
            self._advance = bound(_advance, scene, np.zeros(0, GOAL))
            self._start_us = self._wake_ecu(scene)
        rows, frames = np.empty((ticks, ROW)), []
        first, reached, done = scene.world.tick, False, 0
        while done < ticks and not reached:
            tick_us = self._start_us + (first + done) * TICK_US
            self._sense(scene)
            sent, received = self._exchange(scene, scene.sensed, first + done, tick_us)
            frames += [received.tobytes(), sent.tobytes()]
            row = rows[done]
            row[: len(TRUTH)], row[len(TRUTH) :] = scene.truth, scene.truth[: len(SIGNALS)]
            self._sent.receive(sent)
            self._sent.sample(tick_us, row[len(TRUTH) :])
            reached, done = self._advance(scene, goals), done + 1
        return Stretch(rows[:done], np.frombuffer(b"".join(frames), FRAME), reached)

    def conditions(self) -> list[Condition]:
        unsent = self._link.unsent - self._unsent_before
        return [
            Condition(
                f"The rig sent every frame, none over {_LATEST_US // 1000} ms late",
                self._worst_us <= _LATEST_US and not unsent,
                f"up to {self._worst_us / 1000:.0f} ms late, {unsent} unsent",
            )
        ]

    def _exchange(
        self, scene: Scene, inputs: NDArray[np.float64], tick: int, tick_us: int
    ) -> tuple[Frames, Frames]:
        self._clock.sleep_until(tick_us)
        sent = self._encoder.emit(inputs, tick, tick_us)
        self._link.send(sent)
        now_us = self._clock.now_us()
        self._worst_us = max(self._worst_us, now_us - tick_us)
        self._inbox.collect(tick_us)
        received = self._inbox.take(tick_us)
        self._received.receive(received)
        self._received.sample(tick_us, scene.truth)
        self._link.mend(now_us)
        return sent, received

    def _wake_ecu(self, scene: Scene) -> int:
        """With the world held still, so that no run inherits the last one's state."""
        self._sense(scene)
        self._inbox.discard_backlog()
        inputs, start_us = scene.sensed.copy(), self._clock.now_us()
        heard = 0
        for tick in range(_PATIENCE_TICKS + _IGNITION_OFF_TICKS + _START_UP_TICKS):
            # An ECU that sleeps with the ignition off answers only once it is on.
            inputs[SLOTS["ignition"]] = not 1 <= heard <= _IGNITION_OFF_TICKS
            inputs[SLOTS["brake_pedal"]] = heard < _IGNITION_OFF_TICKS + _START_UP_TICKS // 2
            self._exchange(scene, inputs, tick, start_us + tick * TICK_US)
            if heard or not np.isnan(scene.truth[self._on_wire]).all():
                heard += 1
            if heard > _IGNITION_OFF_TICKS + _START_UP_TICKS:
                self._worst_us, self._unsent_before = 0, self._link.unsent
                return start_us + (tick + 1) * TICK_US
            if not heard and tick >= _PATIENCE_TICKS:
                break
        cause = self._link.failure or "no ECU answers; is it running, and is --map right?"
        raise BusError(f"{self._link.name}: {cause}")


@compiled
def _sense(scene: Scene) -> None:
    sense(scene)


@compiled
def _advance(scene: Scene, goals: NDArray[Any]) -> bool:
    advance(scene)
    return is_reached(goals, scene.truth)
