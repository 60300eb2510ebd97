"""Reading a log that has a frame on each line.

A `Grammar` knows every line of its format. It may have a compiled scanner as a short cut, which
takes the commonest lines and stops at any other; both give the same frame for the same line.
"""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.encoding import decoded
from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import FRAME, FrameBatch, Frames, blank_frames
from acsf_ctrl.recordings.formats.common import (
    LATEST_TIME,
    Channels,
    Frame,
    Losses,
    counted_from_one,
)
from acsf_ctrl.recordings.formats.scanning import Spellings, blank_spellings, learn_spelling
from acsf_ctrl.recordings.messages import FRAME_LAYOUT, WHOLE_FRAME
from acsf_ctrl.recordings.source import Source
from acsf_ctrl.recordings.text import Lines, Text

_NUMBER = re.compile(rb"([-+]?)(\d{1,20})(?:[.,](\d{0,20}))?")
_HEX_BYTES = re.compile(rb"(?:[0-9A-Fa-f]{2} )*")
_DAMAGED = "damaged line(s)"
_MOST_DAMAGED_AT_START = 1000


class LeftOutError(Exception):
    """A line that is understood, and is counted under these words instead of being read."""


class Grammar:
    """With `relative` set, each time is in nanoseconds after the event before; else in µs."""

    relative = False

    def __init__(self, head: bytes) -> None:
        """`head` is the start of the file."""

    def parse(self, line: bytes) -> Frame | int | None:
        """A frame, the time of another event, or nothing. Raises ValueError or IndexError."""
        raise NotImplementedError

    def scan(
        self, text: NDArray[np.uint8], at: int, frames: Frames, row: int, spellings: Spellings
    ) -> tuple[int, int]:
        """Fill a row for each common line from `at`; return where that stopped."""
        return at, row

    def channel_name(self, spelling: bytes) -> str:
        return counted_from_one(int(spelling))

    @property
    def decimals(self) -> int:
        return 9 if self.relative else 6


def fixed_point(number: bytes, decimals: int) -> int:
    """In whole units of the last decimal, with no float in between."""
    if not (match := _NUMBER.fullmatch(number)):
        raise ValueError("no time")
    digits = (match[3] or b"").ljust(decimals + 1, b"0")[: decimals + 1]
    value = (int(match[2] + digits) + 5) // 10
    if value >= LATEST_TIME:
        raise ValueError("no time")
    return -value if match[1] == b"-" else value


def unsigned(word: bytes, base: int) -> int:
    """Stricter than `int`, which takes signs and underscores."""
    if not word.isalnum():
        raise ValueError("no number")
    return int(word, base)


def payload(words: list[bytes], length: int, base: int = 16) -> bytes:
    """The first `length` words, as bytes."""
    if len(words) < length:
        raise ValueError("too few bytes")
    joined = b" ".join([*words[:length], b""])
    if base == 16 and _HEX_BYTES.fullmatch(joined):
        return bytes.fromhex(joined.decode())
    if base == 16 and any(len(word.lower().removeprefix(b"0x")) > 2 for word in words[:length]):
        raise ValueError("no byte")
    return bytes(unsigned(word, base) for word in words[:length])


class LineReader:
    def __init__(self, source: Source, kind: type[Grammar], warn: Warn) -> None:
        self._path, self._text, self._warn = source.path, Text(source), warn
        self._grammar = kind(self._text.head(1 << 16))
        self._channels, self._losses = Channels(source.path), Losses()
        self._spellings, self._indices = blank_spellings(), dict[bytes, int]()
        self._elapsed_ns, self._frames_read, self._damaged = 0, 0, 0
        self._first_damage = ""

    def batches(self) -> Iterator[FrameBatch]:
        latest = blank_frames(0)
        for lines in self._text.blocks():
            if len(frames := self._frames(lines)):
                latest = frames
                yield FrameBatch(frames, self._channels.names)
        last = Lines(self._text.tail + b"\n", self._text.next_line, 1)
        if self._is_whole(self._text.tail, latest) and len(frames := self._frames(last)):
            yield FrameBatch(frames, self._channels.names)
        if self._damaged and not self._frames_read:
            raise self._unreadable()
        self._losses.report(self._path, self._warn)

    def _frames(self, lines: Lines) -> Frames:
        text, frames = np.frombuffer(lines.text, np.uint8), blank_frames(lines.number)
        others: list[int] = []
        at, row = self._grammar.scan(text, 0, frames, 0, self._spellings)
        while row < lines.number:
            end = lines.text.index(b"\n", at)
            if not self._read_line(lines.text[at:end], lines.first + row, frames, row):
                others.append(row)
                if self._damaged > _MOST_DAMAGED_AT_START and len(others) > row + self._frames_read:
                    raise self._unreadable()
            at, row = self._grammar.scan(text, end + 1, frames, row + 1, self._spellings)
        if self._grammar.relative:
            self._add_up(frames["time_us"], lines.first)
        self._frames_read += len(frames) - len(others)
        return np.delete(frames.view(WHOLE_FRAME), others).view(FRAME) if others else frames

    def _read_line(self, line: bytes, number: int, frames: Frames, row: int) -> bool:
        found = None
        try:
            line = line.removeprefix(b"\xef\xbb\xbf").rstrip()
            found = self._grammar.parse(line) if line else None
            if isinstance(found, Frame):
                time, can_id, spelling, *rest = found
                fields = time, can_id, self._channel_index(spelling), *rest
                FRAME_LAYOUT.pack_into(frames.data, row * frames.itemsize, *fields)
                return True
        except InputError as error:
            cause = str(error).removeprefix(f"{self._path}: ")
            raise InputError(f"{self._path}: line {number}: {cause}") from error
        except LeftOutError as reason:
            self._losses.add(reason.args[0], f"line {number}")
            found = reason.args[1] if len(reason.args) > 1 else None
        except (ValueError, IndexError):
            place = f"line {number}: {decoded(line.strip()[:60])!r}"
            self._losses.add(_DAMAGED, place)
            self._damaged, self._first_damage = self._damaged + 1, self._first_damage or place
        frames["time_us"][row] = found if isinstance(found, int) else 0
        return False

    def _channel_index(self, spelling: bytes) -> int:
        if spelling not in self._indices:
            index = self._channels.index(self._grammar.channel_name(spelling))
            learn_spelling(self._spellings, spelling, index)
            self._indices[spelling] = index
        return self._indices[spelling]

    def _add_up(self, times: NDArray[np.int64], first_line: int) -> None:
        if abs(self._elapsed_ns) + np.abs(times).sum(dtype=float) >= LATEST_TIME:
            raise InputError(f"{self._path}: from line {first_line}: relative times of decades")
        elapsed_ns = self._elapsed_ns + np.cumsum(times)
        self._elapsed_ns, times[:] = int(elapsed_ns[-1]), (elapsed_ns + 500) // 1000

    def _is_whole(self, tail: bytes, latest: Frames) -> bool:
        """Whether to read a last line that has no line end. It may look like a shorter frame."""
        place = f"{self._path}: line {self._text.next_line}"
        found = self._try(tail.strip()) if tail.strip() else None
        if isinstance(found, Frame):
            # Could the last number have gone on, or could more bytes have followed?
            longer_number, more_bytes = (self._try(tail + more) for more in (b"0", b"00"))
            whole = not isinstance(longer_number, Frame) or found == longer_number._replace(
                length=found.length
            )
            if whole and isinstance(more_bytes, Frame) and more_bytes.data != found.data:
                whole = self._has_its_usual_length(found, latest, place)
        else:
            whole = (found is None and not self._text.cut) or not tail.strip()
        if not whole:
            self._warn(f"{place} is cut off, and was left out; the lines before it were read")
        elif self._text.cut:
            self._warn(f"{self._path}: is cut off ({self._text.cut}); every whole line was read")
        return whole

    def _has_its_usual_length(self, frame: Frame, latest: Frames, place: str) -> bool:
        same = (latest["can_id"] == frame.can_id) & (
            latest["channel"] == self._indices.get(frame.channel, -1)
        )
        if same.any():
            return bool(frame.length >= latest["length"][same].max())
        if self._text.cut or not frame.length:
            return False
        self._warn(f"{place} has no line end; it was read, but its frame may be cut short")
        return True

    def _try(self, line: bytes) -> Frame | int | None:
        """A line that is not understood counts as an event."""
        try:
            return self._grammar.parse(line)
        except (ValueError, IndexError, LeftOutError):
            return 0

    def _unreadable(self) -> InputError:
        return InputError(f"{self._path}: no frame can be read from it; see {self._first_damage}")
