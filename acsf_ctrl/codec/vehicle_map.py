"""Where a vehicle keeps each signal: in CAN frames, or in the columns of a table."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np
from cantools.database.can import Message
from numpy.typing import NDArray

from acsf_ctrl.codec.dbc import builtin_dbc, load_database, load_messages
from acsf_ctrl.codec.fields import Field
from acsf_ctrl.codec.map_file import Entry, MapFile, Protection, read_map, read_protections
from acsf_ctrl.codec.profiles import declared_protection
from acsf_ctrl.codec.repair.draft import Slip
from acsf_ctrl.codec.repair.parsing import Contents
from acsf_ctrl.codec.sources import Source, check_code, field_for, find_signal, source_for
from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.codec.units import factor_to
from acsf_ctrl.errors import InputError, Warn, nearest


class VehicleMap:
    """Made by `load` or `builtin`. It holds no state, so decoders and encoders can share one."""

    def __init__(self, path: Path, top: MapFile, dbc_paths: Sequence[Path]) -> None:
        self.path = path
        self.files = tuple(dict.fromkeys([path, *dbc_paths]))
        self.for_tables = not dbc_paths
        self.time_column = top.time.column if top.time else None
        try:
            self.time_scale = factor_to(top.time.unit, "s") if top.time else 1.0
        except ValueError as error:
            raise InputError(f"{path}: time: {error}") from error
        self.protections: dict[str, Protection] = read_protections(path, top)
        self.messages: Sequence[Message] = ()
        """All that its DBC files hold."""
        self._channel = top.channel
        self._constants: dict[str, float] = {}
        self._sources: dict[str, list[Source]] = {}
        self._fields: dict[str, list[Field]] = {}

    @classmethod
    def load(cls, path: Path, warn: Warn) -> Self:
        top, entries = read_map(path)
        dbc_paths = list(dict.fromkeys(_beside(path, name) for name in top.dbc or ()))
        if dbc_paths and not entries:
            raise InputError(f"{path}: [signals] is missing or empty")
        if dbc_paths and top.time:
            warn(f"{path}: `time` is ignored: it is for tables, and this map has a `dbc`")
        if not dbc_paths and top.channel:
            warn(f"{path}: `channel` is ignored: without `dbc`, this is a map for tables")
        if not dbc_paths and top.protection:
            raise InputError(f"{path}: [protection] needs a `dbc`: a table has no frames")
        databases = {dbc: _database(path, dbc) for dbc in dbc_paths}
        messages = [message for each in databases.values() for message in each.messages]
        vehicle_map = cls(path, top, dbc_paths)
        vehicle_map.messages = messages
        origins = {o for each in entries.values() for entry in each for o in entry.origins or ()}
        # Before the signals, since a repair may be why one is not there.
        others = {
            dbc: _tell_slips(dbc, each.slips, origins, warn) for dbc, each in databases.items()
        }
        for name, tables in entries.items():
            vehicle_map._add(name, tables, messages, warn)
        vehicle_map._protect(warn)
        for dbc, count in others.items():
            if count:
                repairs = "1 repair" if count == 1 else f"{count} repairs"
                warn(
                    f"{dbc}: {repairs} outside the mapped signals; see `acsf inspect` on this file"
                )
        return vehicle_map

    @classmethod
    def builtin(cls, *, later: bool = False) -> Self:
        """The project's own bus. With `later`, it has the messages of Categories B2 to E too."""
        path = builtin_dbc()
        messages = load_messages(path, warnings.warn)
        vehicle_map = cls(path, MapFile(), [path])
        vehicle_map.messages = messages
        for message in messages:
            for name in (signal.name for signal in message.signals if signal.name in RECORDABLE):
                if RECORDABLE[name].later and not later:
                    continue
                entry = Entry.model_validate({"from": f"{message.name}.{name}"})
                vehicle_map._add(name, [entry], [message], warnings.warn)
        return vehicle_map

    @property
    def supplied(self) -> tuple[str, ...]:
        return tuple(name for name in RECORDABLE if name in self._sources)

    @property
    def channels(self) -> tuple[str, ...]:
        used = (field.channel for name in self.supplied for field in self.fields(name))
        return tuple(dict.fromkeys(channel for channel in used if channel is not None))

    def constant(self, name: str) -> float | None:
        return self._constants.get(name)

    def sources(self, name: str) -> Sequence[Source]:
        return self._sources.get(name, ())

    def fields(self, name: str) -> Sequence[Field]:
        """In a map for CAN, one for each of `sources`."""
        return self._fields.get(name, ())

    def on_bus(self, names: Iterable[str]) -> tuple[str, ...]:
        """Those of `names` that the map supplies. Refuses a map for tables."""
        if self.for_tables:
            raise InputError(f"{self.path}: has no `dbc`, so it maps tables and not CAN frames")
        return tuple(name for name in dict.fromkeys(names) if name in self._sources)

    def columns_of(self, name: str) -> tuple[str, ...]:
        return tuple(source.origin for source in self.sources(name))

    def convert(self, name: str, columns: Sequence[NDArray[Any]]) -> NDArray[np.float64]:
        """The signal, from one array for each of `columns_of(name)`."""
        pairs = zip(self.sources(name), columns, strict=True)
        with np.errstate(over="ignore"):
            parts = [source.convert(np.asarray(column, np.float64)) for source, column in pairs]
        return _first_non_zero(parts)

    def initial(self, name: str) -> float | None:
        written = [source.initial for source in self.sources(name) if source.initial is not None]
        return next(filter(None, written), 0.0) if written else None

    def timeout(self, name: str) -> float | None:
        """In seconds; the shortest, if the signal's tables differ."""
        written = (source.entry.timeout for source in self.sources(name))
        return min(filter(None, written), default=None)

    def _add(self, name: str, entries: list[Entry], messages: list[Message], warn: Warn) -> None:
        place = f"{self.path}: signals.{name}: "
        self._sources[name], self._fields[name] = [], []
        try:
            for entry in entries:
                if entry.value is not None:
                    if len(entries) > 1:
                        raise ValueError("a constant `value` cannot be one of a list")
                    check_code(name, "value", entry.value)
                    self._constants[name] = entry.value
                for origin in entry.origins or ():
                    self._add_source(name, origin, entry, messages, lambda line: warn(place + line))
        except ValueError as error:
            raise InputError(f"{place}{error}") from error

    def _protect(self, warn: Warn) -> None:
        known = {message.name for message in self.messages}
        for name in self.protections:
            if name not in known:
                hint = nearest(name, known)
                raise InputError(f"{self.path}: protection: the DBC has no message {name!r}{hint}")
            if not any(f.message.name == name for each in self._fields.values() for f in each):
                warn(f"{self.path}: protection.{name} is ignored: no signal comes from it")
        self._fields = {name: [*map(self._protected, each)] for name, each in self._fields.items()}

    def _protected(self, field: Field) -> Field:
        name = field.message.name
        if name not in self.protections:
            return field
        try:
            protection = declared_protection(field.message, self.protections[name])
        except ValueError as error:
            raise InputError(f"{self.path}: protection.{name}: {error}") from error
        return replace(field, declared_protection=protection)

    def _add_source(
        self, name: str, origin: str, entry: Entry, messages: list[Message], warn: Warn
    ) -> None:
        if self.for_tables:
            self._sources[name].append(source_for(name, origin, entry))
            return
        message, signal = find_signal(messages, origin)
        source = source_for(name, origin, entry, signal.unit)
        self._sources[name].append(source)
        self._fields[name].append(field_for(source, message, signal, self._channel, warn))


def _tell_slips(dbc: Path, slips: list[Slip], origins: set[str], warn: Warn) -> int:
    """Warn of those in mapped signals and their messages; return the number of other repairs."""
    others = 0
    for slip in slips:
        prefix = f"{slip.message}."
        used = {origin.removeprefix(prefix) for origin in origins if origin.startswith(prefix)}
        if slip.concerns_all or used.intersection(slip.signals or used):
            warn(f"{dbc}: {slip}")
        else:
            others += slip.is_repaired
    return others


def _database(map_path: Path, dbc: Path) -> Contents:
    try:
        return load_database(dbc)
    except InputError as error:
        if isinstance(error.__cause__, OSError):  # then the map is what needs mending
            raise InputError(f"{map_path}: dbc: {error}") from error
        raise


def _beside(map_path: Path, name: str) -> Path:
    """A map written on Windows has backslashes."""
    return map_path.parent / name.replace("\\", "/")


def _first_non_zero(parts: list[NDArray[np.float64]]) -> NDArray[np.float64]:
    result = parts[0]
    for part in parts[1:]:
        undecided = (result == 0) | np.isnan(result)
        result = np.where(undecided & (part != 0), part, result)
    return result


builtin_map = cache(VehicleMap.builtin)
"""One shared instance of each."""
