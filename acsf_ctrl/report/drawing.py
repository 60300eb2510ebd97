"""What plots and timelines share: the style, and the mark through both."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation, Transform

from acsf_ctrl.report.symbols import RED
from acsf_ctrl.results import Finding, Verdict

INK, MUTED, _RULE = "#1c2530", "#566270", "#e3e7ec"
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
LABELS_PT = -114  # from the left edge of the axes


def mark(stack: Sequence[Axes], finding: Finding, label: str) -> None:
    """A line through all the axes at the time of a finding, named at the top."""
    share, colour = share_of(stack[0], finding), colour_of(finding)
    for axes in stack:
        line = Line2D([share] * 2, [0, 1], linewidth=0.8, linestyle=":", color=colour)
        line.set_transform(axes.transAxes)
        axes.add_artist(line)
    above = shifted(stack[0], stack[0].transAxes, 0, 11)
    side = "left" if share < 0.2 else "right" if share > 0.8 else "center"
    stack[0].text(share, 1, label, transform=above, ha=side, color=colour, weight="bold")


def share_of(axes: Axes, finding: Finding) -> float:
    """How far along the time axis a finding lies."""
    return float(np.interp(finding.time or 0.0, axes.get_xlim(), [0, 1]))


def colour_of(finding: Finding) -> str:
    return RED if finding.verdict == Verdict.FAIL else INK


def shifted(axes: Axes, transform: Transform, right_pt: float, up_pt: float) -> Transform:
    return transform + ScaledTranslation(right_pt / 72, up_pt / 72, axes.figure.dpi_scale_trans)
