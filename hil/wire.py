"""The project's bus as another party sees it: cantools, autosar-e2e and candump's log format."""

from functools import cache
from itertools import pairwise
from math import lcm
from pathlib import Path
from typing import NamedTuple

import cantools
import e2e.p01

from tests.shared_data import ROOT

BUS = cantools.database.load_file(ROOT / "dbc" / "acsf.dbc")
CHANNEL = "vcan0"
TICK_S = 0.01

_NAMES = {f"{message.frame_id:03X}": message.name for message in BUS.messages}
_FROM_ECU = {message.name for message in BUS.messages if "ACSF" in message.senders}
_FROM_VEHICLE = [message for message in BUS.messages if message.name not in _FROM_ECU]
_COUNTS = 15
_FROZEN_FROM_S = 0.05
_RECOVERY_S = 2  # from an input's timeout: 1 s of health, 0.5 s to engage, and the rest to spare


class Frame(NamedTuple):
    time: float
    message: str
    payload: str

    @property
    def signals(self) -> dict[str, float]:
        return _decoded(self.message, self.payload)


def vehicle_ticks(changed: dict[str, float]) -> list[list[str]]:
    """Each tick's frames as `ID#DATA`, until all counters have come round."""
    values = {signal.name: signal.initial or 0 for m in _FROM_VEHICLE for signal in m.signals}
    assert changed.keys() <= values.keys()
    cycles = [(m.cycle_time // 10, _protected(m, values | changed)) for m in _FROM_VEHICLE]
    return [
        [frames[tick // cycle % _COUNTS] for cycle, frames in cycles if tick % cycle == 0]
        for tick in range(_COUNTS * lcm(*(cycle for cycle, _ in cycles)))
    ]


def write_vehicle_log(path: Path, changes: dict[int, dict[str, float]]) -> Path:
    """Every message of the vehicle at its cycle time. `changes` is by second; the last ends it."""
    values, lines = {}, []
    for start_s, end_s in pairwise(sorted(changes)):
        values |= changes[start_s]
        ticks = vehicle_ticks(values)
        for tick in range(start_s * 100, end_s * 100):
            stamp = f"({1 + tick * TICK_S:.6f}) {CHANNEL}"
            lines += [f"{stamp} {frame}\n" for frame in ticks[tick % len(ticks)]]
    path.write_text("".join(lines))
    return path


def parse(lines: list[str]) -> list[Frame]:
    frames = []
    for line in lines:
        stamp, _, frame, *_ = line.split()
        can_id, payload = frame.split("#")
        frames.append(Frame(float(stamp[1:-1]), _NAMES.get(can_id, can_id), payload))
    return frames


class Capture:
    """A log file. The machine under the rig can freeze at any time; the player's silence shows
    when, so that a test need allow nothing for a freeze that did not happen."""

    def __init__(self, path: Path) -> None:
        self.frames = parse(path.read_text().splitlines())
        self.from_ecu = [frame for frame in self.frames if frame.message in _FROM_ECU]
        played = pairwise(frame.time for frame in self.of("VEHICLE_MOTION"))
        self._freezes = [(start, end) for start, end in played if end - start > _FROZEN_FROM_S]

    def of(self, message: str) -> list[Frame]:
        return [frame for frame in self.frames if frame.message == message]

    def frozen_s(self, at: float) -> float:
        """How far freezes can have held back a frame seen at this time."""
        return sum(end - start for start, end in self._freezes if start <= at <= end + 0.1)

    def undisturbed(self, at: float) -> bool:
        """Whether the ECU has had its inputs without a gap for long enough to be steering."""
        return not any(start <= at <= end + _RECOVERY_S for start, end in self._freezes)


def _data_id(message) -> int:
    return message.dbc.attributes["AcsfE2EDataId"].value


def _protected(message, values) -> list[str]:
    """The frame for each value of the counter."""
    frames = []
    for counter in range(_COUNTS):
        own = {signal.name: values[signal.name] for signal in message.signals}
        payload = bytearray(message.encode(own | {"counter": counter}))
        e2e.p01.e2e_p01_protect(payload, _data_id(message), increment_counter=False)
        frames.append(f"{message.frame_id:03X}#{payload.hex().upper()}")
    return frames


@cache
def _decoded(name: str, payload: str) -> dict[str, float]:
    message, data = BUS.get_message_by_name(name), bytes.fromhex(payload)
    assert e2e.p01.e2e_p01_check(bytearray(data), _data_id(message)), f"bad CRC: {name} {payload}"
    return message.decode(data, decode_choices=False)
