"""docs/traceability.md, from the tables and the registries."""

from itertools import groupby

from tests.assure.traceability.table import is_heading
from tests.shared_data import ROOT

PAGE = ROOT / "docs/traceability.md"
_INTRODUCTION = """# Traceability

<!-- Written by `python -m tests.assure.traceability`, from the tables in that folder. -->

Each numbered paragraph, with what implements it and what checks it. The topics are labels, not the
regulation's words. A link shows where to look; it does not prove that the reading is right.

- **Monitors** judge a run or a recording. Each is tested on both sides of its limit, in
  [test_limits.py](../tests/checker/test_limits.py) or
  [test_later_limits.py](../tests/checker/test_later_limits.py).
- **Procedures** are patterns for `acsf test`, with the default calibration. One is listed where it
  must exercise the paragraph; every run is judged by the other monitors too. The `fault` procedures
  test rules of this project's, and have no paragraph.
- **Tests** are the most direct ones, not all.
- **Outside software** is what only a vehicle, a track or an audit can show.
- **Missing** is what software could do or show, and this project does not.

The 02 series is an amendment, and holds only 5.4.1.2 and 5.4.1.3 of 5.4.1. The rest of 5.4.1 is in
the base text, and is not traced. The draft is [no approval basis](later-categories.md); its numbers
are the amended ones, and struck paragraphs are left out.
"""


def page(table, registries):
    lines = [
        _INTRODUCTION,
        "## What is missing",
        "",
        "| Paragraph | Topic | Missing |",
        "|---|---|---|",
    ]
    lines += [f"| {e.name} | {e.topic} | {e.missing} |" for e in table if e.missing]
    for part, entries in groupby(table, lambda entry: entry.part):
        lines += ["", f"## {part.title}", ""]
        for entry in entries:
            lines += _paragraph(entry, table, registries)
    return "\n".join(lines).replace("\n\n\n", "\n\n").rstrip() + "\n"


def _paragraph(entry, table, registries):
    number = entry.number + f" (printed as {entry.printed})" * bool(entry.printed)
    procedures = _patterns(registries.procedures_of(entry, table), registries.procedures)
    facts = {
        "Code": _linked(entry.code_references, "acsf_ctrl/"),
        "Monitors": ", ".join(map(_monitor, registries.monitors_of(entry, table))),
        "Procedures": ", ".join(f"`{pattern}`" for pattern in procedures),
        "Tests": _linked(entry.test_references, "tests/"),
        "Note": entry.note,
        "Outside software": entry.outside,
        "**Missing**": entry.missing,
    }
    details = [f"- {label}: {text}" for label, text in facts.items() if text]
    if is_heading(entry, table):
        return ["", f"### {number} {entry.topic}", "", *details, *[""] * bool(details)]
    title = f"- **{number}** {entry.topic}. {entry.no_rule}".rstrip()
    return [title, *(f"  {detail}" for detail in details)]


def _linked(references, folder):
    return "; ".join(
        f"[{path.removeprefix(folder)}](../{path}) {', '.join(f'`{name}`' for name in names)}"
        for path, names in references
    )


def _monitor(monitor):
    return f"[`{monitor.id}`](../{monitor.watch.__module__.replace('.', '/')}.py)"


def _patterns(chosen, everything):
    """Each name, cut to the fewest parts that choose nothing else, if that joins it to another."""
    wanted, patterns = {each.name for each in chosen}, {}
    for name in (each.name for each in chosen):
        parts = name.split("-")
        starts = ["-".join(parts[:count]) for count in range(1, len(parts) + 1)]
        matched = [
            {each.name for each in everything if f"{each.name}-".startswith(f"{start}-")}
            for start in starts
        ]
        fitting = (s for s, names in zip(starts, matched, strict=True) if {name} < names <= wanted)
        patterns[next(fitting, name)] = None
    return list(patterns)
