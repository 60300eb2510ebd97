"""Run one scenario, and turn what the search leaves behind into a result."""

import time
from dataclasses import dataclass
from functools import cache
from typing import Any

import numba
import numpy as np

from acsf_ctrl.jit import COMPILING
from acsf_ctrl.kernel.machine import Machine
from acsf_ctrl.signals import OUTPUTS, SIGNALS, SLOTS
from tests.assure.exploration.cache import cached
from tests.assure.exploration.compiled.memo import FRAME, MEMO
from tests.assure.exploration.compiled.rules import BROKEN, Rule
from tests.assure.exploration.compiled.search import Bench, Graph, advance, audit, search
from tests.assure.exploration.key import FIELDS, key_layout
from tests.assure.exploration.scenario import Scenario
from tests.assure.exploration.shortened import short_limits
from tests.assure.exploration.step import step_of

Ticks = list[dict[str, float]]

_DECISIONS = [n for n, output in OUTPUTS.items() if output.codes and not n.endswith("_reason")]


@dataclass(frozen=True)
class Result:
    scenario: str
    choices: int
    states: int
    transitions: int
    depth: int  # in ticks, of the state farthest from power-up
    closed: bool
    audited: int
    leak: str  # how a field outside the key decided something; empty if none did
    premises: dict[str, int]
    counter_examples: dict[str, Ticks]
    cpu_s: float


def explore(scenario: Scenario, stop_on: str | None = None) -> Result:
    """With `stop_on`, the search ends as soon as that rule is broken."""
    step, bench = _bench_for(scenario)
    graph = _graph_for(scenario, len(bench.key))
    started = time.process_time()
    stop_bit = 1 << Rule[stop_on] if stop_on else 0
    states, transitions, closed = _entry(search)(step, bench, graph, stop_bit)
    audited, leak = _audit(step, bench, graph, states) if closed else (0, "")
    return Result(
        scenario=scenario.name,
        choices=len(bench.choices),
        states=states,
        transitions=transitions,
        depth=len(_path_to(graph, states - 1)),
        closed=closed,
        audited=audited,
        leak=leak,
        premises={rule.name: int(graph.premises[rule]) for rule in Rule},
        counter_examples={
            rule.name: _replay(step, bench, graph, rule)
            for rule in Rule
            if graph.witnesses[rule, 0] >= 0
        },
        cpu_s=round(time.process_time() - started, 2),
    )


@cache
def _entry(function: Any) -> Any:
    # The observer's bounds come from `shortened`, which is thus part of the folder's name.
    sources = ("compiled/*.py", "shortened.py")
    return cached(numba.njit, function, *sources) if COMPILING else function


def _bench_for(scenario: Scenario) -> tuple[Any, Bench]:
    limits = short_limits(scenario.calibration, scenario.timers)
    machine = Machine(limits)
    step, state = step_of(machine)
    names, choices = scenario.choices()
    masks, guards = key_layout(scenario.left_out, limits.power_up_ticks)
    memo_words = np.zeros(MEMO.itemsize // 8, np.int64)
    return step, Bench(
        memory=machine.memory,
        signals=machine.signals,
        frame=machine.signals.view(FRAME),
        state=state,
        memo=memo_words.view(MEMO),
        memo_words=memo_words,
        slots=np.array([SLOTS[name] for name in names], np.uint64),
        choices=choices,
        masks=masks,
        guards=guards,
        key=np.zeros(len(state) + len(memo_words), np.int64),
        tally=np.zeros(2, np.int64),
    )


def _graph_for(scenario: Scenario, words: int) -> Graph:
    """Pages of zeros take no memory until they are written. The first state is power-up."""
    most = scenario.most_states
    return Graph(
        rows=np.zeros((most, words), np.int64),
        keys=np.zeros((most, words), np.int64),
        origins=np.zeros((most, 2), np.int64),
        twins=np.zeros((most, words), np.int64),
        has_twin=np.zeros(most, np.bool_),
        table=np.zeros(2 << most.bit_length(), np.int32),
        premises=np.zeros(len(Rule), np.int64),
        witnesses=np.full((len(Rule), 2), -1, np.int64),
    )


def _path_to(graph: Graph, state: int) -> list[int]:
    choices = []
    while state:
        state, choice = graph.origins[state]
        choices.append(int(choice))
    return choices[::-1]


def _replay(step: Any, bench: Bench, graph: Graph, rule: Rule) -> Ticks:
    """Every signal in every tick, from a fresh power-up."""
    state, last_choice = graph.witnesses[rule]
    row, ticks = np.zeros(len(bench.key), np.int64), []
    for choice in [*_path_to(graph, state), int(last_choice)]:
        bench.tally[BROKEN] = 0
        _entry(advance)(step, bench, row, choice)
        row = np.concatenate([bench.state, bench.memo_words])
        ticks.append(dict(zip(SIGNALS, bench.signals.tolist(), strict=True)))
    if not bench.tally[BROKEN] >> rule & 1:
        raise AssertionError(f"the counter-example to {rule.name} does not replay")
    return ticks


def _audit(step: Any, bench: Bench, graph: Graph, states: int) -> tuple[int, str]:
    shown = np.array([SLOTS[name] for name in _DECISIONS])
    scratch = np.zeros_like(bench.key), np.zeros(len(shown))
    comparisons, state, choice = _entry(audit)(step, bench, graph, states, shown, *scratch)
    if state < 0:
        return comparisons, ""
    outcomes = []
    for rows in (graph.rows, graph.twins):
        _entry(advance)(step, bench, rows[state], choice)
        outcomes.append((bench.key.copy(), bench.signals[shown]))
    (key, outputs), (twin_key, twin_outputs) = outcomes
    effects = _differing(key, twin_key) + np.array(_DECISIONS)[outputs != twin_outputs].tolist()
    causes = _differing(graph.rows[state], graph.twins[state])
    return comparisons, f"{', '.join(effects)} depends on one of {', '.join(causes)}"


def _differing(one: Any, other: Any) -> list[str]:
    return [name for name, f in FIELDS.items() if (one[f.word] ^ other[f.word]) & f.bits]
