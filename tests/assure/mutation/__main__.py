"""Mutation testing of the kernel or the checker. docs/assurance.md has the method."""

import argparse
import math
import os
import random
import sys
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path

from tests.assure.mutation.campaign import Campaign
from tests.assure.mutation.files import equivalents, read_json, write_json
from tests.assure.mutation.mutants import mutants_of
from tests.assure.mutation.nudges import nudges_of
from tests.assure.mutation.score import complaints, count, describe
from tests.assure.mutation.survey import BrokenBaselineError
from tests.assure.mutation.target import KERNEL, TARGETS
from tests.assure.mutation.trial import KILLED, STILLBORN, Outcome

_QUICK_SAMPLE = 60
_LISTED_BUDGET_S = 1.0  # a listed mutant counts as a survivor in any case


def main():
    options = _parser().parse_args()
    target = TARGETS[options.target]
    os.environ |= {"NUMBA_DISABLE_JIT": str(int(not target.jit)), "OPENBLAS_NUM_THREADS": "1"}
    target = replace(target, tests=tuple(options.tests)) if options.tests else target
    folder = options.out.resolve() / "mutation" / target.name
    found = []
    try:
        rough = options.budget < math.inf
        Campaign(target, folder / "survey", options.jobs, controlled=not rough).run(
            lambda campaign: found.extend(_conduct(campaign, target, folder, options))
        )
    except BrokenBaselineError as error:
        return str(error)
    print(*found, sep="\n")
    return 1 if found else 0


def _conduct(campaign, target, folder, options):
    files = [f for f in target.files() if any(fnmatch(f, each) for each in options.files or "*")]
    mutants = {file: _mutants(target, file) for file in files}
    everything = [mutant for each in mutants.values() for mutant in each]
    quick = options.depth == "quick"
    chosen = everything
    if quick:
        chosen = random.Random(options.seed).sample(everything, min(_QUICK_SAMPLE, len(everything)))
    chosen = {mutant.name for mutant in chosen}
    listed = {n: why for n, why in equivalents(target).items() if n.split()[0].rstrip(":") in files}

    def budget_of(mutant):
        return min(options.budget, _LISTED_BUDGET_S if mutant.name in listed else math.inf)

    results = []
    for file, its_mutants in mutants.items():
        its_mutants = [mutant for mutant in its_mutants if mutant.name in chosen]
        results += _try_file(campaign, its_mutants, folder / f"{file}.json", options, budget_of)
    counts = count(results)
    for kind, tally in counts.items():
        if tally["counted"]:
            print(f"{target.name}: {describe(kind, tally)}")
    whole = not (quick or options.files)
    if whole:
        write_json(folder.parents[1] / f"mutation-{target.name}.json", counts)
    return complaints(results, listed, {mutant.name for mutant in everything}, whole)


def _mutants(target, file):
    source = (target.folder / file).read_text()
    nudges = nudges_of(target, file, source) if target.package == KERNEL.package else []
    return mutants_of(file, source) + nudges


def _try_file(campaign, mutants, kept, options, budget_of):
    """Earlier outcomes only order the tests, unless `--survivors` asks to trust their kills."""
    earlier = {name: Outcome(*outcome) for name, outcome in read_json(kept).items()}
    killers = {name: outcome.test for name, outcome in earlier.items() if outcome.status == KILLED}
    settled = {name for name, outcome in earlier.items() if outcome.status in (KILLED, STILLBORN)}
    for mutant in mutants:
        if mutant.name in killers:
            campaign.ranking.learn(mutant, killers[mutant.name])
    due = [mutant for mutant in mutants if not (options.survivors and mutant.name in settled)]
    try:
        for mutant, outcome in campaign.outcomes(due, killers, budget_of):
            earlier[mutant.name] = outcome
    finally:
        write_json(kept, earlier)
    if due and options.depth == "full":
        killed = sum(earlier[mutant.name].status == KILLED for mutant in mutants)
        print(f"{mutants[0].file}: {killed} of {len(mutants)} killed", flush=True)
    return [(mutant, earlier[mutant.name]) for mutant in mutants]


def _parser():
    parser = argparse.ArgumentParser(prog="python -m tests.assure.mutation", description=__doc__)
    add = parser.add_argument
    add("target", choices=TARGETS)
    add("files", nargs="*", help="patterns such as hands.py or 'later/*'; by default all")
    add("--depth", choices=("quick", "full"), default="full", help="quick tries a seeded sample")
    add("--seed", type=int, default=79)
    add("--jobs", type=int, default=os.cpu_count())
    add("--out", type=Path, default=Path("build/assure"))
    add("--tests", nargs="+", metavar="FILE", help="use only these test files")
    add("--survivors", action="store_true", help="skip what an earlier run has killed")
    add("--budget", type=float, default=math.inf, metavar="S", help="for a rough look")
    return parser


if __name__ == "__main__":
    sys.exit(main())
