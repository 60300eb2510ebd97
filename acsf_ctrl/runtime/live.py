"""The controller as an ECU: 100 Hz on a bus, by absolute deadlines."""

import math

from acsf_ctrl.runtime.clock import Clock, Lateness
from acsf_ctrl.runtime.ecu import Ecu
from acsf_ctrl.runtime.inbox import Inbox
from acsf_ctrl.runtime.link import Link
from acsf_ctrl.runtime.scribe import Scribe
from acsf_ctrl.signals import TICK_US


class LiveLoop:
    """Compiles when it is made."""

    def __init__(self, ecu: Ecu) -> None:
        self._ecu = ecu
        ecu.warm_up()
        self.lateness = Lateness()
        self._stopping = False

    def stop(self) -> None:
        """End after the present tick. Safe in a signal handler, and from another thread."""
        self._stopping = True

    def run(self, link: Link, scribe: Scribe, clock: Clock, duration_s: float | None) -> None:
        ecu, inbox = self._ecu, Inbox(link, clock)
        inbox.discard_backlog()
        end_us = math.inf if duration_s is None else inbox.earliest_us + round(duration_s * 1e6)
        # A replay counts time from the first frame, so tick 0 must fall on one.
        start_us = inbox.earliest_us if ecu.sends else self._first_frame(inbox, clock, end_us)
        if start_us is None:
            return
        tick = 0
        try:
            while not self._stopping and start_us + tick * TICK_US <= end_us:
                deadline_us = start_us + tick * TICK_US
                clock.sleep_until(deadline_us)
                now_us = clock.now_us()
                latest = int(min(now_us, end_us) - start_us) // TICK_US
                latest_us = start_us + latest * TICK_US
                inbox.collect(latest_us)
                # After a stall the timers catch up, but only the newest command goes out.
                for tick_us in range(deadline_us, latest_us + 1, TICK_US):
                    scribe.add_frames(ecu.tick(inbox.take(tick_us), tick_us))
                    scribe.add_tick(ecu.machine.signals)
                frames = ecu.answer(latest, latest_us)
                # Tick 0 is recorded whatever becomes of it, because it marks the start.
                count = link.send(frames)
                sent = frames if tick == 0 else frames[:count]
                ecu.note_sent(sent)
                scribe.add_frames(sent)
                self.lateness.add(now_us - deadline_us, latest + 1 - tick)
                tick = latest + 1
                scribe.hand_over_if_due()
                link.mend(now_us)
        finally:
            frames = ecu.farewell(start_us + max(tick - 1, 0) * TICK_US + 1)
            scribe.add_frames(frames[: link.send(frames)])

    def _first_frame(self, inbox: Inbox, clock: Clock, end_us: float) -> int | None:
        while inbox.first_stamp_us() is None and not self._stopping and clock.now_us() < end_us:
            clock.sleep_until(clock.now_us() + TICK_US)
            inbox.collect(clock.now_us())
        return inbox.first_stamp_us()
