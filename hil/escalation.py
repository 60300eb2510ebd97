"""The longest run on the bus. It needs no attention, so other tests can use its time."""

from pathlib import Path
from typing import NamedTuple

from hil.rig import Rig
from hil.wire import Capture, write_vehicle_log

DRIVE = {
    0: {"speed": 25, "hands_on": 1, "b1_switch": 1},
    2: {"hands_on": 0},
    20: {"lane_curvature": 0.001, "yaw_rate": 0.025, "lateral_accel": 0.625},
    25: {"lane_curvature": 0, "yaw_rate": 0, "lateral_accel": 0},
    69: {},
}


class Run(NamedTuple):
    wire: Capture
    recorded: Capture
    live_trace: Path
    replayed_trace: Path


class Escalation:
    def __init__(self, rig: Rig) -> None:
        log = write_vehicle_log(rig.folder / "vehicle.log", DRIVE)
        self._rig, self._candump = rig, rig.candump()
        self._record, self._live = rig.folder / "record.log", rig.folder / "live.csv"
        self._ecu = rig.ecu("--record", self._record, "--out", self._live, "--duration", max(DRIVE))
        self._player = rig.play(log)

    def finish(self) -> Run:
        assert self._player.wait() == 0
        result = self._ecu.finish()
        print(result.stdout, result.stderr)
        assert result.status == 0
        wire, replayed = self._candump.finish(), self._rig.folder / "replayed.csv"
        assert self._rig.acsf("replay", self._record, "--out", replayed).finish().status == 0
        return Run(wire, Capture(self._record), self._live, replayed)
