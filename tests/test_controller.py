import copy
import inspect
import math

import numpy as np
import pytest

from acsf_ctrl import AcsfError, Controller, Mode, Reason
from acsf_ctrl.signals import INPUTS, OUTPUTS


def test_inputs_keep_their_values_and_outputs_are_snapshots():
    ecu = Controller()
    first = ecu.step(speed=25, b1_switch=True)
    last = [ecu.step() for _ in range(50)][-1]
    assert (first.b1_mode, last.b1_mode) == (1, 2)
    assert last.b1_mode is Mode.ACTIVE
    assert last.park_reason is Reason.SWITCHED_OFF
    assert first != last
    assert "b1_mode=<Mode.STANDBY: 1>" in repr(first)


def test_run_gives_what_steps_give_and_goes_on_from_them():
    random = np.random.default_rng(0)
    columns = {"speed": np.linspace(0, 30, 400), "lane_left": random.uniform(1, 2, 400)}
    stepped, batched = Controller(), Controller()
    for ecu in (stepped, batched):
        ecu.step(b1_switch=np.True_)
    rows = [stepped.step(speed=v, lane_left=y) for v, y in zip(*columns.values(), strict=True)]
    trace = batched.run(columns)
    assert list(trace) == ["time", "speed", "lane_left", *OUTPUTS]
    assert (trace.ticks, trace["time"][399]) == (400, 3.99)
    assert trace["steer_curvature"].any()
    for name in OUTPUTS:
        assert trace[name].tolist() == [getattr(row, name) for row in rows]
    assert batched.step() == stepped.step()


def test_run_takes_lists_constants_and_no_rows_at_all():
    assert Controller().run({"speed": [25] * 60, "b1_switch": True})["b1_mode"][-1] == 2
    assert Controller().run({"speed": []}).ticks == 0


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"sped": 1}, "did you mean 'speed'"),
        ({"b1_mode": 1}, "is an output"),
        ({"speed": "25"}, "speed = '25' is not a number"),
        ({"speed": None}, "not a number"),
    ],
)
def test_a_refused_step_changes_nothing(inputs, words):
    ecu = Controller()
    with pytest.raises(AcsfError, match=words):
        ecu.step(b1_switch=1, **inputs)
    assert ecu.step().b1_mode == 0


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"speed": [1, 2], "b1_switch": [1]}, "speed has 2, b1_switch has 1"),
        ({"sped": [1]}, "did you mean 'speed'"),
        ({"speed": ["fast"]}, "row of numbers"),
        ({"speed": [[1], [1, 2]]}, "row of numbers"),
        ({"speed": 25}, "a value for each tick"),
    ],
)
def test_run_names_what_it_cannot_use(inputs, words):
    with pytest.raises(AcsfError, match=words):
        Controller().run(inputs)


def test_a_copy_has_a_future_of_its_own():
    ecu = Controller()
    ecu.run({"speed": [25] * 60, "b1_switch": 1})
    twin = copy.deepcopy(ecu)
    assert (ecu.step(speed=math.nan).b1_mode, twin.step().b1_mode) == (1, 2)


def test_shells_can_complete_every_signal():
    assert list(inspect.signature(Controller().step).parameters) == list(INPUTS)
    assert set(OUTPUTS) <= set(dir(Controller().step()))


def test_a_missing_column_gets_the_nearest_name():
    with pytest.raises(KeyError, match="did you mean 'b1_mode'"):
        Controller().run({"speed": [0]})["b1mode"]


@pytest.mark.parametrize("twin", [False, True])
def test_a_refused_step_keeps_what_a_run_has_set(twin):
    ecu = Controller()
    ecu.run({"speed": [25.0] * 20, "b1_switch": 1})
    ecu = copy.copy(ecu) if twin else ecu
    with pytest.raises(AcsfError):
        ecu.step(b1_switch=0, speed="fast")
    assert ecu.step().b1_mode == 2
