"""The values that a manufacturer declares, validated against the regulation."""

from acsf_ctrl.calibration.model import Calibration

__all__ = ["Calibration"]
