"""`acsf replay`"""

import textwrap
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

from acsf_ctrl.cli.common import Setup, announce_compiling, load_setup
from acsf_ctrl.cli.console import progress_bar, warn
from acsf_ctrl.errors import plain
from acsf_ctrl.recordings.output import refuse_to_overwrite
from acsf_ctrl.recordings.recording import open_recording
from acsf_ctrl.recordings.trace_file import trace_writer
from acsf_ctrl.runtime.replay import RESTING_INPUTS, replay
from acsf_ctrl.runtime.timeline import HEADING, Timeline
from acsf_ctrl.signals import CORE_INPUTS, INPUTS


@announce_compiling()
def main(arguments: Namespace) -> int:
    setup = load_setup(arguments)
    if arguments.out:
        refuse_to_overwrite(arguments.out, [arguments.recording, *setup.files])
    _print_replay(arguments.recording, setup, arguments.out)
    if arguments.out:
        print(f"Trace: {plain(str(arguments.out))}")
    return 0


def _print_replay(path: Path, setup: Setup, out: Path | None) -> None:
    timeline, ticks = Timeline(setup.calibration), 0
    with ExitStack() as stack:
        recording = stack.enter_context(
            open_recording(
                path, setup.vehicle_map, RESTING_INPUTS, warn, key=setup.key, later=setup.later
            )
        )
        write = stack.enter_context(trace_writer(out)) if out else None
        advance = stack.enter_context(progress_bar(path.name))
        for trace in replay(recording.blocks, setup.calibration):
            if ticks == 0:
                print(HEADING)
            ticks += trace.ticks
            for event in timeline.events(trace):
                print(event)
            if write:
                write(trace)
            advance(recording.progress())
    print(f"{ticks} ticks, {(ticks - 1) / 100:.2f} s.")
    used = INPUTS if setup.later else CORE_INPUTS
    resting = [
        f"{name}={each.rest:g}" for name, each in used.items() if name not in recording.names
    ]
    if resting:
        print(textwrap.fill(f"Not supplied, so at their resting values: {', '.join(resting)}", 100))
