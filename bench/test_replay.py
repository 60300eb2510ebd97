"""Reading and replaying beside python-can. Each group does the same frames: compare the ratios."""

from collections import deque

import can
import cantools
import numpy as np
import pytest

from acsf_ctrl import Controller
from acsf_ctrl.cli import main
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.recordings.logs import read_log
from acsf_ctrl.recordings.recording import open_recording
from acsf_ctrl.recordings.source import opened
from acsf_ctrl.recordings.trace_file import trace_writer
from bench.long_logs import DRIVE, MAP, candump_minutes, replay_command, write_with_python_can
from tests.eventful import eventful_inputs
from tests.recordings.reading import read, text_of, texts
from tests.shared_data import needs_shared

pytestmark = needs_shared
HOUR_TICKS = 360_000


@pytest.fixture(scope="module")
def hour(tmp_path_factory, request):
    """Two minutes stand in for it where benchmarks are only kept alive."""
    minutes = 2 if request.config.getoption("benchmark_disable") else 60
    path = tmp_path_factory.mktemp("hour") / "drive.log"
    with path.open("wb") as file:
        file.writelines(candump_minutes(minutes))
    replay_command(DRIVE)  # compiles
    yield path, minutes
    path.unlink()


@pytest.mark.benchmark(group="an hour of candump text")
def test_replay_command(benchmark, hour):
    """A process of its own, with its start."""
    path, minutes = hour
    assert f"{minutes * 6000} ticks" in benchmark.pedantic(replay_command, [path], rounds=3)


@pytest.mark.benchmark(group="an hour of candump text")
def test_replay_once_started(benchmark, hour, capsys):
    arguments = ["replay", str(hour[0]), "--map", str(MAP)]
    assert benchmark.pedantic(main, [arguments], rounds=3, warmup_rounds=1) == 0
    assert f"{hour[1] * 6000} ticks" in capsys.readouterr().out


@pytest.mark.benchmark(group="an hour of candump text")
def test_python_can_and_cantools(benchmark, hour):
    """Decodes only the map's messages and runs no controller, which favours the peer."""
    vehicle_map = VehicleMap.load(MAP, str)
    database = cantools.database.load_file(vehicle_map.files[-1], strict=False)
    ids = {f.message.frame_id for name in vehicle_map.supplied for f in vehicle_map.fields(name)}

    def decode_all():
        with can.LogReader(hour[0]) as reader:
            return sum(
                bool(database.decode_message(each.arbitration_id, each.data))
                for each in reader
                if each.arbitration_id in ids and each.channel == "can0"
            )

    assert benchmark.pedantic(decode_all) > 10_000 * hour[1]


@pytest.fixture(scope="module", params=["log", "asc", "blf"])
def minute(request, tmp_path_factory):
    path = write_with_python_can(tmp_path_factory.mktemp("minute") / f"a.{request.param}", 1)
    with can.LogReader(path) as reader:
        assert texts(read(path)[0]) == [text_of(message) for message in reader]
    return path


def test_read(benchmark, minute):
    def read_all():
        with opened(minute) as source:
            deque(read_log(source, print), 0)

    benchmark.group = f"read a minute of {minute.suffix}"
    benchmark(read_all)


def test_read_with_python_can(benchmark, minute):
    benchmark.group = f"read a minute of {minute.suffix}"
    benchmark.pedantic(lambda: deque(can.LogReader(minute), 0), rounds=3)


@pytest.fixture(scope="module")
def trace(tmp_path_factory, request):
    ticks = HOUR_TICKS // 30 if request.config.getoption("benchmark_disable") else HOUR_TICKS
    path = tmp_path_factory.mktemp("trace") / "a.csv"
    result = Controller().run(eventful_inputs(ticks))
    with trace_writer(path) as append:
        append(result)
    return path, result


@pytest.mark.benchmark(group="read an hour's trace")
def test_read_trace(benchmark, trace):
    path, result = trace

    def read_all():
        with open_recording(path, None, dict.fromkeys(list(result)[1:], 0), print) as recording:
            return np.hstack([block.values for block in recording.blocks])

    np.testing.assert_equal(benchmark.pedantic(read_all, rounds=3), list(result.values())[1:])


@pytest.mark.benchmark(group="read an hour's trace")
def test_read_trace_with_numpy(benchmark, trace):
    path, result = trace
    values = benchmark.pedantic(lambda: np.loadtxt(path, delimiter=",", skiprows=1), rounds=3)
    np.testing.assert_equal(values.T, list(result.values()))
