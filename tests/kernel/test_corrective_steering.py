"""When corrective steering intervenes, and for how long (2.3.4.2)."""

import numpy as np
import pytest

from tests.kernel.drive import (
    CRUISE,
    LANE,
    STABILITY,
    cruising,
    has_let_go,
    kmh,
    label,
    lane_keeping,
    pulse,
    spans,
)

both_sides = pytest.mark.parametrize("left", [1, -1])


def drift(drive, left, rate=0.5, speed=CRUISE, **inputs):
    """A drift from 0.6 m inside a marking until the tyre is on it; the vehicle never responds."""
    offset = left * np.arange(0.225, 0.825 + rate / 100, rate / 100)
    lane = {"lane_left": 1.75 - offset, "lane_right": 1.75 + offset}
    return drive.run(len(offset), speed=speed, lane_heading=left * rate / speed, **lane, **inputs)


@pytest.mark.parametrize("kind", [LANE, STABILITY])
def test_a_request_is_followed_from_its_first_tick_to_its_last(kind):
    out = cruising().run(200, csf_request=pulse(200, 10, 150, value=kind), csf_curvature=-0.001)
    assert spans(out["csf_active"] == kind) == spans(out["steer_active"]) == [(10, 150)]
    assert out["steer_curvature"][149] == pytest.approx(-0.001)


@pytest.mark.parametrize(("kind", "expected"), [(LANE, 0), (STABILITY, STABILITY)])
def test_only_lane_corrections_need_the_switch(kind, expected):
    drive = cruising()
    drive.run(20, csf_request=kind)
    assert (drive.run(20, csf_switch=0)["csf_active"] == expected).all()


@pytest.mark.parametrize("kind", [LANE, STABILITY])
def test_nothing_is_corrected_with_the_ignition_off(kind):
    drive = cruising()
    drive.run(20, csf_request=kind, csf_curvature=0.001)
    assert has_let_go(drive.run(20, ignition=0))


@both_sides
def test_a_request_leaves_the_indicated_side_alone(left):
    def active(kind, indicator):
        request = {"csf_request": kind, "csf_curvature": -0.001 * left}
        return set(cruising().run(20, indicator=indicator, **request)["csf_active"])

    assert active(LANE, left) == {0}
    assert active(LANE, -left) == {LANE}
    assert active(STABILITY, left) == {STABILITY}


def test_a_stability_correction_needs_no_markings():
    out = cruising().tick(csf_request=STABILITY, lane_left_seen=0, lane_right_seen=0)
    assert out["csf_active"] == STABILITY


def test_an_intervention_lasts_60_s_at_most():
    out = cruising().run(6200, csf_request=LANE)
    for name in ("csf_active", "steer_active", "csf_lamp"):
        assert spans(out[name]) == [(0, 6000)]
    assert spans(out["csf_tone"]) == [(980, 6000)]


@pytest.mark.parametrize("kind", [LANE, STABILITY])
def test_after_the_time_limit_only_a_new_request_intervenes(kind):
    drive = cruising(corrective={"max_duration_s": 35})
    request = pulse(3800, 3700, 3701, value=0, rest=kind)
    torque = pulse(3800, 100, 300, value=4) + pulse(3800, 3550, 3600, value=4)
    out = drive.run(3800, csf_request=request, driver_torque=torque)
    assert spans(out["csf_active"]) == [(0, 3500), (3701, 3800)]


@pytest.mark.parametrize(
    ("name", "value", "rest"),
    [("csf_request", np.nan, LANE), ("steering_ok", 0, 1), ("indicator", -1, 0)],
)
def test_an_interruption_does_not_renew_a_spent_request(name, value, rest):
    drive = cruising(corrective={"max_duration_s": 15})
    drive.run(1510, csf_request=LANE, csf_curvature=0.001)
    assert has_let_go(drive.run(150, **{name: pulse(150, 0, 5, value, rest)}))


def test_a_spent_lane_request_does_not_block_a_stability_request():
    drive = cruising(corrective={"max_duration_s": 15})
    assert drive.run(1510, csf_request=LANE)["csf_active"][-1] == 0
    assert drive.tick(csf_request=STABILITY)["csf_active"] == STABILITY


@both_sides
@pytest.mark.parametrize("rate", [0.1, 0.8])
@pytest.mark.parametrize(("category", "speed"), [("M1", 60), ("M1", 180), ("N3", 100)])
def test_the_builtin_law_steers_against_a_drift(left, rate, category, speed):
    drive = cruising(kmh(speed), vehicle={"category": category, "front_width_m": 1.85})
    out = drift(drive, left, rate, kmh(speed))
    assert len(spans(out["csf_active"] == LANE)) == 1
    assert out["steer_curvature"][-1] * left < 0
    assert spans(out["csf_lamp"]) == spans(out["csf_active"])


@pytest.mark.parametrize(
    ("sections", "speed"),
    [
        ({}, 59.9),
        ({}, 180.1),
        ({}, -90),
        ({"vehicle": {"category": "N3"}}, 100.1),
        ({"corrective": {"v_min_kmh": 80}}, 79.9),
        ({"corrective": {"builtin": False}}, 90),
    ],
    ids=label,
)
def test_the_builtin_law_keeps_to_its_calibration(sections, speed):
    assert has_let_go(drift(cruising(kmh(speed), **sections), 1, speed=kmh(speed)))


@both_sides
def test_the_builtin_law_leaves_a_side_alone_that_is_indicated_or_unseen(left):
    near, far = ("lane_left_seen", "lane_right_seen")[::left]
    for inputs in ({"indicator": left}, {near: 0}, {"csf_switch": 0}):
        assert has_let_go(drift(cruising(), left, **inputs)), inputs
    for inputs in ({"indicator": -left}, {far: 0}):
        assert drift(cruising(), left, **inputs)["csf_active"][-1] == LANE, inputs


@pytest.mark.parametrize(
    "cause", [{"indicator": 1}, {"csf_switch": 0}, {"lane_left_seen": 0}], ids=label
)
def test_the_builtin_law_lets_go_at_once(cause):
    drive = cruising()
    assert drift(drive, 1)["csf_active"][-1] == LANE
    assert has_let_go(drive.tick(**cause))


def test_an_invalid_position_of_the_unseen_far_marking_does_not_reach_the_command():
    drive = cruising()
    drift(drive, 1, lane_right_seen=0)
    out = drive.run(20, lane_right=np.nan)
    assert (out["csf_active"] == LANE).all()
    assert (out["steer_curvature"] < 0).all()


def test_the_builtin_law_ends_once_the_vehicle_is_back_in_its_lane():
    drive = cruising()
    drift(drive, 1)
    out = drive.run(200, lane_left=1.75, lane_right=1.75, lane_heading=0)
    assert out["csf_active"][-1] == 0


def test_the_builtin_law_has_the_same_time_limit():
    drive = cruising(corrective={"max_duration_s": 35})
    drift(drive, 1)
    drive.run(3700)
    [(start, stop)] = spans(drive.history()["csf_active"])
    assert stop - start == 3500


def test_the_builtin_law_yields_to_active_lane_keeping_only():
    assert not drift(lane_keeping(), 1)["csf_active"].any()
    assert drift(lane_keeping(), 1, lane_right_seen=0)["csf_active"][-1] == LANE


def test_changing_the_kind_of_an_unbroken_request_does_not_renew_its_time():
    drive = cruising(corrective={"max_duration_s": 2})
    out = drive.run(900, csf_request=([LANE] * 50 + [STABILITY] * 50) * 9)
    assert (out["csf_active"] == LANE).sum() == (out["csf_active"] == STABILITY).sum() == 200


def test_a_stability_request_that_a_failure_refuses_shows_the_failure():
    out = cruising().tick(csf_switch=0, csf_request=STABILITY, steering_ok=0)
    assert (out["csf_active"], out["failure_warning"]) == (0, 1)
