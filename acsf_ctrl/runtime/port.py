"""A raw CAN socket, read and written many frames to a system call, from compiled code."""

from errno import EAGAIN, EINTR
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.frames import BITRATE_SWITCH, ERROR, EXTENDED, FD, MAX_PAYLOAD, REMOTE, Frames
from acsf_ctrl.jit import compiled, inlined
from acsf_ctrl.runtime.native import last_errno, recvmmsg, sendmmsg

BATCH = 64

# From linux/can.h and sys/socket.h.
_CLASSIC_SIZE, _FD_SIZE, _CLASSIC_PAYLOAD = 16, 72, 8
_REMOTE_BIT, _ERROR_BIT = 1 << 30, 1 << 29
_EXTENDED_ID, _STANDARD_ID = EXTENDED | (1 << 29) - 1, (1 << 11) - 1
_BITRATE_SWITCH_BIT, _FD_BIT = 1, 4
_NEVER_WAIT, _NO_SIGPIPE = 0x40, 0x4000
_STAMP_SIZE = 32

_STATE = np.dtype([(name, "i8") for name in ("fd", "failures", "errno", "unsent")], align=True)
_MMSGHDR = np.dtype(
    [
        *[(name, "u8") for name in ("name", "namelen", "iov", "iovlen", "control", "controllen")],
        ("flags", "u8"),
        ("received", "u4"),
    ],
    align=True,
)
# All that one header points to: an iovec, a cmsghdr with a timespec, and a canfd_frame.
_SLOT = np.dtype(
    [
        ("iov_base", "u8"),
        ("iov_len", "u8"),
        ("cmsghdr", "u8", 2),
        ("seconds", "i8"),
        ("nanoseconds", "i8"),
        ("can_id", "u4"),
        ("length", "u1"),
        ("flags", "u1"),
        ("reserved", "u2"),
        ("data", "u1", MAX_PAYLOAD),
    ],
    align=True,
)


class Port(NamedTuple):
    """For one thread at a time. Failures are only counted in `state`, for `Link` to mend."""

    state: NDArray[Any]
    headers: NDArray[Any]
    slots: NDArray[Any]


def new_port(descriptor: int = -1) -> Port:
    """Without a descriptor, a port on which nothing arrives."""
    port = Port(np.zeros(1, _STATE), np.zeros(BATCH, _MMSGHDR), np.zeros(BATCH, _SLOT))

    def addresses(field: str) -> NDArray[Any]:
        return port.slots[field].ctypes.data + _SLOT.itemsize * np.arange(BATCH)

    port.state["fd"] = descriptor
    port.headers["iov"], port.headers["iovlen"] = addresses("iov_base"), 1
    port.headers["control"], port.slots["iov_base"] = addresses("cmsghdr"), addresses("can_id")
    return port


@inlined
def _note_failure(state: Any, errno: int) -> None:
    state["errno"] = errno
    state["failures"] += 1


@inlined
def _unpack(header: Any, slot: Any, frame: Any) -> None:
    can_id, is_fd = np.int64(slot["can_id"]), header["received"] == _FD_SIZE
    stamped = header["controllen"] == _STAMP_SIZE
    frame["time_us"] = slot["seconds"] * 1_000_000 + slot["nanoseconds"] // 1000 if stamped else 0
    frame["can_id"] = can_id & (_EXTENDED_ID if can_id & EXTENDED else _STANDARD_ID)
    frame["channel"] = 0
    frame["length"] = min(slot["length"], MAX_PAYLOAD if is_fd else _CLASSIC_PAYLOAD)
    frame["flags"] = (
        FD * is_fd
        | BITRATE_SWITCH * (is_fd and slot["flags"] & _BITRATE_SWITCH_BIT != 0)
        | REMOTE * (can_id & _REMOTE_BIT != 0)
        | ERROR * (can_id & _ERROR_BIT != 0)
    )
    source, target = slot["data"], frame["data"]
    filled = 0 if can_id & _REMOTE_BIT else np.int64(frame["length"])
    for place in range(MAX_PAYLOAD):
        target[place] = source[place] if place < filled else 0


@inlined
def _pack(frame: Any, header: Any, slot: Any) -> None:
    flags = np.int64(frame["flags"])
    header["controllen"] = 0
    slot["iov_len"] = _FD_SIZE if flags & FD else _CLASSIC_SIZE
    slot["can_id"] = (
        frame["can_id"] | _REMOTE_BIT * (flags & REMOTE != 0) | _ERROR_BIT * (flags & ERROR != 0)
    )
    slot["length"], slot["reserved"] = frame["length"], 0
    slot["flags"] = _FD_BIT * (flags & FD != 0) | _BITRATE_SWITCH_BIT * (
        flags & BITRATE_SWITCH != 0
    )
    source, target = frame["data"], slot["data"]
    for place in range(MAX_PAYLOAD):
        target[place] = source[place] if place < frame["length"] else 0


@compiled
def receive_batch(port: Port, frames: Frames) -> int:
    """Fill the start of `frames`, stamped by the kernel's wall clock; return how many."""
    state, wanted = port.state[0], min(len(frames), BATCH)
    if state["fd"] < 0:
        return 0
    for index in range(wanted):
        port.headers[index]["controllen"], port.slots[index]["iov_len"] = _STAMP_SIZE, _FD_SIZE
    while True:
        count: int = recvmmsg(state["fd"], port.headers.ctypes.data, wanted, _NEVER_WAIT, 0)
        if count >= 0:
            break
        errno = last_errno()
        if errno != EINTR:
            if errno != EAGAIN:
                _note_failure(state, errno)
            return 0
    for index in range(count):
        _unpack(port.headers[index], port.slots[index], frames[index])
    return count


@compiled
def send_batch(port: Port, frames: Frames) -> int:
    """How many went out. A call that sends only some keeps its error for the next to find."""
    state, sent = port.state[0], 0
    while sent < len(frames):
        wanted = min(len(frames) - sent, BATCH)
        for index in range(wanted):
            _pack(frames[sent + index], port.headers[index], port.slots[index])
        count = sendmmsg(state["fd"], port.headers.ctypes.data, wanted, _NEVER_WAIT | _NO_SIGPIPE)
        if count > 0:
            sent += count
        elif last_errno() != EINTR:
            _note_failure(state, last_errno())
            break
    state["unsent"] += len(frames) - sent
    return sent
