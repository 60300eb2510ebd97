"""The product's own lists of monitors and procedures, and the paragraphs that they cite."""

from typing import NamedTuple

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.checker.judge import MONITORS
from acsf_ctrl.checker.later.monitors import LATER_MONITORS
from acsf_ctrl.checker.monitor import Monitor
from acsf_ctrl.procedures.catalogue import catalogue
from acsf_ctrl.procedures.procedure import Procedure

OWN_RULES = "fault-"
"""The procedures for bus faults show rules of this project's, which have no paragraph."""


class Registries(NamedTuple):
    monitors: list[Monitor]
    procedures: list[Procedure]

    def monitors_of(self, entry, table):
        """Those that cite it, or that its procedures must exercise, or that the table adds."""
        shown = {name for each in self._performing(entry, table) for name in each.shows}
        ids = {*entry.monitors, *(() if entry.number.startswith("5.") else shown)}
        return [each for each in self.monitors if each.paragraph == entry.name or each.id in ids]

    def procedures_of(self, entry, table):
        """A test's own procedures; for a rule, those that must exercise one of its monitors."""
        performing = self._performing(entry, table)
        if entry.part.file in ("annex8", "annex7", "netherlands"):
            return performing
        ids = {each.id for each in self.monitors_of(entry, table)}
        return [each for each in self.procedures if ids & set(each.shows) or each in performing]

    def _performing(self, entry, table):
        return [each for each in self.procedures if cited_by(each, table) == entry.name]


def live():
    return Registries([*MONITORS, *LATER_MONITORS], catalogue(Calibration()))


def cited_by(procedure, table):
    """The paragraph in its name, as in annex8-3.2.4-low or annex7-TR1; None if it has none."""
    family, number, *_ = procedure.name.split("-")
    if family == "annex8":
        return number if number.startswith("5.") else f"Annex 8, {number}"
    if family == "annex7":
        return next((entry.name for entry in table if entry.run == number), number)
    return None
