"""Every command and flag."""

import argparse
import math
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from acsf_ctrl.cli.console import complain
from acsf_ctrl.errors import InputError

_LONGEST_DELAY_S = 60
_LONGEST_SENSOR_DELAY_S = 0.3
_EXIT_STATUS = (
    "Exit status: 0 done and nothing failed, 1 a requirement failed, 2 bad usage or input, "
    "3 the bus failed."
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today could be ambiguous once a flag is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        complain(f"error: {message} (see `{self.prog} --help`)")
        self.exit(InputError.exit_status)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib.metadata import version

        print(f"acsf-ctrl {version('acsf-ctrl')}")
        parser.exit()


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="acsf",
        description="UN Regulation No. 79 steering supervision: a reference and a test tool.",
        epilog=_EXIT_STATUS,
    )
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    _debug(top, default=False)
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(
        name: str, job: str, *, mapped: bool = True, keyed: bool = True
    ) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=job, description=f"{job[0].upper()}{job[1:]}.")
        _file(sub, "--calibration", "the declared values, as TOML (default: a car)")
        if mapped:
            _file(sub, "--map", "where the vehicle keeps each signal (default: acsf.dbc)")
        if mapped and keyed:
            _file(sub, "--key", "the remote's key, without which there is no remote parking")
        _debug(sub, default=argparse.SUPPRESS)
        return sub

    demo = command("demo", "take a short tour that needs no file and no hardware", mapped=False)
    _folder(demo, "acsf-demo")

    run = command("run", "be the ECU, at 100 Hz on a CAN bus")
    _bus(run, required=True)
    _file(run, "--record", "write all frames to this .log, .asc, .blf, .csv or .trc")
    _file(run, "--out", "write the trace, one row a tick, to this CSV file", "TRACE")
    run.add_argument("--duration", type=_seconds, metavar="S", help="stop after this many seconds")
    run.add_argument("--listen-only", action="store_true", help="send nothing")
    _privileges(run)

    replay = command("replay", "run the controller over a CAN recording or a table")
    replay.add_argument("recording", type=Path, metavar="RECORDING")
    _file(replay, "--out", "write the trace, one row a tick, to this CSV file", "TRACE")

    test = command("test", "run the test procedures in closed loop, on this controller or an ECU")
    test.add_argument("patterns", nargs="*", metavar="PATTERN", help="such as 'annex8-*'")
    test.add_argument("--list", action="store_true", help="name the procedures, and run none")
    _folder(test, "acsf-results")
    _bus(test, required=False)
    _rig(test)

    check = command("check", "judge what some ECU did, from its recorded inputs and outputs")
    check.add_argument("recordings", nargs="+", type=Path, metavar="RECORDING")
    _file(check, "--out", "write the report, results.json and junit.xml here", "DIR")
    check.add_argument("--no-filter", action="store_true", help="judge lateral motion unfiltered")
    _immediately(check)
    _spreading(check)

    sweep = command("sweep", "run the procedures over the whole declared range", keyed=False)
    sweep.add_argument("patterns", nargs="*", metavar="PATTERN", help="such as annex8-3.2.1")
    sweep.add_argument("--list", action="store_true", help="name the runs, and do none")
    _folder(sweep, "acsf-sweep")
    _grid(sweep)
    _rig(sweep)
    _spreading(sweep)

    cockpit = command("cockpit", "show an instrument cluster in the browser")
    meaning = "play this, instead of driving the simulated car"
    cockpit.add_argument("recording", nargs="?", type=Path, metavar="RECORDING", help=meaning)
    meaning, port = (
        "on 127.0.0.1; 0 picks a free one (default: 8079)",
        _number(int, "port", 0, 65535),
    )
    cockpit.add_argument("--port", type=port, default=8079, metavar="N", help=meaning)
    _bus(cockpit, required=False)

    job = "say what is in a DBC, a recording, a map or a calibration"
    inspect = commands.add_parser("inspect", help=job, description=f"S{job[1:]}.")
    inspect.add_argument("file", type=Path, metavar="FILE")
    inspect.add_argument("--json", action="store_true", help="print one JSON object instead")
    _file(inspect, "--map", "name a recording's ids, or find a table's time, by this map")
    _debug(inspect, default=argparse.SUPPRESS)

    keygen = commands.add_parser("keygen", help="make a key for remote parking")
    keygen.add_argument("file", type=Path, metavar="FILE")
    _debug(keygen, default=argparse.SUPPRESS)
    return top


def _folder(to: argparse.ArgumentParser, default: str) -> None:
    meaning = f"write the report and its evidence here (default: {default})"
    to.add_argument("--out", type=Path, default=Path(default), metavar="DIR", help=meaning)


def _rig(to: argparse.ArgumentParser) -> None:
    kinds = ("car", "van", "truck")
    to.add_argument("--vehicle", choices=kinds, help="to simulate (default: by the category)")
    to.add_argument("--seed", type=int, default=0, metavar="N", help="of the sensors' noise")
    _immediately(to)


def _grid(to: argparse.ArgumentParser) -> None:
    steps = _number(int, "count", 2, 200)
    meaning = "evenly spaced, beside those at the edges of the speed ranges (default: 16)"
    to.add_argument("--speeds", type=steps, default=16, metavar="N", help=meaning)
    meaning = "of lateral acceleration or of drift (default: 5)"
    to.add_argument("--levels", type=steps, default=5, metavar="N", help=meaning)
    meaning = "shares of the vehicle's mass (default: 0,0.15,0.3)"
    loads = _listed(_number(float, "load", -0.5, 1))
    to.add_argument("--loads", type=loads, default=[0, 0.15, 0.3], metavar="X,...", help=meaning)
    meaning = "of the sensors (default: 0,0.05,0.1)"
    delays = _listed(_number(float, "delay", 0, _LONGEST_SENSOR_DELAY_S, " s"))
    to.add_argument("--delays", type=delays, default=[0, 0.05, 0.1], metavar="S,...", help=meaning)


def _spreading(to: argparse.ArgumentParser) -> None:
    either, jobs = to.add_mutually_exclusive_group(), _number(int, "count", 1, 1024)
    either.add_argument("--jobs", type=jobs, metavar="N", help="processes (default: one a core)")
    either.add_argument("--dask", metavar="ADDRESS", help="use the cluster of this Dask scheduler")


def _immediately(to: argparse.ArgumentParser) -> None:
    meaning = 'the delay that still counts as "immediately" (default: 0.2)'
    delay = _number(float, "delay", 0, _LONGEST_DELAY_S, " s")
    to.add_argument("--immediately", type=delay, default=0.2, metavar="S", help=meaning)


def _file(to: argparse.ArgumentParser, flag: str, meaning: str, metavar: str = "FILE") -> None:
    to.add_argument(flag, type=Path, metavar=metavar, help=meaning)


def _bus(to: argparse.ArgumentParser, *, required: bool) -> None:
    interface = "a python-can interface: socketcan, pcan, vector, virtual..."
    to.add_argument("--interface", required=required, metavar="NAME", help=interface)
    to.add_argument("--channel", required=required, metavar="NAME", help="such as vcan0")
    to.add_argument("--bitrate", type=int, metavar="BIT/S", help="for adapters that set their own")


def _privileges(to: argparse.ArgumentParser) -> None:
    meaning = "run the ticks under SCHED_FIFO, at 1 to 99"
    priority = _number(int, "priority", 1, 99)
    to.add_argument("--realtime", type=priority, metavar="PRIORITY", help=meaning)
    to.add_argument("--cpu", type=int, metavar="N", help="keep the ticks on this CPU")
    to.add_argument("--lock-memory", action="store_true", help="keep all memory in RAM")


def _debug(to: argparse.ArgumentParser, *, default: object) -> None:
    to.add_argument("--debug", action="store_true", default=default, help="show tracebacks")


def _number(
    kind: Callable[[str], float], noun: str, low: float, high: float, unit: str = ""
) -> Callable[[str], float]:
    def parse(text: str) -> float:
        with suppress(ValueError):
            if low <= kind(text) <= high:
                return kind(text)
        raise argparse.ArgumentTypeError(f"{text!r} is no {noun} of {low} to {high}{unit}")

    return parse


def _listed(parse: Callable[[str], float]) -> Callable[[str], list[float]]:
    return lambda text: [parse(item) for item in text.split(",")]


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is no positive number of seconds")
