"""All procedures for one calibration, and the choice among them."""

from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Protocol, TypeVar

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.errors import InputError, nearest
from acsf_ctrl.procedures import corrective, faults, lane_keeping, parking
from acsf_ctrl.procedures.later import annex7, category_b2, category_c, category_d
from acsf_ctrl.procedures.procedure import Procedure


def catalogue(
    calibration: Calibration, *, own_bus: bool = True, own_ecu: bool = True
) -> list[Procedure]:
    """Bus faults need the project's own messages.

    This controller can be opted in to a later category for a run; another ECU has those that its
    calibration declares.
    """
    families = (corrective, lane_keeping, parking, *([faults] if own_bus else []))
    found = [procedure for family in families for procedure in family.procedures(calibration)]
    later = {
        "C": category_c.procedures,
        "D": category_d.procedures,
        "B2": category_b2.procedures,
        "E": annex7.procedures,
    }
    for category, procedures in later.items():
        declared = category in calibration.later_categories
        if declared or (own_bus and own_ecu):
            opted = calibration if declared else opted_in(calibration, category)
            found += [replace(each, calibration=opted) for each in procedures(opted)]
    return found


def opted_in(calibration: Calibration, category: str) -> Calibration:
    sections = calibration.model_dump()
    sections["lane_change"]["categories"] = [category] if category in ("C", "D") else []
    sections["automated"]["category"] = "none" if category in ("C", "D") else category
    return Calibration(**sections)


class _Named(Protocol):
    @property
    def name(self) -> str: ...


Named = TypeVar("Named", bound=_Named)


def choose(procedures: Sequence[Named], patterns: Sequence[str]) -> list[Named]:
    """A pattern is a name, its first parts, or has shell wildcards. Each must match something."""

    def matches(name: str, pattern: str) -> bool:
        return any(fnmatchcase(name, pattern + ending) for ending in ("", "-*", ".*"))

    names = [procedure.name for procedure in procedures]
    for pattern in patterns:
        if not any(matches(name, pattern) for name in names):
            raise InputError(
                f"no procedure matches {pattern!r}{nearest(pattern, names)}; see --list"
            )
    return [
        procedure
        for procedure in procedures
        if not patterns or any(matches(procedure.name, pattern) for pattern in patterns)
    ]
