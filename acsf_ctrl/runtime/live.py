"""The controller as an ECU: 100 Hz on a bus, by absolute deadlines."""

from threading import Thread

import numpy as np

from acsf_ctrl.frames import Frames, blank_frames
from acsf_ctrl.jit import bound
from acsf_ctrl.runtime.clock import Clock, Lateness
from acsf_ctrl.runtime.ecu import Ecu
from acsf_ctrl.runtime.inbox import Inbox, new_waiting
from acsf_ctrl.runtime.link import Link
from acsf_ctrl.runtime.port import BATCH, new_port
from acsf_ctrl.runtime.scribe import Notes, Scribe, new_notes, note_frames
from acsf_ctrl.runtime.ticks import (
    SCHEDULE,
    Core,
    Source,
    newest_tick_us,
    next_deadline_us,
    note_answer,
    run_on_socket,
    run_ticks,
)
from acsf_ctrl.signals import TICK_US

_FOR_EVER_US = 2**62
_MOST_OTHERS = 1024  # in a tick; a real bus carries a third of that
_SUPERVISION_S = 0.2


class LiveLoop:
    """For one run. On SocketCAN without a key, its ticks need no Python at all."""

    def __init__(self, ecu: Ecu) -> None:
        self._ecu, self.lateness = ecu, Lateness()
        self._schedule = np.zeros(1, SCHEDULE)
        machine, encoder = ecu.machine, ecu.encoder.tables
        self._core = Core(
            self._schedule,
            self.lateness.tally,
            machine.memory,
            machine.signals,
            machine.signals.view(np.int64),
            ecu.decoder.tables,
            encoder,
            blank_frames(len(encoder.pages)),
        )

    def warm_up(self, link: Link) -> None:
        """Compile now what a run on this link needs."""
        notes, frames, schedule = new_notes(), blank_frames(1), self._schedule
        self._ecu.warm_up()
        Inbox(link, Clock(), BATCH)
        self._note_frames = bound(note_frames, notes, frames)
        self._note_answer = bound(note_answer, notes, frames, 0, False)
        self._next_deadline_us = bound(next_deadline_us, schedule)
        self._newest_tick_us = bound(newest_tick_us, schedule, 0)
        if self._needs_python(link):
            self._run_ticks = bound(run_ticks, self._core, notes, frames, 0)
        else:
            arguments = self._core, notes, _silence(), _silence(), 0, np.zeros(2, np.int64)
            self._run_on_socket = bound(run_on_socket, *arguments)

    def stop(self) -> None:
        """End after the present tick. Safe in a signal handler, and from another thread."""
        self._schedule["stopping"] = True

    def run(self, link: Link, scribe: Scribe, clock: Clock, duration_s: float | None) -> None:
        self.warm_up(link)
        ecu, plan, notes = self._ecu, self._schedule[0], scribe.notes
        link.reserve_for(ecu.can_ids, keep_others=scribe.records or not ecu.sends)
        inbox = Inbox(link, clock)
        others = Inbox(link.others, clock, _MOST_OTHERS) if link.others else None
        if not self._start(link, [others, inbox] if others else [inbox], clock, duration_s):
            return
        try:
            if self._needs_python(link):
                self._tick_from_python(link, inbox, others, notes, clock)
            else:
                self._supervise(link, inbox, others, notes, clock)
        finally:
            last_us = int(plan["start_us"] + max(plan["next_tick"] - 1, 0) * TICK_US)
            frames = ecu.farewell(last_us + 1)
            self._note_answer(notes, frames, link.send(frames), False)
            link.mend(clock.now_us())

    def _needs_python(self, link: Link) -> bool:
        return not link.port or self._ecu.gatekeeper is not None

    def _start(
        self, link: Link, inboxes: list[Inbox], clock: Clock, duration_s: float | None
    ) -> bool:
        """A replay counts time from the first frame, so tick 0 must fall on one."""
        plan = self._schedule[0]
        for inbox in inboxes:
            inbox.discard_backlog()
        plan["start_us"] = start_us = clock.now_us()
        for inbox in inboxes:
            inbox.start_at(start_us)
        length_us = _FOR_EVER_US if duration_s is None else min(duration_s * 1e6, _FOR_EVER_US)
        plan["end_us"] = start_us + round(length_us)
        while not self._ecu.sends:
            if plan["stopping"] or clock.now_us() >= plan["end_us"]:
                return False
            clock.sleep_until(clock.now_us() + TICK_US)
            link.mend(now_us := clock.now_us())
            for inbox in inboxes:
                inbox.collect(now_us)
            stamps = [stamp for each in inboxes if (stamp := each.first_stamp_us()) is not None]
            if stamps:
                plan["start_us"] = min(stamps)
                break
        return True

    def _tick_from_python(
        self, link: Link, inbox: Inbox, others: Inbox | None, notes: Notes, clock: Clock
    ) -> None:
        ecu, core, plan = self._ecu, self._core, self._schedule[0]
        while (deadline_us := self._next_deadline_us(self._schedule)) >= 0:
            clock.sleep_until(deadline_us)
            now_us = clock.now_us()
            tick_us = self._newest_tick_us(self._schedule, now_us)
            frames = ecu.without_foreign_challenges(_due(inbox, tick_us))
            if ecu.gatekeeper:
                ecu.gatekeeper.review(frames)
            count = self._run_ticks(core, notes, frames, now_us)
            tick = int(plan["next_tick"]) - 1
            answer = ecu.with_challenge(core.answer[:count], tick, tick_us)
            sent = link.send(answer)
            ecu.note_sent(answer if tick == 0 else answer[:sent])
            if others:
                self._note_frames(notes, _due(others, tick_us))
            self._note_answer(notes, answer, sent, tick == 0)
            link.mend(now_us)

    def _supervise(
        self, link: Link, inbox: Inbox, others: Inbox | None, notes: Notes, clock: Clock
    ) -> None:
        """This thread stays in Python, to take signals and to mend the link."""
        sources = _source(link, inbox), _source(link.others, others)
        arguments = self._core, notes, *sources, clock.offset_us, np.zeros(2, np.int64)
        ticking = Thread(target=self._run_on_socket, args=arguments, name="ticks")
        ticking.start()
        try:
            while ticking.is_alive():
                link.mend(clock.now_us())
                ticking.join(_SUPERVISION_S)
        finally:
            self.stop()
            ticking.join()


def _due(inbox: Inbox, tick_us: int) -> Frames:
    inbox.collect(tick_us)
    return inbox.take(tick_us)


def _source(link: Link | None, inbox: Inbox | None) -> Source:
    return Source(link.port, inbox.waiting) if link and link.port and inbox else _silence()


def _silence() -> Source:
    return Source(new_port(), new_waiting(BATCH))
