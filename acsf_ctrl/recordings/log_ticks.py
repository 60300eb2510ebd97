"""A CAN log as ticks: each sees the frames stamped at or before it."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from acsf_ctrl.access.guarded import GuardedDecoder
from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import FrameBatch, blank_frames
from acsf_ctrl.recordings.ordering import in_order, joined
from acsf_ctrl.recordings.ticks import Block, block_spans
from acsf_ctrl.signals import TICK_US


def log_blocks(
    path: Path, batches: Iterable[FrameBatch], decoder: Decoder, stamped: bool, warn: Warn
) -> Iterator[Block]:
    tick, waiting, named = 0, blank_frames(0), tuple[str, ...]()
    for frames, channels, start_us, complete_us in in_order(path, batches, _ids(decoder), warn):
        if channels != named:
            decoder.name_channels(named := channels)
        waiting = joined(waiting, frames) if len(waiting) else frames
        for first, length in block_spans(tick, (complete_us - start_us) // TICK_US + 1):
            values = np.empty((len(decoder.names), length))
            stamps = np.empty_like(values) if stamped else None
            used = decoder.resample(waiting, start_us + first * TICK_US, values, stamps)
            waiting = waiting[used:]
            tick = first + length
            _refuse_mixed_channels(path, decoder)
            yield Block(first, decoder.names, values, stamps)
    decoder.receive(waiting)
    _refuse_mixed_channels(path, decoder)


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
    if isinstance(decoder, GuardedDecoder) and (refused := decoder.gatekeeper.refused):
        warn(f"{place}: {refused} frames of the remote were not authentic, and gave no authority")
    if silent:
        warn(f"{place}: no frame of {', '.join(silent)}")


def _ids(decoder: Decoder) -> list[int]:
    ids = [message.can_id for message in decoder.counts()]
    if isinstance(decoder, GuardedDecoder):
        ids += [decoder.gatekeeper.protocol.remote_id, decoder.gatekeeper.protocol.challenge_id]
    return ids


def _refuse_mixed_channels(path: Path, decoder: Decoder) -> None:
    for message in decoder.mixed_channels():
        raise InputError(
            f"{path}: {message.name} is on {' and '.join(message.channels)}; "
            "say which with `channel` in a map"
        )
