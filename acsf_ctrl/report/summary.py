"""Results on the terminal."""

from collections.abc import Sequence

from acsf_ctrl.errors import plain
from acsf_ctrl.report.margins import finding_text, headline, is_judged, margin_text
from acsf_ctrl.report.overview import counted, credited, standings, tally_text, why_invalid
from acsf_ctrl.results import Run, Verdict

_NAME_WIDTH = 36


def run_line(run: Run) -> str:
    """The verdict, the name, and the tightest margin or what went wrong."""
    return plain(f"{run.verdict.upper():<8}{run.name:<{_NAME_WIDTH}}  {_gist(run)}")


def total_lines(runs: Sequence[Run]) -> list[str]:
    """For a caller that has printed each `run_line` as it came."""
    groups = {
        "run": [run.verdict for run in runs],
        "requirement": [standing.verdict for standing in standings(runs)],
    }
    return [
        f"{counted(len(verdicts), noun)}: {tally_text(verdicts) or 'nothing was judged'}"
        for noun, verdicts in groups.items()
    ]


def print_summary(runs: Sequence[Run], detailed: bool) -> None:
    lines = []
    for run in runs:
        lines += [run_line(run), *(_detail_lines(run) if detailed else [])]
    print(*lines, "", *total_lines(runs), sep="\n")


def _gist(run: Run) -> str:
    finding = headline(run)
    if finding is None or run.verdict == Verdict.INVALID:
        return why_invalid(run)
    if run.verdict == Verdict.FAIL:
        others = sum(each.verdict == Verdict.FAIL for each in run.findings) - 1
        breach = f"{finding.paragraph} {finding.id} {finding_text(finding)}".rstrip()
        more = f"{others} more failed" if others else ""
        return "; ".join(filter(None, [breach, more, why_invalid(run)]))
    judged = f"{sum(map(is_judged, run.findings))} of {len(run.findings)} judged"
    margin = margin_text(finding)
    return f"{judged}; tightest {margin}, {finding.paragraph} {finding.id}" if margin else judged


def _detail_lines(run: Run) -> list[str]:
    paragraph_width = max((len(each.paragraph) for each in run.findings), default=0)
    id_width = max((len(each.id) for each in run.findings), default=0)
    lines = [
        f"{credited(each, run):<15} {each.paragraph:<{paragraph_width}}  "
        f"{each.id:<{id_width}}  {finding_text(each)}"
        for each in run.findings
    ]
    lines += [f"note: {note}" for note in run.notes]
    return [f"  {plain(line)}".rstrip() for line in lines]
