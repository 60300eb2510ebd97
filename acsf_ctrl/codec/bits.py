"""Where a signal lies in a payload, and reading and writing it there.

A signal's bits travel as an int64: the top half of a 64-bit unsigned range looks negative.
"""

from typing import Any

import numpy as np
from cantools.database.can import Signal
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from acsf_ctrl.frames import MAX_PAYLOAD
from acsf_ctrl.jit import COMPILING, inlined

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


def _word_at(data: Any, byte: Any, big_endian: Any) -> Any:
    return data[byte : byte + 8].view(">i8" if big_endian else "<i8")[0]


def _word_at_in_llvm(_: Any, data: Any, byte: Any, big_endian: Any) -> Any:
    """One unaligned load and one byte swap, which LLVM does not find in a loop over bytes."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        array = context.make_array(data)(context, builder, arguments[0])
        word_type = context.get_value_type(types.int64)
        first = builder.zext(arguments[1], word_type)
        if context.enable_boundscheck:  # NUMBA_BOUNDSCHECK does not see a raw load by itself
            last = builder.add(first, word_type(7))
            cgutils.do_boundscheck(context, builder, last, array.nitems)
        address = builder.gep(array.data, [first])
        word = builder.load(builder.bitcast(address, word_type.as_pointer()), align=1)
        return builder.select(arguments[2], builder.bswap(word), word)

    return types.int64(data, byte, big_endian), generate


_load_word = intrinsic(_word_at_in_llvm) if COMPILING else _word_at


@inlined
def _trimmed(layout: Any, bits: Any) -> Any:
    return ((bits & layout["mask"]) ^ layout["sign_bit"]) - layout["sign_bit"]


@inlined
def read_window(layout: Any, data: Any) -> Any:
    """`read_bits` for a layout that is `in_window`."""
    word = _load_word(data, layout["window"], layout["big_endian"])
    return _trimmed(layout, word >> np.int64(layout["shift"]))


@inlined
def read_bits(layout: Any, data: Any) -> Any:
    """The signal's bits, with the sign extended."""
    if layout["in_window"]:
        return read_window(layout, data)
    # Nine bytes: the least significant one, and a word beside it.
    byte, low_bit = layout["low_byte"], np.int64(layout["low_bit"])
    beside = np.uint8(byte - 8 if layout["big_endian"] else byte + 1)
    upper = _load_word(data, beside, layout["big_endian"])
    return _trimmed(layout, upper << 8 - low_bit | np.int64(data[byte]) >> low_bit)


@inlined
def write_bits(layout: Any, data: Any, bits: Any) -> None:
    """Into a place that holds zeros."""
    bits &= layout["mask"]
    byte, low_bit = np.int64(layout["low_byte"]), np.int64(layout["low_bit"])
    data[byte] |= np.uint8((bits << low_bit) & 0xFF)
    rest = np.uint64(bits) >> np.uint64(8 - low_bit)
    while rest:
        byte += -1 if layout["big_endian"] else 1
        data[byte] |= np.uint8(rest & np.uint64(0xFF))
        rest >>= np.uint64(8)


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
