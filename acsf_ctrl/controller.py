"""The Python face of the kernel."""

import inspect
import struct
from collections.abc import Callable, Mapping
from typing import Any, Unpack, get_type_hints

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.errors import InputError, nearest
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.kernel.machine import Machine
from acsf_ctrl.signals import INPUTS, OUTPUTS, SLOTS, Inputs, Outputs
from acsf_ctrl.trace import Trace, trace_of

_INPUT_SLOTS = {name: SLOTS[name] for name in INPUTS}


class Controller:
    """One ECU, from power-up. Inputs start at their resting values and keep what they are given."""

    def __init__(self, calibration: Calibration | None = None) -> None:
        if not isinstance(calibration, Calibration | None):
            raise InputError(f"{calibration!r} is no Calibration; use Calibration.load(path)")
        self._calibration = calibration or Calibration()
        self._machine = Machine(limits_of(self._calibration))
        self._tick = self._machine.ticker()
        self._inputs: Any = self._machine.signals[: len(INPUTS)].data
        self._outputs = self._machine.signals[len(INPUTS) :].data

    @property
    def calibration(self) -> Calibration:
        return self._calibration

    def step(self, **inputs: Unpack[Inputs]) -> Outputs:
        """Change these inputs and run one tick of 10 ms. A refused call changes nothing."""
        values = self._inputs
        before = values.tobytes()
        try:
            for name in inputs:
                values[_INPUT_SLOTS[name]] = inputs[name]  # type: ignore[literal-required]
        except (KeyError, TypeError, ValueError, OverflowError):
            values[:] = memoryview(before).cast("d")
            _check_name(name)
            raise InputError(f"{name} = {dict(inputs)[name]!r} is not a number") from None
        self._tick()
        snapshot = _Snapshot()
        snapshot.packed = self._outputs.tobytes()
        return snapshot

    def run(self, inputs: Mapping[str, ArrayLike]) -> Trace:
        """Run one tick for each row of these columns, going on from the present state.

        A single number stands for a constant column. The trace's time starts at 0.
        """
        columns = {name: _column(name, inputs[name]) for name in inputs}
        lengths = {name: len(column) for name, column in columns.items() if column.ndim}
        if not lengths:
            raise InputError("run() needs at least one input with a value for each tick")
        if len(set(lengths.values())) > 1:
            listed = ", ".join(f"{name} has {length}" for name, length in lengths.items())
            raise InputError(f"the columns differ in length: {listed}")
        rows = np.empty((len(columns), max(lengths.values())))
        for row, column in zip(rows, columns.values(), strict=True):
            row[:] = column
        return trace_of(0, list(columns), rows, self._machine.run(list(columns), rows))

    def __deepcopy__(self, memo: object = None) -> "Controller":
        """A controller in the same state, for trying two futures."""
        twin = Controller(self._calibration)
        twin._machine.take_state_of(self._machine)
        return twin

    __copy__ = __deepcopy__


class _Snapshot(Outputs):
    """Keeps one tick's outputs as bytes, and unpacks only those that are read."""

    __slots__ = ("packed",)
    packed: bytes

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Snapshot) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def __repr__(self) -> str:
        return f"Outputs({', '.join(f'{name}={getattr(self, name)!r}' for name in OUTPUTS)})"

    def _values(self) -> tuple[float, ...]:
        return tuple(getattr(self, name) for name in OUTPUTS)


def _reader(index: int, kind: Any) -> Callable[[_Snapshot], Any]:
    unpack = struct.Struct(f"{8 * index}xd").unpack_from
    convert = kind if kind in (int, float) else {float(code): code for code in kind}.__getitem__
    return lambda snapshot: convert(unpack(snapshot.packed)[0])


def _check_name(name: str) -> None:
    if name in OUTPUTS:
        raise InputError(f"{name!r} is an output, not an input")
    if name not in INPUTS:
        raise InputError(f"{name!r} is no input{nearest(str(name), INPUTS)}")


def _column(name: str, values: ArrayLike) -> NDArray[Any]:
    _check_name(name)
    try:
        column = np.asarray(values)
    except ValueError:
        column = np.asarray(None)
    if column.dtype.kind not in "biuf" or column.ndim > 1:
        raise InputError(f"{name} must be a number, or one row of numbers")
    return column


for _index, (_name, _kind) in enumerate(get_type_hints(Outputs).items()):
    setattr(_Snapshot, _name, property(_reader(_index, _kind), doc=OUTPUTS[_name].meaning))

# Editors complete the names from `Inputs`; interactive shells read this signature.
Controller.step.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [
        inspect.Parameter("self", inspect.Parameter.POSITIONAL_ONLY),
        *(
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=..., annotation=float)
            for name in INPUTS
        ),
    ],
    return_annotation=Outputs,
)
