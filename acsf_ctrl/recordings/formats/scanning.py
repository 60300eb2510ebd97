"""Pieces of compiled line scanners.

The text ends with a line feed, and nothing here steps past one, so nothing reads out of bounds.
A piece returns -1 as its value for anything that it does not expect.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.jit import inlined

Bytes = NDArray[np.uint8]
Spellings = NDArray[np.int64]
"""A row for each channel that the file has named so far: its index, its length, its letters."""

NEWLINE, RETURN, SPACE, TAB, POINT = b"\n\r \t."
_LONGEST_SPELLING, _MOST_SPELLINGS = 16, 32
_NO_DIGIT = 255
_DIGITS = np.full(256, _NO_DIGIT, np.uint8)
_DIGITS[list(b"0123456789abcdefABCDEF")] = [*range(16), *range(10, 16)]


def blank_spellings() -> Spellings:
    return np.zeros((_MOST_SPELLINGS, 2 + _LONGEST_SPELLING), np.int64)


def learn_spelling(spellings: Spellings, spelling: bytes, index: int) -> None:
    """Those that do not fit stay with the grammar."""
    free = np.flatnonzero(spellings[:, 1] == 0)
    if len(free) and len(spelling) <= _LONGEST_SPELLING:
        spellings[free[0], : 2 + len(spelling)] = [index, len(spelling), *spelling]


@inlined
def byte_at(text: Bytes, at: int) -> Any:
    """An unsigned index spares the test for a negative one."""
    return np.int64(text[np.uint64(at)])


@inlined
def digit_at(text: Bytes, at: int) -> Any:
    """From 0 to 15, or more where there is none."""
    return np.int64(_DIGITS[text[np.uint64(at)]])


@inlined
def is_blank(byte: int) -> bool:
    return byte in (SPACE, TAB, RETURN)


@inlined
def ends_word(byte: int) -> bool:
    return is_blank(byte) or byte == NEWLINE


@inlined
def after_blanks(text: Bytes, at: int) -> int:
    while is_blank(byte_at(text, at)):
        at += 1
    return at


@inlined
def number_at(text: Bytes, at: int, base: int, most_digits: int) -> tuple[int, int]:
    start, value = at, 0
    while digit_at(text, at) < base and at - start < most_digits:
        value = value * base + digit_at(text, at)
        at += 1
    return (value if at > start and digit_at(text, at) >= base else -1), at


@inlined
def time_at(text: Bytes, at: int, decimals: int) -> tuple[int, int]:
    """Seconds with a fraction, in units of the last of `decimals`."""
    value, at = number_at(text, at, 10, 18 - decimals)
    if value < 0 or byte_at(text, at) != POINT:
        return -1, at
    start = at = at + 1
    while at - start < decimals and digit_at(text, at) < 10:
        value = value * 10 + digit_at(text, at)
        at += 1
    for _ in range(at - start, decimals):
        value *= 10
    value += 5 <= digit_at(text, at) < 10
    while digit_at(text, at) < 10 and at - start < 12:
        at += 1
    return value, at


@inlined
def channel_at(text: Bytes, at: int, spellings: Spellings) -> tuple[int, int]:
    for row in range(len(spellings)):
        length, same = spellings[row, 1], 0
        if length == 0:
            break
        while same < length and byte_at(text, at + same) == spellings[row, 2 + same]:
            same += 1
        if same == length and is_blank(byte_at(text, at + same)):
            return spellings[row, 0], at + same
    return -1, at


@inlined
def keep(frame: Any, time: int, can_id: int, channel: int, length: int, flags: int) -> None:
    frame["time_us"], frame["can_id"], frame["channel"] = time, can_id, channel
    frame["length"], frame["flags"] = length, flags
