"""What a set of runs shows about each requirement."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from acsf_ctrl.report.margins import is_judged, severity
from acsf_ctrl.results import Finding, Run, Verdict, exit_status

# Over several runs, a requirement takes the first of these that it has in any.
_PRECEDENCE = (
    Verdict.FAIL,
    Verdict.PASS,
    Verdict.INVALID,
    Verdict.NOT_OBSERVABLE,
    Verdict.NOT_EXERCISED,
)
_WORDS = {
    Verdict.PASS: "passed",
    Verdict.FAIL: "failed",
    Verdict.INVALID: "invalid",
    Verdict.NOT_OBSERVABLE: "not observable",
    Verdict.NOT_EXERCISED: "not exercised",
}


@dataclass(frozen=True)
class Standing:
    """One requirement over all runs. `finding` is its worst case, from the run at `run_index`."""

    verdict: Verdict
    finding: Finding
    run_index: int
    tally: Counter[Verdict]


def overall(runs: Sequence[Run]) -> Verdict:
    return (Verdict.PASS, Verdict.FAIL, Verdict.INVALID)[exit_status(runs)]


def credited(finding: Finding, run: Run) -> Verdict:
    """A pass is no evidence if the run missed its own conditions."""
    void = finding.verdict == Verdict.PASS and not all(each.met for each in run.conditions)
    return Verdict.INVALID if void else finding.verdict


def standings(runs: Sequence[Run]) -> list[Standing]:
    """Every requirement that any run lists, in the order of the regulation."""
    cases: dict[tuple[str, str], list[tuple[Verdict, Finding, int]]] = {}
    for index, run in enumerate(runs):
        for finding in run.findings:
            case = credited(finding, run), finding, index
            cases.setdefault((finding.paragraph, finding.id), []).append(case)
    found = [
        Standing(
            *min(group, key=lambda case: (_PRECEDENCE.index(case[0]), severity(case[1]))),
            tally=Counter(verdict for verdict, _, _ in group),
        )
        for group in cases.values()
    ]
    return sorted(found, key=lambda standing: _paragraph_order(standing.finding.paragraph))


def why_invalid(run: Run) -> str:
    unmet = [
        f"{each.statement} ({each.measured})" if each.measured else each.statement
        for each in run.conditions
        if not each.met
    ]
    if unmet:
        first, *others = unmet
        return f"condition not met: {first}" + (f", and {len(others)} more" if others else "")
    if any(map(is_judged, run.findings)):
        return ""
    cause = tally_text(each.verdict for each in run.findings) or "; ".join(run.notes)
    return f"nothing could be judged: {cause}" if cause else "nothing could be judged"


def tally_text(verdicts: Iterable[Verdict]) -> str:
    """Such as "3 passed, 1 not exercised"."""
    tally = Counter(verdicts)
    return ", ".join(f"{tally[kind]} {word}" for kind, word in _WORDS.items() if tally[kind])


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _paragraph_order(paragraph: str) -> list[str]:
    return [part.zfill(4) for part in re.findall(r"\d+|[^\W\d]+", paragraph)]
