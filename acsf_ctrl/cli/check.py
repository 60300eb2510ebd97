"""`acsf check`"""

from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from acsf_ctrl.batch.carried import carried_key, carried_map
from acsf_ctrl.batch.judging import Judged, Judging, unread
from acsf_ctrl.batch.workers import Lost
from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.cli.common import Setup, announce_compiling, load_setup, prepare_folder
from acsf_ctrl.cli.console import complain, progress_bar, warn
from acsf_ctrl.cli.spreading import spread
from acsf_ctrl.errors import plain
from acsf_ctrl.report.context import Context
from acsf_ctrl.report.summary import print_summary
from acsf_ctrl.results import exit_status

_MOST_IN_DETAIL = 3


@announce_compiling()
def main(arguments: Namespace) -> int:
    setup, paths = load_setup(arguments), arguments.recordings
    if arguments.out:
        prepare_folder(arguments.out, [*paths, *setup.files])
    judged = _judge_all(paths, setup, arguments)
    runs = [each.run for each in judged]
    print_summary(runs, detailed=len(runs) <= _MOST_IN_DETAIL)
    if arguments.out:
        from acsf_ctrl.report.results_folder import write_results

        sketches = {each.run.name: each.sketch for each in judged if each.sketch}
        report = write_results(arguments.out, runs, sketches, _context(arguments, setup))
        print(f"Report: {plain(str(report))}")
    return exit_status(runs)


def run_names(paths: Sequence[Path]) -> list[str]:
    """Each file's name without its ending, numbered where that is not enough."""
    names: dict[str, None] = {}
    for path in paths:
        name = stem = Path(path.name.removesuffix(".gz")).stem or "recording"
        number = 1
        while name in names:
            number += 1
            name = f"{stem}-{number}"
        names[name] = None
    return list(names)


def _judge_all(paths: Sequence[Path], setup: Setup, arguments: Namespace) -> list[Judged]:
    on_cluster = arguments.dask is not None
    judging = Judging(
        Declaration.of(setup.calibration),
        carried_map(setup.vehicle_map),
        carried_key(setup.key, arguments.key),
        setup.later,
        filtered=not arguments.no_filter,
        immediately_s=arguments.immediately,
        sketched=bool(arguments.out),
        folder=Path.cwd() if on_cluster else Path(),
    )
    names, alone = run_names(paths), len(paths) == 1 and not on_cluster
    done: dict[int, Judged] = {}
    with progress_bar(paths[0].name if alone else f"{len(paths)} recordings") as advance:
        judge = partial(judging.judge, advance=advance) if alone else judging.judge
        tasks = [partial(judge, *each) for each in zip(names, paths, strict=True)]
        with spread(tasks, arguments) as outcomes:
            for index, judged in outcomes:
                if isinstance(judged, Lost):
                    judged = unread(names[index], paths[index], f"{paths[index]}: {judged.cause}")
                for line in judged.warnings:
                    warn(line)
                if judged.error:
                    complain(f"error: {judged.error}")
                done[index] = judged
                advance(len(done) / len(paths))
    return [done[index] for index in range(len(paths))]


def _context(arguments: Namespace, setup: Setup) -> Context:
    first, *others = arguments.recordings
    return Context(
        calibration=setup.calibration,
        subject=f"the ECU in {first.name}" + (f" and {len(others)} more" if others else ""),
        simulated=False,
        filtered=not arguments.no_filter,
        immediately_s=arguments.immediately,
        seed=None,
        facts={"Map": str(arguments.map)} if arguments.map else {},
    )
