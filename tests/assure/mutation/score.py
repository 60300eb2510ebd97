"""The count of a campaign, and whether it is good enough."""

from collections import Counter

from tests.assure.mutation.nudges import NUDGE
from tests.assure.mutation.trial import KILLED, STILLBORN, SURVIVED

LEAST_KILLED = 0.98


def count(results):
    """`results` pairs mutants with outcomes. Equivalent mutants count as survivors."""
    counts = {"mutants": Counter(), "nudges": Counter()}
    for mutant, outcome in results:
        tally = counts["nudges" if mutant.operator == NUDGE else "mutants"]
        tally[outcome.status] += 1
        tally["counted"] += outcome.status != STILLBORN
        tally["by_assertion"] += outcome.cause in ("AssertionError", "Failed")
    return counts


def complaints(results, listed, all_names, whole):
    """`whole` says that no mutant was left out, so that the share is the target's own."""
    found = [f"listed, but no such mutant: {name}" for name in sorted({*listed} - all_names)]
    for mutant, outcome in results:
        excused = outcome.status == SURVIVED and mutant.name in listed
        if outcome.status == KILLED and mutant.name in listed:
            found.append(f"listed, but killed by {outcome.test}: {mutant.name}")
        elif outcome.status not in (KILLED, STILLBORN) and not excused:
            found.append(
                f"{outcome.status} [{mutant.place}] line {mutant.line} {outcome.cause}\n"
                f"  - {mutant.before}\n  + {mutant.after}"
            )
    tally = count(results)["mutants"]
    if whole and tally[KILLED] < LEAST_KILLED * tally["counted"]:
        found.append(f"under {LEAST_KILLED:.0%} of the mutants are killed")
    return found


def describe(kind, tally):
    return (
        f"{tally[KILLED]} of {tally['counted']} {kind} killed"
        f" ({tally[KILLED] / tally['counted']:.2%}), {tally['by_assertion']} by an assertion"
        f" and the rest by an exception; {tally[STILLBORN]} more do not import"
    )
