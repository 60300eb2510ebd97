"""CAN bus logging in ASAM's MDF 4, through asammdf."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, redirect_stdout, suppress
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from traceback import walk_tb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.errors import InputError, Warn, plain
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
from acsf_ctrl.recordings.formats.mf4_blocks import check_blocks
from acsf_ctrl.recordings.source import Source, copied

_KINDS = {"CAN_DataFrame": 0, "CAN_ErrorFrame": ERROR, "CAN_RemoteFrame": REMOTE}
_BATCH = 20_000
_LARGEST_RECORD = 1 << 14
_VIRTUAL = (3, 6)  # the types of channel that take no room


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
            usable = source.is_plain_file and source.suffix == ".mf4"  # asammdf heeds the ending
            path = source.path if usable else stack.enter_context(copied(source))
            check_blocks(path)
            folder = stack.enter_context(TemporaryDirectory())
            with redirect_stdout(StringIO()):  # asammdf prints its tracebacks
                opened = MDF(path, process_bus_logging=False, temporary_folder=folder)
            yield from _merged(source.path, stack.enter_context(opened), warn)
        except InputError:
            raise
        except Exception as error:  # asammdf raises whatever its parsing runs into
            _close_half_built(error)
            cause = plain(str(error)) or type(error).__name__
            raise InputError(f"{source.path}: is damaged or cut off: {cause}") from error


def _close_half_built(error: Exception) -> None:
    """Left to the garbage collector, a reader that failed to open prints a traceback."""
    from asammdf.blocks.mdf_v4 import MDF4

    for frame, _ in walk_tb(error.__traceback__):
        if isinstance(reader := frame.f_locals.get("self"), MDF4):
            with suppress(AttributeError):
                reader.close()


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
    group = file.groups[index]
    stated, read = group.channel_group.cycles_nr, 0
    for start in range(0, stated and min(stated, _stored_records(group)), _BATCH):
        signal = file.get(name, index, record_offset=start, record_count=_BATCH, raw=True)
        if len(signal):
            read += len(signal)
            yield _frames(signal.timestamps, signal.samples, _KINDS[name])
    if read < stated:
        warn(f"{path}: left out: {stated - read} of {stated} {name} records, invalid or missing")


def _stored_records(group: Any) -> int:
    """At most. asammdf takes sizes on trust, and reads zeros for what lies outside a record."""
    size = int(group.channel_group.samples_byte_nr)
    if not 0 < size <= _LARGEST_RECORD - group.channel_group.invalidation_bytes_nr:
        raise ValueError("its records have a size that no frame needs")
    for channel in group.channels:
        # A frame's own channel only groups its fields, so asammdf does not hold it to the record.
        room = _LARGEST_RECORD if channel.name in _KINDS else size - channel.byte_offset
        if (
            channel.bit_offset + channel.bit_count > 8 * room
            and channel.channel_type not in _VIRTUAL
        ):
            raise ValueError(f"{channel.name} lies outside its record")
    return sum(int(block.original_size) for block in group.data_blocks) // size


def _frames(seconds: NDArray[np.float64], records: NDArray[Any], kind: int) -> Frames:
    fields = {name.rpartition(".")[2]: records[name] for name in records.dtype.names or ()}

    def field(name: str) -> NDArray[np.int64]:
        with np.errstate(invalid="raise"):
            return np.asarray(fields.get(name, np.zeros(len(records))), np.int64)

    if not (np.abs(seconds) < 1e12).all():
        raise ValueError("a frame has no usable time")
    if (field("BusChannel") >> 8).any() or min(field("DLC").min(), field("DataLength").min()) < 0:
        raise ValueError("a frame has no usable bus or length")
    frames = blank_frames(len(records))
    frames["time_us"], frames["channel"] = np.rint(seconds * 1e6), field("BusChannel")
    frames["flags"] = kind
    if kind == ERROR:
        return frames
    if "ID" not in fields or (kind != REMOTE and "DataBytes" not in fields):
        raise ValueError("its frames have no ID or no DataBytes")
    number = field("ID") & LARGEST_ID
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
