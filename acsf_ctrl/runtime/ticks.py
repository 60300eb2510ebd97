"""The compiled pieces of a live tick, and the loop that joins them on a raw socket."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.codec.decoder import DecoderTables, receive_one, sample_into
from acsf_ctrl.codec.transmitter import Transmitter
from acsf_ctrl.codec.transmitting import emit_into
from acsf_ctrl.frames import Frames
from acsf_ctrl.jit import compiled, inlined
from acsf_ctrl.kernel.machine import step_machine
from acsf_ctrl.runtime.clock import note_lateness
from acsf_ctrl.runtime.inbox import Waiting, admit, make_room, take
from acsf_ctrl.runtime.native import (
    MONOTONIC_CLOCK,
    WALL_CLOCK,
    compiled_without_gil,
    read_clock_us,
    sleep_until_us,
)
from acsf_ctrl.runtime.port import Port, receive_batch, send_batch
from acsf_ctrl.runtime.scribe import Notes, hand_over, note_frames, note_tick
from acsf_ctrl.signals import TICK_US

SCHEDULE = np.dtype(
    [(name, "i8") for name in ("start_us", "end_us", "next_tick", "stopping")], align=True
)


class Core(NamedTuple):
    """`bits` are `signals` as integers. `answer` has room for all that one tick can send."""

    schedule: NDArray[Any]
    lateness: NDArray[Any]
    memory: Any
    signals: NDArray[np.float64]
    bits: NDArray[np.int64]
    decoder: DecoderTables
    encoder: Transmitter
    answer: Frames


class Source(NamedTuple):
    port: Port
    waiting: Waiting


@compiled
def next_deadline_us(schedule: NDArray[Any]) -> int:
    """Negative once the run is over."""
    plan = schedule[0]
    deadline_us = int(plan["start_us"] + plan["next_tick"] * TICK_US)
    return -1 if plan["stopping"] or deadline_us > plan["end_us"] else deadline_us


@compiled
def newest_tick_us(schedule: NDArray[Any], now_us: int) -> int:
    """Tick 0 is never skipped, because a replay counts time from its frames."""
    plan = schedule[0]
    until_us = min(now_us, plan["end_us"]) if plan["next_tick"] else plan["start_us"]
    return int(until_us - (until_us - plan["start_us"]) % TICK_US)


@inlined
def _run_ticks(core: Core, notes: Notes, frames: Frames, now_us: int) -> int:
    """After a stall the timers catch up, but only the newest command goes out."""
    plan, newest_us = core.schedule[0], newest_tick_us(core.schedule, now_us)
    first, used = plan["next_tick"], 0
    deadline_us = plan["start_us"] + first * TICK_US
    for tick_us in range(deadline_us, newest_us + 1, TICK_US):
        while used < len(frames) and frames[used]["time_us"] <= tick_us:
            receive_one(core.decoder, frames[used])
            used += 1
        sample_into(core.decoder, tick_us, core.signals)
        step_machine(core.memory)
        note_tick(notes, core.bits)
        plan["next_tick"] += 1
    note_frames(notes, frames)
    note_lateness(core.lateness[0], now_us - deadline_us, plan["next_tick"] - first)
    return emit_into(core.encoder, core.signals, plan["next_tick"] - 1, newest_us, core.answer)


@compiled
def run_ticks(core: Core, notes: Notes, frames: Frames, now_us: int) -> int:
    """Every tick that is due. Returns how many frames it has put in `core.answer`."""
    return _run_ticks(core, notes, frames, now_us)


@compiled
def note_answer(notes: Notes, answer: Frames, sent: int, first: bool) -> None:
    """The first is recorded whatever became of it, because it marks the start."""
    note_frames(notes, answer if first else answer[:sent])
    hand_over(notes)


@inlined
def _collect(
    source: Source, tick_us: int, offset_us: int, timespec: NDArray[np.int64]
) -> tuple[int, int]:
    waiting, more = source.waiting, True
    now_us = read_clock_us(MONOTONIC_CLOCK, timespec) + offset_us
    wall_us = read_clock_us(WALL_CLOCK, timespec)
    while more:
        count = receive_batch(source.port, waiting.frames[make_room(waiting) :])
        read_us = read_clock_us(MONOTONIC_CLOCK, timespec) + offset_us
        more = admit(waiting, count, tick_us, now_us, wall_us, read_us)
    return take(waiting, tick_us)


@compiled_without_gil
def run_on_socket(
    core: Core,
    notes: Notes,
    inputs: Source,
    others: Source,
    offset_us: int,
    timespec: NDArray[np.int64],
) -> None:
    """Until the schedule ends. `others` are only recorded, once the answer is out."""
    while True:
        deadline_us = next_deadline_us(core.schedule)
        if deadline_us < 0:
            return
        sleep_until_us(deadline_us - offset_us, timespec)
        now_us = read_clock_us(MONOTONIC_CLOCK, timespec) + offset_us
        tick_us = newest_tick_us(core.schedule, now_us)
        start, stop = _collect(inputs, tick_us, offset_us, timespec)
        answer = core.answer[: _run_ticks(core, notes, inputs.waiting.frames[start:stop], now_us)]
        sent = send_batch(inputs.port, answer)
        start, stop = _collect(others, tick_us, offset_us, timespec)
        note_frames(notes, others.waiting.frames[start:stop])
        note_answer(notes, answer, sent, tick_us == core.schedule[0]["start_us"])
