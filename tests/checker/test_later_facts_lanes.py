"""Where the vehicle is among the markings. A tyre is 0.9 m from the middle; a tick is 1 m long."""

import pytest
from numpy.testing import assert_allclose

from acsf_ctrl.checker.later import auto, lanes
from tests.checker.later_traces import E
from tests.checker.spelling import column, loaded, spelt, truth
from tests.checker.traces import NAN

OPPOSITE = {"left": "right", "right": "left"}
# Metres from the middle of the lane that the camera reports: it moves on in the fifth tick.
CHANGE = [0, 0, 0.3, 0.9, -1.25, -0.5, 0, 0, 0]
TURNED_BACK = [0, 0, 0.3, 0.9, -1.25, 1.25, 0, 0, 0, 0]


@pytest.fixture(params=OPPOSITE)
def side(request):
    return request.param


def towards(side, offsets, indicated="0", seen=1, **signals):
    offsets = column(offsets)
    sign = 1 if side == "left" else -1
    road = {
        f"lane_{side}": 1.75 - offsets,
        f"lane_{OPPOSITE[side]}": 1.75 + offsets,
        f"lane_{side}_seen": seen,
        "indicator_request": sign * column(indicated.ljust(len(offsets), "0")),
        "speed": 100,
        "auto_mode": 2,
    }
    return loaded(declared=E, **road | signals)


def test_distances_are_measured_towards_a_side(side):
    t = towards(side, [0, 0.25, -0.5, 0.75])
    assert_allclose(lanes.gap(t, side), [0.85, 0.6, 1.35, 0.1])
    assert t.basis.signals == {f"lane_{side}"}
    assert_allclose(lanes.position(t, side), [1.75, 1.5, 2.25, 1])
    assert_allclose(lanes.off_centre(t, side), [0, 0.25, -0.5, 0.75])
    assert_allclose(lanes.approach(t, side, 2), [-float("inf"), -float("inf"), -0.5, 0.5])


def test_one_marking_lost_is_blind_and_a_lane_is_never_assumed(side):
    t = towards(side, [0, 0, 0], seen="01?", **{f"{side}_lane_exists": "10?"})
    assert (spelt(lanes.seen(t, side)), spelt(lanes.blind(t))) == ("01?", "10?")
    assert spelt(lanes.lane_exists(t, side)) == "10?"
    assert spelt(lanes.lane_exists(t, OPPOSITE[side])) == "???"


@pytest.mark.parametrize(
    ("offsets", "since", "drift", "moved"),
    [
        ([0, 0, 0.1, 0.2, 0.3], "01000", (), "00011"),
        ([0, 0, 0.1, 0.2, 0.3], "01000", (0.1,), "00001"),
        ([0, 0, 0.1, 0.2, 0.3], "01?00", (), "000?1"),
        ([0, 0, -0.2, 0, 0.2], "01?00", (), "000?1"),
        ([0, 0.3, 0, 0.2, 0.5], "1??00", (), "0?0?1"),
        ([0, -0.3, 0, 0, -0.3], "1??00", (), "00??0"),
        ([0, NAN, 0, 0.2, 0.2], "1??01", (), "0???0"),
    ],
)
def test_movement_counts_from_its_event(side, offsets, since, drift, moved):
    assert spelt(lanes.moved(towards(side, offsets), side, truth(since), 0.1, *drift)) == moved


def test_a_tyre_touches_a_seen_marking_only_from_inside(side):
    t = towards(side, [0.9, 0.85, 0.86, 0.9, 0.9, -0.9, 0.9], seen="1111011")
    assert spelt(lanes.on_marking(t, side)) == "1011001"
    assert spelt(lanes.clear(t)) == "0100100"
    assert spelt(lanes.touches(t, side)) == "0010000"


def test_a_lane_is_entered_when_the_marking_under_the_tyre_jumps_beyond_2_m(side):
    t = towards(side, [0.9, -0.25, 0.9, -0.26, -0.5, 0.9, -0.5], seen="1111110")
    assert spelt(lanes.enters(t, side)) == "0001000"


@pytest.mark.parametrize(
    ("offsets", "crossing", "across"),
    [(CHANGE, "000011100", "000000010"), (TURNED_BACK, "0000100000", "0000000000")],
)
def test_the_rear_wheels_are_across_a_wheelbase_after_the_front(side, offsets, crossing, across):
    t = towards(side, offsets)
    assert (spelt(lanes.crossing(t, side)), spelt(lanes.across(t, side))) == (crossing, across)


@pytest.mark.parametrize(
    ("speed", "since", "travelled"),
    [
        ([100, -100, 100, 100, 100], "10000", "00111"),
        (100, "1?000", "00?11"),
        ([100, NAN, 100, 100, 100], "10000", "0??11"),
        ([100, NAN, 100, 100, 100], "10100", "0?001"),
    ],
)
def test_two_metres_are_travelled_either_way(speed, since, travelled):
    assert spelt(lanes.travelled(loaded(5, speed=speed), truth(since), 2)) == travelled


@pytest.mark.parametrize(
    ("offsets", "indicated", "mode", "leaving"),
    [
        ([0, 0, 0.2, 0.21, 0.9, 0.21, 0.2], "0111", 2, "0001110"),
        ([0, 0, 0.3, 0.3], "0100", 2, "0000"),
        ([0, 0, 0.3, 0.3], "0---", 2, "0000"),
        ([0, 0, 0.3, 0.3], "0111", "2221", "0010"),
        ([0.3, 0.3, 0.5, 0.51], "0111", 2, "0001"),
        ([-0.3, -0.3, 0.2, 0.21], "0111", 2, "0001"),
        ([0.9, 0.9, 1.2, 1.2], "0111", 2, "0000"),
        ([0, 0, 0.3, -0.9, 0], "0111", 2, "00110"),
        (CHANGE, "01111", 2, "001111100"),
        ([*CHANGE[:6], 0.3, 0.3, 0.3], "01111", 2, "001111100"),
    ],
)
def test_leaving_lasts_from_an_indicated_200_mm_until_across_or_back(
    side, offsets, indicated, mode, leaving
):
    assert spelt(auto.leaving(towards(side, offsets, indicated, auto_mode=mode), side)) == leaving


@pytest.mark.parametrize(("indicated", "changed"), [("01111", "000000010"), ("0", "000000000")])
def test_only_an_indicated_change_is_the_systems(side, indicated, changed):
    assert spelt(auto.changed(towards(side, CHANGE, indicated), side)) == changed


def test_a_request_counts_only_while_active(side):
    t = towards(side, [0] * 4, "1-01", auto_mode="2221")
    assert spelt(auto.requested(t, side)) == "1000"
