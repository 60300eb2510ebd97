"""`acsf run`"""

import gc
import signal
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress

from acsf_ctrl.access.protocol import protocol_of
from acsf_ctrl.cli.bus import channel_in_map, open_link
from acsf_ctrl.cli.common import Setup, announce_compiling, load_setup
from acsf_ctrl.cli.console import complain, warn
from acsf_ctrl.errors import BusError, InputError
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.recordings.log_ticks import report_losses
from acsf_ctrl.recordings.output import refuse_to_overwrite
from acsf_ctrl.recordings.recorder import Recorder
from acsf_ctrl.recordings.trace_file import trace_writer
from acsf_ctrl.runtime.clock import Clock
from acsf_ctrl.runtime.ecu import Ecu
from acsf_ctrl.runtime.live import LiveLoop
from acsf_ctrl.runtime.readiness import refuse_to_transmit_blind
from acsf_ctrl.runtime.scribe import Scribe, Sink
from acsf_ctrl.runtime.timeline import HEADING, Timeline
from acsf_ctrl.trace import Trace

_TIMELINE = "the timeline"


@announce_compiling()
def main(arguments: Namespace) -> int:
    setup = load_setup(arguments)
    vehicle_map = setup.bus()
    for output, other in ((arguments.record, None), (arguments.out, arguments.record)):
        if output:
            refuse_to_overwrite(output, [*setup.files, other])
    if not arguments.listen_only:
        refuse_to_transmit_blind(vehicle_map, setup.calibration)
    ecu = Ecu(limits_of(setup.calibration), vehicle_map, setup.key, sends=not arguments.listen_only)
    channel = channel_in_map(vehicle_map, arguments.channel)

    with ExitStack() as stack:
        link = stack.enter_context(closing(open_link(arguments, vehicle_map)))
        loop = LiveLoop(ecu)
        stack.enter_context(_stopped_by_signals(loop.stop))
        scribe = stack.enter_context(_scribe(arguments, setup, ecu.decoder.names, channel))
        link.warn = scribe.warn
        gc.freeze()  # or a full collection walks all of Numba in the middle of a tick
        stack.callback(gc.unfreeze)
        doing = "running" if ecu.sends else "listening"
        keyless = protocol_of(vehicle_map) and not setup.key
        note = "; no --key, so no remote parking" if keyless else ""
        complain(f"{doing} on {link.name} at 100 Hz{note}; Ctrl-C stops")
        loop.run(link, scribe, Clock(), arguments.duration)

    report_losses(link.name, ecu.decoder, warn)
    if count := ecu.foreign_challenges:
        warn(f"{link.name}: {count} challenges from another sender were ignored, and not recorded")
    with suppress(OSError):
        print(loop.lateness)
    if link.failure:
        raise BusError(f"{link.name}: {link.failure}; {link.unsent} frames were not sent")
    if link.unsent:
        warn(f"{link.name}: {link.unsent} frames were not sent")
    return InputError.exit_status if set(scribe.failed) - {_TIMELINE} else 0


@contextmanager
def _scribe(
    arguments: Namespace, setup: Setup, inputs: tuple[str, ...], channel: str
) -> Iterator[Scribe]:
    timeline = Timeline(setup.calibration)

    def print_events(trace: Trace) -> None:
        heading = [HEADING] if trace["time"][0] == 0 else []
        for event in [*heading, *timeline.events(trace)]:
            print(event, flush=True)

    frame_sinks, trace_sinks = [], [Sink(_TIMELINE, print_events)]
    with ExitStack() as stack:
        if arguments.out:
            append = stack.enter_context(trace_writer(arguments.out))
            trace_sinks.append(Sink(str(arguments.out), append))
        if arguments.record:
            recorder = stack.enter_context(closing(Recorder(arguments.record, channel)))
            frame_sinks.append(Sink(str(arguments.record), recorder.write))
        yield stack.enter_context(closing(Scribe(inputs, frame_sinks, trace_sinks, warn)))


@contextmanager
def _stopped_by_signals(stop: Callable[[], None]) -> Iterator[None]:
    names = ["SIGINT", "SIGTERM", "SIGHUP"]
    if threading.current_thread() is not threading.main_thread():
        names = []
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
        numbers = [number for number in numbers if number != signal.SIGHUP]  # under nohup
    previous = {number: signal.signal(number, lambda *_: stop()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
