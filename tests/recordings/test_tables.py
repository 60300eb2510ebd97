import math

import numpy as np
import pytest

from acsf_ctrl.signals import OUTPUTS
from tests.eventful import eventful_inputs

NAN = math.nan


@pytest.fixture
def table(tmp_path):
    def write(*lines, name="table.csv"):
        (tmp_path / name).write_text("\n".join(lines) + "\n")
        return tmp_path / name

    return write


def test_values_hold_empty_cells_keep_them_and_nan_makes_them_invalid(table, replayed):
    trace = replayed(table("time,speed,ignition", "5,1,", "5.02,,0", "5.03,nan,", "5.05,3,"))
    assert list(trace) == ["time", "ignition", "speed", *OUTPUTS]
    np.testing.assert_equal(trace["time"], [0, 0.01, 0.02, 0.03, 0.04, 0.05])
    np.testing.assert_equal(trace["speed"], [1, 1, 1, NAN, NAN, 3])
    np.testing.assert_equal(trace["ignition"], [1, 1, 0, 0, 0, 0])


@pytest.mark.parametrize("start", [0, 0.07, -3, 1_797_000_000])
def test_a_tick_sees_rows_up_to_its_own_microsecond(table, replayed, start):
    rows = [(0, 1), (0.01, 2), (0.01, 3), (0.020001, 4), (0.039999, 5)]
    trace = replayed(table("time,speed", *(f"{start + time:.6f},{value}" for time, value in rows)))
    assert trace["speed"].tolist() == [1, 3, 3, 4]


def test_a_long_table_is_sampled_without_seams(table, replayed):
    times_ms = np.sort(np.random.default_rng(0).integers(0, 3000, 12_000)) * 10
    times_ms[0] = 0
    rows = [f"{ms / 1000},{index if index % 7 == 0 else ''}" for index, ms in enumerate(times_ms)]
    trace = replayed(table("time,speed", *rows))
    latest = np.searchsorted(times_ms, np.arange(0, times_ms[-1] + 1, 10), side="right") - 1
    np.testing.assert_equal(trace["speed"], latest - latest % 7)


def test_a_trace_replays_to_itself(table, acsf, tmp_path):
    columns = {"time": np.arange(10_000) / 100} | eventful_inputs(10_000)
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    first, second, third = (tmp_path / name for name in ("1.csv", "2.csv.gz", "3.csv"))
    for source, out in ((table(",".join(columns), *rows), first), (first, second), (second, third)):
        assert acsf("replay", source, "--out", out).err == ""
    assert first.read_bytes() == third.read_bytes()


def test_a_map_names_converts_and_times_out_columns(table, replayed):
    vehicle_map = table(
        'time = { from = "t", unit = "ms" }',
        "[signals]",
        'speed = { from = "v", unit = "km/h", invalid = [255], timeout = 0.02 }',
        'door_open = { from = ["a", "b"], initial = 1 }',
        "b1_switch = { value = 1 }",
        name="map.toml",
    )
    trace = replayed(
        table("t,v,a,b", "0,36,,", "10,,0,0", "40,72,0,1", "50,255,,"), "--map", vehicle_map
    )
    np.testing.assert_allclose(trace["speed"], [10, 10, 10, NAN, 20, NAN])
    assert trace["door_open"].tolist() == [1, 0, 0, 0, 1, 1]
    assert trace["b1_switch"].all()


def test_a_column_that_is_no_signal_gets_the_nearest_name(table, acsf):
    outcome = acsf("replay", table("time,speed,b1_swich", "0,1,1"))
    assert outcome.status == 0
    assert "'b1_swich' is no signal (did you mean 'b1_switch'?)" in outcome.err
    assert "b1_switch=0" in outcome.out


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["time,speed", "0,1", "1,fast"], "line 3, column 'speed': 'fast' is not a number"),
        (["time,speed", "1,1", "0.5,1"], "line 3: time steps back"),
        (["time,speed", "0,1", ",1"], "line 3: no usable time"),
        (["time,speed", "0,1,2", "1,1"], "line 2: 3 cells"),
        (["time,speed,speed", "0,1,2"], "'speed' more than once"),
        (["time,speed"], "no rows"),
        (["speed", "1"], "no column 'time'"),
        (["time,x", "0,1"], "no column is a signal"),
        (["time,speed", "0,1", "1e9,1"], "time jumps"),
    ],
)
def test_a_bad_table_is_refused_and_an_older_trace_is_kept(table, acsf, tmp_path, lines, words):
    out = table("older", name="out.csv")
    line = acsf("replay", table(*lines), "--out", out).refusal()
    assert "table.csv" in line
    assert words in line
    assert out.read_text() == "older\n"
    assert {path.name for path in tmp_path.iterdir()} == {"table.csv", "out.csv"}


def test_the_trace_never_takes_the_place_of_an_input(table, acsf, tmp_path):
    source = table("time,speed", "0,1")
    (tmp_path / "link.csv").symlink_to(source)
    assert "would overwrite" in acsf("replay", source, "--out", tmp_path / "link.csv").refusal()
    assert source.read_text() == "time,speed\n0,1\n"
