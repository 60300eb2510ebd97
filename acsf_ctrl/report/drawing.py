"""How a plot, a timeline and a mark are drawn."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D, ScaledTranslation, offset_copy

from acsf_ctrl.report.margins import is_number, margin_text
from acsf_ctrl.report.panels import Panel
from acsf_ctrl.report.sketch import Column, Sketch
from acsf_ctrl.report.symbols import BLUE, RED, SIZE, STROKE_WIDTH, Symbol
from acsf_ctrl.report.timeline import Row, spans
from acsf_ctrl.results import Finding, Verdict

INK, MUTED, _RULE, _INVALID = "#1c2530", "#566270", "#e3e7ec", "#d9c6ec"
STYLE: dict[str, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#b4bcc6",
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": MUTED,
    "axes.linewidth": 0.6,
    "font.family": "sans-serif",
    "font.sans-serif": ["Liberation Sans", "Arial", "DejaVu Sans"],
    "font.size": 8,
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
_SYMBOL_PT = 12
_LABELS_PT = -114  # from the left edge of the axes
_COMMANDS = {"M": Path.MOVETO, "L": Path.LINETO, "Q": Path.CURVE3, "C": Path.CURVE4}


def draw_panel(axes: Axes, panel: Panel, sketch: Sketch, tightest: Finding | None) -> None:
    """`tightest` is the worst finding about this quantity."""
    _label(axes, f"{panel.title},", 4.5)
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
        _label(axes, f"margin {margin_text(tightest)}", 0, _colour(tightest), corner=True)
        axes.plot(
            tightest.time,
            1,
            marker="v",
            markersize=4,
            color=_colour(tightest),
            clip_on=False,
            transform=axes.get_xaxis_transform(),
            scalex=False,
            scaley=False,
        )


def draw_timeline(axes: Axes, rows: Sequence[Row], sketch: Sketch) -> None:
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.set_yticks([])
    beside = offset_copy(
        axes.get_yaxis_transform(), axes.get_figure(root=True), _LABELS_PT, units="points"
    )
    for place, row in enumerate(rows):
        axes.text(0, place, row.label, transform=beside, va="center_baseline")
        _draw_bars(axes, spans(sketch, row.signal, None), place, 0.12, _INVALID)
        _draw_bars(axes, spans(sketch, row.signal, row.code), place, 0.27, row.colour)
        if row.symbol:
            _draw_symbol(axes, row.symbol, 1 - (place + 0.5) / len(rows))


def mark(stack: Sequence[Axes], finding: Finding, label: str) -> None:
    """A line through all the axes at the time of a finding, named at the top."""
    start, end = stack[0].get_xlim()
    time = min(max(finding.time or 0.0, start), end)
    for axes in stack:
        axes.axvline(time, color=_colour(finding), linewidth=0.8, linestyle=":")
    share = (time - start) / (end - start)
    stack[0].annotate(
        label,
        (share, 1),
        xycoords="axes fraction",
        xytext=(0, 4),
        textcoords="offset points",
        ha=("left", "center", "center", "center", "right")[min(int(share * 5), 4)],
        color=_colour(finding),
        weight="bold",
    )


def _colour(finding: Finding) -> str:
    return RED if finding.verdict == Verdict.FAIL else INK


def _label(
    axes: Axes, text: str, up_pt: float, colour: str = INK, in_pt: float = 0, corner: bool = False
) -> None:
    if corner:
        return
    place = offset_copy(
        axes.transAxes, axes.get_figure(root=True), _LABELS_PT + in_pt, up_pt, units="points"
    )
    axes.text(0, 0.5, text, transform=place, color=colour)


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
        corners = np.empty((len(stretches), 5, 2))
        corners[..., 0] = stretches[:, [0, 1, 1, 0, 0]]
        corners[..., 1] = place + half * np.array([-1, -1, 1, 1, -1])
        bars = Path.make_compound_path_from_polys(corners[:, :4])
        axes.add_artist(PathPatch(bars, color=colour, linewidth=0.6, zorder=2))


def _draw_symbol(axes: Axes, symbol: Symbol, height: float) -> None:
    inches = _SYMBOL_PT / SIZE / 72
    place = (
        Affine2D().translate(-SIZE - 6, -SIZE / 2).scale(inches, -inches)
        + axes.figure.dpi_scale_trans
        + ScaledTranslation(0, height, axes.transAxes)
    )
    common: dict[str, Any] = {"color": symbol.colour, "transform": place, "clip_on": False}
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
