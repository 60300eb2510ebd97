"""Off, standby and active for Category B1 (2.4.13 to 2.4.15, 5.6.2.1.2)."""

import numpy as np
import pytest

from tests.kernel.drive import (
    ACTIVE,
    CRUISE,
    END_SIGNAL,
    ENGAGING,
    EXTERNAL,
    HEAVY,
    LIGHT,
    NAN,
    OFF,
    STANDBY,
    Drive,
    has_let_go,
    kmh,
    label,
    lane_keeping,
    pulse,
    spans,
)

RANGES = [
    *[({"vehicle": {"category": name}}, 10, 180) for name in LIGHT],
    *[({"vehicle": {"category": name}}, 10, 100) for name in HEAVY],
    ({"lane_keeping": {"v_min_kmh": 65, "v_max_kmh": 140}}, 65, 140),
]


def test_nothing_happens_with_resting_inputs():
    out = Drive().run(200)
    assert (out["b1_mode"] == OFF).all()
    assert (out["park_mode"] == OFF).all()
    assert has_let_go(out)
    assert not any(out[name].any() for name in out if name.endswith(("lamp", "tone", "warning")))


@pytest.mark.parametrize("switched_on_at", [0, 150])
def test_switching_on_passes_through_standby(switched_on_at):
    out = Drive().run(200, speed=CRUISE, b1_switch=pulse(200, switched_on_at, 200))
    assert spans(out["b1_mode"] == STANDBY) == [(switched_on_at, switched_on_at + ENGAGING)]
    assert spans(out["b1_mode"] == ACTIVE) == [(switched_on_at + ENGAGING, 200)]
    assert spans(out["steer_active"]) == [(switched_on_at + ENGAGING, 200)]


@pytest.mark.parametrize("name", ["b1_switch", "ignition"])
def test_off_in_the_same_tick_even_in_a_curve(name):
    drive = lane_keeping()
    assert drive.run(100, lane_curvature=0.003)["steer_curvature"][-1] > 0
    out = drive.run(100, **{name: 0})
    assert (out["b1_mode"] == OFF).all()
    assert has_let_go(out)
    assert spans(drive.run(30, **{name: 1})["b1_mode"] == ACTIVE) == [(ENGAGING, 30)]


@pytest.mark.parametrize(
    ("name", "lost", "restored"),
    [
        ("lane_left_seen", 0, 1),
        ("lane_right_seen", 0, 1),
        ("indicator", 1, 0),
        ("indicator", -1, 0),
        ("speed", 0, CRUISE),
        ("speed", -CRUISE, CRUISE),
        ("speed", 60, CRUISE),
    ],
)
def test_a_lost_condition_means_standby_until_it_is_back(name, lost, restored):
    drive = lane_keeping()
    out = drive.run(60, **{name: lost})
    assert (out["b1_mode"] == STANDBY).all()
    assert has_let_go(out)
    assert not out["failure_warning"].any()
    assert (out["unavailable_lamp"] == name.endswith("seen")).all()
    out = drive.run(30, **{name: restored})
    assert spans(out["b1_mode"] == ACTIVE) == [(ENGAGING, 30)]
    assert not out["unavailable_lamp"].any()


def test_conditions_must_hold_without_a_break_to_engage():
    seen = np.tile(pulse(ENGAGING + 1, 0, ENGAGING), 20)
    out = Drive().run(len(seen), speed=CRUISE, b1_switch=1, lane_left_seen=seen)
    assert (out["b1_mode"] == STANDBY).all()


@pytest.mark.parametrize(("sections", "v_min", "v_max"), RANGES, ids=label)
def test_engages_inside_the_declared_range_only(sections, v_min, v_max):
    for speed in (v_min - 0.1, v_min, (v_min + v_max) / 2, v_max, v_max + 0.1):
        mode = Drive(**sections).run(50, speed=kmh(speed), b1_switch=1)["b1_mode"][-1]
        assert mode == (ACTIVE if v_min <= speed <= v_max else STANDBY), speed


@pytest.mark.parametrize(("sections", "v_min", "v_max"), RANGES, ids=label)
def test_drops_out_half_a_kmh_outside_the_range_on_a_straight(sections, v_min, v_max):
    for edge, outward in ((v_min, -1), (v_max, 1)):
        drive = lane_keeping(kmh(edge), **sections)
        assert (drive.run(20, speed=kmh(edge + outward * 0.49))["b1_mode"] == ACTIVE).all()
        assert drive.tick(speed=kmh(edge + outward * 0.51))["b1_mode"] == STANDBY
        assert (drive.run(60, speed=kmh(edge + outward * 0.2))["b1_mode"] == STANDBY).all()


@pytest.mark.parametrize("also", [{"indicator": 1}, {"speed": 0}, {"steering_ok": 0}], ids=label)
def test_blindness_is_shown_beside_other_causes_of_standby(also):
    assert lane_keeping().tick(lane_right_seen=0, **also)["unavailable_lamp"] == 1


@pytest.mark.parametrize("name", ["b1_switch", "ignition"])
def test_blindness_is_not_shown_when_off(name):
    assert lane_keeping().tick(lane_right_seen=0, **{name: 0})["unavailable_lamp"] == 0


@pytest.mark.parametrize(
    "cause",
    [
        {"lane_left_seen": 0},
        {"steering_ok": 0},
        {"sensors_ok": 0},
        {"speed": NAN},
        {"b1_switch": NAN},
        {"ignition": NAN},
        {"speed": kmh(181)},
        {"speed": kmh(9)},
    ],
    ids=label,
)
@pytest.mark.parametrize("hands_on", [0, 1])
def test_an_unasked_end_sounds_only_with_hands_off(cause, hands_on):
    drive = lane_keeping()
    drive.run(100, hands_on=hands_on)
    assert spans(drive.run(320, **cause)["end_tone"]) == ([] if hands_on else [(0, END_SIGNAL)])


def test_losing_the_touch_sensor_sounds_the_end_tone():
    drive = lane_keeping()
    drive.run(100, hands_on=0)
    assert drive.tick(hands_on=NAN)["end_tone"] == 1


@pytest.mark.parametrize("cause", [{"b1_switch": 0}, {"indicator": 1}, {"ignition": 0}], ids=label)
def test_an_end_that_the_driver_asked_for_is_silent(cause):
    drive = lane_keeping()
    drive.run(100, hands_on=0)
    assert not drive.run(50, **cause)["end_tone"].any()


def test_a_failure_in_standby_is_no_end_of_control():
    drive = lane_keeping()
    drive.run(100, hands_on=0, indicator=1)
    assert not drive.run(50, steering_ok=0)["end_tone"].any()


def test_the_end_tone_runs_its_length_though_lane_keeping_is_back():
    drive = lane_keeping()
    drive.run(100, hands_on=0)
    out = drive.run(320, lane_left_seen=pulse(320, 0, 1, value=0, rest=1))
    assert spans(out["end_tone"]) == [(0, END_SIGNAL)]


@pytest.mark.parametrize("left", [1, -1])
def test_the_builtin_law_steers_along_the_lane_and_back_to_its_middle(left):
    errors = [
        {"lane_curvature": 0.002 * left},
        {"lane_heading": -0.01 * left},
        {"lane_left": 1.75 + 0.4 * left, "lane_right": 1.75 - 0.4 * left},
    ]
    for error in errors:
        assert lane_keeping().run(50, **error)["steer_curvature"][-1] * left > 0, error


def test_only_the_calibrated_source_is_followed():
    inputs = {"planner_curvature": -0.002, "lane_curvature": 0.0}
    external = lane_keeping(lane_keeping=EXTERNAL).run(150, **inputs)
    assert external["steer_curvature"][-1] == pytest.approx(-0.002)
    assert not lane_keeping().run(150, **inputs)["steer_curvature"].any()
