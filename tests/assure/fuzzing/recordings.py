"""Targets for logs and tables."""

import contextlib
from functools import cache
from itertools import islice
from unittest.mock import patch

from hypothesis import strategies as st

from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import ERROR, EXTENDED, MAX_PAYLOAD
from acsf_ctrl.recordings import source, tables
from acsf_ctrl.recordings.formats import blf
from acsf_ctrl.recordings.formats.asc import Asc
from acsf_ctrl.recordings.formats.candump import Candump
from acsf_ctrl.recordings.formats.lines import Grammar
from acsf_ctrl.recordings.logs import read_log
from acsf_ctrl.recordings.recording import open_recording
from tests.assure.fuzzing import binary_logs, samples
from tests.assure.fuzzing.harness import Target
from tests.assure.fuzzing.mangling import (
    in_any_encoding,
    mangled_bytes,
    mangled_text,
    named,
    zipped,
)

_WANTED = dict.fromkeys(["speed", "yaw_rate", "hands_on", "indicator", "b1_switch"], 0.0)
_MOST_BLOCKS = 3  # a damaged time stamp may ask for a day of ticks


@contextlib.contextmanager
def _recording_in(folder):
    """One file in four is read in tiny pieces, to meet the seams that only long files have."""
    path = next(folder.glob("a.*"))
    sizes = [(source, "_PIECE", 100), (blf, "_BATCH_BYTES", 100), (tables, "_BATCH", 2)]
    with contextlib.ExitStack() as stack:
        for size in sizes if path.stat().st_size % 4 == 3 else ():
            stack.enter_context(patch.object(*size))
        yield path


def _frames(path):
    """Every frame must be one that the code behind the readers can take on trust."""
    frames, warnings = [], []
    with source.opened(path) as file:
        for batch, channels in read_log(file, warnings.append):
            assert len(batch), "an empty batch"
            for time, can_id, channel, length, flags, data in batch.tolist():
                assert length <= MAX_PAYLOAD, f"a length of {length}"
                assert not data[length:].any(), "bytes beyond the length"
                assert flags < 2 * ERROR, f"the flags {flags:#x}"
                assert can_id & ~EXTENDED < 1 << 29, f"the id {can_id:#x}"
                assert can_id < 1 << 11 or can_id & EXTENDED or flags & ERROR, "a long standard id"
                frames.append((time, can_id, channels[channel], flags, length, bytes(data)))
    return frames, warnings


def _read(folder):
    with _recording_in(folder) as path:
        _frames(path)


def _read_with_and_without(grammar):
    def outcome(path):
        try:
            return _frames(path)
        except InputError as error:
            return str(error)

    def run(folder):
        with _recording_in(folder) as path:
            with patch.object(grammar, "scan", Grammar.scan):
                parsed = outcome(path)
            assert outcome(path) == parsed, "the compiled scanner differs from its grammar"
            if isinstance(parsed, str):
                raise InputError(parsed)

    return run


def _read_damaged_gzip(folder):
    frames, warnings = _frames(folder / "a.log.gz")
    told = any("is cut off" in warning for warning in warnings)
    assert told or frames == _frames(folder / "sound.log")[0], "damage that went untold"


@cache
def _map(path):
    return VehicleMap.load(path, str)


def _ticks(folder):
    vehicle_map = _map(folder / "car.toml") if (folder / "car.toml").exists() else None
    with _recording_in(folder) as path:
        for stamped in (False, True):
            with open_recording(path, vehicle_map, _WANTED, str, stamped=stamped) as recording:
                tick = 0
                for block in islice(recording.blocks, _MOST_BLOCKS):
                    assert (block.first_tick, len(block.values)) == (tick, len(recording.names))
                    tick += block.values.shape[1]


def _text_log(name, suffix, texts, quick, run=_read):
    inputs = named(f"a.{suffix}", in_any_encoding(mangled_text(*texts)))
    return Target(name, run, inputs, {f"a.{suffix}": texts[0]}, quick)


def _with(others, inputs):
    return inputs.map(lambda files: files | others)


def _all_zipped(files):
    return {f"{name}.gz": zipped(content) for name, content in files.items()}


_LOGS = [
    _text_log("candump", "log", samples.CANDUMP, 500, _read_with_and_without(Candump)),
    _text_log("asc", "asc", samples.ASC, 500, _read_with_and_without(Asc)),
    _text_log("trc", "trc", samples.TRC, 300),
    _text_log("python-can-csv", "csv", samples.PYTHON_CAN_CSV, 200),
    _text_log("savvycan", "csv", samples.SAVVYCAN, 200),
    Target("blf", _read, named("a.blf", binary_logs.BLFS), {"a.blf": binary_logs.BLF}, 500),
    Target("sqlite", _read, named("a.db", binary_logs.SQLITES), {"a.db": binary_logs.SQLITE}, 200),
    Target("mf4", _read, named("a.mf4", binary_logs.MF4S), {"a.mf4": binary_logs.MF4}, 120),
]
_ANY_LOG = st.one_of([log.inputs for log in _LOGS])
_TABLES = named("a.csv", in_any_encoding(mangled_text(*samples.TABLES)))
_ZIPPED = {"a.log.gz": zipped(samples.CANDUMP[0]), "sound.log": samples.CANDUMP[0]}
_DAMAGED = mangled_bytes(_ZIPPED["a.log.gz"]).map(lambda content: _ZIPPED | {"a.log.gz": content})
_CAN_MAP = {"car.toml": samples.CAN_MAP, "car.dbc": samples.CAN_DBC}
_TABLE_MAP = {"car.toml": samples.TABLE_MAP}
_ANY_TABLE = st.one_of(_TABLES, _with(_TABLE_MAP, _TABLES), _TABLES.map(_all_zipped))

TARGETS = [
    *_LOGS,
    Target("zipped-logs", _read, _ANY_LOG.map(_all_zipped), _all_zipped(_LOGS[0].sound), 150),
    Target("damaged-gzip", _read_damaged_gzip, _DAMAGED, _ZIPPED, 200),
    Target("logs-to-ticks", _ticks, _with(_CAN_MAP, _ANY_LOG), _LOGS[0].sound | _CAN_MAP, 200),
    Target("tables", _ticks, _ANY_TABLE, {"a.csv": samples.TABLES[0]}, 500),
]
