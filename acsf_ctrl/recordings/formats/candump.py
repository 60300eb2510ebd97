"""What candump writes: its log format (-L), and its screen format with time stamps (-t)."""

import re
from datetime import UTC, datetime
from itertools import pairwise
from typing import Any

from acsf_ctrl.encoding import decoded
from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import BITRATE_SWITCH, ERROR, EXTENDED, FD, MAX_PAYLOAD, Frames
from acsf_ctrl.jit import compiled, inlined
from acsf_ctrl.recordings.formats.common import (
    CAN_XL,
    CLASSIC_PAYLOAD,
    LARGEST_ID,
    LARGEST_STANDARD_ID,
    Frame,
    can_id_from,
    data_frame,
    remote_frame,
)
from acsf_ctrl.recordings.formats.lines import Grammar, LeftOutError, fixed_point, payload
from acsf_ctrl.recordings.formats.scanning import (
    NEWLINE,
    Bytes,
    Spellings,
    after_blanks,
    byte_at,
    channel_at,
    digit_at,
    is_blank,
    keep,
    number_at,
    time_at,
)

_ERROR_FLAG = 0x20000000
_OPEN, _CLOSE, _HASH, _RECEIVED, _SENT = b"()#RT"
_STAMPED = re.compile(rb"\s*\(\s*([^)]+)\)\s+(\S+)\s+(.*)", re.DOTALL)
_LOGGED = re.compile(
    rb"([\dA-F]{1,8})#(?:R([\dA-F]?)|(?:#([\dA-F]))?((?:\.?[\dA-F]{2})*+))(?:_[9A-F])?"
    rb"(?:\s+[RT]X?)?",
    re.IGNORECASE,
)
_SHOWN = re.compile(
    rb"(?:[RT]X ([B-]) [E-]\s+)?([\dA-F]{3}|[\dA-F]{8})\s+(?:\[(\d\d?)]|\{([\dA-F])})(.*)",
    re.IGNORECASE,
)
_XL = re.compile(rb"[\dA-F]{3,5}#[\dA-F]{2}:", re.IGNORECASE)
_DATE = re.compile(rb"(\d{4}-\d\d-\d\d \d\d:\d\d):([\d.]+)")
_SHORT_STAMP = re.compile(rb"^\s*\((\d{3}\.\d+)\)", re.MULTILINE)
_REMARK = re.compile(rb"\s*(#|//|;)|\t+[a-z]")  # the last is how -e explains an error frame
_DROP_COUNT = re.compile(rb"DROPCOUNT: dropped \d+")


class Candump(Grammar):
    def __init__(self, head: bytes) -> None:
        # -td and -tz write the same form, but only differences keep going down.
        stamps = [float(stamp) for stamp in _SHORT_STAMP.findall(head)]
        falls = sum(after < before / 2 for before, after in pairwise(stamps))
        rises = sum(after > before * 1.2 for before, after in pairwise(stamps[1:]))
        steady = len(stamps) > 3 and not rises and 0 < stamps[1] * 1.2 > max(stamps)
        self.relative = stamps[:1] == [0] and (falls > len(stamps) // 50 or steady)

    def parse(self, line: bytes) -> Frame | None:
        if not (stamped := _STAMPED.fullmatch(line)):
            if _DROP_COUNT.match(line):
                raise LeftOutError("note(s) that candump itself dropped frames")
            if _REMARK.match(line):
                return None
            if _SHOWN.fullmatch(line.split(None, 1)[-1]):
                raise InputError("has no time stamp; record with `candump -L`")
            raise ValueError("no time")
        time, channel, rest = self._time(stamped[1]), stamped[2], stamped[3]
        if not channel.isascii() or b"\0" in channel or b"#" in channel:
            raise ValueError("no channel")
        if logged := _LOGGED.fullmatch(rest):
            return _logged_frame(time, channel, *logged.groups())
        if shown := _SHOWN.fullmatch(rest):
            return _shown_frame(time, channel, *shown.groups())
        if _XL.match(rest):
            raise LeftOutError(CAN_XL, time)
        raise ValueError("no frame")

    def scan(
        self, text: Bytes, at: int, frames: Frames, row: int, spellings: Spellings
    ) -> tuple[int, int]:
        return _scan(text, at, frames, row, spellings, self.decimals)

    def channel_name(self, spelling: bytes) -> str:
        return f"can{int(spelling)}" if spelling.isdigit() else decoded(spelling)

    def _time(self, stamp: bytes) -> int:
        if not (dated := _DATE.fullmatch(stamp)):
            return fixed_point(stamp, self.decimals)
        minute = datetime.fromisoformat(dated[1].decode()).replace(tzinfo=UTC)
        return int(minute.timestamp()) * 10**6 + fixed_point(dated[2], 6)


def _identified(digits: bytes) -> tuple[int, int]:
    """The id and its flag. An error frame has the error's class in the place of an id."""
    number = int(digits, 16)
    if number & ~LARGEST_ID == _ERROR_FLAG:
        return number & LARGEST_ID, ERROR
    return can_id_from(number & ~EXTENDED, len(digits) > 3), 0


def _logged_frame(
    time: int, channel: bytes, digits: bytes, asked: bytes | None, fd: bytes | None, data: bytes
) -> Frame:
    can_id, flags = _identified(digits)
    if asked is not None:
        return remote_frame(time, can_id, channel, int(asked or b"0", 16))
    content = bytes.fromhex(data.replace(b".", b"").decode())
    if fd is not None:
        flags |= FD | BITRATE_SWITCH * (int(fd, 16) & 1)
    elif len(content) > CLASSIC_PAYLOAD:
        raise ValueError("too many bytes")
    return data_frame(time, can_id, channel, content, flags)


def _shown_frame(
    time: int,
    channel: bytes,
    switch: bytes | None,
    digits: bytes,
    count: bytes | None,
    code: bytes,
    rest: bytes,
) -> Frame:
    can_id, flags = _identified(digits)
    length = min(int(code, 16), CLASSIC_PAYLOAD) if count is None else int(count)
    words = rest.split()
    if words[:1] == [b"remote"]:
        return remote_frame(time, can_id, channel, length)
    if count is not None and len(count) == 2:
        flags |= FD | BITRATE_SWITCH * (switch == b"B")
    if len(words) > length and not words[length].startswith((b"'", b"ERRORFRAME")):
        raise ValueError("too many bytes")
    return data_frame(time, can_id, channel, payload(words, length), flags)


@inlined
def _scan_line(text: Bytes, at: int, frame: Any, spellings: Spellings, decimals: int) -> int:
    """A data frame in the log format. Returns the start of the next line, or -1."""
    if byte_at(text, at) != _OPEN:
        return -1
    time, at = time_at(text, at + 1, decimals)
    if time < 0 or byte_at(text, at) != _CLOSE or not is_blank(byte_at(text, at + 1)):
        return -1
    channel, at = channel_at(text, after_blanks(text, at + 2), spellings)
    start = after_blanks(text, at)
    can_id, at = number_at(text, start, 16, 8)
    if channel < 0 or not 0 <= can_id <= LARGEST_ID or byte_at(text, at) != _HASH:
        return -1
    if at - start > 3 or can_id > LARGEST_STANDARD_ID:
        can_id |= EXTENDED
    at, length, flags, longest = at + 1, 0, 0, CLASSIC_PAYLOAD
    if byte_at(text, at) == _HASH and digit_at(text, at + 1) < 16:
        flags, longest = FD | BITRATE_SWITCH * (digit_at(text, at + 1) & 1), MAX_PAYLOAD
        at += 2
    data = frame["data"]
    while length < longest and digit_at(text, at) < 16 and digit_at(text, at + 1) < 16:
        data[length] = digit_at(text, at) << 4 | digit_at(text, at + 1)
        at, length = at + 2, length + 1
    end = after_blanks(text, at)
    if end > at and byte_at(text, end) in (_RECEIVED, _SENT):
        end = after_blanks(text, end + 1)
    if byte_at(text, end) != NEWLINE:
        return -1
    keep(frame, time, can_id, channel, length, flags)
    return end + 1


@compiled
def _scan(
    text: Bytes, at: int, frames: Frames, row: int, spellings: Spellings, decimals: int
) -> tuple[int, int]:
    while row < len(frames) and at < len(text):
        following = _scan_line(text, at, frames[row], spellings, decimals)
        if following < 0:
            break
        at, row = following, row + 1
    return at, row
