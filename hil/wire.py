"""The project's bus as another party sees it: cantools, autosar-e2e and candump's log format."""

from functools import cache
from itertools import pairwise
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


def write_vehicle_log(path: Path, changes: dict[int, dict[str, float]]) -> Path:
    """Every message of the vehicle at its cycle time. `changes` is by second; the last ends it."""
    values = {signal.name: signal.initial or 0 for m in _FROM_VEHICLE for signal in m.signals}
    lines = []
    for start_s, end_s in pairwise(sorted(changes)):
        assert changes[start_s].keys() <= values.keys()
        values |= changes[start_s]
        cycles = [(message.cycle_time, _protected(message, values)) for message in _FROM_VEHICLE]
        for ms in range(start_s * 1000, end_s * 1000, 10):
            stamp = f"({1 + ms / 1000:.6f}) {CHANNEL}"
            lines += [
                f"{stamp} {frames[ms // cycle_ms % _COUNTS]}\n"
                for cycle_ms, frames in cycles
                if ms % cycle_ms == 0
            ]
    path.write_text("".join(lines))
    return path


def parse(lines: list[str]) -> list[Frame]:
    frames = []
    for line in lines:
        stamp, _, frame, *_ = line.split()
        can_id, payload = frame.split("#")
        frames.append(Frame(float(stamp[1:-1]), _NAMES[can_id], payload))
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
