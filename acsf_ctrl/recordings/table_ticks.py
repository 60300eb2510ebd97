"""A table as ticks: a row's values hold until the next row."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError, Warn, nearest
from acsf_ctrl.recordings.pace import Pace, Samples, paces_of
from acsf_ctrl.recordings.table_units import refuse_unconverted, signal_factor, time_factor
from acsf_ctrl.recordings.tables import Rows, Table
from acsf_ctrl.recordings.ticks import Block, block_spans, refuse_jumps
from acsf_ctrl.signals import TICK_US

_LATEST_TIME_S = 1e12


class TableTicks:
    """`unseen` has each wanted signal, with its value until the table gives one."""

    def __init__(
        self,
        path: Path,
        table: Table,
        vehicle_map: VehicleMap | None,
        unseen: Mapping[str, float],
        warn: Warn,
    ) -> None:
        self._path, self._table, self._map, self._unseen = path, table, vehicle_map, unseen
        self._warn = warn
        self._paces: list[Pace] = []
        self._origins: dict[str, tuple[str, ...]]
        if vehicle_map is None:
            self._time_column, self._time_scale = "time", 1.0
            self._origins = {name: (name,) for name in unseen if name in table.columns}
        else:
            self._time_column = vehicle_map.time_column or "time"
            self._time_scale = vehicle_map.time_scale
            supplied = (name for name in unseen if name in vehicle_map.supplied)
            self._origins = {name: vehicle_map.columns_of(name) for name in supplied}
        self.names = tuple(self._origins)
        self._columns = list(dict.fromkeys(c for each in self._origins.values() for c in each))
        if self._time_scale == 1:
            self._time_scale = time_factor(table, self._time_column)
        self._factors = np.ones((len(self._columns), 1))
        for name, origins in self._origins.items():
            if vehicle_map is None:
                self._factors[self._columns.index(name)] = signal_factor(table, name, warn)
            elif origins:
                refuse_unconverted(table, vehicle_map, name)
        for column in table.columns if vehicle_map is None else ():
            # A simulated run has the truth beside what the sensors made of it.
            if column.lower().removeprefix("true_") not in (*RECORDABLE, self._time_column, ""):
                warn(f"{path}: column {column!r} is no signal{nearest(column, RECORDABLE)}")

    def blocks(self, stamped: bool) -> Iterator[Block]:
        count = len(self._columns)
        # The last row of the batch before: its time, each column's value and when that was given.
        times, values, given = np.zeros(0, np.int64), np.zeros((count, 0)), np.zeros((count, 0))
        sampled = given if stamped else None
        start_us, tick = None, 0
        for rows in self._table.read([self._time_column, *self._columns], self._warn):
            rows.values[1:] *= self._factors
            new_times = self._times_us(rows, times[-1:])
            start_us = int(new_times[0]) if start_us is None else start_us
            refuse_jumps(self._path, np.concatenate([times[-1:], new_times]), start_us)
            stamps = np.where(rows.filled[1:], new_times - start_us, np.nan)
            times = np.concatenate([times[-1:], new_times])
            values, given = _fill_forward(
                np.hstack([values[:, -1:], rows.values[1:]]), np.hstack([given[:, -1:], stamps])
            )
            if sampled is not None:
                news = np.where(
                    self._samples(rows, new_times, values), new_times - start_us, np.nan
                )
                sampled = np.fmax.accumulate(np.hstack([sampled[:, -1:], news]), axis=1)
            # The next batch may go on with the same time stamp.
            stop = (int(times[-1]) - start_us - 1) // TICK_US + 1
            yield from self._sample(tick, stop, times - start_us, values, given, sampled)
            tick = stop
        if start_us is None:
            raise InputError(f"{self._path}: has a header but no rows")
        stop = (int(times[-1]) - start_us) // TICK_US + 1
        yield from self._sample(tick, stop, times - start_us, values, given, sampled)

    def _samples(
        self, rows: Rows, times: NDArray[np.int64], values: NDArray[np.float64]
    ) -> NDArray[np.bool_]:
        """For each column, the rows that measure it. `values` may begin with an earlier row."""
        if not self._paces:
            smooth = {c for n in self.names if not RECORDABLE[n].codes for c in self._origins[n]}
            kinds = [column in smooth for column in self._columns]
            self._paces = paces_of(times, rows.values[1:], rows.filled[1:], kinds)
        samples = rows.filled[1:].copy()
        for row, pace, column in zip(samples, self._paces, values, strict=True):
            if pace.samples is Samples.ROWS:
                row[:] = True
            elif pace.samples is Samples.CHANGES:
                row &= np.diff(column, prepend=np.nan)[-len(row) :] != 0
        return samples

    def _times_us(self, rows: Rows, previous: NDArray[np.int64]) -> NDArray[np.int64]:
        seconds = rows.values[0] * self._time_scale
        for bad in np.flatnonzero(~(np.abs(seconds) < _LATEST_TIME_S))[:1]:
            raise InputError(f"{self._path}: line {rows.lines[bad]}: no usable time")
        times: NDArray[np.int64] = np.rint(seconds * 1e6).astype(np.int64)
        joined = np.concatenate([previous if len(previous) else times[:1], times])
        for bad in np.flatnonzero(np.diff(joined) < 0)[:1]:
            raise InputError(
                f"{self._path}: line {rows.lines[bad]}: time steps back from "
                f"{joined[bad] / 1e6} s to {times[bad] / 1e6} s"
            )
        return times

    def _sample(
        self,
        first_tick: int,
        stop_tick: int,
        times: NDArray[np.int64],
        values: NDArray[np.float64],
        given: NDArray[np.float64],
        sampled: NDArray[np.float64] | None,
    ) -> Iterator[Block]:
        for first, length in block_spans(first_tick, stop_tick):
            now_us = np.arange(first, first + length) * TICK_US
            row = np.searchsorted(times, now_us, side="right") - 1
            block = np.empty((len(self.names), length))
            stamps = np.full_like(block, np.nan)
            for index, (name, origins) in enumerate(self._origins.items()):
                places = [self._columns.index(column) for column in origins]
                ages = [now_us - given[place, row] for place in places]
                columns = [values[place, row] for place in places]
                if sampled is not None and places:
                    latest = [
                        _latest(self._paces[place], now_us, sampled[place, row], column, age)
                        for place, column, age in zip(places, columns, ages, strict=True)
                    ]
                    stamps[index] = np.min(latest, axis=0)
                block[index] = self._signal(name, columns, ages)
            yield Block(first, self.names, block, None if sampled is None else stamps)

    def _signal(
        self, name: str, columns: list[NDArray[np.float64]], ages: Sequence[NDArray[np.float64]]
    ) -> NDArray[np.float64] | float:
        if self._map is None:
            return np.where(np.isnan(ages[0]), self._unseen[name], columns[0])
        if (constant := self._map.constant(name)) is not None:
            return constant
        if (timeout := self._map.timeout(name)) is not None:
            for column, age in zip(columns, ages, strict=True):
                column[age > round(timeout * 1e6)] = np.nan
        initial = self._map.initial(name)
        before = self._unseen[name] if initial is None else initial
        return np.where(np.isnan(ages).all(axis=0), before, self._map.convert(name, columns))


def _latest(
    pace: Pace,
    now_us: NDArray[Any],
    sampled: NDArray[np.float64],
    column: NDArray[np.float64],
    age: NDArray[np.float64],
) -> NDArray[np.float64]:
    """When the column was last measured. It is made invalid in a hole."""
    column[now_us - sampled > pace.hole_us] = np.nan
    return np.where(np.isnan(age), np.nan, now_us if pace.samples is Samples.ALWAYS else sampled)


def _fill_forward(
    values: NDArray[np.float64], given: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    latest = np.where(np.isnan(given), 0, np.arange(given.shape[1]))
    latest = np.maximum.accumulate(latest, axis=1)
    return np.take_along_axis(values, latest, 1), np.take_along_axis(given, latest, 1)
