import math
import os
import subprocess
import sys

import numpy as np
import pytest

from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.frames import ERROR, EXTENDED, REMOTE, blank_frames
from acsf_ctrl.signals import SIGNALS, SLOTS
from tests.codec.rig import CYCLE_TIME, decoded, frames_of, load_map, message, same, value_at
from tests.shared_data import ROOT

NAN = math.nan
BYTES = message("M", 1, 2, "A : 0|8@1+ (1,0)", "B : 8|8@1+ (1,0)")
SPEED = 'speed = { from = "M.A" }'


@pytest.fixture
def decoder(tmp_path):
    return Decoder(load_map(tmp_path, BYTES, SPEED), SIGNALS)


def test_only_supplied_names_are_written(tmp_path):
    vehicle_map = load_map(tmp_path, BYTES, f"{SPEED}\nb1_switch = {{ value = true }}")
    decoder = Decoder(vehicle_map, ["b1_switch", "hands_on", "speed"])
    assert decoder.names == ("b1_switch", "speed")
    assert [value_at(decoder, name) for name in decoder.names] == same([1, NAN])
    assert value_at(decoder, "hands_on") == -12345


@pytest.mark.parametrize(
    ("cycle_ms", "keys", "timeout_us"),
    [(0, "", 1_000_000), (10, "", 100_000), (50, "", 250_000), (10, ", timeout = 0.07", 70_000)],
)
def test_timeout_to_the_microsecond(tmp_path, cycle_ms, keys, timeout_us):
    dbc = f'{BYTES}{CYCLE_TIME}BA_ "GenMsgCycleTime" BO_ 1 {cycle_ms};\n'
    decoder = Decoder(load_map(tmp_path, dbc, f'speed = {{ from = "M.A"{keys} }}'), ["speed"])
    decoder.receive(frames_of(1, [9, 0], time_us=5))
    assert value_at(decoder, "speed", 5 + timeout_us) == 9
    assert math.isnan(value_at(decoder, "speed", 6 + timeout_us))


def test_initial_is_unconverted_and_holds_until_the_first_frame_only(tmp_path):
    entry = 'speed = { from = "M.A", unit = "km/h", initial = 3 }'
    decoder = Decoder(load_map(tmp_path, BYTES, entry), ["speed"])
    assert value_at(decoder, "speed", 10**12) == 3
    decoder.receive(frames_of(1, [36, 0]))
    assert [value_at(decoder, "speed", now) for now in (0, 10**12)] == same([10, NAN])


def test_foreign_remote_error_and_short_frames_update_nothing(decoder):
    decoder.receive(frames_of(1, [5, 0, 0, 0]))
    for frames in (
        frames_of(1 | EXTENDED, [6, 0]),
        frames_of(1 << 11 | EXTENDED, [6, 0]),
        frames_of(1, [6, 0], flags=REMOTE),
        frames_of(1, [6, 0], flags=ERROR),
        frames_of(1, [6]),
    ):
        decoder.receive(frames)
    assert value_at(decoder, "speed") == 5
    assert decoder.counts() == [("M", 1, 1, 0, 0, 1, 0)]


def test_a_29_bit_id_is_another_message_than_the_11_bit_one(tmp_path):
    dbc = BYTES + message("LONG", 1 | EXTENDED, 1, "A : 0|8@1+ (1,0)")
    vehicle_map = load_map(tmp_path, dbc, f'{SPEED}\nyaw_rate = {{ from = "LONG.A" }}')
    decoder = Decoder(vehicle_map, SIGNALS)
    decoder.receive(np.concatenate([frames_of(1, [5, 0]), frames_of(1 | EXTENDED, [6])]))
    assert [value_at(decoder, name) for name in decoder.names] == [5, 6]


def test_a_signal_beyond_the_declared_length_needs_a_frame_that_holds_it(tmp_path):
    lines = []
    dbc = message("M", 1, 1, "A : 8|8@1+ (1,0)")
    vehicle_map = load_map(tmp_path, dbc, SPEED, warn=lines.append)
    assert ["M.A: reaches past" in line for line in lines] == [True]
    assert math.isnan(decoded(vehicle_map, "speed", frames_of(1, [1])))
    assert decoded(vehicle_map, "speed", frames_of(1, [1, 2])) == 2


def test_other_pages_do_not_keep_a_multiplexed_signal_alive(tmp_path):
    dbc = message("M", 1, 2, "P M : 0|8@1+ (1,0)", "A m0 : 8|8@1+ (1,0)", "B m1 : 8|8@1+ (1,0)")
    decoder = Decoder(load_map(tmp_path, dbc, SPEED), ["speed"])
    decoder.receive(frames_of(1, [0, 5], [1, 6], [2, 7], time_us=[0, 900_000, 900_000]))
    assert [value_at(decoder, "speed", now) for now in (1_000_000, 1_000_001)] == same([5, NAN])
    assert decoder.counts() == [("M", 1, 2, 0, 0, 0, 1)]


def test_a_multiplexer_that_only_its_signals_declare(tmp_path):
    dbc = message("M", 1, 2, "P m : 0|8@1+ (1,0)", "A m3 : 8|8@1+ (1,0)")
    vehicle_map = load_map(tmp_path, dbc + "SG_MUL_VAL_ 1 A P 3-3;", SPEED, warn=print)
    assert decoded(vehicle_map, "speed", frames_of(1, [3, 5], [2, 6])) == 5


def test_channels_match_by_name_as_they_become_known(tmp_path):
    entries = f'{SPEED}\nyaw_rate = {{ from = "M.A", channel = 1 }}'
    vehicle_map = load_map(tmp_path, BYTES, entries, top='channel = "body"')
    assert vehicle_map.channels == ("body", "can1")
    decoder, frames = Decoder(vehicle_map, SIGNALS), frames_of(1, [1, 0], [2, 0], [3, 0])
    frames["channel"] = 0, 1, 2
    decoder.name_channels(["can1"])
    decoder.receive(frames)
    assert [value_at(decoder, name) for name in decoder.names] == same([NAN, 1])
    decoder.name_channels(["can1", "body", "can10"])
    decoder.receive(frames)
    assert [value_at(decoder, name) for name in decoder.names] == [2, 1]
    assert decoder.mixed_channels() == []


def test_an_id_on_two_channels_is_reported_if_the_map_names_none(decoder):
    decoder.name_channels(["a", "b", "c"])
    decoder.receive(frames_of(1, [1, 0], channel=2))
    decoder.receive(frames_of(2, [1, 0], channel=1))
    assert decoder.mixed_channels() == []
    decoder.receive(frames_of(1, [1], channel=0))
    assert decoder.mixed_channels() == [("M", 1, ("a", "c"))]


def test_a_tick_sees_the_frames_at_or_before_it(decoder):
    frames = frames_of(1, [1, 0], [2, 0], [3, 0], [4, 0], time_us=[6, 10_005, 20_006, 30_006])
    columns = np.zeros((2, 10))
    assert decoder.resample(frames, 5, columns[1:, 0:8:2]) == 3
    assert columns[1] == same([NAN, 0, 2, 0, 2, 0, 3, 0, 0, 0])
    assert decoder.resample(frames[3:], 40_005, columns[:1]) == 1
    assert (columns[0] == 4).all()


def test_a_strided_view_of_frames_is_read_as_such(decoder):
    decoder.receive(frames_of(1, [1, 0], [2, 0], [3, 0])[::2])
    assert value_at(decoder, "speed") == 3


def test_wrong_arrays_are_refused(decoder):
    slots, frames = len(SLOTS), blank_frames(1)
    read_only = np.broadcast_to(np.zeros(slots), (1, slots))
    for wrong in (np.zeros(9), blank_frames(4).reshape(2, 2)):
        with pytest.raises(TypeError, match="frames"):
            decoder.receive(wrong)
    for wrong in (np.zeros(3), np.zeros(slots, "f4"), np.zeros(2 * slots)[::2], read_only[0]):
        with pytest.raises(TypeError, match="signals"):
            decoder.sample(0, wrong)
    for wrong in (np.zeros((0, 5)), np.zeros((1, 5), "f4"), np.zeros(1), read_only):
        with pytest.raises(TypeError, match="columns"):
            decoder.resample(frames, 0, wrong)


@pytest.mark.skipif(os.environ.get("NUMBA_DISABLE_JIT") == "1", reason="is already interpreted")
def test_the_codec_also_runs_as_plain_python():
    chosen = "layouts or nested or autosar or test_encoder or test_decoder"
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "tests/codec", "-k", chosen],
        cwd=ROOT,
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout
