"""Reading CAN logs as batches of frames, in the order of the file."""

import io
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import can
from can.io import MESSAGE_READERS
from can.io.generic import BinaryIOMessageReader

from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import MAX_CHANNELS, FrameBatch
from acsf_ctrl.recordings.messages import frames_from, packed
from acsf_ctrl.recordings.source import Source

_BATCH = 20_000
_PYTHON_CAN_CSV = b"timestamp,arbitration_id,"


def is_log(source: Source) -> bool:
    if source.suffix == ".csv":
        return source.head(len(_PYTHON_CAN_CSV)) == _PYTHON_CAN_CSV
    return source.suffix in MESSAGE_READERS


def read_log(source: Source, warn: Warn) -> Iterator[FrameBatch]:
    channels: dict[object, int] = {}
    count = 0
    try:
        messages = iter(_reader(source))
        while batch := [
            packed(
                each, round(each.timestamp * 1e6), channels.setdefault(each.channel, len(channels))
            )
            for each in islice(messages, _BATCH)
        ]:
            count += len(batch)
            yield FrameBatch(frames_from(batch), tuple(map(_channel_name, channels)))
    except Exception as error:  # python-can's readers raise whatever their parsing runs into
        cause = f"over {MAX_CHANNELS} channels" if len(channels) > MAX_CHANNELS else error
        raise InputError(f"{source.path}: unreadable after frame {count}: {cause}") from error


def _reader(source: Source) -> Iterable[can.Message]:
    kind: Any = MESSAGE_READERS[source.suffix]
    if kind is can.SqliteReader:
        return can.SqliteReader(source.path)
    binary = issubclass(kind, BinaryIOMessageReader)
    reader: Iterable[can.Message] = kind(
        source.content if binary else io.TextIOWrapper(source.content, "utf-8-sig", "replace")
    )
    return reader


def _channel_name(channel: object) -> str:
    return channel if isinstance(channel, str) else f"can{channel or 0}"
