"""What every kind of recording is turned into: blocks of ticks."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.errors import InputError

_BLOCK_TICKS = 6_000
_DAY_US = 86_400 * 10**6
LONGEST_GAP_US, _MOST_DAYS = _DAY_US, 7
_BEFORE_ALL = -1e300


class Block(NamedTuple):
    """`values` has a row for each of `names`, and a column for each tick.

    `stamps`, if asked for, has a number that grows with each sample, and is NaN before the first.
    """

    first_tick: int
    names: tuple[str, ...]
    values: NDArray[np.float64]
    stamps: NDArray[np.float64] | None = None


def with_freshness(blocks: Iterable[Block]) -> Iterator[tuple[Block, NDArray[np.bool_]]]:
    """Each stamped block, with the ticks in which each signal got a new sample."""
    last = None
    for block in blocks:
        assert block.stamps is not None
        stamps = np.nan_to_num(block.stamps, nan=_BEFORE_ALL)
        yield block, np.diff(stamps, prepend=_BEFORE_ALL if last is None else last) > 0
        last = stamps[:, -1:]


def block_spans(first_tick: int, stop_tick: int) -> Iterator[tuple[int, int]]:
    """The first tick and the length of each block, so that a long silence takes no more memory."""
    for start in range(first_tick, stop_tick, _BLOCK_TICKS):
        yield start, min(_BLOCK_TICKS, stop_tick - start)


def refuse_jumps(path: Path, times_us: NDArray[np.int64], start_us: int) -> None:
    """Every tick takes time, so a clock that goes wrong must not be followed."""
    jumps = np.flatnonzero(np.abs(np.diff(times_us)) > LONGEST_GAP_US)
    if len(jumps):
        before, after = times_us[jumps[0] : jumps[0] + 2] / 1e6
        raise InputError(
            f"{path}: time jumps from {before:.6f} s to {after:.6f} s, which is over "
            "24 h; split the file there"
        )
    if times_us[-1] - start_us > _MOST_DAYS * _DAY_US:
        raise InputError(
            f"{path}: time runs from {start_us / 1e6:.6f} s to {times_us[-1] / 1e6:.6f} s, which "
            f"is over {_MOST_DAYS} days; check its unit, or split the file"
        )
