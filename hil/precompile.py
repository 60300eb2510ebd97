"""Compile all that the tests run in the VM, by running it once on a host without SocketCAN."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from acsf_ctrl.cli import main
from hil.wire import write_vehicle_log
from tests.runtime.socket_pair import stand_in


def acsf(*arguments: object) -> None:
    if status := main([str(argument) for argument in arguments]):
        raise SystemExit(status)


with TemporaryDirectory() as name:
    key, record = Path(name, "key"), Path(name, "record.log")
    acsf("keygen", key)
    for flags in ((), ("--key", key)):
        with stand_in():
            bus = "--interface", "socketcan", "--channel", "pair"
            acsf("run", *bus, "--duration", 0.01, "--record", record, *flags)
    acsf("replay", write_vehicle_log(record, {0: {}, 1: {}}), "--out", Path(name, "trace.csv"))
    acsf("test", "parking-remote", "annex8-3.2.4-high", "--key", key, "--out", name)
pytest.main(["hil", "--collect-only", "-p", "no:cacheprovider", "--disable-plugin-autoload"])
