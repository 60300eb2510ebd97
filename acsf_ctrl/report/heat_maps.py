"""The margins of a sweep, laid out by speed and level."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from acsf_ctrl.report.margins import is_judged, is_number, severity
from acsf_ctrl.results import Finding, Run, Verdict


class Placed(NamedTuple):
    """`conditions` name the run's direction, load and delay."""

    run: Run
    kmh: float
    level: float
    level_text: str
    conditions: tuple[str, ...]


class Cell(NamedTuple):
    verdict: Verdict
    text: str
    heat: float  # 0 at the map's widest margin, 1 at its tightest
    run: str
    worst: bool


class HeatMap(NamedTuple):
    worst: Finding
    speeds: list[float]
    rows: list[tuple[str, list[Cell | None]]]
    by_condition: list[tuple[str, Finding]]


class TestMaps(NamedTuple):
    title: str
    paragraph: str
    axis: str
    verdicts: list[Verdict]
    maps: list[HeatMap]


class Grid(NamedTuple):
    spread: str
    tests: list[TestMaps]


_Case = tuple[Placed, Finding]


def heat_maps(placed: Sequence[Placed]) -> list[HeatMap]:
    """One for each requirement that these runs list."""
    ids = dict.fromkeys(finding.id for each in placed for finding in each.run.findings)
    return [_heat_map(placed, requirement) for requirement in ids]


def _heat_map(placed: Sequence[Placed], requirement: str) -> HeatMap:
    cases = [(each, f) for each in placed for f in each.run.findings if f.id == requirement]
    by_place, by_condition = defaultdict(list), defaultdict(list)
    for case in cases:
        by_place[case[0].level, case[0].kmh].append(case)
        for label in case[0].conditions if is_judged(case[1]) else ():
            by_condition[label].append(case)
    least = {place: _least(its_cases) for place, its_cases in by_place.items()}
    worst = _least(cases)
    margins = [finding.margin for _, finding in least.values() if is_number(finding.margin)]
    span = min(margins, default=0.0), max(margins, default=0.0)
    cells = {place: _cell(case, span, case is worst) for place, case in least.items()}
    for each in placed:  # so that no cell looks like a pass while a run in it shows nothing
        known = cells.get((each.level, each.kmh))
        if each.run.verdict == Verdict.INVALID and not (known and known.verdict == Verdict.FAIL):
            cells[each.level, each.kmh] = Cell(Verdict.INVALID, "?", 0, each.run.name, False)
    speeds = sorted({each.kmh for each in placed})
    levels = sorted({(each.level, each.level_text) for each in placed}, reverse=True)
    order = sorted(by_condition, key=lambda label: _position(label, placed))
    return HeatMap(
        worst[1],
        speeds,
        [(text, [cells.get((level, kmh)) for kmh in speeds]) for level, text in levels],
        [(label, _least(by_condition[label])[1]) for label in order],
    )


def _least(cases: Iterable[_Case]) -> _Case:
    return min(cases, key=lambda case: severity(case[1]))


def _position(label: str, placed: Sequence[Placed]) -> int:
    return next(each.conditions.index(label) for each in placed if label in each.conditions)


def _cell(case: _Case, span: tuple[float, float], worst: bool) -> Cell:
    (run, *_), finding = case
    if not is_number(finding.margin):
        text = "✓" if finding.verdict == Verdict.PASS else "✗"
        return Cell(finding.verdict, text, 0, run.name, False)
    tightest, widest = span
    heat = (widest - finding.margin) / (widest - tightest) if widest - tightest > 0.005 else 0
    decimals = 2 if abs(finding.margin) < 10 else 1
    return Cell(finding.verdict, f"{finding.margin:.{decimals}f}", heat, run.name, worst)
