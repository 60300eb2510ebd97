"""dbc/acsf.dbc, read with cantools and autosar-e2e."""

import math

import cantools
import e2e.p01
import numba
import numpy as np
import pytest

from acsf_ctrl.codec.decoder import Decoder, receive_one, sample_into
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.transmitting import emit_into
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.frames import AUTHENTIC, blank_frames
from acsf_ctrl.signals import INPUTS, OUTPUTS, SIGNALS, SLOTS
from tests.codec.rig import decoded, frames_of, payload_of, signal_array, value_at
from tests.shared_data import ROOT

DBC = ROOT / "dbc" / "acsf.dbc"
BUS = cantools.database.load_file(DBC, strict=True)
CARRIED = {s.name: (m, s) for m in BUS.messages for s in m.signals if s.name in SIGNALS}
MEASURED = (
    *("speed", "yaw_rate", "lateral_accel", "driver_torque", "steering_angle", "remote_distance"),
    *("lane_left", "lane_right", "lane_curvature", "lane_heading"),
    *(
        f"{place}_{what}"
        for place in ("lead", "left_front", "left_rear", "right_front", "right_rear")
        for what in ("distance", "speed")
    ),
)
PROTECTING = ("crc", "counter", "mac", "challenge")
CARRIERS = [m for m in BUS.messages if m.name != "REMOTE_CHALLENGE"]
MAP = VehicleMap.builtin(later=True)
MOTION = BUS.get_message_by_name("VEHICLE_MOTION")


def data_id(message):
    return message.dbc.attributes["AcsfE2EDataId"].value


def motion(counter, speed=25.0, protected_as=MOTION):
    values = dict.fromkeys(MOTION.signal_tree, 0) | {"counter": counter, "speed": speed}
    payload = bytearray(MOTION.encode(values, strict=False))
    e2e.p01.e2e_p01_protect(payload, data_id(protected_as), increment_counter=False)
    return payload


def round_trip(name, value):
    frames = Encoder(MAP, [name]).emit_all(signal_array(**{name: value}), 0)
    frames["flags"] |= AUTHENTIC
    return decoded(MAP, name, frames)


def test_every_signal_is_there_once_with_its_unit_and_codes():
    names = [s.name for m in BUS.messages for s in m.signals if s.name not in PROTECTING]
    assert sorted(names) == sorted(SIGNALS)
    assert MAP.supplied == tuple(SIGNALS)
    for name, (message, signal) in CARRIED.items():
        assert (signal.unit or "") == SIGNALS[name].unit.replace("²", "^2")
        assert (message.senders == ["ACSF"]) == (name in OUTPUTS)
        assert signal.comment
        for code, meaning in (SIGNALS[name].codes or {}).items():
            assert str(signal.choices[code]) == meaning


def test_the_later_messages_are_on_the_bus_only_on_request():
    frames = Encoder(VehicleMap.builtin(), SIGNALS).emit_all(signal_array(), 0)
    assert len(frames) == 13
    assert not any(SIGNALS[name].later for name in VehicleMap.builtin().supplied)


def test_load_is_under_half_of_500_kbit_with_worst_case_stuffing():
    def bits(message):
        stuffable = 34 + 8 * message.length  # start of frame to the end of the CRC, 11-bit id
        return stuffable + (stuffable - 1) // 4 + 13

    assert not any(m.is_fd or m.is_extended_frame or m.length > 8 for m in BUS.messages)
    assert sum(bits(m) * 1000 / m.cycle_time for m in BUS.messages) < 0.5 * 500_000


def test_one_step_of_curvature_is_under_a_millimetre_per_second_squared_at_180_kmh():
    steps = [signal.scale for _, signal in CARRIED.values() if signal.unit == "1/m"]
    steps.remove(CARRIED["curve_curvature"][1].scale)  # a preview, which nothing steers by
    assert len(steps) == 5
    assert max(steps) * 50**2 < 0.001


def test_authority_is_lost_on_the_way_unless_the_frame_is_found_authentic():
    frames = Encoder(MAP, ["remote_authorised"]).emit_all(signal_array(remote_authorised=1), 0)
    assert decoded(MAP, "remote_authorised", frames) == 0


def test_sent_frames_pass_autosar_e2e_and_count_to_14():
    encoder, random = Encoder(MAP, SIGNALS), np.random.default_rng(0)
    for count in range(32):
        frames = encoder.emit_all(random.uniform(-1, 2, len(SLOTS)), 0)
        assert sorted(frames["can_id"]) == sorted(m.frame_id for m in CARRIERS)
        for frame in frames:
            message = BUS.get_message_by_frame_id(frame["can_id"])
            assert e2e.p01.e2e_p01_check(bytearray(payload_of(frame)), data_id(message))
            assert message.decode(payload_of(frame))["counter"] == count % 15


def test_every_single_bit_error_is_dropped():
    payloads = [bytearray(motion(3)) for _ in range(64)]
    for bit, payload in enumerate(payloads):
        payload[bit // 8] ^= 1 << bit % 8
    decoder = Decoder(MAP, ["speed"])
    decoder.receive(frames_of(MOTION.frame_id, *payloads))
    assert decoder.counts() == [("VEHICLE_MOTION", MOTION.frame_id, 0, 64, 0, 0, 0)]
    assert math.isnan(value_at(decoder, "speed"))


def test_no_other_message_passes_under_this_id():
    decoder = Decoder(MAP, ["speed"])
    others = [motion(0, protected_as=other) for other in BUS.messages if other is not MOTION]
    decoder.receive(frames_of(MOTION.frame_id, *others))
    assert decoder.counts()[0].bad_crc == len(BUS.messages) - 1


def test_a_frozen_sender_times_out_and_a_gap_in_the_count_is_no_fault():
    decoder = Decoder(MAP, ["speed"])
    decoder.receive(frames_of(MOTION.frame_id, motion(0, 1), motion(5, 2)))
    decoder.receive(frames_of(MOTION.frame_id, motion(5, 3), motion(6)[:7], time_us=90_000))
    assert value_at(decoder, "speed", 100_000) == 2
    assert math.isnan(value_at(decoder, "speed", 100_001))
    assert decoder.counts()[0][2:] == (2, 0, 1, 1, 0)


def test_every_input_lasts_100_ms():
    decoder = Decoder(MAP, INPUTS)
    decoder.receive(Encoder(MAP, INPUTS).emit_all(signal_array(), 7))
    assert [value_at(decoder, n, 100_007) for n in INPUTS] == [s.rest for s in INPUTS.values()]
    assert np.isnan([value_at(decoder, name, 100_008) for name in INPUTS]).all()


def test_a_map_onto_a_copy_of_the_dbc_is_protected_too(tmp_path):
    (tmp_path / "copy.dbc").write_bytes(DBC.read_bytes())
    path = tmp_path / "map.toml"
    path.write_text('dbc = "copy.dbc"\n[signals]\nspeed = { from = "VEHICLE_MOTION.speed" }')
    copy = VehicleMap.load(path, pytest.fail)
    assert decoded(copy, "speed", frames_of(MOTION.frame_id, motion(0))) == 25
    assert math.isnan(decoded(copy, "speed", frames_of(MOTION.frame_id, motion(0)[:7] + b"\1")))


@pytest.mark.parametrize("name", INPUTS)
def test_nan_is_sent_as_not_available_and_saturation_stops_short_of_it(name):
    (frame,) = Encoder(MAP, [name]).emit_all(signal_array(**{name: math.nan}), 0)
    message, signal = CARRIED[name]
    assert str(message.decode(payload_of(frame))[name]) == "not available"
    assert math.isnan(round_trip(name, math.nan))
    for huge, end in ((math.inf, signal.maximum), (-1e30, signal.minimum)):
        (frame,) = Encoder(MAP, [name]).emit_all(signal_array(**{name: huge}), 0)
        sent = message.decode(payload_of(frame), decode_choices=False)[name]
        assert sent == pytest.approx(end, abs=0.01) or (name in MEASURED and sent / huge >= 0)
        assert str(message.decode(payload_of(frame))[name]) != "not available"


@pytest.mark.parametrize("name", MEASURED)
def test_a_measurement_beyond_its_physical_range_is_invalid(name):
    _, signal = CARRIED[name]
    for end, outwards in ((signal.minimum, -1), (signal.maximum, 1)):
        assert round_trip(name, end) == pytest.approx(end)
        if (name, outwards) != ("remote_distance", 1):  # far away is no fault
            assert math.isnan(round_trip(name, end + outwards * signal.scale))


def test_every_code_survives():
    for name, signal in SIGNALS.items():
        for code in signal.codes or ():
            assert round_trip(name, code) == code


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("remote_distance", [6.0, 6.005, 0.0]),
        ("driver_torque", [0.299, 0.3, -0.3, 1.0, -1.0, 30.0]),
        ("steer_torque_limit", [9.25, 30.0]),
        ("speed", [0.05, 10 / 3.6, -10 / 3.6, 60 / 3.6, 25.0, 180 / 3.6, 70.0, -30.0]),
        ("speed_request", [10 / 3.6, -10 / 3.6]),
        ("park_curvature", [0.5, -0.5]),
        ("steer_curvature", [0.5, -0.5]),
    ],
)
def test_thresholds_and_range_ends_survive_exactly(name, values):
    assert [round_trip(name, value) for value in values] == values


def test_a_compiled_loop_can_send_and_receive_without_python():
    @numba.njit(_nrt=False)
    def loop(sending, receiving, sent, seen, frames):
        for tick in range(100):
            for index in range(emit_into(sending, sent, tick, tick * 10_000, frames)):
                receive_one(receiving, frames[index])
            sample_into(receiving, tick * 10_000, seen)

    encoder, decoder = Encoder(MAP, SIGNALS), Decoder(MAP, SIGNALS)
    sent, seen = signal_array(speed=25, indicator=-1, b1_mode=2), np.zeros(len(SLOTS))
    loop(encoder.tables, decoder.tables, sent, seen, blank_frames(len(encoder.tables.pages)))
    assert seen.tolist() == sent.tolist()
    good = {counts.name: counts.good for counts in decoder.counts()}
    assert good == {message.name: 1000 // message.cycle_time for message in CARRIERS}


def test_inputs_that_nobody_sets_are_sent_at_rest():
    frames = Encoder(MAP, ["lane_left"]).emit_all(signal_array(lane_right=0, sensors_ok=0), 0)
    assert (decoded(MAP, "lane_right", frames), decoded(MAP, "sensors_ok", frames)) == (1.75, 1)
