"""The line that the centring law follows, one tick at a time."""

import pytest

from acsf_ctrl.kernel.later.path import move_path
from acsf_ctrl.kernel.later.state import Owner
from acsf_ctrl.signals import Mode, Phase, Reason
from tests.kernel.drive import label
from tests.kernel.interpreted import interpreted_only
from tests.kernel.later_scene import NO_CHANGE, changing, scene

pytestmark = interpreted_only

AT_REST = {"path.speed": 0, "path.accel": 0, "path.most_accel": 0}
MOVING = {"path.offset": 0.5, "path.speed": 0.4, "path.accel": 0.3, "path.most_accel": 0.85}
STOOD_DOWN = {"b1.mode": Mode.STANDBY, "b1.reason": Reason.NO_MARKING}


def moved(*parts):
    now = scene({"b1.mode": Mode.ACTIVE}, *parts)
    move_path(now.limits, now.state, 2.0)
    return now


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("distance", "speed", "wanted"),
    [
        pytest.param(3, 30, 0.9, id="0.9 m/s at most"),
        pytest.param(3, 5, 0.5, id="0.1 rad against the lane"),
        pytest.param(0.88**2 / (2 * 0.4), 30, 0.88, id="able to stop at 0.4 m/s2"),
        pytest.param(0.6, 30, 0.6, id="the rest in a second"),
    ],
)
def test_the_line_takes_up_its_speed_in_a_quarter_of_a_second(distance, speed, wanted, side):
    line = {"path.offset": 1, "path.goal": 1 + side * distance, "path.speed": side * (wanted - 0.1)}
    reached = side * (wanted - 0.1 + 0.004)
    moved(line, {"lane.speed": speed}, changing(Phase.APPROACHING)).expect(
        {"path.accel": side * 0.4, "path.speed": reached, "path.offset": 1 + reached / 100}
    )


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("phase", "curve", "accel"),
    [(Phase.RETURNING, 0.501, 0.4), (Phase.RETURNING, 0.5, 2), (Phase.CROSSING, 0.501, 0.5)],
)
def test_it_turns_back_to_the_outside_of_a_curve_at_400_mm_a_second(phase, curve, accel, side):
    line = {"path.offset": side * 2, "path.speed": -side * 0.3}
    road = {"lane.speed": 32, "lane.curvature": side * curve / 32**2}
    moved(line, road, changing(phase, side)).expect({"path.accel": -side * accel})


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("owner", "half_width", "curve", "wanted"),
    [
        (Owner.INDICATOR, 0.9, 0.0, 0.9),
        (Owner.INDICATOR, 0.9, -1.5, 1.1 * 0.5),
        (Owner.INDICATOR, 0.9, -3.0, 0),
        (Owner.PROPOSAL, 0.4, 0.0, 0.4 + 0.8 * 0.4),
        (Owner.SYSTEM, 0.4, -1.5, 0.9),
    ],
)
def test_c_and_d_near_the_marking_no_faster_than_they_could_turn_back(
    owner, half_width, curve, wanted, side
):
    """Of the 2 m/s² on offer, a curve away from the new lane leaves less to turn back with."""
    line = {"path.goal": side * 3, "path.speed": side * (wanted + 0.1)}
    road = {"lane.curvature": side * curve / 30**2}
    now = scene({"b1.mode": Mode.ACTIVE}, line, road, changing(Phase.APPROACHING, side, owner))
    now.limits.half_width = half_width
    move_path(now.limits, now.state, 2.0)
    now.expect({"path.accel": -side * 0.4})


@pytest.mark.parametrize(("speed", "accel"), [(0.01, 0.85), (0, 0.5), (-0.01, 0.5)])
def test_a_line_that_moves_away_from_its_goal_stops_firmly(speed, accel):
    moved({"path.offset": 2, "path.speed": speed}).expect({"path.accel": -accel})


@pytest.mark.parametrize(
    ("phase", "owner", "most"),
    [
        (Phase.RETURNING, Owner.INDICATOR, 0.85 / (1 + 0.55 * 2.8 / 5 - 0.16)),
        (Phase.CROSSING, Owner.INDICATOR, 0.85),
        (Phase.RETURNING, Owner.SYSTEM, 2),
    ],
)
def test_a_slow_vehicle_s_swing_comes_off_the_limit_of_an_assisted_abort(phase, owner, most):
    moved(MOVING, changing(phase, owner=owner), {"lane.speed": 5}).expect({"path.most_accel": most})


def test_within_its_lane_the_line_is_no_steeper_than_1_in_25():
    moved({"path.goal": 0.8, "path.speed": 0.1, "lane.speed": 5}).expect({"path.accel": 0.4})


@pytest.mark.parametrize(
    ("phase", "owner", "accel", "most"),
    [
        (Phase.APPROACHING, Owner.INDICATOR, 0.5, 0.65),
        (Phase.CROSSING, Owner.INDICATOR, 0.5, 0.85),
        (Phase.APPROACHING, Owner.SYSTEM, 0.5, 0.85),
        (Phase.RETURNING, Owner.INDICATOR, 0.85, 0.85),
        (Phase.RETURNING, Owner.PROPOSAL, 0.85, 0.85),
        (Phase.RETURNING, Owner.SYSTEM, 2, 2),
    ],
)
def test_only_an_abort_of_e_is_abrupt(phase, owner, accel, most):
    speed = 0.4 if phase == Phase.RETURNING else 0
    now = moved(MOVING, {"path.speed": speed}, changing(phase, owner=owner))
    now.expect({"path.accel": -accel, "path.most_accel": most})


@pytest.mark.parametrize("sign", [1, -1])
def test_the_line_comes_to_rest_on_its_goal(sign):
    near = {"path.goal": sign * 0.00499, "path.offset": 0, "path.speed": sign * 0.00499}
    moved(MOVING, near).expect(AT_REST, {"path.offset": sign * 0.00499})


@pytest.mark.parametrize("line", [{"path.goal": 0.005}, {"path.speed": -0.005}], ids=label)
def test_5_mm_to_go_or_5_mm_a_second_is_not_at_rest(line):
    moved(line).expect({"path.most_accel": 0.85})


@pytest.mark.parametrize(
    ("phase", "owner", "most"),
    [
        (Phase.ANNOUNCED, Owner.INDICATOR, 0.85),
        (Phase.ANNOUNCED, Owner.SYSTEM, 0),
        (Phase.PROPOSED, Owner.PROPOSAL, 0),
    ],
)
def test_the_limit_of_c_and_d_holds_before_the_line_moves(phase, owner, most):
    moved(changing(phase, owner=owner)).expect({"path.most_accel": most})


def test_the_line_is_forgotten_when_nothing_steers():
    now = moved(MOVING, STOOD_DOWN, {"path.goal": 3.65})
    now.expect(AT_REST, {"path.goal": 0, "path.offset": 0})


@pytest.mark.parametrize(("most", "offset"), [(0.85, 3.5), (0, 0)])
def test_only_a_moving_line_is_carried_over_to_the_next_lane(most, offset):
    now = moved({"path.most_accel": most, "path.offset": offset, "lane.jump": -3.5})
    now.expect(AT_REST, {"path.offset": 0})


def test_a_line_that_waits_in_the_old_lane_is_carried_over_when_the_vehicle_is_back():
    line = {"path.most_accel": 0, "path.offset": 3.5, "lane.jump": -3.5}
    moved(line, changing(Phase.RETURNING, owner=Owner.SYSTEM)).expect(AT_REST, {"path.offset": 0})


@pytest.mark.parametrize(
    ("phase", "cause", "warning"),
    [(Phase.CROSSING, Reason.NO_MARKING, 200), (Phase.PROPOSED, Reason.NONE, 0)],
)
def test_an_assisted_change_ends_with_lane_keeping(phase, cause, warning):
    now = moved(STOOD_DOWN, changing(phase, owner=Owner.PROPOSAL))
    now.expect(NO_CHANGE, {"change.last_cause": cause, "change.warning_ticks": warning})


def test_a_change_of_e_needs_no_lane_keeping():
    change = changing(Phase.CROSSING) | {"path.goal": 3.65}
    moved(STOOD_DOWN, change, {"auto.mode": Mode.ACTIVE}).expect(change, {"path.accel": 0.5})
