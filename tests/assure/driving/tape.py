"""What the checker gets of a drive: true inputs, and outputs as they reached the vehicle."""

import numpy as np

from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.checker.judge import Judge
from acsf_ctrl.signals import TICKS_PER_SECOND
from acsf_ctrl.sim.world import TRUTH
from acsf_ctrl.trace import Trace

LONGEST_TICKS = 1200 * TICKS_PER_SECOND
_TORQUE = TRUTH.index("driver_torque")  # as measured: its thresholds are declared for the sensor
_AT_A_TIME = 256  # rows that stay in the cache while they are turned into columns


def blank_tape():
    """One serves for any number of drives: fresh memory costs more than the simulation."""
    return np.empty((len(TRUTH), LONGEST_TICKS + 8))


class Tape:
    """Stands in for the rig's logbook, which also keeps the frames and the ECU's view."""

    def __init__(self, names, columns):
        self._names, self._columns = names, columns
        self._used = max(TRUTH.index(name) for name in names) + 1
        self.ticks = 0

    def add(self, stretch):
        for first in range(0, len(stretch.rows), _AT_A_TIME):
            rows = stretch.rows[first : first + _AT_A_TIME, : self._used]
            self._columns[: self._used, self.ticks : self.ticks + len(rows)] = rows.T
            self.ticks += len(rows)
        felt = stretch.rows[:, len(TRUTH) + _TORQUE]
        self._columns[_TORQUE, self.ticks - len(felt) : self.ticks] = felt

    def blank(self, names, since):
        for name in names:
            self._columns[TRUTH.index(name), since : self.ticks] = np.nan

    def trace(self):
        columns = {name: self._columns[TRUTH.index(name), : self.ticks] for name in self._names}
        return Trace({"time": np.arange(self.ticks) / TICKS_PER_SECOND} | columns)


def findings_of(calibration, trace):
    judge = Judge(Declaration.of(calibration), trace, filtered=False)
    judge.feed(trace)
    return judge.findings()
