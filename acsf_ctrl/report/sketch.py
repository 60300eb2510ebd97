"""A run of any length, boiled down to what a plot can show."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.report.overhead import Overhead
from acsf_ctrl.signals import TICK_S

Column = NDArray[Any]

_MOST_BINS = 1024
_MOST_CHANGES = 256
_CURVES = ("speed", "lateral_accel", "remote_distance", "accel_request")
_CODES = {name: tuple(signal.codes) for name, signal in RECORDABLE.items() if signal.codes}
_INVALID_BIT = 63


class _Bins:
    """One value for each bin of ticks, folded by an operation that leaves `empty` without trace."""

    def __init__(self, fold: np.ufunc, empty: np.generic) -> None:
        self._fold = fold
        self._empty = empty
        self.values: Column = np.full(_MOST_BINS, empty)

    def add(self, first_bin: int, starts: Column, samples: Column) -> None:
        bins = self.values[first_bin : first_bin + len(starts)]
        self._fold(bins, self._fold.reduceat(samples, starts), out=bins)

    def halve(self) -> None:
        pairs = self._fold(self.values[::2], self.values[1::2])
        self.values = np.concatenate([pairs, np.full_like(pairs, self._empty)])


class _States:
    """A discrete signal, each code as one bit. Its changes are kept exactly while they are few."""

    def __init__(self) -> None:
        self.bins = _Bins(np.bitwise_or, np.uint64(0))
        self.changes: list[tuple[int, int]] | None = []
        self.end = 0

    def note_changes(self, first_tick: int, bits: Column) -> None:
        if self.changes is None:
            return
        if first_tick > self.end:
            self.changes.append((self.end, 0))
        before = np.uint64(self.changes[-1][1] if self.changes else 0)
        places = np.flatnonzero(np.diff(bits, prepend=before))
        self.end = first_tick + len(bits)
        if len(self.changes) + len(places) > _MOST_CHANGES:
            self.changes = None
        else:
            self.changes += [(first_tick + int(place), int(bits[place])) for place in places]


class Sketch:
    """The least and greatest value of each curve, and every code seen, in equal bins of time.

    The bins double in width whenever they run out, so the size is fixed and no extreme is lost.
    """

    def __init__(self) -> None:
        self.ticks = 0
        self.overhead: Overhead | None = None
        self._start = 0.0
        self._bin_ticks = 1
        self._lows: dict[str, _Bins] = {}
        self._highs: dict[str, _Bins] = {}
        self._states: dict[str, _States] = {}

    def feed(self, columns: Mapping[str, Column], derived: Mapping[str, Column]) -> None:
        """Take the next stretch of ticks. A derived curve replaces a column of the same name."""
        count = len(columns["time"])
        if count == 0:
            return
        if self.ticks == 0:
            self._start = float(columns["time"][0])
        self._make_room(self.ticks + count)
        first_bin, filled = divmod(self.ticks, self._bin_ticks)
        starts = np.arange(-filled, count, self._bin_ticks).clip(min=0)
        curves = {name: columns[name] for name in _CURVES if name in columns} | dict(derived)
        for name, curve in curves.items():
            samples = np.where(np.isfinite(curve), curve, np.nan)
            for kept, fold in ((self._lows, np.fmin), (self._highs, np.fmax)):
                bins = kept.setdefault(name, _Bins(fold, np.float64("nan")))
                bins.add(first_bin, starts, samples)
        for name in _CODES.keys() & columns.keys():
            states = self._states.setdefault(name, _States())
            bits = _code_bits(_CODES[name], np.asarray(columns[name]))
            states.bins.add(first_bin, starts, bits)
            states.note_changes(self.ticks, bits)
        self.ticks += count

    @property
    def bin_s(self) -> float:
        return self._bin_ticks * TICK_S

    @property
    def edges(self) -> Column:
        """The times at which the bins begin, and at which the last one ends."""
        ticks = np.append(np.arange(0, self.ticks, self._bin_ticks), self.ticks)
        return self._times(ticks)

    def extremes(self, name: str) -> tuple[Column, Column]:
        """A curve's least and greatest value in each bin; NaN where it had none."""
        if name not in self._lows:
            return np.full(self._used, np.nan), np.full(self._used, np.nan)
        return self._lows[name].values[: self._used], self._highs[name].values[: self._used]

    def spans(self, name: str, code: int | None) -> Column:
        """The start and end time of each stretch with this code. None stands for invalid."""
        if name not in self._states:
            return np.empty((0, 2))
        states = self._states[name]
        if states.changes is None:
            edges, bits = self.edges, states.bins.values[: self._used]
        else:
            edges = self._times(np.array([*(tick for tick, _ in states.changes), states.end]))
            bits = np.array([bits for _, bits in states.changes], np.uint64)
        bit = _INVALID_BIT if code is None else _CODES[name].index(code)
        seen = bits & np.uint64(1 << bit) != 0
        turns = np.flatnonzero(np.diff(seen, prepend=False, append=False))
        return edges[turns].reshape(-1, 2)

    def is_exact(self, name: str) -> bool:
        """Whether a discrete signal's spans are to the tick, rather than to the bin."""
        return self._states[name].changes is not None

    def _times(self, ticks: Column) -> Column:
        return ticks * TICK_S + self._start

    @property
    def _used(self) -> int:
        return -(-self.ticks // self._bin_ticks)

    def _make_room(self, ticks: int) -> None:
        while ticks > _MOST_BINS * self._bin_ticks:
            self._bin_ticks *= 2
            codes = (states.bins for states in self._states.values())
            for bins in (*self._lows.values(), *self._highs.values(), *codes):
                bins.halve()


def _code_bits(codes: tuple[int, ...], column: Column) -> Column:
    bits = np.full(len(column), 1 << _INVALID_BIT, np.uint64)
    for bit, code in enumerate(codes):
        bits[column == code] = 1 << bit
    return bits
