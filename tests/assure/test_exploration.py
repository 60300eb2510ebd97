"""The search itself, uncompiled and on parts of its scenarios, in one child process."""

from dataclasses import replace
from math import nan
from pathlib import Path

import numpy as np
import pytest

import acsf_ctrl
from tests.assure.exploration.compiled.rules import WORDING
from tests.assure.exploration.faults import FAULTS
from tests.assure.exploration.key import FIELDS, STATE, key_layout, left_out
from tests.assure.exploration.later_scenarios import later_scenarios
from tests.assure.exploration.planting import explore_planted, planted
from tests.assure.exploration.report import counter_example, failures_of
from tests.assure.exploration.scenario import Scenario, values
from tests.assure.exploration.scenarios import core_scenarios
from tests.assure.exploration.shortened import short_limits

SCENARIOS = {each.name: each for each in core_scenarios(True) + later_scenarios(True)}
BY_NAME = {fault.name: fault for fault in FAULTS}
SWITCHING = SCENARIOS["B1"].narrowed("switch")

# Lane keeping is active from tick 2, and 5 ticks of hands off end it in tick 7.
PLANTED = {
    "an invalid speed reaches the idle outputs": (("failure",), 1),
    "lane keeping steers in standby": ((), 1),
    "parking cannot be switched off while it runs": (("switch", "press"), 3),
    "an invalid switch reads as on": (("switch",), 1),
    "a lane correction ignores lane keeping": (("request",), 2),
    "deactivation is a tick late": ((), 7),
    "a switch signal that drops out re-arms": (("switch",), 8),
    "a button whose signal comes back is a press": (("press",), 2),
    "the remote's range is a centimetre too long": (("press", "range"), 2),
}


@pytest.fixture(scope="module")
def results():
    jobs = {
        "sound": (SWITCHING, None),
        "steady": (SWITCHING.narrowed(), None),
        "cramped": (replace(SWITCHING, most_states=5), None),
        "forgetful": (replace(SWITCHING, left_out=("b1.failure_ticks", "b1.ready_ticks")), None),
    }
    for name, (varying, _) in PLANTED.items():
        jobs[name] = SCENARIOS[BY_NAME[name].scenario].narrowed(*varying), BY_NAME[name]
    return dict(zip(jobs, explore_planted(list(jobs.values()), compiling=False), strict=True))


def test_the_sound_kernel_closes_with_every_choice_tried_in_every_state(results):
    sound = results["sound"]
    assert (sound.closed, sound.leak, sound.counter_examples) == (True, "", {})
    assert sound.transitions == 3 * sound.states
    assert sound.premises["NO_NAN"] == sound.transitions


def test_steady_inputs_give_one_chain_of_states_that_outlasts_the_emergency_tone(results):
    steady = results["steady"]
    assert steady.closed
    assert steady.states - 1 == steady.depth >= 7 + 2
    assert steady.premises["HANDS_DEACTIVATION"] == 1


@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_fault_is_found_by_its_shortest_counter_example(results, name):
    assert len(results[name].counter_examples[BY_NAME[name].rule]) == PLANTED[name][1]


def test_a_counter_example_reads_as_a_table_of_ticks(results):
    ticks = results["a button whose signal comes back is a press"].counter_examples
    table = counter_example("PARK_FRESH_PRESS", ticks["PARK_FRESH_PRESS"])
    rows = [line.split() for line in table.splitlines()]
    assert ["in", "park_start", "nan", "1"] in rows
    assert ["out", "park_mode", "standby", "active"] in rows


def test_each_kind_of_failure_fails_the_run(results):
    assert "B1 did not close" in failures_of([results["cramped"]])
    assert "B1 breaks IDLE" in failures_of([results["lane keeping steers in standby"]])
    assert "REMOTE_CONDITIONS is vacuous" in failures_of([results["sound"]])
    assert failures_of([results["forgetful"]])[0].startswith("B1 has too small a key")
    assert failures_of([replace(results["sound"], premises=dict.fromkeys(WORDING, 1))]) == []


def test_every_invariant_has_a_fault_with_a_scenario():
    assert {fault.rule for fault in FAULTS} == set(WORDING)
    assert {fault.scenario for fault in FAULTS} <= set(SCENARIOS)


def test_a_fault_that_has_lost_its_place_is_an_error():
    source = (Path(acsf_ctrl.__file__).parent / "kernel" / "hands.py").read_text("utf-8")
    with pytest.raises(LookupError, match="standby resets the hands-off clock"):
        planted("hands.py", source.replace("elif holding", "elif held"))


def test_every_field_of_the_state_is_in_the_key_unless_it_is_named():
    masks, _ = key_layout((), power_up_ticks=2)
    kept = np.frombuffer(masks.tobytes(), np.uint8)
    assert len(kept) == STATE.itemsize
    dropped = {n for n, f in FIELDS.items() if (kept[f.offset :][: f.kind.itemsize] != 255).any()}
    assert dropped == left_out()
    with pytest.raises(LookupError, match=r"hands\.gone"):
        left_out(("hands.gone",))


def test_every_timer_is_shortened_and_a_misspelt_one_is_an_error():
    limits = short_limits({}, {})
    fields = vars(limits) | vars(limits.later)
    assert max(value for name, value in fields.items() if name.endswith("_ticks")) == 5
    with pytest.raises(LookupError, match="optic_ticks"):
        short_limits({}, {"optic_ticks": 1})


def test_choices_are_the_distinct_combinations_of_the_axes():
    axes = {"pace": values("speed", 1, 2), "failure": ({}, {"speed": nan}, {"ignition": 0})}
    names, rows = Scenario("any", axes).choices()
    assert names == ["ignition", "speed"]
    np.testing.assert_array_equal(rows, [[1, 1], [1, nan], [0, 1], [1, 2], [0, 2]])
