"""The step's memory: plain objects without the JIT, and one NumPy record with it.

The code for the record runs here in the interpreter, where coverage and index errors show.
"""

import importlib.util
from unittest import mock

import numpy as np
import pytest

from acsf_ctrl import Calibration, jit
from acsf_ctrl.kernel import health, machine
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.signals import CORE_OUTPUTS, INPUTS, OUTPUTS, SLOTS
from tests.kernel.drive import ACTIVE, LANE, NAN, OFF, STABILITY, STANDBY
from tests.kernel.interpreted import interpreted_only

CORE, LATER = {}, {"automated": {"category": "B2"}}


def as_if_compiling(module):
    """A second copy of the module. Numba leaves its functions as they are while the JIT is off."""
    spec = importlib.util.spec_from_file_location(module.__name__, module.__file__)
    copy = importlib.util.module_from_spec(spec)
    with mock.patch.object(jit, "COMPILING", True):
        spec.loader.exec_module(copy)
    return copy


on_records = None if jit.COMPILING else as_if_compiling(machine)


class Fields:
    """A NumPy record with its fields as attributes, as Numba presents it."""

    def __init__(self, record):
        vars(self)["_record"] = record

    def __getitem__(self, name):
        value = self._record[name]
        return Fields(value) if isinstance(value, np.void) else value.tolist()

    __getattr__ = __getitem__

    def __setattr__(self, name, value):
        self._record[name] = value


class Records(np.ndarray):
    def __getitem__(self, index):
        item = super().__getitem__(index)
        return Fields(item) if isinstance(item, np.void) else item


def own_machine(sections, module=machine):
    return module.Machine(limits_of(Calibration(**sections)))


def record_machine(sections):
    made = own_machine(sections, on_records)
    made.memory = made.memory.view(Records)
    return made


both_memories = pytest.mark.parametrize(
    "make",
    [
        pytest.param(own_machine, id="own"),
        pytest.param(record_machine, id="record", marks=interpreted_only),
    ],
)


def run(subject, **columns):
    rows = subject.run(list(columns), np.array(list(columns.values()), dtype=float))
    return dict(zip(OUTPUTS, rows.tolist(), strict=True))


@both_memories
def test_signals_start_at_rest(make):
    signals = make(CORE).signals
    assert signals.tolist() == [each.rest for each in INPUTS.values()] + [0] * len(OUTPUTS)


@both_memories
def test_each_column_is_one_tick_and_the_last_inputs_stay(make):
    subject = make(CORE)
    out = run(subject, csf_request=[LANE, 0, STABILITY], b1_switch=[0, 1, 0], speed=[1, 2, 3])
    assert out["csf_active"] == [LANE, 0, STABILITY]
    assert out["b1_mode"] == [OFF, STANDBY, OFF]
    assert subject.signals[SLOTS["speed"]] == 3


@both_memories
def test_a_run_may_have_no_ticks_or_no_inputs(make):
    subject = make(CORE)
    subject.signals[SLOTS["b1_switch"]] = 1
    assert run(subject, b1_switch=[])["b1_mode"] == []
    rows = subject.run([], np.empty((0, 2)))
    assert rows[[*OUTPUTS].index("b1_mode")].tolist() == [STANDBY, STANDBY]


def test_each_row_needs_its_name():
    with pytest.raises(ValueError, match=r"^2 names for 3 rows$"):
        own_machine(CORE).run(["speed", "yaw_rate"], np.zeros((3, 2)))


@both_memories
def test_the_ticker_steps_on_the_signals(make):
    subject = make(LATER)
    tick, modes = subject.ticker(), [SLOTS["b1_mode"], SLOTS["auto_mode"]]
    subject.signals[[SLOTS["b1_switch"], SLOTS["auto_switch"]]] = 1
    assert subject.signals[modes].tolist() == [OFF, OFF]
    tick()
    assert subject.signals[modes].tolist() == [STANDBY, STANDBY]


@both_memories
def test_a_machine_that_takes_the_state_of_another_goes_its_own_way_from_there(make):
    original, twin = make(CORE), make(CORE)
    run(original, park_switch=[1, 1], park_start=[0, 1])
    twin.take_state_of(original)
    assert run(original, obstacle=[1])["park_mode"] == [STANDBY]
    assert run(twin, obstacle=[0])["park_mode"] == [ACTIVE]


@interpreted_only
@pytest.mark.parametrize(
    ("sections", "auto_mode"), [(CORE, OFF), (LATER, ACTIVE)], ids=["02", "B2"]
)
def test_records_and_objects_give_the_same_trace(sections, auto_mode):
    tick = np.arange(16)
    columns = {
        "speed": 25 + tick / 100,
        "lane_curvature": tick / 1e4,
        "b1_switch": tick >= 0,
        "auto_switch": tick >= 0,
        "motorway": tick >= 0,
        "auto_start": tick == 12,
        "csf_request": (tick == 3) * LANE,
        "yaw_rate": np.where(tick == 15, NAN, 0),
    }
    out = run(record_machine(sections), **columns)
    assert out == run(own_machine(sections), **columns)
    assert (out["b1_mode"][11], out["auto_mode"][13]) == (ACTIVE, auto_mode)
    assert out["failure_warning"][-2:] == [0, 1]


@interpreted_only
def test_the_memory_is_one_aligned_record():
    """Numba loads the fields of an unaligned record slowly."""
    memory = own_machine(CORE, on_records).memory
    assert memory.shape == (1,)
    assert memory.dtype.isalignedstruct
    assert all(memory.dtype[part].isalignedstruct for part in memory.dtype.names)


@interpreted_only
def test_the_ticker_is_compiled_for_the_type_of_the_memory():
    """The bound function does not check its argument."""
    subject = own_machine(CORE, on_records)
    with mock.patch.object(on_records, "bound") as bound:
        on_records._bound_tick.__wrapped__()
    _, example = bound.call_args.args
    assert (example.dtype, example.shape) == (subject.memory.dtype, subject.memory.shape)


@interpreted_only
@pytest.mark.parametrize(
    "given",
    [np.ones((2, 3), int), np.ones((3, 2)).T, np.frombuffer(np.ones(6).tobytes()).reshape(2, 3)],
    ids=["integers", "transposed", "read-only"],
)
def test_the_compiled_loop_gets_one_type_of_array_and_only_outputs_that_change(given):
    """Each further type would cost a compile."""
    with mock.patch.object(on_records, "_run") as loop:
        own_machine(CORE, on_records).run(["speed", "b1_switch"], given)
    *_, inputs, outputs = loop.call_args.args
    assert (inputs.dtype, inputs.flags.c_contiguous, inputs.flags.writeable) == (float, True, True)
    assert inputs.tolist() == [[1, 1, 1]] * 2
    assert outputs.shape == (len(CORE_OUTPUTS), 3)


@interpreted_only
def test_the_valid_ranges_are_arrays_for_numba_and_lists_for_the_interpreter():
    """Numba cannot read a global list, and the interpreter is slow at indexing an array."""
    compiling = as_if_compiling(health)
    assert compiling._LOWEST.tolist() == health._LOWEST
    assert compiling._HIGHEST.tolist() == health._HIGHEST
    assert type(health._LOWEST) is type(health._HIGHEST) is list
