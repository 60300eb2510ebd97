"""Everything that happened in one run of the rig."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.checker.judge import Judge
from acsf_ctrl.frames import Frames
from acsf_ctrl.report.overhead import Actor, Overhead
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.results import Finding, Run, Verdict
from acsf_ctrl.signals import CORE_INPUTS, INPUTS, SLOTS, TICKS_PER_SECOND
from acsf_ctrl.sim.coupling import ROW, Coupling, Stretch
from acsf_ctrl.sim.traffic import OVERHANG
from acsf_ctrl.sim.world import TRUTH, Scene
from acsf_ctrl.trace import Trace

_OVERHEAD_TICKS = 10
_BLURRED = (
    *("speed", "yaw_rate", "lateral_accel", "driver_torque"),
    *("lane_left", "lane_right", "lane_heading", "lane_curvature"),
)


class Logbook:
    def __init__(self, calibration: Calibration, coupling: Coupling, scene: Scene) -> None:
        self._scene, self._declares_later = scene, bool(calibration.later_categories)
        self._declaration, self._coupling = Declaration.of(calibration), coupling
        self._rows = [np.empty((0, ROW))]
        self.frames: list[Frames] = []

    def add(self, stretch: Stretch) -> None:
        self._rows.append(stretch.rows)
        self.frames.append(stretch.frames)

    def truth(self, first_tick: int = 0) -> Trace:
        time, columns = self._columns(first_tick)
        return Trace({"time": time} | dict(zip(TRUTH, columns, strict=False)))

    def trace(self) -> Trace:
        """The signals as the ECU had them, and the truth behind those that sensors blur."""
        time, columns = self._columns(0)
        names = (*self._coupling.inputs, *self._coupling.traced_outputs)
        return Trace(
            {"time": time}
            | {name: columns[len(TRUTH) + SLOTS[name]] for name in names}
            | {f"true_{name}": columns[SLOTS[name]] for name in _BLURRED}
        )

    def judge(self, sketch: Sketch | None, immediately_s: float, more: list[Finding]) -> Run:
        """By the truth, unfiltered, and by the outputs that reached the vehicle."""
        truth, names = (
            self.truth(),
            (*(INPUTS if self._declares_later else CORE_INPUTS), *self._coupling.outputs),
        )
        judge = Judge(self._declaration, names, filtered=False, immediately_s=immediately_s)
        if truth.ticks:
            columns = {name: np.ascontiguousarray(truth[name]) for name in ("time", *names)}
            derived = judge.feed(columns)
            if sketch and self._declares_later:
                sketch.overhead = overhead_of(truth, self._scene)
            if sketch:
                sketch.feed(columns, derived)
        findings, conditions = [*judge.findings(), *more], self._coupling.conditions()
        if not all(condition.met for condition in conditions):
            findings = [_spoilt(finding) for finding in findings]
        return Run("scenario", "A scenario on the rig", findings, conditions)

    def _columns(self, first_tick: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        if len(self._rows) > 1:
            self._rows = [np.concatenate(self._rows)]
        rows = self._rows[0]
        return np.arange(first_tick, len(rows)) / TICKS_PER_SECOND, rows[first_tick:].T


def _spoilt(finding: Finding) -> Finding:
    """A rig that lost step with real time can make any ECU look right or wrong."""
    if finding.verdict not in (Verdict.PASS, Verdict.FAIL):
        return finding
    note = "the rig did not keep real time"
    return replace(finding, verdict=Verdict.NOT_OBSERVABLE, margin=None, time=None, note=note)


def overhead_of(truth: Trace, scene: Scene) -> Overhead:
    world, coarse = scene.world, slice(None, None, _OVERHEAD_TICKS)
    body, road, traffic = world.body, world.road, world.traffic
    wheelbase = body.front_arm + body.rear_arm
    size = wheelbase + 2 * OVERHANG, 2 * body.half_width
    own = Actor(truth["station"][coarse] - wheelbase / 2, truth["offset"][coarse].copy(), *size)
    others = [
        Actor(
            truth[f"actor{n}_station"][coarse].copy(),
            truth[f"actor{n}_offset"][coarse].copy(),
            traffic.length[n],
            traffic.width[n],
        )
        for n in range(traffic.count)
    ]
    lanes = int(road.lanes), road.lane_width, road.marking_width
    gap = road.unmarked_from, road.unmarked_until, int(road.unmarked_side)
    return Overhead(truth["time"][coarse].copy(), own, others, *lanes, gap)
