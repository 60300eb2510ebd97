"""A log's frames in the order of their stamps, without those that nobody decodes."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import FRAME, MAX_CHANNELS, FrameBatch, Frames
from acsf_ctrl.jit import compiled
from acsf_ctrl.recordings.messages import WHOLE_FRAME
from acsf_ctrl.recordings.ticks import LONGEST_GAP_US, refuse_jumps

_BETWEEN_CHANNELS_US = 10_000_000  # loggers empty the buffers of their buses one after the other
_WITHIN_CHANNEL_US = 2_000_000
_UNREMARKABLE_US = 100_000  # sent and received frames take different ways to the file
_STRETCH_US = 50_000_000  # each stretch costs the same in Python, however short
_MOST_WAITING = 500_000
_BUCKETS = 1 << 11
_NEVER = -(1 << 62)
_TIMES = np.dtype(
    [
        ("earliest", "i8"),
        ("newest", "i8"),
        ("steps_back", "i8"),
        ("newest_on", "i8", MAX_CHANNELS),
    ]
)


class Stretch(NamedTuple):
    """No frame can follow that is stamped at or before `complete_us`. `start_us` is time 0."""

    frames: Frames
    channels: tuple[str, ...]
    start_us: int
    complete_us: int


def in_order(
    path: Path, batches: Iterable[FrameBatch], can_ids: Iterable[int], warn: Warn
) -> Iterator[Stretch]:
    """Frames with other ids than `can_ids` count for time, and most of them go no further."""
    wanted = np.zeros(_BUCKETS, np.bool_)
    wanted[[can_id % _BUCKETS for can_id in can_ids]] = True
    clock = np.array([(-_NEVER, _NEVER, 0, _NEVER)], _TIMES)
    times, channels, released_us = clock[0], tuple[str, ...](), _NEVER
    held: list[Frames] = []
    for frames, channels in batches:
        kept, stop = _sift(frames, wanted, clock)
        if stop < len(frames):
            _refuse(path, int(times["newest"]), int(frames[stop]["time_us"]))
        start_us, newest_us = int(times["earliest"]), int(times["newest"])
        refuse_jumps(path, np.array([newest_us]), start_us)
        held.append(joined(frames[:kept]))
        complete_us = newest_us - _BETWEEN_CHANNELS_US - 1
        crowded = sum(map(len, held)) > _MOST_WAITING
        if crowded or complete_us >= max(released_us, start_us) + _STRETCH_US:
            waiting, released_us = _sorted(joined(*held)), complete_us
            ready = np.searchsorted(waiting["time_us"], complete_us, side="right")
            if len(waiting) - ready > _MOST_WAITING * 0.9:
                raise InputError(
                    f"{path}: has more frames near {newest_us / 1e6:.6f} s than any buses carry; "
                    "its time stands still, or has another unit"
                )
            yield Stretch(waiting[:ready], channels, start_us, complete_us)
            held = [waiting[ready:]]
    if not channels:
        raise InputError(f"{path}: holds no CAN frames")
    yield Stretch(_sorted(joined(*held)), channels, int(times["earliest"]), int(times["newest"]))
    if times["steps_back"]:
        warn(
            f"{path}: {times['steps_back']} frames are over {_UNREMARKABLE_US / 1e6} s older than "
            "one before them on their channel, and were sorted in; was the clock set back?"
        )


def joined(*parts: Frames) -> Frames:
    return np.concatenate([part.view(WHOLE_FRAME) for part in parts]).view(FRAME)


def _sorted(frames: Frames) -> Frames:
    times = frames["time_us"].copy()
    if (times[1:] >= times[:-1]).all():
        return frames
    return frames.view(WHOLE_FRAME).take(np.argsort(times, kind="stable")).view(FRAME)


def _refuse(path: Path, newest_us: int, time_us: int) -> None:
    refuse_jumps(path, np.array([newest_us, time_us]), newest_us)
    raise InputError(
        f"{path}: time steps back from {newest_us / 1e6:.6f} s to {time_us / 1e6:.6f} s; "
        "split the file there"
    )


@compiled
def _sift(frames: Frames, wanted: NDArray[np.bool_], clock: NDArray[Any]) -> tuple[int, int]:
    """Move the wanted frames to the front. Returns their count, and the first with a bad time."""
    times, kept = clock[0], 0
    for index in range(len(frames)):
        time_us, channel = frames[index]["time_us"], frames[index]["channel"]
        ahead_us = time_us - times["newest"] if times["newest"] != _NEVER else 0
        behind_us = times["newest_on"][channel] - time_us
        if (
            not -_BETWEEN_CHANNELS_US <= ahead_us <= LONGEST_GAP_US
            or behind_us > _WITHIN_CHANNEL_US
        ):
            return kept, index
        times["steps_back"] += behind_us > _UNREMARKABLE_US
        times["newest_on"][channel] = max(times["newest_on"][channel], time_us)
        times["earliest"] = min(times["earliest"], time_us)
        times["newest"] = max(times["newest"], time_us)
        if wanted[frames[index]["can_id"] % _BUCKETS]:
            frames[kept] = frames[index]
            kept += 1
    return kept, len(frames)
