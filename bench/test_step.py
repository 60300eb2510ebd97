"""The control step: in a batch, from Python, and as a whole tick from frames to frames."""

from itertools import cycle

import numpy as np
import pytest
import transitions

from acsf_ctrl import Calibration, Controller
from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.kernel.machine import Machine, _run
from acsf_ctrl.signals import CORE_OUTPUTS, INPUTS, OUTPUTS, SLOTS
from tests.eventful import eventful_inputs
from tests.kernel.test_later_invariants import random_drive

TICKS = 10_000
_CURVE = {"speed": 25, "lane_curvature": 0.003, "lateral_accel": 1.8, "hands_on": 1}
_REMOTE = {"park_switch": 1, "remote_linked": 1, "remote_authorised": 1, "park_speed": 1}
_PRESS = np.arange(TICKS) > 5
# The long paths through the step, each with an output that shows it was taken.
PATHS = {
    "centring": (_CURVE | {"b1_switch": 1}, "b1_mode", 2),
    "departure": (_CURVE | {"lane_left": 2.6, "lane_right": 0.9}, "csf_active", 1),
    "stability": (_CURVE | {"b1_switch": 1, "csf_request": 2}, "csf_active", 2),
    "remote": (_REMOTE | {"remote_hold": _PRESS}, "park_mode", 2),
    "failed": (_CURVE | _REMOTE | {"b1_switch": 1, "speed": np.nan}, "failure_warning", 1),
}


def stepped(benchmark, inputs, calibration=None):
    """With its inputs and outputs copied, but into memory that is there already."""
    machine = Machine(limits_of(calibration or Calibration()))
    names = OUTPUTS if calibration else CORE_OUTPUTS
    rows = np.array([np.broadcast_to(column, TICKS) for column in inputs.values()], float)
    slots, results = np.array([SLOTS[name] for name in inputs]), np.ones((len(names), TICKS))
    power_up = machine.memory.view(np.uint8).copy()

    def run():
        machine.memory.view(np.uint8)[:] = power_up
        _run(machine.memory, machine.signals, slots, rows, results)

    run()
    expected = Controller(calibration).run(dict(zip(inputs, rows, strict=True)))
    np.testing.assert_array_equal(results, [expected[name] for name in names])
    benchmark(run)
    return expected


@pytest.mark.benchmark(group=f"step, {TICKS} ticks through every mode")
def test_compiled_step(benchmark):
    outputs = stepped(benchmark, eventful_inputs(TICKS))
    assert [name for name in CORE_OUTPUTS if not outputs[name].any()] == ["unavailable_lamp"]


@pytest.mark.benchmark(group=f"step, {TICKS} ticks through every mode")
@pytest.mark.parametrize("path", PATHS)
def test_one_path(benchmark, path):
    inputs, output, value = PATHS[path]
    resting = {name: INPUTS[name].rest for name in eventful_inputs(1)}
    assert (stepped(benchmark, resting | inputs)[output] == value).mean() > 0.55


@pytest.mark.benchmark(group=f"step, {TICKS} ticks through every mode")
def test_all_categories(benchmark):
    drive = random_drive(1, "E", TICKS)
    later = Calibration(lane_change={"categories": ["C", "D"]}, automated={"category": "E"})
    outputs = stepped(benchmark, {name: drive[name] for name in INPUTS}, later)
    assert 2 in outputs["auto_mode"]
    assert 2 in outputs["b1_mode"]


def three_modes():
    """A model of `transitions` that goes off, standby, active and round again."""
    machine = transitions.Machine(states=["off", "standby", "active"], initial="off")
    machine.add_ordered_transitions(trigger="event")
    return machine


@pytest.mark.benchmark(group=f"step, {TICKS} ticks through every mode")
def test_events_in_transitions(benchmark):
    """It has no guard, timer or output, which favours the peer."""
    event = three_modes().event
    assert all(benchmark(lambda: [event() for _ in range(TICKS)]))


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


@pytest.mark.benchmark(group="one tick from Python")
def test_one_event_in_transitions(benchmark):
    assert benchmark(three_modes().event)
