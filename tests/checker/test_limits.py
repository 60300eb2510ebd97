"""Every monitor on both sides of its limit. A deadline has one sample of slack, 10 ms here."""

import numpy as np
import pytest

from acsf_ctrl.checker.judge import MONITORS
from tests.checker.traces import (
    KMH,
    NAN,
    by_remote,
    corrections,
    hands,
    in_car,
    judged,
    keeping,
    off,
    on,
    ramp,
    running_wide,
    trace,
    verdict,
)

THREE = (10, 12, 40, 42, 70, 72)
CAUSES = {
    "remote-stop-release": {"remote_hold": on(1, 6)},
    "remote-stop-range": {"remote_distance": {0: 6, 6: 6.01}},
    "remote-stop-link": {"remote_linked": off(6)},
    "remote-stop-door": {"door_open": on(6)},
}


def _stops(name, cause):
    return [
        (name, lambda x: by_remote(**cause, stop_request=on(x, 7)), 6.2, 6.21),
        (name, lambda x: by_remote(**cause, stop_request=on(6, x)), 6.99, 6.98),
        (name, lambda x: by_remote(**cause, stop_request=on(6, x), speed=on(2, x)), 9.71, 9.72),
    ]


def _driven_until(end, **lost):
    return by_remote(park_mode={0: 1, 1: 2, end: 1}, stop_request=0, speed_request=1, **lost)


# The monitor, a trace with one free figure, and the figures with which it just passes and fails.
CASES = [
    ("csf-lamp", lambda x: corrections(1, 4, csf_lamp=on(x, 4)), 1.2, 1.21),
    ("csf-lamp", lambda x: corrections(1, 1.05, csf_lamp=on(x, 4)), 1.2, 1.21),
    ("csf-lamp", lambda x: corrections(1, 4, csf_lamp=on(1, x)), 3.99, 3.98),
    ("csf-lamp", lambda x: corrections(1, 1.3, csf_lamp=on(1, x)), 1.99, 1.98),
    ("csf-long-tone", lambda x: corrections(1, 15, csf_tone=on(x, 15)), 11.01, 11.02),
    ("csf-long-tone", lambda x: corrections(1, 15, csf_tone=on(5, x)), 14.99, 14.98),
    ("csf-repeat-tone", lambda x: corrections(1, 3, 9, 11, csf_tone=on(x, 13)), 11.01, 11.02),
    ("csf-escalation", lambda x: corrections(*THREE, csf_tone=on(40, 42, 70, x)), 81.99, 81.98),
    (
        "csf-escalation",
        lambda x: corrections(*THREE, 99, 100, csf_tone=on(40, 42, 70, 85, 99, x)),
        123.99,
        123.98,
    ),
    (
        "csf-escalation",
        lambda x: corrections(*THREE, 80, 81, csf_tone=on(40, 42, 70, x)),
        89.99,
        89.98,
    ),
    ("csf-override-force", lambda x: corrections(1, 4, driver_torque=on(2, 3, value=x)), 10, 10.01),
    ("park-speed", lambda x: in_car(speed=on(2, 7, value=x * KMH)), -12, -12.01),
    ("park-speed", lambda x: in_car(speed=on(x, 7, value=13 * KMH)), 5.8, 5.79),
    ("park-deliberate-start", lambda x: in_car(park_start=on(x, 2)), 1.01, 1.02),
    ("park-conditions", lambda x: in_car(brakes_ok=off(x)), 5.8, 5.79),
    ("park-deactivation", lambda x: in_car(park_switch=off(x)), 5.8, 5.79),
    ("park-obstacle-stop", lambda x: in_car(obstacle=on(6), stop_request=on(x, 7)), 6.2, 6.21),
    ("park-indication", lambda x: in_car(park_lamp=on(x, 6)), 1.2, 1.21),
    ("park-indication", lambda x: by_remote(remote_lamp={0: 0, x: 1, 6: 2}), 1.2, 1.21),
    ("park-end-warning", lambda x: in_car(park_end_lamp=on(x, 8)), 6.2, 6.21),
    ("park-end-warning", lambda x: in_car(end_tone=on(x, 8)), 6.2, 6.21),
    ("park-end-warning", lambda x: by_remote(remote_lamp={0: 0, 1: 1, x: 2}), 6.2, 6.21),
    ("remote-continuous-hold", lambda x: _driven_until(x, remote_hold=on(1, 6)), 6.2, 6.21),
    ("remote-authorised", lambda x: _driven_until(x, remote_authorised=off(6)), 6.2, 6.21),
    *(case for name, cause in CAUSES.items() for case in _stops(name, cause)),
    ("remote-stop-door", lambda x: by_remote(trunk_open=on(6), stop_request=on(x, 7)), 6.2, 6.21),
    (
        "remote-parking-brake",
        lambda x: by_remote(park_done=on(6), ignition=off(9), parking_brake_request=on(x)),
        9.2,
        9.21,
    ),
    ("remote-roll-away", lambda x: by_remote(hold_request=on(x)), 7.2, 7.21),
    ("remote-roll-away", lambda x: by_remote(hold_request=on(7, x)), 14.81, 14.8),
    ("remote-roll-away", lambda x: by_remote(speed={0: 0, 2: 1, 7: 0, 9: x}), -0.049, -0.05),
    ("b1-lane-keeping", lambda x: keeping(lane_left={0: 1.75, 9: x}), 0.9, 0.899),
    ("b1-lane-keeping", lambda x: keeping(lane_right={0: 1.75, 9: x}), 0.9, 0.899),
    ("b1-lateral-accel", lambda x: keeping(lateral_accel=ramp((5, 0), (9, x))), -2.8, -2.801),
    ("b1-jerk", lambda x: keeping(lateral_accel={0: 0, 5: x}), 2.5, 2.501),
    ("b1-jerk", lambda x: keeping(lateral_accel=ramp((5, 2.6), (x, -2.6))), 6.04, 6.03),
    ("b1-override-force", lambda x: keeping(driver_torque=on(2, 3, value=x)), -10, -10.01),
    ("b1-switch-off", lambda x: trace(9, b1_switch=off(5), b1_mode={0: 2, x: 0}), 5.2, 5.21),
    (
        "b1-switch-off",
        lambda x: keeping(b1_switch=off(5), b1_mode={0: 2, 5: 0}, steer_active=off(x)),
        5.2,
        5.21,
    ),
    (
        "b1-deliberate-activation",
        lambda x: trace(9, b1_switch=off(5, 8), b1_mode={0: 2, 5: 0, x: 2}),
        7.99,
        7.98,
    ),
    ("b1-active-signal", lambda x: keeping(b1_lamp={0: 1, x: 2}), 0.2, 0.21),
    ("b1-active-signal", lambda x: keeping(b1_mode={0: 1, x: 2}), 0.2, 0.21),
    ("b1-standby-signal", lambda x: trace(9, b1_mode=on(1), b1_lamp=on(x)), 1.2, 1.21),
    ("b1-standby-signal", lambda x: trace(9, b1_switch=on(1), b1_mode=on(x)), 1.2, 1.21),
    ("b1-boundary-assistance", lambda x: running_wide(steer_active=off(x)), 12.99, 12.98),
    ("b1-boundary-assistance", lambda x: running_wide(b1_mode={0: 2, x: 1}), 12.99, 12.98),
    ("b1-boundary-warning", lambda x: running_wide(boundary_warning=on(x, 13)), 10.2, 10.21),
    ("b1-boundary-warning", lambda x: running_wide(boundary_tone=on(x, 13)), 10.2, 10.21),
    ("b1-failure-warning", lambda x: keeping(sensors_ok=off(5), failure_warning=on(x)), 5.2, 5.21),
    (
        "b1-failure-warning",
        lambda x: keeping(steering_ok=off(5, 9), failure_warning=on(5, x), b1_mode={0: 2, 5: 0}),
        8.8,
        8.79,
    ),
    ("hands-optical", lambda x: hands(optical=x), 20.01, 20.02),
    ("hands-optical", lambda x: hands(hands_warning=on(9, 12, x, 65)), 12.01, 12.02),
    ("hands-red", lambda x: hands(red=x), 35.01, 35.02),
    ("hands-acoustic", lambda x: hands(tone=x), 35.01, 35.02),
    ("hands-acoustic", lambda x: hands(hands_tone=on(35, x)), 64.99, 64.98),
    ("hands-deactivation", lambda x: hands(end=x), 65.01, 65.02),
    ("hands-deactivation", lambda x: hands(tone=25, end=x), 55.01, 55.02),
    ("hands-emergency", lambda x: hands(silence=x), 69.99, 69.98),
    ("hands-emergency", lambda x: hands(emergency_tone=on(x, 72)), 65.2, 65.21),
]
EACH_CASE = pytest.mark.parametrize(
    ("name", "build", "lawful", "unlawful"), CASES, ids=[case[0] for case in CASES]
)


def test_every_monitor_has_a_case():
    assert {case[0] for case in CASES} == {monitor.id for monitor in MONITORS}


@EACH_CASE
def test_the_limit_is_where_the_regulation_puts_it(name, build, lawful, unlawful):
    passed, failed = (judged(build(figure))[name] for figure in (lawful, unlawful))
    assert (passed.verdict, failed.verdict) == ("pass", "fail")
    assert failed.margin < 0 <= (passed.margin or 0)


@EACH_CASE
def test_a_signal_that_is_never_valid_gives_no_verdict(name, build, lawful, unlawful):
    needs = next(monitor.needs for monitor in MONITORS if monitor.id == name)
    for need in needs.split():
        columns = build(lawful)
        blanked = columns | {
            n: np.full_like(columns[n], NAN) for n in need.split("|") if n in columns
        }
        dropped = {n: column for n, column in columns.items() if n not in need.split("|")}
        assert verdict(name, blanked) == verdict(name, dropped) == "not-observable"


@EACH_CASE
def test_hiding_the_breach_gives_no_pass(name, build, lawful, unlawful):
    """NaN from half a second before to half a second after it, in each signal in turn."""
    columns = build(unlawful)
    breach = round(judged(columns)[name].time * 100)
    for hidden in columns:
        column = columns[hidden].copy()
        column[max(breach - 50, 1) : breach + 50] = NAN
        assert verdict(name, columns | {hidden: column}) != "pass", hidden
