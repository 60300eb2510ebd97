"""Frames as the bytes of each format that is recorded, a stretch at a time.

python-can's writers do for ASC and CSV. Its TRC leaves out FD, remote and error frames, and its
BLF holds frames back until a container is full.
"""

import struct
import zlib
from collections.abc import Iterator
from datetime import UTC, datetime
from io import StringIO

import can
from can.util import channel2int, len2dlc

from acsf_ctrl.frames import BITRATE_SWITCH, ERROR, EXTENDED, FD, REMOTE, Frames, blank_frames
from acsf_ctrl.recordings.candump import candump_text
from acsf_ctrl.recordings.formats.blf import (
    CONTAINER,
    CONTAINER_TYPE,
    FILE_HEADER,
    FILE_HEADER_SIZE,
    OBJECT_HEADER,
    ZLIB,
)
from acsf_ctrl.recordings.formats.blf_scan import ERROR_EXT, FD_MESSAGE, MESSAGE
from acsf_ctrl.recordings.messages import FRAME_LAYOUT, messages_from

_TRC_DAY_OF_1970 = 25_569
_BLF_TIME = struct.Struct("<I4xQ")
_BLF_NANOSECONDS = 2


class Writer:
    def __init__(self, channel: str) -> None:
        self._channel, self._number = channel, (channel2int(channel) or 0) % 0xFF + 1

    def encode(self, frames: Frames) -> bytes:
        """At least one frame; the first call also gives the file's header."""
        raise NotImplementedError

    def ending(self) -> bytes:
        return b""

    def final_header(self) -> bytes:
        """To be written over the start of the finished file."""
        return b""


class _Candump(Writer):
    def __init__(self, channel: str) -> None:
        super().__init__(channel)
        self.encode(blank_frames(1))  # compiles

    def encode(self, frames: Frames) -> bytes:
        return candump_text(frames, self._channel)


class _Drained(StringIO):
    def drain(self) -> bytes:
        text = self.getvalue()
        self.seek(0)
        self.truncate()
        return text.encode()


class _Csv(Writer):
    def __init__(self, channel: str) -> None:
        super().__init__(channel)
        self._text = _Drained()
        self._writer = can.CSVWriter(self._text)

    def encode(self, frames: Frames) -> bytes:
        for message in messages_from(frames):
            self._writer.on_message_received(message)
        return self._text.drain()


class _Asc(Writer):
    def __init__(self, channel: str) -> None:
        super().__init__(channel)
        self._text = _Drained()
        self._writer = can.ASCWriter(self._text, self._number)

    def encode(self, frames: Frames) -> bytes:
        # The first frame sets time 0, and an earlier one would be written with its epoch time.
        for message in sorted(messages_from(frames), key=lambda each: each.timestamp):
            message.timestamp = max(message.timestamp, self._writer.started)
            self._writer.on_message_received(message)
        return self._text.drain()

    def ending(self) -> bytes:
        return self._text.drain() + b"End TriggerBlock\n"


class _FromStart(Writer):
    """For formats that count from a start, which they give in whole milliseconds."""

    def __init__(self, channel: str) -> None:
        super().__init__(channel)
        self._start_us, self._stop_us, self._count = 0, 0, 0

    def _begin(self, frames: Frames) -> bool:
        if not self._count:
            self._start_us = int(frames["time_us"].min()) // 1000 * 1000
        return not self._count

    def _each(self, frames: Frames) -> Iterator[tuple[int, int, int, int, bytes]]:
        for time_us, can_id, _, length, flags, data in FRAME_LAYOUT.iter_unpack(frames.tobytes()):
            self._stop_us, self._count = time_us, self._count + 1
            yield max(time_us - self._start_us, 0), can_id, length, flags, data[:length]


class _Trc(_FromStart):
    def encode(self, frames: Frames) -> bytes:
        lines = []
        if self._begin(frames):
            day = _TRC_DAY_OF_1970 + self._start_us / 86_400e6
            lines += [";$FILEVERSION=2.1", f";$STARTTIME={day}", ";$COLUMNS=N,O,T,B,I,d,R,L,D"]
        for offset_us, can_id, length, flags, data in self._each(frames):
            digits = f"{can_id ^ EXTENDED:08X}" if can_id & EXTENDED else f"{can_id:04X}"
            kind = "DT" if not flags & FD else "FB" if flags & BITRATE_SWITCH else "FD"
            if flags & ERROR:
                kind, digits, length, data = "ER", "-", 5, bytes(5)
            elif flags & REMOTE:
                kind, data = "RR", b""
            lines.append(
                f"{self._count:7} {offset_us / 1000:13.3f} {kind} {self._number} {digits:>8} "
                f"Rx - {len2dlc(length):<4} {data.hex(' ').upper()}"
            )
        return "\r\n".join([*lines, ""]).encode()


class _Blf(_FromStart):
    """Until the end, the header gives no sizes, which is how a reader tells an unfinished file."""

    _packed_size = _unpacked_size = FILE_HEADER_SIZE

    def encode(self, frames: Frames) -> bytes:
        header = self.final_header() if self._begin(frames) else b""
        objects = b"".join(self._object(*each) for each in self._each(frames))
        body = CONTAINER.pack(ZLIB, len(objects)) + zlib.compress(objects, 1)
        size = OBJECT_HEADER.size + len(body)
        container = OBJECT_HEADER.pack(b"LOBJ", OBJECT_HEADER.size, 1, size, CONTAINER_TYPE) + body
        self._packed_size += size + size % 4
        self._unpacked_size += OBJECT_HEADER.size + CONTAINER.size + len(objects)
        return header + container + bytes(size % 4)

    def final_header(self) -> bytes:
        sizes = self._packed_size, self._unpacked_size, self._count
        times = *_system_time(self._start_us), *_system_time(self._stop_us or self._start_us)
        return FILE_HEADER.pack(b"LOGG", FILE_HEADER_SIZE, *sizes, *times).ljust(
            FILE_HEADER_SIZE, b"\0"
        )

    def _object(self, offset_us: int, can_id: int, length: int, flags: int, data: bytes) -> bytes:
        start = struct.pack(
            "<HBBI", self._number, 0x80 * bool(flags & REMOTE), len2dlc(length), can_id
        )
        if flags & ERROR:
            kind, body = ERROR_EXT, struct.pack("<H14xI12x", self._number, can_id)
        elif flags & FD:
            marks = 1 | 2 * bool(flags & BITRATE_SWITCH)
            kind, body = FD_MESSAGE, start + struct.pack("<5xBB5x64s", marks, length, data)
        else:
            kind, body = MESSAGE, start + struct.pack("8s", data)
        size = OBJECT_HEADER.size + _BLF_TIME.size
        header = OBJECT_HEADER.pack(b"LOBJ", size, 1, size + len(body), kind)
        return header + _BLF_TIME.pack(_BLF_NANOSECONDS, offset_us * 1000) + body


def _system_time(time_us: int) -> tuple[int, ...]:
    """Windows' SYSTEMTIME."""
    time = datetime.fromtimestamp(max(time_us, 0) // 10**6, UTC)
    day = time.year, time.month, time.isoweekday() % 7, time.day
    return *day, time.hour, time.minute, time.second, time_us // 1000 % 1000


WRITERS: dict[str, type[Writer]] = {
    ".log": _Candump,
    ".asc": _Asc,
    ".blf": _Blf,
    ".csv": _Csv,
    ".trc": _Trc,
}
