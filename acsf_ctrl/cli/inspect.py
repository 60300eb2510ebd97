"""`acsf inspect`"""

import json
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from acsf_ctrl.cli.common import announce_compiling
from acsf_ctrl.codec.dbc import database_format
from acsf_ctrl.codec.map_file import MapFile
from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError, Warn, plain
from acsf_ctrl.inspection import calibration, database, log, mapping, table
from acsf_ctrl.inspection.wording import Facts, counted
from acsf_ctrl.recordings.logs import is_log
from acsf_ctrl.recordings.source import opened
from acsf_ctrl.tomlfile import read_toml


@announce_compiling()
def main(arguments: Namespace) -> int:
    warnings: list[str] = []
    found, lines = _inspect(arguments.file, arguments.map, warnings.append)
    if arguments.json:
        print(json.dumps(found | {"warnings": warnings}, indent=1, allow_nan=False))
        return 0
    for line in lines:
        print(plain(line))
    if warnings:
        print(f"\n{counted(len(warnings), 'warning')}")
    for line in warnings:
        print(f"  {plain(line)}")
    return 0


def _inspect(path: Path, map_path: Path | None, warn: Warn) -> tuple[Facts, Iterator[str]]:
    is_toml = path.suffix.lower() == ".toml"
    # A pipe can be read only once, so it is taken for a recording.
    if not is_toml and not (path.is_file() and database_format(path)):
        vehicle_map = VehicleMap.load(map_path, warn) if map_path else None
        with opened(path) as source:
            kind = log if is_log(source) else table
            found = kind.facts(source, vehicle_map, warn)
        return found, kind.lines(found)
    if map_path:
        raise InputError(f"{path}: is no recording, so --map does not apply")
    if not is_toml:
        return (found := database.facts(path, warn)), database.lines(found)
    if read_toml(path).keys() & {*MapFile.model_fields, *RECORDABLE}:
        return (found := mapping.facts(path, warn)), mapping.lines(found)
    return (found := calibration.facts(path)), calibration.lines(found)
