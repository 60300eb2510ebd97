"""The RAV4's minute, repeated for as long as a benchmark needs."""

import subprocess
import sys
from functools import cache

import can

from tests.shared_data import ROOT, SHARED

DRIVE = SHARED / "drives/toyota_rav4/drive.log.gz"
MAP = ROOT / "dbc/toyota_rav4.toml"
REPLAY = [sys.executable, "-m", "acsf_ctrl", "replay", "--map", str(MAP)]


@cache
def messages():
    with can.LogReader(DRIVE) as reader:
        return list(reader)


def candump_minutes(count):
    """Each minute's text. Only the whole seconds differ, so they are all that is formatted."""
    seconds = {}
    with can.LogReader(DRIVE) as reader:
        for line in reader.file:
            whole, _, rest = line[1:].partition(".")
            seconds.setdefault(int(whole), [b""]).append(rest.encode())
    for minute in range(count):
        yield b"".join((b"(%d." % (s + 60 * minute)).join(rest) for s, rest in seconds.items())


def write_with_python_can(path, minutes):
    with can.Logger(path) as logger:
        for minute in range(minutes):
            for message in messages():
                stamp, message.timestamp = message.timestamp, message.timestamp + 60 * minute
                logger(message)
                message.timestamp = stamp
    return path


def replay_command(path):
    return subprocess.run([*REPLAY, str(path)], check=True, capture_output=True, text=True).stdout
