"""The compiled reader of BLF's objects. Each read lies within a size that was checked before."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.frames import BITRATE_SWITCH, ERROR, EXTENDED, FD, MAX_PAYLOAD, REMOTE, Frames
from acsf_ctrl.jit import compiled, inlined
from acsf_ctrl.recordings.formats.common import CLASSIC_PAYLOAD, LARGEST_ID, LARGEST_STANDARD_ID
from acsf_ctrl.recordings.formats.scanning import Bytes, byte_at, keep

MORE_NEEDED, NEW_CHANNEL, DAMAGED = range(3)
"""Why a scan stopped."""
LARGEST_OBJECT = 1 << 24
SMALLEST_FRAME = 36

MESSAGE, ERROR_EXT, FD_MESSAGE = 1, 73, 100
_ERROR, _MESSAGE2, _FD_MESSAGE_64, _FD_ERROR_64, _XL_FRAME = 2, 86, 101, 104, 139
_REQUESTS, _XL_FRAMES, _BAD_FRAMES, _FRAME, _OTHER = range(5)
_SIGNATURE = int.from_bytes(b"LOBJ", "little")
_BASE_HEADER, _TIMED_HEADER = 16, 32
_TEN_MICROSECONDS, _TRANSMIT_REQUEST = 1, 2


@inlined
def _u16(data: Bytes, at: int) -> Any:
    return byte_at(data, at) | byte_at(data, at + 1) << 8


@inlined
def _u32(data: Bytes, at: int) -> Any:
    return _u16(data, at) | _u16(data, at + 2) << 16


@inlined
def _body_size(kind: int) -> int:
    """The least that an object of this type holds after its header; 0 if it is no CAN frame."""
    if kind in (MESSAGE, _MESSAGE2):
        return 16
    if kind in (_ERROR, ERROR_EXT, _FD_ERROR_64):
        return 4
    if kind == FD_MESSAGE:
        return 20
    return 40 if kind == _FD_MESSAGE_64 else 0


@inlined
def _read_frame(data: Bytes, at: int, body: int, end: int, kind: int, frame: Any) -> int:
    """Fills in all but the channel."""
    if byte_at(data, at + 31) >= 0x40 or (
        _u32(data, at + 16) == _TEN_MICROSECONDS and _u16(data, at + 30)
    ):
        return _BAD_FRAMES
    stamp = _u32(data, at + 24) | _u32(data, at + 28) << 32
    time = stamp * 10 if _u32(data, at + 16) == _TEN_MICROSECONDS else (stamp + 500) // 1000
    if kind in (_ERROR, ERROR_EXT, _FD_ERROR_64):
        keep(frame, time, 0, 0, 0, ERROR)
        return _FRAME
    if kind == _FD_MESSAGE_64:
        marks, direction = _u32(data, body + 12), byte_at(data, body + 34)
        remote, fd, switch = marks & 0x10, marks & 0x1000, marks & 0x2000
        code, length, start = byte_at(data, body + 1), byte_at(data, body + 2), body + 40
        end = min(end, at + byte_at(data, body + 35)) if byte_at(data, body + 35) else end
    else:
        marks, code = byte_at(data, body + 2), byte_at(data, body + 3)
        remote, direction, fd, switch = marks & 0x80, marks & 0x7F, 0, 0
        length, start = min(code, CLASSIC_PAYLOAD), body + 8
        if kind == FD_MESSAGE:
            fd, switch = byte_at(data, body + 13) & 1, byte_at(data, body + 13) & 2
            length, start = byte_at(data, body + 14), body + 20
    if direction == _TRANSMIT_REQUEST:
        return _REQUESTS
    if length > MAX_PAYLOAD:
        return _BAD_FRAMES
    can_id = _u32(data, body + 4) & (EXTENDED | LARGEST_ID)
    can_id |= EXTENDED * (can_id > LARGEST_STANDARD_ID)
    if remote:
        keep(frame, time, can_id, 0, min(code, CLASSIC_PAYLOAD), REMOTE)
        return _FRAME
    payload = frame["data"]
    for index in range(min(length, end - start)):  # Vector's tools read missing bytes as zeros
        payload[index] = byte_at(data, start + index)
    keep(frame, time, can_id, 0, length, FD * (fd != 0) | BITRATE_SWITCH * (switch != 0))
    return _FRAME


@compiled
def scan_objects(
    data: Bytes,
    at: int,
    frames: Frames,
    count: int,
    indices: NDArray[np.int64],
    left_out: NDArray[np.int64],
) -> tuple[int, int, int, int]:
    """Returns where and why it stopped, as (at, count, reason, the new channel's number).

    `indices` has a row for each 16-bit channel number, and `frames` one for each `SMALLEST_FRAME`.
    """
    while at + _BASE_HEADER <= len(data):
        start = at
        while _u32(data, start) != _SIGNATURE and start < at + 7:
            start += 1
        if start + _BASE_HEADER > len(data):
            break
        header, size, kind = _u16(data, start + 4), _u32(data, start + 8), _u32(data, start + 12)
        if _u32(data, start) != _SIGNATURE or not _BASE_HEADER <= header <= size <= LARGEST_OBJECT:
            return at, count, DAMAGED, 0
        least = _body_size(kind)
        if least and (header < _TIMED_HEADER or not least <= size - header < 0x100):
            return at, count, DAMAGED, 0
        if start + size > len(data):
            break
        outcome = _XL_FRAMES if kind == _XL_FRAME else _OTHER
        if least:
            body = start + header
            narrow = kind in (_FD_MESSAGE_64, _FD_ERROR_64)
            channel = byte_at(data, body) if narrow else _u16(data, body)
            if indices[channel] < 0:
                return at, count, NEW_CHANNEL, channel
            outcome = _read_frame(data, start, body, start + size, kind, frames[count])
            frames[count]["channel"] = indices[channel]
        if outcome < _FRAME:
            left_out[outcome] += 1
        at, count = start + size, count + (outcome == _FRAME)
    return at, count, MORE_NEEDED, 0
