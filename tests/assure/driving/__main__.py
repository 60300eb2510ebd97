"""Random driving in closed loop, judged by the checker."""

import argparse
import json
import multiprocessing
import os
import sys
from contextlib import closing
from itertools import count, islice
from pathlib import Path

from acsf_ctrl.results import Verdict
from tests.assure.driving.campaign import Tally, describe, outcome_of, save_evidence

_HOURS = {"quick": 15, "full": 1000}
_MOST_TRACES = 5
_BATCH = 200
_PROGRESS_DRIVES = 500


def main(argv=None):
    options = _parser().parse_args(argv)
    options.out.mkdir(parents=True, exist_ok=True)
    single, tally, traces = options.only is not None, Tally(), 0
    first, hours = options.only if single else options.seed, options.hours or _HOURS[options.depth]
    with closing(_outcomes(first, options.jobs)) as outcomes:
        for outcome in outcomes:
            tally.add(outcome)
            if tally.categories.total() % _PROGRESS_DRIVES == 0:
                print(f"{tally.hours:.0f} of {hours:g} h", file=sys.stderr)
            if outcome.breaches:
                print(*describe(outcome), sep="\n", flush=True)
            if single or (outcome.breaches and traces < _MOST_TRACES):
                traces += 1
                print(f"  see:    {save_evidence(outcome.seed, options.out)}", flush=True)
            if single or tally.hours >= hours:
                break
    missing = [] if single else tally.never_exercised
    results = {
        "hours": round(tally.hours, 2),
        "ticks": tally.ticks,
        "drives": tally.categories.total(),
        "seeds": [first, outcome.seed],
        "cpu_s": round(sum(os.times()[:4])),
        "categories": dict(sorted(tally.categories.items())),
        "breaches": tally.breaches,
        "never_exercised": missing,
        "drives_by_verdict": tally.verdicts,
    }
    if not single:
        (options.out / "driving.json").write_text(json.dumps(results, indent=1) + "\n")
        _print_coverage(tally, missing)
    print(f"drives: {results['drives']}, hours: {tally.hours:.1f}, breaches: {len(tally.breaches)}")
    return 1 if tally.breaches or missing else 0


def _outcomes(first, jobs):
    """In the order of the seeds, so that the number of jobs changes no result."""
    yield outcome_of(first)  # alone, to fill the compile cache
    seeds = count(first + 1)
    if jobs == 1:
        yield from map(outcome_of, seeds)
    with multiprocessing.get_context("spawn").Pool(jobs) as pool:
        while True:
            yield from pool.imap(outcome_of, islice(seeds, _BATCH))


def _print_coverage(tally, missing):
    passes = {name: counts[Verdict.PASS] for name, counts in tally.verdicts.items()}
    rarest = ", ".join(f"{name} {passes[name]}" for name in sorted(passes, key=passes.get)[:3])
    print(f"{len(passes) - len(missing)} of {len(passes)} monitors exercised; least: {rarest}")
    undecided = tally.undecided
    most = max(undecided, key=undecided.get)
    print(f"most often undecided: {most}, in {undecided[most]:.1%} of its drives")
    for name in missing:
        print(f"NEVER EXERCISED: {name}")


def _positive(kind):
    def positive(text):
        if not 0 < kind(text) < float("inf"):
            raise ValueError(text)
        return kind(text)

    return positive


def _parser():
    parser = argparse.ArgumentParser("python -m tests.assure.driving", description=__doc__)
    parser.add_argument("--depth", choices=_HOURS, default="quick")
    parser.add_argument("--hours", type=_positive(float), help="instead of the depth's")
    parser.add_argument("--seed", type=int, default=0, help="of the first drive; the rest count on")
    parser.add_argument("--only", type=int, metavar="SEED", help="one drive, with its trace")
    parser.add_argument("--jobs", type=_positive(int), default=1, help="processes")
    parser.add_argument("--out", type=Path, default=Path("build/assure"), help="for the figures")
    return parser


if __name__ == "__main__":
    sys.exit(main())
