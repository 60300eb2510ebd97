"""Counters and time stamps, set just under the limits of 32 bits and taken across."""

from contextlib import closing

import can
import numpy as np
import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.kernel.machine import Machine
from acsf_ctrl.procedures.stage import Stage
from acsf_ctrl.runtime.ecu import Ecu
from acsf_ctrl.runtime.link import Link
from acsf_ctrl.runtime.live import LiveLoop
from acsf_ctrl.runtime.outlet import Sink
from acsf_ctrl.runtime.scribe import Scribe
from acsf_ctrl.signals import CORE_INPUTS
from tests.assure import uptime
from tests.kernel.drive import cruising
from tests.kernel.later_drive import automated
from tests.runtime.test_live import CRUISING, START_US, World

LIMITS = (2**31, 2**32)
SATURATION = 2**30


def state_of(machine):
    memory = machine.memory
    return memory.view(np.recarray)[0].state if isinstance(memory, np.ndarray) else memory.state


@pytest.mark.parametrize("limit", [SATURATION, *LIMITS])
def test_a_correction_tone_that_has_sounded_for_months_goes_on_and_escalates(limit):
    drive = cruising()
    for _ in range(2):
        drive.run(200, csf_request=0)
        drive.run(50, csf_request=1)
    warnings = state_of(drive._controller._machine).csf_warnings
    warnings.sounded_ticks = warnings.previous_length_ticks = limit - 10
    assert drive.run(50)["csf_tone"].all()
    drive.run(200, csf_request=0)
    drive.tick(csf_request=1)
    assert drive.run(3000, csf_request=0)["csf_tone"].all()


@pytest.mark.parametrize("limit", [SATURATION, *LIMITS])
def test_a_demand_that_has_stood_for_months_stays_red(limit):
    drive = automated("B2")
    drive.run(700, driver_attentive=0)
    handover = state_of(drive._controller._machine).handover
    handover.demand_ticks = handover.inattentive_ticks = limit - 10
    out = drive.run(50)
    assert (out["transition_demand"] == 2).all()
    assert out["attention_warning"].all()


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize(
    "unit_us", [1, 1000, 10_000], ids=["microseconds", "milliseconds", "ticks"]
)
def test_the_closed_loop_crosses_with_its_ticks_stamps_and_frame_counts(limit, unit_us):
    rig = Stage(speed=25)
    rig.world.tick = limit * unit_us // 10_000 - 1000
    rig.world.sensors.delay_ticks = 0  # the camera has no history to look back on
    messages = rig.coupling._ecu.decoder.tables.receiver.messages
    messages["counts"][:, 0] = limit - 100
    rig.set(b1_switch=1)
    rig.wait(2)
    rig.let_go()
    rig.wait(16)
    assert not rig.truth()["failure_warning"].any()
    assert 0 <= rig.judge().finding("hands-optical").margin <= 0.5
    assert all(each.good > limit for each in rig.coupling._ecu.decoder.counts())
    rig.coupling.harness.to_ecu = lambda frames: frames[:0]
    assert rig.wait_until(timeout=0.13, failure_warning=1)


@pytest.mark.parametrize("limit", LIMITS)
def test_the_live_loop_crosses_with_its_ticks_and_queues(limit, monkeypatch):
    world, first, traces = World(CRUISING, 2), limit - 100, []
    world.time_us = START_US - first * 10_000
    monkeypatch.setattr(can, "Bus", lambda **_: world)
    loop = LiveLoop(Ecu(limits_of(Calibration()), VehicleMap.builtin(), None))
    loop._schedule["next_tick"] = loop.lateness.tally["ticks"] = first
    world.arriving, later = type(world.arriving)(), world.arriving
    sleep_until = world.sleep_until

    def wake(deadline_us):
        world.arriving = later
        sleep_until(deadline_us)

    world.sleep_until = wake
    with closing(Scribe(list(CORE_INPUTS), [], [Sink("trace", traces.append)], print)) as scribe:
        scribe.notes.rows.state[0] = first, first, first, 0
        loop.run(Link("virtual", "test", {}, print), scribe, world, (limit + 100) / 100)
    times, active = (column[:-1] for column in world.wire("steer_active"))
    assert np.floor(times * 100 + 1e-6).tolist() == list(range(201))
    assert active[50:].all()
    assert sum(trace.ticks for trace in traces) == 201
    assert str(loop.lateness).startswith(f"{limit + 101} ticks, 0 of them")


def test_the_long_run_passes_this_controller_and_notices_one_that_ages():
    healthy = uptime.run_past(2 * uptime.ROUND, Machine(limits_of(Calibration())))
    assert (healthy["rounds_that_differ"], healthy["breaches"], healthy["not_shown"]) == (0, [], [])

    class Ageing(Machine):
        ticks = 0

        def run(self, names, inputs):
            self.ticks += inputs.shape[1]
            if self.ticks == 2 * uptime.ROUND + 4000:
                state_of(self).hands.off_ticks = 0
            return super().run(names, inputs)

    aged = uptime.run_past(2 * uptime.ROUND, Ageing(limits_of(Calibration())))
    assert aged["first_difference_from_tick"] == 2 * uptime.ROUND
    assert "hands-acoustic" in aged["breaches"]
