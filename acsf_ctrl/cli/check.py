"""`acsf check`"""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.checker.judge import Judge
from acsf_ctrl.cli.common import Setup, announce_compiling, load_setup, prepare_folder
from acsf_ctrl.cli.console import complain, progress_bar, warn
from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.errors import InputError, plain
from acsf_ctrl.recordings.recording import open_recording
from acsf_ctrl.recordings.ticks import with_freshness
from acsf_ctrl.report.context import Context
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.report.summary import print_summary
from acsf_ctrl.results import Condition, Run, exit_status
from acsf_ctrl.signals import TICKS_PER_SECOND

_MOST_IN_DETAIL = 3


@announce_compiling()
def main(arguments: Namespace) -> int:
    setup, paths = load_setup(arguments), arguments.recordings
    if arguments.out:
        prepare_folder(arguments.out, [*paths, *setup.files])
    runs = []
    sketches: dict[str, Sketch] = {}
    for name, path in zip(run_names(paths), paths, strict=True):
        sketch = Sketch() if arguments.out else None
        try:
            runs.append(_check(name, path, setup, arguments, sketch))
        except (InputError, OSError, EOFError) as error:
            cause = str(error) if isinstance(error, InputError) else f"{path}: {error}"
            complain(f"error: {cause}")
            unread = Condition("The recording can be read", False, cause)
            runs.append(Run(name, str(path), [], [unread]))
        else:
            sketches |= {name: sketch} if sketch else {}
    print_summary(runs, detailed=len(runs) <= _MOST_IN_DETAIL)
    if arguments.out:
        from acsf_ctrl.report.results_folder import write_results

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


def _check(name: str, path: Path, setup: Setup, arguments: Namespace, sketch: Sketch | None) -> Run:
    notes: list[str] = []

    def note(line: str) -> None:
        warn(line)
        notes.append(line)

    vehicle_map = setup.vehicle_map
    constants = [n for n in RECORDABLE if vehicle_map and vehicle_map.constant(n) is not None]
    if constants:
        notes.append(f"Constants in the map are no evidence: {', '.join(constants)}.")
    wanted = {signal: np.nan for signal in RECORDABLE if signal not in constants}
    with (
        open_recording(
            path, vehicle_map, wanted, note, stamped=True, key=setup.key, later=setup.later
        ) as recording,
        progress_bar(path.name) as advance,
    ):
        judge = Judge(
            Declaration.of(setup.calibration),
            recording.names,
            filtered=not arguments.no_filter,
            immediately_s=arguments.immediately,
        )
        for block, fresh in with_freshness(recording.blocks):
            columns = dict(zip(block.names, block.values, strict=True))
            derived = judge.feed(columns, dict(zip(block.names, fresh, strict=True)))
            if sketch:
                ticks = block.first_tick + np.arange(block.values.shape[1])
                sketch.feed(columns | {"time": ticks / TICKS_PER_SECOND}, derived)
            advance(recording.progress())
    return Run(name, str(path), judge.findings(), notes=notes)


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
