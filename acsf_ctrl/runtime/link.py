"""A python-can bus that says why it cannot be opened, and comes back when its interface does."""

import errno
import socket
from contextlib import suppress
from typing import Any

import can

from acsf_ctrl.errors import BusError, InputError, Warn, nearest
from acsf_ctrl.frames import Frames
from acsf_ctrl.recordings.messages import messages_from

_RETRY_US = 200_000
_FAILURES = (can.CanError, OSError, ValueError)


class Link:
    """Once it is open, a failure is told once through `warn`, and never raised."""

    def __init__(self, interface: str, channel: str, options: dict[str, Any], warn: Warn) -> None:
        self.name = f"{interface} {channel}"
        self.failure: str | None = None
        self.unsent = 0
        self.warn = warn
        self._interface, self._channel, self._options = interface, channel, options
        self._failed_since_check = False
        self._next_check_us = 0
        self._bus: can.BusABC | None = self._open()

    def receive(self) -> can.Message | None:
        try:
            return self._bus.recv(0) if self._bus else None
        except _FAILURES as error:
            self._fail(error)
            return None

    def send(self, frames: Frames) -> int:
        """Never waits, and keeps nothing for later: a command is only good in its own tick."""
        sent = 0
        try:
            for message in messages_from(frames) if self._bus else ():
                self._bus.send(message, timeout=0)  # type: ignore[union-attr]
                sent += 1
        except _FAILURES as error:
            self._fail(error)
        self.unsent += len(frames) - sent
        return sent

    def mend(self, now_us: int) -> None:
        """An interface that was deleted and made again needs a new socket."""
        if self.failure is None or now_us < self._next_check_us:
            return
        self._next_check_us = now_us + _RETRY_US
        if self._bus is None:
            with suppress(BusError):
                self._bus = self._open()
        elif not self._failed_since_check:
            self.failure = None
            self.warn(f"{self.name}: the bus is back")
        self._failed_since_check = False

    def close(self) -> None:
        bus, self._bus = self._bus, None
        if bus:
            with suppress(*_FAILURES):
                bus.shutdown()

    def _fail(self, error: Exception) -> None:
        self._failed_since_check = True
        if self.failure is None:
            self.failure = str(error)
            self.warn(f"{self.name}: {error}; the controller runs on and keeps trying")
        congested = getattr(error, "error_code", None) in (errno.ENOBUFS, errno.EAGAIN)
        if not congested and "buffer full" not in str(error):
            self.close()

    def _open(self) -> can.BusABC:
        if self._interface not in can.VALID_INTERFACES:
            hint = nearest(self._interface, can.VALID_INTERFACES)
            raise InputError(f"python-can has no interface {self._interface!r}{hint}")
        if self._interface == "socketcan":
            _check_socketcan(self._channel)
        try:
            return can.Bus(interface=self._interface, channel=self._channel, **self._options)
        except Exception as error:  # each vendor's driver fails in its own way
            raise BusError(f"{self.name}: cannot be opened: {error}") from error


def _check_socketcan(channel: str) -> None:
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
