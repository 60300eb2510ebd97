"""The controller's end: it sets challenges, and marks the frames that answer one."""

import hmac
import secrets
from collections import deque
from typing import NamedTuple

import numpy as np

from acsf_ctrl.access.key import Key
from acsf_ctrl.access.protocol import (
    CHALLENGE,
    CHALLENGE_BYTES,
    COUNTS,
    FRAME_BYTES,
    MAC,
    Protocol,
    claims_authority,
    counter_of,
)
from acsf_ctrl.codec.fields import Field
from acsf_ctrl.codec.transmitter import Outgoing, build_transmitter
from acsf_ctrl.codec.transmitting import emit_frames
from acsf_ctrl.frames import AUTHENTIC, ERROR, REMOTE, Frames, blank_frames
from acsf_ctrl.jit import bound

_LIFETIME_US = 200_000
_ALIVE = 4  # challenges, at one in 50 ms
# A challenge lives for ten frames, so an earlier frame's counter is at least five steps ahead.
_LONGEST_STEP = 4


class _Challenge(NamedTuple):
    number: int
    time_us: int
    value: bytes


class Gatekeeper:
    """It goes by the frames' stamps alone, so a replay decides as the live run did."""

    def __init__(self, protocol: Protocol, key: Key) -> None:
        self.protocol, self._key = protocol, key
        self.channel: int | None = None
        self.refused = 0
        self._challenges: deque[_Challenge] = deque(maxlen=_ALIVE)
        self._numbered = 0
        self._last_accepted = (-1, 0)  # its challenge's number, and its counter
        field = Field(protocol.challenge, protocol.challenge.get_signal_by_name("challenge"))
        self._sender = build_transmitter([Outgoing(field, 0)])

    def warm_up(self) -> None:
        bound(emit_frames, self._sender, np.zeros(1), 0, 0, blank_frames(1))

    def challenge(self, tick: int, time_us: int) -> Frames:
        """The frame that is due in this tick, if any. It counts once it has been reviewed."""
        value, frames = np.array([secrets.randbits(8 * CHALLENGE_BYTES)], float), blank_frames(1)
        return frames[: emit_frames(self._sender, value, tick, time_us, frames)]

    def review(self, frames: Frames) -> None:
        """Mark the remote's authentic frames. Challenges among `frames` must be our own."""
        ids, challenge_id = frames["can_id"], self.protocol.challenge_id
        for index in np.flatnonzero((ids == self.protocol.remote_id) | (ids == challenge_id)):
            frame = frames[index]
            elsewhere = self.channel is not None and frame["channel"] != self.channel
            if elsewhere or frame["length"] < FRAME_BYTES or frame["flags"] & (REMOTE | ERROR):
                continue
            payload, time_us = frame["data"][:FRAME_BYTES].tobytes(), int(frame["time_us"])
            if frame["can_id"] == challenge_id:
                self._numbered += 1
                self._challenges.append(_Challenge(self._numbered, time_us, payload[CHALLENGE]))
            elif claims_authority(payload):
                if self._accepts(payload, time_us):
                    frame["flags"] |= AUTHENTIC
                else:
                    self.refused += 1

    def _accepts(self, payload: bytes, time_us: int) -> bool:
        last_number, last_counter = self._last_accepted
        for number, set_us, value in reversed(self._challenges):
            if number < last_number or time_us - set_us > _LIFETIME_US:
                break
            if hmac.compare_digest(self.protocol.mac(self._key, payload, value), payload[MAC]):
                step = (counter_of(payload) - last_counter) % COUNTS
                if number == last_number and not 1 <= step <= _LONGEST_STEP:
                    return False
                self._last_accepted = number, counter_of(payload)
                return True
        return False
