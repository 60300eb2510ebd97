"""Lawful behaviour that the checker once failed, each beside its unlawful twin."""

from dataclasses import replace

import pytest

from tests.checker.later_traces import (
    B2,
    C,
    D,
    E,
    active,
    commanded,
    driving,
    handing_over,
    over,
    path,
    proposed,
    suppressed,
)
from tests.checker.traces import CAR, KMH, corrections, hands, keeping, off, on, ramp, verdict


def fails(name, columns, declared=CAR):
    return verdict(name, columns, declared) == "fail"


@pytest.mark.parametrize("switched", [True, False])
def test_a_quick_off_and_on_is_the_drivers_action(switched):
    mode = {0: 2, 40.01: 0, 40.06: 1, 40.2: 2}
    switch = off(40, 40.05) if switched else 1
    columns = hands(end=40.01, silence=40.01, seconds=45, b1_mode=mode, b1_switch=switch)
    assert fails("hands-deactivation", columns) != switched


@pytest.mark.parametrize("switched", [True, False])
def test_it_may_be_switched_on_again_right_after_the_deactivation(switched):
    switch = off(65.1, 65.15) if switched else 1
    columns = hands(b1_mode={0: 2, 65: 0, 65.16: 2}, b1_switch=switch)
    assert fails("hands-deactivation", columns) != switched


@pytest.mark.parametrize(("alarm_from", "breach"), [(1, False), (40, True)])
def test_an_old_emergency_signal_makes_no_standby_a_deactivation(alarm_from, breach):
    mode = {0: 0, 2: 2, 40: 1, 41: 2}
    columns = hands(seconds=45, b1_mode=mode, emergency_tone=on(alarm_from), hands_on=0)
    assert fails("hands-deactivation", columns) == breach


@pytest.mark.parametrize(("silence", "breach"), [(310.5, False), (309, True)])
def test_escalation_counts_from_the_tone_that_has_only_just_begun(silence, breach):
    edges = (1, 13, 250, 251, 300, 300.1, 300.15, 301)
    columns = corrections(*edges, csf_tone=on(5, 13, 300, silence))
    assert fails("csf-escalation", columns) == breach


@pytest.mark.parametrize(("final_kmh", "expected"), [(70, "not-observable"), (55, "fail")])
def test_the_lane_cannot_be_owed_up_to_the_edge_of_a_stricter_range(final_kmh, expected):
    columns = keeping(
        speed=ramp((5, 50 * KMH), (15, final_kmh * KMH)),
        lane_curvature=-0.007,
        lane_left=on(9.5, value=0.8, otherwise=1.75),
    )
    assert verdict("b1-lane-keeping", columns, replace(CAR, ay_max=(2.5, 0.5, 1, 1))) == expected


@pytest.mark.parametrize(("returning", "breach"), [(0.06, False), (0, True)])
def test_at_a_crawl_a_tyre_may_take_its_time_to_come_back(returning, breach):
    columns = keeping(speed=3, lane_left=lambda time: 0.4 + returning * time)
    assert fails("b1-lane-keeping", columns) == breach


@pytest.mark.parametrize(
    ("name", "signals"),
    [
        ("auto-lane-keeping", over()),
        ("auto-no-lane-change", over()),
        ("auto-no-collision", {"left_clearance": on(6, 7, value=-0.1, otherwise=5)}),
        ("auto-lateral-distance", {"left_clearance": on(5, 9, value=0.3, otherwise=5)}),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_a_stability_correction_does_is_not_the_doing_of_b2(name, signals):
    assert fails(name, driving(**signals), B2)
    assert not fails(name, driving(csf_active=on(5, 7, value=2), **signals), B2)


def test_nor_of_category_c():
    early = over(touch=4)
    assert fails("change-start", commanded(**early), C)
    assert not fails("change-start", commanded(csf_active=on(3, 4, value=2), **early), C)


@pytest.mark.parametrize(("speed", "breach"), [(0, False), (10, True)])
def test_a_vehicle_that_stands_cannot_give_way(speed, breach):
    assert fails("auto-lateral-distance", driving(speed=speed, left_clearance=0.3), B2) == breach


@pytest.mark.parametrize(("curvature", "breach"), [(-0.004, False), (0.004, True), (0, True)])
def test_running_wide_after_a_suppression_is_no_lane_change(curvature, breach):
    wide = path((3, 0), (5.5, 1.0)) | {"lane_curvature": on(3, value=curvature)}
    assert fails("change-suppression", suppressed(hands_on=0, **wide), C) == breach


@pytest.mark.parametrize(("side", "breach"), [(-1, False), (1, True)])
def test_nor_is_swinging_back_to_the_other_marking(side, breach):
    columns = suppressed(hands_on=0, **path((3, 0), (5.5, side)))
    assert fails("change-suppression", columns, C) == breach


@pytest.mark.parametrize(
    "signals", [{"steer_active": off(3, 3.2)}, {"csf_active": on(3.5)}], ids=str
)
def test_nor_is_a_drift_once_the_system_has_let_go(signals):
    columns = suppressed(hands_on=0, **path((3, 0), (5.5, 1)) | signals)
    assert not fails("change-suppression", columns, C)


@pytest.mark.parametrize(("since", "breach"), [(4.8, False), (0, True)])
def test_braking_from_before_the_activation_is_not_the_manoeuvres(since, breach):
    columns = handing_over(4.9, 5, speed=ramp((4, 30), (5, 24), (14, 0)), **active(since))
    assert fails("auto-manoeuvre-conduct", columns, B2) == breach


@pytest.mark.parametrize(("pressed", "breach"), [(0.5, False), (0.49, True)])
def test_an_answer_may_come_in_the_sample_of_its_proposal(pressed, breach):
    assert fails("change-confirmation", proposed(change_answer=on(pressed, 2.3)), D) == breach


@pytest.mark.parametrize(("steering", "breach"), [(off(5, 5.3), False), (1, True)], ids=str)
def test_the_swing_after_a_correction_let_go_is_not_lane_keepings_jerk(steering, breach):
    columns = keeping(
        b1_mode={0: 1, 5.3: 2},
        csf_active=on(0, 5, value=2),
        steer_active=steering,
        lateral_accel=ramp((5, 1.4), (5.5, -1.4)),
    )
    assert fails("b1-jerk", columns) == breach


@pytest.mark.parametrize(("offset", "breach"), [(1.5, False), (0, True)])
def test_with_failed_steering_only_a_collision_in_its_own_lane_counts(offset, breach):
    hit = {"steering_ok": off(3), "lead_distance": {0: 1000, 6: -1}} | path((3, 0), (5, offset))
    assert fails("auto-no-collision", driving(**hit), B2) == breach


@pytest.mark.parametrize("cause", [{"b1_switch": off(7)}, {"sensors_ok": off(7)}, {}], ids=str)
def test_a_manoeuvre_that_had_to_be_given_up_has_no_deadline(cause):
    lingering = path((4, 0), (6, 0.85), (7, 1.5)) | {"b1_mode": {0: 2, 2: 1}}
    assert fails("change-duration", commanded(7, **lingering | cause), C) != bool(cause)


@pytest.mark.parametrize(("standby_from", "breach"), [(1.9, False), (2, True)])
def test_no_warning_is_owed_for_an_indicator_just_after_lane_keeping_ended(standby_from, breach):
    ignored = path((0, 0)) | {"change_mode": 1, "b1_mode": {0: 2, standby_from: 1}}
    assert fails("change-suppression", commanded(**ignored), C) == breach


@pytest.mark.parametrize(("failure", "breach"), [(off(2, 3), False), (1, True)], ids=str)
def test_after_a_failure_e_may_halt_in_its_lane(failure, breach):
    columns = handing_over(speed=ramp((8, 35), (20, 0)), seconds=22, steering_ok=failure)
    assert fails("auto-manoeuvre-lane", columns, E) == breach
