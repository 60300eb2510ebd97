"""Frames to values: the tables for any list of fields, and the compiled code that runs on them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from cantools.database.can import Message, Signal
from numpy.typing import NDArray

from acsf_ctrl.codec.bits import (
    INTEGER,
    LAYOUT,
    as_int64,
    bytes_needed,
    layout_of,
    number_from,
    raw_range,
    read_bits,
    read_window,
)
from acsf_ctrl.codec.dbc import can_id_of
from acsf_ctrl.codec.fields import CODE, FACTORS, SPAN, Field, Rows, by_message
from acsf_ctrl.codec.integrity import (
    GOOD,
    OUTCOMES,
    PROTECTION,
    TOO_SHORT,
    UNKNOWN_MULTIPLEXER,
    check,
)
from acsf_ctrl.codec.multiplexing import conditions, known_values
from acsf_ctrl.frames import AUTHENTIC, ERROR, MAX_CHANNELS, REMOTE, Frames
from acsf_ctrl.jit import compiled, inlined

NEVER = np.iinfo(np.int64).max
_NONE = -1
_BUCKETS = 2048  # one for each 11-bit id

_RANGE = np.dtype([("low", "i8"), ("high", "i8")], align=True)
_MESSAGE = np.dtype(
    [
        ("can_id", "u4"),
        ("next", "i4"),  # in the same bucket
        ("length", "i8"),
        ("plain_fields", SPAN),
        ("other_fields", SPAN),
        ("multiplexers", SPAN),  # gates that open for every known value
        ("protection", PROTECTION),
        ("counts", "i8", len(OUTCOMES)),
        ("accepts", "u1", MAX_CHANNELS),
        ("seen_on", "u1", MAX_CHANNELS),
    ],
    align=True,
)
_FIELD = np.dtype(
    [
        ("layout", LAYOUT),
        *FACTORS,
        ("timeout_us", "i8"),
        ("plausible", _RANGE),  # in a plain field, without the invalid values
        ("codes", SPAN),
        ("gates", SPAN),
        ("index", "u4"),
        ("only_codes", "?"),
        ("earned", "?"),
    ],
    align=True,
)
# A test of one multiplexer; `above` are the gates of the multiplexer itself.
_GATE = np.dtype([("layout", LAYOUT), ("ranges", SPAN), ("above", SPAN)], align=True)
_LATEST = np.dtype([("value", "f8"), ("good_until_us", "i8")], align=True)


class Receiver(NamedTuple):
    """`latest` has a row for each field, as given; `messages` follows `by_message`."""

    buckets: NDArray[np.int32]
    messages: NDArray[Any]
    fields: NDArray[Any]
    gates: NDArray[Any]
    ranges: NDArray[Any]
    codes: NDArray[Any]
    latest: NDArray[Any]


def build_receiver(fields: Sequence[Field]) -> Receiver:
    """Every message starts by accepting every channel."""
    groups = by_message(fields)
    buckets = np.full(_BUCKETS, _NONE, np.int32)
    messages = np.zeros(len(groups), _MESSAGE)
    rows, codes, gates = Rows(_FIELD), Rows(CODE), _Gates()

    def field_row(index: int) -> tuple[Any, ...]:
        field = fields[index]
        spans = codes.add(list(field.codes.items())), gates.above(field.message, field.signal)
        reading = layout_of(field.signal), *field.factors
        plausible = _valid_bits(field) if _is_plain(field) else field.plausible_bits
        options = field.only_codes, field.is_earned
        return (*reading, field.timeout_us, plausible, *spans, index, *options)

    for place, group in enumerate(groups):
        message, row = fields[group[0]].message, messages[place]
        multiplexers = known_values(message)
        read = [fields[index].signal for index in group] + [signal for signal, _ in multiplexers]
        row["can_id"] = can_id_of(message)
        row["length"] = max(message.length, *map(bytes_needed, read))
        row["plain_fields"] = rows.add([field_row(i) for i in group if _is_plain(fields[i])])
        row["other_fields"] = rows.add([field_row(i) for i in group if not _is_plain(fields[i])])
        row["multiplexers"] = gates.add(message, multiplexers)
        row["protection"] = fields[group[0]].protection
        row["accepts"] = True
        bucket = _bucket_of(can_id_of(message))
        row["next"], buckets[bucket] = buckets[bucket], place
    latest = np.array([(np.nan, NEVER)] * len(fields), _LATEST)
    multiplexing = gates.rows.array(), gates.ranges.array()
    return Receiver(buckets, messages, rows.array(), *multiplexing, codes.array(), latest)


def _is_plain(field: Field) -> bool:
    """An integer in every frame, whose valid values are one range: it needs no branch."""
    layout, invalid = layout_of(field.signal), field.invalid_bits
    return bool(
        layout["kind"] == INTEGER
        and layout["in_window"]
        and field.signal.multiplexer_signal is None
        and not field.only_codes
        and not field.is_earned
        and len(invalid) == len(field.codes)
        and not any(_valid_bits(field)[0] <= bits <= _valid_bits(field)[1] for bits in invalid)
    )


def _valid_bits(field: Field) -> tuple[int, int]:
    """The plausible range of an integer, less the invalid values at its ends."""
    (lowest, highest), (low, high) = raw_range(field.signal), field.plausible_bits
    low, high = max(low, lowest), min(high, highest)
    while low <= high and low in field.codes:
        low += 1
    while low <= high and high in field.codes:
        high -= 1
    return (low, high) if low <= high else (1, 0)


class _Gates:
    def __init__(self) -> None:
        self.rows, self.ranges = Rows(_GATE), Rows(_RANGE)

    def above(self, message: Message, signal: Signal) -> tuple[int, int]:
        return self.rows.add([(*self._test(*test), (0, 0)) for test in conditions(message, signal)])

    def add(self, message: Message, tests: list[tuple[Signal, set[int]]]) -> tuple[int, int]:
        return self.rows.add([(*self._test(*test), self.above(message, test[0])) for test in tests])

    def _test(self, multiplexer: Signal, values: set[int]) -> tuple[Any, tuple[int, int]]:
        bits = set(map(as_int64, values))
        lows = sorted(value for value in bits if value - 1 not in bits)
        highs = sorted(value for value in bits if value + 1 not in bits)
        return layout_of(multiplexer), self.ranges.add(list(zip(lows, highs, strict=True)))


def _bucket_of(can_id: Any) -> Any:
    return (can_id ^ can_id >> 11 ^ can_id >> 22) & _BUCKETS - 1


_compiled_bucket_of = inlined(_bucket_of)


@inlined
def _is_open(gate: Any, ranges: Any, data: Any) -> bool:
    bits = read_bits(gate["layout"], data)
    for place in range(gate["ranges"]["start"], gate["ranges"]["stop"]):
        if bits <= ranges[place]["high"]:
            return bool(bits >= ranges[place]["low"])
    return False


@inlined
def _are_open(span: Any, gates: Any, ranges: Any, data: Any) -> bool:
    index = np.int64(span["start"])
    while index < span["stop"] and _is_open(gates[index], ranges, data):
        index += 1
    return bool(index == span["stop"])


@inlined
def _judge(message: Any, gates: Any, ranges: Any, frame: Any) -> int:
    if frame["length"] < message["length"]:
        return TOO_SHORT
    data = frame["data"]
    outcome = check(message["protection"], data)
    if outcome != GOOD:
        return outcome
    for index in range(message["multiplexers"]["start"], message["multiplexers"]["stop"]):
        gate = gates[index]
        if _are_open(gate["above"], gates, ranges, data) and not _is_open(gate, ranges, data):
            return UNKNOWN_MULTIPLEXER
    return GOOD


@inlined
def _scaled(field: Any, raw: Any) -> Any:
    """In two steps, so that the physical value is cantools' to the last bit."""
    return (raw * field["scale"] + field["offset"]) * field["gain"] + field["bias"]


@inlined
def _is_implausible(field: Any, bits: Any) -> Any:
    return (bits < field["plausible"]["low"]) | (bits > field["plausible"]["high"])


@inlined
def _value_of(field: Any, codes: Any, frame: Any) -> Any:
    bits = read_bits(field["layout"], frame["data"])
    if field["earned"] and bits == 1 and not frame["flags"] & AUTHENTIC:
        bits = np.int64(0)
    if _is_implausible(field, bits):
        return np.nan
    for place in range(field["codes"]["start"], field["codes"]["stop"]):
        if codes[place]["bits"] == bits:
            return codes[place]["value"]
    return np.nan if field["only_codes"] else _scaled(field, number_from(field["layout"], bits))


@inlined
def _keep(latest: Any, field: Any, value: Any, time_us: Any) -> None:
    row = latest[field["index"]]
    row["value"], row["good_until_us"] = value, time_us + field["timeout_us"]


@inlined
def _decode(receiver: Receiver, message: Any, frame: Any) -> None:
    data, time_us = frame["data"], frame["time_us"]
    for index in range(message["plain_fields"]["start"], message["plain_fields"]["stop"]):
        field = receiver.fields[index]
        bits = read_window(field["layout"], data)
        value = np.nan if _is_implausible(field, bits) else _scaled(field, np.float64(bits))
        _keep(receiver.latest, field, value, time_us)
    for index in range(message["other_fields"]["start"], message["other_fields"]["stop"]):
        field = receiver.fields[index]
        if _are_open(field["gates"], receiver.gates, receiver.ranges, data):
            _keep(receiver.latest, field, _value_of(field, receiver.codes, frame), time_us)


@inlined
def receive_frame(receiver: Receiver, frame: Any) -> None:
    if frame["flags"] & (REMOTE | ERROR):
        return
    place = receiver.buckets[_compiled_bucket_of(np.int64(frame["can_id"]))]
    while place >= 0:
        message = receiver.messages[place]
        if message["can_id"] == frame["can_id"] and message["accepts"][frame["channel"]]:
            message["seen_on"][frame["channel"]] = True
            outcome = _judge(message, receiver.gates, receiver.ranges, frame)
            message["counts"][outcome] += 1
            if outcome == GOOD:
                _decode(receiver, message, frame)
        place = message["next"]


@compiled
def receive_frames(receiver: Receiver, frames: Frames) -> None:
    for index in range(len(frames)):
        receive_frame(receiver, frames[index])
