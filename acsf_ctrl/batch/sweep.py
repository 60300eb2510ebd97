"""The runs of a sweep, as tasks that any process can do."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from acsf_ctrl.batch.carried import Carried
from acsf_ctrl.batch.fingerprint import digest_of, source_digest
from acsf_ctrl.codec.vehicle_map import VehicleMap, builtin_map
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.procedures.performance import Bench, Performance
from acsf_ctrl.procedures.whole_range import Point, procedure_at
from acsf_ctrl.report.margins import severity
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.results import Run, Verdict
from acsf_ctrl.sim.lockstep import Lockstep


@dataclass(frozen=True)
class Sweep:
    """What all its runs share. Without `vehicle_map`, frames follow the project's own DBC."""

    bench: Bench
    vehicle_map: Carried[VehicleMap] | None

    def fingerprint(self, points: Sequence[Point]) -> str:
        bus = self.vehicle_map.digest if self.vehicle_map else ""
        parts = source_digest(), repr(self.bench), bus, *(each.name for each in points)
        return digest_of(part.encode() for part in parts)

    def perform(self, point: Point, sketch: Sketch | None = None) -> Performance:
        """The run keeps the requirements that it is for, and any other that failed."""
        calibration = self.bench.calibration
        later = bool(calibration.later_categories)
        bus = self.vehicle_map.value() if self.vehicle_map else builtin_map(later=later)
        coupling = Lockstep(limits_of(calibration), bus)
        run, logbook = self.bench.perform(procedure_at(calibration, point), coupling, sketch)
        kept = [f for f in run.findings if f.id in run.focus or f.verdict == Verdict.FAIL]
        return Performance(replace(run, findings=kept), logbook)

    def runs_at(self, points: Sequence[Point]) -> list[Run]:
        return [self.perform(point).run for point in points]


def worst_cases(points: Sequence[Point], runs: Sequence[Run]) -> list[int]:
    """For each test, the worst run of each of its requirements, and its first invalid run."""
    worst: dict[tuple[str, str], tuple[tuple[bool, float], int]] = {}
    for index, (point, run) in enumerate(zip(points, runs, strict=True)):
        cases = {finding.id: severity(finding) for finding in run.findings}
        if run.verdict == Verdict.INVALID:
            cases = {Verdict.INVALID: (False, 0.0)}
        for requirement, rank in cases.items():
            key = point.test, requirement
            worst[key] = min(worst.get(key, (rank, index)), (rank, index))
    return sorted({index for _, index in worst.values()})
