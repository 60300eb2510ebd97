import math

import can
import numpy as np
import pytest

NAN = math.nan
DBC = 'VERSION ""\nBS_:\nBU_: A\nBO_ 16 M: 1 A\n SG_ V : 0|8@1+ (1,0) [0|0] "m/s" A\n'


@pytest.fixture
def speed_map(tmp_path):
    def write(top=""):
        (tmp_path / "car.dbc").write_text(DBC)
        signals = '[signals]\nspeed = { from = "M.V", timeout = 0.02 }\n'
        (tmp_path / "map.toml").write_text(f'dbc = "car.dbc"\n{top}\n{signals}')
        return "--map", tmp_path / "map.toml"

    return write


@pytest.fixture
def log(tmp_path):
    def write(*rows, name="drive.log"):
        with can.Logger(tmp_path / name) as logger:
            for time, can_id, data, *channel in rows:
                message = can.Message(1.7e9 + time, can_id, False, data=data)
                message.channel = channel[0] if channel else 0
                logger(message)
        return tmp_path / name

    return write


@pytest.mark.parametrize("suffix", ["log", "log.gz", "asc", "blf", "trc", "csv", "db"])
def test_time_starts_at_the_first_frame_of_any_id(log, speed_map, replayed, suffix):
    rows = [(0, 99, [0]), (0.01, 16, [5]), (0.021, 16, [6]), (0.061, 99, [0])]
    trace = replayed(log(*rows, name=f"drive.{suffix}"), *speed_map())
    np.testing.assert_equal(trace["speed"], [NAN, 5, 5, 6, 6, NAN, NAN])


def test_frames_a_little_out_of_order_count_by_their_stamps(tmp_path, speed_map, replayed):
    count = 45_000
    ticks = np.arange(count).reshape(-1, 3)[:, [0, 2, 1]].ravel()
    lines = (f"({tick / 100:.6f}) can0 010#{tick % 200:02X}\n" for tick in ticks)
    (tmp_path / "drive.log").write_text("".join(lines))
    trace = replayed(tmp_path / "drive.log", *speed_map())
    np.testing.assert_equal(trace["speed"], np.arange(count) % 200)


@pytest.mark.parametrize("suffix", ["log", "asc", "blf"])
def test_channels_are_never_mixed(log, speed_map, acsf, replayed, suffix):
    path = log((0, 16, [1], 0), (0, 16, [2], 1), name=f"drive.{suffix}")
    assert "M is on can0 and can1" in acsf("replay", path, *speed_map()).refusal()
    assert replayed(path, *speed_map('channel = "can0"'))["speed"].tolist() == [1]
    assert replayed(path, *speed_map('channel = "can1"'))["speed"].tolist() == [2]


def test_dropped_frames_are_counted(log, speed_map, acsf):
    outcome = acsf("replay", log((0, 16, [1]), (0.01, 16, []), (0.015, 16, [])), *speed_map())
    assert "frames of M dropped: 2 too short" in outcome.err


def test_another_vehicle_s_log_asks_for_a_map(log, acsf):
    assert "give --map" in acsf("replay", log((0, 16, [1]))).refusal()


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.log", b""), ("a.log", b"what is this\n"), ("a.blf", b"LOGG"), ("a.log.gz", b"\x1f\x8b..")],
)
def test_a_file_that_is_no_log_gets_one_line(tmp_path, acsf, name, content):
    (tmp_path / name).write_bytes(content)
    assert name in acsf("replay", tmp_path / name).refusal()


@pytest.mark.parametrize(
    ("stamps", "words"),
    [
        ([(5, 0), (2.9, 0)], "time steps back from 5.000000 s to 2.900000 s"),
        ([(15, 0), (4.9, 1)], "time steps back"),
        ([(5, 0), (1.7e9, 0)], "time jumps"),
        ([(day * 86_000, 0) for day in range(9)], "over 7 days"),
    ],
)
def test_a_clock_that_goes_wrong_is_refused(tmp_path, speed_map, acsf, stamps, words):
    lines = (f"({time:.6f}) can{bus} 010#01\n" for time, bus in stamps)
    (tmp_path / "a.log").write_text("".join(lines))
    assert words in acsf("replay", tmp_path / "a.log", *speed_map()).refusal()


def test_a_late_bus_is_sorted_in_and_a_clock_set_back_is_named(tmp_path, speed_map, acsf, replayed):
    path = tmp_path / "a.log"
    path.write_text("(9.0) can1 099#\n(1.0) can0 010#01\n")
    assert replayed(path, *speed_map())["speed"][0] == 1
    assert acsf("replay", path, *speed_map()).err == ""
    path.write_text("(2.0) can0 099#\n(1.0) can0 010#01\n")
    assert "was the clock set back?" in acsf("replay", path, *speed_map()).err


def test_a_channel_that_the_log_lacks_is_named(log, speed_map, acsf):
    refusal = acsf("replay", log((0, 16, [1])), *speed_map('channel = "vcan0"')).refusal()
    assert "the map names vcan0, but the log has can0" in refusal
