"""Categories C and D, and the lane changes of E."""

import numpy as np
import pytest

from acsf_ctrl import Reason
from acsf_ctrl.signals import FAR, Phase
from tests.kernel.drive import (
    ACTIVE,
    NAN,
    OFF,
    STANDBY,
    commanded_ay,
    has_let_go,
    kmh,
    label,
    lane_keeping,
    peak_jerk,
    spans,
)
from tests.kernel.later_drive import (
    AT_MARKING,
    LEFT,
    MOTORWAY,
    MOVING,
    RIGHT,
    SLOW_LEAD,
    SPEED,
    STILL,
    automated,
    changer,
    first,
    sideways,
)


def moves(out):
    return bool(np.isin(out["change_phase"], [Phase.APPROACHING, Phase.CROSSING]).any())


def approaching():
    drive = changer()
    out = drive.run(MOVING, indicator=LEFT)
    assert out["change_phase"][-1] == Phase.APPROACHING
    return drive


def proposed(**keys):
    drive = changer("D", **keys)
    assert drive.run(5, **SLOW_LEAD)["change_phase"][-1] == Phase.PROPOSED
    return drive


@pytest.mark.parametrize("side", [LEFT, RIGHT])
def test_a_whole_lane_change(side):
    out = changer().run(660, indicator=side, **sideways(0, 660, side))
    phase = out["change_phase"]
    [(announced, moving)] = spans(phase == Phase.ANNOUNCED)
    assert announced == 0
    assert STILL <= moving < AT_MARKING
    assert not out["steer_curvature"][:STILL].any()
    [(start, end)] = spans(phase == Phase.CROSSING)
    assert start in (AT_MARKING, AT_MARKING + 1)
    # The front wheels are across at tick 588, and the rear ones follow 2.8 m later.
    assert 597 <= end < start + 500
    assert (out["change_side"][:end] == side).all()
    assert spans(out["change_mode"] == ACTIVE) == spans(out["b1_mode"] == STANDBY) == [(0, end)]
    assert (out["b1_mode"][end:] == ACTIVE).all()
    assert first(out["indicator_cancel"]) == end
    assert not phase[end:].any()
    assert out["steer_active"].all()
    assert not np.any([out["change_warning"], out["csf_active"], out["boundary_warning"]])
    # Until the movement begins, lane centring steers against the scripted drift.
    assert np.abs(commanded_ay(out)[moving + 10 : end]).max() <= 0.85
    assert peak_jerk(out) <= 5


@pytest.mark.parametrize(
    ("rear_range", "speed", "allowed"),
    [(55, 84.5, False), (55, 84.7, True), (80, 64.6, False), (80, 64.8, True)],
)
def test_the_minimum_speed_follows_from_the_rear_range(rear_range, speed, allowed):
    drive = changer(speed=kmh(speed), rear_range_m=rear_range)
    out = drive.run(MOVING, indicator=LEFT)
    assert moves(out) == (out["steer_curvature"][-1] > 0) == allowed


@pytest.mark.parametrize("allowed", [False, True])
@pytest.mark.parametrize(
    ("rear", "own", "critical"),
    [(130, 100, 42.69), (130, 80, 59.93), (100, 100, 27.78)],
)
def test_the_critical_gap_behind(rear, own, critical, allowed):
    gap = critical + (3.5 if allowed else -0.01)
    distance = gap + kmh(rear - own) * (AT_MARKING - np.arange(MOVING)) / 100
    drive = changer(speed=kmh(own), rear_range_m=120)
    out = drive.run(MOVING, indicator=LEFT, left_rear_distance=distance, left_rear_speed=kmh(rear))
    assert moves(out) == allowed


@pytest.mark.parametrize(
    ("inputs", "allowed"),
    [
        ({"left_front_distance": 29.9, "left_front_speed": SPEED}, False),
        ({"left_front_distance": 31.3, "left_front_speed": SPEED}, True),
        ({"left_front_distance": -1, "left_front_speed": SPEED}, False),
        ({"left_rear_distance": -1, "left_rear_speed": 20}, False),
        ({"right_rear_distance": -1, "right_rear_speed": SPEED}, True),
        ({"left_rear_distance": NAN}, False),
        ({"left_rear_distance": 50, "left_rear_speed": NAN}, False),
        ({"left_front_distance": NAN}, False),
        ({"hands_on": 0}, False),
        ({"change_switch": 0}, False),
        ({"b1_switch": 0}, False),
    ],
    ids=label,
)
def test_what_lets_the_movement_begin(inputs, allowed):
    assert moves(changer().run(MOVING, indicator=LEFT, **inputs)) == allowed


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        ({"indicator": 0}, Reason.CANCELLED),
        ({"indicator": RIGHT}, Reason.CANCELLED),
        ({"driver_torque": 3}, Reason.DRIVER_STEERING),
        ({"motorway": 0}, Reason.NO_MOTORWAY),
        ({"left_lane_exists": 0}, Reason.NO_LANE),
        ({"rear_sensor_ok": 0}, Reason.REAR_SENSOR_FAILED),
        ({"speed": kmh(84)}, Reason.TOO_SLOW),
        ({"left_rear_distance": 10, "left_rear_speed": SPEED}, Reason.CRITICAL_GAP),
        ({"hands_on": 0}, Reason.WHEEL_NOT_HELD),
    ],
    ids=label,
)
def test_a_suppression_on_the_way_to_the_marking_is_warned(inputs, reason):
    out = approaching().run(12, **inputs)
    tick = first(out["change_warning"])
    assert tick <= (10 if "driver_torque" in inputs else 0)
    assert out["change_reason"][first(out["change_phase"] == Phase.NONE)] == reason
    assert not np.isin(out["change_phase"][tick:], [Phase.APPROACHING, Phase.CROSSING]).any()


@pytest.mark.parametrize(
    "name", ["motorway", "left_lane_exists", "rear_sensor_ok", "left_rear_distance", "speed"]
)
def test_a_drop_out_suppresses_the_change(name):
    out = approaching().run(1, **{name: NAN})
    assert not moves(out)
    assert out["change_warning"].all()


def test_a_stability_correction_suppresses_the_procedure():
    drive = changer()
    drive.run(50, indicator=1)
    out = drive.run(5, csf_request=2)
    assert (out["change_phase"][-1], out["change_warning"][-1]) == (Phase.NONE, 1)


def test_a_change_that_cannot_start_in_time_is_given_up_and_not_tried_again():
    drive = changer()
    out = drive.run(710, indicator=LEFT, left_rear_distance=10, left_rear_speed=SPEED)
    [(start, end)] = spans(out["change_warning"])
    assert STILL <= start <= 500
    assert end - start == 200
    assert not moves(out)
    assert (out["b1_mode"][start:] == ACTIVE).all()
    assert not drive.run(5, left_rear_distance=FAR)["change_phase"].any()
    drive.tick(indicator=0)
    assert drive.tick(indicator=LEFT)["change_phase"] == Phase.ANNOUNCED


def test_a_second_without_hands_is_warned():
    out = changer().run(105, indicator=LEFT, hands_on=0)
    assert first(out["hands_warning"]) in (99, 100)


@pytest.mark.parametrize(("gap", "phase"), [(14.9, Phase.RETURNING), (15.1, Phase.CROSSING)])
def test_on_the_marking_it_turns_back_under_half_a_second(gap, phase):
    drive = changer()
    drive.run(390, indicator=LEFT, **sideways(0, 390))
    assert drive.tick(left_rear_distance=gap, left_rear_speed=SPEED)["change_phase"] == phase


def test_the_hands_warning_of_a_lane_change_outlasts_standby():
    drive = changer()
    assert drive.run(150, indicator=1, hands_on=0)["hands_warning"][-1] == 1
    assert drive.run(50, indicator=0, lane_left_seen=0)["hands_warning"].all()
    assert not drive.tick(hands_on=1)["hands_warning"]


def test_c_is_off_after_an_ignition_cycle_until_selected_anew():
    drive = changer()
    assert drive.tick(ignition=0)["change_mode"] == OFF
    assert (drive.run(30, ignition=1)["change_mode"] == OFF).all()
    drive.tick(change_switch=NAN)
    assert drive.tick(change_switch=1)["change_mode"] == OFF
    drive.tick(change_switch=0)
    assert drive.tick(change_switch=1)["change_mode"] == STANDBY


def test_an_indicator_from_before_the_selection_starts_nothing():
    drive = changer()
    drive.tick(change_switch=0, indicator=LEFT)
    assert not drive.run(20, change_switch=1)["change_phase"].any()


@pytest.mark.parametrize("name", ["ignition", "b1_switch"])
def test_switching_off_lets_go_in_one_tick(name):
    out = approaching().tick(csf_switch=0, **{name: 0})
    assert has_let_go(out)
    assert out["change_phase"] == Phase.NONE


def test_deselecting_c_ends_the_change_in_one_tick():
    out = approaching().tick(change_switch=0)
    assert (out["change_mode"], out["change_phase"]) == (OFF, Phase.NONE)


def test_nothing_happens_without_opting_in():
    drive = lane_keeping(SPEED)
    drive.run(2, change_switch=1, auto_switch=1, **MOTORWAY)
    out = drive.run(5, indicator=LEFT, auto_start=1)
    assert not np.any([out["change_mode"], out["change_phase"], out["auto_mode"]])


@pytest.mark.parametrize(
    ("inputs", "side"),
    [
        ({"lead_speed": 28.4}, LEFT),
        ({"lead_speed": 28.6}, 0),
        ({"lead_distance": FAR, "right_lane_exists": 1}, RIGHT),
        ({"left_lane_exists": 0, "right_lane_exists": 1}, 0),
        ({"left_rear_distance": 10, "left_rear_speed": SPEED}, 0),
        ({"motorway": 0}, 0),
    ],
    ids=label,
)
def test_d_proposes_only_what_is_possible_and_useful(inputs, side):
    out = changer("D").run(5, **SLOW_LEAD | inputs)
    assert out["change_side"][-1] == side
    assert out["change_phase"][-1] == (Phase.PROPOSED if side else Phase.NONE)
    assert not np.any([out["indicator_request"], out["steer_curvature"]])


def test_a_confirmed_proposal_is_indicated_and_then_made():
    out = proposed().run(MOVING, change_answer=1)
    assert (out["indicator_request"] == LEFT).all()
    assert first(out["change_phase"] == Phase.APPROACHING) >= STILL


def test_indicating_along_with_category_d_does_not_end_the_steering():
    drive = changer("D")
    assert any(drive.tick(**SLOW_LEAD)["change_phase"] == Phase.PROPOSED for _ in range(1000))
    drive.run(400, change_answer=1, **sideways(0, 400))
    out = drive.run(300, indicator=1, **sideways(400, 700))
    assert out["steer_active"].all()
    assert out["indicator_cancel"].any()


def test_a_proposal_expires_and_is_not_repeated_for_15_s():
    out = changer("D", proposal_s=2).run(1710, **SLOW_LEAD)
    (start, end), (again, _) = spans(out["change_phase"])
    assert end - start == 200
    assert again - end in (1500, 1501)
    assert not out["indicator_request"].any()


@pytest.mark.parametrize("before", [1, NAN])
def test_only_a_fresh_answer_confirms(before):
    drive = changer("D")
    drive.tick(change_answer=1)
    drive.run(5, change_answer=before, **SLOW_LEAD)
    assert drive.run(5, change_answer=1)["change_phase"].max() <= Phase.PROPOSED


@pytest.mark.parametrize(
    "inputs",
    [{"change_answer": -1}, {"left_rear_distance": 10, "left_rear_speed": SPEED}],
    ids=label,
)
def test_a_proposal_that_has_ended_cannot_be_confirmed(inputs):
    drive = proposed()
    assert drive.tick(**inputs)["change_phase"] == Phase.NONE
    drive.tick(change_answer=0, left_rear_distance=FAR)
    assert not drive.run(5, change_answer=1)["change_phase"].any()


@pytest.mark.parametrize(("traffic", "side"), [("right", LEFT), ("left", RIGHT)])
def test_e_overtakes_on_the_offside_and_indicates_first(traffic, side):
    lanes = {"left_lane_exists": side == LEFT, "right_lane_exists": side == RIGHT}
    out = automated(traffic=traffic).run(700, **SLOW_LEAD, **lanes)
    start = first(out["change_phase"] == Phase.APPROACHING)
    assert start - first(out["indicator_request"] == side) >= STILL
    assert not out["steer_curvature"][:start].any()


def test_e_completes_a_change_although_the_road_begins_to_bend():
    drive = automated("E")
    assert any(drive.tick(**SLOW_LEAD)["change_phase"] == Phase.APPROACHING for _ in range(1000))
    assert (drive.run(20, lane_curvature=2.6 / SPEED**2)["change_phase"] == Phase.APPROACHING).all()


def test_b2_stays_behind_a_slow_vehicle():
    out = automated("B2").run(700, **SLOW_LEAD)
    assert (out["auto_mode"] == ACTIVE).all()
    assert not np.any([out["change_phase"], out["indicator_request"], out["steer_curvature"]])
