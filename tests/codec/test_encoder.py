import math

import cantools
import numpy as np
import pytest

from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import BITRATE_SWITCH, EXTENDED, FD
from acsf_ctrl.signals import SIGNALS
from tests.codec.rig import CYCLE_TIME, load_map, message, payload_of, signal_array

BYTES = message("M", 1, 2, "A : 0|8@1+ (1,0)", "B : 8|8@1+ (1,0)")
SPEED = 'speed = { from = "M.A" }'


def sent(vehicle_map, **values):
    frames = Encoder(vehicle_map, SIGNALS).emit_all(signal_array(**values), 0)
    return [list(payload_of(frame)) for frame in frames]


def test_the_conversion_is_inverted_and_other_signals_take_their_start_value(tmp_path):
    dbc = (
        message("M", 1, 4, 'A : 7|16@0- (0.5,-10) "km/h"', "B : 16|8@1- (2,0)", "C : 24|8@1+ (1,0)")
        + 'BA_DEF_ SG_ "GenSigStartValue" INT -9 99;\nBA_DEF_DEF_ "GenSigStartValue" 7;\n'
        + 'BA_ "GenSigStartValue" SG_ 1 B -3;\n'
    )
    vehicle_map = load_map(tmp_path, dbc, 'speed = { from = "M.A", scale = -2, offset = 1 }')
    (payload,) = sent(vehicle_map, speed=21)
    peer = cantools.database.load_file(tmp_path / "car.dbc")
    assert peer.decode_message(1, bytes(payload)) == {"A": -36, "B": -6, "C": 7}


@pytest.mark.parametrize(
    ("speed", "raw"), [(-1, 1), (0, 1), (100, 99), (101, 101), (1e99, 253), (math.nan, 255)]
)
def test_only_nan_is_sent_as_an_invalid_value(tmp_path, speed, raw):
    dbc = BYTES + 'VAL_ 1 A 254 "Error" 255 "SNA";\n'
    vehicle_map = load_map(tmp_path, dbc, 'speed = { from = "M.A", invalid = [0, 100] }')
    assert sent(vehicle_map, speed=speed) == [[raw, 0]]


def test_a_frame_that_cannot_say_nan_is_withheld(tmp_path):
    assert sent(load_map(tmp_path, BYTES, SPEED), speed=math.nan) == []


@pytest.mark.parametrize(
    ("indicator", "raw"), [(1, 1), (-1, 2), (0, 3), (math.inf, 1), (-7, 2), (math.nan, 255)]
)
def test_values_are_inverted(tmp_path, indicator, raw):
    entry = 'indicator = { from = "M.A", values = { 1 = 1, 2 = -1, 3 = 0, 4 = 0 } }'
    assert sent(load_map(tmp_path, BYTES, entry), indicator=indicator) == [[raw, 0]]


@pytest.mark.parametrize("right", ["scale = -1", "values = { 0 = 0, 1 = -1 }"])
def test_two_lamps(tmp_path, right):
    entry = f'indicator = [{{ from = "M.A" }}, {{ from = "M.B", {right} }}]'
    lamps = load_map(tmp_path, BYTES, entry)
    assert [sent(lamps, indicator=side) for side in (1, 0, -1)] == [[[1, 0]], [[0, 0]], [[0, 1]]]


def test_any_of_sets_the_first(tmp_path):
    doors = load_map(tmp_path, BYTES, 'door_open = { from = ["M.A", "M.B"] }')
    assert [sent(doors, door_open=is_open) for is_open in (0, 1)] == [[[0, 0]], [[1, 0]]]


@pytest.mark.parametrize(
    ("cycle_ms", "ticks", "due"),
    [
        (0, range(4), [0, 1, 2, 3]),
        (5, range(3), [0, 1, 2]),
        (25, range(5), [0, 2, 4]),
        (50, range(11), [0, 5, 10]),
        (20, [1, 3, 5, 6, 7], [1, 3, 5, 6]),
        (50, [0, 4, 23, 24, 25], [0, 23, 25]),
    ],
)
def test_cycle_times_also_across_skipped_ticks(tmp_path, cycle_ms, ticks, due):
    dbc = f'{BYTES}{CYCLE_TIME}BA_ "GenMsgCycleTime" BO_ 1 {cycle_ms};\n'
    encoder = Encoder(load_map(tmp_path, dbc, SPEED), ["speed"])
    frames = np.concatenate([encoder.emit(signal_array(), tick, tick) for tick in ticks])
    assert frames["time_us"].tolist() == due
    assert len(encoder.emit_all(signal_array(), 0)) == 1


def test_the_header_of_an_extended_fd_frame(tmp_path):
    dbc = BYTES + message("LONG", 5 | EXTENDED, 10, "A : 72|8@1+ (1,0)")
    dbc += 'BA_DEF_ BO_ "CANFD_BRS" ENUM "0","1";\nBA_DEF_DEF_ "CANFD_BRS" "1";\n'
    entries = f'{SPEED}\nyaw_rate = {{ from = "LONG.A", channel = "b" }}\nhands_on = {{value = 1}}'
    encoder = Encoder(load_map(tmp_path, dbc, entries, top='channel = "a"'), SIGNALS)
    frames = encoder.emit(signal_array(), 0, 77)
    assert encoder.names == ("speed", "yaw_rate")
    assert frames[["time_us", "can_id", "channel", "length", "flags"]].tolist() == [
        (77, 1, 0, 2, 0),
        (77, 5 | EXTENDED, 1, 12, FD | BITRATE_SWITCH),
    ]


@pytest.mark.parametrize(
    ("dbc", "entries", "cause"),
    [
        (BYTES, 'b1_mode = { from = "M.A", values = { 1 = 1, 5 = 2 } }', r"b1_mode = 0 \(off\)"),
        (BYTES, 'speed = { from = "M.A", values = { 1 = 1 } }', "speed is continuous"),
        (BYTES, 'indicator = [{ from = "M.A" }, { from = "M.B" }]', "indicator = -1"),
        (BYTES, f'{SPEED}\nyaw_rate = {{ from = "M.A" }}', "M.A shares bits with A"),
        (message("M", 1, 1, "A : 8|8@1+ (1,0)"), SPEED, "outside M's 1 bytes"),
        (None, SPEED, "has no `dbc`"),
    ],
)
def test_what_cannot_be_inverted_is_refused(tmp_path, dbc, entries, cause):
    vehicle_map = load_map(tmp_path, dbc, entries, warn=print)
    with pytest.raises(InputError, match=rf"car\.toml: .*{cause}"):
        Encoder(vehicle_map, SIGNALS)


def test_a_short_array_is_refused(tmp_path):
    with pytest.raises(TypeError, match="signals"):
        Encoder(load_map(tmp_path, BYTES, SPEED), SIGNALS).emit(np.zeros(1), 0, 0)
