"""Deadlines, durations and limits, tick by tick. A sample of slack is one tick unless paced."""

import numpy as np
import pytest

from acsf_ctrl.checker import checks
from acsf_ctrl.checker.truth import Span
from tests.checker.spelling import column, every, loaded, spelt, truth


def paced(ticks, length, **options):
    """For a monitor whose only signal comes once in so many ticks."""
    t = loaded(length, speed=0, fresh={"speed": every(ticks, length)}, **options)
    t.needed, t.slack = ["speed"], np.full(length, ticks)
    return t


def outcome(check):
    return spelt(check.breach), spelt(check.met)


def margins(check):
    """In each tick that is scored."""
    spare = np.broadcast_to(check.allowed.least - check.used.most, check.scored.sure.shape)
    return spare[check.scored.sure].tolist()


@pytest.mark.parametrize(
    ("waiting", "met", "breach", "spare"),
    [
        ("0100000", "0010000", "0000000", [1]),
        ("0111000", "0000100", "0000000", [-1]),
        ("0111100", "0000010", "0000110", [-2]),
        ("0111100", "0000000", "0000100", []),
        ("1101110", "0010001", "0000000", [0, -1]),
        ("011?100", "0000000", "0000?00", []),
    ],
)
def test_a_wait_may_last_for_the_limit_and_a_sample(waiting, met, breach, spare):
    check = checks.within(loaded(7), truth(waiting), 2, truth(met))
    assert (outcome(check), margins(check), check.scale) == ((breach, met), spare, 0.01)


@pytest.mark.parametrize(
    ("pace", "breach"), [(12, "0" * 32 + "111"), (13, "0" * 7 + "?" * 26 + "11")]
)
def test_beyond_120_ms_a_time_within_a_sample_of_its_limit_is_undecided(pace, breach):
    t = paced(pace, 35)
    assert spelt(checks.within(t, t.always, 20, t.never).breach) == breach


@pytest.mark.parametrize(
    ("waiting", "met", "breach", "spare"),
    [("01100", "00010", "00000", [0]), ("01110", "00001", "00011", [-1])],
)
def test_immediately_gets_no_further_tick(waiting, met, breach, spare):
    check = checks.promptly(loaded(5), truth(waiting), truth(met))
    assert (outcome(check), margins(check)) == ((breach, met), spare)


@pytest.mark.parametrize(
    ("waiting", "breach"),
    [
        ("0000011111111", "0000000000101"),
        ("0000001111111", "0000000000000"),
        ("0000111111000", "0000000000000"),
    ],
)
def test_two_slow_samples_in_a_row_are_not_immediate(waiting, breach):
    t = paced(5, 13, immediately=3)
    assert spelt(checks.promptly(t, truth(waiting), t.never).breach) == breach


@pytest.mark.parametrize(
    ("answer", "excuse", "breach", "met"),
    [
        ("010000", "000000", "000000", "010000"),
        ("000111", "000000", "000000", "000100"),
        ("000010", "000000", "000110", "000010"),
        ("100000", "000000", "000111", "000000"),
        ("000000", "001000", "000000", "000000"),
        ("001000", "001000", "000000", "000000"),
    ],
)
def test_an_event_that_has_gone_by_is_still_owed_its_answer(answer, excuse, breach, met):
    check = checks.answered(loaded(6), truth("010000"), truth(answer), truth(excuse))
    assert outcome(check) == (breach, met)


def test_a_forbidden_state_is_borne_for_one_sample():
    check = checks.never(loaded(6), truth("101110"), truth("010000"))
    assert (outcome(check), margins(check)) == (("000110", "010000"), [])
    assert (check.allowed.most, check.used.least[4]) == (0, 3)
    assert spelt(checks.never(loaded(2), truth("10")).met) == "00"


@pytest.mark.parametrize(
    ("signal", "pause", "late", "met", "spare", "withdrawn"),
    [
        ("000011110", "000000000", "000000000", "000010000", [0], "000000000"),
        ("000001110", "000000000", "000000000", "000001000", [-1], "000000000"),
        ("000000110", "000000000", "000001100", "000000100", [-2], "000000000"),
        ("000000000", "000000100", "000001010", "000000000", [], "000000000"),
        ("111111110", "000000000", "000000000", "000100000", [3], "000000000"),
        ("011001110", "000000000", "000000000", "000001000", [-1], "000000000"),
        ("000110000", "000000000", "000000000", "000100000", [1], "000000110"),
        ("000110000", "000000100", "000000000", "000100000", [1], "000000000"),
    ],
)
def test_a_signal_comes_by_the_limit_and_stays(signal, pause, late, met, spare, withdrawn):
    """The limit is 3 ticks, and in the first 2 the signal may be what is left of an earlier one."""
    comes, stays = checks.signalled(
        loaded(9), truth("011111110"), truth(signal), 3, 2, truth(pause)
    )
    assert (outcome(comes), margins(comes)) == ((late, met), spare)
    assert spelt(stays.breach) == withdrawn


@pytest.mark.parametrize(
    ("start", "signal", "excuse", "breach", "met", "spare"),
    [
        ("01000000", "01100000", "00000000", "00010000", "00010000", [-2]),
        ("01000000", "01110000", "00000000", "00000000", "00001000", [-1]),
        ("00010000", "01111000", "00000000", "00000000", "00000100", [0]),
        ("01000000", "01111111", "00000000", "00000000", "00000011", []),
        ("01000000", "01100000", "00010000", "00000000", "00000000", []),
        ("01000000", "01100000", "00100000", "00000000", "00000000", []),
        ("01000000", "00110000", "00000000", "00000000", "00000000", []),
        ("00000100", "01110100", "00000000", "00000010", "00000010", [-3]),
    ],
)
def test_a_signal_lasts_its_length_less_a_sample(start, signal, excuse, breach, met, spare):
    check = checks.lasts(loaded(8), truth(start), truth(signal), 4, truth(excuse))
    assert (outcome(check), margins(check)) == ((breach, met), spare)


def test_a_signal_may_be_older_than_the_recording():
    check = checks.lasts(loaded(3), truth("100"), truth("110"), 4, truth("000"))
    assert outcome(check) == ("00?", "??1")
    assert margins(check) == [-2]


def test_a_measurement_is_held_to_its_limit_within_the_scope():
    t = loaded(6)
    check = checks.bounded(t, truth("11101?"), column("1233?3"), 2, truth("110011"), t.never)
    assert outcome(check) == ("00100?", "1100?1")
    assert (margins(check), check.scale) == ([1, 0, -1], 1)


def test_the_caller_may_say_when_a_measurement_is_over():
    t = loaded(2)
    check = checks.bounded(t, t.always, column("13"), 2, t.always, t.never, truth("10"))
    assert spelt(check.breach) == "10"


@pytest.mark.parametrize(("values", "coarse"), [("?" * 12, "0" * 12), ("1" * 12, "1" * 12)])
@pytest.mark.parametrize(("scope", "last"), [("1" * 12, "??"), ("0" + "1" * 11, "0?")])
def test_a_measurement_may_be_away_for_100_ms(values, coarse, scope, last):
    t = loaded(12)
    check = checks.bounded(t, truth(scope), column(values), 2, t.always, truth(coarse))
    assert outcome(check) == ("0" * 10 + last, "?" * 12)


def test_a_coarse_measurement_can_still_fail():
    t = loaded(2)
    assert spelt(checks.bounded(t, t.always, column("13"), 2, t.always, t.always).breach) == "01"


def test_a_time_is_judged_at_its_event():
    check = checks.timed(loaded(4), truth("1110"), Span(column("2459")), 3)
    assert (outcome(check), margins(check)) == (("0010", "1110"), [1, -1, -2])


def test_a_breach_without_a_size_is_one_tick_over():
    check = checks.forbidden(loaded(2), truth("10"), truth("01"))
    assert (outcome(check), margins(check)) == (("10", "01"), [])
    assert ((check.allowed.most - check.used.least) * check.scale).tolist() == [-0.01, -0.01]
    assert spelt(checks.forbidden(loaded(2), truth("10")).met) == "00"


def test_a_check_may_give_up_its_margin_or_its_pass():
    t = loaded(2)
    check = checks.timed(t, t.always, Span(column("19")), 3)
    unscored, insufficient = checks.unscored(t, check), checks.insufficient(t, check)
    assert (outcome(unscored), margins(unscored)) == (("01", "11"), [])
    assert (outcome(insufficient), margins(insufficient)) == (("01", "00"), [2, -6])
