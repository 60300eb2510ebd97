"""Counters and checksums. A new profile needs a branch in `protection_of`, `check`, `protect`."""

from typing import Any

import numpy as np
from cantools.database.can import Message

from acsf_ctrl.codec.dbc import attribute
from acsf_ctrl.jit import inlined

UNPROTECTED, E2E_PROFILE_1 = range(2)

# What becomes of a frame.
GOOD, BAD_CRC, BAD_COUNTER, TOO_SHORT, UNKNOWN_MULTIPLEXER = OUTCOMES = range(5)

PROTECTION = np.dtype(
    [
        ("profile", "i8"),
        ("length", "i8"),
        ("seed", "i8"),  # the checksum so far, over what is not in the payload
        ("counter", "i8"),  # of the last frame; -1 before the first
    ],
    align=True,
)

_PROFILE_1_BITS = 12
_PROFILE_1_COUNTS = 15


def _crc8_table(polynomial: int) -> Any:
    table = np.arange(256)
    for _ in range(8):
        table = np.where(table & 0x80, table << 1 ^ polynomial, table << 1) & 0xFF
    return table.astype(np.uint8)


_SAE_J1850 = _crc8_table(0x1D)


def protection_of(message: Message) -> Any:
    """A `PROTECTION` record from the message's attributes. ValueError if they make no sense."""
    name, data_id = attribute(message, "AcsfE2EProfile"), attribute(message, "AcsfE2EDataId")
    if not name:
        return np.array((UNPROTECTED, 0, 0, -1), PROTECTION)[()]
    if name != "P01":
        raise ValueError(f"{message.name} has the unknown AcsfE2EProfile {name!r}")
    if not isinstance(data_id, int) or not 0 <= data_id <= 0xFFFF or message.length < 2:
        raise ValueError(f"{message.name} needs a 16-bit AcsfE2EDataId and 2 bytes for profile 1")
    seed = _SAE_J1850[_SAE_J1850[data_id & 0xFF] ^ (data_id >> 8)]
    return np.array((E2E_PROFILE_1, message.length, seed, -1), PROTECTION)[()]


def protection_bits(protection: Any) -> set[int]:
    """The places that `protect` writes."""
    return set(range(_PROFILE_1_BITS if protection["profile"] == E2E_PROFILE_1 else 0))


@inlined
def _profile_1_crc(protection: Any, data: Any) -> Any:
    crc = np.uint8(protection["seed"])
    for place in range(1, protection["length"]):
        crc = _SAE_J1850[crc ^ data[place]]
    return crc


@inlined
def check(protection: Any, data: Any) -> int:
    """Judge a received payload, and remember its counter. A gap in the count is no fault."""
    if protection["profile"] == E2E_PROFILE_1:
        if data[0] != _profile_1_crc(protection, data):
            return BAD_CRC
        counter = np.int64(data[1]) & 0x0F
        if counter == protection["counter"] or counter >= _PROFILE_1_COUNTS:
            return BAD_COUNTER
        protection["counter"] = counter
    return GOOD


@inlined
def protect(protection: Any, data: Any) -> None:
    """Add the next counter and the checksum to an otherwise finished payload."""
    if protection["profile"] == E2E_PROFILE_1:
        protection["counter"] = (protection["counter"] + 1) % _PROFILE_1_COUNTS
        data[1] = (data[1] & 0xF0) | np.uint8(protection["counter"])
        data[0] = _profile_1_crc(protection, data)
