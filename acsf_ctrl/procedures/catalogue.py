"""All procedures for one calibration, and the choice among them."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.errors import InputError, nearest
from acsf_ctrl.procedures import corrective, faults, lane_keeping, parking
from acsf_ctrl.procedures.procedure import Procedure


def catalogue(calibration: Calibration, *, own_bus: bool = True) -> list[Procedure]:
    """The bus faults are those of the project's own messages."""
    families = (corrective, lane_keeping, parking, *([faults] if own_bus else []))
    return [procedure for family in families for procedure in family.procedures(calibration)]


def choose(procedures: Sequence[Procedure], patterns: Sequence[str]) -> list[Procedure]:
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
