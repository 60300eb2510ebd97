"""Other people's files, against python-can wherever it is right."""

import can
import numpy as np
import pytest

from tests.recordings.reading import read, text_of, texts
from tests.shared_data import ROOT, SHARED, needs_shared

pytestmark = needs_shared
KONA = SHARED / "drives/hyundai_kona"
# python-can keeps only 8 of these 64 bytes.
DISPUTED = {"single_frame.asc": ["00000123##0" + bytes(range(64)).hex().upper()]}
SAMPLES = [
    *(path for path in sorted(SHARED.glob("logs/python-can/*")) if path.suffix != ".txt"),
    SHARED / "logs/savvycan/candump.log",
    KONA / "parked_power_cycle.log.gz",
]


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_a_sample_has_python_can_s_frames(path):
    rows, warnings = read(path)
    with can.LogReader(path) as reader:
        messages = list(reader)
    assert warnings == ""
    assert texts(rows) == DISPUTED.get(path.name, [text_of(message) for message in messages])
    offsets = [time - each.timestamp * 1e6 for (time, *_), each in zip(rows, messages, strict=True)]
    assert np.ptp(offsets) <= 1


@pytest.mark.parametrize(
    ("name", "frames"),
    [
        ("relative_times.asc", [(10_000, "123#01"), (20_000, "123#01"), (30_000, "123#01")]),
        ("short_header.asc", [(1_000_000, "122#01"), (1_100_000, "3E5#01")]),
        ("odd_date.asc", [(100_000, "123#01")]),
        ("error_frames.log", [(1_000_000, "error"), (1_100_000, "error"), (1_200_000, "error")]),
    ],
)
def test_files_that_python_can_misreads(name, frames):
    assert read(SHARED / "awkward" / name) == ([(time, "can0", text) for time, text in frames], "")


def test_savvycan_s_csv_has_the_frames_of_its_candump():
    ours = texts(read(SHARED / "logs/savvycan/GVRET_Log.csv")[0])
    assert len(ours) == 39
    assert ours[:20] == texts(read(SHARED / "logs/savvycan/candump.log")[0])[:20]
    assert read(KONA / "parked_power_cycle.savvycan.csv") == read(
        KONA / "parked_power_cycle.log.gz"
    )


@pytest.mark.parametrize(
    ("name", "words"), [("BusMasterLog.log", "BusMaster"), ("CarBusAnalyzer.trc", "CarBusAnalyzer")]
)
def test_other_formats_are_named(acsf, name, words):
    assert f"is a {words}" in acsf("replay", SHARED / "logs/savvycan" / name).refusal()


def test_the_kona_gives_the_same_trace_from_both_files(replayed):
    first, second = (
        replayed(KONA / f"parked_power_cycle.{ending}", "--map", ROOT / "dbc/hyundai_kona.toml")
        for ending in ("log.gz", "savvycan.csv")
    )
    np.testing.assert_equal(first, second)
    assert first["ignition"][[100, 500, 1000]].tolist() == [0, 1, 0]
    assert np.isnan(first["steering_angle"][240])
    assert np.degrees(np.nanmax(first["steering_angle"])) < 45
    assert np.nanmax(np.abs(first["lateral_accel"])) < 1
    assert np.degrees(np.nanmax(np.abs(first["yaw_rate"]))) < 2
