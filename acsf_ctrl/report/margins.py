"""Margins: which is the worst, and how they are written."""

from collections.abc import Iterable
from math import inf, isfinite
from typing import TypeGuard

from acsf_ctrl.results import Finding, Run, Verdict

LATER = ("later series", "draft")
"""How the paragraphs of Categories B2 to E begin."""

# Margins in different units are ranked as shares of these, the size of a typical limit.
_SCALES = {"s": 0.2, "m": 1.0, "km/h": 12.0, "m/s²": 3.0, "m/s³": 5.0, "N": 50.0}
# Most times are about "immediately". These paragraphs give seconds instead.
_TIMED_PARAGRAPHS, _TIMED_SCALE = ("5.1.6.1.2", "5.6.2.2.5"), 10.0


def is_number(value: float | None) -> TypeGuard[float]:
    return value is not None and isfinite(value)


def is_judged(finding: Finding) -> bool:
    return finding.verdict in (Verdict.PASS, Verdict.FAIL)


def severity(finding: Finding) -> tuple[bool, float]:
    """Sorts failures first, then the smaller margins."""
    timed = finding.paragraph.startswith(_TIMED_PARAGRAPHS)
    scale = _TIMED_SCALE if timed else _SCALES.get(finding.unit, 1.0)
    share = finding.margin / scale if is_number(finding.margin) else inf
    return finding.verdict != Verdict.FAIL, share


def worst(findings: Iterable[Finding]) -> Finding | None:
    return min(filter(is_judged, findings), key=severity, default=None)


def headline(run: Run) -> Finding | None:
    """The worst failure; else the tightest of the requirements that the run is for."""
    focused = worst(each for each in run.findings if each.id in run.focus)
    return focused if focused and run.verdict != Verdict.FAIL else worst(run.findings)


def margin_text(finding: Finding) -> str:
    """Such as "+0.20 s". A breach too small for two decimals never reads as zero."""
    if not is_number(finding.margin):
        return ""
    margin = round(finding.margin, 9) + 0.0
    digits = f"{margin:+.1g}" if 0 < abs(margin) < 0.005 else f"{margin:+.2f}"
    return f"{digits} {finding.unit}".rstrip()


def time_text(finding: Finding) -> str:
    return f"{finding.time:.2f} s" if is_number(finding.time) else ""


def finding_text(finding: Finding) -> str:
    """Such as "margin -0.30 s at 19.80 s: the note", with whichever parts there are."""
    margin, time = margin_text(finding), time_text(finding)
    measure = " ".join(filter(None, [margin and f"margin {margin}", time and f"at {time}"]))
    return ": ".join(filter(None, [measure, finding.note]))
