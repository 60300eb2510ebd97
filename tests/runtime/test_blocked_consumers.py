"""A consumer that takes nothing costs a message and bounded memory, and harms no other."""

import os
import subprocess
import sys
from contextlib import closing
from threading import Event

import pytest

from acsf_ctrl.frames import blank_frames
from acsf_ctrl.runtime import outlet
from acsf_ctrl.runtime.outlet import Outlet, Sink
from acsf_ctrl.runtime.scribe import Scribe, hand_over, note_frames


@pytest.fixture
def released():
    yield (event := Event())
    event.set()


def test_a_backlog_is_bounded_and_what_it_holds_is_still_written(released):
    warnings, written = [], []
    slow = Outlet(Sink("a.log", lambda n: released.wait() and written.append(n)), warnings.append)
    for number in range(1000):
        slow.give([number], 1 << 20)
    released.set()
    slow.close()
    assert written == list(range(32))
    assert warnings == [
        "a.log: is blocked or too slow, and 32 MB behind; it ends here, the controller runs on"
    ]


def test_a_blocked_sink_holds_up_neither_the_others_nor_the_end(released, monkeypatch):
    monkeypatch.setattr(outlet, "PATIENCE_S", 1)
    warnings, written = [], []
    sinks = [Sink("hung", lambda _: released.wait()), Sink("sound", written.extend)]
    with closing(Scribe([], sinks, [], warnings.append)) as scribe:
        note_frames(scribe.notes, blank_frames(5000))
        hand_over(scribe.notes)
    assert (len(written), scribe.failed, scribe.stuck) == (5000, ["hung"], ["hung"])
    assert warnings == ["hung: blocked for 1 s; its end is missing"]


def test_a_recording_ends_rather_than_have_a_hole():
    warnings, sizes = [], []
    sinks = [Sink("a.log", lambda frames: sizes.append(len(frames)))]
    with closing(Scribe([], sinks, [], warnings.append)) as scribe:
        for count in (7, 200_000, 7):
            note_frames(scribe.notes, blank_frames(count))
            hand_over(scribe.notes)
    assert (sum(sizes), scribe.failed, len(warnings)) == (7, ["a.log"], 1)


@pytest.mark.skipif(os.name != "posix", reason="fills a pipe without blocking")
def test_the_command_ends_although_its_output_is_a_full_pipe(tmp_path):
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    os.write(writing, bytes(1 << 22))
    os.set_blocking(writing, True)
    script = (
        "import sys, acsf_ctrl.cli, acsf_ctrl.runtime.outlet as outlet\n"
        "outlet.PATIENCE_S = 1\n"
        "sys.exit(acsf_ctrl.cli.main())"
    )
    flags = [
        "run",
        "--interface",
        "virtual",
        "--channel",
        "x",
        "--duration",
        "0.3",
        "--out",
        "trace.csv",
    ]
    command = [sys.executable, "-c", script, *flags]
    with os.fdopen(reading), os.fdopen(writing, "w") as pipe:
        result = subprocess.run(
            command, stdout=pipe, stderr=subprocess.PIPE, text=True, cwd=tmp_path, timeout=300
        )
    assert result.returncode == 0
    assert "the timeline: blocked for 1 s" in result.stderr
    assert len((tmp_path / "trace.csv").read_text().splitlines()) == 1 + 31
