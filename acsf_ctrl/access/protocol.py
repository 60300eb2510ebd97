"""What both ends agree on: the two messages, and the bytes that are signed."""

import warnings
from functools import cache
from typing import NamedTuple

from cantools.database.can import Message

from acsf_ctrl.access.key import Key
from acsf_ctrl.codec.dbc import attribute, builtin_dbc, can_id_of, load_messages
from acsf_ctrl.codec.vehicle_map import VehicleMap

FRAME_BYTES = 8
SIGNED, MAC, CHALLENGE = slice(1, 4), slice(4, 8), slice(2, 8)
CHALLENGE_BYTES = 6
COUNTS = 15


class Protocol(NamedTuple):
    remote: Message
    challenge: Message
    channel: str | None

    @property
    def remote_id(self) -> int:
        return can_id_of(self.remote)

    @property
    def challenge_id(self) -> int:
        return can_id_of(self.challenge)

    def mac(self, key: Key, payload: bytes, challenge: bytes) -> bytes:
        data_id: int = attribute(self.remote, "AcsfE2EDataId")
        return key.cmac(data_id.to_bytes(2) + payload[SIGNED] + challenge)[: MAC.stop - MAC.start]


def protocol_of(vehicle_map: VehicleMap) -> Protocol | None:
    """None where `remote_authorised` does not come from the project's own remote message."""
    for field in vehicle_map.fields("remote_authorised"):
        if field.is_earned:
            return Protocol(field.message, _challenge_message(), field.channel)
    return None


def claims_authority(payload: bytes) -> bool:
    return payload[2] & 0b11 == 1


def counter_of(payload: bytes) -> int:
    return payload[1] & 0x0F


@cache
def _challenge_message() -> Message:
    messages = load_messages(builtin_dbc(), warnings.warn)
    return next(message for message in messages if message.name == "REMOTE_CHALLENGE")
