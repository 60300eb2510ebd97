"""What every way of joining the world to an ECU has in common."""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.frames import Frames
from acsf_ctrl.jit import inlined
from acsf_ctrl.results import Condition
from acsf_ctrl.signals import SIGNALS
from acsf_ctrl.sim.world import TRUTH, Scene

ROW = len(TRUTH) + len(SIGNALS)
"""A tick's record: the truth, then the signals as the ECU had them."""

GOAL = np.dtype([("column", "i8"), ("low", "f8"), ("high", "f8")], align=True)
"""A wait ends once a column of the truth is within the bounds of any goal."""


class Stretch(NamedTuple):
    rows: NDArray[np.float64]
    frames: Frames
    reached: bool


class Coupling(Protocol):
    """Joins one scene to one ECU. `inputs` and `outputs` are what its frames carry."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]

    def run(self, scene: Scene, ticks: int, goals: NDArray[Any]) -> Stretch: ...

    def conditions(self) -> list[Condition]:
        """What must hold of the coupling itself, for any verdict to count."""


@inlined
def is_reached(goals: NDArray[Any], truth: NDArray[np.float64]) -> bool:
    reached = False
    for index in range(len(goals)):
        goal = goals[index]
        reached |= goal["low"] <= truth[goal["column"]] <= goal["high"]
    return reached
