"""What every way of joining the world to an ECU has in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.access.key import Key
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.frames import FRAME, Frames
from acsf_ctrl.jit import bound, compiled, inlined
from acsf_ctrl.results import Condition
from acsf_ctrl.signals import INPUTS, OUTPUTS, SIGNALS
from acsf_ctrl.sim.harness import Harness
from acsf_ctrl.sim.vehicles import CAR
from acsf_ctrl.sim.world import TRUTH, Scene, advance, new_scene, sense

ROW = len(TRUTH) + len(SIGNALS)
"""A tick's record: the truth, then the signals as the ECU had them."""

GOAL = np.dtype([("column", "i8"), ("low", "f8"), ("high", "f8")], align=True)
"""A wait ends once a column of the truth is within the bounds of any goal."""


class Stretch(NamedTuple):
    rows: NDArray[np.float64]
    frames: Frames
    reached: bool


class Coupling(ABC):
    """Joins one scene to one ECU, for one run. `inputs` and `outputs` are what its frames carry."""

    start_us = 0
    """The stamp of tick 0 on its frames."""

    delay_ticks = 0
    """How long after the ECU has sent a frame the rig may first see it."""

    def __init__(self, vehicle_map: VehicleMap, key: Key | None) -> None:
        self.harness = Harness(vehicle_map, key)
        self.inputs, self.outputs = vehicle_map.on_bus(INPUTS), vehicle_map.on_bus(OUTPUTS)
        self.traced_outputs = self.outputs

    def run(self, scene: Scene, ticks: int, goals: NDArray[Any]) -> Stretch:
        """One tick at a time, from Python."""
        sense_now, move_on = halves_of_a_tick()
        rows, frames = np.empty((ticks, ROW)), []
        first, reached, done = int(scene.world.tick), False, 0
        while done < ticks and not reached:
            sense_now(scene)
            row = rows[done]
            frames += [
                each.tobytes() for each in self._exchange(scene, first + done, row[len(TRUTH) :])
            ]
            row[: len(TRUTH)] = scene.truth
            reached, done = move_on(scene, goals), done + 1
        return Stretch(rows[:done], np.frombuffer(b"".join(frames), FRAME), reached)

    def conditions(self) -> list[Condition]:
        """What must hold of the coupling itself, for any verdict to count."""
        return []

    @abstractmethod
    def _exchange(self, scene: Scene, tick: int, seen: NDArray[np.float64]) -> list[Frames]:
        """Carry one tick's frames both ways, and fill `seen` with the ECU's view."""


@inlined
def is_reached(goals: NDArray[Any], truth: NDArray[np.float64]) -> bool:
    reached = False
    for index in range(len(goals)):
        goal = goals[index]
        reached |= goal["low"] <= truth[goal["column"]] <= goal["high"]
    return reached


@compiled
def _sense(scene: Scene) -> None:
    sense(scene)


@compiled
def _advance(scene: Scene, goals: NDArray[Any]) -> bool:
    advance(scene)
    return is_reached(goals, scene.truth)


@cache
def halves_of_a_tick() -> tuple[Callable[[Scene], None], Callable[[Scene, NDArray[Any]], bool]]:
    scene = new_scene(CAR, 0, 0, 0)
    return bound(_sense, scene), bound(_advance, scene, np.zeros(0, GOAL))
