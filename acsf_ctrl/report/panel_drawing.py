"""How a plot is drawn, with its limits and its tightest margin."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from acsf_ctrl.errors import plain
from acsf_ctrl.report.drawing import INK, LABELS_PT, MUTED, colour_of, share_of, shifted
from acsf_ctrl.report.margins import is_number, margin_text
from acsf_ctrl.report.panels import Panel
from acsf_ctrl.report.sketch import Column, Sketch
from acsf_ctrl.report.symbols import BLUE, RED
from acsf_ctrl.results import Finding

_CURVE_COLOURS = (BLUE, "#2a9d8f")
_LARGEST_DRAWN = 1e9  # matplotlib overflows near the end of the floats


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


def _point_at(axes: Axes, finding: Finding) -> None:
    share, colour = share_of(axes, finding), colour_of(finding)
    pointer = Line2D([share], [1], marker="v", markersize=3.5, color=colour, clip_on=False)
    pointer.set_transform(shifted(axes, axes.transAxes, 0, 2))
    axes.add_artist(pointer)
    side, gap_pt = ("right", -5) if share > 0.7 else ("left", 5)
    beside = shifted(axes, axes.transAxes, gap_pt, 1.8)
    label = plain(f"margin {margin_text(finding)}")
    axes.text(share, 1, label, transform=beside, ha=side, size=6.5, color=colour)


def _label(axes: Axes, text: str, up_pt: float, colour: str = INK, in_pt: float = 0) -> None:
    place = shifted(axes, axes.transAxes, LABELS_PT + in_pt, up_pt)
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
