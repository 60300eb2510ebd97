"""Breadth-first search of the kernel's states together with the observer's.

Keys are compared whole, so two states are never taken for one because their hashes agree.
"""

from typing import Any, NamedTuple

from acsf_ctrl.jit import COMPILING, inlined
from tests.assure.exploration.compiled.observer import observe
from tests.assure.exploration.compiled.rules import BROKEN, MET

_MIXER = 0x2545F4914F6CDD1D
_AUDIT_SHARE = 16
_TWIN_RENEWAL = 61  # prime, so that no input is favoured


class Bench(NamedTuple):
    """One kernel and one observer, as views of their memory."""

    memory: Any
    signals: Any
    frame: Any  # the signals by name
    state: Any
    memo: Any
    memo_words: Any
    slots: Any  # of the inputs that vary
    choices: Any  # a row for each combination of their values
    masks: Any
    guards: Any
    key: Any
    tally: Any


class Graph(NamedTuple):
    """The states in the order found, which is that of their distance from power-up."""

    rows: Any  # the kernel's state, then the observer's
    keys: Any
    origins: Any  # the state and the choice that first led here
    twins: Any  # another state with the same key
    has_twin: Any
    table: Any  # open addressing: a state's index plus one
    premises: Any  # for each rule, the transitions that met its premise
    witnesses: Any  # the state and the choice that first broke each rule; -1 if none has


@inlined
def _limits_of(memory: Any) -> Any:
    return memory[0].limits if COMPILING else memory.limits


@inlined
def _copy(source: Any, first: int, target: Any, start: int, count: int) -> None:
    if COMPILING:
        origin, goal = source[first:], target[start:]
        for word in range(count):
            goal[word] = origin[word]
    else:
        target[start : start + count] = source[first : first + count]


@inlined
def _save(bench: Bench, row: Any) -> None:
    _copy(bench.state, 0, row, 0, len(bench.state))
    _copy(bench.memo_words, 0, row, len(bench.state), len(bench.memo_words))


def advance(step: Any, bench: Bench, row: Any, choice: int) -> None:
    """One tick from the state in `row`. Leaves the new state's key in `bench.key`."""
    state, key, masks, guards = bench.state, bench.key, bench.masks, bench.guards
    _copy(row, 0, state, 0, len(state))
    _copy(row, len(state), bench.memo_words, 0, len(bench.memo_words))
    values = bench.choices[choice]
    for column in range(len(values)):
        bench.signals[bench.slots[column]] = values[column]
    step(bench.memory)
    observe(_limits_of(bench.memory), bench.signals, bench.frame[0], bench.memo[0], bench.tally)

    for word in range(len(state)):
        key[word] = state[word] & masks[word]
    for guard in range(len(guards)):
        if state[guards[guard, 2]] & guards[guard, 3] == 0:
            key[guards[guard, 0]] &= ~guards[guard, 1]
    _copy(bench.memo_words, 0, key, len(state), len(bench.memo_words))


_advance = inlined(advance)


@inlined
def _differ(one: Any, other: Any) -> bool:
    if not COMPILING:
        return one.tobytes() != other.tobytes()
    difference = 0
    for word in range(len(one)):
        difference |= one[word] ^ other[word]
    return difference != 0


@inlined
def _hash(key: Any) -> int:
    if not COMPILING:
        return hash(key.tobytes())
    mixed = 0
    for word in range(len(key)):
        mixed += (key[word] ^ key[word] >> 31) * ((word * word + 1) * _MIXER ^ word << 20 | 1)
    mixed = (mixed ^ mixed >> 32) * _MIXER
    return mixed ^ mixed >> 29


@inlined
def _count_bits(bits: int, counts: Any) -> None:
    for bit in range(len(counts)):
        counts[bit] += bits >> bit & 1


@inlined
def _place_of(graph: Graph, key: Any) -> int:
    last = len(graph.table) - 1
    place = _hash(key) & last
    while graph.table[place] and _differ(key, graph.keys[graph.table[place] - 1]):
        place = place + 1 & last
    return place


@inlined
def _keep_as_twin(bench: Bench, graph: Graph, known: int) -> None:
    if _differ(bench.state, graph.rows[known, : len(bench.state)]):
        _save(bench, graph.twins[known])
        graph.has_twin[known] = True


def search(step: Any, bench: Bench, graph: Graph, stop_on: int) -> tuple[int, int, bool]:
    """Returns the counts of states and transitions, and whether the search closed.

    It gives up when the graph is full, or when a rule whose bit is in `stop_on` breaks.
    """
    graph.table[_place_of(graph, graph.keys[0])] = 1
    origin, states, transitions, broken = 0, 1, 0, 0
    while origin < states:
        for choice in range(len(bench.choices)):
            bench.tally[MET] = 0
            _advance(step, bench, graph.rows[origin], choice)
            transitions += 1
            _count_bits(bench.tally[MET], graph.premises)
            if bench.tally[BROKEN] != broken:
                for rule in range(len(graph.witnesses)):
                    if (bench.tally[BROKEN] & ~broken) >> rule & 1:
                        graph.witnesses[rule, 0], graph.witnesses[rule, 1] = origin, choice
                broken = bench.tally[BROKEN]
                if broken & stop_on:
                    return states, transitions, False

            place = _place_of(graph, bench.key)
            known = graph.table[place] - 1
            if known < 0:
                if states == len(graph.rows):
                    return states, transitions, False
                _save(bench, graph.rows[states])
                _copy(bench.key, 0, graph.keys[states], 0, len(bench.key))
                graph.origins[states, 0], graph.origins[states, 1] = origin, choice
                states += 1
                graph.table[place] = states
            elif transitions % _TWIN_RENEWAL == 0 or not graph.has_twin[known]:
                _keep_as_twin(bench, graph, known)
        origin += 1
    return states, transitions, True


def audit(
    step: Any, bench: Bench, graph: Graph, states: int, shown: Any, kept: Any, kept_shown: Any
) -> tuple[int, int, int]:
    """Step states and their twins alike: the next keys and the outputs in `shown` must agree.

    Returns the number of comparisons, and the state and choice of a disagreement or -1.
    """
    choices, comparisons = len(bench.choices), 0
    for state in range(states):
        for _ in range(choices // _AUDIT_SHARE + 4 if graph.has_twin[state] else 0):
            choice = (comparisons * 1_000_003 + state) % choices
            comparisons += 1
            agree = True
            for rows in (graph.rows, graph.twins):
                _advance(step, bench, rows[state], choice)
                agree = not _differ(bench.key, kept)
                _copy(bench.key, 0, kept, 0, len(kept))
                for index in range(len(shown)):
                    agree &= bench.signals[shown[index]] == kept_shown[index]
                    kept_shown[index] = bench.signals[shown[index]]
            if not agree:
                return comparisons, state, choice
    return comparisons, -1, -1
