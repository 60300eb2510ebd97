"""Visit every reachable supervisory state of the compiled step, and check the invariants."""

import argparse
import json
import sys
from collections.abc import Sequence
from dataclasses import asdict
from math import isfinite
from pathlib import Path
from typing import Any

from acsf_ctrl.jit import COMPILING
from tests.assure.exploration.explore import Result, explore
from tests.assure.exploration.faults import FAULTS
from tests.assure.exploration.key import FIELDS, left_out
from tests.assure.exploration.later_scenarios import later_scenarios
from tests.assure.exploration.planting import explore_planted
from tests.assure.exploration.report import (
    SEARCH_HEADER,
    counter_example,
    failures_of,
    premise_table,
    premises_of,
    search_line,
)
from tests.assure.exploration.scenario import Scenario
from tests.assure.exploration.scenarios import core_scenarios
from tests.assure.exploration.shortened import CONSTANTS, TIMERS


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tests.assure.exploration", description=__doc__)
    parser.add_argument(
        "--depth",
        choices=("quick", "full"),
        default="quick",
        help="full has more input values, and plants faults (default: quick)",
    )
    parser.add_argument("--out", type=Path, default=Path("build/assure"), metavar="DIR")
    options = parser.parse_args(arguments)
    if not COMPILING:
        parser.error("the search needs the compiler: unset NUMBA_DISABLE_JIT")
    file = options.out / "exploration.json"
    try:
        options.out.mkdir(parents=True, exist_ok=True)
        file.unlink(missing_ok=True)  # a run that breaks off must not leave an earlier pass
    except OSError as error:
        parser.error(f"{options.out}: {error.strerror}")

    full = options.depth == "full"
    scenarios = core_scenarios(full) + later_scenarios(full)
    results = _search(scenarios)
    premises = premises_of(results)
    print(f"\n{premise_table(premises)}")
    faults = _plant(scenarios) if full else []
    failures = failures_of(results)
    failures += [f"not found: {fault['name']}" for fault in faults if not fault["counter_example"]]

    summary = {
        "depth": options.depth,
        "passed": not failures,
        "failures": failures,
        "states": sum(result.states for result in results),
        "transitions": sum(result.transitions for result in results),
        "premises": premises,
        "searches": [asdict(result) for result in results],
        "planted_faults": faults,
        "timers": TIMERS,
        "constants": CONSTANTS,
        "state_fields": len(FIELDS),
        "left_out_of_the_key": sorted(left_out()),
    }
    file.write_text(json.dumps(_strict(summary), indent=1) + "\n", "utf-8")
    print(f"\n{summary['states']:,} states, {summary['transitions']:,} transitions; see {file}")
    print("\n".join(f"FAILED: {failure}" for failure in failures) or "passed")
    return 1 if failures else 0


def _search(scenarios: Sequence[Scenario]) -> list[Result]:
    print(SEARCH_HEADER, flush=True)
    results = []
    for scenario in scenarios:
        results.append(explore(scenario))
        print(search_line(results[-1]), flush=True)
    for result in results:
        for rule, ticks in result.counter_examples.items():
            print(f"\n{result.scenario}: {counter_example(rule, ticks)}")
    return results


def _plant(scenarios: Sequence[Scenario]) -> list[dict[str, Any]]:
    by_name = {scenario.name: scenario for scenario in scenarios}
    results = explore_planted([(by_name[f.scenario], f) for f in FAULTS], compiling=True)
    print(f"\n{'planted fault':<50}{'invariant':<20}{'scenario':<16}fewest ticks")
    outcomes = []
    for fault, result in zip(FAULTS, results, strict=True):
        ticks = result.counter_examples.get(fault.rule, [])
        length = len(ticks) if ticks else "NOT FOUND"
        print(f"{fault.name:<50}{fault.rule:<20}{fault.scenario:<16}{length}")
        table = counter_example(fault.rule, ticks).splitlines() if ticks else []
        outcomes.append(fault._asdict() | {"ticks": len(ticks), "counter_example": table})
    return outcomes


def _strict(value: Any) -> Any:
    """JSON has no NaN or infinity, so they become text."""
    if isinstance(value, dict):
        return {name: _strict(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_strict(item) for item in value]
    return str(value) if isinstance(value, float) and not isfinite(value) else value


if __name__ == "__main__":
    sys.exit(main())
