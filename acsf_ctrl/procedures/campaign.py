"""Procedures performed one after another, into one results folder."""

from collections.abc import Callable
from pathlib import Path

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.performance import Bench, Performance, save_evidence
from acsf_ctrl.procedures.procedure import Procedure
from acsf_ctrl.report.context import Context
from acsf_ctrl.report.results_folder import write_results
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.results import Condition, Run
from acsf_ctrl.sim.coupling import Coupling
from acsf_ctrl.sim.vehicles import VEHICLES, vehicle_for
from acsf_ctrl.sim.world import LANE_WIDTH, MARKING_WIDTH


class Campaign:
    """`couple` gives each run its ECU; `foreign` names it unless it is this controller."""

    def __init__(
        self,
        bench: Bench,
        folder: Path,
        couple: Callable[[Calibration], Coupling | None] = lambda _: None,
        foreign: str | None = None,
        channel: str = "can0",
    ) -> None:
        self._bench, self._folder, self._couple = bench, folder, couple
        self._foreign, self._channel = foreign, channel
        self.sketches: dict[str, Sketch] = {}
        self.runs: list[Run] = []

    def perform(self, procedure: Procedure) -> Performance:
        sketch = Sketch()
        coupling = self._couple(procedure.calibration or self._bench.calibration)
        performance = self._bench.perform(procedure, coupling, sketch)
        self.runs.append(save_evidence(self._folder, performance, self._channel))
        self.sketches[procedure.name] = sketch
        return performance

    def give_up(self, procedure: Procedure, cause: str) -> None:
        unmet = Condition("The procedure is performed", met=False, measured=cause)
        self.runs.append(Run(procedure.name, procedure.title, [], [unmet]))

    def write_report(self) -> Path:
        context = rig_context(self._bench, self._foreign)
        return write_results(self._folder, self.runs, self.sketches, context)


def rig_context(bench: Bench, foreign: str | None = None) -> Context:
    category = bench.calibration.vehicle.category
    vehicle = VEHICLES[bench.vehicle] if bench.vehicle else vehicle_for(category)
    facts = {
        "Vehicle": f"a {vehicle.name} of {vehicle.mass:g} kg, wheelbase {vehicle.wheelbase:g} m",
        "Road": "flat and dry, unless a run names a slope",
        "Lane": f"{LANE_WIDTH:g} m between continuous markings {MARKING_WIDTH:g} m wide",
        "Lateral acceleration": "at the centre of gravity, without roll",
        "Time": "real time" if foreign else "in lockstep with the controller",
    }
    return Context(
        calibration=bench.calibration,
        subject=foreign or "the reference controller",
        simulated=True,
        filtered=False,
        immediately_s=bench.immediately_s,
        seed=bench.seed,
        facts=facts,
        reference=foreign is None,
    )
