"""The rig as the built-in procedures see it, with the handles that are not public."""

from typing import Any

from acsf_ctrl.procedures.logbook import Logbook
from acsf_ctrl.procedures.rig import Rig
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.results import Finding, Run, Verdict
from acsf_ctrl.sim.coupling import Coupling
from acsf_ctrl.sim.state import World

OWN_RULE = "project"
"""In the place of a paragraph: the regulation does not ask for this."""


class CannotGoOnError(Exception):
    """The script ends here, and the run is invalid."""


class Stage(Rig):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._own_findings: dict[str, Finding] = {}

    @property
    def world(self) -> World:
        return self._world

    @property
    def coupling(self) -> Coupling:
        return self._coupling

    @property
    def logbook(self) -> Logbook:
        return self._log

    def insist(self, statement: str, met: object, measured: str = "") -> None:
        self.expect(statement, met, measured)
        if not met:
            raise CannotGoOnError

    def require(self, name: str, statement: str, outcome: bool | float, unit: str = "s") -> None:
        """A rule of this project's, by its margin or as kept or not. The worst outcome stands."""
        margin = None if isinstance(outcome, bool) else round(outcome, 6)
        verdict = Verdict.PASS if (outcome if margin is None else margin >= 0) else Verdict.FAIL
        new = Finding(OWN_RULE, name, statement, verdict, margin, unit, self.time)
        self._own_findings[name] = min(
            self._own_findings.get(name, new),
            new,
            key=lambda each: (each.verdict == Verdict.PASS, each.margin or 0),
        )

    def conclude(self, sketch: Sketch | None, immediately_s: float) -> Run:
        return self._judge(sketch, immediately_s, list(self._own_findings.values()))
