"""What several commands do first."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from numba.core import event

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.cli.console import complain, warn
from acsf_ctrl.codec.vehicle_map import VehicleMap


class Setup(NamedTuple):
    """`files` are those that were read, which no output may overwrite."""

    calibration: Calibration
    vehicle_map: VehicleMap | None
    files: list[Path]


def load_setup(arguments: Namespace) -> Setup:
    calibration = (
        Calibration.load(arguments.calibration) if arguments.calibration else Calibration()
    )
    files = [arguments.calibration] if arguments.calibration else []
    if getattr(arguments, "map", None) is None:
        return Setup(calibration, None, files)
    vehicle_map = VehicleMap.load(arguments.map, warn)
    return Setup(calibration, vehicle_map, [*files, *vehicle_map.files])


class _CompileNotice(event.Listener):  # type: ignore[misc]
    told = False

    def on_start(self, _: object) -> None:
        if not self.told:
            self.told = True
            complain("compiling; this takes some seconds, the first time only")

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def announce_compiling() -> Iterator[None]:
    with event.install_listener("numba:compile", _CompileNotice()):
        yield
