"""How a timeline is drawn: bars, durations, deadlines and symbols."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from acsf_ctrl.report.drawing import INK, LABELS_PT, shifted
from acsf_ctrl.report.sketch import Column, Sketch
from acsf_ctrl.report.symbols import SIZE, STROKE_WIDTH, YELLOW, Symbol
from acsf_ctrl.report.timeline import Row

_INVALID = "#a583d1"
_MOST_DURATIONS = 6
_DURATION_WIDTH = 0.075  # of the time axis
_SYMBOL_PT = 12
_COMMANDS = {"M": Path.MOVETO, "L": Path.LINETO, "Q": Path.CURVE3, "C": Path.CURVE4}


def draw_timeline(
    axes: Axes, rows: Sequence[Row], sketch: Sketch, deadlines: Mapping[str, float]
) -> None:
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.set_yticks([])
    beside = shifted(axes, axes.get_yaxis_transform(), LABELS_PT, 0)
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
