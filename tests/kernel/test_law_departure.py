"""The lane-departure law. The vehicle has no width here, so a distance is the tyre's gap."""

import pytest

from acsf_ctrl.kernel.departure import departure_curvature, departure_side
from tests.kernel.interpreted import interpreted_only
from tests.kernel.laws import LEFT, RIGHT, given, limits_with, near, state_with

pytestmark = interpreted_only

SPEED = 16.0  # squared, a power of two: accelerations come out exactly
TINY = 1e-6


@pytest.fixture(params=[LEFT, RIGHT], ids=["left", "right"])
def scene(request):
    return Scene(request.param)


class Scene:
    """Figures count towards the marking on `side`. `pull` is the curve's, in m/s²."""

    def __init__(self, side):
        self.side = side
        self.limits = limits_with(half_width=0.0, csf_v_min=12.0, csf_v_max=40.0)

    def set(self, gap, outward=0.0, pull=0.0, gaining=0.0, other=3.0, csf=None, **changes):
        lane = {"speed": SPEED, "lateral_speed": self.side * outward}
        lane["curvature"] = -self.side * pull / SPEED**2
        driver = {"steering_for_sure": changes.pop("steering", False)}
        self.state = state_with(lane=lane, csf=csf or {}, driver=driver)
        left, right = (each + self.limits.half_width for each in (gap, other)[:: self.side])
        inputs = {"speed": SPEED, "lane_left": left, "lane_right": right}
        return given(**inputs | {"lateral_accel": self.side * (gaining - pull)} | changes)

    def begins(self, *arguments, ceiling=2.5, **changes):
        return self._guards(self.set(*arguments, **changes), ceiling)

    def goes_on(self, *arguments, parallel_ticks=0, **changes):
        csf = {"departure_side": self.side, "parallel_ticks": parallel_ticks}
        return self._guards(self.set(*arguments, csf=csf, **changes), 2.5)

    def push(self, *arguments, **changes):
        """The acceleration away from the marking, beside the curve's own."""
        inputs = self.set(*arguments, csf={"departure_side": self.side}, **changes)
        curvature = departure_curvature(self.limits, self.state, inputs)
        return -self.side * (curvature - self.state.lane.curvature) * SPEED**2

    def _guards(self, inputs, ceiling):
        side = departure_side(self.limits, self.state, inputs, ceiling)
        assert side in (0, self.side)
        return side == self.side


@pytest.mark.parametrize(
    ("situation", "fastest", "catch"),
    [
        ({}, 0.4, 0.8),
        ({"gaining": 0.6}, 0.7, 0.8),
        ({"gaining": -0.6}, 0.4, 0.8),
        ({"pull": 2.0}, 0.4, 0.4),
        ({"pull": 2.5}, 0.4, 0.1),
        ({"pull": -2.0, "ceiling": 0.5}, 0.4, 0.4),
    ],
    ids=str,
)
def test_it_begins_when_the_stopping_distance_leaves_a_quarter_of_the_target(
    scene, situation, fastest, catch
):
    """0.5 s to react, then 80 % of the spare acceleration, from 0.1 to 0.8 m/s²."""
    gap = (0.4 + fastest) / 2 * 0.5 + fastest**2 / (2 * catch) + 0.35 / 4
    assert scene.begins(gap - TINY, 0.4, **situation)
    assert not scene.begins(gap + TINY, 0.4, **situation)


def test_it_begins_at_exactly_that_gap(scene):
    """The target is 0.25 m in this lane; 0.5 m/s takes 0.25 m and then 0.25 m at 0.5 m/s²."""
    scene.limits.half_width = 1.0
    assert scene.begins(0.5625, 0.5, other=-0.0625, ceiling=0.625)


def test_an_absurd_acceleration_counts_as_100_m_s2(scene):
    """With the curve's own at 100 m/s² too, nothing is gained."""
    wild = {"pull": -100.0, "lateral_accel": scene.side * 1e9}
    assert not scene.begins(0.3875 + TINY, 0.4, **wild)


@pytest.mark.parametrize(
    ("gap", "outward", "begins"),
    [
        (0.05, 0.03, True),
        (0.05, 0.0299, False),
        (0.0, 0.0299, True),
        (TINY, 0.0, False),
        (-0.1, -0.0299, True),
        (-0.1, -0.03, False),
    ],
)
def test_under_3_cm_s_only_a_tyre_on_the_marking_is_corrected(scene, gap, outward, begins):
    scene.limits.half_width = 1.0
    assert scene.begins(gap, outward) == begins


@pytest.mark.parametrize(
    ("speed", "begins"),
    [(11.99499, False), (12 - 0.005, True), (40 + 0.005, True), (40.00501, False)],
)
def test_it_begins_in_its_speed_range_as_rounded_on_the_bus(scene, speed, begins):
    assert scene.begins(0.1, 0.4, speed=speed) == begins


@pytest.mark.parametrize(("speed", "goes_on"), [(6.0, True), (5.999, False), (60.0, True)])
def test_once_begun_it_goes_on_down_to_half_the_lowest_speed(scene, speed, goes_on):
    assert scene.goes_on(0.1, 0.4, speed=speed) == goes_on


@pytest.mark.parametrize("guards", [Scene.begins, Scene.goes_on])
def test_it_leaves_alone_a_marking_that_is_indicated_unseen_or_half_crossed(scene, guards):
    own, far = ("lane_left_seen", "lane_right_seen")[:: scene.side]
    assert guards(scene, TINY, 0.4, indicator=-scene.side, **{far: 0})
    assert not guards(scene, TINY, 0.4, indicator=scene.side)
    assert not guards(scene, TINY, 0.4, **{own: 0})
    assert not guards(scene, 0.0, 0.4)


@pytest.mark.parametrize(("gap", "begins"), [(0.05, True), (0.0499, False)])
def test_it_needs_5_cm_beside_each_tyre(scene, gap, begins):
    assert scene.begins(gap, 0.4, other=gap) == begins


@pytest.mark.parametrize(
    ("situation", "ticks"),
    [
        ({"gap": 0.7 * 0.35}, 6),
        ({"gap": 0.2449}, 0),
        ({"outward": 0.0149}, 6),
        ({"outward": 0.015}, 0),
        ({"outward": -0.05}, 6),
        ({"outward": -0.0501}, 0),
        ({"pull": 0.0499}, 6),
        ({"pull": 0.05}, 0),
    ],
    ids=str,
)
def test_parallel_means_clear_slow_and_not_pulled_back(scene, situation, ticks):
    assert scene.goes_on(**{"gap": 0.3} | situation, parallel_ticks=5)
    assert scene.state.csf.parallel_ticks == ticks


def test_it_ends_after_0_7_s_parallel_and_counts_afresh(scene):
    assert scene.goes_on(0.3, parallel_ticks=68)
    assert not scene.goes_on(0.3, parallel_ticks=69)
    assert not scene.begins(0.3, csf={"parallel_ticks": 70})
    assert scene.state.csf.parallel_ticks == 0


@pytest.mark.parametrize(
    ("situation", "goes_on"),
    [
        ({"gap": 0.3, "pull": 1.0, "steering": True}, False),
        ({"gap": 0.2, "steering": True}, True),
        ({"gap": 0.7}, True),
        ({"gap": 0.701}, False),
        ({"gap": 0.701, "pull": 1.0}, True),
    ],
    ids=str,
)
def test_it_ends_early_when_the_driver_steers_clear_or_the_gap_is_twice_the_target(
    scene, situation, goes_on
):
    assert scene.goes_on(**situation) == goes_on


@pytest.mark.parametrize(
    ("situation", "inward"),
    [
        ({"gap": 0.15}, 0.1),
        ({"gap": 0.15, "other": 0.35}, 0.05),  # the middle of a narrow lane
        ({"gap": -0.5}, 0.25),
        ({"gap": 0.55, "pull": 0.0499}, 0.0),
        ({"gap": 0.55, "pull": 0.05}, -0.1),
        ({"gap": 1.5, "pull": 0.05}, -0.25),
    ],
    ids=str,
)
def test_it_returns_at_half_the_shortfall_a_second_and_at_most_25_cm_s(scene, situation, inward):
    assert scene.push(outward=0.3, **situation) == near(2.0 * (inward + 0.3))


def test_an_unseen_marking_does_not_narrow_the_lane(scene):
    far = "lane_right_seen" if scene.side == LEFT else "lane_left_seen"
    assert scene.push(0.15, other=0.0, **{far: 0}) == near(0.2)
