"""A cruising vehicle that outlasts any fault of its bus, which canplayer does not."""

import socket
import struct
import time
from functools import cache
from itertools import count, pairwise
from threading import Event, Thread

from hil.rig import wait_until
from hil.wire import BUS, TICK_S, Frame, vehicle_ticks

CRUISING = {"speed": 25, "hands_on": 1, "b1_switch": 1, "lane_curvature": 0.001}

_CAN_FRAME = struct.Struct("IB3x8s")
_REQUEST = BUS.get_message_by_name("STEERING_REQUEST")


class Vehicle:
    """It also hears the ECU: `requests` are (tick, payload), without the wall clock."""

    def __init__(self, channel: str) -> None:
        self.requests: list[tuple[int, bytes]] = []
        self.silent = False
        self._channel, self._ticks, self._sent_at = channel, _cruise(), []
        self._closing = Event()
        self._thread = Thread(target=self._drive)
        self._thread.start()

    def wait_for_steering(self, active: int = 1) -> None:
        heard = len(self.requests)
        wait_until(
            lambda: len(self.requests) > heard and self.steering(-1) == active,
            f"steer_active is {active}",
        )

    def steering(self, index: int) -> float:
        return Frame(0, _REQUEST.name, self.requests[index][1].hex()).signals["steer_active"]

    def longest_pause_s(self) -> float:
        """Of its own: the machine under the rig can freeze."""
        return max(end - start for start, end in pairwise(self._sent_at))

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _drive(self) -> None:
        start, raw = time.monotonic(), None
        for tick in count():
            if self._closing.wait(start + tick * TICK_S - time.monotonic()):
                break
            try:
                raw = raw or self._open()
                self._exchange(raw, tick)
            except BlockingIOError:
                pass  # all is read
            except OSError:
                raw = raw and raw.close()
            self._sent_at.append(time.monotonic())
        if raw:
            raw.close()

    def _open(self) -> socket.socket:
        socket.if_nametoindex(self._channel)
        raw = socket.socket(socket.AF_CAN, socket.SOCK_RAW | socket.SOCK_NONBLOCK, socket.CAN_RAW)
        only_requests = struct.pack("II", _REQUEST.frame_id, socket.CAN_EFF_FLAG | 0x7FF)
        raw.setsockopt(socket.SOL_CAN_RAW, socket.CAN_RAW_FILTER, only_requests)
        raw.bind((self._channel,))
        return raw

    def _exchange(self, raw: socket.socket, tick: int) -> None:
        for frame in () if self.silent else self._ticks[tick % len(self._ticks)]:
            raw.send(frame)
        while True:
            self.requests.append((tick, _CAN_FRAME.unpack(raw.recv(_CAN_FRAME.size))[2]))


@cache
def _cruise() -> list[list[bytes]]:
    def packed(can_id: str, data: str) -> bytes:
        return _CAN_FRAME.pack(int(can_id, 16), len(data) // 2, bytes.fromhex(data))

    return [[packed(*frame.split("#")) for frame in tick] for tick in vehicle_ticks(CRUISING)]
