import errno
import resource
from contextlib import closing
from pathlib import Path

import can
import numpy as np
import pytest

from acsf_ctrl.errors import InputError
from acsf_ctrl.recordings.messages import frames_from, packed
from acsf_ctrl.recordings.recorder import Recorder
from acsf_ctrl.recordings.trace_file import trace_writer
from acsf_ctrl.trace import Trace
from tests.recordings.reading import TRAFFIC, read, text_of, texts

FRAMES = frames_from([packed(each, round(each.timestamp * 1e6) + 123, 0) for each in TRAFFIC])
SUFFIXES = pytest.mark.parametrize(
    "suffix", ["log", "log.gz", "asc", "asc.gz", "blf", "trc", "csv"]
)


def expected(suffix):
    """python-can's CSV has no place for the bit rate switch."""
    return [text_of(each).replace("##1", "##0" if suffix == "csv" else "##1") for each in TRAFFIC]


@pytest.fixture
def small_disk():
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    yield lambda size: resource.setrlimit(resource.RLIMIT_FSIZE, (size or before[0], before[1]))
    resource.setrlimit(resource.RLIMIT_FSIZE, before)


@SUFFIXES
def test_every_write_can_be_read_before_the_file_is_closed(tmp_path, suffix):
    with closing(Recorder(tmp_path / f"a.{suffix}", "can0")) as recorder:
        for count in range(1, len(FRAMES) + 1):
            recorder.write(FRAMES[count - 1 : count])
            assert texts(read(recorder.path)[0]) == expected(suffix)[:count]
    rows, warnings = read(recorder.path)
    assert warnings == ""
    assert np.diff([time for time, _, _ in rows]).tolist() == np.diff(FRAMES["time_us"]).tolist()


@pytest.mark.parametrize("suffix", ["log.gz", "asc", "blf", "trc"])
def test_python_can_reads_a_recording(tmp_path, suffix):
    with closing(Recorder(tmp_path / f"a.{suffix}", "can1")) as recorder:
        recorder.write(FRAMES[:3])
        recorder.write(FRAMES[3:-1])
    with can.LogReader(recorder.path) as reader:
        assert [text_of(message) for message in reader] == expected(suffix)[:-1]
    assert {channel for _, channel, _ in read(recorder.path)[0]} == {"can1"}


@SUFFIXES
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_device_fails_once(tmp_path, suffix):
    (tmp_path / f"a.{suffix}").symlink_to("/dev/full")
    with closing(Recorder(tmp_path / f"a.{suffix}", "can0")) as recorder:
        with pytest.raises(OSError, match="No space"):
            recorder.write(FRAMES)
        recorder.write(FRAMES)


@SUFFIXES
def test_a_disk_that_fills_up_keeps_what_was_written(tmp_path, small_disk, suffix):
    with closing(Recorder(tmp_path / f"a.{suffix}", "can0")) as recorder:
        recorder.write(FRAMES[:4])
        small_disk(recorder.path.stat().st_size + 9)
        with pytest.raises(OSError, match="too large"):
            recorder.write(FRAMES[4:])
    small_disk(None)
    rows, warnings = read(recorder.path)
    assert texts(rows) == expected(suffix)[:4]
    assert "cut off" in warnings


def test_a_disk_that_is_full_at_the_end_gives_one_line(tmp_path, small_disk):
    recorder = Recorder(tmp_path / "a.asc", "can0")
    recorder.write(FRAMES)
    small_disk(recorder.path.stat().st_size)
    with pytest.raises(InputError, match=r"a\.asc: File too large"):
        recorder.close()
    small_disk(None)


@pytest.mark.parametrize("room_again", [False, True])
def test_a_trace_with_a_hole_never_appears(tmp_path, small_disk, room_again):
    with trace_writer(tmp_path / "a.csv") as append:
        small_disk(100)
        with pytest.raises(OSError, match=str(errno.EFBIG)):
            append(Trace({"time": np.arange(10_000.0)}))
        small_disk(None if room_again else 100)
    small_disk(None)
    assert list(tmp_path.iterdir()) == []
