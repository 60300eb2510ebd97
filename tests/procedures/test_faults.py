"""The fault procedures can fail: each is run on a controller or a vehicle that breaks its rule."""

import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.procedures.catalogue import catalogue, choose
from acsf_ctrl.procedures.performance import Bench
from acsf_ctrl.sim.lockstep import Lockstep


def failures(name, ecu_timeout_us=100_000, vehicle_timeout_us=100_000, checked=True, **planted):
    limits = limits_of(Calibration())
    vars(limits).update(planted)
    coupling = Lockstep(limits, VehicleMap.builtin())
    receiver = coupling._ecu.decoder.tables.receiver
    receiver.fields["timeout_us"] = ecu_timeout_us
    coupling.harness.decoder.tables.receiver.fields["timeout_us"] = vehicle_timeout_us
    if not checked:
        receiver.messages["protection"]["profile"] = 0
        receiver.messages["length"] = 0
    (procedure,) = choose(catalogue(Calibration()), [name])
    run = Bench(Calibration()).perform(procedure, coupling).run
    return {each.id for each in run.findings if each.verdict == "fail" and "fault" in each.id}


@pytest.mark.parametrize("message", ["vehicle-motion", "driver-controls"])
@pytest.mark.parametrize("kind", ["silence", "frozen", "corrupt", "short"])
def test_120_ms_passes_and_130_ms_fails(kind, message):
    assert failures(f"fault-{kind}-{message}", ecu_timeout_us=110_000) == set()
    late = failures(f"fault-{kind}-{message}", ecu_timeout_us=120_000)
    assert late == {"fault-steering-ends", "fault-shown", "fault-remote-stop"}


@pytest.mark.parametrize("kind", ["frozen", "corrupt", "short"])
def test_an_ecu_that_checks_no_frame_fails(kind):
    assert "fault-steering-ends" in failures(f"fault-{kind}-lane-geometry", checked=False)


def test_an_ecu_that_gives_up_at_one_lost_frame_fails():
    assert failures("fault-one-lost-frame", ecu_timeout_us=20_000) == {
        "fault-harmless",
        "fault-no-alarm",
    }


def test_an_ecu_that_does_not_recover_fails():
    assert failures("fault-link-down", recovery_ticks=300) == {"fault-recovery"}


def test_a_vehicle_that_trusts_a_dead_controller_for_a_second_fails():
    assert failures("fault-controller-dies", vehicle_timeout_us=1_000_000) == {
        "fault-vehicle-stops"
    }
