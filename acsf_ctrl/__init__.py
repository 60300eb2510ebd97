"""Reference implementation of UN Regulation No. 79 steering supervision."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from acsf_ctrl.calibration import Calibration
    from acsf_ctrl.controller import Controller
    from acsf_ctrl.errors import AcsfError
    from acsf_ctrl.procedures.rig import Rig
    from acsf_ctrl.signals import Inputs, Mode, Outputs, Reason
    from acsf_ctrl.trace import Trace

__all__ = [
    "AcsfError",
    "Calibration",
    "Controller",
    "Inputs",
    "Mode",
    "Outputs",
    "Reason",
    "Rig",
    "Trace",
]

# Loaded on first use, so that `acsf --help` does not wait for Numba.
_HOMES = {
    "AcsfError": "errors",
    "Calibration": "calibration",
    "Controller": "controller",
    "Inputs": "signals",
    "Mode": "signals",
    "Outputs": "signals",
    "Reason": "signals",
    "Rig": "procedures.rig",
    "Trace": "trace",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return list(__all__)
