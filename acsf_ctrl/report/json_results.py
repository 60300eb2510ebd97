"""results.json, format 1. Keys may be added, never changed."""

import json
from collections.abc import Sequence

from acsf_ctrl.report.context import Context
from acsf_ctrl.report.margins import is_number
from acsf_ctrl.report.overview import overall
from acsf_ctrl.results import Finding, Run


def results_json(runs: Sequence[Run], context: Context) -> bytes:
    document = {
        "format": 1,
        "verdict": overall(runs),
        "version": context.version,
        "subject": context.subject,
        "simulated": context.simulated,
        "filtered": context.filtered,
        "immediately_s": _number(context.immediately_s),
        "seed": context.seed,
        "runs": [_run(run) for run in runs],
    }
    return json.dumps(document, indent=1, allow_nan=False).encode() + b"\n"


def _run(run: Run) -> dict[str, object]:
    return {
        "name": run.name,
        "title": run.title,
        "verdict": run.verdict,
        "trace": run.trace,
        "frames": run.frames,
        "conditions": [
            {"statement": each.statement, "met": bool(each.met), "measured": each.measured}
            for each in run.conditions
        ],
        "notes": list(run.notes),
        "requirements": [_requirement(finding) for finding in run.findings],
    }


def _requirement(finding: Finding) -> dict[str, object]:
    return {
        "paragraph": finding.paragraph,
        "id": finding.id,
        "verdict": finding.verdict,
        "margin": _number(finding.margin),
        "unit": finding.unit,
        "time": _number(finding.time),
        "statement": finding.statement,
        "note": finding.note,
    }


def _number(value: float | None) -> float | None:
    """Rounded only so far that 0.2 does not read 0.1999999999999993."""
    return round(float(value), 9) + 0.0 if is_number(value) else None
