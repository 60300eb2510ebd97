"""A bus that says why it cannot be opened, and comes back when its interface does."""

import errno
import os
import socket
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from typing import Any

import can
import numpy as np

from acsf_ctrl.errors import BusError, InputError, Warn, nearest
from acsf_ctrl.frames import Frames, blank_frames
from acsf_ctrl.jit import bound
from acsf_ctrl.recordings.messages import frames_from, messages_from, packed
from acsf_ctrl.runtime import native, socketcan
from acsf_ctrl.runtime.port import Port, new_port, receive_batch, send_batch

_RETRY_US = 200_000
_FAILURES = (can.CanError, OSError, ValueError)
_CONGESTED = (errno.ENOBUFS, errno.EAGAIN)
_LAST_STAMP_S = 2**42


class Link:
    """Once it is open, a failure is told once through `warn`, and never raised.

    python-can opens every bus. On SocketCAN, frames then go through `port` instead.
    """

    def __init__(self, interface: str, channel: str, options: dict[str, Any], warn: Warn) -> None:
        self.name = f"{interface} {channel}"
        self.failure: str | None = None
        self.warn = warn
        self.others: Link | None = None
        self._interface, self._channel, self._options = interface, channel, options
        self._broken = self._failed_since_check = False
        self._next_check_us = self._unsent = self._port_failures = 0
        self._filter: Callable[[socket.socket], None] = lambda raw: None
        self._bus: Any = self._open()
        self.port: Port | None = None
        if interface == "socketcan" and native.AVAILABLE:
            self.port = new_port(self._bus.socket.fileno())
            self._receive = partial(bound(receive_batch, self.port, blank_frames(1)), self.port)
            self._send = partial(bound(send_batch, self.port, blank_frames(1)), self.port)

    @property
    def unsent(self) -> int:
        return int(self.port.state[0]["unsent"]) if self.port else self._unsent

    @property
    def overflowed(self) -> int:
        """Frames that the present socket has lost, because they were not read in time."""
        return socketcan.overflowed(self._bus.socket) if self.port else 0

    def reserve_for(self, can_ids: Collection[int], *, keep_others: bool) -> None:
        """Have the kernel sort the frames, so that no flood can crowd these out of the queue.

        The rest are dropped, or arrive on `others`. `can_ids` must include all that we send.
        """
        if not self.port or self._bus.socket.family != socket.AF_CAN:
            return
        if 0 < len(can_ids) <= socketcan.MOST_FILTERS:
            self._set_filter(can_ids, inverted=False)
            if keep_others:
                self.others = Link(self._interface, self._channel, self._options, lambda line: None)
                self.others._set_filter(can_ids, inverted=True)

    def receive(self, frames: Frames) -> int:
        """Fill the start of `frames`, with the bus's own stamps; return how many."""
        if self.port:
            return self._receive(frames)
        received: list[bytes] = []
        try:
            while not self._broken and len(received) < len(frames):
                if (message := self._bus.recv(0)) is None:
                    break
                usable = abs(message.timestamp) < _LAST_STAMP_S
                received.append(packed(message, round(message.timestamp * 1e6) if usable else 0, 0))
        except _FAILURES as error:
            self._fail_with(error)
        frames[: len(received)] = frames_from(received)
        return len(received)

    def send(self, frames: Frames) -> int:
        """Never waits, and keeps nothing for later: a command is only good in its own tick."""
        if self.port:
            return self._send(np.ascontiguousarray(frames))
        sent = 0
        try:
            for message in () if self._broken else messages_from(frames):
                self._bus.send(message, timeout=0)
                sent += 1
        except _FAILURES as error:
            self._fail_with(error)
        self._unsent += len(frames) - sent
        return sent

    def mend(self, now_us: int) -> None:
        """Another thread may be using the port meanwhile."""
        if self.others:
            self.others.mend(now_us)
        if self.port and self._port_failures != self.port.state[0]["failures"]:
            self._port_failures = self.port.state[0]["failures"]
            code = int(self.port.state[0]["errno"])
            self._fail(os.strerror(code), congested=code in _CONGESTED)
        if self.failure is None or now_us < self._next_check_us:
            return
        self._next_check_us = now_us + _RETRY_US
        if self._broken:
            with suppress(BusError, *_FAILURES):
                self._reopen()
        elif not self._failed_since_check:
            self.failure = None
            self.warn(f"{self.name}: the bus is back")
        self._failed_since_check = False

    def close(self) -> None:
        if self.others:
            self.others.close()
        if self.port:
            self.port.state["fd"] = -1
        bus, self._bus, self._broken = self._bus, None, True
        if bus:
            with suppress(*_FAILURES):
                bus.shutdown()

    def _set_filter(self, can_ids: Collection[int], *, inverted: bool) -> None:
        self._filter = partial(socketcan.filter_ids, can_ids=can_ids, inverted=inverted)
        self._filter(self._bus.socket)

    def _fail_with(self, error: Exception) -> None:
        congested = getattr(error, "error_code", None) in _CONGESTED or "buffer full" in str(error)
        self._fail(str(error), congested=congested)

    def _fail(self, cause: str, *, congested: bool) -> None:
        self._failed_since_check = True
        if self.failure is None:
            self.failure = cause
            self.warn(f"{self.name}: {cause}; the controller runs on and keeps trying")
        if not congested:
            self._broken = True
            if not self.port:
                self.close()

    def _reopen(self) -> None:
        """An interface that was deleted and made again needs a new socket."""
        if self.port:
            with self._open() as fresh:
                socketcan.empty_queue(fresh.socket)  # of what came before its filter
                os.dup2(fresh.socket.fileno(), self._bus.socket.fileno(), inheritable=False)
            self._port_failures = self.port.state[0]["failures"]
        else:
            self._bus = self._open()
        self._broken = False

    def _open(self) -> Any:
        if self._interface not in can.VALID_INTERFACES:
            hint = nearest(self._interface, can.VALID_INTERFACES)
            raise InputError(f"python-can has no interface {self._interface!r}{hint}")
        if self._interface == "socketcan":
            socketcan.check_interface(self._channel)
        try:
            bus: Any = can.Bus(interface=self._interface, channel=self._channel, **self._options)
        except Exception as error:  # each vendor's driver fails in its own way
            raise BusError(f"{self.name}: cannot be opened: {error}") from error
        if self._interface == "socketcan":
            self._filter(bus.socket)
            socketcan.lengthen_queue(bus.socket)
        return bus
