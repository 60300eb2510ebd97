"""The modes of B2 and E and their reasons, one tick at a time."""

import pytest

from acsf_ctrl.kernel.later.automated import supervise_automated
from acsf_ctrl.kernel.later.state import Owner
from acsf_ctrl.signals import Mode, Phase, Reason
from tests.kernel.drive import NAN, kmh, label
from tests.kernel.interpreted import interpreted_only
from tests.kernel.later_scene import LATER_INPUTS, NO_CHANGE, SIDES, changing, scene, vehicle

pytestmark = interpreted_only

SELECTED = {"auto_switch": 1, "auto.switched_on": True, "auto.mode": Mode.STANDBY}
PRESS = {"auto_start": 1, "auto.start_released": True}
ACTIVE = {"auto.mode": Mode.ACTIVE}
IGNITION_OFF = {"switches.ignition_off": True}
STEERING = {"driver.steering_for_sure": True}
TONE = {"auto.tone_ticks": 60}


def supervised(*parts):
    now = scene(SELECTED, {"right_lane_exists": 0}, *parts)
    supervise_automated(*now)
    return now


def mode(value, reason):
    return {"auto.mode": value, "auto.reason": reason}


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({"brakes_ok": 0}, Reason.BRAKES_FAILED),
        ({"drive_ok": 0}, Reason.DRIVE_FAILED),
        ({"front_sensor_ok": 0}, Reason.FRONT_SENSOR_FAILED),
        ({"rear_sensor_ok": 0}, Reason.REAR_SENSOR_FAILED),
        ({"steering_ok": 0}, Reason.STEERING_FAILED),
        ({"set_speed": NAN}, Reason.INPUT_INVALID),
        ({"auto.failure_ticks": 2}, Reason.RECOVERING),
        ({"parking.mode": Mode.ACTIVE}, Reason.PARKING),
        ({"securing.stopping": True}, Reason.PARKING),
        ({"motorway": 0}, Reason.NO_MOTORWAY),
        ({"lane.speed": kmh(30) - 0.00501}, Reason.TOO_SLOW),
        ({"lane.speed": kmh(130) + 0.00501}, Reason.TOO_FAST),
        ({"lane_right": 0.769}, Reason.LANE_CHANGE),
        (changing(Phase.ANNOUNCED, owner=Owner.INDICATOR), Reason.LANE_CHANGE),
        ({"seat_occupied": 0}, Reason.SEAT_LEFT),
        ({"belt_fastened": 0}, Reason.BELT_UNDONE),
        ({"driver_attentive": 0}, Reason.INATTENTIVE),
        ({"driver.steering": True}, Reason.DRIVER_STEERING),
        ({"auto_start": 0}, Reason.AWAITING_PRESS),
        ({"auto.start_released": False}, Reason.AWAITING_PRESS),
        ({"auto_start": 0, "auto.last_cause": Reason.DRIVER_STEERING}, Reason.DRIVER_STEERING),
    ],
    ids=label,
)
def test_why_it_stays_in_standby(given, reason):
    supervised(PRESS, given).expect(mode(Mode.STANDBY, reason), {"auto.tone_ticks": 0})


@pytest.mark.parametrize(
    "given",
    [
        {"lane.speed": kmh(30) - 0.005},
        {"lane.speed": kmh(130) + 0.005},
        {"lane_left": 0.771},
        {"auto.failure_ticks": 1},
        changing(Phase.PROPOSED, owner=Owner.PROPOSAL),
    ],
    ids=label,
)
def test_a_press_at_the_edge_of_the_conditions_activates(given):
    supervised(PRESS, given).expect(mode(Mode.ACTIVE, Reason.NONE), TONE, NO_CHANGE)


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("drift", "accel", "curve", "needed"),
    [
        # It goes on as it is for 0.8 s, and 0.25 s more for each m/s². Then it stops at 1 m/s².
        (0.5, 0, 0, 0.4 + 0.5**2 / 2),
        (0.5, -1, 0, 0.5 * 1.05 + 0.5**2 / 2),
        (0, 1, 0, 1.05**2 / 2 + 1.05**2 / 2),
        (0, 2.5, 2, (0.5 * 1.29) / 2 * 1.29 + (0.5 * 1.29) ** 2 / 2),
        (0, 0, -1, 0.4 * 0.8 + 0.8**2 / (2 * 0.95)),
        (-0.5, 1, 0, 0.05 / 2 * 1.05 + 0.55**2 / 2),
        (-0.6, 1, 0, 0.45**2 / 2),
        (-0.5, 0, 0, 0),
        # Or at half of what a curve leaves of 2.9 m/s², which counts as at least 0.01.
        (0.5, -1.6, -1.6, 0.5 * 1.2 + 0.5**2 / (2 * 0.65)),
        # It starts from at most 1.96 m/s², and so loses ground in a tighter curve.
        (0.1 - 0.935 * 1.29, -2.895, -2.895, 0.1**2 / (2 * 0.01)),
    ],
)
def test_it_must_be_able_to_stop_2_cm_short_of_a_marking(drift, accel, curve, needed, side):
    """Drift, acceleration and the curve's own acceleration are towards that marking.

    A curve asks for 20 cm more for each m/s².
    """
    given = {"lane.lateral_speed": side * drift, "lateral_accel": side * accel}
    given["yaw_rate"] = side * curve / 30
    given |= {"lane.curvature": side * curve / 30**2, f"lane_{SIDES[-side]}": 90}
    for spare, outcome in (1e-6, Mode.ACTIVE), (-1e-6, Mode.STANDBY):
        marking = {f"lane_{SIDES[side]}": 0.75 + needed + 0.02 + 0.2 * abs(curve) + spare}
        supervised(PRESS, given, marking).expect({"auto.mode": outcome})


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(("yaw_rate", "drift"), [(0.1, 0.28), (-0.1, 0)])
def test_turning_towards_a_marking_moves_the_front_axle_by_a_wheelbase(yaw_rate, drift, side):
    needed = drift * 0.8 + drift**2 / 2 + 0.02
    for spare, outcome in (1e-6, Mode.ACTIVE), (-1e-6, Mode.STANDBY):
        given = {"yaw_rate": side * yaw_rate, f"lane_{SIDES[side]}": 0.75 + needed + spare}
        supervised(PRESS, given).expect({"auto.mode": outcome})


@pytest.mark.parametrize(("spare", "outcome"), [(1e-6, Mode.ACTIVE), (-1e-6, Mode.STANDBY)])
def test_at_low_speed_it_reacts_later_by_the_body_s_swing(spare, outcome):
    needed = 0.5 * (0.8 + 0.55 * 2.8 / 9 - 0.16) + 0.5**2 / 2 + 0.02
    given = {"lane.speed": 9, "lane.lateral_speed": 0.5, "lane_left": 0.75 + needed + spare}
    supervised(PRESS, given).expect({"auto.mode": outcome})


def test_exactly_2_cm_is_too_near():
    now = scene(SELECTED, PRESS, {"lane_left": 0.02})
    now.limits.half_width = 0.0  # so that the subtraction is exact
    supervise_automated(*now)
    now.expect(mode(Mode.STANDBY, Reason.LANE_CHANGE))


@pytest.mark.parametrize("distance", [200, 10_000])
def test_activation_forgets_the_last_drive(distance):
    stale = vehicle("auto.lead", distance, 25) | {"auto.lead_accel": -5, "auto.straight_for": 500}
    now = supervised(PRESS, stale, vehicle("lead", distance, 25), {"lane.speed": 25})
    now.expect({"auto.start_speed": 25, "auto.straight_for": 0.25, "auto.lead_accel": 0})


@pytest.mark.parametrize(("button", "released"), [(0, True), (1, False), (NAN, False)])
def test_only_a_valid_low_releases_the_button(button, released):
    supervised({"auto_start": button}).expect({"auto.start_released": released})


@pytest.mark.parametrize("changes_lane", [False, True])
def test_which_invalid_inputs_are_a_failure(changes_lane):
    def fails(name):
        now = supervised({name: NAN, "later.changes_by_itself": changes_lane})
        return now.state.auto.failure_ticks > 0

    unused = {"change_switch", "change_answer"}
    if not changes_lane:
        parts = ("lane_exists", "front_distance", "front_speed", "rear_distance", "rear_speed")
        unused |= {f"{side}_{part}" for side in SIDES.values() for part in parts}
    assert set(filter(fails, LATER_INPUTS)) == set(LATER_INPUTS) - unused


def test_an_invalid_switch_has_not_moved():
    supervised(ACTIVE, {"auto_switch": NAN}).expect(ACTIVE)


def test_the_tone_runs_down_while_the_mode_stays():
    supervised(ACTIVE, TONE).expect(ACTIVE, {"auto.tone_ticks": 59})


@pytest.mark.parametrize(
    ("given", "outcome"),
    [
        ({}, {"auto.can_steer": True, "auto.accel": 0, "handover.cause": Reason.NONE}),
        ({"steering_ok": 0}, {"auto.can_steer": False, "handover.cause": Reason.STEERING_FAILED}),
        ({"left_clearance": 0.5}, {"auto.accel": -0.04}),
        ({"right_lane_exists": 1}, changing(Phase.ANNOUNCED, -1)),
        (vehicle("lead", 20, 0), {"auto.accel": -10}),
    ],
    ids=label,
)
def test_while_active_it_acts_in_the_same_tick(given, outcome):
    supervised(ACTIVE, given).expect(ACTIVE, outcome)


@pytest.mark.parametrize(
    ("given", "after", "reason", "remembered"),
    [
        ({"auto_switch": 0}, Mode.OFF, Reason.SWITCHED_OFF, Reason.NONE),
        (IGNITION_OFF, Mode.OFF, Reason.IGNITION_OFF, Reason.NONE),
        (STEERING, Mode.STANDBY, Reason.DRIVER_STEERING, Reason.DRIVER_STEERING),
    ],
    ids=label,
)
def test_standing_down_leaves_nothing_behind(given, after, reason, remembered):
    flags = ("red", "stay_in_lane", "manoeuvring", "braking")
    clocks = ("inattentive_ticks", "demand_ticks", "waited_ticks")
    names = [f"handover.{name}" for name in (*flags, *clocks, "cause")]
    names += ["auto.accel", "auto.emergency"]
    now = supervised(ACTIVE, changing(Phase.CROSSING), dict.fromkeys(names, 1), given)
    now.expect(mode(after, reason), {"auto.last_cause": remembered}, TONE)
    now.expect(NO_CHANGE, dict.fromkeys(names, 0))


@pytest.mark.parametrize(
    ("given", "applied"),
    [
        (IGNITION_OFF | {"lane.speed": 0.049}, True),
        (IGNITION_OFF | {"lane.speed": 0.05}, False),
        (IGNITION_OFF | {"securing.parking_brake": True}, True),
        (IGNITION_OFF | {"lane.speed": 0, "auto.mode": Mode.STANDBY}, False),
        ({"auto_switch": 0, "lane.speed": 0}, False),
    ],
    ids=label,
)
def test_the_parking_brake_follows_the_ignition_only_at_its_own_halt(given, applied):
    supervised(ACTIVE, given).expect({"securing.parking_brake": applied})
