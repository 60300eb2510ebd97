"""Fuzzes the parsers with Numba's bounds checks on. Exits with 1 on a finding."""

import argparse
import json
import os
import sys
from pathlib import Path

_CHECKED = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_DISABLE_JIT": "0"}
_TIMES_QUICK = {"quick": 1, "full": 18}


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.assure.fuzzing", description=__doc__)
    parser.add_argument("--depth", choices=_TIMES_QUICK, default="quick")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("build/assure"))
    parser.add_argument("--only", nargs="+", metavar="TARGET", help="names as in the output")
    parser.add_argument("--replay", type=Path, metavar="INPUT", help="a finding's saved folder")
    arguments = parser.parse_args()

    os.environ.update(_CHECKED)  # Numba reads these when it is imported
    from tests.assure.fuzzing.harness import cpu_seconds, fuzz
    from tests.assure.fuzzing.planted import unseen_accesses
    from tests.assure.fuzzing.targets import TARGETS

    if arguments.replay:
        TARGETS[arguments.replay.parent.name].run(arguments.replay)
        return 0
    if unknown := set(arguments.only or ()) - set(TARGETS):
        parser.error(f"no target {min(unknown)}; there are {', '.join(TARGETS)}")

    planted, unseen = unseen_accesses()
    print(f"bounds checks caught {planted - len(unseen)} of {planted} planted accesses")
    for name in unseen:
        print(f"  FINDING: unseen: {name}")
    tallies = {}
    for name in arguments.only or TARGETS:
        count = TARGETS[name].quick * _TIMES_QUICK[arguments.depth]
        tallies[name] = fuzz(TARGETS[name], count, arguments.seed, arguments.out / "fuzzing")
        _show(name, tallies[name])
    summary = {
        "depth": arguments.depth,
        "seed": arguments.seed,
        "cpu_s": round(cpu_seconds()),
        "planted_accesses": planted,
        "unseen_accesses": unseen,
        "targets": tallies,
    }
    arguments.out.mkdir(parents=True, exist_ok=True)
    (arguments.out / "fuzzing.json").write_text(json.dumps(summary, indent=2) + "\n")
    findings = len(unseen) + sum(len(tally["findings"]) for tally in tallies.values())
    inputs = sum(tally["inputs"] for tally in tallies.values())
    print(f"{inputs:,} inputs, seed {arguments.seed}, {summary['cpu_s']} s of CPU", end=": ")
    print(f"{findings} findings")
    return int(findings > 0)


def _show(name, tally):
    line = "{name:16}{inputs:7,} inputs {results:7,} results {clear_errors:7,} clear errors"
    print(line.format(name=name, **tally), flush=True)
    for finding in tally["findings"]:
        print(f"  FINDING: {finding['what']}\n    --replay {finding['input']}", flush=True)


if __name__ == "__main__":
    sys.exit(main())
