"""`acsf run`, stopped and stalled while it steers."""

import re
import signal
import time

import pytest

from hil.wire import TICK_S, Capture, write_vehicle_log


@pytest.fixture(scope="module")
def cruise(tmp_path_factory):
    steering = {"speed": 25, "hands_on": 1, "b1_switch": 1, "lane_curvature": 0.001}
    return write_vehicle_log(
        tmp_path_factory.mktemp("cruise") / "cruise.log", {0: steering, 30: {}}
    )


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT], ids=lambda stop: stop.name)
def test_a_signal_ends_with_an_inactive_request_and_a_whole_recording(rig, cruise, stop):
    record, candump = rig.folder / "record.log", rig.candump()
    rig.play(cruise)
    ecu = rig.ecu("--record", record)
    candump.wait_for("STEERING_REQUEST", steer_active=1)
    ecu.send(stop)
    result, wire = ecu.finish(), candump.finish()

    assert result.status == 0, result.stderr
    assert re.search(r"lateness: median .* p99 .* max ", result.stdout)
    *_, before, last = requests = wire.of("STEERING_REQUEST")
    assert before.signals["steer_active"] == 1 or not wire.undisturbed(before.time)
    assert last.signals["counter"] == (before.signals["counter"] + 1) % 15
    for name in ("steer_active", "steer_curvature", "steer_torque_limit"):
        assert last.signals[name] == 0
    recorded = Capture(record).of("STEERING_REQUEST")
    assert [frame.payload for frame in recorded] == [frame.payload for frame in requests]


def test_after_a_stall_the_ticks_catch_up_but_no_burst_goes_out(rig, cruise):
    record, live, replayed = (rig.folder / name for name in ("record.log", "live.csv", "again.csv"))
    candump = rig.candump()
    rig.play(cruise)
    ecu = rig.ecu("--record", record, "--out", live)
    candump.wait_for("STEERING_REQUEST", steer_active=1)
    ecu.send(signal.SIGSTOP)
    time.sleep(1)
    resumed = time.time()
    ecu.send(signal.SIGCONT)
    time.sleep(0.5)
    candump.wait_for("STEERING_REQUEST", steer_active=1)
    ecu.send(signal.SIGTERM)
    assert ecu.finish().status == 0

    *sent, _farewell = (frame.time for frame in candump.finish().of("STEERING_REQUEST"))
    before, after = [t for t in sent if t < resumed], [t for t in sent if t >= resumed]
    assert after[0] - before[-1] > 0.5
    # Three can come close together: one caught by the stall, the newest tick's, and the next.
    for count, sent_at in enumerate(after, start=1):
        assert count <= 3 + (sent_at - after[0]) / TICK_S

    rows = live.read_text().splitlines()
    assert len(rows) - len(sent) > 0.5 / TICK_S
    assert rig.acsf("replay", record, "--out", replayed).finish().status == 0
    assert replayed.read_text().splitlines() == rows
