"""The processes on the bus: `acsf`, canplayer and candump."""

import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from acsf_ctrl.cli import main
from hil.wire import CHANNEL, Capture, parse, write_vehicle_log

IN_VM = bool(os.environ.get("ACSF_IN_VM"))
_PATIENCE_S = 120  # only ends a test that would hang; no verdict rests on it


class Result(NamedTuple):
    status: int
    stdout: str
    stderr: str


def wait_until(condition: Callable[[], object], what: str) -> None:
    give_up = time.monotonic() + _PATIENCE_S
    while not condition():
        assert time.monotonic() < give_up, f"gave up waiting until {what}"
        time.sleep(0.1)


class Acsf:
    """The command, in a process of its own.

    Under emulation its imports take half a minute, so it is forked from this process, which does
    them once.
    """

    def __init__(self, files: Path, arguments: list[str]) -> None:
        self._stdout, self._stderr = files.with_suffix(".stdout"), files.with_suffix(".stderr")
        self._stderr.touch()
        _load_once()
        context = multiprocessing.get_context("fork")
        self._process = context.Process(target=self._be_acsf, args=(arguments,))
        self._process.start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def stderr(self) -> str:
        return self._stderr.read_text()

    def wait_until_running(self) -> None:
        def running() -> bool:
            assert self._process.is_alive(), self.stderr
            return "at 100 Hz" in self.stderr

        wait_until(running, "acsf runs")

    def send(self, number: signal.Signals) -> None:
        os.kill(self._process.pid, number)

    def finish(self) -> Result:
        self._process.join(_PATIENCE_S)
        assert not self._process.is_alive(), "acsf does not end"
        assert not (IN_VM and "compiling" in self.stderr), "hil/precompile.py misses something"
        return Result(self._process.exitcode, self._stdout.read_text(), self.stderr)

    def kill(self) -> None:
        self._process.kill()
        self._process.join()

    def _be_acsf(self, arguments: list[str]) -> None:
        sys.stdout, sys.stderr = self._stdout.open("w"), self._stderr.open("w")
        os.dup2(sys.stdout.fileno(), 1)
        os.dup2(sys.stderr.fileno(), 2)
        sys.exit(main(arguments))


class Rig(ExitStack):
    """Whatever it starts ends with it."""

    def __init__(self, folder: Path, channel: str = CHANNEL) -> None:
        super().__init__()
        self.folder, self.channel = folder, channel
        self.bus = ["--interface", "socketcan", "--channel", channel]
        self._commands = 0

    def acsf(self, *arguments: object) -> Acsf:
        self._commands += 1
        files = self.folder / f"acsf-{self._commands}"
        command = Acsf(files, [str(each) for each in arguments])
        self.callback(command.kill)
        return command

    def ecu(self, *flags: object) -> Acsf:
        """`acsf run` on the bus, once it runs."""
        urgent = ["--realtime", 40, "--cpu", 0] if IN_VM else []
        command = self.acsf("run", *self.bus, *urgent, *flags)
        command.wait_until_running()
        return command

    def play(self, log: Path) -> subprocess.Popen:
        urgent = ["chrt", "--fifo", "30"] if IN_VM else []  # the guest has one CPU for everything
        return self._start(
            [*urgent, "canplayer", "-g", "5", "-I", log, f"{self.channel}={CHANNEL}"]
        )

    def candump(self) -> "Candump":
        """Returns once it listens."""
        path = self.folder / "candump.log"
        receivers = Path("/proc/net/can/rcvlist_all")
        before = receivers.read_text() if receivers.exists() else ""
        with path.open("w") as file:
            # The kernel stamps the frames, so candump need pre-empt nobody, given a large buffer.
            command = ["chrt", "--batch", "0", "candump", "-L", "-r", "8000000", self.channel]
            process = self._start(command, stdout=file)
        wait_until(
            lambda: (
                receivers.exists() and receivers.read_text().count(" 000 ") > before.count(" 000 ")
            ),
            "candump listens",
        )
        return Candump(process, path, self.channel)

    def _start(self, command: list, **options) -> subprocess.Popen:
        process = self.enter_context(subprocess.Popen(command, **options))
        self.callback(process.kill)
        return process


class Candump:
    _LAST_WORD = "7FF#"

    def __init__(self, process: subprocess.Popen, path: Path, channel: str) -> None:
        self._process, self._path, self._channel = process, path, channel

    def wait_for(self, message: str, **values: float) -> None:
        """Until a frame with these values, sent from now on, has been captured."""
        since = time.time()

        def seen() -> bool:
            return any(
                frame.message == message
                and frame.time >= since
                and values.items() <= frame.signals.items()
                for frame in parse(self._latest_lines())
            )

        wait_until(seen, f"{message} has {values}")

    def finish(self) -> Capture:
        """All that was sent until now. A frame of our own shows when candump has caught up."""
        subprocess.run(["cansend", self._channel, self._LAST_WORD], check=True)
        wait_until(lambda: self._LAST_WORD in self._path.read_text(), "candump has caught up")
        self._process.terminate()
        self._process.wait()
        self._path.write_text(
            self._path.read_text().partition(self._LAST_WORD)[0].rpartition("(")[0]
        )
        return Capture(self._path)

    def _latest_lines(self) -> list[str]:
        with self._path.open("rb") as file:
            file.seek(max(0, self._path.stat().st_size - 4096))
            return file.read().decode().split("\n")[1:-1]  # whole lines only


@cache
def _load_once() -> None:
    bus = ["--interface", "socketcan", "--channel", CHANNEL]
    assert main(["run", *bus, "--listen-only", "--duration", "0.01"]) == 0
    with TemporaryDirectory() as folder:
        assert main(["replay", str(write_vehicle_log(Path(folder, "a.log"), {0: {}, 1: {}}))]) == 0
    gc.freeze()  # or each child's collector copies all of this process's pages
