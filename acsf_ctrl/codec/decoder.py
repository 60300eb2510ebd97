"""Frames to signals, by a vehicle map."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.codec.arrays import check_columns, check_signals, checked_frames
from acsf_ctrl.codec.dbc import can_id_of
from acsf_ctrl.codec.fields import SPAN, Field, by_message
from acsf_ctrl.codec.receiver import NEVER, Receiver, build_receiver
from acsf_ctrl.codec.receiving import receive_frame, receive_frames
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.frames import MAX_CHANNELS, Frames, blank_frames
from acsf_ctrl.jit import bound, compiled, inlined
from acsf_ctrl.signals import SLOTS, TICK_US

_NO_SLOT = 2**32 - 1  # a tell-tale, which only `resample` gives
# `rest` is the value when no source says otherwise: 0, or the map's constant.
_NAME = np.dtype([("slot", "u4"), ("sources", SPAN), ("rest", "f8")], align=True)


class DecoderTables(NamedTuple):
    receiver: Receiver
    names: NDArray[Any]
    as_flag: NDArray[np.bool_]


class MessageCounts(NamedTuple):
    """Good frames, and dropped ones by cause. `can_id` has `EXTENDED` set for 29 bits."""

    name: str
    can_id: int
    good: int
    bad_crc: int
    repeated_counter: int
    too_short: int
    unknown_multiplexer: int


class MixedMessage(NamedTuple):
    name: str
    can_id: int
    channels: tuple[str, ...]


class Decoder:
    """Decodes those of `names` that the map supplies; `.names` lists them, in the order given."""

    def __init__(self, vehicle_map: VehicleMap, names: Iterable[str]) -> None:
        self.names = vehicle_map.on_bus(names)
        sources = [source for name in self.names for source in vehicle_map.sources(name)]
        fields = [field for name in self.names for field in vehicle_map.fields(name)]
        receiver = build_receiver(fields)
        for latest, source in zip(receiver.latest, sources, strict=True):
            latest["value"] = np.nan if source.initial is None else source.initial
        rows, stop = [], 0
        for name in self.names:
            start, stop = stop, stop + len(vehicle_map.sources(name))
            rows.append(
                (SLOTS.get(name, _NO_SLOT), (start, stop), vehicle_map.constant(name) or 0.0)
            )
        as_flag = np.array([source.as_flag for source in sources], np.bool_)
        self._tables = DecoderTables(receiver, np.array(rows, _NAME), as_flag)
        self._messages: list[Field] = [fields[group[0]] for group in by_message(fields)]
        self.name_channels(vehicle_map.channels)

    @property
    def tables(self) -> DecoderTables:
        """For compiled callers of `receive_one` and `sample_into`."""
        return self._tables

    def name_channels(self, channels: Sequence[str]) -> None:
        """Say what each `frame.channel` is called. Until then, the map's `channels` count."""
        self._channels = tuple(channels[:MAX_CHANNELS])
        for row, field in zip(self._tables.receiver.messages, self._messages, strict=True):
            if field.channel is not None:
                row["accepts"] = False
                row["accepts"][: len(self._channels)] = [
                    channel == field.channel for channel in self._channels
                ]

    def receive(self, frames: Frames) -> None:
        self._receive(self._tables.receiver, checked_frames(frames))

    def sample(self, now_us: int, signals: NDArray[np.float64]) -> None:
        """Write the current value of each name into its slot, and leave the other slots alone."""
        check_signals(signals)
        self._sample(self._tables, int(now_us), signals)

    def resample(
        self,
        frames: Frames,
        first_tick_us: int,
        columns: NDArray[np.float64],
        stamps: NDArray[np.float64] | None = None,
    ) -> int:
        """Fill `columns[name, tick]` from frames sorted by time; return how many were used.

        `stamps` gets a number that grows with each good frame, and is NaN before the first.
        """
        check_columns(columns, len(self.names))
        stamps = columns[:, :0] if stamps is None else stamps
        check_columns(stamps, len(self.names))
        frames = checked_frames(frames)
        return self._resample(self._tables, frames, int(first_tick_us), columns, stamps)

    def counts(self) -> list[MessageCounts]:
        rows = zip(self._tables.receiver.messages, self._messages, strict=True)
        return [
            MessageCounts(field.message.name, can_id_of(field.message), *row["counts"].tolist())
            for row, field in rows
        ]

    def mixed_channels(self) -> list[MixedMessage]:
        """Messages for which the map names no channel, and which came on several."""
        mixed = []
        for row, field in zip(self._tables.receiver.messages, self._messages, strict=True):
            seen = tuple(map(self._channel_name, np.flatnonzero(row["seen_on"]).tolist()))
            if field.channel is None and len(set(seen)) > 1:
                mixed.append(MixedMessage(field.message.name, can_id_of(field.message), seen))
        return mixed

    def warm_up(self) -> None:
        """Compile now. Changes no value and no count."""
        _ = self._receive, self._sample, self._resample

    def _channel_name(self, index: int) -> str:
        return self._channels[index] if index < len(self._channels) else f"can{index}"

    @cached_property
    def _receive(self) -> Callable[..., None]:
        return bound(receive_frames, self._tables.receiver, blank_frames(1))

    @cached_property
    def _sample(self) -> Callable[..., None]:
        return bound(_sample, self._tables, 0, np.zeros(1))

    @cached_property
    def _resample(self) -> Callable[..., int]:
        any_strides = np.zeros((4, 4))[::2, ::2]
        return bound(_resample, self._tables, blank_frames(1), 0, any_strides, any_strides)


@inlined
def receive_one(tables: DecoderTables, frame: Any) -> None:
    receive_frame(tables.receiver, frame)


@inlined
def _current(tables: DecoderTables, name: Any, now_us: int) -> Any:
    """The first source that is not zero; else NaN if any is invalid."""
    result = name["rest"]
    for index in range(name["sources"]["start"], name["sources"]["stop"]):
        latest = tables.receiver.latest[index]
        if now_us > latest["good_until_us"] or np.isnan(latest["value"]):
            result = np.nan
        elif latest["value"] != 0:
            return 1.0 if tables.as_flag[index] else latest["value"]
    return result


@inlined
def _stamp(tables: DecoderTables, name: Any) -> Any:
    """That of the source which has waited longest."""
    oldest = NEVER
    for index in range(name["sources"]["start"], name["sources"]["stop"]):
        good_until_us = tables.receiver.latest[index]["good_until_us"]
        if good_until_us == NEVER:
            return np.nan
        oldest = min(oldest, good_until_us)
    return np.nan if oldest == NEVER else float(oldest)


@inlined
def sample_into(tables: DecoderTables, now_us: int, signals: NDArray[np.float64]) -> None:
    for index in range(len(tables.names)):
        name = tables.names[index]
        if name["slot"] != _NO_SLOT:
            signals[name["slot"]] = _current(tables, name, now_us)


@compiled
def _sample(tables: DecoderTables, now_us: int, signals: NDArray[np.float64]) -> None:
    sample_into(tables, now_us, signals)


@compiled
def _resample(
    tables: DecoderTables,
    frames: Frames,
    first_tick_us: int,
    columns: NDArray[np.float64],
    stamps: NDArray[np.float64],
) -> int:
    used = 0
    for tick in range(columns.shape[1]):
        now_us = first_tick_us + tick * TICK_US
        while used < len(frames) and frames[used]["time_us"] <= now_us:
            receive_one(tables, frames[used])
            used += 1
        for index in range(len(tables.names)):
            columns[index, tick] = _current(tables, tables.names[index], now_us)
            if tick < stamps.shape[1]:
                stamps[index, tick] = _stamp(tables, tables.names[index])
    return used
