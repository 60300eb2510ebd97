"""A real bus, listened to. Nothing here can send."""

from collections.abc import Collection
from typing import Any

import numpy as np

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.cockpit.cluster import SHOWN
from acsf_ctrl.cockpit.instruments import Instruments
from acsf_ctrl.cockpit.source import REFERENCE, Source
from acsf_ctrl.cockpit.tap import Tap
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.kernel.machine import Machine
from acsf_ctrl.recordings.ticks import block_spans
from acsf_ctrl.runtime.clock import Clock
from acsf_ctrl.runtime.inbox import Inbox
from acsf_ctrl.runtime.link import Link
from acsf_ctrl.signals import INPUTS, OUTPUTS, TICK_US


class Watch(Source):
    """Where the map has none of an ECU's outputs, the reference runs along on its inputs."""

    kind = "Bus"

    def __init__(self, calibration: Calibration, bus: VehicleMap, link: Link, clock: Clock) -> None:
        self._tap = Tap(bus, whole=False)
        own = any(name in SHOWN for name in self._tap.names)
        outputs = "the outputs on the bus" if own else f"{REFERENCE}, as the map names none"
        super().__init__(calibration, link.name, outputs, ())
        self._reference = None if own else Machine(limits_of(calibration))
        supplied = {*self._tap.names, *(() if own else OUTPUTS)}
        self.instruments = Instruments(calibration, supplied, self._tap, whole=False)

        self._link, self._clock, self._inbox = link, clock, Inbox(link, clock)
        link.reserve_for([message.can_id for message in self._tap.messages], keep_others=False)
        self._start_us = clock.now_us()
        self.advance(0, ())

    def advance(self, seconds: float, held: Collection[str]) -> None:
        now_us = self._clock.now_us()
        self._inbox.collect(now_us)
        self._link.mend(now_us)
        due = (now_us - self._start_us) // TICK_US + 1
        for first, ticks in block_spans(self.instruments.ticks, due):
            first_us = self._start_us + first * TICK_US
            frames = self._inbox.take(first_us + (ticks - 1) * TICK_US)
            columns = self._tap.decode(frames, first_us, ticks)
            if self._reference:
                names = [name for name in columns if name in INPUTS]
                inputs = np.array([columns[name] for name in names]).reshape(len(names), ticks)
                columns |= zip(OUTPUTS, self._reference.run(names, inputs), strict=True)
            self.instruments.feed(columns, ticks)

    def picture(self) -> dict[str, Any]:
        picture = super().picture()
        if picture["lost"] and self._link.failure:
            picture["lost"] = f"The bus has failed: {self._link.failure}"
        return picture
