"""Where a vehicle keeps each signal: in CAN frames, or in the columns of a table."""

import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np
from cantools.database.can import Message
from numpy.typing import NDArray

from acsf_ctrl.codec.dbc import builtin_dbc, load_messages
from acsf_ctrl.codec.fields import Field
from acsf_ctrl.codec.map_file import Entry, MapFile, read_map
from acsf_ctrl.codec.sources import Source, check_code, field_for, find_signal, source_for
from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.codec.units import factor_to
from acsf_ctrl.errors import InputError, Warn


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
        messages = [message for dbc in dbc_paths for message in load_messages(dbc, warn)]
        vehicle_map = cls(path, top, dbc_paths)
        for name, tables in entries.items():
            vehicle_map._add(name, tables, messages, warn)
        return vehicle_map

    @classmethod
    def builtin(cls, *, later: bool = False) -> Self:
        """The project's own bus. With `later`, it has the messages of Categories B2 to E too."""
        path = builtin_dbc()
        messages = load_messages(path, warnings.warn)
        vehicle_map = cls(path, MapFile(), [path])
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


def _beside(map_path: Path, name: str) -> Path:
    """A map written on Windows has backslashes."""
    return map_path.parent / name.replace("\\", "/")


def _first_non_zero(parts: list[NDArray[np.float64]]) -> NDArray[np.float64]:
    result = parts[0]
    for part in parts[1:]:
        undecided = (result == 0) | np.isnan(result)
        result = np.where(undecided & (part != 0), part, result)
    return result
