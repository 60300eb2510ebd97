"""A CAN recording, in one pass. Times count from its first frame."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.codec.dbc import can_id_of
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import ERROR, EXTENDED, FD, REMOTE, Frames
from acsf_ctrl.inspection.wording import Facts, aligned, counted, id_text
from acsf_ctrl.recordings.logs import format_name, read_log
from acsf_ctrl.recordings.source import Source

_MAX_IDS = 10_000
_KINDS = {"error_frames": ERROR, "remote_frames": REMOTE, "fd_frames": FD}


@dataclass
class _Tally:
    """Some of the frames: a channel's, or the data frames of one id on it."""

    first_us: int
    last_us: int
    count: int = 0
    gap_us: int = 0
    gap_from_us: int = 0
    lengths: set[int] = field(default_factory=set)
    kinds: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_KINDS, 0))

    def add(self, frames: Frames) -> None:
        times = np.sort(frames["time_us"])
        onward = np.concatenate([[self.last_us], np.maximum(times, self.last_us)])
        gaps = np.diff(onward)
        if gaps.max() > self.gap_us:
            self.gap_us, self.gap_from_us = int(gaps.max()), int(onward[gaps.argmax()])
        self.first_us, self.last_us = min(self.first_us, int(times[0])), int(onward[-1])
        self.count += len(frames)
        self.lengths.update(np.flatnonzero(np.bincount(frames["length"])).tolist())
        for kind, flag in _KINDS.items():
            self.kinds[kind] += int(np.count_nonzero(frames["flags"] & flag))

    def facts(self, start_us: int) -> Facts:
        span_us = self.last_us - self.first_us
        return {
            "frames": self.count,
            "first_s": (self.first_us - start_us) / 1e6,
            "last_s": (self.last_us - start_us) / 1e6,
            "rate_hz": (self.count - 1) * 1e6 / span_us if span_us else None,
            "longest_gap_s": self.gap_us / 1e6 if span_us else None,
            "longest_gap_from_s": (self.gap_from_us - start_us) / 1e6 if self.gap_us else None,
        }


def facts(source: Source, vehicle_map: VehicleMap | None, warn: Warn) -> Facts:
    kind, names = format_name(source), _Names(vehicle_map)
    by_channel: dict[int, _Tally] = {}
    by_id: dict[int, _Tally] = {}
    channels: tuple[str, ...] = ()
    unlisted = 0
    for batch in read_log(source, warn):
        frames, channels = batch
        _add(by_channel, frames, frames["channel"])
        frames = frames[frames["flags"] & (ERROR | REMOTE) == 0]
        unlisted += _add(by_id, frames, frames["channel"].astype(np.int64) << 32 | frames["can_id"])
    if not by_channel:
        raise InputError(f"{source.path}: holds no CAN frames")
    if unlisted:
        warn(f"over {_MAX_IDS:,} ids: {unlisted} frames of the later ones are not listed by id")
    start_us = min(tally.first_us for tally in by_channel.values())
    found: list[Facts] = [
        {"name": channels[index], **tally.facts(start_us), **tally.kinds, "ids": []}
        for index, tally in sorted(by_channel.items())
    ]
    lists = dict(zip(sorted(by_channel), (channel["ids"] for channel in found), strict=True))
    for key, tally in sorted(by_id.items()):
        index, can_id = divmod(key, 1 << 32)
        name = names.of(channels[index], can_id, tally.lengths)
        head = {"id": can_id & ~EXTENDED, "extended": can_id >= EXTENDED, "name": name}
        lists[index].append(head | {"lengths": sorted(tally.lengths)} | tally.facts(start_us))
    return {
        "kind": "recording",
        "format": kind,
        "duration_s": max(channel["last_s"] for channel in found),
        **{key: sum(channel[key] for channel in found) for key in ("frames", *_KINDS)},
        "channels": sorted(found, key=lambda channel: channel["name"]),
    }


def _add(tallies: dict[int, _Tally], frames: Frames, keys: NDArray[np.int64]) -> int:
    """Returns the number of frames for whose key there is no room."""
    if len(tallies) >= _MAX_IDS:
        known = np.isin(keys, list(tallies))
        unlisted, frames, keys = int(np.count_nonzero(~known)), frames[known], keys[known]
    else:
        unlisted = 0
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    for key, group in zip(distinct.tolist(), np.split(frames[order], starts)[1:], strict=True):
        if key not in tallies and len(tallies) < _MAX_IDS:
            first_us = int(group["time_us"].min())
            tallies[key] = _Tally(first_us, first_us)
        if key in tallies:
            tallies[key].add(group)
        else:
            unlisted += len(group)
    return unlisted


class _Names:
    """Another bus may use the same id for something else, so a name needs more than the id."""

    def __init__(self, vehicle_map: VehicleMap | None) -> None:
        self._is_guess = vehicle_map is None
        vehicle_map = vehicle_map or VehicleMap.builtin(later=True)
        self._messages = {can_id_of(each): each for each in reversed(vehicle_map.messages)}
        fields = [each for name in vehicle_map.supplied for each in vehicle_map.fields(name)]
        self._mapped = {(each.channel, can_id_of(each.message)): each.message for each in fields}
        self._channels = {each.channel for each in fields} or {None}

    def of(self, channel: str, can_id: int, lengths: set[int]) -> str | None:
        if not self._channels & {channel, None}:
            return None
        mapped = self._mapped.get((channel, can_id)) or self._mapped.get((None, can_id))
        message = mapped or self._messages.get(can_id)
        if message is None or (self._is_guess and message.length not in lengths):
            return None
        return message.name


def lines(found: Facts) -> Iterator[str]:
    channels = counted(len(found["channels"]), "channel")
    frames = counted(found["frames"], "frame")
    yield f"{found['format']}: {frames} in {found['duration_s']:.3f} s on {channels}"
    for channel in found["channels"]:
        counts = [counted(channel["frames"], "frame"), counted(len(channel["ids"]), "id")]
        counts += [
            counted(channel[f"{kind}_frames"], f"{kind} frame") for kind in ("error", "remote")
        ]
        counts += [counted(channel["fd_frames"], "CAN FD frame")] * bool(channel["fd_frames"])
        counts += [f"longest gap {gap}"] if (gap := _gap_text(channel)) else []
        yield ""
        yield f"{channel['name']}: {', '.join(counts)}"
        if channel["ids"]:
            heading = ("id", "name", "bytes", "frames", "rate", "seen", "longest gap")
            yield from aligned([heading, *map(_id_row, channel["ids"])], "  ")


def _id_row(each: Facts) -> tuple[object, ...]:
    lengths = ",".join(map(str, each["lengths"]))
    rate = each["rate_hz"] and f"{each['rate_hz']:.{1 if each['rate_hz'] >= 1 else 3}f} Hz"
    seen = f"{each['first_s']:.2f} to {each['last_s']:.2f} s"
    return id_text(each), each["name"], lengths, each["frames"], rate, seen, _gap_text(each)


def _gap_text(each: Facts) -> str:
    if each["longest_gap_from_s"] is None:
        return ""
    return f"{each['longest_gap_s']:.3f} s from {each['longest_gap_from_s']:.2f} s"
