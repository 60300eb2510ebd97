"""One run's figure: plots with their limits above a timeline, on one time axis."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.errors import InputError, plain
from acsf_ctrl.recordings.output import whole_file
from acsf_ctrl.report.drawing import INK, MUTED, STYLE, mark
from acsf_ctrl.report.margins import headline, is_number, margin_text, worst
from acsf_ctrl.report.panel_drawing import draw_panel
from acsf_ctrl.report.panels import panels_of
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.report.timeline import deadlines_of, rows_of
from acsf_ctrl.report.timeline_drawing import draw_timeline
from acsf_ctrl.results import Run

# In inches. Fixed, like the places of labels: automatic layout would double the time.
_WIDTH, _LEFT, _RIGHT = 8.0, 1.66, 0.16
_TITLE, _TOP, _MARK, _GAP, _BOTTOM = 0.22, 0.06, 0.26, 0.17, 0.4
_PANEL, _ROW, _LANE = 0.62, 0.18, 0.3
_IMAGE_FORMATS = ("png", "svg", "pdf")


def inline_svg(run: Run, sketch: Sketch, calibration: Calibration, salt: str) -> str | None:
    """An element for a page, or None if there is nothing to draw. `salt` keeps its ids its own."""
    text = io.StringIO()
    with _styled(salt):
        figure = _figure(run, sketch, calibration, titled=False)
        if figure is None:
            return None
        figure.savefig(text, format="svg")
    body = text.getvalue().partition("</metadata>")[2]
    body = re.sub(r'<style.*?</style>|(?<=<g) id="[^"]*"', "", body)
    body = re.sub(r' d="[^"]*"', lambda data: _shortened(data[0]), body)
    width, height = figure.get_size_inches() * 72
    return f'<svg viewBox="0 0 {width:g} {height:g}">' + " ".join(body.split())


def save_figure(path: Path, run: Run, sketch: Sketch, calibration: Calibration) -> None:
    """Save the run's figure, with its title, in the format that the name's ending gives."""
    ending = path.suffix.lower().lstrip(".")
    if ending not in _IMAGE_FORMATS:
        raise InputError(f"{path}: a figure's name ends in .png, .svg or .pdf")
    with _styled(salt="figure"):
        figure = _figure(run, sketch, calibration, titled=True)
        if figure is None:
            raise InputError(f"{path}: {run.name} has no signal that can be drawn")
        with whole_file(path) as file:
            figure.savefig(file, format=ending, dpi=160)


def _shortened(path_data: str) -> str:
    """A tenth of a point is finer than a printer's dot, and halves the page."""
    return re.sub(r"(?<=\.\d)\d+| (?=\n)|(?<=[A-Z]) ", "", path_data).replace("\n", "")


@contextmanager
def _styled(salt: str) -> Iterator[None]:
    """The same look, whatever the user's matplotlibrc says."""
    with style.context(["default", STYLE | {"svg.hashsalt": salt}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
        yield


def _figure(run: Run, sketch: Sketch, calibration: Calibration, titled: bool) -> Figure | None:
    if sketch.ticks == 0:
        return None
    deadlines = deadlines_of(run)
    panels, rows = panels_of(run, sketch, calibration), rows_of(sketch, deadlines)
    heights = [_PANEL] * len(panels) + ([_ROW * len(rows)] if rows else [])
    if not heights:
        return None
    top = _TOP + titled * _TITLE
    road = _LANE * (sketch.overhead.lanes + 0.5) if sketch.overhead else 0.0
    figure, stack = _stacked(heights, top=top + _MARK + (road and road + _BOTTOM))
    if sketch.overhead:
        total = figure.get_figheight()
        box = _LEFT / _WIDTH, 1 - (top + road) / total, 1 - (_LEFT + _RIGHT) / _WIDTH, road / total
        sketch.overhead.draw(figure.add_axes(box))
    for axes in stack:
        axes.set_xlim(sketch.edges[0], sketch.edges[-1])
        axes.tick_params(labelbottom=axes is stack[-1])
    stack[-1].set_xlabel("Time, s")
    for axes, panel in zip(stack, panels, strict=False):
        draw_panel(axes, panel, sketch, worst(filter(panel.shows, run.findings)))
    if rows:
        draw_timeline(stack[-1], rows, sketch, deadlines)
    _mark_worst(stack, run)
    if titled:
        top = 1 - _TOP / figure.get_figheight()
        figure.text(0.01, top, plain(run.title), va="top", size=10, weight="bold", color=INK)
        figure.text(0.99, top, plain(run.name), va="top", ha="right", color=MUTED)
    return figure


def _stacked(heights: list[float], top: float) -> tuple[Figure, list[Axes]]:
    total = top + sum(heights) + _GAP * (len(heights) - 1) + _BOTTOM
    figure = Figure(figsize=(_WIDTH, total))
    stack = []
    for height in heights:
        top += height
        box = _LEFT / _WIDTH, 1 - top / total, 1 - (_LEFT + _RIGHT) / _WIDTH, height / total
        axes = figure.add_axes(box)
        axes.xaxis.set_label_coords(0.5, -_BOTTOM / 2 / height)
        axes.yaxis.set_label_coords(0, 0.5)
        stack.append(axes)
        top += _GAP
    return figure, stack


def _mark_worst(stack: list[Axes], run: Run) -> None:
    finding = headline(run)
    if finding is not None and is_number(finding.time):
        mark(stack, finding, plain(f"{finding.id} {margin_text(finding)}"))
