"""Reading CAN logs as batches of frames, in the order of the file."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import FrameBatch
from acsf_ctrl.recordings.formats import detection
from acsf_ctrl.recordings.formats.asc import Asc
from acsf_ctrl.recordings.formats.blf import BlfReader
from acsf_ctrl.recordings.formats.candump import Candump
from acsf_ctrl.recordings.formats.csv_logs import PythonCanCsv, SavvyCanCsv
from acsf_ctrl.recordings.formats.detection import format_name
from acsf_ctrl.recordings.formats.lines import Grammar, LineReader
from acsf_ctrl.recordings.formats.mf4 import read_mf4
from acsf_ctrl.recordings.formats.sqlite import read_sqlite
from acsf_ctrl.recordings.formats.trc import Trc
from acsf_ctrl.recordings.source import Source

__all__ = ["format_name", "is_log", "read_log"]

_GRAMMARS: dict[str, type[Grammar]] = {
    detection.CANDUMP: Candump,
    detection.ASC: Asc,
    detection.TRC: Trc,
    detection.PYTHON_CAN_CSV: PythonCanCsv,
    detection.SAVVYCAN_CSV: SavvyCanCsv,
}
_WRAP_US = 1 << 32
_NEAR_WRAP_US = 10_000_000


def is_log(source: Source) -> bool:
    return format_name(source) != detection.TABLE


def read_log(source: Source, warn: Warn) -> Iterator[FrameBatch]:
    """No batch is empty. What was left out is told to `warn` after the last."""
    name = format_name(source)
    if name == detection.BLF:
        batches = BlfReader(source, warn).batches()
    elif name == detection.MF4:
        batches = read_mf4(source, warn)
    elif name == detection.SQLITE:
        batches = read_sqlite(source, warn)
    elif name == detection.TABLE:
        raise InputError(f"{source.path}: is no CAN log")
    else:
        batches = LineReader(source, _GRAMMARS[name], warn).batches()
    return _unwrapped(source, batches, warn)


def _unwrapped(source: Source, batches: Iterable[FrameBatch], warn: Warn) -> Iterator[FrameBatch]:
    """Many adapters count microseconds in 32 bits, which wrap every 71.6 minutes."""
    previous_us, wraps = None, 0
    for batch in batches:
        times = batch.frames["time_us"]
        before_us, previous_us = times[0] if previous_us is None else previous_us, int(times[-1])
        turns = _turns(times, before_us) if abs(before_us) <= _WRAP_US else None
        if turns is not None:
            times += (wraps + turns) * _WRAP_US
            wraps += int(turns[-1])
        elif wraps:
            times += wraps * _WRAP_US
        yield batch
    if wraps:
        warn(
            f"{source.path}: its 32-bit microsecond clock wraps {wraps} time(s); read as running on"
        )


def _turns(times: NDArray[np.int64], before_us: int) -> NDArray[np.int64] | None:
    """Around a wrap, the frames of two buses may step across it both ways."""
    steps = np.diff(times, prepend=before_us)
    if max(steps.max(), -steps.min()) < _WRAP_US - _NEAR_WRAP_US:
        return None
    crossing = (np.abs(np.abs(steps) - _WRAP_US) < _NEAR_WRAP_US) & (times < _WRAP_US)
    return np.cumsum(-np.sign(steps) * crossing)
