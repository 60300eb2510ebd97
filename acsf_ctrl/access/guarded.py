"""A decoder with the gatekeeper in front of it."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.access.gatekeeper import Gatekeeper
from acsf_ctrl.access.key import Key
from acsf_ctrl.access.protocol import Protocol, protocol_of
from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import Frames
from acsf_ctrl.signals import TICK_US


class GuardedDecoder(Decoder):
    def __init__(
        self, vehicle_map: VehicleMap, names: Iterable[str], protocol: Protocol, key: Key
    ) -> None:
        self.gatekeeper = Gatekeeper(protocol, key)
        super().__init__(vehicle_map, names)

    def name_channels(self, channels: Sequence[str]) -> None:
        super().name_channels(channels)
        wanted = self.gatekeeper.protocol.channel
        if wanted is not None:
            self.gatekeeper.channel = channels.index(wanted) if wanted in channels else -1

    def receive(self, frames: Frames) -> None:
        self.gatekeeper.review(frames)
        super().receive(frames)

    def resample(
        self,
        frames: Frames,
        first_tick_us: int,
        columns: NDArray[np.float64],
        stamps: NDArray[np.float64] | None = None,
    ) -> int:
        last_tick_us = first_tick_us + (columns.shape[1] - 1) * TICK_US
        self.gatekeeper.review(frames[: np.searchsorted(frames["time_us"], last_tick_us, "right")])
        return super().resample(frames, first_tick_us, columns, stamps)


def decoder_for(vehicle_map: VehicleMap, names: Iterable[str], key: Key | None) -> Decoder:
    """Without a key, no remote on the project's bus is authorised."""
    if key is None:
        return Decoder(vehicle_map, names)
    protocol = protocol_of(vehicle_map)
    if protocol is None:
        raise InputError(f"{vehicle_map.path}: has no use for a key: its remote signs nothing")
    return GuardedDecoder(vehicle_map, names, protocol, key)
