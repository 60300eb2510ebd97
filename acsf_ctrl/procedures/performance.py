"""Performing one procedure, and keeping its evidence."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.logbook import Logbook
from acsf_ctrl.procedures.procedure import Procedure
from acsf_ctrl.procedures.stage import CannotGoOnError, Stage
from acsf_ctrl.recordings.candump import candump_text
from acsf_ctrl.recordings.output import whole_file
from acsf_ctrl.recordings.trace_file import trace_writer
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.results import Condition, Run, Verdict
from acsf_ctrl.sim.coupling import Coupling


class Performance(NamedTuple):
    run: Run
    logbook: Logbook


@dataclass(frozen=True)
class Bench:
    """What all runs of one command share."""

    calibration: Calibration
    seed: int = 0
    vehicle: str | None = None
    immediately_s: float = 0.2

    def perform(
        self, procedure: Procedure, coupling: Coupling | None = None, sketch: Sketch | None = None
    ) -> Performance:
        setup = {"seed": self.seed, "vehicle": self.vehicle, **procedure.setup}
        rig = Stage(procedure.calibration or self.calibration, _coupling=coupling, **setup)
        with suppress(CannotGoOnError):
            for name in procedure.provokes:
                if name not in rig.coupling.inputs:
                    rig.insist(f"The map sends {name} to the ECU", False)
            procedure.script(rig)
        run = rig.conclude(sketch, self.immediately_s)
        verdicts = dict.fromkeys(procedure.shows, Verdict.NOT_EXERCISED)
        verdicts |= {each.id: each.verdict for each in run.findings if each.id in verdicts}
        missing = [
            f"{name} is {verdict}"
            for name, verdict in verdicts.items()
            if verdict not in (Verdict.PASS, Verdict.FAIL)
        ]
        judged = Condition(
            f"It shows {', '.join(procedure.shows)}", not missing, "; ".join(missing)
        )
        conditions = [*run.conditions, judged]
        run = replace(
            run,
            name=procedure.name,
            title=procedure.title,
            conditions=conditions,
            focus=procedure.shows,
        )
        return Performance(run, rig.logbook)


def save_evidence(folder: Path, performance: Performance, channel: str) -> Run:
    run, logbook = performance
    if not logbook.frames:
        return run
    trace, frames = f"traces/{run.name}.csv", f"frames/{run.name}.log"
    with trace_writer(folder / trace) as append:
        append(logbook.trace())
    with whole_file(folder / frames) as file:
        for stretch in logbook.frames:
            file.write(candump_text(stretch, channel))
    return replace(run, trace=trace, frames=frames)
