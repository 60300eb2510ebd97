"""A file that stops anywhere gives a start of its frames, and none that was never sent."""

import gzip
import zlib

import can
import pytest

from acsf_ctrl.errors import InputError
from tests.recordings.reading import read, text_of, texts, write_with_python_can

MESSAGES = [
    can.Message(1.7e9 + n / 100, 0x100 + n % 2, False, data=[n + 17] * (3 + 5 * (n % 2)), channel=0)
    for n in range(60)
]
SENT = [text_of(message) for message in MESSAGES]
PADDINGS = pytest.mark.parametrize("padding", [0, 4096], ids=["bare", "zeros"])


@pytest.fixture
def read_bytes(tmp_path):
    def read_it(content):
        (tmp_path / "cut").write_bytes(content)
        rows, warnings = read(tmp_path / "cut")
        return texts(rows), warnings

    return read_it


def content_of(folder, suffix, **options):
    if suffix == "savvycan":
        rows = (f"1,{m.arbitration_id:X},false,0,{m.dlc},{m.data.hex(',')}\n" for m in MESSAGES)
        return f"Time Stamp,ID,Extended,Bus,LEN,D1\n{''.join(rows)}".encode()
    content = write_with_python_can(folder / f"a.{suffix}", MESSAGES, **options).read_bytes()
    return content.replace(b" R\n", b"\n") if suffix == "log" else content.split(b"End Trig")[0]


@PADDINGS
@pytest.mark.parametrize("suffix", ["log", "asc", "trc", "csv", "savvycan"])
def test_text_cut_at_every_byte_of_its_last_lines(tmp_path, read_bytes, suffix, padding):
    *lines, third, fourth = content_of(tmp_path, suffix).splitlines(keepends=True)
    for before, line, count in ((lines, third, 58), ([*lines, third], fourth, 59)):
        for size in range(len(line)):
            frames, warnings = read_bytes(b"".join([*before, line[:size], bytes(padding)]))
            whole = size >= len(line.rstrip())
            assert frames == SENT[: count + whole], line[:size]
            assert ("cut off" in warnings) == bool(padding or (line[:size].strip() and not whole))


@PADDINGS
def test_gzip_cut_anywhere(tmp_path, read_bytes, padding):
    packed = gzip.compress(content_of(tmp_path, "log"))
    for size in range(len(packed) // 2, len(packed) - 2):
        frames, warnings = read_bytes(packed[:size] + bytes(padding))
        unpacked = zlib.decompressobj(31).decompress(packed[:size].rstrip(b"\0"))
        assert frames in (SENT[: unpacked.count(b"\n") + extra] for extra in (0, 1))
        assert "cut off" in warnings


@PADDINGS
def test_joined_gzip_files_are_one(tmp_path, read_bytes, padding):
    packed = gzip.compress(content_of(tmp_path, "log")) + bytes(padding)
    assert read_bytes(packed * 2) == (SENT * 2, "")


def test_gzip_that_fails_its_checksum_is_refused(tmp_path, read_bytes):
    packed = gzip.compress(content_of(tmp_path, "log"), 0)
    with pytest.raises(InputError, match="gzip data is damaged"):
        read_bytes(packed.replace(b"100#11", b"100#12"))


@PADDINGS
@pytest.mark.parametrize("level", [0, 6])
def test_blf_cut_anywhere(tmp_path, read_bytes, padding, level):
    content = content_of(tmp_path, "blf", compression_level=level, max_container_size=1000)
    assert read_bytes(content) == (SENT, "")
    counts = []
    for size in range(150, len(content) - 8):
        frames, warnings = read_bytes(content[:size] + bytes(padding))
        assert frames == SENT[: len(frames)], size
        assert "cut off" in warnings, size
        counts.append(len(frames))
    assert max(counts) >= len(SENT) - 1
    assert len(set(counts)) > 50


def test_blf_goes_on_after_a_damaged_container(tmp_path, read_bytes):
    content = bytearray(content_of(tmp_path, "blf", max_container_size=1000))
    content[content.index(b"LOBJ", 150) + 60] ^= 0xFF
    frames, warnings = read_bytes(content)
    assert frames == SENT[: 1000 // 48] + SENT[2000 // 48 + 1 :]
    assert "1 damaged stretch" in warnings
