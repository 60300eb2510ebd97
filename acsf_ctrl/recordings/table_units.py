"""The units that a table states for its columns, which are never passed over."""

import re

from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.codec.units import factor_to
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.recordings.tables import Table

_CLOCK_OR_ZONE = re.compile(r"(?i):|utc|gmt|iso|local|abs|rel|unix|epoch")


def time_factor(table: Table, column: str) -> float:
    return 1.0 if _CLOCK_OR_ZONE.search(table.unit_of(column)) else _factor(table, column, "s")


def signal_factor(table: Table, name: str, warn: Warn) -> float:
    """For a column that has a signal's own name."""
    if table.columns.count(name) > 1:
        raise InputError(f"{table.path}: the header has {name!r} more than once")
    signal = RECORDABLE[name]
    factor = 1.0 if signal.codes is not None else _factor(table, name, signal.unit)
    if factor != 1:
        warn(f"{table.path}: column {name!r} is converted from {table.unit_of(name)}")
    return factor


def refuse_unconverted(table: Table, vehicle_map: VehicleMap, name: str) -> None:
    """A map without a unit or a scale takes the column as SI, against what the table says."""
    for source in vehicle_map.sources(name):
        unit, entry = table.unit_of(source.origin), source.entry
        try:
            factor = factor_to(unit, RECORDABLE[name].unit)
        except ValueError:
            continue
        if factor != 1 and entry.unit is None and entry.values is None and abs(entry.scale) == 1:
            raise InputError(
                f"{table.path}: column {source.origin!r} is in {unit}; "
                f'add unit = "{unit}" to signals.{name} in {vehicle_map.path}'
            )


def _factor(table: Table, column: str, si_unit: str) -> float:
    try:
        return factor_to(table.unit_of(column), si_unit)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            f"{table.path}: column {column!r}: {error}; say what it is with `unit` in a map"
        ) from error
