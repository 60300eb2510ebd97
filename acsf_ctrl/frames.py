"""CAN frames in the form that compiled code takes: one fixed-size record each."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

EXTENDED = 1 << 31
"""Set in `can_id` for a 29-bit id, as in SocketCAN and in DBC files."""

# Bits of `flags`. Remote and error frames carry no signals.
FD = 1
BITRATE_SWITCH = 2
REMOTE = 4
ERROR = 8
AUTHENTIC = 16
"""Set by the gatekeeper alone, never by a bus or a file."""

MAX_PAYLOAD = 64
MAX_CHANNELS = 256

FRAME = np.dtype(
    [
        ("time_us", "<i8"),
        ("can_id", "<u4"),
        ("channel", "u1"),
        ("length", "u1"),
        ("flags", "<u2"),
        ("data", "u1", MAX_PAYLOAD),
    ],
    align=True,
)

Frames = NDArray[Any]
"""A contiguous array of `FRAME`."""


class FrameBatch(NamedTuple):
    """A stretch of a recording. A frame's `channel` is an index into `channels`."""

    frames: Frames
    channels: tuple[str, ...]


def blank_frames(count: int) -> Frames:
    return np.zeros(count, FRAME)
