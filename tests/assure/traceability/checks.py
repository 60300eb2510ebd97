"""What makes the page untrue. Each check gives a line for each fault."""

from tests.assure.traceability.registries import OWN_RULES, cited_by
from tests.assure.traceability.table import is_heading


def dead_references(table, registries):
    ids = {monitor.id for monitor in registries.monitors}
    for entry in table:
        for reference in entry.code_references + entry.test_references:
            yield from (f"{entry.name}: there is no {name}" for name in reference.dead())
        for name in sorted(set(entry.monitors) - ids):
            yield f"{entry.name}: there is no monitor {name}"
        if entry.run and not registries.procedures_of(entry, table):
            yield f"{entry.name}: there is no procedure {entry.run}"


def unsupported(table):
    """Code counts only with a test, and what lies outside software excuses no untested code."""
    for entry in table:
        if entry.missing or (entry.code and entry.tests):
            continue
        if entry.code or entry.tests:
            yield f"{entry.name}: needs both code and a test, or to say what is missing"
        elif not (entry.outside or entry.no_rule or is_heading(entry, table)):
            yield f"{entry.name}: has neither evidence nor a reason"


def unlisted_citations(table, registries):
    listed, ids = {entry.name for entry in table}, {each.id for each in registries.monitors}
    for monitor in registries.monitors:
        if monitor.paragraph not in listed:
            yield f"the monitor {monitor.id} cites {monitor.paragraph}, which is not listed"
    for procedure in registries.procedures:
        if (cited := cited_by(procedure, table)) and cited not in listed:
            yield f"the procedure {procedure.name} cites {cited}, which is not listed"
        for name in procedure.shows:
            if name not in ids and not name.startswith(OWN_RULES):
                yield f"the procedure {procedure.name} shows {name}, which no paragraph has"


def faults(table, registries):
    return [
        *dead_references(table, registries),
        *unsupported(table),
        *unlisted_citations(table, registries),
    ]
