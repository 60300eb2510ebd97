"""Decoding and encoding beside cantools. Each group does the same frames: compare the ratios."""

import cantools
import numpy as np
import pytest

from acsf_ctrl.codec.dbc import builtin_dbc
from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.signals import OUTPUTS, SLOTS, TICK_US
from bench.peers import can_parser, generated_c
from tests.codec.rig import frames_of, load_map, message, payload_of, signal_array, value_at

FRAMES = 3000
SIX_SIGNALS = {
    "speed": "0|16@1+ (0.01,0)",
    "yaw_rate": "16|12@1- (0.001,0)",
    "lateral_accel": "28|12@1+ (0.01,-20)",
    "driver_torque": "47|12@0- (0.01,0)",
    "steering_angle": "51|10@0- (0.02,0)",
    "hands_on": "56|1@1+ (1,0)",
}
PROTECTED = ("speed", "yaw_rate", "lateral_accel", "brakes_ok", "brake_pedal")


def plain_frames(folder):
    dbc = message("M", 0x123, 8, *(f"{name} : {layout}" for name, layout in SIX_SIGNALS.items()))
    entries = "\n".join(f'{name} = {{ from = "M.{name}" }}' for name in SIX_SIGNALS)
    payloads = np.random.default_rng(1).integers(256, size=(FRAMES, 8))
    return load_map(folder, dbc, entries), SIX_SIGNALS, frames_of(0x123, *payloads)


def protected_frames(_):
    vehicle_map = VehicleMap.builtin()
    encoder = Encoder(vehicle_map, PROTECTED)
    rows = np.random.default_rng(1).uniform(0, 1, (FRAMES, len(SLOTS)))
    return vehicle_map, PROTECTED, np.concatenate([encoder.emit_all(row, 0) for row in rows])


@pytest.fixture(params=[plain_frames, protected_frames], ids=["six-signals", "with-e2e"])
def decoding(request, tmp_path, benchmark):
    vehicle_map, names, frames = request.param(tmp_path)
    database = cantools.database.load_file(vehicle_map.files[-1])
    peer = database.get_message_by_frame_id(frames[0]["can_id"])
    decoder = Decoder(vehicle_map, names)
    for index, frame in enumerate(frames):
        decoder.receive(frames[index : index + 1])
        expected = peer.decode(payload_of(frame), decode_choices=False)
        assert [value_at(decoder, name) for name in names] == [expected[name] for name in names]
    benchmark.group = f"decode {FRAMES} frames, {request.node.callspec.id}"
    return decoder, peer, frames


def test_decode(benchmark, decoding):
    decoder, _, frames = decoding
    benchmark(decoder.receive, frames)
    (counts,) = decoder.counts()
    assert counts.good >= 2 * FRAMES
    assert counts.repeated_counter == counts.bad_crc == 0


def test_decode_with_cantools(benchmark, decoding):
    """Without the look-up by id, the CRC and the counter, which favours cantools."""
    _, peer, frames = decoding
    payloads = [payload_of(frame) for frame in frames]

    def decode_all():
        for payload in payloads:
            peer.decode_simple(payload, decode_choices=False)

    benchmark(decode_all)


@pytest.mark.parametrize("decoding", [plain_frames], ids=["six-signals"], indirect=True)
def test_decode_with_generated_c(benchmark, decoding, tmp_path):
    """Without the look-up by id, the time-out and the plausible range."""
    decoder, peer, frames = decoding
    decode = generated_c(tmp_path, peer)
    payloads, values = np.ascontiguousarray(frames["data"][:, :8]), np.zeros(len(peer.signals))
    benchmark(decode, payloads.ctypes.data, FRAMES, values.ctypes.data)
    assert values == pytest.approx([value_at(decoder, signal.name) for signal in peer.signals])


@pytest.mark.parametrize("decoding", [protected_frames], ids=["with-e2e"], indirect=True)
def test_decode_with_can_parser(benchmark, decoding, tmp_path):
    """It has no E2E profile 1, so its frames carry a plain XOR, which is cheaper."""
    decoder, peer, frames = decoding
    parser, packets = can_parser(tmp_path, peer, [payload_of(frame) for frame in frames])
    assert benchmark(parser.update, packets) == {peer.frame_id}
    assert len(parser.vl_all[peer.name]["speed"]) == FRAMES
    decoded = [parser.vl[peer.name][name] for name in PROTECTED]
    assert decoded == [value_at(decoder, name) for name in PROTECTED]


@pytest.fixture
def encoding(benchmark):
    encoder = Encoder(VehicleMap.builtin(), OUTPUTS)
    signals = signal_array(b1_mode=2, steer_active=1, steer_curvature=-0.002, steer_torque_limit=9)
    database = cantools.database.load_file(builtin_dbc())
    messages = []
    for frame in encoder.emit_all(signals, 0):
        peer = database.get_message_by_frame_id(frame["can_id"])
        values = {name: signals[SLOTS[name]] for name in OUTPUTS if name in peer.signal_tree}
        values |= {"crc": int(frame["data"][0]), "counter": 0}
        assert peer.encode(values) == payload_of(frame)
        messages.append((peer, values))
    benchmark.group = "encode one tick's outputs, from Python"
    return encoder, signals, messages


def test_encode(benchmark, encoding):
    encoder, signals, _ = encoding
    benchmark(encoder.emit, signals, 1, TICK_US)


def test_encode_with_cantools(benchmark, encoding):
    _, _, messages = encoding
    benchmark(lambda: [peer.encode(values, strict=False) for peer, values in messages])
