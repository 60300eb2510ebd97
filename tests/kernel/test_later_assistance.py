"""The switch, the stalk and the proposals of Categories C and D, one tick at a time."""

import pytest

from acsf_ctrl.kernel.later.assisted_change import assist_lane_changes
from acsf_ctrl.kernel.later.state import Owner
from acsf_ctrl.kernel.state import Correction
from acsf_ctrl.signals import Mode, Phase, Reason
from tests.kernel.drive import NAN, kmh, label
from tests.kernel.interpreted import interpreted_only
from tests.kernel.later_drive import LEFT, RIGHT
from tests.kernel.later_scene import LATER_INPUTS, NO_CHANGE, SIDES, changing, scene, vehicle

pytestmark = interpreted_only

SELECTED = {"change_switch": 1, "change.switch_was_off": True, "change.armed": True}
STEERING = {"driver.steering_for_sure": True}
UNHELD = {"driver.holding": False}
NO_LANE_KEEPING = {"b1.mode": Mode.STANDBY}
HELD_UP = vehicle("lead", 100, 20) | {"set_speed": 30}
PROPOSED = changing(Phase.PROPOSED, LEFT, Owner.PROPOSAL)
INDICATING = {"indicator": LEFT, "change.stalk": LEFT}
COMMANDED = changing(Phase.ANNOUNCED, LEFT, Owner.INDICATOR) | INDICATING
CONFIRMED = changing(Phase.ANNOUNCED, LEFT, Owner.PROPOSAL)


def assisted(*parts):
    now = scene(SELECTED, {"b1.mode": Mode.ACTIVE}, *parts)
    assist_lane_changes(*now, 2.0)
    return now


def refused(cause, warning=200):
    return NO_CHANGE | {"change.last_cause": cause, "change.warning_ticks": warning}


@pytest.mark.parametrize(
    ("switch", "was_off", "was_armed", "armed"),
    [
        (1, True, False, True),
        (1, False, False, False),
        (0, False, False, False),
        (0, True, True, False),
        (NAN, True, True, True),
        (NAN, True, False, False),
    ],
)
def test_the_switch_must_be_seen_to_go_on(switch, was_off, was_armed, armed):
    before = {"change.switch_was_off": was_off, "change.armed": was_armed}
    now = assisted(before, {"change_switch": switch})
    now.expect({"change.armed": armed, "change.switch_was_off": was_off or switch == 0})


def test_the_ignition_forgets_the_switch():
    now = assisted({"switches.ignition_off": True})
    now.expect({"change.armed": False, "change.switch_was_off": False})


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({}, Reason.NO_REQUEST),
        ({"change.last_cause": Reason.EXPIRED}, Reason.EXPIRED),
        ({"change_switch": 0}, Reason.SWITCHED_OFF),
        (NO_LANE_KEEPING | {"auto.mode": Mode.ACTIVE}, Reason.AUTOMATED),
        (NO_LANE_KEEPING, Reason.NEEDS_LANE_KEEPING),
        ({"csf.kind": Correction.STABILITY}, Reason.NEEDS_LANE_KEEPING),
        (STEERING, Reason.DRIVER_STEERING),
        ({"rear_sensor_ok": 0}, Reason.REAR_SENSOR_FAILED),
        ({"change.failure_ticks": 2}, Reason.RECOVERING),
        ({"change.failure_ticks": 1}, Reason.NO_REQUEST),
    ],
    ids=label,
)
def test_why_no_change_is_under_way(given, reason):
    assisted(given).expect({"change.reason": reason})


@pytest.mark.parametrize("proposes", [False, True])
def test_which_invalid_inputs_are_a_failure(proposes):
    def fails(name):
        return assisted({name: NAN, "later.proposes": proposes}).state.change.failure_ticks > 0

    parts = ("lane_exists", "front_distance", "front_speed", "rear_distance", "rear_speed")
    used = {f"{side}_{part}" for side in SIDES.values() for part in parts}
    used |= {"change_switch", "motorway", "front_sensor_ok", "rear_sensor_ok"}
    if proposes:
        used |= {"change_answer", "set_speed", "lead_distance", "lead_speed"}
    assert set(filter(fails, LATER_INPUTS)) == used


@pytest.mark.parametrize("side", SIDES)
def test_moving_the_stalk_announces_a_change(side):
    now = assisted({"indicator": side, "change.stalk": -side, f"{SIDES[-side]}_lane_exists": 0})
    now.expect(changing(Phase.ANNOUNCED, side, Owner.INDICATOR), {"change.stalk_taken": True})


@pytest.mark.parametrize(
    ("given", "stalk"),
    [
        (INDICATING, LEFT),
        ({"indicator": 0, "change.stalk": LEFT}, 0),
        ({"indicator": 2}, 0),
        ({"indicator": NAN}, 0),
        ({"indicator": LEFT, "later.on_indicator": False}, LEFT),
    ],
    ids=label,
)
def test_what_is_no_command(given, stalk):
    now = assisted(given)
    now.expect(refused(Reason.NONE, 0), {"change.stalk": stalk, "change.stalk_taken": False})


@pytest.mark.parametrize(
    ("given", "taken"), [({}, True), (STEERING, False), ({"indicator": 0}, False)], ids=label
)
def test_a_command_lasts_until_the_stalk_moves_or_the_driver_steers(given, taken):
    assisted(INDICATING, {"change.stalk_taken": True}, given).expect({"change.stalk_taken": taken})


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (STEERING, Reason.DRIVER_STEERING),
        ({"left_lane_exists": 0}, Reason.NO_LANE),
        ({"lane.curvature": 1.6 / 30**2}, Reason.TIGHT_CURVE),
        ({"curve_curvature": 1.6 / 30**2, "curve_distance": 400}, Reason.TIGHT_CURVE),
    ],
    ids=label,
)
def test_a_refused_command_is_warned(given, cause):
    assisted({"indicator": LEFT}, given).expect(refused(cause), {"change.stalk_taken": False})


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("offset", "speed", "earlier", "steady"),
    [
        (-0.999, 0, 0, True),
        (-1, 0, 0, False),
        (0, -0.3999, -0.3999, True),
        (0, -0.4, -0.4, False),
        (0, 0.15, 0.15, True),
        (0, 0.1501, 0.1501, False),
        # What it has gained in 0.2 s, it gains 2.5 times more in half a second.
        (0, 0, -0.05999, True),
        (0, 0, -0.06001, False),
    ],
)
def test_it_begins_only_steady_inside_the_lane(offset, speed, earlier, steady, side):
    """Under 0.4 m/s sideways, and in half a second at most 0.15 m/s towards the marking."""
    lane = {"offset": offset, "lateral_speed": speed, "earlier_lateral_speed": earlier}
    now = assisted({"indicator": side}, {f"lane.{name}": side * lane[name] for name in lane})
    begun = changing(Phase.ANNOUNCED, side, Owner.INDICATOR)
    now.expect(begun if steady else refused(Reason.NEEDS_LANE_KEEPING))


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("trailed", "asked", "steady"),
    [
        (-0.2999, 0, True),
        (-0.3001, 0, False),
        (0, 0.5, True),
        (0, 0.5001, False),
        (0, -0.8499, True),
        (0, -0.8501, False),
    ],
)
def test_it_foresees_a_drift_that_the_camera_does_not_show_yet(trailed, asked, steady, side):
    """From trailing a curve that changes, or from what lane keeping has just asked for."""
    given = {
        "lane.speed": 32,
        "lane.curvature": 0.5 / 32**2,
        "centring.trailing_curvature": (0.5 - side * trailed) / 32**2,
        "centring.bias": 0.25,
        "steering.lateral_accel": 0.5 + 0.25 + side * asked,
    }
    begun = changing(Phase.ANNOUNCED, side, Owner.INDICATOR)
    now = assisted({"indicator": side}, given)
    now.expect(begun if steady else refused(Reason.NEEDS_LANE_KEEPING))


@pytest.mark.parametrize(
    ("crossed", "cause", "ticks"),
    [(True, {"change_switch": 0}, 40), (False, {"change_switch": 0}, 0), (True, STEERING, 0)],
)
def test_switching_off_in_the_new_lane_still_cancels_the_indicator(crossed, cause, ticks):
    now = assisted(COMMANDED, {"change.phase": Phase.CROSSING, "change.crossed": crossed}, cause)
    now.expect(NO_CHANGE, {"change.cancel_ticks": ticks})


def test_swerving_away_at_the_limit_of_a_lane_change_will_do():
    now = assisted({"indicator": LEFT, "steering.lateral_accel": -0.85})
    now.expect(changing(Phase.ANNOUNCED, LEFT, Owner.INDICATOR))


@pytest.mark.parametrize(("braking", "begins"), [(2.2, True), (2.3, False)])
def test_none_begins_if_6_s_of_this_braking_lead_into_a_range_with_too_little(braking, begins):
    """From 30 m/s, the range under 60 km/h is 6 s away at 2.22 m/s²."""
    now = scene(SELECTED, {"b1.mode": Mode.ACTIVE, "indicator": LEFT})
    now.limits.ay_ceiling[0], now.state.steering.acceleration = 0.2, -braking
    assist_lane_changes(*now, 2.0)
    now.expect(
        changing(Phase.ANNOUNCED, LEFT, Owner.INDICATOR) if begins else refused(Reason.TIGHT_CURVE)
    )


@pytest.mark.parametrize(
    ("phase", "stalk", "ticks"),
    [(Phase.RETURNING, 0, 200), (Phase.RETURNING, LEFT, 0), (Phase.CROSSING, 0, 0)],
)
def test_a_command_during_an_abort_is_refused_with_a_warning(phase, stalk, ticks):
    given = {"indicator": LEFT, "change.stalk": stalk, "lane.offset": 1.2}
    now = assisted(
        changing(phase, LEFT, Owner.PROPOSAL), given, {"change.last_cause": Reason.EXPIRED}
    )
    now.expect({"change.warning_ticks": ticks, "change.last_cause": Reason.EXPIRED})


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(("offset", "line"), [(-0.4, -0.4), (0.4, 0)])
def test_the_line_stops_where_the_vehicle_is_unless_that_is_nearer_the_marking(offset, line, side):
    moving = {"path.goal": 0.7, "path.offset": 0.6, "path.speed": 0.2}
    now = assisted(moving, {"indicator": side, "lane.offset": side * offset})
    now.expect({"path.goal": side * line, "path.offset": side * line, "path.speed": 0})


@pytest.mark.parametrize(
    ("given", "taken"),
    [
        (CONFIRMED, True),
        (CONFIRMED | INDICATING, False),
        (CONFIRMED | {"indicator": RIGHT}, False),
        (PROPOSED | {"later.on_indicator": False}, False),
    ],
    ids=label,
)
def test_setting_the_stalk_to_the_side_of_a_change_goes_along_with_it(given, taken):
    assisted({"indicator": LEFT}, given).expect({"change.stalk_taken": taken})


@pytest.mark.parametrize(("top", "cause"), [(107, Reason.TOO_FAST), (108, Reason.TOO_SLOW)])
def test_no_change_begins_in_lane_keepings_grace_outside_its_speed_range(top, cause):
    now = scene(SELECTED, {"b1.mode": Mode.ACTIVE, "b1.grace_ticks": 1, "indicator": LEFT})
    now.limits.b1_v_max = kmh(top)
    assist_lane_changes(*now, 2.0)
    now.expect(refused(cause))


@pytest.mark.parametrize("given", [{"change_switch": 0}, NO_LANE_KEEPING], ids=label)
def test_ordinary_indicating_is_not_warned(given):
    assisted({"indicator": LEFT}, given).expect(refused(Reason.NONE, 0))


@pytest.mark.parametrize(
    ("given", "side"),
    [
        ({}, LEFT),
        ({"right_lane_exists": 0}, LEFT),
        ({"set_speed": 0.5}, RIGHT),
        ({"set_speed": 0}, 0),
        ({"later.proposes": False}, 0),
        ({"change.pause_ticks": 1}, 0),
        ({"motorway": 0}, 0),
        (INDICATING, 0),
        (STEERING, 0),
        (vehicle("left_front", 100, 20), 0),
        (vehicle("left_rear", 10, 30), 0),
    ],
    ids=label,
)
def test_when_d_proposes(given, side):
    proposal = changing(Phase.PROPOSED, side, Owner.PROPOSAL) if side else NO_CHANGE
    assisted(HELD_UP, given).expect(proposal, {"change.ticks": 0, "change.warning_ticks": 0})


def test_a_proposal_stands_until_its_last_tick_though_its_use_has_gone():
    assisted(PROPOSED, {"change.ticks": 598}).expect(PROPOSED, {"change.ticks": 599})


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"change.ticks": 599}, Reason.EXPIRED),
        ({"change.ticks": 599, "change_answer": -1}, Reason.CANCELLED),
        ({"motorway": 0, "change_answer": -1} | vehicle("left_rear", 10, 30), Reason.NO_MOTORWAY),
        (vehicle("left_rear", 10, 30), Reason.CRITICAL_GAP),
        ({"lane.lateral_speed": 0.1}, Reason.NEEDS_LANE_KEEPING),
        ({"curve_curvature": 1.6 / 30**2, "curve_distance": 400}, Reason.TIGHT_CURVE),
        (STEERING, Reason.DRIVER_STEERING),
    ],
    ids=label,
)
def test_a_proposal_that_comes_to_nothing_ends_quietly_with_a_pause_of_15_s(given, cause):
    assisted(PROPOSED, given).expect(refused(cause, 0), {"change.pause_ticks": 1500})


@pytest.mark.parametrize(
    ("released", "answer", "after"),
    [(True, 1, CONFIRMED), (False, 1, PROPOSED), (True, 0, PROPOSED)],
    ids=label,
)
def test_a_fresh_answer_confirms(released, answer, after):
    now = assisted(PROPOSED, {"change.answer_released": released, "change_answer": answer})
    now.expect(after, {"change.answer_released": answer == 0})


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (COMMANDED | {"indicator": 0}, Reason.CANCELLED),
        (COMMANDED | {"left_lane_exists": 0}, Reason.NO_LANE),
        (COMMANDED | {"change.failure_ticks": 50}, Reason.RECOVERING),
        (CONFIRMED | {"change_answer": -1}, Reason.CANCELLED),
        (CONFIRMED | {"change.phase": Phase.CROSSING, "change_switch": 0}, Reason.SWITCHED_OFF),
        (CONFIRMED | {"change.phase": Phase.CROSSING} | STEERING, Reason.DRIVER_STEERING),
    ],
    ids=label,
)
def test_what_suppresses_a_change_under_way(given, cause):
    assisted(given).expect(refused(cause))


@pytest.mark.parametrize(
    ("given", "ticks"),
    [(COMMANDED | {"change_answer": -1}, 1), (CONFIRMED, 1), (changing(Phase.ANNOUNCED), 0)],
    ids=label,
)
def test_it_carries_on_its_own_changes_and_leaves_those_of_e(given, ticks):
    assisted(given).expect({"change.phase": Phase.ANNOUNCED, "change.ticks": ticks})


@pytest.mark.parametrize(
    ("given", "before", "after"),
    [
        (COMMANDED | UNHELD, 50, 51),
        (COMMANDED | UNHELD, 100, 100),
        (COMMANDED, 50, 0),
        (UNHELD, 100, 100),
        (UNHELD | NO_LANE_KEEPING, 100, 0),
        (UNHELD | NO_LANE_KEEPING | {"hands.started": True}, 100, 100),
        (UNHELD | NO_LANE_KEEPING | {"hands.started": True}, 99, 0),
        (PROPOSED | UNHELD, 0, 0),
    ],
    ids=label,
)
def test_hands_off_counts_up_to_a_second_during_the_procedure(given, before, after):
    assisted(given, {"change.unheld_ticks": before}).expect({"change.unheld_ticks": after})
