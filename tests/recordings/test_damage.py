"""Damage that once gave a traceback, a hang or an impossible frame."""

import gc
import gzip
import math
import sqlite3
import struct
import sys
import tempfile
from contextlib import closing

import numpy as np
import pytest
from asammdf import MDF, Signal

from acsf_ctrl.errors import InputError
from acsf_ctrl.recordings.recording import open_recording
from tests.recordings.reading import TRAFFIC, read, texts, write_with_python_can

ROW = {"ts": 1.0, "arbitration_id": 5, "extended": 0, "remote": 0, "error": 0, "dlc": 1}
ROW |= {"data": b"\7"}
FIELDS = {"BusChannel": ("u2", 1), "ID": ("u4", 5), "DLC": ("u1", 1), "DataLength": ("u1", 1)}
FIELDS |= {"DataBytes": ("8u1", 7)}


def database(path, *rows):
    with closing(sqlite3.connect(path)) as file, file:
        file.execute("PRAGMA page_size = 512")
        file.execute(f"CREATE TABLE messages ({', '.join(ROW)})")
        file.executemany(
            "INSERT INTO messages VALUES (?,?,?,?,?,?,?)", [[*r.values()] for r in rows]
        )
    return path


@pytest.mark.parametrize(
    "cells",
    [
        {"ts": math.inf},
        {"ts": 1e15},
        {"ts": None},
        {"arbitration_id": -1},
        {"arbitration_id": "5"},
        {"dlc": None},
        {"data": 2**40},
        {"data": bytes(65)},
    ],
    ids=lambda cells: str(cells)[:30],
)
def test_a_damaged_row_of_a_database_is_left_out(tmp_path, cells):
    rows, warnings = read(database(tmp_path / "a.db", ROW, ROW | cells, ROW))
    assert texts(rows) == ["005#07"] * 2
    assert warnings.endswith("a.db: left out: 1 damaged row(s); the first is row 2")


def test_a_database_gives_only_frames_that_a_bus_can_carry(tmp_path):
    odd = {"arbitration_id": 0x800}, {"remote": 1, "dlc": -1}, {"data": bytes(12), "dlc": 12}
    rows, _ = read(database(tmp_path / "a.db", *(ROW | cells for cells in odd)))
    assert texts(rows) == ["00000800#07", "005#R", "005##0" + "00" * 12]


def test_a_zipped_database_is_read(tmp_path):
    zipped = gzip.compress(database(tmp_path / "a.db", ROW).read_bytes())
    (tmp_path / "a.db.gz").write_bytes(zipped)
    assert read(tmp_path / "a.db.gz") == ([(10**6, "can0", "005#07")], "")


def mf4(path, **fields):
    fields = {name: field for name, field in (FIELDS | fields).items() if field}
    kind = [(f"CAN_DataFrame.{name}", kind) for name, (kind, _) in fields.items()]
    records = np.array([tuple(value for _, value in fields.values())], kind)
    with MDF(version="4.10") as file:
        file.append(Signal(records, np.zeros(1), name="CAN_DataFrame"))
        return file.save(path)


def overwrite(path, block, offset, layout, value=None):
    """In the last block of that kind. Without a value, the block's own address."""
    content = bytearray(path.read_bytes())
    address = content.rindex(block)
    struct.pack_into(layout, content, address + offset, address if value is None else value)
    path.write_bytes(content)
    return path


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"DataLength": ("i1", -49)}, "no usable bus or length"),
        ({"BusChannel": ("u2", 257)}, "no usable bus or length"),
        ({"ID": ("f8", math.nan)}, "invalid value"),
        ({"ID": None}, "no ID"),
    ],
)
def test_an_mf4_frame_that_cannot_be_is_refused(tmp_path, fields, words):
    with pytest.raises(InputError, match=f"a.mf4: is damaged.*{words}"):
        read(mf4(tmp_path / "a.mf4", **fields))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        *(((block, 24, "<Q"), "leads back") for block in (b"##DG", b"##CG", b"##CN", b"##FH")),
        ((b"##CN", 32, "<Q"), "leads back"),
        ((b"##CG", 96, "<I", 2**32 - 1), "a size that no frame needs"),
        ((b"##CG", 100, "<I", 2**32 - 1), "a size that no frame needs"),
        ((b"##CN", 92, "<I", 1000), "DataBytes lies outside its record"),
    ],
)
def test_an_mf4_block_that_cannot_be_is_refused(tmp_path, damage, words):
    with pytest.raises(InputError, match=f"a.mf4: is damaged.*{words}"):
        read(overwrite(mf4(tmp_path / "a.mf4"), *damage))


def test_an_mf4_count_of_records_is_not_followed_past_the_data(tmp_path):
    rows, warnings = read(overwrite(mf4(tmp_path / "a.mf4"), b"##CG", 80, "<Q", 2**60))
    assert texts(rows) == ["005#07"]
    assert f"of {2**60} CAN_DataFrame records" in warnings


@pytest.mark.parametrize("flags", [0, 1], ids=["closed", "never closed"])
def test_a_refused_mf4_file_leaves_no_traceback_and_no_copy(tmp_path, monkeypatch, flags):
    path = write_with_python_can(tmp_path / "a.mf4", TRAFFIC)
    overwrite(overwrite(path, b"##DG", 0, "4s", b"##XX"), b"MDF     4", 60, "<H", flags)
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr(sys, "unraisablehook", (tracebacks := []).append)
    with pytest.raises(InputError, match="is damaged"):
        read(path)
    gc.collect()
    assert tracebacks == list(scratch.iterdir()) == []


@pytest.mark.parametrize("cell", ["9" * 130_000 + "x", "[" * 130_000], ids=["digits", "brackets"])
def test_a_long_cell_is_refused(tmp_path, cell):
    """A pattern that backtracks takes many minutes over it."""
    (tmp_path / "a.csv").write_text(f"time,speed\n0,1\n1,{cell}\n")
    with (
        pytest.raises(InputError, match=r"line 3, column 'speed'.* is not a number"),
        open_recording(tmp_path / "a.csv", None, {"speed": 0}, str) as recording,
    ):
        list(recording.blocks)


def test_a_database_whose_schema_claims_gigabytes_is_refused(tmp_path):
    content = bytearray(database(tmp_path / "a.db", ROW).read_bytes())
    (first_cell,) = struct.unpack_from(">H", content, 108)
    content[first_cell : first_cell + 10] = b"\xff" * 10
    (tmp_path / "a.db").write_bytes(content)
    with pytest.raises(InputError, match=r"a\.db: is no database of python-can's: \w"):
        read(tmp_path / "a.db")
