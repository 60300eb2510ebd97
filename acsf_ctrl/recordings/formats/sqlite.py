"""The SQLite database that python-can's logger writes. It names no channel."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing
from itertools import islice
from typing import Any

from acsf_ctrl.errors import InputError, Warn, plain
from acsf_ctrl.frames import ERROR, EXTENDED, FrameBatch
from acsf_ctrl.recordings.formats.common import (
    LARGEST_ID,
    LATEST_TIME,
    Frame,
    Losses,
    can_id_from,
    data_frame,
    remote_frame,
)
from acsf_ctrl.recordings.messages import FRAME_LAYOUT, frames_from
from acsf_ctrl.recordings.source import Source, copied

_BATCH = 20_000
_QUERY = "SELECT ts, arbitration_id, extended, remote, error, dlc, data FROM messages"


def read_sqlite(source: Source, warn: Warn) -> Iterator[FrameBatch]:
    losses = Losses()
    with ExitStack() as stack:
        path = source.path if source.is_plain_file else stack.enter_context(copied(source))
        try:
            database = stack.enter_context(closing(sqlite3.connect(path)))
            rows = enumerate(database.execute(_QUERY), 1)
            while batch := list(islice(rows, _BATCH)):
                if frames := list(_packed(batch, losses)):
                    yield FrameBatch(frames_from(frames), ("can0",))
        except (sqlite3.Error, UnicodeError, MemoryError) as error:
            cause = plain(str(error)) or "it states a size that no memory holds"
            raise InputError(f"{source.path}: is no database of python-can's: {cause}") from error
    losses.report(source.path, warn)


def _packed(rows: list[tuple[int, Any]], losses: Losses) -> Iterator[bytes]:
    for number, cells in rows:
        try:
            time, can_id, _, *rest = _frame(*cells)
        except ValueError:
            losses.add("damaged row(s)", f"row {number}")
        else:
            yield FRAME_LAYOUT.pack(time, can_id, 0, *rest)


def _frame(
    seconds: Any, number: Any, extended: Any, remote: Any, error: Any, dlc: Any, data: Any
) -> Frame:
    """SQLite lets any cell hold any type."""
    if not all(isinstance(cell, int) for cell in (number, extended, remote, error, dlc)):
        raise ValueError("no number")
    if not isinstance(seconds, int | float) or not abs(seconds * 1e6) < LATEST_TIME:
        raise ValueError("no time")
    if not isinstance(data, bytes | None):
        raise ValueError("no bytes")
    time = round(seconds * 1e6)
    if error:
        return data_frame(time, number & LARGEST_ID, b"", data or b"", ERROR)
    can_id = can_id_from(number & ~EXTENDED, bool(extended))
    if remote:
        return remote_frame(time, can_id, b"", dlc)
    return data_frame(time, can_id, b"", data or b"")
