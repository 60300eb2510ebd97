"""The past-time operators against plain definitions, however the trace is cut."""

import random
from itertools import accumulate, pairwise, product

import numpy as np
import pytest

from acsf_ctrl.checker.past import Past
from acsf_ctrl.checker.truth import Span
from tests.checker.spelling import mask, spelt, truth

LONG_AGO = 1000


def counted(up, restart, count=0):
    return [
        count := (0 if again else count) + step for step, again in zip(up, restart, strict=True)
    ]


def latched(event, until):
    on = False
    return [on := not stop and (on or start) for start, stop in zip(event, until, strict=True)]


def shifted(state, first=0):
    return [first, *state[:-1]]


def rising(state, first=0):
    return [now > before for now, before in zip(state, shifted(state, first), strict=True)]


def age(event, earlier):
    """Of the event that came so many before the latest."""
    ages = ([now - then for then in range(now, -1, -1) if event[then]] for now in range(len(event)))
    return [each[earlier] if len(each) > earlier else LONG_AGO for each in ages]


def inverted(state):
    return [1 - each for each in state]


# The operator, and its definition. `x` is what was so before the recording.
OPERATORS = {
    "count": (lambda p, a, b: p.count(a, b), lambda a, b, x: counted(a, b)),
    "count on": (lambda p, a, b: p.count(a, b, (2, 5)), lambda a, b, x: counted(a, b, 2 + 3 * x)),
    "held": (lambda p, a, b: p.held(a), lambda a, b, x: counted(a, inverted(a))),
    "latch": (lambda p, a, b: p.latch(a, b), lambda a, b, x: latched(a, b)),
    "recent": (lambda p, a, b: p.recent(a, 2), lambda a, b, x: [n <= 2 for n in age(a, 0)]),
    "previous": (lambda p, a, b: p.previous(a), lambda a, b, x: shifted(a)),
    "perhaps": (lambda p, a, b: p.previous(a, True), lambda a, b, x: shifted(a, x)),
    "began": (lambda p, a, b: p.began(a), lambda a, b, x: rising(a)),
    "rose": (lambda p, a, b: p.rose(a), lambda a, b, x: rising(a, x)),
    "ended": (lambda p, a, b: p.ended(a), lambda a, b, x: rising(inverted(a), 1)),
    "since 1": (lambda p, a, b: p.since(a, 1), lambda a, b, x: age(a, 1)),
    "since 2": (lambda p, a, b: p.since(a, 2), lambda a, b, x: age(a, 2)),
}


def fillings(text):
    return product(*((0, 1) if letter == "?" else (int(letter),) for letter in text))


def bounds(result):
    pair = (result.least, result.most) if isinstance(result, Span) else (result.sure, result.maybe)
    return np.minimum(pair, LONG_AGO)


def pieces(past, cuts):
    for start, stop in pairwise(cuts):
        past.advance(stop - start)
        yield slice(start, stop)


def started(length):
    past = Past()
    past.advance(length)
    return past


@pytest.mark.parametrize("name", OPERATORS)
def test_the_bounds_are_those_over_all_fillings_of_the_unknown(name):
    operator, definition = OPERATORS[name]
    rng = random.Random(79)
    for _ in range(24):
        a, b = ("".join(rng.choices("01?", odds, k=8)) for odds in ((3, 4, 1), (6, 2, 1)))
        possible = [definition(*each) for each in product(fillings(a), fillings(b), (0, 1))]
        past, cuts = Past(), [0, *sorted(rng.sample(range(1, 8), rng.randrange(4))), 8]
        parts = [operator(past, truth(a[cut]), truth(b[cut])) for cut in pieces(past, cuts)]
        expected = [np.min(possible, axis=0).tolist(), np.max(possible, axis=0).tolist()]
        assert np.hstack([bounds(part) for part in parts]).tolist() == expected, (a, b, cuts)


def test_each_call_keeps_its_own_past():
    past, counts = Past(), []
    for _ in pieces(past, [0, 2, 3]):
        counts = [past.count(past.always, past.never, (n, n)).least.tolist() for n in (10, 20, 30)]
    assert counts == [[13], [23], [33]]


def test_a_count_runs_on_through_a_long_stretch():
    up, restart = [1] * 1100, [0] * 1100
    restart[3] = 1
    count = started(1100).count(truth("1" * 1100), truth("".join(map(str, restart))))
    assert count.least.tolist() == counted(up, restart)


def test_a_count_saturates_instead_of_wrapping():
    past = Past()
    for _ in pieces(past, [0, 5, 6]):
        count = past.count(past.always, past.never, (2**30, 2**30))
    assert count.least.tolist() == [2**30 + 1]


def test_what_never_happened_is_not_recent_even_for_a_day():
    assert spelt(started(2).recent(truth("00"), 8_640_000)) == "00"


def test_known_signals_give_compact_and_exact_results():
    past, known = started(2), truth("01")
    count, latch, previous = past.held(known), past.latch(known, ~known), past.previous(known)
    assert (count.exact, latch.exact, previous.exact) == (True, True, True)
    assert (count.least.dtype, latch.sure.dtype, past.never.sure.dtype) == (np.int32, bool, bool)
    assert (spelt(past.never), spelt(past.always)) == ("00", "11")


@pytest.mark.parametrize("cuts", [[0, 6], [0, 1, 2, 6], [0, 4, 6]])
def test_numbers_are_delayed_kept_and_summed(cuts):
    past, values, at = Past(), np.array([3.0, 5, 7, 11, 13, 17]), mask("010110")
    parts = [
        (
            past.delayed(values[cut], 2, -1),
            past.kept(values[cut], at[cut]),
            past.summed(values[cut]),
        )
        for cut in pieces(past, cuts)
    ]
    delayed, kept, summed = np.hstack(parts).tolist()
    assert delayed == [-1, -1, 3, 5, 7, 11]
    assert kept == [0, 5, 5, 11, 13, 13]
    assert summed == list(accumulate(values))


@pytest.mark.parametrize("cuts", [[0, 6], [0, 1, 2, 6], [0, 4, 6]])
def test_the_value_at_the_latest_event_has_bounds_over_all_that_it_may_be(cuts):
    past, values, events = Past(), np.array([3.0, 5, 9, 2, 6, 7]), "?1???1"
    parts = [past.at_latest(values[cut], truth(events[cut])) for cut in pieces(past, cuts)]
    assert np.hstack([each.least for each in parts]).tolist() == [0, 5, 5, 2, 2, 7]
    assert np.hstack([each.most for each in parts]).tolist() == [3, 5, 9, 9, 9, 7]


@pytest.mark.parametrize(
    ("events", "least", "most"), [("0?", [0, -1], [0, 0]), ("01", [0, -1], [0, -1])]
)
def test_before_any_event_that_value_is_0(events, least, most):
    past = Past()
    past.advance(2)
    value = past.at_latest(np.array([4.0, -1]), truth(events))
    assert (value.least.tolist(), value.most.tolist()) == (least, most)
