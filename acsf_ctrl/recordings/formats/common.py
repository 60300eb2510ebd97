"""What the readers of all formats share."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import ERROR, EXTENDED, FD, MAX_CHANNELS, MAX_PAYLOAD, REMOTE

LARGEST_STANDARD_ID = 0x7FF
LARGEST_ID = 0x1FFFFFFF
CLASSIC_PAYLOAD = 8
FD_LENGTHS = (*range(9), 12, 16, 20, 24, 32, 48, 64)
"""By data length code."""
LATEST_TIME = 1 << 61

TRANSMIT_REQUESTS = "transmit requests (TxRq), which are not frames on the bus"
CAN_XL = "CAN XL frames, which are not supported"


class Frame(NamedTuple):
    """The fields of `FRAME`, with the channel as the file spells it."""

    time: int
    can_id: int
    channel: bytes
    length: int
    flags: int
    data: bytes = b""


def data_frame(time: int, can_id: int, channel: bytes, data: bytes, flags: int = 0) -> Frame:
    if len(data) > MAX_PAYLOAD:
        raise ValueError("too many bytes")
    return Frame(time, can_id, channel, len(data), flags | FD * (len(data) > CLASSIC_PAYLOAD), data)


def remote_frame(time: int, can_id: int, channel: bytes, length: int) -> Frame:
    return Frame(time, can_id, channel, min(max(length, 0), CLASSIC_PAYLOAD), REMOTE)


def error_frame(time: int, channel: bytes) -> Frame:
    return Frame(time, 0, channel, 0, ERROR)


def can_id_from(number: int, extended: bool) -> int:
    """An id beyond 11 bits is extended, marked or not."""
    if not 0 <= number <= LARGEST_ID:
        raise ValueError("no CAN id")
    return number | EXTENDED * (extended or number > LARGEST_STANDARD_ID)


def counted_from_one(number: int) -> str:
    """A channel 0 in such a format still must not be mixed with channel 1."""
    return f"can{number - 1}" if number else "ch0"


class Channels:
    """Names in the order of their first frames."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._indices: dict[str, int] = {}

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._indices)

    def index(self, name: str) -> int:
        index = self._indices.setdefault(name, len(self._indices))
        if index >= MAX_CHANNELS:
            raise InputError(f"{self._path}: has over {MAX_CHANNELS} channels")
        return index


class Losses:
    """What was left out, counted by kind, with the first place of each."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._places: dict[str, str] = {}

    def add(self, kind: str, place: str = "", count: int = 1) -> None:
        if count:
            self._counts[kind] += count
            self._places.setdefault(kind, place)

    def report(self, path: Path, warn: Warn) -> None:
        for kind, count in self._counts.items():
            first = f"; the first is {self._places[kind]}" if self._places[kind] else ""
            warn(f"{path}: left out: {count} {kind}{first}")
