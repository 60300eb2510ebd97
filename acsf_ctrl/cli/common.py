"""What several commands do first."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

from numba.core import event

from acsf_ctrl.access.key import Key
from acsf_ctrl.calibration import Calibration
from acsf_ctrl.cli.console import complain, warn
from acsf_ctrl.codec.vehicle_map import VehicleMap, builtin_map
from acsf_ctrl.errors import InputError
from acsf_ctrl.recordings.output import refuse_to_overwrite


class Setup(NamedTuple):
    """`files` are those that were read, which no output may overwrite."""

    calibration: Calibration
    vehicle_map: VehicleMap | None
    key: Key | None
    files: list[Path]

    @property
    def later(self) -> bool:
        return bool(self.calibration.later_categories)

    def bus(self, calibration: Calibration | None = None) -> VehicleMap:
        later = (calibration or self.calibration).later_categories
        return self.vehicle_map or builtin_map(later=bool(later))


def load_setup(arguments: Namespace) -> Setup:
    paths = [getattr(arguments, flag, None) for flag in ("calibration", "map", "key")]
    calibration_path, map_path, key_path = paths
    calibration = Calibration.load(calibration_path) if calibration_path else Calibration()
    vehicle_map = VehicleMap.load(map_path, warn) if map_path else None
    files = [*filter(None, paths), *(vehicle_map.files if vehicle_map else ())]
    return Setup(calibration, vehicle_map, Key.load(key_path) if key_path else None, files)


def prepare_folder(folder: Path, inputs: Sequence[Path]) -> None:
    """Before the work, so that none of it is lost to a folder that cannot take the results."""
    for name in ("report.html", "results.json", "junit.xml"):
        refuse_to_overwrite(folder / name, inputs)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from error


class _CompileNotice(event.Listener):  # type: ignore[misc]
    told = False

    def on_start(self, _: object) -> None:
        if not self.told:
            self.told = True
            complain("compiling what this command needs; it takes up to a minute, and is kept")

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def announce_compiling() -> Iterator[None]:
    with event.install_listener("numba:compile", _CompileNotice()):
        yield
