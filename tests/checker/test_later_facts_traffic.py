"""The gaps to other vehicles. Closing at 6 m/s takes 2.4 m to react and 6 m to brake."""

import pytest

from acsf_ctrl.checker.later import traffic
from tests.checker.spelling import loaded, spelt
from tests.checker.traces import KMH, NAN

FASTEST = 130 * KMH
EMPTY = (1000, 0)


@pytest.fixture(params=["left", "right"])
def side(request):
    return request.param


def among(side, speed, rear=EMPTY, front=EMPTY, length=None):
    """The others are (distance, speed), or None if they were not recorded."""
    others = {
        f"{side}_{place}_{what}": value
        for place, other in (("rear", rear), ("front", front))
        for what, value in zip(("distance", "speed"), other or (), strict=False)
    }
    return loaded(length, speed=speed, **others)


def around(metres):
    return [metres - 0.01, metres + 0.01]


def test_the_signals_of_a_place_cover_both_sides():
    assert traffic.gap_signals("rear") == (
        "left_rear_distance left_rear_speed right_rear_distance right_rear_speed"
    )


@pytest.mark.parametrize(("range_m", "kmh"), [(55, 84.6), (80, 64.7)])
def test_at_the_minimum_speed_the_critical_gap_is_the_rear_range(range_m, kmh):
    speed = traffic.minimum_speed(range_m)
    closing = FASTEST - speed
    assert closing * 0.4 + closing**2 / 6 + speed == pytest.approx(range_m)
    assert speed / KMH == pytest.approx(kmh, abs=0.1)


def test_a_range_under_one_second_at_130_km_h_counts_as_that():
    """Closing at 3.6 m/s adds 1.44 m and 2.16 m, which is what the lower speed saves."""
    assert traffic.minimum_speed(9) == pytest.approx(FASTEST - 3.6)


def test_the_last_metre_before_1000_m_is_out_of_view():
    t = loaded(lead_distance=[998.9, 999, NAN])
    assert spelt(traffic.in_view(t, "lead_distance")) == "10?"


@pytest.mark.parametrize(
    ("own", "theirs", "distance", "critical"),
    [
        (100 * KMH, 130 * KMH, 10, 42.69),
        (80 * KMH, 130 * KMH, 10, 59.93),
        (100 * KMH, 160 * KMH, 10, 42.69),
        (20, 14, 10, 20),
        (20, 26, 998.9, 28.4),
        (20, 26, 999, 20),
    ],
)
def test_the_critical_gap(side, own, theirs, distance, critical):
    t = among(side, own, (distance, theirs))
    assert traffic.shortfall(t, side) == pytest.approx([critical - distance], abs=0.005)


def test_a_short_gap_or_a_vehicle_alongside_is_critical(side):
    assert spelt(traffic.critical(among(side, 20, (around(28.4), 26)), side)) == "10"
    assert spelt(traffic.critical(among(side, 20, front=(around(0), 20)), side)) == "10"


@pytest.mark.parametrize(
    ("others", "last"),
    [
        ({"rear": (8.4 + FASTEST - 6 + 1.5 * 6 - 0.01, 50)}, "1"),
        ({"rear": (8.4 + FASTEST - 6 + 1.5 * 6 + 0.01, 50)}, "0"),
        ({"front": (-1, 30)}, "1"),
    ],
)
def test_a_critical_gap_is_foreseen_if_it_showed_1500_ms_earlier(side, others, last):
    t = among(side, FASTEST - 6, length=151, **others)
    assert spelt(traffic.foreseen(t, side)) == "0" * 150 + last


@pytest.mark.parametrize(("place", "theirs"), [("rear", 46), ("front", 34)])
@pytest.mark.parametrize(
    ("danger", "metres"), [("imminent", 8.4), ("doubtful", 8.4 + 4 * 6 + 2 * 40)]
)
def test_a_danger_ahead_or_behind_takes_the_speeds_as_they_are(side, place, theirs, danger, metres):
    """A careful ECU may look 4 s ahead and want 2 s of headway."""
    t = among(side, 40, **{place: (around(metres), theirs)})
    assert spelt(getattr(traffic, danger)(t, side)) == "10"


def test_a_vehicle_ahead_that_was_not_recorded_accuses_nobody(side):
    t = among(side, 20, front=None)
    assert [spelt(each(t, side)) for each in (traffic.critical, traffic.imminent)] == ["0", "0"]
    assert t.basis.assumptions == {"no vehicle is ahead in the next lane"}
    assert spelt(traffic.doubtful(t, side)) == "?"
