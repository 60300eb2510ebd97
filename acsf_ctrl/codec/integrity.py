"""Counters and checksums in compiled code.

The project's own bus has a short path. Every other scheme is data, made in `profiles`.
"""

from typing import Any

import numpy as np
from cantools.database.can import Message

from acsf_ctrl.codec.bits import LAYOUT, read_window, write_bits
from acsf_ctrl.codec.checksums import SAE_J1850_ZERO, TABLES
from acsf_ctrl.codec.dbc import attribute
from acsf_ctrl.frames import MAX_PAYLOAD
from acsf_ctrl.jit import compiled, inlined

UNPROTECTED, E2E_PROFILE_1, DECLARED = range(3)
SUM = -1
"""In place of a row of `TABLES`."""

# What becomes of a frame.
GOOD, BAD_CRC, BAD_COUNTER, TOO_SHORT, UNKNOWN_MULTIPLEXER = OUTCOMES = range(5)

VARIANTS = 16
_MAX_STEPS = MAX_PAYLOAD + 2  # a data id may follow the payload

# A layout that is all zeros reads 0 and writes nothing: no counter, or no checksum.
_SCHEME = np.dtype(
    [
        ("counter", LAYOUT),
        ("counts", "i8"),  # 0 without a counter
        ("checksum", LAYOUT),
        ("table", "i8"),
        # The checksum runs over `data[places] & masks`. Its start value, the data id and the
        # final XOR come to one constant, which may vary with the counter.
        ("steps", "i8"),
        ("places", "u1", _MAX_STEPS),
        ("masks", "u1", _MAX_STEPS),
        ("constants", "u8", VARIANTS),
        # Header fields that never change, such as the length.
        ("fixed_bits", "u1", MAX_PAYLOAD),
        ("fixed", "u1", MAX_PAYLOAD),
        ("own_bits", "u1", MAX_PAYLOAD),
    ],
    align=True,
)
PROTECTION = np.dtype(
    [
        ("profile", "i8"),
        ("length", "i8"),
        ("seed", "i8"),  # the checksum so far, over what is not in the payload
        ("counter", "i8"),  # of the last frame; -1 before the first
        ("scheme", _SCHEME),
    ],
    align=True,
)

_PROFILE_1_COUNTS = 15
_SAE_J1850 = TABLES[SAE_J1850_ZERO.row].astype(np.uint8)


def blank_protection(profile: int, length: int) -> Any:
    protection = np.zeros(1, PROTECTION)[0]
    protection["profile"], protection["length"], protection["counter"] = profile, length, -1
    return protection


def protection_of(message: Message) -> Any:
    """A `PROTECTION` record from the message's attributes. ValueError if they make no sense."""
    name, data_id = attribute(message, "AcsfE2EProfile"), attribute(message, "AcsfE2EDataId")
    if not name:
        return blank_protection(UNPROTECTED, 0)
    if name != "P01":
        raise ValueError(f"{message.name} has the unknown AcsfE2EProfile {name!r}")
    if not isinstance(data_id, int) or not 0 <= data_id <= 0xFFFF or message.length < 2:
        raise ValueError(f"{message.name} needs a 16-bit AcsfE2EDataId and 2 bytes for profile 1")
    protection = blank_protection(E2E_PROFILE_1, message.length)
    protection["seed"] = SAE_J1850_ZERO.register_after(data_id.to_bytes(2, "little"))
    protection["scheme"]["own_bits"][:2] = 0xFF, 0x0F
    return protection


def protection_bits(protection: Any) -> set[int]:
    """The places that `protect` writes."""
    bits = np.unpackbits(protection["scheme"]["own_bits"], bitorder="little")
    return set(np.flatnonzero(bits).tolist())


@inlined
def _profile_1_crc(protection: Any, data: Any) -> Any:
    crc = np.uint8(protection["seed"])
    for place in range(1, protection["length"]):
        crc = _SAE_J1850[crc ^ data[place]]
    return crc


@inlined
def _checksum(scheme: Any, data: Any, counter: Any) -> Any:
    register, low_byte = np.uint64(0), np.uint64(0xFF)
    for step in range(scheme["steps"]):
        byte = np.uint64(data[scheme["places"][step]] & scheme["masks"][step])
        if scheme["table"] == SUM:
            register += byte
        else:
            shifted = register >> np.uint64(8)
            register = TABLES[scheme["table"], (register ^ byte) & low_byte] ^ shifted
    constant = scheme["constants"][counter & VARIANTS - 1]
    total = register + constant if scheme["table"] == SUM else register ^ constant
    return np.uint64(total).view(np.int64) & scheme["checksum"]["mask"]


# These two are calls, so that they add nothing to the loops that use the short path.
@compiled
def _check_declared(protection: Any, data: Any) -> int:
    scheme = protection["scheme"]
    counter = read_window(scheme["counter"], data)
    if read_window(scheme["checksum"], data) != _checksum(scheme, data, counter):
        return BAD_CRC
    for place in range(protection["length"]):
        if data[place] & scheme["fixed_bits"][place] != scheme["fixed"][place]:
            return BAD_CRC
    if scheme["counts"] and (counter == protection["counter"] or counter >= scheme["counts"]):
        return BAD_COUNTER
    protection["counter"] = counter
    return GOOD


@compiled
def _protect_declared(protection: Any, data: Any) -> None:
    scheme = protection["scheme"]
    for place in range(protection["length"]):
        data[place] = data[place] & ~scheme["own_bits"][place] | scheme["fixed"][place]
    counter = (protection["counter"] + 1) % max(scheme["counts"], 1)
    protection["counter"] = counter
    write_bits(scheme["counter"], data, counter)
    write_bits(scheme["checksum"], data, _checksum(scheme, data, counter))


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
    elif protection["profile"] == DECLARED:
        return _check_declared(protection, data)
    return GOOD


@inlined
def protect(protection: Any, data: Any) -> None:
    """Add the next counter and the checksum to an otherwise finished payload."""
    if protection["profile"] == E2E_PROFILE_1:
        protection["counter"] = (protection["counter"] + 1) % _PROFILE_1_COUNTS
        data[1] = (data[1] & 0xF0) | np.uint8(protection["counter"])
        data[0] = _profile_1_crc(protection, data)
    elif protection["profile"] == DECLARED:
        _protect_declared(protection, data)
