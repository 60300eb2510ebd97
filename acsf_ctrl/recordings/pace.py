"""Which rows of a table are measurements of a column.

A logger's table has samples, and says nothing about the time between them. A table written by
hand lists changes, and is exact at every moment. The first rows tell which it is. Taking
changes for samples hides breaches, so a logger needs strong evidence.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_FEWEST_SAMPLES, _MANY_SAMPLES = 8, 200
_FEWEST_FULL_ROWS, _FEWEST_ROWS = 12, 20
_JITTER, _MOST = 0.25, 0.75
_HOLE_PERIODS, _SHORTEST_HOLE_US = 5, 1_000_000
_TYPED_DECIMALS = 6


class Samples(Enum):
    ALWAYS = auto()
    ROWS = auto()
    CELLS = auto()
    CHANGES = auto()  # a slow measurement, which a faster logger repeats


class Pace(NamedTuple):
    """A sample that is older than `hole_us` is followed by a hole in the recording."""

    samples: Samples
    hole_us: float = np.inf


def paces_of(
    times: NDArray[np.int64],
    values: NDArray[np.float64],
    filled: NDArray[np.bool_],
    smooth: Sequence[bool],
) -> list[Pace]:
    """One for each column. `smooth` tells a continuous signal from a flag or a code."""
    if not _is_logged(values, filled, smooth):
        return [Pace(Samples.ALWAYS)] * len(values)
    return [_pace(times, *column) for column in zip(values, filled, smooth, strict=True)]


def _is_logged(
    values: NDArray[np.float64], filled: NDArray[np.bool_], smooth: Sequence[bool]
) -> bool:
    """A logger writes many rows, also when nothing happens. A person writes one for each event."""
    rows = values.shape[1]
    if rows >= _MANY_SAMPLES:
        return True
    if rows < (_FEWEST_FULL_ROWS if filled.all() else _FEWEST_ROWS):
        return False
    eventful = np.zeros(rows, np.bool_)
    for column, given, continuous in zip(values, filled, smooth, strict=True):
        if not continuous:
            eventful[given] |= np.abs(np.diff(column[given], prepend=np.nan)) > 0
    return bool(eventful.mean() < _MOST)


def _pace(
    times: NDArray[np.int64], values: NDArray[np.float64], filled: NDArray[np.bool_], smooth: bool
) -> Pace:
    cells, given = values[filled], times[filled]
    changed = cells[1:] != cells[:-1]
    if len(cells) >= _FEWEST_SAMPLES:
        moving = smooth and changed.mean() > _MOST
        measured = smooth and not moving and _is_measured(cells[np.isfinite(cells)])
        if measured and (period := _period(given[1:][changed])):
            return _sampled(Samples.CHANGES, period)
        if (smooth or not changed.all()) and (period := _period(given)):
            return _sampled(Samples.CELLS, period)
        if moving and len(cells) >= _FEWEST_ROWS:
            return Pace(Samples.CELLS)
    period = _period(times) if len(times) >= _MANY_SAMPLES or filled.mean() > _MOST else None
    return _sampled(Samples.ROWS, period) if period else Pace(Samples.ALWAYS)


def _is_measured(cells: NDArray[np.float64]) -> bool:
    """Nobody types such numbers, and no sensor holds one."""
    typed = np.isclose(cells, cells.round(_TYPED_DECIMALS), rtol=0, atol=1e-12)
    return bool(typed.sum() < (1 - _MOST) * len(cells))


def _period(times: NDArray[np.int64]) -> float | None:
    steps = np.diff(np.unique(times)).astype(np.float64)
    if len(steps) < 2:
        return None
    period = float(np.median(steps))
    regular = np.abs(steps - period) <= _JITTER * period
    throughout = len(steps) >= _MANY_SAMPLES or 2 * steps[regular].sum() >= steps.sum()
    return period if regular.mean() >= _MOST and throughout else None


def _sampled(samples: Samples, period: float) -> Pace:
    return Pace(samples, max(_HOLE_PERIODS * period, _SHORTEST_HOLE_US))
