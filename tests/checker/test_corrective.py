"""5.1.6.1"""

import pytest

from tests.checker.traces import TRUCK, corrections, judged, off, on, verdict

THREE = (10, 12, 40, 42, 70, 72)


@pytest.mark.parametrize(("tone", "expected"), [(31.01, "pass"), (31.02, "fail")])
def test_a_heavy_vehicle_has_30_s(tone, expected):
    assert verdict("csf-long-tone", corrections(1, 35, csf_tone=on(tone, 35)), TRUCK) == expected


def test_an_intervention_of_10_s_needs_no_tone():
    assert verdict("csf-long-tone", corrections(1, 11)) == "not-exercised"


def test_an_earlier_tone_may_end_before_the_long_one_is_due():
    finding = judged(corrections(1, 15, csf_tone=on(1, 3, 10.5, 15)))["csf-long-tone"]
    assert (finding.verdict, finding.margin) == ("pass", 0.5)


def test_a_stability_intervention_needs_only_the_lamp():
    findings = judged(corrections(1, 20, 30, 32, csf_active=on(1, 20, 30, 32, value=2)))
    names = ("csf-lamp", "csf-long-tone", "csf-repeat-tone")
    assert [findings[name].verdict for name in names] == ["pass", "not-exercised", "not-exercised"]


@pytest.mark.parametrize(("start", "expected"), [(180.99, "fail"), (181, "not-exercised")])
def test_the_interval_may_be_counted_from_starts(start, expected):
    assert verdict("csf-repeat-tone", corrections(1, 9, start, 183)) == expected


@pytest.mark.parametrize(("start", "expected"), [(189.99, "fail"), (190, "not-exercised")])
def test_all_three_must_lie_in_the_interval(start, expected):
    columns = corrections(10, 12, 99, 101, start, 192, csf_tone=on(99, 101, start, 192))
    assert verdict("csf-escalation", columns) == expected


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"driver_torque": on(2, 2.01)}, "not-exercised"),
        ({"driver_torque": on(10.5, 11)}, "not-exercised"),
        ({"ignition": off(5, 6)}, "not-exercised"),
        ({"csf_switch": off(5, 6)}, "not-exercised"),
        ({"driver_torque": on(4, 8, value=3)}, "fail"),
        ({"driver_torque": 0.99}, "fail"),
        ({"driver_torque": None}, "not-observable"),
        ({"driver_torque": None, "hands_on": 0}, "fail"),
        ({"driver_torque": None, "csf_tone": on(9, 11)}, "pass"),
    ],
)
def test_what_excuses_the_second_tone(changes, expected):
    assert verdict("csf-repeat-tone", corrections(1, 3, 9, 11, **changes)) == expected


def test_a_third_warning_that_outlasts_the_recording_is_not_exercised():
    columns = corrections(*THREE, seconds=80, csf_tone=on(40, 42, 70))
    assert verdict("csf-escalation", columns) == "not-exercised"


def test_the_ignition_may_cut_a_warning_short():
    columns = corrections(*THREE, csf_tone=on(40, 42, 70, 75), ignition=off(75))
    assert verdict("csf-escalation", columns) == "not-exercised"


def test_a_fourth_intervention_does_not_shorten_the_third_warning():
    columns = corrections(10, 12, 40, 49, 70, 71, 73, 74, csf_tone=on(40, 49, 70, 84))
    assert verdict("csf-escalation", columns) == "fail"


def test_a_lamp_at_either_end_of_the_recording_is_not_judged():
    assert verdict("csf-lamp", corrections(0, 0.5)) == "not-observable"
    assert verdict("csf-lamp", corrections(1, 5, seconds=1.5)) == "not-exercised"


@pytest.mark.parametrize(("allowed", "expected"), [(0.5, "pass"), (0.49, "fail")])
def test_immediately_is_adjustable(allowed, expected):
    columns = corrections(1, 4, csf_lamp=on(1.5, 4))
    assert verdict("csf-lamp", columns, immediately_s=allowed) == expected


def test_a_slow_logger_cannot_show_immediately():
    assert verdict("csf-lamp", corrections(1, 5), every=10) == "pass"
    assert verdict("csf-lamp", corrections(1, 5), every=50) == "not-observable"


@pytest.mark.parametrize(
    ("end", "tone", "expected"),
    [
        (14, (9, 9.01), "fail"),
        (14, (9, 9.08), "fail"),
        (14, (9, 9.1), "pass"),
        (14, (13.95, 15), "pass"),
        (9.05, (9, 9.05), "pass"),
        (9.05, (9, 9.01), "fail"),
    ],
)
def test_the_second_tone_is_long_enough_to_hear(end, tone, expected):
    assert verdict("csf-repeat-tone", corrections(1, 3, 9, end, csf_tone=on(*tone))) == expected
