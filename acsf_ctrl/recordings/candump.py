"""Frames as the text that `candump -L` writes and `canplayer` reads."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.frames import BITRATE_SWITCH, ERROR, EXTENDED, FD, MAX_PAYLOAD, REMOTE, Frames
from acsf_ctrl.jit import compiled, inlined

_DIGITS = np.frombuffer(b"0123456789ABCDEF", np.uint8)
_OPEN, _POINT, _HASH, _R, _NEWLINE = b"(.#R\n"
_ERROR_FLAG = 0x20000000
_LONGEST_FIXED_PART = 36


def candump_text(frames: Frames, channel: str) -> bytes:
    middle = np.frombuffer(f") {'_'.join(channel.split())} ".encode(), np.uint8)
    longest = min(int(frames["length"].max(initial=0)), MAX_PAYLOAD)
    text = np.empty(len(frames) * (_LONGEST_FIXED_PART + len(middle) + 2 * longest), np.uint8)
    return text[: _write_lines(np.require(frames, None, ["C", "W"]), middle, text)].tobytes()


@inlined
def _put(text: NDArray[np.uint8], at: int, value: int, base: int, width: int) -> int:
    for place in range(at + width - 1, at - 1, -1):
        text[place] = _DIGITS[value % base]
        value //= base
    return at + width


@inlined
def _put_payload(text: NDArray[np.uint8], at: int, frame: Any) -> int:
    flags, length = int(frame["flags"]), min(int(frame["length"]), MAX_PAYLOAD)
    if flags & REMOTE:
        text[at] = _R
        return _put(text, at + 1, length, 16, 1 if length else 0)
    if flags & FD:
        text[at] = _HASH
        at = _put(text, at + 1, 1 if flags & BITRATE_SWITCH else 0, 16, 1)
    for index in range(length):
        at = _put(text, at, int(frame["data"][index]), 16, 2)
    return at


@compiled
def _write_lines(frames: Frames, middle: NDArray[np.uint8], text: NDArray[np.uint8]) -> int:
    at = 0
    for index in range(len(frames)):
        frame = frames[index]
        seconds, micros = divmod(max(int(frame["time_us"]), 0), 1_000_000)
        text[at] = _OPEN
        at = _put(text, at + 1, seconds, 10, 10)
        text[at] = _POINT
        at = _put(text, at + 1, micros, 10, 6)
        for place in range(len(middle)):
            text[at + place] = middle[place]
        can_id = int(frame["can_id"])
        error = _ERROR_FLAG if frame["flags"] & ERROR else 0
        width = 8 if can_id & EXTENDED or error else 3
        at = _put(text, at + len(middle), can_id & (EXTENDED - 1) | error, 16, width)
        text[at] = _HASH
        at = _put_payload(text, at + 1, frame)
        text[at] = _NEWLINE
        at += 1
    return at
