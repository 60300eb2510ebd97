"""What every kind of recording is turned into: blocks of ticks."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.errors import InputError

_BLOCK_TICKS = 3_000
_LONGEST_GAP_HOURS = 24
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


def refuse_jumps(path: Path, times_us: NDArray[np.int64]) -> None:
    jumps = np.flatnonzero(np.abs(np.diff(times_us)) > _LONGEST_GAP_HOURS * 3600 * 10**6)
    if len(jumps):
        before, after = times_us[jumps[0] : jumps[0] + 2] / 1e6
        raise InputError(
            f"{path}: time jumps from {before:.6f} s to {after:.6f} s, which is over "
            f"{_LONGEST_GAP_HOURS} h; split the file there"
        )
