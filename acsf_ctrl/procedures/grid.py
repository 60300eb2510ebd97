"""The points of a sweep, and their heat maps."""

from collections.abc import Sequence
from itertools import groupby, product

import numpy as np

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.corrective import has_own_law
from acsf_ctrl.procedures.lane_keeping import speed_ranges
from acsf_ctrl.procedures.procedure import SIDES
from acsf_ctrl.procedures.whole_range import TESTS, Point, ay_max_at, most_demand
from acsf_ctrl.report.heat_maps import Grid, Placed, TestMaps, heat_maps
from acsf_ctrl.results import Run

_INSIDE_KMH = 0.5  # a run on the very edge of a range would spend half its time outside


def points_of(
    calibration: Calibration,
    speeds: int,
    levels: int,
    loads: Sequence[float],
    delays: Sequence[float],
) -> list[Point]:
    loads, delays = _distinct(loads, 3), _distinct(delays, 2)  # a delay is whole ticks
    points = [
        Point(name, *place)
        for name, test in TESTS.items()
        for place in product(
            _speeds(calibration, speeds, corrective=test.corrects),
            _distinct(np.linspace(*test.levels, levels).tolist(), 3),
            SIDES,
            loads,
            delays,
        )
    ]
    return [point for point in points if _exists(calibration, point)]


def grid_of(points: Sequence[Point], runs: Sequence[Run]) -> Grid:
    tests = []
    for name, pairs in groupby(zip(points, runs, strict=True), lambda pair: pair[0].test):
        test = TESTS[name]
        placed = [
            Placed(run, point.kmh, point.level, test.level_text(point.level), _conditions(point))
            for point, run in pairs
        ]
        verdicts = [each.run.verdict for each in placed]
        tests.append(TestMaps(test.title, test.paragraph, test.axis, verdicts, heat_maps(placed)))
    sides = " and ".join(sorted({point.side for point in points}))
    loads = ", ".join(f"{load * 100:g}" for load in sorted({point.load for point in points}))
    delays = ", ".join(f"{delay:g}" for delay in sorted({point.delay for point in points}))
    return Grid(f"{sides}, loads of {loads} % and sensor delays of {delays} s", tests)


def _conditions(point: Point) -> tuple[str, ...]:
    return f"to the {point.side}", f"at {point.load * 100:g} % load", f"at {point.delay:g} s delay"


def _speeds(calibration: Calibration, count: int, corrective: bool) -> list[float]:
    """Evenly spaced, and for lane keeping also on both sides of each edge of the table."""
    ranges = [(band.low, band.high) for band in speed_ranges(calibration)]
    if corrective and has_own_law(calibration):
        ranges = [(calibration.corrective.v_min_kmh, calibration.corrective.v_max_kmh)]
    if not ranges:
        return []
    insets = [(low, high, min(_INSIDE_KMH, (high - low) / 2)) for low, high in ranges]
    edges = [kmh for low, high, inset in insets for kmh in (low + inset, high - inset)]
    between = np.linspace(edges[0], edges[-1], count)[1:-1].round()
    clear = [kmh for kmh in between.tolist() if min(abs(kmh - edge) for edge in edges) > 1]
    return _distinct([*edges, *(kmh for kmh in clear if edges[0] < kmh < edges[-1])], 2)


def _exists(calibration: Calibration, point: Point) -> bool:
    if point.test == "3.1.1-long":  # a function that gives up sooner has no long intervention
        return calibration.corrective.max_duration_s > calibration.vehicle_class.long_intervention_s
    if point.test == "3.2.2":
        return ay_max_at(calibration, point.kmh) + point.level <= 2 * most_demand(point.kmh)
    return True


def _distinct(values: Sequence[float], decimals: int) -> list[float]:
    return sorted({round(value, decimals) + 0.0 for value in values})
