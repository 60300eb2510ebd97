"""Counters and checksums that a map declares, beside autosar-e2e, crccheck and a real car."""

from functools import partial

import can
import e2e
import numpy as np
import pytest
from crccheck.crc import Crc8GsmA, Crc8SaeJ1850

from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import EXTENDED
from tests.codec.rig import frames_of, load_map, message, payload_of, signal_array, value_at
from tests.shared_data import ROOT, SHARED, needs_shared

SPEED = 'speed = { from = "M.A" }'
LIST = list(range(0x31, 0xFF, 13))
MODES = {"both": 0, "alternating": 1, "low": 2, "nibble": 3}


def autosar(profile, data_id, shortest, counts, **keys):
    """The map's keys, the peer that protects a payload, the least length, the counter's period."""
    table = {"profile": profile, "data_id": data_id, **keys}
    if "data_id_mode" in keys:
        keys["data_id_mode"] = MODES[keys["data_id_mode"]]
    protect = getattr(getattr(e2e, profile.lower()), f"e2e_{profile.lower()}_protect")
    peer_id = bytes(data_id) if isinstance(data_id, list) else data_id
    text = ", ".join(f"{key} = {value!r}" for key, value in table.items())
    name = "-".join(str(value) for key, value in table.items() if key != "data_id")
    peer = partial(lambda data, **more: protect(data, peer_id, **more), **keys)
    return pytest.param(text, peer, shortest, counts, id=name)


AUTOSAR = [
    *(autosar("P01", 0xA5C, 8, 15, data_id_mode=m, offset=at) for m in MODES for at in (0, 3)),
    *(autosar("P11", 0xA5C, 8, 15, data_id_mode=mode, offset=2) for mode in ("both", "nibble")),
    autosar("P01", 0xFE01, 3, 15),
    autosar("P02", LIST, 8, 16),
    *(autosar("P04", 0xFA0B0C0D, 16, 1 << 16, offset=at) for at in (0, 3)),
    *(autosar("P05", 0xF234, 8, 256, offset=at) for at in (0, 3)),
    *(autosar("P06", 0xF234, 8, 256, offset=at) for at in (0, 2)),
    *(autosar("P07", 0xFA0B0C0D, 24, 1 << 32, offset=at) for at in (0, 3)),
]


def protected(folder, table, length, *signals, can_id=1):
    """The speed is in the last byte, unless `signals` place it."""
    signals = signals or [f"A : {8 * length - 8}|8@1+ (1,0)"]
    dbc = message("M", can_id, length, *signals)
    return load_map(folder, dbc, f"{SPEED}\n[protection]\nM = {{ {table} }}")


def tally(vehicle_map, payloads, can_id=1):
    decoder = Decoder(vehicle_map, ["speed"])
    decoder.receive(frames_of(can_id, *payloads))
    (counts,) = decoder.counts()
    return counts.good, counts.bad_crc, counts.repeated_counter


def sent(vehicle_map, count):
    encoder = Encoder(vehicle_map, ["speed"])
    return [payload_of(encoder.emit_all(signal_array(speed=n % 251), 0)[0]) for n in range(count)]


def with_each_bit_flipped(payload):
    number, size = int.from_bytes(payload), len(payload)
    return [(number ^ 1 << bit).to_bytes(size) for bit in range(8 * size)]


@pytest.mark.parametrize("longest", [False, True], ids=["short", "longest"])
@pytest.mark.parametrize(("table", "peer", "length", "counts"), AUTOSAR)
def test_autosar_profiles_both_ways(tmp_path, table, peer, length, counts, longest):
    length = 64 if longest else length
    vehicle_map = protected(tmp_path, table, length)
    payload, expected = bytearray(length), []
    for step in range(300):
        payload[-1] = step % 251
        peer(payload, increment_counter=step > 0)
        expected.append(bytes(payload))
    assert sent(vehicle_map, 300) == expected
    assert len({each[:-1] for each in expected}) >= min(counts, 300)

    random, foreign = np.random.default_rng(0), []
    for _ in range(50):
        payload = bytearray(random.bytes(length))
        peer(payload)
        foreign.append(bytes(payload))
    assert tally(vehicle_map, foreign)[1] == 0
    assert tally(vehicle_map, expected) == (300, 0, 0)
    assert tally(vehicle_map, [expected[5], expected[5], expected[9]]) == (2, 0, 1)
    assert tally(vehicle_map, with_each_bit_flipped(foreign[0])) == (0, 8 * length, 0)


@pytest.mark.parametrize(
    ("table", "peer"),
    [
        ("'P04', data_id = 1", lambda data: e2e.p04.e2e_p04_protect(data, 2)),
        ("'P07', data_id = 1", lambda data: e2e.p07.e2e_p07_protect(data, 2)),
        (
            "'P01', data_id = 0x123, data_id_mode = 'nibble'",
            lambda data: e2e.p01.e2e_p01_protect(data, 0x223, data_id_mode=3),
        ),
    ],
)
def test_a_sound_frame_that_carries_another_data_id_is_dropped(tmp_path, table, peer):
    payload = bytearray(24)
    peer(payload)
    assert tally(protected(tmp_path, f"profile = {table}", 24), [payload]) == (0, 1, 0)


@pytest.mark.parametrize("place", [1, 4, 7])
@pytest.mark.parametrize(
    ("table", "peer", "prefix"),
    [
        ("'j1850', counter_max = 14", Crc8SaeJ1850, b""),
        ("'j1850-zero', counter_max = 14", Crc8GsmA, b""),
        ("'P01', data_id = 0x1234", Crc8GsmA, b"\x34\x12"),
    ],
)
def test_a_crc_8_and_a_counter_in_named_signals(tmp_path, table, peer, prefix, place):
    signals = "A : 0|8@1+ (1,0)", f"CRC : {8 * place + 7}|8@0- (1,0)", "N : 20|4@1- (1,0)"
    table = f"profile = {table}, checksum = 'CRC', counter = 'N'"
    vehicle_map = protected(tmp_path, table, 8, *signals)
    payloads = sent(vehicle_map, 40)
    for step, payload in enumerate(payloads):
        assert payload[place] == peer.calc(prefix + payload[:place] + payload[place + 1 :])
        assert (payload[0], payload[2] >> 4) == (step, step % 15)
    assert tally(vehicle_map, payloads) == (40, 0, 0)
    assert tally(vehicle_map, with_each_bit_flipped(payloads[3])) == (0, 64, 0)


def test_a_counter_alone(tmp_path):
    signals = "A : 0|8@1+ (1,0)", "N : 9|2@0+ (1,0)"
    vehicle_map = protected(tmp_path, "counter = 'N', counter_max = 2", 2, *signals)
    assert [payload[1] for payload in sent(vehicle_map, 5)] == [0, 1, 2, 0, 1]
    decoder = Decoder(vehicle_map, ["speed"])
    decoder.receive(frames_of(1, [5, 0], [6, 2], [7, 2], [8, 3]))
    assert (value_at(decoder, "speed"), decoder.counts()[0].repeated_counter) == (6, 2)


def test_toyotas_checksum_with_a_long_id(tmp_path):
    can_id = EXTENDED | 0x18FEF100
    vehicle_map = protected(tmp_path, "profile = 'toyota'", 5, "A : 0|8@1+ (1,0)", can_id=can_id)
    payloads = sent(vehicle_map, 250)
    assert [p[4] for p in payloads] == [(0x18 + 0xFE + 0xF1 + 5 + n) % 256 for n in range(250)]
    assert tally(vehicle_map, payloads[:1] * 3, can_id) == (3, 0, 0)


@needs_shared
def test_toyotas_checksum_on_the_rav4(tmp_path):
    with can.LogReader(SHARED / "drives/toyota_rav4/drive.log.gz") as log:
        real = [bytes(f.data) for f in log if (f.channel, f.arbitration_id) == ("can0", 0x260)]
    shipped = VehicleMap.load(ROOT / "dbc/toyota_rav4.toml", pytest.fail)
    decoder = Decoder(shipped, ["driver_torque"])
    decoder.receive(frames_of(0x260, *real, *with_each_bit_flipped(real[0])))
    assert decoder.counts() == [("STEER_TORQUE_SENSOR", 0x260, 3000, 64, 0, 0, 0)]

    dbc = message("M", 0x260, 8, "A : 0|32@1+ (1,0)", "B : 32|24@1+ (1,0)")
    entries = f"{SPEED}\nyaw_rate = {{ from = 'M.B' }}\n[protection]\nM = {{ profile = 'toyota' }}"
    encoder = Encoder(load_map(tmp_path, dbc, entries), ["speed", "yaw_rate"])
    for payload in real:
        a, b = (int.from_bytes(part, "little") for part in (payload[:4], payload[4:7]))
        assert payload_of(encoder.emit_all(signal_array(speed=a, yaw_rate=b), 0)[0]) == payload


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("", "needs `profile` or `counter`"),
        ("profile = 'P22'", "must be 'P01', "),
        ("profil = 'P01'", "did you mean 'profile'"),
        ("profile = 'P01'", "needs a `data_id` of up to 16 bits"),
        ("profile = 'P01', data_id = 0x1000, data_id_mode = 'nibble'", "up to 12 bits"),
        ("profile = 'P11', data_id = 1, data_id_mode = 'low'", "has no `data_id_mode`"),
        ("profile = 'P01', data_id = 1, counter = 'CRC'", "must have 4 bits"),
        ("profile = 'P02', data_id = [1, 2]", "lists 16 bytes"),
        ("profile = 'P04', data_id = 1", "outside the message's 8 bytes"),
        ("profile = 'P05', data_id = 1, offset = 6", "outside the message's 8 bytes"),
        ("profile = 'toyota', data_id = 1", "takes no `data_id`"),
        ("profile = 'j1850'", "needs `checksum`"),
        ("profile = 'j1850', checksum = 'CRX'", "did you mean 'CRC'"),
        ("profile = 'j1850', checksum = 'N'", "one whole byte"),
        ("profile = 'j1850', checksum = 'CRC', counter = 'CRC'", "shares bits"),
        ("counter = 'N', checksum = 'CRC'", "takes no `checksum`"),
        ("counter = 'N', counter_max = 16", "can hold 16"),
    ],
)
def test_a_mistake_names_file_message_and_cause(tmp_path, table, cause):
    with pytest.raises(InputError, match=rf"car\.toml: protection\.M: .*{cause}"):
        protected(tmp_path, table, 8, "A : 0|8@1+ (1,0)", "CRC : 8|8@1+ (1,0)", "N : 16|4@1+ (1,0)")


def test_protection_of_a_misspelt_or_unused_message(tmp_path):
    dbc = message("M", 1, 8, "A : 0|8@1+ (1,0)") + message("WHEELS", 2, 8)
    with pytest.raises(InputError, match="did you mean 'WHEELS'"):
        load_map(tmp_path, dbc, f"{SPEED}\n[protection.WHEEL]\nprofile = 'toyota'")
    lines = []
    load_map(tmp_path, dbc, f"{SPEED}\n[protection.WHEELS]\nprofile = 'toyota'", warn=lines.append)
    assert ["protection.WHEELS is ignored" in line for line in lines] == [True]


def test_a_signal_under_the_checksum_cannot_be_sent(tmp_path):
    with pytest.raises(InputError, match="shares bits with the counter or the CRC"):
        Encoder(protected(tmp_path, "profile = 'toyota'", 8), ["speed"])
