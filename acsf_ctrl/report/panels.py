"""The plots that a run can have, and which of them matter for it."""

from dataclasses import dataclass

import numpy as np

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.checker.judge import FORCE_LIMIT, JERK_LIMIT
from acsf_ctrl.report.margins import LATER, is_judged
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.results import Finding, Run, Verdict

_CATEGORY_A = "5.6.1."
_IN_LANE = ("5.1.6.", "5.6.2.", *LATER)


@dataclass(frozen=True)
class Panel:
    """`curves` gives each curve's label. A limit is a value, or the name of a curve."""

    title: str
    unit: str
    curves: dict[str, str]
    limit: float | str | None = None
    mirrored: bool = False  # the limit binds in both directions
    scale: float = 1.0
    noticeable: float = 0.0  # a curve that moves less than this is not worth a plot
    paragraphs: tuple[str, ...] = ("",)  # beginnings of those that it illustrates
    later_id: str = ""  # the one requirement of the later categories that it illustrates

    def shows(self, finding: Finding) -> bool:
        if finding.paragraph.startswith((*LATER, "project")):
            return finding.id == self.later_id
        return finding.unit == self.unit and finding.paragraph.startswith(self.paragraphs)


_SPEED = Panel("Speed", "km/h", {"speed": ""}, scale=3.6)
_PARKING_SPEED = Panel("Speed", "km/h", {"speed": ""}, 12, mirrored=True, scale=3.6)
_ON_THE_ROAD = (
    Panel(
        "Front tyre to marking",
        "m",
        {"gap_left": "left", "gap_right": "right"},
        limit=0,
        noticeable=0.05,
        paragraphs=_IN_LANE,
        later_id="auto-lane-keeping",
    ),
    Panel(
        "Lateral acceleration",
        "m/s²",
        {"lateral_accel": ""},
        limit="ay_limit",
        mirrored=True,
        noticeable=0.2,
        later_id="auto-lateral-accel",
    ),
    Panel("Jerk, mean over 0.5 s", "m/s³", {"jerk": ""}, JERK_LIMIT, mirrored=True, noticeable=0.4),
    Panel(
        "Acceleration requested",
        "m/s²",
        {"accel_request": ""},
        noticeable=0.5,
        paragraphs=(),
        later_id="auto-manoeuvre-conduct",
    ),
    Panel("Force at the rim", "N", {"rim_force": ""}, FORCE_LIMIT, mirrored=True, noticeable=6),
)


def panels_of(run: Run, sketch: Sketch, calibration: Calibration) -> list[Panel]:
    """The speed, each quantity that failed, and each that moved in a way that bears on the run."""
    judged = [each for each in run.findings if is_judged(each)]
    parking = any(each.paragraph.startswith(_CATEGORY_A) for each in judged)
    only_parking = parking and not any(each.paragraph.startswith(_IN_LANE) for each in judged)
    remote = Panel(
        "Remote to vehicle",
        "m",
        {"remote_distance": ""},
        limit=calibration.parking.remote_range_m,
        noticeable=0.1,
        paragraphs=(_CATEGORY_A,),
    )
    fitting = [_PARKING_SPEED] if only_parking else [_SPEED, *_ON_THE_ROAD]
    if parking:
        fitting.append(remote)
    failed = [each for each in judged if each.verdict == Verdict.FAIL]
    return [
        panel
        for panel in fitting
        if (travel := _travel(panel, sketch)) is not None
        and (travel >= panel.noticeable or any(map(panel.shows, failed)))
    ]


def _travel(panel: Panel, sketch: Sketch) -> float | None:
    """How far the panel's curves move, from zero if that is their rest; None without data."""
    travels = []
    for name in panel.curves:
        lows, highs = sketch.extremes(name)
        if not np.isnan(lows).all():
            low, high = float(np.nanmin(lows)), float(np.nanmax(highs))
            travels.append(max(-low, high) if panel.mirrored else high - low)
    return max(travels, default=None)
