"""Vector's BLF: a header, then containers whose packed contents join into a stream of objects."""

import re
import struct
import zlib
from collections.abc import Generator, Iterator

import numpy as np

from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import FrameBatch, blank_frames
from acsf_ctrl.recordings.formats.blf_scan import (
    DAMAGED,
    LARGEST_OBJECT,
    MORE_NEEDED,
    NEW_CHANNEL,
    SMALLEST_FRAME,
    scan_objects,
)
from acsf_ctrl.recordings.formats.common import (
    CAN_XL,
    TRANSMIT_REQUESTS,
    Channels,
    Losses,
    counted_from_one,
)
from acsf_ctrl.recordings.source import Source

FILE_HEADER = struct.Struct("<4sI8xQQI4x8H8H")
"""Signature, its own size, the file's size packed and unpacked, objects, start, stop."""
OBJECT_HEADER = struct.Struct("<4sHHII")
"""Signature, header size, header version, object size, type."""
CONTAINER = struct.Struct("<H6xI4x")
"""Packing method, unpacked size."""
CONTAINER_TYPE, ZLIB, FILE_HEADER_SIZE = 10, 2, 144

_OBJECT = re.compile(rb"LOBJ[\x10\x20\x28]\0[\x01\x02]\0")
_CONTAINER = re.compile(rb"LOBJ\x10\0\x01\0....\x0a\0\0\0", re.DOTALL)
_BATCH_BYTES = 1 << 19
_HOLE = b""
_BEYOND_PADDING = 8


class BlfReader:
    """Times count from the start of the measurement."""

    def __init__(self, source: Source, warn: Warn) -> None:
        self._path, self._pieces, self._warn = source.path, source.pieces(), warn
        self._buffer, self._at, self._before = b"", 0, 0
        self._channels, self._losses = Channels(source.path), Losses()
        self._indices = np.full(1 << 16, -1, np.int64)
        self._left_out = np.zeros(3, np.int64)
        self._frames_read, self._cut, self._lost = 0, False, False

    def batches(self) -> Iterator[FrameBatch]:
        stated_size = self._read_header()
        waiting: list[bytes] = []
        size = 0
        for content in self._contents():
            waiting.append(content)
            size += len(content)
            if size >= _BATCH_BYTES or content == _HOLE:
                rest = yield from self._scan(b"".join(waiting))
                self._lost |= content == _HOLE
                waiting, size = [] if content == _HOLE else [rest], 0
        rest = yield from self._scan(b"".join(waiting))
        kinds = (TRANSMIT_REQUESTS, CAN_XL, "damaged frames")
        for kind, count in zip(kinds, self._left_out.tolist(), strict=True):
            self._losses.add(kind, count=count)
        self._losses.report(self._path, self._warn)
        self._report_end(stated_size, bool(rest.strip(b"\0")) and not self._lost)

    def _report_end(self, stated_size: int, within_object: bool) -> None:
        size, kept = self._before + self._at, f"its {self._frames_read} whole frames were read"
        if stated_size > size:
            self._warn(f"{self._path}: is cut off after {size} of {stated_size} bytes; {kept}")
        elif self._cut or within_object:
            self._warn(f"{self._path}: is cut off; {kept}")
        elif stated_size <= FILE_HEADER_SIZE < size:
            self._warn(f"{self._path}: was never closed, so its end may be missing; {kept}")

    def _read_header(self) -> int:
        header = self._peek(FILE_HEADER.size)
        if len(header) < FILE_HEADER.size:
            raise InputError(f"{self._path}: is cut off within its BLF header")
        _, header_size, file_size, *_ = FILE_HEADER.unpack(header)
        self._take(min(max(header_size, FILE_HEADER.size), 1 << 12))
        return int(file_size)

    def _contents(self) -> Iterator[bytes]:
        """What the containers hold, with `_HOLE` wherever something is missing."""
        if (first := _OBJECT.match(self._peek(OBJECT_HEADER.size))) and first[0][4] > 0x10:
            yield from iter(lambda: self._take(_BATCH_BYTES), b"")  # an old file, with none
        while start := self._peek(OBJECT_HEADER.size + 3):
            place = f"at byte {self._before + self._at}"
            padding = start.find(b"LOBJ", 0, 7)
            if padding < 0 or len(start) < padding + OBJECT_HEADER.size:
                yield from self._skip_damage(place)
                continue
            *_, size, kind = OBJECT_HEADER.unpack_from(start, padding)
            if not kind or not OBJECT_HEADER.size <= size <= LARGEST_OBJECT:
                yield from self._skip_damage(place)
                continue
            self._take(padding)
            whole = self._peek(size + _BEYOND_PADDING)
            content, sound = _unpacked(whole, size) if kind == CONTAINER_TYPE else (b"", True)
            yield from filter(None, [content])
            if sound:
                self._take(size)
            else:
                yield from self._skip_damage(place)

    def _skip_damage(self, place: str) -> Iterator[bytes]:
        """Go on at the next container. If there is none, the file was cut off."""
        skipped = self._take(1)
        while stretch := self._peek(1 << 16):
            if found := _CONTAINER.search(stretch):
                self._take(found.start())
                self._losses.add("damaged stretch(es), with the frames in them", place)
                yield _HOLE
                return
            skipped = (skipped + self._take(max(len(stretch) - OBJECT_HEADER.size, 1)))[:8]
        self._cut |= len(skipped) > 3 or any(skipped)

    def _scan(self, objects: bytes) -> Generator[FrameBatch, None, bytes]:
        """Returns the start of an object that goes on in the next container."""
        data, frames = (
            np.frombuffer(objects, np.uint8),
            blank_frames(len(objects) // SMALLEST_FRAME),
        )
        at, count, stop = 0, 0, DAMAGED if self._lost else NEW_CHANNEL
        while stop != MORE_NEEDED:
            if stop == DAMAGED:
                found = _OBJECT.search(objects, at)
                at, self._lost = found.start() if found else max(at, len(objects) - 7), not found
                if self._lost:
                    break
            start = count
            at, count, stop, channel = scan_objects(
                data, at, frames, count, self._indices, self._left_out
            )
            if stop == NEW_CHANNEL:
                self._indices[channel] = self._channels.index(counted_from_one(channel))
            elif stop == DAMAGED:
                # Zeros from a power loss may reach back into the frame before.
                if count > start and not any(objects[at - 1 : at + 8]):
                    count -= 1
                    frames[count] = 0
                place = f"after frame {self._frames_read + count}"
                self._losses.add("damaged stretch(es), with the frames in them", place)
                at += 4
        self._frames_read += count
        if count:
            yield FrameBatch(frames[:count], self._channels.names)
        return objects[at:]

    def _peek(self, size: int) -> bytes:
        while len(self._buffer) - self._at < size and (piece := next(self._pieces, b"")):
            self._before += self._at
            self._buffer, self._at = self._buffer[self._at :] + piece, 0
        return self._buffer[self._at : self._at + size]

    def _take(self, size: int) -> bytes:
        taken = self._peek(size)
        self._at += len(taken)
        return taken


def _unpacked(container: bytes, size: int) -> tuple[bytes, bool]:
    """What can be trusted of it, and whether that is all. `container` has what follows, too."""
    start = OBJECT_HEADER.size + CONTAINER.size
    if len(container) < start:
        return b"", False
    method, length = CONTAINER.unpack_from(container, OBJECT_HEADER.size)
    packed, at_zeros = container[start:size], container[size:] == bytes(_BEYOND_PADDING)
    stops = len(container) < size or at_zeros
    if method == 0:
        return (packed.rstrip(b"\0"), False) if stops else (packed, True)
    stream = zlib.decompressobj()
    try:
        content = stream.decompress(packed, LARGEST_OBJECT)
        if stream.eof:
            return content, True
    except zlib.error:
        pass
    # Without its checksum it is trusted only if it simply stops, at the file's end or at zeros.
    if not stops and not packed.endswith(bytes(4)):
        return b"", False
    try:
        return zlib.decompressobj().decompress(packed.rstrip(b"\0"), LARGEST_OBJECT)[:length], False
    except zlib.error:
        return b"", False
