"""The simulated world as one block of memory, and its two halves of a tick."""

import dataclasses
import hashlib
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.jit import inlined
from acsf_ctrl.records import dtype_of
from acsf_ctrl.signals import FAR, INPUTS, OUTPUTS, SIGNALS
from acsf_ctrl.sim.column import turn_wheel
from acsf_ctrl.sim.drive import move_along
from acsf_ctrl.sim.driver import use_arms
from acsf_ctrl.sim.guidance import plan
from acsf_ctrl.sim.road import follow_road
from acsf_ctrl.sim.sensors import blur, observe
from acsf_ctrl.sim.state import MOST_ACTORS, World
from acsf_ctrl.sim.traffic import move_traffic, observe_road, observe_traffic
from acsf_ctrl.sim.vehicles import Vehicle

LANE_WIDTH, MARKING_WIDTH = 3.5, 0.15

ACTORS = tuple(f"actor{n}_{what}" for n in range(MOST_ACTORS) for what in ("station", "offset"))
TRUTH = (*SIGNALS, "station", "offset", "lateral_speed", "distance", "separation", *ACTORS)
"""Inputs as they really are, outputs as the vehicle received them, and what only the rig knows."""

_INPUT_COUNT, _FIRST_ACTOR = len(INPUTS), TRUTH.index(ACTORS[0])
_MEMORY = np.dtype(
    [
        ("truth", np.dtype([(name, np.float64) for name in TRUTH], align=True)),
        ("sensed", np.dtype([(name, np.float64) for name in SIGNALS], align=True)),
        ("world", dtype_of(World)),
    ],
    align=True,
)


class Scene(NamedTuple):
    """`truth` and `sensed` are flat views of `memory`. A forced input ignores the model."""

    memory: Any
    truth: NDArray[np.float64]
    sensed: NDArray[np.float64]
    forced: NDArray[np.bool_]
    forced_values: NDArray[np.float64]

    @property
    def world(self) -> World:
        world: World = self.memory[0].world
        return world


def new_scene(vehicle: Vehicle, load: float, width: float, seed: int) -> Scene:
    """At rest in the middle of one straight lane, with nobody at the wheel."""
    memory = np.zeros(1, _MEMORY)
    flat = memory.view(np.float64)
    truth, sensed = flat[: len(TRUTH)], flat[len(TRUTH) : len(TRUTH) + len(SIGNALS)]
    truth[: len(SIGNALS)] = [signal.rest for signal in INPUTS.values()] + [np.nan] * len(OUTPUTS)
    forced = np.zeros(_INPUT_COUNT, np.bool_)
    scene = Scene(memory.view(np.recarray), truth, sensed, forced, np.zeros(_INPUT_COUNT))

    world = scene.world
    for name, value in dataclasses.asdict(vehicle.loaded(load)).items():
        if name != "name":
            setattr(world.body, name, value)
    world.body.assumed_understeer, world.body.half_width = vehicle.understeer, width / 2
    truth[TRUTH.index("separation")], truth[_FIRST_ACTOR:] = FAR, np.nan
    world.road.boundary = world.road.unmarked_from = world.road.unmarked_until = np.inf
    world.road.knots = world.road.lanes = 1
    world.road.lane_width, world.road.marking_width = LANE_WIDTH, MARKING_WIDTH
    world.sensors.random = int.from_bytes(hashlib.sha256(str(seed).encode()).digest()[:4]) | 1
    return scene


@inlined
def sense(scene: Scene) -> None:
    """Fill `truth` and `sensed` with this tick's inputs."""
    memory = scene.memory[0]
    observe(memory.world, memory.truth)
    plan(memory.world, memory.truth)
    traffic = memory.world.traffic
    if traffic.sensed:
        observe_traffic(memory.world, memory.truth)
        observe_road(memory.world, memory.truth)
    for actor in range(traffic.count):
        scene.truth[_FIRST_ACTOR + 2 * actor] = traffic.station[actor]
        scene.truth[_FIRST_ACTOR + 2 * actor + 1] = traffic.offset[actor]
    for slot in range(_INPUT_COUNT):
        scene.sensed[slot] = scene.truth[slot]
    blur(memory.world, memory.sensed)
    for slot in range(_INPUT_COUNT):
        if scene.forced[slot]:
            scene.truth[slot] = scene.sensed[slot] = scene.forced_values[slot]


@inlined
def advance(scene: Scene) -> None:
    """Move on by one tick, under the outputs in `truth`."""
    world, truth = scene.memory[0].world, scene.memory[0].truth
    use_arms(world, truth)
    turn_wheel(world, truth)
    move_along(world, truth)
    follow_road(world)
    move_traffic(world)
    world.tick += 1
