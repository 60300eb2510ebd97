"""The remote's end, for the rig: it answers the latest challenge that it has heard."""

from typing import Any

import numpy as np

from acsf_ctrl.access.key import Key
from acsf_ctrl.access.protocol import CHALLENGE, FRAME_BYTES, MAC, Protocol, claims_authority
from acsf_ctrl.codec.integrity import protect, protection_of
from acsf_ctrl.frames import Frames
from acsf_ctrl.jit import bound, compiled


class Remote:
    def __init__(self, protocol: Protocol, key: Key) -> None:
        self._protocol, self._key = protocol, key
        self._challenge = b""
        self._protection = np.array([protection_of(protocol.remote)])
        self._protect = bound(_protect_again, self._protection, np.zeros(1, np.uint8))

    def hear(self, frames: Frames) -> None:
        for frame in frames[frames["can_id"] == self._protocol.challenge_id]:
            self._challenge = frame["data"][CHALLENGE].tobytes()

    def sign(self, frames: Frames) -> None:
        for index in np.flatnonzero(frames["can_id"] == self._protocol.remote_id):
            data = frames[index]["data"]
            payload = data[:FRAME_BYTES].tobytes()
            if claims_authority(payload):
                data[MAC] = list(self._protocol.mac(self._key, payload, self._challenge))
                self._protect(self._protection, data)


@compiled
def _protect_again(protection: Any, data: Any) -> None:
    """A new checksum under the counter that the frame already has."""
    protection[0]["counter"] = np.int64(data[1] & 0x0F) - 1
    protect(protection[0], data)
