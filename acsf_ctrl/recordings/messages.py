"""Between python-can's messages and arrays of frames."""

import struct
from collections.abc import Iterator, Sequence

import can
import numpy as np

from acsf_ctrl.frames import BITRATE_SWITCH, ERROR, EXTENDED, FD, FRAME, MAX_PAYLOAD, REMOTE, Frames

FRAME_LAYOUT = struct.Struct(f"<qIBBH{MAX_PAYLOAD}s")
WHOLE_FRAME = np.dtype((np.void, FRAME.itemsize))
"""For moving many frames: NumPy copies records field by field."""
_ID_BITS = (1 << 29) - 1


def packed(message: can.Message, time_us: int, channel: int) -> bytes:
    """One `FRAME`. The length of a remote frame is the one that it asks for."""
    length = message.dlc if message.is_remote_frame else len(message.data)
    return FRAME_LAYOUT.pack(
        time_us,
        message.arbitration_id & _ID_BITS | (EXTENDED if message.is_extended_id else 0),
        channel,
        min(length, MAX_PAYLOAD),
        FD * message.is_fd
        | BITRATE_SWITCH * message.bitrate_switch
        | REMOTE * message.is_remote_frame
        | ERROR * message.is_error_frame,
        bytes(message.data),
    )


def frames_from(packed_frames: Sequence[bytes]) -> Frames:
    return np.frombuffer(bytearray().join(packed_frames), FRAME)


def messages_from(frames: Frames, channel: str | None = None) -> Iterator[can.Message]:
    for time_us, can_id, _, length, flags, data in FRAME_LAYOUT.iter_unpack(frames.tobytes()):
        yield can.Message(
            timestamp=time_us / 1e6,
            arbitration_id=can_id & _ID_BITS,
            is_extended_id=bool(can_id & EXTENDED),
            is_remote_frame=bool(flags & REMOTE),
            is_error_frame=bool(flags & ERROR),
            is_fd=bool(flags & FD),
            bitrate_switch=bool(flags & BITRATE_SWITCH),
            channel=channel,
            dlc=length,
            data=data[:length],
        )
