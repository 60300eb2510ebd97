"""A map or a key on its way to a worker: the path travels, never the content."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar
from uuid import uuid4

from acsf_ctrl.access.key import Key
from acsf_ctrl.batch.fingerprint import digest_of
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError

Value = TypeVar("Value")

_AT_HAND: dict[str, Any] = {}  # a forked worker inherits these


@dataclass(frozen=True)
class Carried(Generic[Value]):
    """It was read from `files`, as the user named them in `folder`. `digest` is theirs."""

    ticket: str
    load: Callable[[Path], Value]
    folder: Path
    files: Sequence[Path]
    digest: str

    def value(self) -> Value:
        if self.ticket not in _AT_HAND:
            loaded = self.load(self.folder / self.files[0])
            if _digest([self.folder / path for path in self.files]) != self.digest:
                raise InputError(f"{self.files[0]}: a worker finds other content in it or its DBC")
            _AT_HAND[self.ticket] = loaded
        value: Value = _AT_HAND[self.ticket]
        return value


def carried_map(vehicle_map: VehicleMap | None) -> Carried[VehicleMap] | None:
    return _carry(vehicle_map, _load_quietly, vehicle_map.files) if vehicle_map else None


def carried_key(key: Key | None, path: Path) -> Carried[Key] | None:
    return _carry(key, Key.load, [path]) if key else None


def _carry(value: Value, load: Callable[[Path], Value], files: Sequence[Path]) -> Carried[Value]:
    carried = Carried(uuid4().hex, load, Path.cwd(), files, _digest(files))
    _AT_HAND[carried.ticket] = value
    return carried


def _digest(files: Sequence[Path]) -> str:
    return digest_of(path.read_bytes() for path in files if path.is_file())  # a pipe is read once


def _load_quietly(path: Path) -> VehicleMap:
    return VehicleMap.load(path, lambda _: None)  # the command has given its warnings
