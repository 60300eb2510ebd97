"""The calibration that users hold."""

from os import PathLike
from pathlib import Path
from typing import Any, Self

from pydantic import ValidationError

from acsf_ctrl.calibration.lawfulness import refuse_unlawful
from acsf_ctrl.calibration.sections import Sections
from acsf_ctrl.errors import InputError
from acsf_ctrl.tomlfile import explain, read_toml


class Calibration(Sections):
    """A lawful calibration: `Calibration.load(path)`, or each TOML table as a dict.

    One that breaks the regulation cannot be constructed.
    """

    def __init__(self, /, **sections: Any) -> None:
        try:
            super().__init__(**sections)
        except ValidationError as error:
            raise InputError(explain(error, Calibration)) from None
        refuse_unlawful(self)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        sections = read_toml(Path(path))
        try:
            return cls(**sections)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
