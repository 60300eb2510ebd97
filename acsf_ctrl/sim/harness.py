"""The rig's side of the bus, where frames are signed, and spoilt on purpose."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.access.key import Key
from acsf_ctrl.access.protocol import protocol_of
from acsf_ctrl.access.remote import Remote
from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.frames import Frames
from acsf_ctrl.signals import INPUTS, OUTPUTS, SLOTS
from acsf_ctrl.sim.world import Scene

Tamper = Callable[[Frames], Frames]


class Harness:
    """`to_ecu` and `from_ecu` get each tick's frames; `falsified` inputs are sent, but not true."""

    def __init__(self, vehicle_map: VehicleMap, key: Key | None) -> None:
        self.encoder, self.decoder = Encoder(vehicle_map, INPUTS), Decoder(vehicle_map, OUTPUTS)
        protocol = protocol_of(vehicle_map)
        self.remote = Remote(protocol, key) if protocol and key else None
        self.lacks_key = protocol is not None and key is None
        self.to_ecu: Tamper | None = None
        self.from_ecu: Tamper | None = None
        self.falsified: dict[str, float] = {}

    def is_idle(self, scene: Scene) -> bool:
        """Whether frames pass untouched, so that compiled code can carry them alone."""
        slot = SLOTS["remote_authorised"]
        signing = self.remote and scene.forced[slot] and scene.forced_values[slot] != 0
        return not (signing or self.to_ecu or self.from_ecu or self.falsified)

    def send(self, inputs: NDArray[np.float64], tick: int, time_us: int) -> Frames:
        for name, value in self.falsified.items():
            inputs[SLOTS[name]] = value
        frames = self.encoder.emit(inputs, tick, time_us)
        if self.remote:
            self.remote.sign(frames)
        return self.to_ecu(frames) if self.to_ecu else frames

    def receive(self, frames: Frames, time_us: int, truth: NDArray[np.float64]) -> Frames:
        frames = self.from_ecu(frames) if self.from_ecu else frames
        if self.remote:
            self.remote.hear(frames)
        self.decoder.receive(frames)
        self.decoder.sample(time_us, truth[: len(SLOTS)])
        return frames
