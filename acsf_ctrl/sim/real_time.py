"""The world on a real bus, in real time, with whatever ECU is on it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.access.key import Key
from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import BusError
from acsf_ctrl.frames import AUTHENTIC, Frames
from acsf_ctrl.results import Condition
from acsf_ctrl.runtime.clock import Clock
from acsf_ctrl.runtime.inbox import Inbox
from acsf_ctrl.runtime.link import Link
from acsf_ctrl.signals import INPUTS, SIGNALS, SLOTS, TICK_US, TICKS_PER_SECOND
from acsf_ctrl.sim.coupling import Coupling, Stretch, halves_of_a_tick
from acsf_ctrl.sim.world import Scene

_LATEST_US = 80_000  # with a 20 ms cycle, any later and the ECU sees a 0.1 s timeout
_IGNITION_OFF_TICKS, _START_UP_TICKS = 50, 150
_PATIENCE_TICKS = 10 * TICKS_PER_SECOND


class RealTime(Coupling):
    """The first call of `run` wakes the ECU with an ignition cycle."""

    delay_ticks = 1

    def __init__(self, link: Link, vehicle_map: VehicleMap, key: Key | None, clock: Clock) -> None:
        super().__init__(vehicle_map, key)
        self._link, self._clock, self._inbox = link, clock, Inbox(link, clock)
        self._as_sent = Decoder(vehicle_map, INPUTS)
        for codec in (self.harness.encoder, self.harness.decoder, self._as_sent):
            codec.warm_up()
        self._on_wire = [SLOTS[name] for name in self.outputs if vehicle_map.fields(name)]
        self._awake = False
        self._worst_us, self._unsent_before = 0, link.unsent

    def run(self, scene: Scene, ticks: int, goals: NDArray[Any]) -> Stretch:
        if not self._awake:
            self.start_us, self._awake = self._wake_ecu(scene), True
            self._worst_us, self._unsent_before = 0, self._link.unsent
        return super().run(scene, ticks, goals)

    def conditions(self) -> list[Condition]:
        unsent = self._link.unsent - self._unsent_before
        return [
            Condition(
                f"The rig sent every frame, none over {_LATEST_US // 1000} ms late",
                self._worst_us <= _LATEST_US and not unsent,
                f"up to {self._worst_us / 1000:.0f} ms late, {unsent} unsent",
            )
        ]

    def _exchange(self, scene: Scene, tick: int, seen: NDArray[np.float64]) -> list[Frames]:
        tick_us = self.start_us + tick * TICK_US
        received, sent = self._carry(scene, scene.sensed, tick, tick_us)
        seen[:] = scene.truth[: len(SIGNALS)]
        if self.harness.remote:
            sent["flags"] |= AUTHENTIC
        self._as_sent.receive(sent)
        self._as_sent.sample(tick_us, seen)
        return [received, sent]

    def _carry(
        self, scene: Scene, inputs: NDArray[np.float64], tick: int, tick_us: int
    ) -> tuple[Frames, Frames]:
        self._clock.sleep_until(tick_us)
        sent = self.harness.send(inputs, tick, tick_us)
        self._link.send(sent)
        now_us = self._clock.now_us()
        self._worst_us = max(self._worst_us, now_us - tick_us)
        self._inbox.collect(tick_us)
        self._link.mend(now_us)
        return self.harness.receive(self._inbox.take(tick_us), tick_us, scene.truth), sent

    def _wake_ecu(self, scene: Scene) -> int:
        """With the world held still, so that no run inherits the last one's state."""
        sense_now, _ = halves_of_a_tick()
        sense_now(scene)
        self._inbox.discard_backlog()
        inputs, start_us = scene.sensed.copy(), self._clock.now_us()
        tick = heard = 0
        while heard <= _IGNITION_OFF_TICKS + _START_UP_TICKS:
            if not heard and tick > _PATIENCE_TICKS:
                cause = self._link.failure or "no ECU answers; is it running, and is --map right?"
                raise BusError(f"{self._link.name}: {cause}")
            # An ECU that sleeps with the ignition off answers only once it is on.
            inputs[SLOTS["ignition"]] = not 1 <= heard <= _IGNITION_OFF_TICKS
            # Standing, so that a stop left over from the last run is completed.
            inputs[SLOTS["speed"]] = scene.sensed[SLOTS["speed"]] * (heard > _IGNITION_OFF_TICKS)
            inputs[SLOTS["brake_pedal"]] = heard < _IGNITION_OFF_TICKS + _START_UP_TICKS // 2
            self._carry(scene, inputs, tick, start_us + tick * TICK_US)
            if heard or not np.isnan(scene.truth[self._on_wire]).all():
                heard += 1
            tick += 1
        return start_us + tick * TICK_US
