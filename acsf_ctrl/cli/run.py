"""`acsf run`"""

import gc
import os
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress

from acsf_ctrl.access.protocol import protocol_of
from acsf_ctrl.cli.bus import channel_in_map, open_link
from acsf_ctrl.cli.common import Setup, announce_compiling, load_setup
from acsf_ctrl.cli.console import complain, warn
from acsf_ctrl.errors import BusError, InputError, Warn
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.recordings.log_ticks import report_losses
from acsf_ctrl.recordings.output import refuse_to_overwrite
from acsf_ctrl.recordings.recorder import Recorder
from acsf_ctrl.recordings.trace_file import trace_writer
from acsf_ctrl.runtime.clock import Clock
from acsf_ctrl.runtime.ecu import Ecu
from acsf_ctrl.runtime.link import Link
from acsf_ctrl.runtime.live import LiveLoop
from acsf_ctrl.runtime.outlet import Sink
from acsf_ctrl.runtime.privileges import locked_memory, scheduled
from acsf_ctrl.runtime.readiness import refuse_to_transmit_blind
from acsf_ctrl.runtime.scribe import Scribe
from acsf_ctrl.runtime.timeline import HEADING, Timeline
from acsf_ctrl.trace import Trace

_TIMELINE = "the timeline"
_GIL_TURN_S = 0.0002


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
        with scheduled(arguments.realtime, arguments.cpu):
            pass  # a refusal comes before any file is touched
        link = stack.enter_context(closing(open_link(arguments, vehicle_map)))
        loop = LiveLoop(ecu)
        loop.warm_up(link)
        if arguments.lock_memory:
            stack.enter_context(locked_memory())
        stack.enter_context(stopped_by_signals(loop.stop))
        scribe = stack.enter_context(closing(_scribe(arguments, setup, ecu.decoder.names, channel)))
        link.warn = scribe.warn
        doing = "running" if ecu.sends else "listening"
        keyless = protocol_of(vehicle_map) and not setup.key
        note = "; no --key, so no remote parking" if keyless else ""
        complain(f"{doing} on {link.name} at 100 Hz{note}; Ctrl-C stops")
        with _prompt_interpreter(), scheduled(arguments.realtime, arguments.cpu):
            loop.run(link, scribe, Clock(), arguments.duration)
        _report_losses(link, ecu, scribe.warn)

    status = InputError.exit_status if set(scribe.failed) - {_TIMELINE} else 0
    if _TIMELINE not in scribe.stuck:
        with suppress(OSError):
            print(loop.lateness, flush=True)
    if scribe.stuck:  # an orderly exit would wait for the blocked file
        os._exit(BusError.exit_status if link.failure else status)
    if link.failure:
        raise BusError(f"{link.name}: {link.failure}; {link.unsent} frames were not sent")
    return status


def _report_losses(link: Link, ecu: Ecu, warn: Warn) -> None:
    report_losses(link.name, ecu.decoder, warn)
    if count := ecu.foreign_challenges:
        warn(f"{link.name}: {count} challenges from another sender were ignored, and not recorded")
    if count := link.overflowed:
        warn(f"{link.name}: {count} frames were lost, because the receive queue was full")
    if link.others and (count := link.others.overflowed):
        warn(f"{link.name}: {count} frames that the map does not use were too many to record")
    if link.unsent and not link.failure:
        warn(f"{link.name}: {link.unsent} frames were not sent")


def _scribe(arguments: Namespace, setup: Setup, inputs: tuple[str, ...], channel: str) -> Scribe:
    """Each sink closes its own file, because that can block too."""
    timeline = Timeline(setup.calibration)

    def print_events(trace: Trace) -> None:
        heading = [HEADING] if trace["time"][0] == 0 else []
        for event in [*heading, *timeline.events(trace)]:
            print(event, flush=True)

    frame_sinks, trace_sinks = [], [Sink(_TIMELINE, print_events)]
    with ExitStack() as stack:
        append = stack.enter_context(trace_writer(arguments.out)) if arguments.out else None
        if arguments.record:
            recorder = Recorder(arguments.record, channel)
            frame_sinks.append(Sink(str(arguments.record), recorder.write, recorder.close))
        if append:
            trace_sinks.append(Sink(str(arguments.out), append, stack.pop_all().close))
    return Scribe(inputs, frame_sinks, trace_sinks, warn)


@contextmanager
def _prompt_interpreter() -> Iterator[None]:
    """For ticks that need Python: no collection walks all of Numba, no thread keeps the GIL."""
    interval_s = sys.getswitchinterval()
    gc.freeze()
    sys.setswitchinterval(_GIL_TURN_S)
    try:
        yield
    finally:
        sys.setswitchinterval(interval_s)
        gc.unfreeze()


@contextmanager
def stopped_by_signals(stop: Callable[[], None]) -> Iterator[None]:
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
