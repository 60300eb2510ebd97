"""A CAN log as ticks: each sees the frames stamped at or before it."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import FrameBatch, Frames, blank_frames
from acsf_ctrl.recordings.ticks import Block, block_spans, refuse_jumps
from acsf_ctrl.signals import TICK_US

_DISORDER_US = 2_000_000  # loggers interleave their buses this loosely, at most


def log_blocks(
    path: Path, batches: Iterable[FrameBatch], decoder: Decoder, stamped: bool
) -> Iterator[Block]:
    start_us, tick = None, 0
    waiting = blank_frames(0)
    for frames, complete_until_us in _in_order(path, batches, decoder):
        waiting = np.concatenate([waiting, frames])
        start_us = int(waiting["time_us"][0]) if start_us is None else start_us
        for first, length in block_spans(tick, (complete_until_us - start_us) // TICK_US + 1):
            values = np.empty((len(decoder.names), length))
            stamps = np.empty_like(values) if stamped else None
            used = decoder.resample(waiting, start_us + first * TICK_US, values, stamps)
            waiting = waiting[used:]
            tick = first + length
            _refuse_mixed_channels(path, decoder)
            yield Block(first, decoder.names, values, stamps)
    if start_us is None:
        raise InputError(f"{path}: holds no CAN frames")
    decoder.receive(waiting)


def report_losses(place: object, decoder: Decoder, warn: Warn) -> None:
    """Name the mapped messages that never came, and count the frames that were dropped."""
    silent = []
    for counts in decoder.counts():
        causes = {
            "with a bad checksum": counts.bad_crc,
            "with a repeated counter": counts.repeated_counter,
            "too short": counts.too_short,
            "with an unknown multiplexer value": counts.unknown_multiplexer,
        }
        if dropped := ", ".join(f"{count} {cause}" for cause, count in causes.items() if count):
            warn(f"{place}: frames of {counts.name} dropped: {dropped}")
        elif not counts.good:
            silent.append(counts.name)
    if silent:
        warn(f"{place}: no frame of {', '.join(silent)}")


def _in_order(
    path: Path, batches: Iterable[FrameBatch], decoder: Decoder
) -> Iterator[tuple[Frames, int]]:
    """Sorted frames, each time with the moment up to which no more can follow."""
    held, released_us = blank_frames(0), None
    for batch in batches:
        decoder.name_channels(batch.channels)
        held = np.concatenate([held, batch.frames])
        times = held["time_us"]
        refuse_jumps(path, times)
        _refuse_steps_back(path, times)
        held = held[np.argsort(times, kind="stable")]
        released_us = int(held["time_us"][-1]) - _DISORDER_US - 1
        if ready := np.searchsorted(held["time_us"], released_us, side="right"):
            yield held[:ready], released_us
            held = held[ready:]
    if len(held):
        yield held, int(held["time_us"][-1])


def _refuse_steps_back(path: Path, times: Frames) -> None:
    newest = np.maximum.accumulate(times)
    if len(late := np.flatnonzero(newest - times > _DISORDER_US)):
        raise InputError(
            f"{path}: time steps back from {newest[late[0]] / 1e6:.6f} s to "
            f"{times[late[0]] / 1e6:.6f} s; split the file there"
        )


def _refuse_mixed_channels(path: Path, decoder: Decoder) -> None:
    for message in decoder.mixed_channels():
        raise InputError(
            f"{path}: {message.name} is on {' and '.join(message.channels)}; "
            "say which with `channel` in a map"
        )
