"""What a simulated car, a bus and a recording have in common."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from typing import Any

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.cockpit.controls import Control, Settings, Value
from acsf_ctrl.cockpit.instruments import Instruments
from acsf_ctrl.signals import TICKS_PER_SECOND

REFERENCE = "the reference controller's outputs"

_LONGEST_STEP_S = 0.25  # after a stall, time goes on from where it stood


class Source(ABC):
    """Only the session's thread calls its methods. `outputs` says whose are shown."""

    kind: str
    waits_for_viewer = False
    instruments: Instruments

    def __init__(
        self, calibration: Calibration, name: str, outputs: str, controls: Iterable[Control]
    ) -> None:
        self.calibration, self.name, self.outputs = calibration, name, outputs
        self.controls = {control.name: control for control in controls}
        self.settings: Settings = {name: each.initial for name, each in self.controls.items()}
        self._owed = 0.0

    def apply(self, name: str, value: Value) -> None:
        """Take a value that the control has accepted."""
        self.settings[name] = value

    @abstractmethod
    def advance(self, seconds: float, held: Collection[str]) -> None:
        """So much real time has passed, with these controls held down."""

    @property
    def tick(self) -> int:
        return self.instruments.ticks - 1

    def picture(self) -> dict[str, Any]:
        picture = self.instruments.picture(self.tick) | {"settings": self.settings}
        return picture | {"paused": self.settings.get("paused", False)}

    def _ticks_in(self, seconds: float) -> int:
        if not self.settings["paused"]:
            rate = float(self.settings["rate"])
            self._owed += min(seconds, _LONGEST_STEP_S) * rate * TICKS_PER_SECOND
        ticks = round(self._owed)
        self._owed -= ticks
        return ticks
