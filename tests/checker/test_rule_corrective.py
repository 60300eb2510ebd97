"""5.1.6.1, one duty at a time. A deadline has one sample of slack, 10 ms here."""

import pytest

from tests.checker.one_rule import IDLE, OPEN, PASS, expect, fails, passes
from tests.checker.traces import NAN, corrections, off, on

TWO, THREE = (1, 1.5, 2, 3), (1, 1.5, 2, 3, 4, 5)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"csf_lamp": on(1.05, 3)}, passes(0.15, 1.05)),
        ({"csf_lamp": on(1.2, 3)}, passes(0, 1.2)),
        ({"csf_lamp": on(1.3, 3)}, fails(-0.1, 1.2)),
        ({"csf_lamp": on(1, 2.49)}, PASS),
        ({"csf_lamp": on(1, 2.4)}, fails(-0.1, 2.41)),
        ({"csf_lamp": on(1, 2.4), "csf_active": on(1, 2.5, value=2)}, fails(-0.1, 2.41)),
        ({"csf_lamp": on(1, 2.4), "ignition": off(2.4)}, PASS),
        ({"csf_lamp": on(1, 1.5), "ignition": off(1.5)}, IDLE),
        ({"csf_lamp": 0, "ignition": off(1.1)}, IDLE),
        ({"csf_lamp": on(1, 2.5, 3, 3.1)}, PASS),
        ({"csf_lamp": on(1, 2.5, 2.7, 2.8)}, fails(-0.9, 2.8)),
        ({"csf_lamp": on(1, 2.5, 2.71, 2.8)}, PASS),
    ],
)
def test_the_lamp_covers_the_intervention(changes, expected):
    expect(expected, "csf-lamp", corrections(1, 2.5, seconds=4, **changes))


@pytest.mark.parametrize(("end", "expected"), [(1.99, PASS), (1.98, fails(-0.02, 1.98))])
def test_the_lamp_lasts_a_second(end, expected):
    expect(expected, "csf-lamp", corrections(1, 1.1, seconds=3, csf_lamp=on(1, end)))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"csf_tone": on(9, 12)}, passes(2, 11)),
        ({"csf_tone": on(11.5, 12)}, fails(-0.5, 11.01)),
        ({"csf_tone": on(9, 11.5)}, fails(-0.5, 11.51)),
        ({"ignition": off(11)}, IDLE),
        ({"csf_active": on(1, 12, value=2)}, IDLE),
    ],
)
def test_a_long_intervention_sounds_from_10_s_to_its_end(changes, expected):
    expect(expected, "csf-long-tone", corrections(1, 12, seconds=13, **changes))


@pytest.mark.parametrize(
    ("end", "tone", "expected"),
    [
        (3, (2, 2.09), passes(None, 2.08)),
        (3, (2, 2.08), fails(-1.01, 3.01)),
        (3, (2.95, 4), passes(None, 3.03)),
        (2.05, (2, 2.04), passes(None, 2.05)),
        (2.05, (2, 2.03), fails(-1.81, 2.21)),
        (2.01, (2, 2.01), passes(None, 2.01)),
        (2.01, (), fails(-1.81, 2.21)),
        (2.01, (2.21, 3), PASS),
        (3, (1, 1.5), fails(-1.01, 3.01)),
        (3, (1.5, 2.01), passes(None, 2)),
    ],
)
def test_the_second_tone_lasts_100_ms_or_as_long_as_the_intervention(end, tone, expected):
    columns = corrections(1, 1.5, 2, end, seconds=4, csf_tone=on(*tone))
    expect(expected, "csf-repeat-tone", columns)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"driver_torque": on(1.2, 1.3)}, IDLE),
        ({"driver_torque": on(1, 1.01)}, IDLE),
        ({"driver_torque": on(2.5, 2.6)}, IDLE),
        ({"driver_torque": on(1.6, 1.9)}, fails(-1.01, 3.01)),
        ({"ignition": off(1.6, 1.9)}, IDLE),
        ({"csf_switch": off(1.6, 1.9)}, IDLE),
        ({"csf_switch": off(0.9, 1.01)}, IDLE),
        ({"driver_torque": None, "csf_tone": on(2, 3)}, PASS),
        ({"driver_torque": NAN, "csf_tone": on(2, 3)}, OPEN),
    ],
)
def test_what_starts_the_count_afresh(changes, expected):
    expect(expected, "csf-repeat-tone", corrections(*TWO, seconds=4, **changes))


def test_a_tone_in_what_may_have_been_no_intervention_proves_nothing():
    unsure = {"csf_active": {0: 0, 1: 1, 1.5: 0, 2: NAN}, "csf_tone": on(2), "driver_torque": None}
    expect(OPEN, "csf-repeat-tone", corrections(*TWO, seconds=3, **unsure))


def test_a_short_tone_needs_no_torque_signal_either():
    short = {"csf_tone": on(2, 2.05), "driver_torque": None}
    expect(PASS, "csf-repeat-tone", corrections(1, 1.5, 2, 2.05, seconds=3, **short))


@pytest.mark.parametrize(("start", "expected"), [(179.99, fails(-0.51, 180.51)), (180, IDLE)])
def test_the_rolling_interval_is_180_s(start, expected):
    expect(expected, "csf-repeat-tone", corrections(0, 1, start, 180.5, seconds=181))


@pytest.mark.parametrize(
    ("tone", "expected"),
    [
        ((2, 3, 4, 15.5), passes(0.5, 15.5)),
        ((2, 3, 4, 14.99), passes(0, 14.99)),
        ((2, 3, 4, 14.98), fails(-0.02, 14.98)),
        ((2, 3), fails(-11, 5)),
        ((2, 3, 4, 4.5, 4.6, 15.5), passes(0.4, 15.5)),
        # A tone that came up to 0.2 s before the intervention is its own.
        ((2, 3, 3.8, 14.5), fails(-0.5, 14.5)),
        # An older one runs on, and need only add 10 s.
        ((2, 3, 3.79, 14.5), passes(0.5, 14.5)),
        ((2, 13.99), passes(0, 13.99)),
        ((2, 13.98), fails(-0.02, 13.98)),
        # The earlier tone is counted from its own intervention.
        ((1, 3, 4, 15.5), passes(0.5, 15.5)),
        ((2.5, 3, 4, 15.5), passes(1, 15.5)),
    ],
)
def test_the_third_tone_adds_10_s(tone, expected):
    expect(expected, "csf-escalation", corrections(*THREE, seconds=16, csf_tone=on(*tone)))


@pytest.mark.parametrize(("start", "expected"), [(4.21, PASS), (4.22, fails(-11, 4.21))])
def test_the_tone_may_follow_a_very_short_third_intervention(start, expected):
    columns = corrections(*TWO, 4, 4.05, seconds=16, csf_tone=on(2, 3, start, 15.5))
    expect(expected, "csf-escalation", columns)


@pytest.mark.parametrize("tone", [(2, 3, 4, 6), (2, 6)])
def test_steering_in_the_third_intervention_lets_its_tone_end(tone):
    columns = corrections(*THREE, seconds=7, csf_tone=on(*tone), driver_torque=on(4.5, 4.6))
    expect(IDLE, "csf-escalation", columns)


@pytest.mark.parametrize("tone", [(2, 3), (1, 3)])
def test_the_second_tone_need_not_be_longer(tone):
    expect(IDLE, "csf-escalation", corrections(*TWO, seconds=4, csf_tone=on(*tone)))


def test_an_escalation_that_was_given_needs_no_torque_signal():
    columns = corrections(*THREE, seconds=16, csf_tone=on(2, 3, 4, 15.5), driver_torque=None)
    expect(PASS, "csf-escalation", columns)


@pytest.mark.parametrize(
    ("tone", "expected"),
    [((200, 210.5), PASS), ((200, 209), ("fail",)), ((200.1, 210.5), ("fail",))],
)
def test_escalation_counts_from_the_tone_that_has_only_just_begun(tone, expected):
    """A tone that sounded in the second intervention is its warning, not the 8 s of long ago."""
    edges = (1, 13, 190, 191, 200, 200.1, 200.15, 201)
    columns = corrections(*edges, seconds=211, csf_tone=on(5, 13, *tone))
    expect(expected, "csf-escalation", columns)
