"""A table as ticks: a row's values hold until the next row."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError, Warn, nearest
from acsf_ctrl.recordings.tables import Rows, Table
from acsf_ctrl.recordings.ticks import Block, block_spans, refuse_jumps
from acsf_ctrl.signals import SIGNALS, TICK_US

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
        for column in [self._time_column, *self._columns]:
            if column not in table.columns:
                raise InputError(f"{path}: no column {column!r}{nearest(column, table.columns)}")
        for column in table.columns if vehicle_map is None else ():
            if column not in SIGNALS and column != self._time_column:
                warn(f"{path}: column {column!r} is no signal{nearest(column, SIGNALS)}")

    def blocks(self) -> Iterator[Block]:
        count = len(self._columns)
        # The last row of the batch before: its time, each column's value and when that was given.
        times, values, given = np.zeros(0, np.int64), np.zeros((count, 0)), np.zeros((count, 0))
        start_us, tick = None, 0
        for rows in self._table.read([self._time_column, *self._columns]):
            new_times = self._times_us(rows, times[-1:])
            start_us = int(new_times[0]) if start_us is None else start_us
            stamps = np.where(rows.filled[1:], new_times - start_us, np.nan)
            times = np.concatenate([times[-1:], new_times])
            values, given = _fill_forward(
                np.hstack([values[:, -1:], rows.values[1:]]), np.hstack([given[:, -1:], stamps])
            )
            # The next batch may go on with the same time stamp.
            stop = (int(times[-1]) - start_us - 1) // TICK_US + 1
            yield from self._sample(tick, stop, times - start_us, values, given)
            tick = stop
        if start_us is None:
            raise InputError(f"{self._path}: has a header but no rows")
        stop = (int(times[-1]) - start_us) // TICK_US + 1
        yield from self._sample(tick, stop, times - start_us, values, given)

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
        refuse_jumps(self._path, joined)
        return times

    def _sample(
        self,
        first_tick: int,
        stop_tick: int,
        times: NDArray[np.int64],
        values: NDArray[np.float64],
        given: NDArray[np.float64],
    ) -> Iterator[Block]:
        for first, length in block_spans(first_tick, stop_tick):
            now_us = np.arange(first, first + length) * TICK_US
            row = np.searchsorted(times, now_us, side="right") - 1
            block = np.empty((len(self.names), length))
            for signal, (name, origins) in zip(block, self._origins.items(), strict=True):
                places = [self._columns.index(column) for column in origins]
                ages = [now_us - given[place, row] for place in places]
                signal[:] = self._signal(name, [values[place, row] for place in places], ages)
            yield Block(first, self.names, block)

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


def _fill_forward(
    values: NDArray[np.float64], given: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    latest = np.where(np.isnan(given), 0, np.arange(given.shape[1]))
    latest = np.maximum.accumulate(latest, axis=1)
    return np.take_along_axis(values, latest, 1), np.take_along_axis(given, latest, 1)
