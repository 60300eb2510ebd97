"""Lane centring: a second-order approach at 1.1 rad/s with a damping ratio of 0.9."""

import math
from types import SimpleNamespace

import pytest

from acsf_ctrl.kernel.arbiter import steer
from acsf_ctrl.kernel.centring import centring_curvature, follow_with_body, rest_centring, trail
from acsf_ctrl.kernel.state import Correction
from acsf_ctrl.signals import Mode
from tests.kernel.interpreted import interpreted_only
from tests.kernel.laws import given, limits_with, near, state_with

pytestmark = interpreted_only

STIFFNESS = 1.1**2  # m/s² for each metre
DAMPING = 2 * 0.9 * 1.1  # m/s² for each m/s


def centred(speed=20.0, ceiling=2.5, lane=None, wheelbase=2.8, **parts):
    """The acceleration asked for on top of the curve's own, and the law's memory."""
    state = state_with(lane={"speed": speed} | (lane or {}), **parts)
    state.centring.body_curvature = state.lane.curvature
    curvature = centring_curvature(limits_with(wheelbase=wheelbase), state, ceiling)
    return (curvature - state.lane.curvature) * speed**2, state.centring


def steered(*arguments, **parts):
    """With a hand on the wheel, which keeps the bias as it is."""
    return centred(*arguments, driver={"holding_ticks": 1}, **parts)[0]


def test_it_pulls_like_a_damped_spring():
    lane = {"offset": 0.2, "lateral_speed": 0.1}
    assert steered(lane=lane) == near(-0.2 * STIFFNESS - 0.1 * DAMPING)


def test_at_low_speed_it_acts_over_ten_metres():
    lead = 0.55 * 2.8 / 5 - 0.16
    assert steered(5.0, lane={"offset": 0.2}) == near(-0.2 * (5 / 10) ** 2 / (1 + 100 * lead))


def test_a_long_vehicle_acts_over_three_wheelbases():
    lead = 0.55 * 5 / 15 - 0.16
    assert steered(15.0, lane={"offset": 0.2}, wheelbase=5.0) == near(-0.2 / (1 + 100 * lead))


@pytest.mark.parametrize(("curve", "spare"), [(2.3, 0.2), (-2.3, 0.2), (2.5, 0.1)])
def test_it_closes_in_no_faster_than_the_spare_acceleration_can_undo(curve, spare):
    lane = {"offset": 0.8, "curvature": curve / 400}
    assert steered(lane=lane) == near(-DAMPING * math.sqrt(spare * 0.8))


@pytest.mark.parametrize(
    ("most", "asked"), [(0.9, 0.2 * STIFFNESS + 0.1 * DAMPING + 0.3), (0.5, 0.5)]
)
def test_it_follows_a_moving_path_within_that_path_s_limit(most, asked):
    path = {"offset": 0.2, "speed": 0.1, "accel": 0.3, "most_accel": most}
    extra, law = centred(path=path)
    assert (extra, law.bias) == near((asked / 13, 0))  # the first tick of a lag of 0.12 s


@pytest.mark.parametrize(
    ("speed", "lag"),
    [(2.0, 2.8 / 2 - 0.25), (0.5, 2.8 - 0.25), (8.0, 0.12 + 0.55 * 2.8 / 8 - 0.16)],
)
def test_at_low_speed_a_moving_path_is_smoothed_over_a_wheelbase(speed, lag):
    path = {"accel": 0.3, "most_accel": 0.5}
    _, law = centred(speed, path=path, centring={"correction": 0.1})
    assert law.correction == near(0.1 + 0.2 / (1 + 100 * lag))


@pytest.mark.parametrize(("follows_lane", "share"), [(True, 1 / 40), (False, 1)])
def test_a_steered_vehicle_is_taken_to_trail_the_curve_by_0_4_s(follows_lane, share):
    state = state_with(lane={"curvature": 0.001}, centring={"trailing_curvature": 0.0006})
    trail(state, follows_lane)
    assert state.centring.trailing_curvature == near(0.0006 + 0.0004 * share)


@pytest.mark.parametrize(("speed", "share"), [(20.0, 1), (30.0, 0.94), (45.0, 0.85), (60.0, 0.85)])
def test_a_fast_vehicle_is_given_up_to_15_per_cent_less_for_a_moving_path(speed, share):
    assert steered(speed, path={"accel": 9.0, "most_accel": 0.8}) == near(share * 0.8 / 13)


@pytest.mark.parametrize(
    ("speed", "most", "aim"), [(0.6, 9.0, 0.75), (-0.2, 1.0, 0.5), (0.0, 0.0, 2 * 1.1 / 1.8)]
)
def test_it_catches_up_with_a_moving_path_by_15_cm_a_second_or_at_half_a_metre(speed, most, aim):
    path = {"offset": 2.0, "speed": speed, "most_accel": most}
    assert steered(path=path) == near(DAMPING * aim / (13 if most else 1))


def test_it_makes_up_for_the_trailing_on_a_moving_path_too():
    law, path = {"trailing_curvature": -0.2 / 45**2}, {"accel": 0.1, "most_accel": 0.8}
    assert steered(45.0, path=path, centring=law) == near((0.1 + 0.2) / 13)


@pytest.mark.parametrize(
    ("speed", "acceleration", "share"), [(2.0, -4.0, 0.96), (0.5, -4.0, 0.92), (2.0, 4.0, 1)]
)
def test_a_correction_keeps_its_curvature_as_the_vehicle_brakes(speed, acceleration, share):
    _, law = centred(speed, centring={"correction": 0.1}, steering={"acceleration": acceleration})
    lead = 0.55 * 2.8 / max(speed, 1) - 0.16
    assert law.correction == near(0.1 * share * lead / (lead + 0.01))


@pytest.mark.parametrize(
    ("trailed", "lowest", "highest"),
    [(0.2, -0.3, 0.5), (-0.2, -0.5, 0.3), (0.8, 0, 0.5), (-0.8, -0.5, 0)],
)
def test_trailing_a_curve_uses_up_the_limit_of_a_moving_path(trailed, lowest, highest):
    law = {"trailing_curvature": 0.002 - trailed / 400}
    for accel, asked in (-9.0, lowest), (9.0, highest):
        path = {"accel": accel, "most_accel": 0.5}
        assert steered(lane={"curvature": 0.002}, path=path, centring=law) == near(asked / 13)


@pytest.mark.parametrize(("speed", "share"), [(15.0, 0), (20.0, 0), (30.0, 0.4), (50.0, 1)])
@pytest.mark.parametrize("trailed", [0.5, -0.5])
def test_from_20_to_45_m_s_it_makes_up_for_ever_more_of_the_trailing(speed, share, trailed):
    law = {"trailing_curvature": 0.001 - trailed / speed**2}
    extra, law = centred(speed, 9.0, {"curvature": 0.001}, centring=law)
    assert (extra, law.bias) == near((share * trailed, 0))


def test_a_lasting_error_is_learnt_at_0_15_of_the_bandwidth():
    extra, law = centred(lane={"offset": -0.2}, centring={"bias": 0.1})
    assert law.bias == near(0.1 + 0.15 * 1.1 * 0.2 * STIFFNESS / 100)
    assert extra == near(0.2 * STIFFNESS + law.bias)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_bias_stops_at_0_4_m_s2(sign):
    _, law = centred(lane={"offset": -sign * 0.2}, centring={"bias": sign * 0.4})
    assert law.bias == sign * 0.4


@pytest.mark.parametrize(("wheelbase", "reach"), [(2.8, 10), (8.0, 24)])
def test_the_bias_holds_a_slow_vehicle_at_most_20_cm_off_the_line(wheelbase, reach):
    _, law = centred(5.0, wheelbase=wheelbase, centring={"bias": 0.4})
    assert law.bias == near(0.2 * (5 / reach) ** 2)


def test_nothing_is_learnt_until_the_torque_that_yielded_is_back():
    assert centred(lane={"offset": -0.2}, steering={"yielded": 0.01})[1].bias == 0


def test_at_rest_the_law_has_no_correction_and_the_body_keeps_its_curve():
    stale = dict.fromkeys(["bias", "correction", "body_curvature"], 0.3)
    state = state_with(lane={"curvature": 0.01}, centring=stale)
    rest_centring(state)
    assert [getattr(state.centring, name) for name in stale] == [0, 0, 0.3]


@pytest.mark.parametrize(("ceiling", "learns"), [(1.75, False), (1.76, True)])
def test_nothing_is_learnt_at_the_ceiling(ceiling, learns):
    """1 m/s² for the curve, 0.25 of bias, and 0.5 for the drift."""
    lane = {"curvature": 1 / 256, "lateral_speed": -0.5 / DAMPING}
    _, law = centred(16.0, ceiling, lane, centring={"bias": 0.25})
    assert (law.bias != 0.25) == learns


@pytest.mark.parametrize(
    ("speed", "wheelbase", "lag"),
    [
        (2.0, 4.0, 1.75 + 0.2),
        (2.0, 1.7, 0.6 + 0.1),
        (0.5, 4.0, 3.75 + 0.2),  # as at 1 m/s
        (2.0, 0.522, 0.011),
        (2.0, 0.518, 0.01),
    ],
)
def test_the_body_enters_a_curve_a_wheelbase_later(speed, wheelbase, lag):
    """Steering and tyres lag by 0.25 s anyway. A lag of one tick is none.

    What is beyond 0.5 s counts twice, for up to 0.2 s more.
    """
    state = state_with(lane={"speed": speed, "curvature": 0.05}, centring={"body_curvature": 0.01})
    limits = limits_with(wheelbase=wheelbase)
    follow_with_body(limits, state)
    assert centring_curvature(limits, state, 2.5) == near(0.01 + 0.04 * 0.01 / lag)


@pytest.mark.parametrize(
    ("function", "share"),
    [
        ({"b1": {"mode": Mode.ACTIVE}}, 1 / 40),
        ({"auto": {"mode": Mode.ACTIVE, "can_steer": True}}, 1 / 40),
        ({"b1": {"mode": Mode.ACTIVE}, "csf": {"kind": Correction.STABILITY}}, 1),
        ({}, 1),
    ],
)
def test_the_body_always_lags_the_curve_but_only_a_lane_follower_trails_it(function, share):
    state = state_with(lane={"speed": 4.0, "curvature": 0.009}, **function)
    steer(limits_with(), state, given(speed=4.0), SimpleNamespace(), 2.5)
    assert state.centring.trailing_curvature == near(0.009 * share)
    assert state.centring.body_curvature == near(0.009 * 0.01 / (2.8 / 4 - 0.25))
