"""Setting up SocketCAN: whether an interface can be used, and what its socket lets in."""

import errno
import socket
import struct
import sys
from collections.abc import Collection
from contextlib import suppress

from acsf_ctrl.errors import BusError
from acsf_ctrl.frames import EXTENDED

MOST_FILTERS = 512

# From linux/can/raw.h and asm-generic/socket.h.
_RAW_OPTIONS, _FILTER, _ERROR_FILTER, _JOIN_FILTERS = 101, 1, 2, 6
_WHOLE_ID, _INVERTED = EXTENDED | (1 << 29) - 1, 1 << 29
_FORCE_RECEIVE_BUFFER, _MEMORY_INFO, _DROPS = 33, 55, slice(32, 36)
_QUEUE_BYTES, _QUEUE_FRAMES = 4 << 20, 10_000  # roughly


def check_interface(channel: str) -> None:
    try:
        probe = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
    except (AttributeError, OSError) as error:
        raise BusError(
            "this kernel has no SocketCAN (AF_CAN): run `sudo modprobe can_raw vcan`, use a VM "
            "(hil/with-vcan), or choose another --interface"
        ) from error
    with probe:
        try:
            probe.bind((channel,))
        except OSError as error:
            raise BusError(
                f"there is no CAN interface {channel!r}: see `ip link`, or make a virtual one with "
                f"`sudo hil/setup-vcan {channel}`"
            ) from error
        if probe.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR) == errno.ENETDOWN:
            raise BusError(f"{channel} is down: run `sudo ip link set {channel} up`")


def lengthen_queue(raw: socket.socket) -> None:
    """Without CAP_NET_ADMIN, net.core.rmem_max caps it."""
    raw.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _QUEUE_BYTES)
    with suppress(OSError):
        raw.setsockopt(socket.SOL_SOCKET, _FORCE_RECEIVE_BUFFER, _QUEUE_BYTES)


def empty_queue(raw: socket.socket) -> None:
    with suppress(BlockingIOError):
        for _ in range(_QUEUE_FRAMES):
            raw.recv(1, socket.MSG_DONTWAIT)


def overflowed(raw: socket.socket) -> int:
    """How many frames found the queue full; 0 if the kernel does not say."""
    with suppress(OSError):
        info = raw.getsockopt(socket.SOL_SOCKET, _MEMORY_INFO, _DROPS.stop)
        return int.from_bytes(info[_DROPS], sys.byteorder)
    return 0


def filter_ids(raw: socket.socket, can_ids: Collection[int], *, inverted: bool) -> None:
    """Let in these ids and error frames; or, inverted, all other frames."""
    rules = (struct.pack("II", can_id | _INVERTED * inverted, _WHOLE_ID) for can_id in can_ids)
    raw.setsockopt(_RAW_OPTIONS, _FILTER, b"".join(rules))
    if inverted:
        raw.setsockopt(_RAW_OPTIONS, _JOIN_FILTERS, 1)
        raw.setsockopt(_RAW_OPTIONS, _ERROR_FILTER, 0)
