"""The compiled short cut for the data frames of an ASC file."""

from typing import Any

from acsf_ctrl.frames import BITRATE_SWITCH, EXTENDED, FD, MAX_PAYLOAD, Frames
from acsf_ctrl.jit import compiled, inlined
from acsf_ctrl.recordings.formats.common import CLASSIC_PAYLOAD, LARGEST_ID, LARGEST_STANDARD_ID
from acsf_ctrl.recordings.formats.scanning import (
    NEWLINE,
    Bytes,
    Spellings,
    after_blanks,
    byte_at,
    channel_at,
    digit_at,
    ends_word,
    is_blank,
    keep,
    number_at,
    time_at,
)

FD_FLAG, REMOTE_FLAG = 0x1000, 0x10
"""In the flags of a CANFD line."""

_LOWER_CASE = 0x2020
_X, _EQUALS, _A = b"x=A"
_CANFD, _RX, _TX, _DATA, _ID = (
    int.from_bytes(word) for word in (b"CANFD", b"Rx", b"Tx", b"d", b"id")
)


@inlined
def _word(text: Bytes, at: int) -> tuple[int, int]:
    """Its letters as a number, or -1 for a long word; and the start of the next."""
    letters = 0
    while not ends_word(byte_at(text, at)):
        fits = 0 <= letters < 1 << 48 and byte_at(text, at) != 0
        letters = letters << 8 | byte_at(text, at) if fits else -1
        at += 1
    return letters, after_blanks(text, at)


@inlined
def _number(text: Bytes, at: int, base: int, most_digits: int) -> tuple[int, int]:
    value, at = number_at(text, at, base, most_digits)
    return (value if ends_word(byte_at(text, at)) else -1), after_blanks(text, at)


@inlined
def _can_id(text: Bytes, at: int, base: int) -> tuple[int, int]:
    number, at = number_at(text, at, base, 9)
    marked = byte_at(text, at) == _X
    at += marked
    if not 0 <= number <= (LARGEST_ID if marked else LARGEST_STANDARD_ID):
        return -1, at
    return (number | EXTENDED * marked if ends_word(byte_at(text, at)) else -1), at


@inlined
def _payload(text: Bytes, at: int, frame: Any, length: int, base: int) -> int:
    data = frame["data"]
    for index in range(length):
        value, at = _number(text, at, base, 2 if base == 16 else 3)
        if not 0 <= value <= 0xFF:
            return -1
        data[index] = value
    return at


@inlined
def _line_end(text: Bytes, at: int) -> int:
    """Or -1 at a zero byte, where a power loss has joined two lines."""
    while byte_at(text, at) != NEWLINE:
        if byte_at(text, at) == 0:
            return -1
        at += 1
    return at


@inlined
def _trailing_id(text: Bytes, at: int, otherwise: int) -> int:
    while byte_at(text, at) != NEWLINE:
        letters, at = _word(text, at)
        if letters | _LOWER_CASE == _ID and byte_at(text, at) == _EQUALS:
            return _can_id(text, after_blanks(text, at + 1), 10)[0]
        if letters | _LOWER_CASE == _ID:
            return -1
    return otherwise


@inlined
def _scan_line(
    text: Bytes, at: int, frame: Any, spellings: Spellings, decimals: int, base: int
) -> int:
    """Returns the end of the line, or -1."""
    time, at = time_at(text, after_blanks(text, at), decimals)
    if time < 0 or not is_blank(byte_at(text, at)):
        return -1
    at = after_blanks(text, at)
    letters, following = _word(text, at)
    is_fd = letters == _CANFD
    channel, at = channel_at(text, following if is_fd else at, spellings)
    at = after_blanks(text, at)
    first, second = at, _word(text, at)[1]
    direction, at = _word(text, first if is_fd else second)
    name = second if is_fd else first
    can_id = _can_id(text, name, base)[0]
    if channel < 0 or direction not in (_RX, _TX):
        return -1
    switch = passive = 0
    if is_fd:
        at = _word(text, at)[1]
        at = _word(text, at)[1] if byte_at(text, at) >= _A else at
        switch, at = _number(text, at, 2, 1)
        passive, at = _number(text, at, 2, 1)
        code, at = _number(text, at, 16, 2)
        length, at = _number(text, at, 10, 2)
        usable = code >= 0 and 0 < length <= MAX_PAYLOAD
    else:
        kind, at = _word(text, at)
        length, at = _number(text, at, base, 1)
        usable = kind == _DATA and 0 <= length <= CLASSIC_PAYLOAD
    at = _payload(text, at, frame, length, base) if usable and min(switch, passive) >= 0 else -1
    if at < 0:
        return -1
    marks = 0
    if is_fd:
        marks_at = _word(text, _word(text, at)[1])[1]
        marks = _number(text, marks_at, 16, 8)[0]
    elif digit_at(text, name) >= 10:
        can_id, at = _trailing_id(text, at, can_id), name
    if can_id < 0 or marks < 0:
        return -1
    flexible = switch == 1 or length > CLASSIC_PAYLOAD or marks & FD_FLAG != 0
    keep(frame, time, can_id, channel, length, FD * flexible | BITRATE_SWITCH * switch)
    return _line_end(text, at)


@compiled
def scan_asc(
    text: Bytes, at: int, frames: Frames, row: int, spellings: Spellings, decimals: int, base: int
) -> tuple[int, int]:
    while row < len(frames) and at < len(text):
        end = _scan_line(text, at, frames[row], spellings, decimals, base)
        if end < 0:
            break
        at, row = end + 1, row + 1
    return at, row
