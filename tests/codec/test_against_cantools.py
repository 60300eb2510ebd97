"""The tables for any DBC signal, with cantools as the oracle."""

import contextlib
import re

import cantools
import numpy as np
import pytest
from cantools.database import DecodeError
from cantools.database.can import Message, Signal

from acsf_ctrl.codec.dbc import can_id_of, load_database, load_messages
from acsf_ctrl.codec.fields import Field
from acsf_ctrl.codec.receiver import build_receiver
from acsf_ctrl.codec.receiving import receive_frames
from acsf_ctrl.codec.transmitter import Outgoing, build_transmitter
from acsf_ctrl.codec.transmitting import emit_frames
from acsf_ctrl.frames import blank_frames
from tests.codec.rig import DBC_HEADER, frames_of, message, payload_of
from tests.shared_data import SHARED, needs_shared

NESTED = (
    message(
        "M",
        1,
        8,
        "Outer M : 0|2@1+ (1,0)",
        "Always : 2|6@1- (1,0)",
        "Inner m0M : 8|2@1+ (1,0)",
        "A m0 : 16|16@1+ (0.5,-3)",
        "B m1 : 23|12@0- (2,1)",
        "C m1 : 8|32@1- (1,0)",
        "Second M : 56|2@1+ (1,0)",
        "D m1 : 48|8@1+ (1,0)",
    )
    + "SIG_VALTYPE_ 1 C : 1;\n"
    + "SG_MUL_VAL_ 1 Inner Outer 0-0;\nSG_MUL_VAL_ 1 C Outer 1-1, 3-3;\n"
    + "SG_MUL_VAL_ 1 A Inner 0-0;\nSG_MUL_VAL_ 1 B Inner 1-2;\nSG_MUL_VAL_ 1 D Second 1-3;\n"
)
UNTOUCHED = -1.2345e300


def assert_agreement(peer, payloads):
    """Returns how many payloads cantools could decode."""
    # cantools never decodes the signals of a multiplexer that is marked "m" instead of "M".
    parents = {None} | {signal.name for signal in peer.signals if signal.is_multiplexer}
    signals = [signal for signal in peer.signals if signal.multiplexer_signal in parents]
    receiver = build_receiver([Field(peer, signal) for signal in signals])
    frames, compared = frames_of(can_id_of(peer), *payloads), 0
    for index, payload in enumerate(payloads):
        try:
            expected = peer.decode(payload, decode_choices=False)
        except DecodeError as error:
            if "multiplexer" not in str(error):
                continue  # overlapping signals, which cantools cannot decode
            expected = {}
        receiver.latest["value"] = UNTOUCHED
        receive_frames(receiver, frames[index : index + 1])
        wanted = [float(expected.get(signal.name, UNTOUCHED)) for signal in signals]
        assert np.array_equal(receiver.latest["value"], wanted, equal_nan=True), peer.name
        compared += bool(expected)
    return compared


def payloads_for(peer, random):
    """Random ones, and one for each value of each multiplexer, which chance would miss."""
    payloads = [random.bytes(peer.length) for _ in range(4)] + [b"\xff" * peer.length]
    for signal in peer.signals:
        for value in signal.multiplexer_ids or ():
            raw = {s.name: int(random.integers(1 << min(s.length - 1, 62))) for s in peer.signals}
            with contextlib.suppress(Exception):
                chosen = peer.gather_signals(raw | {signal.multiplexer_signal: value})
                payloads.append(peer.encode(chosen, scaling=False, strict=False))
    return payloads


REAL_FILES = sorted((SHARED / "dbc").glob("*.dbc"))
LAYOUT = r"(\d+)\|(\d+)@([01])([-+]) *\(([^,]+),([^)]+)\)"


def as_written(text):
    """Each BO_ line with its SG_ lines, by plain matching. None of these files quotes one."""
    found = []
    symbols = re.findall(r'LongSymbol" (?:BO_|SG_) (\d+) (\w*) ?"(\w+)"', text)
    long_names = {(number, short): long for number, short, long in symbols}
    for line in map(str.strip, text.splitlines()):
        if line.startswith("BO_ "):
            number, name, length = line.replace(":", " ").split()[1:4]
            name = long_names.get((number, ""), name)
            found.append((name, int(number) & 0x7FFFFFFF, int(length), signals := []))
        elif line.startswith("SG_ "):
            start, length, order, sign, factor, offset = re.search(LAYOUT, line).groups()
            layout = int(start), int(length), order == "1", sign == "-"
            name = line.replace(":", " ").split()[1]
            signals.append(
                (long_names.get((number, name), name), *layout, float(factor), float(offset))
            )
    return [(*head, sorted(signals)) for *head, signals in found]


def as_loaded(message):
    signals = [
        (s.name, s.start, s.length, s.byte_order[0] == "l", s.is_signed, s.scale, s.offset)
        for s in message.signals
    ]
    return message.name, message.frame_id, message.length, sorted(signals)


def details(message):
    signals = [
        (s.name, s.unit, s.is_float, s.raw_initial, s.minimum, s.maximum, s.comment, s.choices)
        for s in message.signals
    ]
    selection = [(s.multiplexer_signal, sorted(s.multiplexer_ids or ())) for s in message.signals]
    return can_id_of(message), message.cycle_time, message.is_fd, signals, selection


def decodable(message):
    """With cantools' own codecs, multiplexers included. The id plays no part."""
    return Message(1, message.name, message.length, message.signals, strict=False)


@needs_shared
def test_all_real_files_are_tried():
    assert len(REAL_FILES) == 96


@needs_shared
@pytest.mark.parametrize("path", REAL_FILES, ids=lambda path: path.stem)
def test_a_real_file_loads_whole_and_decodes_as_in_cantools(path):
    text = path.read_text("utf-8", errors="replace")
    messages, slips, unplaced = load_database(path)
    written = as_written(text)
    pool = [each for each in written if each[0] == "VECTOR__INDEPENDENT_SIG_MSG"]
    assert sorted(unplaced) == [signal[0] for each in pool for signal in each[3]]
    assert list(map(as_loaded, messages)) == [each for each in written if each not in pool]
    assert all(1 <= slip.line <= text.count("\n") + 1 for slip in slips)

    try:
        peers = cantools.database.load_string(text, "dbc", strict=False).messages
    except cantools.database.UnsupportedDatabaseFormatError:
        assert any(slip.is_repaired for slip in slips)
    else:
        assert list(map(details, messages)) == list(map(details, peers))
        assert bool(slips) == any(map(is_refused_strictly, peers))

    random = np.random.default_rng(0)
    peers = [decodable(message) for message in messages if message.signals]
    compared = [assert_agreement(peer, payloads_for(peer, random)) for peer in peers]
    doubted = {slip.message for slip in slips}
    for peer, count in zip(peers, compared, strict=True):
        assert count or peer.name in doubted, peer.name


def is_refused_strictly(peer):
    try:
        peer.refresh(strict=True)
    except cantools.database.Error:
        return True
    return False


def layouts(byte_order):
    for length in (1, 7, 8, 13, 32, 33, 57, 58, 63, 64):
        for first in (0, 1, 7, 60, 440, 447, 512 - length):
            start = first if byte_order == "little_endian" else first ^ 7
            for is_signed in (False, True):
                yield Signal("S", start, length, byte_order, is_signed)
            if length in (32, 64):
                real = cantools.database.conversion.BaseConversion.factory(is_float=True)
                yield Signal("S", start, length, byte_order, conversion=real)


@pytest.mark.parametrize("byte_order", ["little_endian", "big_endian"])
def test_awkward_layouts_in_a_64_byte_frame(byte_order):
    random, frames = np.random.default_rng(0), blank_frames(1)
    for signal in layouts(byte_order):
        holder = Message(0x1ABCDEF0, "M", 64, [signal], is_extended_frame=True, is_fd=True)
        payloads = [random.bytes(64), random.bytes(64), b"\xff" * 64]
        assert assert_agreement(holder, payloads) == 3

        transmitter = build_transmitter([Outgoing(Field(holder, signal), 0)])
        for payload in payloads[:2]:
            value = float(holder.decode(payload)["S"])
            assert emit_frames(transmitter, np.array([value]), 0, 0, frames) == 1
            assert payload_of(frames[0]) == holder.encode({"S": value}, padding=False)

        lowest = -(1 << signal.length - 1) if signal.is_signed else 0
        ends = lowest, lowest + (1 << signal.length) - 1
        if signal.is_float:
            ends = np.finfo(f"f{signal.length // 8}").min, np.finfo(f"f{signal.length // 8}").max
        for value, end in zip((-np.inf, np.inf), ends, strict=True):
            emit_frames(transmitter, np.array([value]), 0, 0, frames)
            assert holder.decode(payload_of(frames[0]))["S"] == pytest.approx(end, rel=1e-15)


def test_nested_and_parallel_multiplexers_decode():
    (nested,) = cantools.database.load_string(DBC_HEADER + NESTED).messages
    random = np.random.default_rng(0)
    assert 100 < assert_agreement(nested, [random.bytes(8) for _ in range(400)]) < 300


def test_nested_and_parallel_multiplexers_encode():
    (nested,) = cantools.database.load_string(DBC_HEADER + NESTED).messages
    values = {"Always": -5, "A": 7.5, "B": -21, "C": 0.25, "D": 200}
    fields = [Field(nested, nested.get_signal_by_name(name)) for name in values]
    transmitter = build_transmitter([Outgoing(field, slot) for slot, field in enumerate(fields)])
    frames, seen = blank_frames(9), {}
    assert emit_frames(transmitter, np.array([*values.values()]), 0, 0, frames) == 3
    for frame in frames[:3]:
        page = nested.decode(payload_of(frame))
        assert all(page[name] == values[name] for name in page.keys() & values.keys())
        seen |= page
    assert seen.keys() >= values.keys()
    assert emit_frames(transmitter, np.zeros(5), 0, 0, frames[:2]) == 2


@needs_shared
def test_overlapping_signals_decode():
    (overlapping,) = load_messages(SHARED / "awkward" / "overlapping_signals.dbc", print)
    receiver = build_receiver([Field(overlapping, signal) for signal in overlapping.signals])
    receive_frames(receiver, frames_of(1, b"\x21"))
    assert receiver.latest["value"].tolist() == [33, 2]
