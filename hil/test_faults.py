"""Faults of a real socket while `acsf run` steers, judged by its recording, trace and frames."""

import csv
import signal
import subprocess
import time
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import pytest

from hil.rig import IN_VM, Rig, wait_until
from hil.vehicle import Vehicle
from hil.wire import TICK_S, Capture

REACTION_S = 0.120
TIMEOUT_S = 0.100
STEERING_INPUTS = ("VEHICLE_MOTION", "STEERING_STATE", "LANE_MARKINGS", "LANE_GEOMETRY")
SETUP_VCAN = Path(__file__).with_name("setup-vcan")


class Drive:
    """An ECU that is steering, and afterwards what it left."""

    def __init__(self, rig, *flags):
        self.rig, self.channel = rig, rig.channel
        self.record, self.trace = rig.folder / "record.log", rig.folder / "live.csv"
        self.ecu = rig.ecu("--record", self.record, "--out", self.trace, *flags)
        self.vehicle = rig.enter_context(closing(Vehicle(rig.channel)))
        self.vehicle.wait_for_steering()

    def finish(self):
        """It must be steering again, with nobody's help."""
        self.vehicle.wait_for_steering()
        self.ecu.send(signal.SIGTERM)
        result = self.ecu.finish()
        self.vehicle.close()
        print(result.stdout, result.stderr)
        assert result.status == 0
        self.capture = Capture(self.record)
        start = self.capture.frames[0].time
        with self.trace.open() as file:
            names, *rows = csv.reader(file)
        columns = [names.index(name) for name in ("time", "steer_active", "failure_warning")]
        self.ticks = [[float(row[column]) for column in columns] for row in rows]
        engaged = next(at for at, active, _ in self.ticks if active)
        self.ticks = [tick for tick in self.ticks if tick[0] >= engaged]
        self.silences = [
            (before.time - start, after.time - start)
            for message in STEERING_INPUTS
            for before, after in pairwise(self.capture.of(message))
            if after.time - before.time > REACTION_S + TICK_S and before.time - start > engaged
        ]
        return result

    def assert_failed_in_time(self):
        assert self.silences
        for last_good, back in self.silences:
            during = {(a, f) for at, a, f in self.ticks if last_good + REACTION_S <= at < back}
            assert during == {(0, 1)}

    def assert_nothing_happened(self):
        assert {(active, failure) for _, active, failure in self.ticks} == {(1, 0)}

    def assert_replays(self):
        again = self.rig.folder / "again.csv"
        assert self.rig.acsf("replay", self.record, "--out", again).finish().status == 0
        assert again.read_text().splitlines() == self.trace.read_text().splitlines()


def undisturbed(folder, channel, fault, *flags):
    """A finished drive through the fault, in which the vehicle itself was never held up."""
    for attempt in range(5):
        (folder / str(attempt)).mkdir()
        with Rig(folder / str(attempt), channel) as rig:
            drive = Drive(rig, *flags)
            fault(drive)
            drive.result = drive.finish()
            if drive.vehicle.longest_pause_s() < TIMEOUT_S - 3 * TICK_S:
                return drive
    raise AssertionError("this machine froze in each of five attempts")


def run(*command):
    subprocess.run(command, check=True)


@pytest.mark.parametrize("keyed", [False, True], ids=["compiled", "with a key"])
def test_faults_of_the_interface(tmp_path, spare_vcan, key, keyed):
    outages = [
        (["ip", "link", "set", spare_vcan, "down"], [SETUP_VCAN, spare_vcan]),
        (["ip", "link", "delete", spare_vcan], [SETUP_VCAN, spare_vcan]),
        (
            ["tc", "qdisc", "add", "dev", spare_vcan, "root", "pfifo", "limit", "0"],
            ["tc", "qdisc", "delete", "dev", spare_vcan, "root"],
        ),
    ]
    with Rig(tmp_path, spare_vcan) as rig:
        drive = Drive(rig, *(["--key", key] if keyed else []))
        for number, (cause, cure) in enumerate(outages, start=1):
            run(*cause)
            wait_until(lambda n=number: drive.ecu.stderr.count("keeps trying") == n, "it is told")
            time.sleep(0.2)
            heard = len(drive.vehicle.requests)
            run(*cure)
            wait_until(lambda n=number: drive.ecu.stderr.count("is back") == n, "the bus is back")
            drive.vehicle.wait_for_steering()
            assert drive.vehicle.steering(heard) == 0  # no old command was kept for later
        warnings = [line for line in drive.finish().stderr.splitlines() if "keeps trying" in line]
        assert len(warnings) == len(outages)
        assert "Network is down" in warnings[0]
        assert "No buffer space" in warnings[2]
        assert len(drive.silences) >= len(outages) * len(STEERING_INPUTS)
        drive.assert_failed_in_time()
        if not keyed:
            drive.assert_replays()


@pytest.mark.skipif(not IN_VM, reason="sets the wall clock, so it runs in hil/with-vcan's VM only")
def test_fault_of_the_wall_clock(tmp_path, spare_vcan):
    def jump(drive):
        began = time.monotonic()
        for step_s in (3600, -7200, 3600, 0.5, -0.5):
            time.clock_settime(time.CLOCK_REALTIME, time.time() + step_s)
            time.sleep(0.2)
        drive.lasted_s = time.monotonic() - began

    drive = undisturbed(tmp_path, spare_vcan, jump)
    drive.assert_nothing_happened()
    assert drive.lasted_s < drive.ticks[-1][0] < drive.lasted_s + 60
    assert max(b - a for (a, _), (b, _) in pairwise(drive.vehicle.requests)) * TICK_S < TIMEOUT_S


def test_fault_of_a_stalled_process_whose_inputs_wait_for_it(tmp_path, spare_vcan):
    def stall(drive):
        drive.ecu.send(signal.SIGSTOP)
        time.sleep(1)
        drive.ecu.send(signal.SIGCONT)
        time.sleep(0.2)

    drive = undisturbed(tmp_path, spare_vcan, stall)
    drive.assert_nothing_happened()
    sent = [frame.time for frame in drive.capture.of("STEERING_REQUEST")]
    assert max(after - before for before, after in pairwise(sent)) > 0.9


def test_fault_of_a_stalled_process_whose_inputs_end_meanwhile(rig):
    drive = Drive(rig)
    drive.ecu.send(signal.SIGSTOP)
    time.sleep(0.2)
    drive.vehicle.silent = True
    time.sleep(0.3)
    heard = len(drive.vehicle.requests)
    drive.ecu.send(signal.SIGCONT)
    drive.vehicle.wait_for_steering(0)
    drive.vehicle.silent = False
    drive.finish()
    assert drive.vehicle.steering(heard + 1) == 0  # the stall may have caught one on its way out
    drive.assert_failed_in_time()


def test_fault_of_a_flood_of_foreign_frames(tmp_path, spare_vcan):
    """Far more than a real bus carries, and then more than any queue holds, during a stall."""

    def flood(drive):
        cangen = ["nice", "cangen", spare_vcan, "-g", "0", "-I", "7", "-L", "8", "-D", "i", "-n"]
        run(*cangen, "4000")
        drive.ecu.send(signal.SIGSTOP)
        run(*cangen, "25000")
        drive.ecu.send(signal.SIGCONT)
        time.sleep(0.3)

    drive = undisturbed(tmp_path, spare_vcan, flood)
    drive.assert_nothing_happened()
    assert "were too many to record" in drive.result.stderr
    assert "receive queue was full" not in drive.result.stderr
    counted = [bytes.fromhex(frame.payload) for frame in drive.capture.of("007")[:4000]]
    assert [int.from_bytes(data, "little") for data in counted] == list(range(4000))
    times = [frame.time for frame in drive.capture.frames]
    assert times == sorted(times)
    gaps = [b - a for (a, _), (b, _) in pairwise(drive.vehicle.requests)]
    assert sum(gap * TICK_S >= TIMEOUT_S for gap in gaps) <= 1  # the stall


def test_fault_of_a_killed_process_leaves_a_recording_that_replays(rig):
    drive = Drive(rig)
    last_heard = f"080#{drive.vehicle.requests[-1][1].hex().upper()}"
    wait_until(lambda: last_heard in drive.record.read_text(), "it is recorded")
    drive.ecu.kill()
    again = rig.folder / "again.csv"
    assert rig.acsf("replay", drive.record, "--out", again).finish().status == 0
    with again.open() as file:
        assert "1" in {row["steer_active"] for row in csv.DictReader(file)}
