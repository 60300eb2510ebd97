"""The counters and checksums that a map can declare, as `PROTECTION` records.

Mistakes are ValueErrors that give the cause; the map adds the place.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from cantools.database.can import Message, Signal

from acsf_ctrl.codec import checksums
from acsf_ctrl.codec.bits import bit_places, bytes_needed, layout_of
from acsf_ctrl.codec.checksums import Crc
from acsf_ctrl.codec.integrity import DECLARED, SUM, VARIANTS, blank_protection
from acsf_ctrl.codec.map_file import Protection
from acsf_ctrl.errors import nearest
from acsf_ctrl.frames import MAX_PAYLOAD

_MAX_COUNTER_BITS = 32


@dataclass
class _Scheme:
    """`before` and `after` give the bytes that count around the payload, by the counter."""

    crc: Crc | None = None
    checksum: Signal | None = None
    counter: Signal | None = None
    counts: int | None = None
    before: Callable[[int], bytes] = lambda _: b""
    after: Callable[[int], bytes] = lambda _: b""
    fixed: list[tuple[Signal, int]] = field(default_factory=list)


def declared_protection(message: Message, declared: Protection) -> Any:
    make, keys = _PROFILES[declared.profile]
    for key in sorted(declared.model_fields_set - {"profile", *keys.split()}):
        what = f"the profile {declared.profile}" if declared.profile else "a counter alone"
        raise ValueError(f"{what} takes no `{key}`")
    if message.length > MAX_PAYLOAD:
        raise ValueError(f"it is longer than a frame's {MAX_PAYLOAD} bytes")
    scheme = make(message, declared)
    if declared.checksum:
        scheme.checksum = _named(message, declared.checksum)
        if scheme.checksum.length != 8 or bit_places(scheme.checksum)[0] % 8:
            raise ValueError(f"the checksum {declared.checksum} must be one whole byte")
    if declared.counter:
        scheme.counter = _named(message, declared.counter)
        if scheme.counts and scheme.counter.length != 4:
            raise ValueError(f"the counter {declared.counter} must have 4 bits")
        if scheme.counter.length > _MAX_COUNTER_BITS:
            raise ValueError(f"the counter {declared.counter} has over {_MAX_COUNTER_BITS} bits")
    if declared.counter_max is not None:
        if scheme.counter is None or declared.counter_max >> scheme.counter.length:
            raise ValueError(
                f"`counter_max` needs a `counter` that can hold {declared.counter_max}"
            )
        scheme.counts = declared.counter_max + 1
    if declared.profile and scheme.checksum is None:
        raise ValueError(f"the profile {declared.profile} needs `checksum`, a signal's name")
    return _record(message, scheme)


def _named(message: Message, name: str) -> Signal:
    """Unsigned, whatever the DBC says."""
    found = [signal for signal in message.signals if signal.name == name]
    if not found:
        raise ValueError(
            f"has no signal {name!r}{nearest(name, (s.name for s in message.signals))}"
        )
    if len(found) > 1 or found[0].multiplexer_signal is not None:
        raise ValueError(f"{name} must be defined once, and be in every frame")
    return Signal(name, found[0].start, found[0].length, found[0].byte_order)


def _little(name: str, byte: int, bits: int, first_bit: int = 0) -> Signal:
    return Signal(f"the {name}", 8 * byte + first_bit, bits, "little_endian")


def _big(name: str, byte: int, bits: int) -> Signal:
    return Signal(f"the {name}", 8 * byte + 7, bits, "big_endian")


def _data_id(declared: Protection, bits: int) -> int:
    if not isinstance(declared.data_id, int) or declared.data_id >> bits:
        raise ValueError(f"the profile {declared.profile} needs a `data_id` of up to {bits} bits")
    return declared.data_id


def _profile_1(_: Message, declared: Protection) -> _Scheme:
    """And profile 11, which is the same on the wire but has only two of the modes."""
    mode, at = declared.data_id_mode, declared.offset
    if declared.profile == "P11" and mode not in ("both", "nibble"):
        raise ValueError(f'the profile P11 has no `data_id_mode` "{mode}"')
    low, high = _data_id(declared, 12 if mode == "nibble" else 16).to_bytes(2, "little")

    def before(counter: int) -> bytes:
        modes = {"both": [low, high], "low": [low], "nibble": [low, 0]}
        return bytes(modes.get(mode, [high if counter % 2 else low]))

    fixed = [(_little("data id", at + 1, 4, 4), high)] if mode == "nibble" else []
    places = _little("CRC", at, 8), _little("counter", at + 1, 4)
    return _Scheme(checksums.SAE_J1850_ZERO, *places, 15, before, fixed=fixed)


def _profile_2(_: Message, declared: Protection) -> _Scheme:
    ids = declared.data_id
    if not isinstance(ids, list) or len(ids) != VARIANTS or max(ids) > 0xFF:
        raise ValueError(f"the profile P02 needs a `data_id` that lists {VARIANTS} bytes")
    places = _little("CRC", 0, 8), _little("counter", 1, 4)
    return _Scheme(checksums.CRC8_H2F, *places, after=lambda counter: bytes([ids[counter]]))


def _profile_4(message: Message, declared: Protection) -> _Scheme:
    at, data_id = declared.offset, _data_id(declared, 32)
    fixed = [(_big("length", at, 16), message.length), (_big("data id", at + 4, 32), data_id)]
    places = _big("CRC", at + 8, 32), _big("counter", at + 2, 16)
    return _Scheme(checksums.CRC32_P4, *places, fixed=fixed)


def _profile_5(_: Message, declared: Protection) -> _Scheme:
    at, data_id = declared.offset, _data_id(declared, 16).to_bytes(2, "little")
    places = _little("CRC", at, 16), _little("counter", at + 2, 8)
    return _Scheme(checksums.CRC16, *places, after=lambda _: data_id)


def _profile_6(message: Message, declared: Protection) -> _Scheme:
    at, data_id = declared.offset, _data_id(declared, 16).to_bytes(2, "big")
    fixed = [(_big("length", at + 2, 16), message.length)]
    places = _big("CRC", at, 16), _big("counter", at + 4, 8)
    return _Scheme(checksums.CRC16, *places, after=lambda _: data_id, fixed=fixed)


def _profile_7(message: Message, declared: Protection) -> _Scheme:
    at, data_id = declared.offset, _data_id(declared, 32)
    fixed = [(_big("length", at + 8, 32), message.length), (_big("data id", at + 16, 32), data_id)]
    places = _big("CRC", at, 64), _big("counter", at + 12, 32)
    return _Scheme(checksums.CRC64, *places, fixed=fixed)


def _toyota(message: Message, _: Protection) -> _Scheme:
    header = message.frame_id.to_bytes(4) + bytes([message.length])
    last = _little("checksum", max(message.length - 1, 0), 8)
    return _Scheme(checksum=last, before=lambda _: header)


_SIGNALS = "checksum counter counter_max"
_PROFILES: dict[str | None, tuple[Callable[[Message, Protection], _Scheme], str]] = {
    None: (lambda *_: _Scheme(), "counter counter_max"),
    "P01": (_profile_1, "data_id data_id_mode offset checksum counter"),
    "P02": (_profile_2, "data_id"),
    "P04": (_profile_4, "data_id offset"),
    "P05": (_profile_5, "data_id offset"),
    "P06": (_profile_6, "data_id offset"),
    "P07": (_profile_7, "data_id offset"),
    "P11": (_profile_1, "data_id data_id_mode offset checksum counter"),
    "j1850": (lambda *_: _Scheme(checksums.SAE_J1850), _SIGNALS),
    "j1850-zero": (lambda *_: _Scheme(checksums.SAE_J1850_ZERO), _SIGNALS),
    "toyota": (_toyota, _SIGNALS),
}


def _record(message: Message, scheme: _Scheme) -> Any:
    protection = blank_protection(DECLARED, message.length)
    row = protection["scheme"]
    owners: dict[int, str] = {}
    for part in filter(None, [scheme.checksum, scheme.counter, *dict(scheme.fixed)]):
        if bytes_needed(part) > message.length:
            raise ValueError(f"{part.name} lies outside the message's {message.length} bytes")
        for place in bit_places(part):
            if place in owners:
                raise ValueError(f"{part.name} shares bits with {owners[place]}")
            owners[place] = part.name
            row["own_bits"][place // 8] |= 1 << place % 8
    for part, value in scheme.fixed:
        for index, place in enumerate(bit_places(part)):
            row["fixed_bits"][place // 8] |= 1 << place % 8
            row["fixed"][place // 8] |= (value >> index & 1) << place % 8
    if scheme.counter:
        row["counter"] = layout_of(scheme.counter)
        row["counts"] = scheme.counts or 1 << scheme.counter.length
    if scheme.checksum:
        _add_checksum(row, scheme, scheme.checksum, message.length)
    return protection


def _add_checksum(row: Any, scheme: _Scheme, checksum: Signal, length: int) -> None:
    own_bytes = {place // 8 for place in bit_places(checksum)}
    covered = [byte for byte in range(length) if byte not in own_bytes]
    row["steps"] = len(covered) + len(scheme.after(0))
    row["places"][: len(covered)], row["masks"][: len(covered)] = covered, 0xFF
    crc = scheme.crc
    if crc and not crc.is_reflected:  # the register holds its bytes swapped
        swap = _big if checksum.byte_order == "little_endian" else _little
        checksum = swap("CRC", min(own_bytes), checksum.length)
    row["checksum"], row["table"] = layout_of(checksum), crc.row if crc else SUM
    for counter in range(VARIANTS):
        # Both kinds are linear, so the result for a payload of zeros holds all that is constant.
        data = scheme.before(counter) + bytes(len(covered)) + scheme.after(counter)
        row["constants"][counter] = crc.register_after(data) ^ crc.final if crc else sum(data)
