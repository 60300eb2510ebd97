"""Where a signal lies in a payload, and reading and writing it there.

A signal's bits travel as an int64: the top half of a 64-bit unsigned range looks negative.
"""

from typing import Any

import numpy as np
from cantools.database.can import Signal

from acsf_ctrl.frames import MAX_PAYLOAD
from acsf_ctrl.jit import inlined

# How the bits make a number.
INTEGER, UNSIGNED_64, FLOAT_32, FLOAT_64 = range(4)

LAYOUT = np.dtype(
    [
        ("mask", "i8"),
        ("sign_bit", "i8"),  # 0 unless the sign needs extending
        ("kind", "u1"),
        ("length", "u1"),
        ("big_endian", "?"),
        ("low_byte", "u1"),  # the least significant bit's byte, and its place in it
        ("low_bit", "u1"),
        ("in_window", "?"),  # whether one load of eight bytes holds the whole signal
        ("window", "u1"),
        ("shift", "u1"),
    ],
    align=True,
)


def as_int64(number: int) -> int:
    return (number + (1 << 63)) % (1 << 64) - (1 << 63)


def bit_places(signal: Signal) -> list[int]:
    """8 * byte + bit of each of the signal's bits, the least significant first."""
    if signal.byte_order == "little_endian":
        return list(range(signal.start, signal.start + signal.length))
    first = signal.start ^ 7
    return [place ^ 7 for place in reversed(range(first, first + signal.length))]


def bytes_needed(signal: Signal) -> int:
    return max(bit_places(signal)) // 8 + 1


def raw_range(signal: Signal) -> tuple[int, int]:
    """Of an integer signal."""
    lowest = -(1 << signal.length - 1) if signal.is_signed else 0
    return lowest, lowest + (1 << signal.length) - 1


def bits_of(signal: Signal, raw: float) -> int:
    """What `read_bits` gives for this raw number."""
    if not signal.is_float:
        return as_int64(round(raw))
    if signal.length == 64:
        return int(np.float64(raw).view(np.int64))
    with np.errstate(over="ignore"):
        return int(np.float32(raw).view(np.uint32))


def layout_of(signal: Signal) -> Any:
    """A `LAYOUT` record. ValueError if the signal cannot lie in a frame."""
    length = signal.length
    if length > 64 or (signal.is_float and length not in (32, 64)):
        raise ValueError(f"{signal.name} cannot be a number of {length} bits")
    if signal.start < 0 or bytes_needed(signal) > MAX_PAYLOAD:
        raise ValueError(f"{signal.name} lies outside the {MAX_PAYLOAD} bytes of the longest frame")
    places = bit_places(signal)
    low_byte, low_bit = divmod(places[0], 8)
    big_endian = signal.byte_order == "big_endian"
    window = min(min(places) // 8, MAX_PAYLOAD - 8)
    in_window = bytes_needed(signal) <= window + 8
    shift = 8 * (window + 7 - low_byte if big_endian else low_byte - window) + low_bit
    if signal.is_float:
        kind = FLOAT_32 if length == 32 else FLOAT_64
    else:
        kind = UNSIGNED_64 if length == 64 and not signal.is_signed else INTEGER
    extends_sign = kind == INTEGER and signal.is_signed and length < 64
    mask, sign_bit = as_int64((1 << length) - 1), extends_sign << length - 1
    place = (big_endian, low_byte, low_bit, in_window, window, shift if in_window else 0)
    return np.array((mask, sign_bit, kind, length, *place), LAYOUT)[()]


@inlined
def read_bits(layout: Any, data: Any) -> Any:
    """The signal's bits, with the sign extended."""
    if layout["in_window"]:
        # LLVM makes one load, and one byte swap, of these loops.
        window = np.int64(layout["window"])
        little = big = np.int64(0)
        for step in range(8):
            little |= np.int64(data[window + step]) << 8 * step
        for step in range(8):
            big |= ((little >> 8 * step) & 0xFF) << 56 - 8 * step
        bits = (big if layout["big_endian"] else little) >> np.int64(layout["shift"])
    else:
        byte, low_bit = np.int64(layout["low_byte"]), np.int64(layout["low_bit"])
        bits = np.int64(data[byte]) >> low_bit
        for done in range(8 - low_bit, np.int64(layout["length"]), 8):
            byte += -1 if layout["big_endian"] else 1
            bits |= np.int64(data[byte]) << done
    return ((bits & layout["mask"]) ^ layout["sign_bit"]) - layout["sign_bit"]


@inlined
def write_bits(layout: Any, data: Any, bits: Any) -> None:
    """Into a place that holds zeros."""
    bits &= layout["mask"]
    byte, low_bit = np.int64(layout["low_byte"]), np.int64(layout["low_bit"])
    data[byte] |= np.uint8((bits << low_bit) & 0xFF)
    for done in range(8 - low_bit, np.int64(layout["length"]), 8):
        byte += -1 if layout["big_endian"] else 1
        data[byte] |= np.uint8((np.uint64(bits) >> np.uint64(done)) & np.uint64(0xFF))


@inlined
def number_from(layout: Any, bits: Any) -> Any:
    """The raw number that the bits stand for."""
    if layout["kind"] == INTEGER:
        return np.float64(bits)
    if layout["kind"] == UNSIGNED_64:
        return np.float64(np.uint64(bits))
    if layout["kind"] == FLOAT_32:
        return np.float64(np.uint32(bits).view(np.float32))
    return np.int64(bits).view(np.float64)


@inlined
def bits_from(layout: Any, raw: Any) -> Any:
    """The bits nearest to a raw number that is within the signal's range."""
    if layout["kind"] == INTEGER:
        return np.int64(np.rint(raw))
    if layout["kind"] == UNSIGNED_64:
        return np.int64(np.uint64(np.rint(raw)))
    if layout["kind"] == FLOAT_32:
        return np.int64(np.float32(raw).view(np.uint32))
    return np.float64(raw).view(np.int64)
