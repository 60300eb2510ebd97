"""`acsf sweep`"""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

from acsf_ctrl.batch.carried import carried_map
from acsf_ctrl.batch.journal import Journal
from acsf_ctrl.batch.sweep import Sweep, worst_cases
from acsf_ctrl.batch.workers import Lost
from acsf_ctrl.cli.bus import channel_in_map
from acsf_ctrl.cli.common import announce_compiling, load_setup, prepare_folder
from acsf_ctrl.cli.console import complain, counted_progress
from acsf_ctrl.cli.spreading import spread
from acsf_ctrl.errors import InputError, plain
from acsf_ctrl.procedures.campaign import rig_context
from acsf_ctrl.procedures.catalogue import choose
from acsf_ctrl.procedures.grid import grid_of, points_of
from acsf_ctrl.procedures.performance import Bench, save_evidence
from acsf_ctrl.procedures.whole_range import TESTS, Point
from acsf_ctrl.report.overview import tally_text
from acsf_ctrl.report.results_folder import write_results
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.report.summary import run_line, total_lines
from acsf_ctrl.results import Run, exit_status
from acsf_ctrl.runtime.readiness import refuse_to_transmit_blind

_RUNS_A_TASK = 25  # about a second


@announce_compiling()
def main(arguments: Namespace) -> int:
    setup, grid = load_setup(arguments), (arguments.speeds, arguments.levels)
    points = points_of(setup.calibration, *grid, arguments.loads, arguments.delays)
    points = choose(points, arguments.patterns)
    if not points:
        raise InputError("the calibration declares no speed range to sweep")
    if arguments.list:
        print(*(point.name for point in points), sep="\n")
        return 0
    refuse_to_transmit_blind(setup.bus(), setup.calibration)
    prepare_folder(arguments.out, setup.files)
    bench = Bench(setup.calibration, arguments.seed, arguments.vehicle, arguments.immediately)
    sweep = Sweep(bench, carried_map(setup.vehicle_map))
    journal = Journal(arguments.out, sweep.fingerprint(points))
    _complete(sweep, points, journal, arguments)

    runs, sketches = [journal.runs[point.name] for point in points], {}
    for index in worst_cases(points, runs):
        sketch = sketches[runs[index].name] = Sketch()
        again = sweep.perform(points[index], sketch)
        saved = save_evidence(arguments.out, again, channel_in_map(setup.bus(), "can0"))
        runs[index] = replace(runs[index], trace=saved.trace, frames=saved.frames)
    report = write_results(arguments.out, runs, sketches, rig_context(bench), grid_of(points, runs))
    journal.discard()
    _summarise(points, runs)
    print(f"Report: {plain(str(report))}")
    return exit_status(runs)


def _complete(
    sweep: Sweep, points: Sequence[Point], journal: Journal, arguments: Namespace
) -> None:
    due = [point for point in points if point.name not in journal.runs]
    if journal.runs:
        complain(f"resuming after {len(points) - len(due)} of {len(points)} runs")
    if due and arguments.dask is None:  # compiles here, once, and not in each worker
        journal.add(sweep.runs_at([due.pop(0)]))
    batches = [due[start : start + _RUNS_A_TASK] for start in range(0, len(due), _RUNS_A_TASK)]
    tasks = [partial(sweep.runs_at, batch) for batch in batches]
    causes = []
    try:
        with counted_progress("runs", len(points)) as show, spread(tasks, arguments) as outcomes:
            for _, runs in outcomes:
                if isinstance(runs, Lost):
                    causes.append(runs.cause)
                else:
                    journal.add(runs)
                    show(len(journal.runs))
        if causes:
            raise InputError(f"{len(points) - len(journal.runs)} runs are missing: {causes[0]}")
    except (KeyboardInterrupt, InputError):
        if journal.runs:
            complain(
                f"{len(journal.runs)} of {len(points)} runs are kept; the same command resumes"
            )
        raise


def _summarise(points: Sequence[Point], runs: Sequence[Run]) -> None:
    for name, pairs in groupby(zip(points, runs, strict=True), lambda pair: pair[0].test):
        its_runs = [run for _, run in pairs]
        print(f"{TESTS[name].title}: {tally_text(run.verdict for run in its_runs)}. The worst:")
        print(*(f"  {run_line(run)}" for run in its_runs if run.trace), sep="\n")
    print("", *total_lines(runs), sep="\n")
