import gzip
import io
import struct
import sys
import zipfile

import can
import numpy as np
import pytest

from acsf_ctrl.errors import InputError
from acsf_ctrl.recordings.logs import format_name
from acsf_ctrl.recordings.source import opened
from tests.recordings.reading import TRAFFIC, read, text_of, texts, write_with_python_can

HEX = "date Mo Mär 6 11:21:13 2021\nbase hex  timestamps absolute\n"
FD_END = "102203 133 {:x} e0006659 46500250 4b140250 20011736 2001040d"
SAVVY = "Time Stamp,ID,Extended,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8\n"
TRC = ";$FILEVERSION=2.1\n;$COLUMNS=N,O,T,B,I,d,R,L,D\n"


@pytest.fixture
def read_text(tmp_path):
    def read_it(text, encoding="utf-8"):
        (tmp_path / "log.txt").write_bytes(text.encode(encoding))
        return read(tmp_path / "log.txt")

    return read_it


@pytest.mark.parametrize("suffix", ["log", "asc", "blf", "mf4"])
@pytest.mark.parametrize("zipped", [False, True])
def test_what_python_can_writes_is_read_under_any_name(tmp_path, suffix, zipped):
    content = write_with_python_can(tmp_path / f"a.{suffix}", TRAFFIC).read_bytes()
    (tmp_path / "nameless").write_bytes(gzip.compress(content) if zipped else content)
    rows, warnings = read(tmp_path / "nameless")
    assert warnings == ""
    assert [(time - rows[0][0], channel, text) for time, channel, text in rows] == [
        (round((each.timestamp - 1.7e9) * 1e6), f"can{each.channel}", text_of(each))
        for each in TRAFFIC
    ]


@pytest.mark.parametrize("suffix", ["log", "asc", "trc", "csv"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends_change_nothing(tmp_path, read_text, suffix, encoding, line_end):
    path = write_with_python_can(tmp_path / f"a.{suffix}", TRAFFIC[:3])
    rows, warnings = read_text(path.read_text().replace("\n", line_end), encoding)
    assert (texts(rows), warnings) == ([text_of(each) for each in TRAFFIC[:3]], "")


@pytest.mark.parametrize(
    ("head", "line", "frame"),
    [
        ("", "(1.5) can0 123#11.22.33 T", "123#112233"),
        ("", "(1.500000000)   can0 00000123#aabb", "00000123#AABB"),
        ("", "(1,5) can0 123#1122334455667788_C R", "123#1122334455667788"),
        ("", "(1.5) can0 123#R3", "123#R"),
        ("", "(1.5) can0 123##5AA", "123##1AA"),
        ("", "(1.5) can0 20000040#0000000000000000", "error"),
        ("", " (1.5)  can0  123   [2]  41 42        'AB'", "123#4142"),
        ("", " (1.5)  can0  RX B -  1F334455  [01]  41", "1F334455##141"),
        ("", " (1.5)  can0  123   [2]  remote request", "123#R"),
        ("", " (1970-01-01 00:00:01.500000)  can0  123   [0] ", "123#"),
        ("", " (1.5)  can0  20000004   [1]  00   ERRORFRAME\n\tcontroller-problem{}", "error"),
        (HEX, "1.5 1 1Ax Rx d 2 0A ff", "0000001A#0AFF"),
        (HEX, "1,5\t1\t1A\trx\td\t1\t0A", "01A#0A"),
        (HEX, "1.5 1 18FEF100 Rx d 1 0A", "18FEF100#0A"),
        (HEX, "1.5 1 Engine Rx d 1 0A  Length = 1 BitCount = 2 ID = 100", "064#0A"),
        (HEX, "1.5 1 AC1 Rx d 1 0A  Length = 1 BitCount = 2 ID = 100x", "00000064#0A"),
        (HEX, "1.5 1 AC Rx d 1 0A  Length = 1 BitCount = 2 ID = 100", "064#0A"),
        (HEX, "1.5 1 1A Rx d F 01 02 03 04 05 06 07 08  Length = 1", "01A#0102030405060708"),
        (HEX, f"1.5 CANFD 1 Rx 1A Name 0 0 1 1 0A {FD_END.format(0x1000)}", "01A##00A"),
        (HEX, f"1.5 CANFD 1 Rx 1A 0 0 1 1 0A {FD_END.format(0x200000)}", "01A#0A"),
        (HEX, f"1.5 CANFD 1 Rx 1A 0 0 0 0 {FD_END.format(0x1000)}", "01A##0"),
        (HEX, f"1.5 CANFD 1 Rx 1A 0 0 0 0 {FD_END.format(0x10)}", "01A#R"),
        ("base dec timestamps absolute\n", "1.5 1 100 Rx d 2 10 255", "064#0AFF"),
        (TRC, f"1 1500.000 FB 1 0123 Rx - 9 {'0A ' * 12}", "123##1" + "0A" * 12),
        (TRC, "1 1500.000 ER 1 - Rx - 5 04 00 02 00 00", "error"),
        (";$FILEVERSION=1.2\n", "1) 1500.000 1 Rx 00000123 1 0A", "00000123#0A"),
        (";$FILEVERSION=1.1\n", "1) 1500.0 Error 0008 4 00 19 08 08", "error"),
        ("data,dlc,extended,arbitration_id,timestamp\n", "Cg==,1,0,0x123,1.5E+00", "123#0A"),
        (SAVVY, "1500000,00000123,false,0,1,0A,00,00,00,00,00,00,00,", "123#0A"),
        (SAVVY.replace(",", ";"), "1500000;123;WAHR;0;2;A;10", "00000123#0A10"),
        (SAVVY.replace("Bus", "Dir,Bus"), "1500000,00000123,false,Tx,0,1,0A", "123#0A"),
    ],
)
def test_a_line_means_the_same_first_and_later(read_text, head, line, frame):
    """The first line of a channel goes to the grammar, and the second to the scanner."""
    assert read_text(f"{head}{line}\n{line}\n", "cp1252") == ([(1_500_000, "can0", frame)] * 2, "")


def test_relative_times_count_from_every_event_without_drift(read_text):
    lines = "0.000000400 1 1 Rx d 0\n0.001 1 Statistic: D 0\n0.001 1 1 TxRq d 0\n" * 30_000
    rows, warnings = read_text(f"base hex timestamps relative\n{lines}")
    assert [time for time, _, _ in rows] == [round(n * 2000.4 + 0.4) for n in range(30_000)]
    assert "30000 transmit requests" in warnings


@pytest.mark.parametrize(
    ("stamps", "times_ms"),
    [
        ([0, 10, 1, 9, 1], [0, 10, 11, 20, 21]),
        ([0, 10, 10, 10, 10], [0, 10, 20, 30, 40]),
        ([0, 1, 10, 11, 20], [0, 1, 10, 11, 20]),
        ([0, 10, 20, 30, 40], [0, 10, 20, 30, 40]),
    ],
)
def test_candump_s_differences_are_told_from_its_times_from_zero(read_text, stamps, times_ms):
    rows, _ = read_text("".join(f" ({ms / 1000:010.6f})  can0  123   [0]\n" for ms in stamps))
    assert [time // 1000 for time, _, _ in rows] == times_ms


def test_a_32_bit_clock_runs_on(read_text):
    times = [2**32 - 20, 2**32 + 5, 2**32 - 3, 2**32 + 9]
    rows, warnings = read_text(SAVVY + "".join(f"{t % 2**32},1,false,0,0\n" for t in times))
    assert [time for time, _, _ in rows] == times
    assert "wraps 1 time" in warnings


@pytest.mark.parametrize(
    ("good", "bad", "words"),
    [
        ("(1.0) can0 123#11", "(1.0) can0 123#112", "2 damaged line(s); the first is line 2"),
        ("(1.0) can0 123#11", "(1.0) can0 123#11(1.1) can0 123#22", "2 damaged"),
        ("(1.0) can0 123#11", "(1.0) can0 123#112233445566778899", "2 damaged"),
        ("(1.0) can0 123#11", "(1.0) can0 45123#81:00:12345678#11", "2 CAN XL"),
        ("1.0 1 123 Rx d 1 11", "1.0 1 123 Rx d 3 11 22", "2 damaged"),
        ("1.0 1 123 Rx d 1 11", "1.0 1 123 Rx d 1 11 \0\0\0 1.1 1 123 Rx d 0", "2 damaged"),
        ("1.0 1 123 Rx d 1 11", "1.0 1 EEC1 Rx d 1 11", "2 frames with a symbolic name"),
        ("1.0 1 123 Rx d 1 11", "1.0 1 123 TxRq d 1 11", "2 transmit requests"),
    ],
)
def test_what_is_left_out_is_counted(read_text, good, bad, words):
    rows, warnings = read_text("\n".join([good, bad, good, bad, good, ""]))
    assert texts(rows) == ["123#11"] * 3
    assert words in warnings


def test_blf_without_containers_with_coarse_times_and_a_transmit_request(tmp_path):
    def message(flags):
        return struct.pack("<4sHHIII4xQHBBI8s", b"LOBJ", 32, 1, 48, 1, 1, 7, 2, flags, 1, 9, b"\5")

    header = struct.pack("<4sI8xQ", b"LOGG", 144, 240).ljust(144, b"\0")
    (tmp_path / "a.blf").write_bytes(header + message(2) + message(1))
    rows, warnings = read(tmp_path / "a.blf")
    assert rows == [(70, "can1", "009#05")]
    assert "1 transmit requests" in warnings


def test_mf4_as_loggers_write_it(tmp_path):
    """Buses count from 1, the id carries the extended bit, and each bus has its own group."""
    from asammdf import MDF, Signal

    fields = [("BusChannel", "u1"), ("ID", "u4"), ("DLC", "u1"), ("DataBytes", "u1", 8)]
    kind = np.dtype([(f"CAN_DataFrame.{name}", *rest) for name, *rest in fields])
    with MDF(version="4.10") as file:
        for bus, can_id in ((1, 0x80000005), (2, 5)):
            records = np.array([(bus, can_id, 1, [7] * 8)] * 30_000, kind)
            file.append(Signal(records, np.arange(30_000) * bus / 1000, name="CAN_DataFrame"))
        file.save(tmp_path / "a.mf4")
    first = [(n * 1000, "can0", "00000005#07") for n in range(30_000)]
    second = [(n * 2000, "can1", "005#07") for n in range(30_000)]
    rows, _ = read(tmp_path / "a.mf4")
    assert sorted(rows) == sorted(first + second)
    assert [row[0] for row in rows] == sorted(row[0] for row in rows)


def test_mf4_without_the_extra_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "asammdf", None)
    (tmp_path / "a.mf4").write_bytes(b"MDF     4.10    ")
    with pytest.raises(InputError, match=r"acsf-ctrl\[mf4\]"):
        read(tmp_path / "a.mf4")


def _zip_of(name):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr(name, "")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (_zip_of("xl/workbook.xml"), "is a spreadsheet"),
        (_zip_of("drive.log"), "is an archive"),
        (b"MDF     3.30    ", "is MDF 3"),
        (bytes(range(256)), "is a binary file"),
        (bytes(5000), "is empty"),
        (b"  can0  123   [1]  11\n", "line 1: has no time stamp"),
        (b"(1.0) can0 123#11\n" + b"1" * (3 << 20), "line 2 is longer than 1 MiB"),
        (b"".join(b"(1.0) c%d 123#\n" % n for n in range(300)), "over 256 channels"),
        (SAVVY.encode() + b"1.95E+09,123,false,0,0\n", "no frame can be read.*line 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(tmp_path, content, words):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"a.csv: .*{words}"):
        read(tmp_path / "a.csv")


@pytest.mark.parametrize("name", ["a.log", "a.asc", "a.txt"])
def test_a_table_is_one_under_any_name(tmp_path, name):
    (tmp_path / name).write_text("time,speed\n0,1\n")
    with opened(tmp_path / name) as source:
        assert format_name(source) == "table"


def test_python_can_s_csv_keeps_its_first_microseconds(tmp_path):
    path = write_with_python_can(tmp_path / "a.csv", [can.Message(5e-6, 1, False, data=[2])])
    assert read(path) == ([(5, "can0", "001#02")], "")
