"""The control step: in a batch, from Python, and as a whole tick from frames to frames."""

from itertools import cycle

import numpy as np
import pytest

from acsf_ctrl import Calibration, Controller
from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.kernel.machine import Machine, _run
from acsf_ctrl.signals import CORE_OUTPUTS, INPUTS, OUTPUTS, SLOTS
from tests.eventful import eventful_inputs

TICKS = 10_000


@pytest.mark.benchmark(group=f"step, {TICKS} ticks through every mode")
def test_compiled_step(benchmark):
    """With its inputs and outputs copied, but into memory that is there already."""
    inputs = eventful_inputs(TICKS)
    machine, rows = Machine(limits_of(Calibration())), np.array(list(inputs.values()))
    slots, results = np.array([SLOTS[name] for name in inputs]), np.ones((len(CORE_OUTPUTS), TICKS))
    benchmark(_run, machine.memory, machine.signals, slots, rows, results)
    outputs = dict(zip(CORE_OUTPUTS, results, strict=True))
    assert [name for name, column in outputs.items() if not column.any()] == ["unavailable_lamp"]


@pytest.mark.benchmark(group=f"step, {TICKS} ticks through every mode")
def test_run_from_python(benchmark):
    """The operating system's work on the new trace's memory is included."""
    assert benchmark(Controller().run, eventful_inputs(TICKS))["emergency_tone"].any()


@pytest.mark.benchmark(group="one tick from Python")
def test_step_from_python(benchmark):
    ecu = Controller()
    ecu.run({"speed": [25] * 50, "b1_switch": 1})
    assert benchmark(lambda: ecu.step(speed=25.0, hands_on=True).b1_mode) == 2


@pytest.mark.benchmark(group="one tick from Python")
def test_whole_tick(benchmark):
    """Ten frames checked and decoded, the step, and three frames encoded."""
    bus, machine = VehicleMap.builtin(), Machine(limits_of(Calibration()))
    decoder, encoder, step = Decoder(bus, INPUTS), Encoder(bus, OUTPUTS), machine.ticker()
    vehicle = machine.signals.copy()
    vehicle[[SLOTS["speed"], SLOTS["b1_switch"], SLOTS["hands_on"]]] = 25, 1, 1
    sender = Encoder(bus, INPUTS)
    arriving = cycle([sender.emit_all(vehicle, 0) for _ in range(15)])

    def tick():
        decoder.receive(next(arriving))
        decoder.sample(0, machine.signals)
        step()
        return encoder.emit_all(machine.signals, 0)

    for _ in range(50):
        tick()
    assert len(benchmark(tick)) == 3
    assert machine.signals[SLOTS["b1_mode"]] == 2
