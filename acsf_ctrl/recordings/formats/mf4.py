"""CAN bus logging in ASAM's MDF 4, through asammdf."""

import logging
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, redirect_stdout
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import (
    BITRATE_SWITCH,
    ERROR,
    EXTENDED,
    FD,
    MAX_PAYLOAD,
    REMOTE,
    FrameBatch,
    Frames,
    blank_frames,
)
from acsf_ctrl.recordings.formats.common import (
    CLASSIC_PAYLOAD,
    FD_LENGTHS,
    LARGEST_ID,
    LARGEST_STANDARD_ID,
    Channels,
    counted_from_one,
)
from acsf_ctrl.recordings.source import Source

_KINDS = {"CAN_DataFrame": 0, "CAN_ErrorFrame": ERROR, "CAN_RemoteFrame": REMOTE}
_BATCH = 20_000


def read_mf4(source: Source, warn: Warn) -> Iterator[FrameBatch]:
    try:
        from asammdf import MDF
    except ImportError:
        raise InputError(
            f"{source.path}: is MF4, which needs `pip install 'acsf-ctrl[mf4]'`"
        ) from None
    logging.getLogger("asammdf").disabled = True
    if source.head(8) == b"UnFinMF ":
        warn(f"{source.path}: was never closed, so its end may be missing")
    with ExitStack() as stack:
        try:
            path = _seekable(source, stack)
            with redirect_stdout(StringIO()):  # asammdf prints its tracebacks
                file = stack.enter_context(MDF(path, process_bus_logging=False))
            yield from _merged(source.path, file, warn)
        except InputError:
            raise
        except Exception as error:  # asammdf raises whatever its parsing runs into
            raise InputError(f"{source.path}: is damaged or cut off: {error}") from error


def _seekable(source: Source, stack: ExitStack) -> Path:
    """asammdf wants a plain file with the usual ending."""
    if not source.zipped and source.path.is_file() and source.suffix == ".mf4":
        return source.path
    folder = tempfile.mkdtemp()
    stack.callback(shutil.rmtree, folder)
    with Path(folder, "log.mf4").open("wb") as copy:
        copy.writelines(source.pieces())
    return Path(copy.name)


def _merged(path: Path, file: Any, warn: Warn) -> Iterator[FrameBatch]:
    """Each kind of frame, and often each bus, has a group of its own."""
    groups = [
        (index, channel.name)
        for index, group in enumerate(file.groups)
        for channel in group.channels
        if channel.name in _KINDS
    ]
    if not groups:
        raise InputError(f"{path}: holds no CAN frames; export decoded signals as a CSV table")
    # The standard counts buses from 1, but python-can, which writes just these groups, from 0.
    from_zero = groups == list(enumerate(_KINDS)) and len(file.groups) == len(_KINDS)
    from_zero &= "asammdf" in "".join(entry.comment for entry in file.file_history)
    channels = Channels(path)
    streams = [_group_frames(path, file, index, name, warn) for index, name in groups]
    held = {stream: frames for stream in streams if (frames := next(stream, None)) is not None}
    while held:
        until_us = min(frames["time_us"][-1] for frames in held.values())
        ready = np.concatenate([each[each["time_us"] <= until_us] for each in held.values()])
        for stream, frames in list(held.items()):
            later = frames[frames["time_us"] > until_us]
            if (following := later if len(later) else next(stream, None)) is None:
                del held[stream]
            else:
                held[stream] = following
        buses, places = np.unique(ready["channel"], return_inverse=True)
        names = [counted_from_one(bus + from_zero) for bus in buses.tolist()]
        ready["channel"] = np.array([channels.index(name) for name in names])[places]
        yield FrameBatch(ready[np.argsort(ready["time_us"], kind="stable")], channels.names)


def _group_frames(path: Path, file: Any, index: int, name: str, warn: Warn) -> Iterator[Frames]:
    stated, read = file.groups[index].channel_group.cycles_nr, 0
    for start in range(0, stated, _BATCH):
        signal = file.get(name, index, record_offset=start, record_count=_BATCH, raw=True)
        if len(signal):
            read += len(signal)
            yield _frames(signal.timestamps, signal.samples, _KINDS[name])
    if read < stated:
        warn(f"{path}: left out: {stated - read} of {stated} {name} records, invalid or missing")


def _frames(seconds: NDArray[np.float64], records: NDArray[Any], kind: int) -> Frames:
    fields = {name.rpartition(".")[2]: records[name] for name in records.dtype.names or ()}

    def field(name: str) -> NDArray[np.int64]:
        return np.asarray(fields.get(name, np.zeros(len(records))), np.int64)

    if not (np.abs(seconds) < 1e12).all():
        raise ValueError("a frame has no usable time")
    frames = blank_frames(len(records))
    frames["time_us"], frames["channel"] = np.rint(seconds * 1e6), field("BusChannel")
    frames["flags"] = kind
    if kind == ERROR:
        return frames
    number = np.asarray(fields["ID"], np.int64) & LARGEST_ID
    extended = field("IDE") | field("ID") & EXTENDED | (number > LARGEST_STANDARD_ID)
    frames["can_id"] = number | EXTENDED * (extended != 0)
    classic = np.minimum(field("DLC"), CLASSIC_PAYLOAD)
    if kind == REMOTE:
        frames["length"] = classic
        return frames
    coded = np.where(field("EDL"), np.array(FD_LENGTHS)[field("DLC") & 15], classic)
    data = fields["DataBytes"].reshape(len(records), -1)[:, :MAX_PAYLOAD]
    length = np.minimum(field("DataLength") if "DataLength" in fields else coded, data.shape[1])
    frames["length"] = length
    frames["data"][:, : data.shape[1]] = data * (np.arange(data.shape[1]) < length[:, None])
    frames["flags"] = FD * (field("EDL") != 0) | BITRATE_SWITCH * (field("BRS") != 0)
    return frames
