"""The memory that the step works on, and the ways into it from Python."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from functools import cache, partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.jit import COMPILING, bound, compiled, inlined
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.kernel.step import step
from acsf_ctrl.records import dtype_of, store
from acsf_ctrl.signals import CORE_OUTPUTS, INPUTS, OUTPUTS, SIGNALS, SLOTS

Floats = NDArray[np.float64]

_INPUTS = np.dtype(
    {
        "names": [*INPUTS, "in_slot_order"],
        "formats": [*[np.float64] * len(INPUTS), (np.float64, len(INPUTS))],
        "offsets": [*range(0, 8 * len(INPUTS), 8), 0],
    },
    align=True,
)
# Inputs and outputs come first, so that they are also one flat array in the order of `SLOTS`.
_MEMORY = np.dtype(
    [
        ("inputs", _INPUTS),
        ("outputs", np.dtype([(name, np.float64) for name in OUTPUTS], align=True)),
        ("limits", dtype_of(Limits)),
        ("state", dtype_of(State)),
    ],
    align=True,
)
_FIRST_OUTPUT = len(INPUTS)


class Machine:
    """One controller at power-up. Write inputs into `signals`, tick, and read the outputs."""

    def __init__(self, limits: Limits) -> None:
        self.memory: Any
        self._later = limits.later.any
        if COMPILING:
            self.memory = np.zeros(1, _MEMORY)
            store(limits, self.memory[0]["limits"])
            self.signals: Floats = self.memory.view(np.float64)[: len(SIGNALS)]
        else:
            self.signals = np.zeros(len(SIGNALS))
            self.memory = SimpleNamespace(limits=limits, state=State(), signals=self.signals)
        self.signals[:] = [signal.rest for signal in SIGNALS.values()]

    def ticker(self) -> Callable[[], None]:
        """The cheapest call that runs one tick."""
        return partial(_bound_tick(), self.memory)

    def take_state_of(self, other: "Machine") -> None:
        self.signals[:] = other.signals
        if COMPILING:
            self.memory.view(np.uint8)[:] = other.memory.view(np.uint8)
        else:
            self.memory.state = deepcopy(other.memory.state)

    def run(self, names: Sequence[str], inputs: Floats) -> Floats:
        """One tick for each column of `inputs`, whose rows are named. Returns a row an output."""
        if inputs.shape[0] != len(names):
            raise ValueError(f"{len(names)} names for {inputs.shape[0]} rows")
        slots = np.array([SLOTS[name] for name in names], np.int64)
        outputs = np.zeros((len(OUTPUTS), inputs.shape[1]))
        changing = outputs if self._later else outputs[: len(CORE_OUTPUTS)]
        run = _run if COMPILING else _run_by_columns
        run(self.memory, self.signals, slots, np.require(inputs, np.float64, ["C", "W"]), changing)
        return outputs


def _step_records(memory: Any) -> None:
    machine = memory[0]
    step(machine.limits, machine.state, machine.inputs, machine.outputs)


def _step_objects(memory: Any) -> None:
    """Without the JIT, plain objects are many times faster than NumPy records."""
    values = memory.signals[:_FIRST_OUTPUT].tolist()
    inputs: Any = dict(zip(INPUTS, values, strict=True), in_slot_order=values)
    outputs: Any = SimpleNamespace()
    step(memory.limits, memory.state, inputs, outputs)
    written = [getattr(outputs, n) for n in (OUTPUTS if memory.limits.later.any else CORE_OUTPUTS)]
    memory.signals[_FIRST_OUTPUT : _FIRST_OUTPUT + len(written)] = written


step_machine = inlined(_step_records) if COMPILING else _step_objects
"""Run one tick on `Machine.memory`, from other compiled code."""


@compiled
def _tick(memory: Any) -> None:
    step_machine(memory)


@inlined
def _feed(signals: Floats, slots: NDArray[np.int64], inputs: Floats, tick: int) -> None:
    for row in range(len(slots)):
        signals[np.uint64(slots[row])] = inputs[row, tick]  # unsigned, to skip the wrap-around


@compiled
def _run(
    memory: Any, signals: Floats, slots: NDArray[np.int64], inputs: Floats, outputs: Floats
) -> None:
    """The next inputs go in before the outputs come out: a vector load stalls on fresh stores."""
    ticks = inputs.shape[1]
    if ticks:
        _feed(signals, slots, inputs, 0)
    for tick in range(ticks):
        step_machine(memory)
        if tick + 1 < ticks:
            _feed(signals, slots, inputs, tick + 1)
        for row in range(len(outputs)):
            outputs[row, tick] = signals[_FIRST_OUTPUT + row]


def _run_by_columns(
    memory: Any, signals: Floats, slots: NDArray[np.int64], inputs: Floats, outputs: Floats
) -> None:
    """Without the JIT, copying one number at a time costs as much as the step."""
    written = signals[_FIRST_OUTPUT : _FIRST_OUTPUT + len(outputs)]
    for given, results in zip(inputs.T, outputs.T, strict=True):
        signals[slots] = given
        step_machine(memory)
        results[:] = written


@cache
def _bound_tick() -> Callable[[Any], None]:
    return bound(_tick, np.zeros(1, _MEMORY))
