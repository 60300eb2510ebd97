"""report.html: one file that needs no script and asks for nothing else."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from itertools import groupby
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from acsf_ctrl.errors import plain
from acsf_ctrl.report import margins, overview
from acsf_ctrl.report.context import PRODUCT, Context
from acsf_ctrl.report.figure import inline_svg
from acsf_ctrl.report.heat_maps import Grid
from acsf_ctrl.report.overview import Standing
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.report.symbols import SYMBOLS
from acsf_ctrl.results import Run, Verdict

_CHAPTERS = {
    "5.1.6.1": "Corrective steering (CSF)",
    "5.6.1": "Category A: parking and remote parking",
    "5.6.2": "Category B1: lane keeping",
    "later series": "Categories C and D, by summaries of a later series: no approval evidence",
    "draft": "Categories B2 and E, by a working draft of 2015: no approval evidence",
    "project": "This project's own requirements, which the regulation does not make",
}


def report_html(
    runs: Sequence[Run], sketches: Mapping[str, Sketch], context: Context, grid: Grid | None = None
) -> bytes:
    """Of a `grid`, only the runs that have a trace are shown one by one."""
    if grid:
        runs = sorted(runs, key=lambda run: run.trace is None)
    shown = [run for run in runs if run.trace or not grid]
    standings = overview.standings(runs)
    figures = [
        inline_svg(run, sketches[run.name], context.calibration, salt=str(index))
        if run.name in sketches
        else None
        for index, run in enumerate(shown)
    ]
    page = _environment().get_template("report.html")
    return page.render(
        product=PRODUCT,
        context=context,
        written=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        verdict=overview.overall(runs),
        runs=runs,
        shown=shown,
        grid=grid,
        run_tally=Counter(run.verdict for run in runs),
        standings=standings,
        tally=Counter(standing.verdict for standing in standings),
        chapters=[(title, list(group)) for title, group in groupby(standings, _chapter)],
        unobservable={each.finding for each in standings if each.verdict == Verdict.NOT_OBSERVABLE},
        has_later=any(each.finding.paragraph.startswith(margins.LATER) for each in standings),
        sketches=sketches,
        figures=figures,
        symbols=SYMBOLS.values(),
    ).encode()


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("acsf_ctrl.report"),
        autoescape=True,
        finalize=_printable,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "margin": margins.margin_text,
        "time": margins.time_text,
        "headline": margins.headline,
        "counted": overview.counted,
        "credited": overview.credited,
        "tally": overview.tally_text,
        "why_invalid": overview.why_invalid,
        "link": lambda path: quote(os.fsencode(path)),
    }
    environment.tests["judged"] = margins.is_judged
    return environment


def _printable(value: object) -> object:
    """A file's name may hold control characters, or bytes that are no UTF-8."""
    return plain(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _chapter(standing: Standing) -> str:
    paragraph = standing.finding.paragraph
    titles = (title for start, title in _CHAPTERS.items() if paragraph.startswith(start))
    return next(titles, "Further requirements")
