"""Vector's ASC. Times count from the start of the measurement, so the date is never read."""

import re

from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import BITRATE_SWITCH, FD, Frames
from acsf_ctrl.recordings.formats.asc_scan import FD_FLAG, REMOTE_FLAG, scan_asc
from acsf_ctrl.recordings.formats.common import (
    CAN_XL,
    CLASSIC_PAYLOAD,
    FD_LENGTHS,
    LARGEST_STANDARD_ID,
    TRANSMIT_REQUESTS,
    Frame,
    can_id_from,
    data_frame,
    error_frame,
    remote_frame,
)
from acsf_ctrl.recordings.formats.lines import Grammar, LeftOutError, fixed_point, payload, unsigned
from acsf_ctrl.recordings.formats.scanning import Bytes, Spellings

_HEADER = re.compile(
    rb"\s*(//|;|#|date\b|base\b|timestamps\b|(no )?internal events|(begin|end)\s*trigger)"
)
_BASE = re.compile(rb"\s*base\s+(hex|dec)")
_STAMPS = re.compile(rb"(?:\s*base\b.*?|\s*)timestamps\s+(absolute|relative)")
_NUMERIC_ID = re.compile(rb"(0x)?[\da-f]{1,10}x?")
_TRAILING_ID = re.compile(rb"\sid\s+=\s*(\d+)(x?)(?:\s|$)")
_SHORT_WORD = re.compile(rb"[\da-f]{1,3}")
_DIRECTIONS = (b"rx", b"tx", b"txrq")
_NAMED_ONLY = "frames with a symbolic name and no id (log with numeric ids)"


class Asc(Grammar):
    def __init__(self, head: bytes) -> None:
        self._base, self._begun = 16, False

    def parse(self, line: bytes) -> Frame | int | None:
        lower = line.lower()
        words = lower.split()
        try:
            time = fixed_point(words[0], self.decimals)
        except ValueError:
            if self._begun and not _HEADER.match(lower):
                raise
            self._read_header(lower)
            return None
        if words[1] == b"canxl":
            raise LeftOutError(CAN_XL, time)
        if words[1] == b"canfd":
            frame = self._fd_frame(time, words[2], words[3:])
        elif words[1].isdigit() and _is_frame(words[2:]):
            frame = self._classic_frame(time, words[1], words[2:], lower)
        elif b"\0" in line:
            raise ValueError("zero bytes")
        else:
            return time
        self._begun = True
        return frame

    def scan(
        self, text: Bytes, at: int, frames: Frames, row: int, spellings: Spellings
    ) -> tuple[int, int]:
        return scan_asc(text, at, frames, row, spellings, self.decimals, self._base)

    def _read_header(self, line: bytes) -> None:
        if base := _BASE.match(line):
            self._base = 16 if base[1] == b"hex" else 10
        if stamps := _STAMPS.match(line):
            if self._begun and self.relative != (stamps[1] == b"relative"):
                raise InputError("changes between absolute and relative times; split the file")
            self.relative = stamps[1] == b"relative"

    def _classic_frame(self, time: int, channel: bytes, words: list[bytes], line: bytes) -> Frame:
        if words[0] == b"errorframe":
            return error_frame(time, channel)
        name, direction, kind, *rest = words
        if direction == b"txrq":
            raise LeftOutError(TRANSMIT_REQUESTS, time)
        if direction not in _DIRECTIONS or kind not in (b"d", b"r") or b"\0" in line:
            raise ValueError("no frame")
        # A name such as ACC reads as a number too, so the id at the end of the line decides.
        if not name[:1].isdigit() and (trailing := _TRAILING_ID.search(line)):
            can_id = can_id_from(int(trailing[1]), bool(trailing[2]))
        else:
            can_id = self._can_id(name, time)
        if kind == b"r":
            asked = rest[0] if rest and _SHORT_WORD.fullmatch(rest[0]) else b"0"
            return remote_frame(time, can_id, channel, int(asked, 16))
        length = self._length(unsigned(rest[0], self._base), rest[1:])
        return data_frame(time, can_id, channel, payload(rest[1:], length, self._base))

    def _length(self, code: int, words: list[bytes]) -> int:
        """A code over 8 means 8 bytes, but some writers put FD frames on such lines."""
        if code <= CLASSIC_PAYLOAD:
            return code
        given = next((i for i, word in enumerate(words) if not _SHORT_WORD.fullmatch(word)), None)
        given = len(words) if given is None else given
        if given not in (code, *((CLASSIC_PAYLOAD, FD_LENGTHS[code]) if code < 16 else ())):
            raise ValueError("too few bytes")
        return given

    def _fd_frame(self, time: int, channel: bytes, words: list[bytes]) -> Frame:
        """Such a line can hold a classic frame, too."""
        if words[0] == b"txrq":
            raise LeftOutError(TRANSMIT_REQUESTS, time)
        if words[0] not in _DIRECTIONS or not channel.isdigit():
            raise ValueError("no frame")
        if words[1] == b"errorframe":
            return error_frame(time, channel)
        can_id = self._can_id(words[1], time)
        switch, passive, code, count, *rest = words[2 if words[2].isdigit() else 3 :]
        if not {switch, passive} <= {b"0", b"1"}:
            raise ValueError("no frame")
        length, asked = unsigned(count, 10), unsigned(code, 16)
        data = payload(rest, length, self._base)
        marks = unsigned(rest[length + 2], 16) if len(rest) > length + 2 else FD_FLAG
        if not length and (asked or marks & REMOTE_FLAG):
            return remote_frame(time, can_id, channel, asked)
        flags = FD | BITRATE_SWITCH if switch == b"1" else FD * bool(marks & FD_FLAG)
        return data_frame(time, can_id, channel, data, flags)

    def _can_id(self, word: bytes, time: int) -> int:
        digits, marked = word.removesuffix(b"x"), word.endswith(b"x")
        if word[:1].isdigit():
            return can_id_from(unsigned(digits, self._base), marked)
        if self._base == 10 or not _NUMERIC_ID.fullmatch(word):
            raise LeftOutError(_NAMED_ONLY, time)
        if not marked and len(digits) < 7 and int(digits, 16) > LARGEST_STANDARD_ID:
            raise LeftOutError(_NAMED_ONLY, time)
        return can_id_from(int(digits, 16), marked)


def _is_frame(words: list[bytes]) -> bool:
    """Of the words after a channel's number, where statistics and other events also stand."""
    if words[0] == b"errorframe" or _NUMERIC_ID.fullmatch(words[0]):
        return True
    return len(words) > 1 and words[1] in _DIRECTIONS
