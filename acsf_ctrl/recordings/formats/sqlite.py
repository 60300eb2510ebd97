"""The SQLite database that python-can's logger writes. It names no channel."""

import sqlite3
from collections.abc import Iterator
from itertools import islice

import can

from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import FrameBatch
from acsf_ctrl.recordings.messages import frames_from, packed
from acsf_ctrl.recordings.source import Source

_BATCH = 20_000


def read_sqlite(source: Source) -> Iterator[FrameBatch]:
    try:
        with can.SqliteReader(source.path) as reader:
            messages = iter(reader)
            while batch := [
                packed(each, round(each.timestamp * 1e6), 0) for each in islice(messages, _BATCH)
            ]:
                yield FrameBatch(frames_from(batch), ("can0",))
    except (sqlite3.Error, TypeError, ValueError) as error:
        raise InputError(f"{source.path}: is no database of python-can's: {error}") from error
