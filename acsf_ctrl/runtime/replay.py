"""The controller, run over a recording."""

from collections.abc import Iterable, Iterator

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.kernel.machine import Machine
from acsf_ctrl.recordings.ticks import Block
from acsf_ctrl.signals import INPUTS
from acsf_ctrl.trace import Trace, trace_of

RESTING_INPUTS = {name: signal.rest for name, signal in INPUTS.items()}


def replay(blocks: Iterable[Block], calibration: Calibration) -> Iterator[Trace]:
    machine = Machine(limits_of(calibration))
    for first_tick, names, inputs, _ in blocks:
        yield trace_of(first_tick, names, inputs, machine.run(names, inputs))
