"""The compiled splitter of a table's rows, which also reads the numbers that are easy to get exact.

The text ends with a line feed. Only a quoted cell steps past one, after a test of its own.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.jit import compiled, inlined
from acsf_ctrl.recordings.formats.scanning import (
    NEWLINE,
    POINT,
    SPACE,
    Bytes,
    byte_at,
    digit_at,
    is_blank,
)

EMPTY, NUMBER, LONG_NUMBER, OTHER = range(4)
"""What a cell holds. The last two are copied out for Python, each followed by a line feed."""

ROW = np.dtype([("line", "i8"), ("cells", "i8"), ("filled", "i8")], align=True)
"""`filled` counts up to the last cell that is not empty."""

_QUOTE, _MINUS, _HASH, _E, _PLUS = b'"-#e+'
_NAN = tuple(b"nan")
# Up to here a whole number and a power of ten are exact, so their quotient is rounded rightly.
_EXACT_DIGITS = 15
_POWERS = np.array([float(10**power) for power in range(_EXACT_DIGITS + 1)])


class Sheet(NamedTuple):
    """`slots` gives each column of the file its column in `values` and `kinds`, or -1."""

    slots: NDArray[np.int64]
    marks: NDArray[np.int64]
    rows: NDArray[Any]
    values: NDArray[np.float64]
    kinds: NDArray[np.uint8]
    long_numbers: Bytes
    others: Bytes


@inlined
def _cell(text: Bytes, at: int, delimiter: int) -> tuple[int, int, int, int]:
    """Its start and stop without blanks, where it ends (-1 within quotes), and its line feeds."""
    while is_blank(byte_at(text, at)) and (byte_at(text, at) != delimiter or delimiter == SPACE):
        at += 1
    start, feeds, quoted = at, 0, byte_at(text, at) == _QUOTE
    within = False
    while within or byte_at(text, at) not in (delimiter, NEWLINE):
        within ^= quoted and byte_at(text, at) == _QUOTE
        feeds += byte_at(text, at) == NEWLINE
        at += 1
        if at == len(text):
            return start, start, -1, feeds
    stop = at
    while stop > start and is_blank(byte_at(text, stop - 1)):
        stop -= 1
    if quoted and stop - start > 1 and byte_at(text, stop - 1) == _QUOTE:
        start, stop = start + 1, stop - 1
    return start, stop, at, feeds


@inlined
def _number(text: Bytes, at: int, stop: int, mark: int) -> tuple[int, float]:
    if stop - at == len(_NAN) and (text[at], text[at + 1], text[at + 2]) == _NAN:
        return NUMBER, np.nan
    sign = -1.0 if byte_at(text, at) == _MINUS else 1.0
    at += sign < 0
    whole, digits, decimals = 0, 0, -1
    while at < stop and (digit_at(text, at) < 10 or (byte_at(text, at) == mark and decimals < 0)):
        if byte_at(text, at) == mark:
            decimals = 0
        else:
            whole = whole * 10 + digit_at(text, at) if digits < _EXACT_DIGITS else 0
            digits, decimals = digits + 1, decimals + (decimals >= 0)
        at += 1
    if at == stop and 0 < digits <= _EXACT_DIGITS:
        return NUMBER, sign * (whole / _POWERS[max(decimals, 0)])
    if at + 1 < stop and byte_at(text, at) | 0x20 == _E:
        at += 2 if byte_at(text, at + 1) in (_MINUS, _PLUS) and at + 2 < stop else 1
        while at < stop and digit_at(text, at) < 10:
            at += 1
    return LONG_NUMBER if at == stop and digits else OTHER, np.nan


@inlined
def _copy(text: Bytes, start: int, stop: int, mark: int, copies: Bytes, used: int) -> int:
    for at in range(start, stop):
        byte = byte_at(text, at)
        copies[used + at - start] = POINT if byte == mark else SPACE if byte == NEWLINE else byte
    copies[used + stop - start] = NEWLINE
    return used + stop - start + 1


@compiled
def scan_rows(text: Bytes, line: int, delimiter: int, sheet: Sheet) -> tuple[int, ...]:
    """Stops at the end, when the sheet is full, or at a row whose quotes go on beyond the text.

    Returns the place and line of that, the rows, and the bytes in `long_numbers` and `others`,
    which must each have the size of the text.
    """
    done, count, long_bytes, other_bytes = 0, 0, 0, 0
    while done < len(text) and count < len(sheet.rows):
        at, cells, filled, lines, long_used, other_used = done, 0, 0, 1, long_bytes, other_bytes
        comment = byte_at(text, at) == _HASH
        while True:
            start, stop, at, feeds = _cell(text, at, NEWLINE if comment else delimiter)
            if at < 0:
                return done, line, count, long_bytes, other_bytes
            slot = sheet.slots[cells] if cells < len(sheet.slots) else -1
            cells, lines = cells + 1, lines + feeds
            filled = cells if stop > start and not comment else filled
            if slot >= 0 and filled == cells:
                kind, sheet.values[count, slot] = _number(text, start, stop, sheet.marks[slot])
                sheet.kinds[count, slot] = kind
                if kind == LONG_NUMBER:
                    mark = sheet.marks[slot]
                    long_used = _copy(text, start, stop, mark, sheet.long_numbers, long_used)
                elif kind == OTHER:
                    other_used = _copy(text, start, stop, POINT, sheet.others, other_used)
            at += 1
            if byte_at(text, at - 1) == NEWLINE:
                break
        if filled:
            row = sheet.rows[count]
            row["line"], row["cells"], row["filled"] = line, cells, filled
            count += 1
        done, line, long_bytes, other_bytes = at, line + lines, long_used, other_used
    return done, line, count, long_bytes, other_bytes
