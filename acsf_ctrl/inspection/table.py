"""A table: its columns, rows and time span."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

import numpy as np

from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError, Warn, nearest
from acsf_ctrl.inspection.wording import Facts, aligned, counted, finite
from acsf_ctrl.recordings.source import Source
from acsf_ctrl.recordings.table_units import time_factor
from acsf_ctrl.recordings.tables import Table

_LIKE_A_TIME = re.compile(r"t\b|time|zeit", re.IGNORECASE)


def facts(source: Source, vehicle_map: VehicleMap | None, warn: Warn) -> Facts:
    if vehicle_map and not vehicle_map.for_tables:
        raise InputError(f"{source.path}: is no CAN log, but {vehicle_map.path} maps CAN frames")
    pairs = _mapped(vehicle_map) if vehicle_map else []
    time = (vehicle_map.time_column or "time") if vehicle_map else None
    table = Table(source, [time, *(column for column, _ in pairs)] if time else ())
    refusal = InputError(f"{source.path}: is no DBC, recording, table, map or calibration")
    if not table.columns:
        raise refusal
    if time is None:
        pairs = [(name, name) for name in table.columns if name in RECORDABLE]
        time = _time_column(table, warn)
    columns: list[Facts] = [
        {"name": name, "unit": unit, "signals": []}
        for name, unit in zip(table.columns, table.layout.units, strict=True)
    ]
    for column, name in pairs:
        columns[table.place_of(column)]["signals"].append(name)
    rows, first, last, gap = _extent(table, time or table.columns[0], warn)
    if not rows and time is None:
        raise refusal
    found = {"kind": "table", "rows": rows, "columns": columns, "time": None}
    if time is None or not np.isfinite(first):
        return found
    mapped_scale = vehicle_map.time_scale if vehicle_map else 1
    scale = time_factor(table, time) if mapped_scale == 1 else mapped_scale
    seconds = {"first_s": first, "last_s": last, "duration_s": last - first, "longest_gap_s": gap}
    span = {key: finite(round(value * scale, 6)) for key, value in seconds.items()}
    return found | {"time": {"column": table.columns[table.place_of(time)], **span}}


def _mapped(vehicle_map: VehicleMap) -> list[tuple[str, str]]:
    return [(c, name) for name in vehicle_map.supplied for c in vehicle_map.columns_of(name)]


def _time_column(table: Table, warn: Warn) -> str | None:
    if "time" in table.columns:
        return "time"
    likely = next(filter(_LIKE_A_TIME.match, table.columns), None)
    warn("no column is called time, so a map must name one" + f"; took {likely!r}" * bool(likely))
    return likely


def _extent(table: Table, column: str, warn: Warn) -> tuple[int, float, float, float]:
    """The number of rows, and the column's first value, last value and largest step."""
    count, first, gap, times = 0, np.nan, 0.0, np.zeros(0)
    for rows in table.read([column], warn):
        count += len(rows.lines)
        times = np.concatenate([times[-1:], rows.values[0][np.abs(rows.values[0]) < 1e300]])
        first = times[0] if np.isnan(first) and len(times) else first
        gap = np.diff(times).max(initial=gap)
    return count, float(first), float(times[-1:].sum()), float(gap)


def lines(found: Facts) -> Iterator[str]:
    yield f"table: {counted(found['rows'], 'row')}, {counted(len(found['columns']), 'column')}"
    time = found["time"]
    if time:
        span = f"{time['duration_s']} s, from {time['first_s']} to {time['last_s']} s"
        yield f"{span}; longest gap {time['longest_gap_s']} s"
    yield ""
    rows = [("column", "unit", "read as")]
    for column in found["columns"]:
        roles = ["time"] * bool(time and time["column"] == column["name"]) + column["signals"]
        # A foreign table's names are no misspellings, so only a close one gets a hint.
        close = get_close_matches(column["name"].lower(), RECORDABLE, n=1, cutoff=0.8)
        role = ", ".join(roles) or f"no signal{nearest(column['name'], close)}"
        rows.append((column["name"], column["unit"], role))
    yield from aligned(rows, "  ")
