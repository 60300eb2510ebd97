"""The controller as an ECU: 100 Hz on a bus, by absolute deadlines."""

import math

import numpy as np

from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.kernel.machine import Machine
from acsf_ctrl.runtime.clock import Clock, Lateness
from acsf_ctrl.runtime.inbox import Inbox
from acsf_ctrl.runtime.link import Link
from acsf_ctrl.runtime.scribe import Scribe
from acsf_ctrl.signals import OUTPUTS, SLOTS, TICK_US, Mode, Reason


class LiveEcu:
    """Compiles when it is made. Without an encoder it only listens."""

    def __init__(self, machine: Machine, decoder: Decoder, encoder: Encoder | None) -> None:
        self._signals, self._step = machine.signals, machine.ticker()
        self._decoder, self._encoder = decoder, encoder
        decoder.warm_up()
        if encoder:
            encoder.warm_up()
        self.lateness = Lateness()
        self._stopping = False

    def stop(self) -> None:
        """End after the present tick. Safe in a signal handler, and from another thread."""
        self._stopping = True

    def run(self, link: Link, scribe: Scribe, clock: Clock, duration_s: float | None) -> None:
        inbox = Inbox(link, clock)
        inbox.discard_backlog()
        end_us = math.inf if duration_s is None else inbox.earliest_us + round(duration_s * 1e6)
        # A replay counts time from the first frame, so tick 0 must fall on one.
        start_us = inbox.earliest_us if self._encoder else self._first_frame(inbox, clock, end_us)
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
                    self._tick(inbox, scribe, tick_us)
                if self._encoder:
                    frames = self._encoder.emit(self._signals, latest, latest_us)
                    sent = link.send(frames)
                    scribe.add_frames(frames if tick == 0 else frames[:sent])
                self.lateness.add(now_us - deadline_us, latest + 1 - tick)
                tick = latest + 1
                scribe.hand_over_if_due()
                link.mend(now_us)
        finally:
            self._sign_off(link, scribe, start_us + max(tick - 1, 0) * TICK_US + 1)

    def _tick(self, inbox: Inbox, scribe: Scribe, tick_us: int) -> None:
        frames = inbox.take(tick_us)
        self._decoder.receive(frames)
        self._decoder.sample(tick_us, self._signals)
        self._step()
        scribe.add_frames(frames)
        scribe.add_tick(self._signals)

    def _first_frame(self, inbox: Inbox, clock: Clock, end_us: float) -> int | None:
        while inbox.first_stamp_us() is None and not self._stopping and clock.now_us() < end_us:
            clock.sleep_until(clock.now_us() + TICK_US)
            inbox.collect(clock.now_us())
        return inbox.first_stamp_us()

    def _sign_off(self, link: Link, scribe: Scribe, time_us: int) -> None:
        """Let go of the steering; a vehicle in the middle of parking is stopped and stays held."""
        if self._encoder is None:
            return
        last = {name: self._signals[SLOTS[name]] for name in OUTPUTS}
        parking = last["park_mode"] == Mode.ACTIVE
        farewell = dict.fromkeys(
            ["b1_reason", "park_reason", "csf_reason"], Reason.SWITCHED_OFF
        ) | {
            "stop_request": parking or last["stop_request"],
            "hold_request": last["hold_request"],
            "parking_brake_request": last["parking_brake_request"],
        }
        signals = np.zeros_like(self._signals)
        for name, value in farewell.items():
            signals[SLOTS[name]] = value
        frames = self._encoder.emit_all(signals, time_us)
        scribe.add_frames(frames[: link.send(frames)])
