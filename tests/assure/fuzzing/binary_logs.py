"""BLF, SQLite and MF4 files with sound containers and unsound content, and the other way round."""

import contextlib
import io
import re
import sqlite3
import struct
import zlib
from datetime import UTC, datetime

import numpy as np
from asammdf import MDF, Signal
from asammdf.blocks.v4_blocks import FileHistory
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from tests.assure.fuzzing.mangling import mangled_bytes, rarely


def _blf_object(kind, body, time_ns=0):
    return struct.pack("<4sHHIIIHHQ", b"LOBJ", 32, 1, 32 + len(body), kind, 2, 0, 0, time_ns) + body


_CLASSIC = struct.pack("<HBBI8s", 1, 0, 8, 0xC8, bytes(range(8)))
_BODIES = {
    1: _CLASSIC,
    86: _CLASSIC + bytes(8),
    100: struct.pack("<HBBIIBBB5x64s", 2, 0, 15, 5, 0, 0, 3, 64, bytes(range(64))),
    101: struct.pack("<BBBxIII16xHBBI12s", 1, 9, 12, 0xC8, 0, 0x3000, 0, 0, 0, 0, bytes(12)),
    **dict.fromkeys([2, 73, 104, 139, 65], b"\x01\0\0\0"),
}
_OBJECTS = b"".join(_blf_object(*each, 10**7 * at) for at, each in enumerate(_BODIES.items()))


def _blf(objects, size=1000, packed=True):
    """With a `size` of 0 there are no containers, as in old files."""
    content = b"" if size else objects
    for start in range(0, len(objects), size) if size else ():
        part = objects[start : start + size]
        data = zlib.compress(part) if packed else part
        head = b"LOBJ", 16, 1, 32 + len(data), 10, 2 * packed, len(part)
        content += struct.pack("<4sHHIIH6xI4x", *head) + data + bytes(len(data) % 4)
    return struct.pack("<4sI8xQ", b"LOGG", 144, 144 + len(content)).ljust(144, b"\0") + content


BLF = _blf(_OBJECTS)
_ANY_OBJECT = st.builds(_blf_object, st.sampled_from(list(_BODIES)), st.binary(max_size=48))
_STREAMS = mangled_bytes(_OBJECTS) | st.lists(_ANY_OBJECT, max_size=4).map(b"".join)
BLFS = st.one_of(
    st.builds(_blf, _STREAMS, st.sampled_from([1000, 0, 37, 150]), st.booleans()),
    mangled_bytes(_blf(_OBJECTS, 150, packed=False)),
    mangled_bytes(_blf(_OBJECTS, 150)),
)

_ROWS = [(0.5, 0xC8, 0, 0, 0, 2, b"\1\2"), (1.0, 0x12, 1, 1, 0, 3, b""), (2.0, 0, 0, 0, 1, 0, b"")]
_COLUMNS = "ts REAL, arbitration_id INTEGER, extended INTEGER, remote INTEGER, error INTEGER, "


def _sqlite(rows):
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        database.execute("PRAGMA page_size = 512")
        database.execute(f"CREATE TABLE messages ({_COLUMNS} dlc INTEGER, data BLOB)")
        database.executemany("INSERT INTO messages VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
        database.commit()
        return database.serialize()


SQLITE = _sqlite(_ROWS)
_CELLS = st.one_of(
    st.none(), st.integers(-(2**63), 2**63 - 1), st.floats(), st.text(), st.binary(max_size=70)
)
_ANY_ROW = st.one_of([st.tuples(*(rarely(st.just(c), _CELLS, 5) for c in row)) for row in _ROWS])
SQLITES = st.lists(_ANY_ROW, max_size=3).map(_sqlite) | mangled_bytes(SQLITE)

_FIELDS = ["BusChannel", "ID", "IDE", "DLC", "DataLength", "EDL", "BRS"]


def _mf4(groups, compression=0):
    with MDF(version="4.10") as file:
        file.file_history.append(history := FileHistory())
        file.header.start_time = history.time_stamp = datetime(2024, 1, 1, tzinfo=UTC)
        for name, seconds, records in groups:
            file.append(Signal(records, np.array(seconds), name=name))
        file.save(content := io.BytesIO(), compression=compression, add_history_block=False)
        return content.getvalue()


def _record_type(name, fields, width):
    return np.dtype([(f"{name}.{n}", *kind) for n, *kind in [*fields, ("DataBytes", "u1", width)]])


@st.composite
def _mf4_group(draw):
    """Any of the standard's fields may be missing, or have another type."""
    name = draw(st.sampled_from(["CAN_DataFrame", "CAN_RemoteFrame", "CAN_ErrorFrame"]))
    kinds = st.sampled_from(["u1", "u1", "u1", "u4", "u4", "i1", "u8", "f8", None])
    fields = [(field, kind) for field in _FIELDS if (kind := draw(kinds))]
    seconds = draw(st.lists(rarely(st.floats(0, 5), st.floats()), min_size=1, max_size=3))
    kind = _record_type(name, fields, draw(st.sampled_from([8, 64, 2, 70])))
    return name, seconds, draw(arrays(kind, len(seconds)))


_KIND = _record_type("CAN_DataFrame", [(field, "u4") for field in _FIELDS], 8)
_GROUP = "CAN_DataFrame", [0, 0.5, 1], np.array([(1, 0xC8, 0, 8, 8, 0, 0, range(8))] * 3, _KIND)
MF4 = _mf4([_GROUP])
_BLOCKS = [found.start() for found in re.finditer(rb"##[A-Z]{2}", MF4)]
_SPANS = [
    (at + 24, *struct.unpack_from("<QQ", MF4, at + 8), MF4[at + 2 : at + 4]) for at in _BLOCKS
]
_LINKS = [start + 8 * link for start, _, links, _ in _SPANS for link in range(min(links, 2))]
_SIZES = [
    at
    for start, size, links, kind in _SPANS
    if kind in (b"DG", b"CG", b"CN", b"CA")
    for at in range(start + 8 * links, start + min(size - 24, 8 * links + 32), 4)
]


def _overwritten(places, layout, values):
    def apply(numbers):
        content = bytearray(MF4)
        for place, number in numbers.items():
            struct.pack_into(layout, content, place, number)
        return bytes(content)

    return st.dictionaries(*map(st.sampled_from, (places, values)), min_size=1, max_size=2).map(
        apply
    )


MF4S = st.one_of(
    _overwritten(_LINKS, "<Q", _BLOCKS),
    _overwritten(_SIZES, "<I", [0, 1, 3, 7, 64, 65, 1000, 1 << 20, 1 << 31, (1 << 32) - 1]),
    st.lists(_mf4_group(), min_size=1, max_size=2).map(_mf4),
    mangled_bytes(MF4),
    mangled_bytes(_mf4([_GROUP], compression=2)),
    mangled_bytes(b"UnFinMF " + MF4[8:60] + b"\x05" + MF4[61:]),
)
