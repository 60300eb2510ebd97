"""How a plot, a timeline and a mark are drawn."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform

from acsf_ctrl.errors import plain
from acsf_ctrl.report.margins import is_number, margin_text
from acsf_ctrl.report.panels import Panel
from acsf_ctrl.report.sketch import Column, Sketch
from acsf_ctrl.report.symbols import BLUE, RED, SIZE, STROKE_WIDTH, YELLOW, Symbol
from acsf_ctrl.report.timeline import Row
from acsf_ctrl.results import Finding, Verdict

INK, MUTED, _RULE, _INVALID = "#1c2530", "#566270", "#e3e7ec", "#a583d1"
STYLE: dict[str, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#b4bcc6",
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.titley": 1.0,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans"],
    "font.size": 7.5,
    "grid.color": _RULE,
    "grid.linewidth": 0.5,
    "lines.solid_capstyle": "round",
    "svg.fonttype": "none",
    "text.color": INK,
    "text.parse_math": False,
    "xtick.bottom": False,
    "xtick.color": MUTED,
    "xtick.major.pad": 1,
    "ytick.color": MUTED,
    "ytick.labelsize": 7,
    "ytick.left": False,
    "ytick.major.pad": 0,
}
_CURVE_COLOURS = (BLUE, "#2a9d8f")
_LARGEST_DRAWN = 1e9  # matplotlib overflows near the end of the floats
_MOST_DURATIONS = 6
_DURATION_WIDTH = 0.075  # of the time axis
_SYMBOL_PT = 12
_LABELS_PT = -114  # from the left edge of the axes
_COMMANDS = {"M": Path.MOVETO, "L": Path.LINETO, "Q": Path.CURVE3, "C": Path.CURVE4}


def draw_panel(axes: Axes, panel: Panel, sketch: Sketch, tightest: Finding | None) -> None:
    """`tightest` is the worst finding about this quantity."""
    _label(axes, panel.title, 4.5)
    _label(axes, panel.unit, -5, MUTED)
    curves = [_curve(sketch, name, panel.scale) for name in panel.curves]
    for (time, values), label, colour in zip(
        curves, panel.curves.values(), _CURVE_COLOURS, strict=False
    ):
        axes.plot(time, values, color=colour, linewidth=1, scalex=False)
        if label:
            _label(axes, f"\N{EM DASH} {label}", -14.5, colour, 28 * _CURVE_COLOURS.index(colour))
    drawn = np.concatenate([values for _, values in curves])
    _draw_limits(axes, panel, sketch, drawn)
    low, high = axes.dataLim.intervaly
    low, high = min(low, 0), max(high, 0)
    room = 0.14 * (high - low) or 1
    axes.set_ylim(low - room, high + room)
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    if tightest is not None and is_number(tightest.time):
        _point_at(axes, tightest)


def draw_timeline(
    axes: Axes, rows: Sequence[Row], sketch: Sketch, deadlines: Mapping[str, float]
) -> None:
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.set_yticks([])
    beside = _shifted(axes, axes.get_yaxis_transform(), _LABELS_PT, 0)
    for place, row in enumerate(rows):
        spans = sketch.spans(row.signal, row.code)
        axes.text(0, place, row.label, transform=beside, va="center_baseline")
        _draw_bars(axes, sketch.spans(row.signal, None), place, 0.1, _INVALID)
        _draw_bars(axes, spans, place, 0.31, row.colour)
        if row.is_output and 0 < len(spans) <= _MOST_DURATIONS and sketch.is_exact(row.signal):
            _write_durations(axes, spans, place, row.colour)
        if row.deadline in deadlines:
            due = Line2D([deadlines[row.deadline]], [place], marker="D", markersize=4, zorder=4)
            due.set(markerfacecolor="white", markeredgecolor=INK, markeredgewidth=0.8)
            axes.add_artist(due)
        if row.symbol:
            _draw_symbol(axes, row.symbol, 1 - (place + 0.5) / len(rows))


def mark(stack: Sequence[Axes], finding: Finding, label: str) -> None:
    """A line through all the axes at the time of a finding, named at the top."""
    share, colour = _share(stack[0], finding), _colour(finding)
    for axes in stack:
        line = Line2D([share] * 2, [0, 1], linewidth=0.8, linestyle=":", color=colour)
        line.set_transform(axes.transAxes)
        axes.add_artist(line)
    above = _shifted(stack[0], stack[0].transAxes, 0, 11)
    side = "left" if share < 0.2 else "right" if share > 0.8 else "center"
    stack[0].text(share, 1, label, transform=above, ha=side, color=colour, weight="bold")


def _point_at(axes: Axes, finding: Finding) -> None:
    share, colour = _share(axes, finding), _colour(finding)
    pointer = Line2D([share], [1], marker="v", markersize=3.5, color=colour, clip_on=False)
    pointer.set_transform(_shifted(axes, axes.transAxes, 0, 2))
    axes.add_artist(pointer)
    side, gap_pt = ("right", -5) if share > 0.7 else ("left", 5)
    beside = _shifted(axes, axes.transAxes, gap_pt, 1.8)
    label = plain(f"margin {margin_text(finding)}")
    axes.text(share, 1, label, transform=beside, ha=side, size=6.5, color=colour)


def _share(axes: Axes, finding: Finding) -> float:
    """How far along the time axis a finding lies."""
    return float(np.interp(finding.time or 0.0, axes.get_xlim(), [0, 1]))


def _colour(finding: Finding) -> str:
    return RED if finding.verdict == Verdict.FAIL else INK


def _shifted(axes: Axes, transform: Transform, right_pt: float, up_pt: float) -> Transform:
    return transform + ScaledTranslation(right_pt / 72, up_pt / 72, axes.figure.dpi_scale_trans)


def _label(axes: Axes, text: str, up_pt: float, colour: str = INK, in_pt: float = 0) -> None:
    place = _shifted(axes, axes.transAxes, _LABELS_PT + in_pt, up_pt)
    axes.text(0, 0.5, text, transform=place, color=colour)


def _write_durations(axes: Axes, spans: Column, place: int, colour: str) -> None:
    """Annex 8, 3.1.1.1 wants them recorded. One that the run's ends cut short is left out."""
    first, last = axes.get_xlim()
    room = _DURATION_WIDTH * (last - first)
    gaps = np.diff([first, *spans.ravel(), last])[::2]
    for (start, end), before, after in zip(spans, gaps[:-1], gaps[1:], strict=True):
        if before == 0 or after == 0:
            continue
        if end - start > room:
            time, side, ink = (start + end) / 2, "center", INK if colour == YELLOW else "white"
        elif after > room:
            time, side, ink = end + room / 12, "left", INK
        elif before > 2 * room:
            time, side, ink = start - room / 12, "right", INK
        else:
            continue
        duration = f"{end - start:.2f} s"
        axes.text(time, place, duration, color=ink, ha=side, va="center_baseline", size=6.5)


def _curve(sketch: Sketch, name: str, scale: float) -> tuple[Column, Column]:
    """Through both extremes of every bin, in the order of the trend."""
    lows, highs = (side.clip(-_LARGEST_DRAWN, _LARGEST_DRAWN) for side in sketch.extremes(name))
    falling = np.diff(lows + highs, prepend=np.nan) < 0
    values = np.where(falling, [highs, lows], [lows, highs]).T.ravel()
    edges = sketch.edges
    time = edges[:-1, None] + np.diff(edges)[:, None] * [0.25, 0.75]
    return time.ravel(), values * scale


def _draw_limits(axes: Axes, panel: Panel, sketch: Sketch, drawn: Column) -> None:
    if panel.limit is None:
        return
    if isinstance(panel.limit, str):
        time, limit = _curve(sketch, panel.limit, panel.scale)
    else:
        time, limit = sketch.edges[[0, -1]], np.full(2, panel.limit)
    for side in _sides(drawn) if panel.mirrored else [1]:
        axes.plot(time, side * limit, color=RED, linewidth=0.8, dashes=(5, 2.5), scalex=False)


def _sides(drawn: Column) -> list[int]:
    """The directions in which a curve goes any distance, so that the plot is not half empty."""
    reach = {side: np.nanmax(side * drawn) for side in (1, -1)}
    return [side for side in reach if reach[side] >= 0.2 * max(reach.values())]


def _draw_bars(axes: Axes, stretches: Column, place: int, half: float, colour: str) -> None:
    """The outline keeps a bar of one tick visible."""
    if len(stretches):
        corners = np.empty((len(stretches), 4, 2))
        corners[..., 0] = stretches[:, [0, 1, 1, 0]]
        corners[..., 1] = place + half * np.array([-1, -1, 1, 1])
        bars = Path.make_compound_path_from_polys(corners)
        axes.add_artist(PathPatch(bars, color=colour, linewidth=0.6, zorder=2))


def _draw_symbol(axes: Axes, symbol: Symbol, height: float) -> None:
    box = axes.bbox.transformed(axes.figure.dpi_scale_trans.inverted())
    inches = _SYMBOL_PT / SIZE / 72
    place = Affine2D().translate(-SIZE - 6, -SIZE / 2).scale(inches, -inches)
    place.translate(box.x0, box.y0 + height * box.height)
    transform = place + axes.figure.dpi_scale_trans
    common: dict[str, Any] = {"color": symbol.colour, "transform": transform, "clip_on": False}
    width = STROKE_WIDTH * _SYMBOL_PT / SIZE
    outline = PathPatch(_path(symbol.outline), fill=False, linewidth=width, **common)
    outline.set(capstyle="round", joinstyle="round", snap=False)
    axes.add_artist(outline)
    if symbol.solid:
        axes.add_artist(PathPatch(_path(symbol.solid), linewidth=0, snap=False, **common))


@cache
def _path(data: str) -> Path:
    points, codes = [], []
    for command, numbers in re.findall(r"([A-Z])([^A-Z]*)", data):
        pairs = np.array(numbers.split() or [0, 0], float).reshape(-1, 2)
        points += list(pairs)
        codes += [_COMMANDS.get(command, Path.CLOSEPOLY)] * len(pairs)
    return Path(points, codes)
