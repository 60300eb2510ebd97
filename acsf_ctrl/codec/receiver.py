"""The flat tables that say how to decode any list of fields."""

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
    raw_range,
)
from acsf_ctrl.codec.dbc import can_id_of
from acsf_ctrl.codec.fields import CODE, FACTORS, SPAN, Field, Rows, by_message
from acsf_ctrl.codec.integrity import (
    OUTCOMES,
    PROTECTION,
)
from acsf_ctrl.codec.multiplexing import conditions, known_values
from acsf_ctrl.frames import MAX_CHANNELS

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
        bucket = bucket_of(can_id_of(message))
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


def bucket_of(can_id: Any) -> Any:
    return (can_id ^ can_id >> 11 ^ can_id >> 22) & _BUCKETS - 1
