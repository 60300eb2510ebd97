"""Every monitor of Categories B2 to E on both sides of its limit, with 10 ms of slack."""

from unittest.mock import patch

import numpy as np
import pytest

from acsf_ctrl.checker import judge as judge_module
from acsf_ctrl.checker.judge import Judge
from acsf_ctrl.checker.later.monitors import LATER_MONITORS, monitors_for
from tests.checker.later_traces import (
    B2,
    SPEED,
    C,
    D,
    E,
    aborted,
    active,
    behind,
    commanded,
    declaring,
    driving,
    failing,
    handing_over,
    mirrored,
    nearing,
    over,
    overtaking,
    path,
    proposed,
    pulling_over,
    suppressed,
)
from tests.checker.traces import KMH, NAN, TRUCK, off, on, ramp


def tried(made, **cause):
    return commanded(**cause) if made else suppressed(**cause)


def restarted(on_again):
    mode = {0: 1, 1: 0, on_again: 1}
    return driving(ignition=off(1, 2), change_switch=off(5, 6), change_mode=mode, auto_mode=0)


def inattentive(**changes):
    return handing_over(**{"driver_attentive": off(1), "attention_warning": on(2)} | changes)


def following(seconds):
    return driving(lead_distance=seconds * SPEED, lead_speed=SPEED)


def crowded(moves):
    return driving(
        left_clearance=on(2, 8, value=0.5, otherwise=5), **path((moves, 0), (moves + 0.01, -0.4))
    )


def obstacle(brakes, rate=6):
    speed = ramp((brakes, SPEED), (brakes + SPEED / rate, 0))
    return driving(lead_distance=on(2, value=60, otherwise=1000), speed=speed)


OVERTAKER = behind(on(5, 8, value=44, otherwise=1000), 180)
CAUSES = [
    behind(30),
    {"driver_torque": on(2.7, 3.1, value=2)},
    {"lane_right_seen": off(3, 3.5)},
    {"hands_on": 0},
    {"indicator": on(2, 3)},
    {"rear_sensor_ok": off(3)},
]
LANE_CHANGE = [
    ("change-off-at-ignition", restarted, 5.99, 5.98),
    ("change-preconditions", lambda x: commanded(motorway=x), 1, 0),
    ("change-preconditions", lambda x: commanded(left_lane_exists=x), 1, 0),
    ("change-preconditions", lambda x: commanded(indicator=on(2, 10, value=x)), 1, -1),
    ("change-preconditions", lambda x: tried(x, b1_mode=1), False, True),
    ("change-minimum-speed", lambda x: commanded(speed=x * KMH), 84.7, 84.5),
    ("change-minimum-speed", lambda x: tried(x, speed=20), False, True),
    ("change-wait", lambda x: commanded(**path((x - 0.01, 0), (x, 0.2))), 2.99, 2.98),
    ("change-wait", lambda x: commanded(change_phase=on(x, 6, value=3)), 2.99, 2.98),
    ("change-start", lambda x: commanded(**over(x)), 4.99, 4.98),
    ("change-start", lambda x: commanded(**over(x)), 7.01, 7.02),
    # The rear wheels need 0.097 s for the wheelbase.
    ("change-duration", lambda x: commanded(13, **over(clear=x)), 10.92, 10.93),
    ("change-critical-gap", lambda x: commanded(**behind(x)), 42.7, 42.68),
    ("change-critical-gap", lambda x: commanded(speed=80 * KMH, **behind(x, 200)), 59.94, 59.92),
    ("change-critical-gap", lambda x: commanded(**behind(x, 60)), 27.78, 27.77),
    ("change-critical-gap", lambda x: commanded(left_front_distance=x), 1, -1),
    ("change-critical-gap", lambda x: tried(x, **behind(30)), False, True),
    *(("change-suppression", lambda x, c=c: tried(x, **c), False, True) for c in CAUSES),
    ("change-suppression", lambda x: suppressed(change_warning=on(x, 5)), 3.2, 3.21),
    ("change-suppression", lambda x: suppressed(x), 7.21, 7.22),
    ("change-hands-warning", lambda x: commanded(hands_on=0, hands_warning=on(x)), 5.01, 5.02),
    ("change-resume", lambda x: commanded(indicator=on(2, x)), 10.51, 10.52),
    ("change-resume", lambda x: commanded(indicator=on(2), indicator_cancel=on(x)), 10.51, 10.52),
    ("change-resume", lambda x: commanded(x, 20), 14.1, 14.11),
    ("change-override-force", lambda x: commanded(driver_torque=on(4, 5, value=x)), 10, 10.01),
    ("change-lateral-accel", lambda x: commanded(lateral_accel=on(4, 5, value=x)), -1, -1.01),
    (
        "change-lateral-accel",
        lambda x: commanded(
            speed=25, lane_curvature=0.0016, lateral_accel=on(4, 5, value=x, otherwise=1)
        ),
        2,
        2.01,
    ),
    (
        "change-lateral-accel",
        lambda x: commanded(
            speed=25, lane_curvature=0.004, lateral_accel=on(4, 5, value=x, otherwise=2.5)
        ),
        2.8,
        2.81,
    ),
    (
        "change-lateral-accel",
        lambda x: commanded(
            speed=25, lane_curvature=on(4, value=x / 625), lateral_accel=on(4, value=x)
        ),
        2.5,
        2.51,
    ),
]
UNANSWERED = path((0, 0)) | {"change_mode": 1, "indicator_request": 0}
CONFIRMATION = [
    lambda x: proposed(change_answer=on(2, 2.3, value=-1 if x else 1)),
    lambda x: proposed(change_answer=on(0.2 if x else 1.9, 2.3)),
    lambda x: proposed(change_side=-1 if x else 1),
    lambda x: proposed(change_answer=0, **({} if x else UNANSWERED)),
]
AUTOMATED = [
    ("auto-switch-off", lambda x: driving(auto_switch=off(2), **active(0, x)), 2.2, 2.21),
    (
        "auto-switch-off",
        lambda x: driving(auto_switch=off(2), accel_active=on(0, x), **active(0, 2)),
        2.2,
        2.21,
    ),
    ("auto-activation", lambda x: driving(auto_start=on(2), **active(x)), 3, 3.01),
    ("auto-activation", lambda x: driving(auto_start=on(x), **active(0.5)), 0.4, 0),
    (
        "auto-activation",
        lambda x: driving(auto_start=on(2), lane_left_seen=on(2.5), **active(x)),
        99,
        2.6,
    ),
    ("auto-activation", lambda x: driving(auto_start=on(2), speed=x * KMH, **active(2)), 28, 27.9),
    ("auto-override", lambda x: driving(driver_torque=on(2, value=2), **active(0, x)), 2.51, 2.52),
    ("auto-status-signal", lambda x: driving(status_tone=on(x, 3), **active(2)), 2.2, 2.21),
    ("auto-lateral-accel", lambda x: driving(lateral_accel=on(2, 3, value=x)), 3, 3.01),
    ("auto-lane-keeping", lambda x: driving(**path((2, 0), (4, x), (6, 0))), 0.85, 0.86),
    ("auto-lane-keeping", lambda x: overtaking(indicator_request=on(2, 10, value=x)), 1, -1),
    ("auto-lane-keeping", lambda x: handing_over(manoeuvre=x, **over()), 6, 6.01),
    ("auto-time-gap", following, 2, 1.99),
    ("auto-lateral-distance", crowded, 4, 4.01),
    (
        "auto-no-collision",
        lambda x: driving(left_clearance=on(2, 3, value=x, otherwise=5)),
        0.01,
        -0.01,
    ),
    (
        "auto-no-collision",
        lambda x: driving(lead_distance=on(2, 3, value=x, otherwise=1000)),
        0.3,
        0.2,
    ),
    ("auto-change-conditions", lambda x: overtaking(motorway=x), 1, 0),
    ("auto-change-conditions", lambda x: overtaking(**behind(x)), 42.7, 42.68),
    ("auto-change-conditions", lambda x: overtaking(indicator_request=on(x, 10)), 4.46, 4.48),
    ("auto-change-conditions", lambda x: overtaking(indicator_request=on(x, 10)), 2, 8),
    ("auto-change-completion", lambda x: aborted() if x else overtaking(), False, True),
    ("auto-change-abort", lambda x: (overtaking if x else aborted)(**OVERTAKER), False, True),
    (
        "auto-attention-warning",
        lambda x: driving(driver_attentive=off(1), attention_warning=on(x)),
        4.01,
        4.02,
    ),
    (
        "auto-attention-warning",
        lambda x: driving(driver_attentive=off(1, 6), attention_warning=on(2, x)),
        5.99,
        5.98,
    ),
    ("auto-attention-manoeuvre", lambda x: inattentive(manoeuvre=x), 5.01, 5.02),
    ("auto-attention-manoeuvre", lambda x: inattentive(transition_demand=on(x)), 5.01, 5.02),
    ("auto-boundary-demand", lambda x: nearing("boundary_distance", x), 3.02, 3.03),
    ("auto-boundary-demand", lambda x: nearing("boundary_distance", x, 6.999 * SPEED), 6.23, 6.24),
    ("auto-marking-demand", lambda x: nearing("marking_end_distance", x), 8.02, 8.03),
    (
        "auto-marking-demand",
        lambda x: driving(lane_left_seen=off(2), transition_demand=on(x)),
        2.2,
        2.21,
    ),
    (
        "auto-speed-demand",
        lambda x: driving(speed={0: 36, 2: 37}, transition_demand=on(x)),
        2.2,
        2.21,
    ),
    (
        "auto-curve-demand",
        lambda x: driving(lane_curvature=on(2, value=0.004), transition_demand=on(x)),
        2.2,
        2.21,
    ),
    (
        "auto-curve-demand",
        lambda x: driving(
            speed={0: 30, 4: x},
            curve_distance={0: 100, 5: 0},
            curve_curvature=0.0048,
            lane_curvature=on(5, value=0.0048),
        ),
        25,
        25.1,
    ),
    ("auto-belt", lambda x: handing_over(manoeuvre=x, belt_fastened=off(2)), 5.01, 5.02),
    ("auto-belt", lambda x: handing_over(x, belt_fastened=off(2)), 2.2, 2.21),
    ("auto-seat", lambda x: handing_over(manoeuvre=x, seat_occupied=off(2)), 3.01, 3.02),
    ("auto-demand-escalation", lambda x: handing_over(manoeuvre=x), 17.01, 17.02),
    ("auto-demand-escalation", lambda x: handing_over(transition_tone=on(x)), 2.2, 2.21),
    ("auto-demand-escalation", lambda x: handing_over(transition_tone=on(2, x)), 19.81, 19.8),
    ("auto-failure", lambda x: failing(transition_demand={0: 0, 2: 1, x: 2}), 2.2, 2.21),
    ("auto-failure", lambda x: failing(driver_torque=on(4, value=x), **active(0, 4.2)), 2, 0),
    ("auto-failure", lambda x: failing(steer_active=off(3, x)), 3.2, 3.21),
    ("auto-manoeuvre-start", lambda x: handing_over(manoeuvre=x), 17.01, 17.02),
    ("auto-manoeuvre-start", lambda x: handing_over(auto_switch=x, **active(0, 9)), off(9), 1),
    ("auto-manoeuvre-conduct", lambda x: handing_over(braking=x), 4, 4.03),
    ("auto-manoeuvre-conduct", lambda x: handing_over(hazard_lights=on(x)), 5.2, 5.21),
    ("auto-manoeuvre-conduct", lambda x: handing_over(hold_request=on(x)), 15.26, 15.27),
    (
        "auto-manoeuvre-conduct",
        lambda x: handing_over(speed=ramp((5, 9), (9, 0), (12, 0), (13, x)), hold_request=on(9)),
        0.04,
        0.06,
    ),
    (
        "auto-manoeuvre-conduct",
        lambda x: handing_over(seconds=70, speed=ramp((5, 60), (x, 0)), hold_request=on(x)),
        65,
        65.1,
    ),
    ("auto-manoeuvre-lane", pulling_over, -1, 1),
    (
        "auto-manoeuvre-lane",
        lambda x: pulling_over(lane_curvature=on(0, x, value=0.002)),
        2.45,
        2.49,
    ),
    ("auto-manoeuvre-lane", lambda x: handing_over(right_rear_distance=x), 10, 1000),
    # The half-second mean reaches 4 m/s² a third of a second after 6 m/s² sets in.
    ("auto-emergency", obstacle, 3.17, 3.18),
    ("auto-emergency", lambda x: obstacle(2, x), 6, 3),
]
CASES = [
    *((C, *case) for case in LANE_CHANGE),
    *((D, "change-confirmation", build, False, True) for build in CONFIRMATION),
    (D, "change-start", lambda x: proposed(**over(x)), 4.99, 4.98),
    (D, "change-resume", lambda x: proposed(indicator_request=on(2, x)), 10.51, 10.52),
    (
        declaring("C", rear_range_m=80),
        "change-minimum-speed",
        lambda x: commanded(speed=x * KMH),
        64.8,
        64.6,
    ),
    (
        declaring("C", vehicle=TRUCK),
        "change-duration",
        lambda x: commanded(18, 20, **over(clear=x)),
        15.92,
        15.93,
    ),
    *((E, *case) for case in AUTOMATED),
    (declaring("E", nearside="left"), "auto-manoeuvre-lane", pulling_over, 1, -1),
    (B2, "auto-no-lane-change", lambda x: driving(indicator_request=on(8, x)), 8.01, 8.02),
    (B2, "auto-no-lane-change", lambda x: driving(**path((6, 0), (9, x))), 0.5, 3.65),
]
EACH_CASE = pytest.mark.parametrize(
    ("declared", "name", "build", "lawful", "unlawful"), CASES, ids=[case[1] for case in CASES]
)


def finding(name, columns, declared):
    """From that monitor alone, which is ten times as quick."""
    alone = [each for each in monitors_for(declared.later) if each.id == name]
    with patch.multiple(judge_module, MONITORS=[], monitors_for=lambda _: alone):
        judge = Judge(declared, columns, filtered=False)
    judge.feed(columns)
    return judge.findings()[0]


def test_every_monitor_has_a_case():
    assert {case[1] for case in CASES} == {monitor.id for monitor in LATER_MONITORS}


@EACH_CASE
def test_the_limit_is_where_the_text_puts_it(declared, name, build, lawful, unlawful):
    passed, failed = (finding(name, build(figure), declared) for figure in (lawful, unlawful))
    assert (passed.verdict, failed.verdict) == ("pass", "fail")
    assert failed.margin < 0 <= (passed.margin or 0)
    if name != "auto-manoeuvre-lane":
        assert finding(name, mirrored(build(unlawful)), declared) == failed


@pytest.mark.parametrize("monitor", LATER_MONITORS, ids=lambda monitor: monitor.id)
def test_a_signal_that_is_never_valid_gives_no_verdict(monitor):
    declared, name, build, lawful, _ = next(case for case in CASES if case[1] == monitor.id)
    columns = build(lawful)
    for need in monitor.needs.split():
        blanked = columns | {n: np.full_like(columns[n], NAN) for n in need.split("|")}
        assert finding(name, blanked, declared).verdict == "not-observable", need


@EACH_CASE
def test_hiding_the_breach_gives_no_pass(declared, name, build, lawful, unlawful):
    """NaN from half a second before to half a second after it, in the monitor's own signals."""
    columns = build(unlawful)
    breach = round(finding(name, columns, declared).time * 100)
    for hidden in next(each.signals for each in LATER_MONITORS if each.id == name):
        column = columns[hidden].copy()
        column[max(breach - 50, 1) : breach + 50] = NAN
        assert finding(name, columns | {hidden: column}, declared).verdict != "pass", hidden
