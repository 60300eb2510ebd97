"""The estimate of the vehicle's place in its lane: a critically damped filter at 6 rad/s."""

import pytest

from acsf_ctrl.kernel.lane import curvature_for, lateral_speed_after, track_lane
from tests.kernel.drive import ACTIVE, NAN
from tests.kernel.interpreted import interpreted_only
from tests.kernel.laws import LEFT, RIGHT, bit_of, given, near, state_with

pytestmark = interpreted_only

BLIND = {"lane_left_seen": 0, "lane_right_seen": 0}


def tracked(before, *, auto=None, lost=None, parts=None, **inputs):
    unusable = bit_of(lost) if lost else 0
    state = state_with(lane=before, auto=auto or {}, validity={"unusable": unusable}, **parts or {})
    track_lane(state, given(**{"speed": 20.0} | inputs))
    return state.lane


@pytest.mark.parametrize(
    ("seen", "side", "half_width", "offset"),
    [
        ({}, LEFT, 1.8, 0.3),
        ({"lane_right_seen": 0}, LEFT, 2.0, 0.5),
        ({"lane_left_seen": 0}, RIGHT, 2.0, 0.1),
    ],
)
def test_one_marking_is_read_with_the_last_known_width(seen, side, half_width, offset):
    lane = tracked({"half_width": 2.0}, lane_left=1.5, lane_right=2.1, **seen)
    assert (lane.tracked_side, lane.half_width, lane.offset) == near((side, half_width, offset))


def test_movement_that_the_heading_does_not_explain_becomes_slip():
    before = {"tracked_side": LEFT, "position": -1.5, "residual": 0.02}
    before |= {"lateral_speed": 0.3, "slip_speed": 0.01}
    lane = tracked(before, lane_left=1.49, lane_heading=0.01)
    # 10 mm moved, 3 mm expected, and 2 * 6 rad/s * 10 ms of the 20 mm taken up.
    assert lane.residual == near(0.0246)
    assert lane.slip_speed == near(0.01 + 36 * 0.0246 * 0.01)
    assert lane.lateral_speed == near(0.2 + 0.018856)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("moved", "residual", "jump"), [(0.249, 0.249, 0), (0.25, 0, 0), (2.0, 0, 0), (2.001, 0, 2.001)]
)
def test_a_step_is_movement_a_new_marking_or_the_next_lane(moved, residual, jump, sign):
    lane = tracked({"tracked_side": LEFT, "position": -3.0}, lane_left=3.0 - sign * moved)
    assert (lane.residual, lane.jump) == near((sign * residual, sign * jump))


def test_changing_to_the_other_marking_is_no_movement():
    lane = tracked({"tracked_side": RIGHT, "position": 1.75, "residual": 0.001})
    assert (lane.residual, lane.jump, lane.position) == (0.001, 0, -1.75)


@pytest.mark.parametrize(("curvature", "angle"), [(0, 0.003), (-0.002, 0.003 + 0.018 + 0.02)])
def test_slip_is_bounded_by_camera_wheelbase_and_tyres(curvature, angle):
    """3 mrad of misalignment, 9 m of wheelbase, and 25 mrad for each m/s²."""
    lane = tracked({"slip_speed": 5.0}, lane_curvature=curvature)
    assert lane.slip_speed == near(20 * angle)


def test_a_body_that_is_still_in_the_curve_slips_as_in_the_curve():
    before = {"slip_speed": 5.0, "tracked_side": RIGHT}
    lane = tracked(before, parts={"centring": {"body_curvature": -0.002}})
    assert lane.slip_speed == near(20 * (0.003 + 0.018 + 0.02))


@pytest.mark.parametrize(
    ("side", "mode", "then"), [(0, 1, 0.01), (LEFT, 1, -0.02), (0, ACTIVE, -0.02)]
)
def test_a_lane_that_is_found_again_is_the_body_s_curve_unless_b2_or_e_steered_on(side, mode, then):
    memory = {"lane": {"tracked_side": side}, "centring": {"body_curvature": -0.02}}
    state = state_with(auto={"mode": mode}, **memory)
    track_lane(state, given(speed=5.0, lane_curvature=0.01))
    assert state.centring.body_curvature == then


@pytest.mark.parametrize(
    ("most", "speed", "curvature"), [(0.85, 20.0, 0.002), (0.85, 0.5, 0.8), (0.0, 20.0, 0)]
)
def test_a_change_of_line_adds_the_angle_of_the_front_axle(most, speed, curvature):
    parts = {"path": {"most_accel": most}, "steering": {"lateral_accel": -0.8}}
    lane = tracked({"slip_speed": 5.0}, parts=parts, speed=speed, lane_curvature=1e-4)
    own = 0.003 + 1e-4 * (9 + 0.025 * speed**2)
    assert lane.slip_speed == near(speed * (own + 9 * curvature))


def test_the_trend_of_the_sideways_speed_is_taken_over_0_2_s():
    lane = tracked({"earlier_lateral_speed": 0.1}, lane_heading=0.015)
    assert lane.earlier_lateral_speed == near(0.1 + 0.2 / 20)
    assert lateral_speed_after(lane, 0.6) == near(0.3 + 3 * 0.19)


def test_absurd_readings_are_bounded():
    lane = tracked({}, speed=1e9, lane_left=1e9, lane_curvature=1e9, lane_heading=1e9)
    assert (lane.speed, lane.position, lane.curvature, lane.lateral_speed) == (200, -100, 1, 200)
    assert tracked({}, speed=-3.0).speed == 0


@pytest.mark.parametrize(("speed", "reckoned"), [(20.0, 19.97), (0.02, 0)])
def test_a_lost_speed_follows_the_requested_braking(speed, reckoned):
    lane = tracked({"speed": speed}, auto={"accel": -3.0}, lost="speed", speed=NAN)
    assert lane.speed == near(reckoned)


@pytest.mark.parametrize("loss", [BLIND, {"sensors_ok": 0}, {"lost": "lane_heading"}], ids=str)
def test_without_a_camera_the_estimate_starts_afresh(loss):
    moving = dict.fromkeys(["tracked_side", "residual", "slip_speed", "jump", "lateral_speed"], 1)
    lane = tracked(moving | {"offset": 0.4}, **loss)
    assert [getattr(lane, name) for name in moving] == [0] * 5
    assert lane.offset == 0.4


@pytest.mark.parametrize(
    ("yaw_rate", "lateral_speed", "then"),
    [(0.05, 0.1, 0.106), (1e9, 0.1, 0.1 + 9.98 * 0.2), (10.0, 19.0, 20.0)],
)
def test_automated_driving_reckons_by_the_yaw_rate(yaw_rate, lateral_speed, then):
    """The lane itself turns at 0.02 rad/s."""
    before = {"curvature": 0.001, "lateral_speed": lateral_speed, "offset": 0.4}
    lane = tracked(before, auto={"mode": ACTIVE}, yaw_rate=yaw_rate, **BLIND)
    assert (lane.lateral_speed, lane.offset) == near((then, 0.4 + then / 100))


def test_without_camera_and_yaw_rate_it_follows_the_last_curvature():
    before = {"curvature": 0.001, "lateral_speed": 0.1, "offset": 0.4}
    lane = tracked(before, auto={"mode": ACTIVE}, lost="yaw_rate", yaw_rate=NAN, **BLIND)
    assert (lane.curvature, lane.lateral_speed, lane.offset) == (0.001, 0, 0)


@pytest.mark.parametrize(("speed", "curvature"), [(20.0, 0.002), (0.5, 0.401)])
def test_acceleration_becomes_curvature_at_no_less_than_1_m_s(speed, curvature):
    lane = state_with(lane={"speed": speed, "curvature": 0.001}).lane
    assert curvature_for(lane, 0.4) == near(curvature)
