"""Three-valued logic, against every way of filling in what is unknown."""

from itertools import product
from operator import and_, or_

import numpy as np
import pytest

from acsf_ctrl.checker.truth import Span, above, below, unless_unknown
from tests.checker.spelling import mask, spelt, truth
from tests.checker.traces import NAN

FILLINGS = {"0": [0], "1": [1], "?": [0, 1]}


@pytest.mark.parametrize("operator", [and_, or_])
def test_a_result_is_known_if_all_fillings_agree(operator):
    for one, other in product(FILLINGS, repeat=2):
        results = {operator(a, b) for a in FILLINGS[one] for b in FILLINGS[other]}
        expected = "?" if len(results) > 1 else str(*results)
        assert spelt(operator(truth(one), truth(other))) == expected


def test_negating_granting_and_doubting():
    assert spelt(~truth("01?")) == "10?"
    assert spelt(truth("01?").granted()) == "011"
    assert spelt(truth("01?").doubted()) == "0??"
    assert truth("01?").doubted().sure.dtype == bool


def test_without_unknowns_one_array_serves_for_both_bounds():
    known, number = truth("01"), Span(np.arange(2))
    for result in (known & known, known | known, ~known, number > 0):
        assert result.exact
    assert unless_unknown(mask("01"), mask("00")).exact
    assert (number + 1).exact
    assert (number - number).exact


@pytest.mark.parametrize(
    ("span", "bounds"),
    [
        (lambda: Span(3) + 2, (5, 5)),
        (lambda: Span(3, 7) + 2, (5, 9)),
        (lambda: Span(10) - Span(3), (7, 7)),
        (lambda: Span(10) - Span(3, 4), (6, 7)),
        (lambda: Span(10, 20) - Span(3), (7, 17)),
        (lambda: Span(10, 20) - Span(3, 4), (6, 17)),
    ],
)
def test_a_span_covers_every_result(span, bounds):
    assert (span().least, span().most) == bounds


def test_a_span_exceeds_a_bound_only_if_all_of_it_does():
    assert spelt(Span(np.array([1, 2, 3, 2]), np.array([2, 3, 4, 2])) > 2) == "0?10"


def test_a_billionth_is_rounding_and_no_excess():
    values = np.array([-2e-9, -1e-9, 0, 1e-9, 2e-9, NAN])
    assert spelt(above(values, 0)) == "00001?"
    assert spelt(below(values, 0)) == "10000?"
