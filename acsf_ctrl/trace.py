"""Signals over time, one row a tick."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.errors import nearest
from acsf_ctrl.signals import OUTPUTS, TICKS_PER_SECOND


class Trace(Mapping[str, NDArray[Any]]):
    """A read-only mapping of equally long columns: `time`, the supplied inputs, every output.

    `pandas.DataFrame(dict(trace))` makes a table of it.
    """

    def __init__(self, columns: Mapping[str, NDArray[Any]]) -> None:
        self._columns = dict(columns)

    @property
    def ticks(self) -> int:
        return len(self._columns["time"])

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._columns:
            raise KeyError(f"the trace has no column {name!r}{nearest(str(name), self._columns)}")
        return self._columns[name]

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Trace)
            and self.keys() == other.keys()
            and all(np.array_equal(self[name], other[name], equal_nan=True) for name in self)
        )

    def __repr__(self) -> str:
        return f"<Trace of {self.ticks} ticks: {', '.join(self)}>"


def trace_of(
    first_tick: int, names: Sequence[str], inputs: NDArray[Any], outputs: NDArray[Any]
) -> Trace:
    """A trace over the kernel's arrays, which have a row for each signal."""
    time = np.arange(first_tick, first_tick + outputs.shape[1]) / TICKS_PER_SECOND
    return Trace(
        {"time": time}
        | dict(zip(names, inputs, strict=True))
        | dict(zip(OUTPUTS, outputs, strict=True))
    )
