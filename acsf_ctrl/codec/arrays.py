"""Checks in front of compiled entry points, which take any array for the one they expect."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.frames import FRAME, Frames
from acsf_ctrl.signals import SLOTS

_FLOAT = np.dtype(np.float64)
_SIGNALS_SHAPE = (len(SLOTS),)


def checked_frames(frames: Frames) -> Frames:
    if (frames.dtype is not FRAME and frames.dtype != FRAME) or frames.ndim != 1:
        raise TypeError("frames must be a one-dimensional array of FRAME")
    flags = frames.flags
    return frames if flags.c_contiguous and flags.aligned else frames.copy()


def check_signals(signals: NDArray[Any]) -> None:
    if signals.dtype != _FLOAT or signals.shape != _SIGNALS_SHAPE or not signals.flags.carray:
        raise TypeError(f"signals must be a contiguous, writable array of {len(SLOTS)} float64")


def check_columns(columns: NDArray[Any], count: int) -> None:
    shaped = columns.ndim == 2 and len(columns) == count
    if columns.dtype != _FLOAT or not shaped or not columns.flags.behaved:
        raise TypeError(f"columns must be a writable array of float64 with {count} rows")
