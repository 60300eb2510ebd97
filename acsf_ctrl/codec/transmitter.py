"""The flat tables that say how to encode any list of fields."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from cantools.database.can import Message, Signal
from numpy.typing import NDArray

from acsf_ctrl.codec.bits import (
    LAYOUT,
    as_int64,
    bit_places,
    bits_of,
    bytes_needed,
    layout_of,
    raw_range,
)
from acsf_ctrl.codec.dbc import attribute, can_id_of, cycle_ms_of
from acsf_ctrl.codec.fields import CODE, FACTORS, SPAN, Field, Rows, by_message
from acsf_ctrl.codec.integrity import PROTECTION, protection_bits
from acsf_ctrl.codec.multiplexing import Page, is_on_page, pages_for
from acsf_ctrl.frames import BITRATE_SWITCH, FD, MAX_PAYLOAD
from acsf_ctrl.signals import TICK_US

_CLASSIC_PAYLOAD = 8
_FRAME_LENGTHS = (*range(_CLASSIC_PAYLOAD + 1), 12, 16, 20, 24, 32, 48, MAX_PAYLOAD)

_MESSAGE = np.dtype(
    [
        ("can_id", "u4"),
        ("channel", "u1"),
        ("length", "u1"),
        ("flags", "u2"),
        ("period_ticks", "i8"),
        ("last_period", "i8"),
        ("pages", SPAN),
        ("protection", PROTECTION),
    ],
    align=True,
)
_PAGE = np.dtype([("fields", SPAN), ("template", "u1", MAX_PAYLOAD)], align=True)
_FIELD = np.dtype(
    [
        ("layout", LAYOUT),
        ("slot", "u4"),
        *FACTORS,
        ("lowest", "f8"),
        ("highest", "f8"),
        ("can_say_invalid", "?"),
        ("invalid_bits", "i8"),
        ("codes", SPAN),
        ("detours", SPAN),
    ],
    align=True,
)
# A valid value that would land on bits that mean "invalid" goes next door.
_DETOUR = np.dtype([("bits", "i8"), ("instead", "i8")], align=True)


@dataclass(frozen=True)
class Outgoing:
    """`slot` is the value's place in the array. With `bits_by_value`, the nearest one is sent."""

    field: Field
    slot: int
    bits_by_value: Mapping[float, int] | None = None


class Transmitter(NamedTuple):
    """One call emits at most `len(pages)` frames."""

    messages: NDArray[Any]
    pages: NDArray[Any]
    fields: NDArray[Any]
    codes: NDArray[Any]
    detours: NDArray[Any]


def build_transmitter(outgoing: Sequence[Outgoing], channels: Sequence[str] = ()) -> Transmitter:
    """ValueError says why the fields cannot be sent together."""
    messages, pages, fields = Rows(_MESSAGE), Rows(_PAGE), Rows(_FIELD)
    codes, detours = Rows(CODE), Rows(_DETOUR)
    senders: dict[tuple[int, int], Message] = {}
    for group in by_message([each.field for each in outgoing]):
        members = [outgoing[index] for index in group]
        message, channel_name = members[0].field.message, members[0].field.channel
        channel = 0 if channel_name is None else channels.index(channel_name)
        if (key := (can_id_of(message), channel)) in senders:
            raise ValueError(f"{senders[key].name} and {message.name} have one id on one channel")
        senders[key] = message
        page_rows, protection = [], members[0].field.protection
        for page in pages_for(message, [each.field.signal for each in members]):
            present = [each for each in members if is_on_page(message, each.field.signal, page)]
            template = _template(message, protection, page, [each.field.signal for each in present])
            span = fields.add([_field_row(each, codes, detours) for each in present])
            page_rows.append((span, template))
        length = next(length for length in _FRAME_LENGTHS if length >= message.length)
        period = max(int(cycle_ms_of(message) * 1000 // TICK_US), 1)
        header = (*key, length, _flags(message), period, -1)
        messages.add([(*header, pages.add(page_rows), protection)])
    return Transmitter(*(rows.array() for rows in (messages, pages, fields, codes, detours)))


def _flags(message: Message) -> int:
    if not message.is_fd and message.length <= _CLASSIC_PAYLOAD:
        return 0
    return FD | (BITRATE_SWITCH if str(attribute(message, "CANFD_BRS")) == "1" else 0)


def _template(message: Message, protection: Any, page: Page, mapped: list[Signal]) -> list[int]:
    """The multiplexers and the other signals' start values, with zeros for what is to come."""
    multiplexers = [signal for signal in message.signals if signal.name in page]
    owners = dict.fromkeys(protection_bits(protection), "the counter or the CRC")
    for signal in multiplexers + mapped:
        if bytes_needed(signal) > message.length:
            raise ValueError(f"{signal.name} lies outside {message.name}'s {message.length} bytes")
        for place in bit_places(signal):
            if place in owners:
                raise ValueError(f"{message.name}.{signal.name} shares bits with {owners[place]}")
            owners[place] = f"{signal.name}, which is sent too"
    payload = 0
    for signal in message.signals:
        if signal.name in page:
            payload |= _spread(signal, page[signal.name])
        elif (start := _start_bits(signal)) and is_on_page(message, signal, page):
            payload |= _spread(signal, start) & ~sum(1 << place for place in owners)
    payload &= (1 << 8 * message.length) - 1
    return list(payload.to_bytes(MAX_PAYLOAD, "little"))


def _start_bits(signal: Signal) -> int:
    start = signal.raw_initial
    return bits_of(signal, (attribute(signal, "GenSigStartValue") or 0) if start is None else start)


def _spread(signal: Signal, bits: int) -> int:
    return sum((bits >> index & 1) << place for index, place in enumerate(bit_places(signal)))


def _field_row(outgoing: Outgoing, codes: Rows, detours: Rows) -> tuple[Any, ...]:
    field, listed = outgoing.field, outgoing.bits_by_value or {}
    invalid = _bits_for_invalid(field)
    avoided = [] if listed else [(bits, _next_door(field, bits)) for bits in field.invalid_bits]
    return (
        layout_of(field.signal),
        outgoing.slot,
        *field.factors,
        *((min(listed), max(listed)) if listed else _limits(field.signal)),
        invalid is not None,
        invalid or 0,
        codes.add([(bits, value) for value, bits in listed.items()]),
        detours.add(avoided),
    )


def _limits(signal: Signal) -> tuple[float, float]:
    if signal.is_float:
        largest = float(np.finfo(f"f{signal.length // 8}").max)
        return -largest, largest
    lowest, highest = raw_range(signal)
    # Above 53 bits the top of the range rounds up, to a number that would wrap.
    return lowest, highest if float(highest) == highest else math.nextafter(highest, 0)


def _bits_for_invalid(field: Field) -> int | None:
    if field.invalid_bits:
        return field.invalid_bits[0]
    if field.signal.is_float:
        return bits_of(field.signal, math.nan)
    if not field.only_codes:
        return None
    lowest, highest = raw_range(field.signal)
    unlisted = map(as_int64, range(highest, lowest - 1, -1))
    return next((bits for bits in unlisted if bits not in field.codes), None)


def _next_door(field: Field, bits: int) -> int:
    if field.signal.is_float:
        return bits ^ 1
    lowest, highest = raw_range(field.signal)
    raw = bits if bits >= lowest else bits + (1 << 64)
    for distance in count(1):
        neighbours = [n for n in (raw - distance, raw + distance) if lowest <= n <= highest]
        if not neighbours:
            break
        for neighbour in map(as_int64, sorted(neighbours, key=abs)):
            if neighbour not in field.codes:
                return neighbour
    raise ValueError(f"every value of {field.name} is invalid")
