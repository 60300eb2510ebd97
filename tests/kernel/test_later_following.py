"""The speed of B2 and E, one tick at a time. The figures are worked by hand."""

import math

import pytest

from acsf_ctrl.kernel.later.following import choose_accel, wanted_speed, watch_lead
from acsf_ctrl.signals import Phase, Reason
from tests.kernel.drive import NAN, kmh, label
from tests.kernel.interpreted import interpreted_only
from tests.kernel.later_scene import changing, scene, vehicle

pytestmark = interpreted_only

EAGER = {"set_speed": 36}
HALTING = {"handover.cause": Reason.SEAT_LEFT, "handover.manoeuvring": True}
NEXT_LANE = vehicle("left_front", 70, 30) | vehicle("right_front", 73, 30)
KEPT = 29 / 30
"""The share of the lead's acceleration that a filter of 0.3 s keeps for a tick."""


def known_lead(distance, speed, accel=0):
    """It was there in the last tick, and will be found to have this acceleration."""
    before = vehicle("auto.lead", distance, speed) | {"auto.lead_accel": accel / KEPT}
    return vehicle("lead", distance, speed) | before


def following(distance, speed):
    return vehicle("auto.lead", distance, speed)


def requested(*parts, needed=0.0, crowded=False):
    now = scene({"auto.lead_distance": 1000}, *parts)
    choose_accel(*now, needed, crowded)
    return now.state.auto.accel


def settles_at(accel, *parts, **arguments):
    """From nearby, so that the limit on the jerk hides nothing."""
    found = requested({"auto.accel": accel + 0.02}, *parts, **arguments)
    return math.isclose(found, accel, abs_tol=1e-9)


@pytest.mark.parametrize(
    ("set_speed", "wanted"), [(25, 25), (0, 30), (-1, 30), (0.5, kmh(30)), (50, kmh(129.8))]
)
def test_the_wanted_speed_is_the_set_one_or_that_at_activation(set_speed, wanted):
    assert wanted_speed(*scene({"set_speed": set_speed})) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("distance", "speed", "accel"),
    [
        (50, 19.97, -3 * KEPT - 0.03 / 0.3),
        (48, 22, -3 * KEPT + 2 / 0.3),
        (47.999, 20, 0),
        (50, 17.999, 0),
    ],
)
def test_the_leads_acceleration_is_filtered_until_a_jump_shows_another_lead(distance, speed, accel):
    now = scene(following(50, 20), {"auto.lead_accel": -3}, vehicle("lead", distance, speed))
    watch_lead(*now)
    now.expect(following(distance, speed), {"auto.lead_accel": accel})


def test_absurd_readings_of_the_lead_are_bounded():
    now = scene(vehicle("lead", 1e300, 1e300))
    assert watch_lead(*now) == 0
    now.expect(following(10_000, 200))


@pytest.mark.parametrize(
    ("given", "needed"),
    [
        # The room is the distance less 2.5 m and 0.3 s of closing, and at least 0.1 m.
        (known_lead(30.5, 20), 10**2 / (2 * 25)),
        (known_lead(1, 29), 1 / (2 * 0.1)),
        (known_lead(10, 31), 0),
        # Behind a lead that brakes at over 1 m/s², it has that and the lead's stopping distance.
        (known_lead(52.5, 30, -3), 30**2 / (2 * (50 + 150))),
        (known_lead(52.5, 30, -0.999), 0),
        (known_lead(3.5, 0.5, -2) | {"lane.speed": 0.5}, 0.5**2 / (2 * (1 + 0.0625))),
        (known_lead(3.5, 0.3) | {"auto.lead_speed": 0.6, "lane.speed": 0.3}, 0),
    ],
    ids=label,
)
def test_the_deceleration_that_avoids_the_lead(given, needed):
    assert watch_lead(*scene(given)) == pytest.approx(needed)


@pytest.mark.parametrize(("room", "begins"), [(150, False), (149.99, True)])
def test_an_emergency_begins_over_0_3_short_of_the_calibrated_deceleration(room, begins):
    now = scene(known_lead(room + 2.5 + 9, 0), {"later.deceleration": 3.3})
    watch_lead(*now)
    now.expect({"auto.emergency": begins})


@pytest.mark.parametrize(
    ("speed", "lead", "goes_on"),
    [
        (0.1, known_lead(50, 0), True),
        (0.099, known_lead(50, 0), False),
        pytest.param(4, known_lead(6.5, 4, -2), True, id="needs 1 m/s2"),
        pytest.param(4, known_lead(6.51, 4, -2), False, id="needs less"),
        (0.05, known_lead(50, -1), True),
        (0.049, known_lead(50, -1), False),
    ],
    ids=label,
)
def test_an_emergency_ends_at_a_halt_or_once_the_gap_holds(speed, lead, goes_on):
    now = scene(lead, {"lane.speed": speed, "auto.emergency": True})
    watch_lead(*now)
    now.expect({"auto.emergency": goes_on})


@pytest.mark.parametrize("blind", [{"front_sensor_ok": 0}, {"lead_speed": NAN}], ids=label)
@pytest.mark.parametrize(
    ("began", "speed", "needed"), [(True, 0.05, 4), (True, 0.049, 0), (False, 30, 0)]
)
def test_without_the_front_sensor_an_emergency_goes_on_to_a_halt(blind, began, speed, needed):
    now = scene(blind, {"auto.emergency": began, "lane.speed": speed})
    assert watch_lead(*now) == needed
    now.expect({"auto.emergency": needed > 0})


@pytest.mark.parametrize(("needed", "braking"), [(1, 5), (4, 6), (7, 10)])
def test_an_emergency_brakes_at_once_with_half_as_much_again(needed, braking):
    assert requested({"auto.emergency": True}, needed=needed) == -braking


@pytest.mark.parametrize(
    ("before", "set_speed", "after"), [(0.5, 36, 0.54), (0.5, 20, 0.46), (-10, 30, -3.66)]
)
def test_the_request_changes_at_4_a_second_from_within_its_limit(before, set_speed, after):
    assert requested({"auto.accel": before, "set_speed": set_speed}) == pytest.approx(after)


@pytest.mark.parametrize(
    ("set_speed", "accel"), [(30, 0), (31, 0.6), (29, -0.6), (36, 1.2), (20, -1)]
)
def test_cruising_closes_on_the_set_speed_gently(set_speed, accel):
    assert settles_at(accel, {"set_speed": set_speed})


@pytest.mark.parametrize(("needed", "accel"), [(1, 0), (1.001, -1.1011), (3, -3.3), (3.6, -3.7)])
def test_a_need_over_1_is_met_with_a_tenth_more(needed, accel):
    assert settles_at(accel, needed=needed)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("trailed", "accel"), [(0.5, 1.2), (0.5001, 0)])
def test_it_does_not_speed_up_into_a_curve_that_will_be_too_tight_in_1_6_s(trailed, accel, side):
    curve = {"lane.curvature": side / 16**2, "lane.speed": 16, "later.ay_ceiling": 3}
    curve["centring.trailing_curvature"] = side * (1 - trailed) / 16**2
    assert settles_at(accel, EAGER, curve)


def test_it_drops_back_from_a_neighbour():
    assert settles_at(-1, EAGER, crowded=True)


@pytest.mark.parametrize(
    ("given", "accel"),
    [
        ({"handover.cause": Reason.BELT_UNDONE}, 0),
        (HALTING | {"handover.braking": True}, -0.8 * 3.7),
        # Waiting for the nearside, it keeps 1.5 m/s over the lowest speed for a lane change.
        (HALTING | {"later.change_v_min": 28.499}, -0.5),
        (HALTING | {"later.change_v_min": 28.5}, 0),
    ],
    ids=label,
)
def test_a_hand_over_never_speeds_up(given, accel):
    assert settles_at(accel, EAGER, given)


@pytest.mark.parametrize(
    ("given", "accel"),
    [
        ({}, 0),
        ({"auto.accel": -1}, -0.96),
        ({"lane.speed": 0.05}, 0.46),
        ({"handover.manoeuvring": False}, 0.46),
    ],
    ids=label,
)
def test_a_manoeuvre_at_a_standstill_stops_pulling_away_at_once(given, accel):
    pulling_away = {"lane.speed": 0.049, "auto.accel": 0.5}
    assert requested(HALTING, pulling_away, given) == pytest.approx(accel)


@pytest.mark.parametrize(
    ("given", "accel"),
    [
        (following(75, 30), 0),
        (following(75, 28), -2 / 2.5),
        (following(79, 30), 1 / 2.5),
        (following(2.1 * 30, 29) | {"later.time_gap": 2}, -1 / 2.1),
        (following(2.9 * 30, 29) | {"later.time_gap": 3}, -1 / 2.9),
        (following(2 * 4 + 1.2, 3) | {"later.time_gap": 2, "lane.speed": 4}, -1 / 2.1),
        (following(5, 0) | {"lane.speed": 0}, 0),
        (following(10, 0) | {"front_sensor_ok": 0}, 1.2),
    ],
    ids=label,
)
def test_following_closes_a_quarter_of_the_surplus_gap_a_second(given, accel):
    assert settles_at(accel, EAGER, given)


@pytest.mark.parametrize(
    ("given", "accel"),
    [
        (changing(Phase.ANNOUNCED), 1.2),
        (changing(Phase.APPROACHING), -0.5),
        (changing(Phase.CROSSING), -0.5),
        (changing(Phase.CROSSING) | {"left_front_distance": 10}, -1),
        (changing(Phase.CROSSING) | following(68, 30), -0.7),
        (changing(Phase.CROSSING) | {"left_rear_speed": NAN}, 1.2),
        (changing(Phase.RETURNING), 1.2),
    ],
    ids=label,
)
def test_between_two_lanes_it_follows_both(given, accel):
    assert settles_at(accel, EAGER, NEXT_LANE, given)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("overlap", "distance", "accel"),
    [(0.5, 9.99, -1), (0.5, 10.01, 1.2), (0.01, -2, -1), (0, -2, 1.2)],
)
def test_it_follows_the_old_lane_unless_1_in_20_clears_it(overlap, distance, accel, side):
    across = {"change.crossed": True, "lane.offset": -side * (1 + overlap)}
    old_lane = vehicle("right_front" if side == 1 else "left_front", distance, 0)
    assert settles_at(accel, EAGER, changing(Phase.CROSSING, side), across, old_lane)
    assert settles_at(accel, EAGER, across, old_lane), "also once the change has been given up"


@pytest.mark.parametrize(("offset", "place"), [(0.01, "left_front"), (0, "right_front")])
def test_in_a_lane_that_is_too_narrow_it_follows_the_side_that_it_is_on(offset, place):
    lane = {"lane.half_width": 0.5, "lane.offset": offset}
    assert settles_at(-1, EAGER, lane, vehicle(place, 2, 0))


@pytest.mark.parametrize(
    ("speed", "given", "allowed"),
    [
        # With 0.5 of the 3 m/s² in reserve, a radius of 250 m allows 25 m/s.
        (25.5, {"lane.curvature": -1 / 250}, 25),
        (25.5, {"curve_curvature": -1 / 250, "curve_distance": -5}, 25),
        # It slows for that at 1 m/s², over 10 km at most.
        (30.5, {"curve_curvature": 1 / 250, "curve_distance": (30**2 - 25**2) / 2}, 30),
        (145, {"curve_curvature": 1 / 250, "curve_distance": 1e300}, math.sqrt(25**2 + 20_000)),
    ],
    ids=label,
)
def test_it_sheds_the_speed_that_a_curve_does_not_allow_in_a_second(speed, given, allowed):
    assert settles_at(allowed - speed, {"lane.speed": speed}, given)


@pytest.mark.parametrize(
    "given", [{"curve_distance": 0}, {"curve_distance": NAN, "curve_curvature": 0.1}], ids=label
)
def test_a_straight_or_an_invalid_preview_does_not_slow_it(given):
    assert settles_at(1.2, EAGER, given)
