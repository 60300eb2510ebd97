"""`acsf cockpit`"""

from argparse import Namespace
from contextlib import ExitStack, closing

from acsf_ctrl.cli.bus import channel_in_map, open_link
from acsf_ctrl.cli.common import announce_compiling, load_setup
from acsf_ctrl.cli.console import complain, progress_bar, warn
from acsf_ctrl.cli.run import stopped_by_signals
from acsf_ctrl.cockpit.playback import Playback
from acsf_ctrl.cockpit.server import listen, serving
from acsf_ctrl.cockpit.session import Session
from acsf_ctrl.cockpit.simulation import Simulation
from acsf_ctrl.cockpit.source import Source
from acsf_ctrl.cockpit.watch import Watch
from acsf_ctrl.errors import InputError
from acsf_ctrl.runtime.clock import Clock
from acsf_ctrl.runtime.readiness import refuse_to_transmit_blind


@announce_compiling()
def main(arguments: Namespace) -> int:
    if bool(arguments.interface) != bool(arguments.channel):
        raise InputError("--interface and --channel go together")
    if arguments.interface and arguments.recording:
        raise InputError("give a recording or a bus, not both")
    with ExitStack() as stack:
        listener = stack.enter_context(listen(arguments.port))  # before the wait for the compiler
        session = Session(_source(arguments, stack))
        url = stack.enter_context(serving(session, listener))
        stack.enter_context(stopped_by_signals(session.stop))
        print(url, flush=True)
        complain("open this address in a browser; Ctrl-C stops")
        session.run()
    return 0


def _source(arguments: Namespace, stack: ExitStack) -> Source:
    setup = load_setup(arguments)
    calibration, path = setup.calibration, arguments.recording
    if path:
        with progress_bar(path.name) as advance:
            return Playback(calibration, path, setup.vehicle_map, setup.key, warn, advance)
    bus = setup.bus()
    if not arguments.interface:
        try:
            refuse_to_transmit_blind(bus, calibration)
        except InputError as error:
            raise InputError(
                f"{bus.path}: lacks inputs or outputs that the simulated car needs; "
                "give a recording, or --interface and --channel"
            ) from error
        return Simulation(calibration, bus, setup.key)
    channel_in_map(bus, arguments.channel)
    link = stack.enter_context(closing(open_link(arguments, bus)))
    link.warn = lambda line: None  # the page says when the bus fails
    return Watch(calibration, bus, link, Clock())
