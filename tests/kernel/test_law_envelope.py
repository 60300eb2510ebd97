"""The envelope's design figures, one tick at a time. test_envelope.py has the legal limits."""

import math

import pytest

from acsf_ctrl.kernel.ceiling import foresee_ceiling
from acsf_ctrl.kernel.envelope import (
    let_go,
    limited_curvature,
    parking_curvature,
    torque_share,
    watch_swing,
)
from acsf_ctrl.kernel.state import Correction, Source
from tests.kernel.drive import ACTIVE, NAN
from tests.kernel.interpreted import interpreted_only
from tests.kernel.laws import bit_of, given, limits_with, near, state_with

pytestmark = interpreted_only

JERK_STEP = 0.04  # 4 m/s³ for a tick
TOPS = [16.0, 28.0, 36.0, math.inf]


def steering_with(**fields):
    return state_with(steering=fields).steering


def foreseen(speed, ceilings, acceleration=0.0):
    limits = limits_with(band_top=TOPS, ay_ceiling=ceilings, ay_legal=[c + 0.1 for c in ceilings])
    steering = steering_with(last_speed=1e3, acceleration=acceleration)
    return foresee_ceiling(limits, steering, given(speed=speed))


@pytest.mark.parametrize(("change", "then"), [(0.03, 1.1), (-0.995, -4.025), (1, 1), (-1, 1)])
def test_acceleration_is_filtered_at_5_per_s_and_ignores_jumps(change, then):
    steering = steering_with(last_speed=20.0, acceleration=1.0)
    foresee_ceiling(limits_with(), steering, given(speed=-20.0 - change))
    assert (steering.acceleration, steering.last_speed) == near((then, 20 + change))


@pytest.mark.parametrize(
    ("speed", "acceleration", "ceiling"),
    [
        (16.0, 0, 2.0),
        (16.001, 0, 2.5),
        (25.0, 2, 2.5),
        (25.001, 2, 1.0),
        (19.001, -2, 2.5),
        (19.0, -2, 2.0),
        (27.0, 8, 1.0),  # through the third range into the fourth
        (36.001, 0, 1.5),
    ],
)
def test_the_ceiling_is_the_least_of_the_next_1_5_s(speed, acceleration, ceiling):
    assert foreseen(speed, [2.0, 2.5, 1.0, 1.5], acceleration) == ceiling


@pytest.mark.parametrize(("speed", "ceiling"), [(20.999, 0.3 + 2.45), (21.0, 2.9)])
def test_5_m_s_above_a_very_low_first_range_the_drop_is_cut_to_2_45(speed, ceiling):
    assert foreseen(speed, [0.2, 2.9, 2.9, 2.9]) == near(ceiling)


def asked(wanted, before=None, *, measured=0.0, speed=10.0, ceiling=2.0, limits=None, **parts):
    """The lateral acceleration that comes out for a wanted one, and the envelope's memory."""
    yaw_rate = parts.pop("yaw_rate", measured / speed if speed else 0.0)
    state = state_with(steering={"source": Source.LANE_KEEPING} | (before or {}), **parts)
    inputs = given(speed=speed, lateral_accel=measured, yaw_rate=yaw_rate)
    curvature = limited_curvature(limits or limits_with(), state, inputs, wanted / 100, ceiling)
    return curvature * 100, state.steering


@pytest.fixture(params=[1, -1], ids=["left", "right"])
def sign(request):
    return request.param


@pytest.mark.parametrize(
    ("before", "wanted", "then"),
    [
        (0.0, 1.0, JERK_STEP),
        (1.0, 1.01, 1.01),
        (1.7, 9.0, 1.71),  # a thirtieth of the way: 0.3 s
        (2.5, 9.0, 2.5 - JERK_STEP),
        (2.01, 9.0, 2.0),
    ],
)
def test_the_request_moves_at_4_m_s3_and_nears_the_ceiling_gently(before, wanted, then, sign):
    assert asked(sign * wanted, {"lateral_accel": sign * before})[0] == near(sign * then)


@pytest.mark.parametrize(
    ("measured", "wanted", "start", "then"),
    [
        (0.5, 1.5, 0.5, 0.5),
        (1.4, 0.5, 0.5, 0.5),
        (1.8, 0.5, 0.8, 0.8),  # no further than 1 m/s² from the vehicle's own
        (-1.8, 0.5, 0.8, -0.8),
        (-0.5, 1.5, 0.0, JERK_STEP),
        (2.5, 2.5, 1.96, 1.96),  # half a second of jerk, less this tick's
    ],
)
def test_taking_over_starts_from_the_vehicle_s_own_and_owes_that_jerk(
    measured, wanted, start, then, sign
):
    before = {"source": Source.NOBODY}
    ay, steering = asked(sign * wanted, before, measured=sign * measured, ceiling=2.6)
    assert (ay, steering.jerk_debt) == near((sign * then, max(start - JERK_STEP, 0)))


def test_only_a_stability_correction_starts_against_the_vehicle_s_turn():
    parts = {"measured": -1.8, "csf": {"kind": Correction.STABILITY}}
    assert asked(0.5, {"source": Source.NOBODY}, **parts)[0] == near(JERK_STEP)


@pytest.mark.parametrize(
    ("source", "steering", "measured", "before", "unrest"),
    [
        (Source.NOBODY, False, 0.7, 0.0, 0.58),
        (Source.NOBODY, False, -0.5, 0.0, 0.58),
        (Source.LANE_KEEPING, True, 0.7, 0.0, 0.58),
        (Source.LANE_KEEPING, False, 0.7, 0.0, 0.0),
        (Source.NOBODY, False, 0.7, 0.9, 0.896),
        (Source.NOBODY, False, 9.0, 0.0, 1.0),
    ],
)
def test_a_foreign_swing_of_up_to_1_m_s2_is_forgotten_at_0_4_m_s3(
    source, steering, measured, before, unrest
):
    """The swing is what a filter of 0.3 s has yet to follow."""
    memory = {"source": source, "earlier_measured": 0.1, "unrest": before}
    state = state_with(steering=memory, driver={"steering": steering})
    watch_swing(state, given(lateral_accel=measured))
    assert state.steering.unrest == near(unrest)


@pytest.mark.parametrize(
    ("mode", "before", "ceiling", "then"),
    [
        (ACTIVE, 0.0, 2.0, JERK_STEP / 1.8),
        (ACTIVE, 1.5, 2.0, 1.5 + (1.8 - 1.5) / 30),
        (ACTIVE, 0.0, 0.4, 0.3 / 30),
        (0, 0.0, 2.0, JERK_STEP),
    ],
)
def test_lane_keeping_asks_less_and_more_slowly_of_a_swinging_vehicle(mode, before, ceiling, then):
    """A quarter of the swing comes off, but no more than a quarter of the ceiling."""
    memory = {"unrest": 0.8, "lateral_accel": before}
    assert asked(9.0, memory, ceiling=ceiling, b1={"mode": mode})[0] == near(then)


@pytest.mark.parametrize(
    ("speed", "yielded", "yaw_rate", "before", "then"),
    [
        (7.0, 0.1, -0.1, 0.9, -0.7 + 2 / 1.24),
        (7.0, 0.0, -0.1, 0.9, 0.9 + 1.1 / 36),
        (10.0, 0.1, -0.2, 0.5, 0.5 + JERK_STEP),
        (7.0, 0.1, -1e308, -2.01, -2.0),
    ],
)
def test_a_slow_vehicle_is_led_back_gently_from_the_driver_s_path(
    speed, yielded, yaw_rate, before, then, sign
):
    """At 7 m/s the body leads by 0.06 s, so the request may lead by the ceiling over 1.24."""
    memory = {"yielded": yielded, "lateral_accel": sign * before}
    _, steering = asked(sign * 90.0, memory, speed=speed, yaw_rate=sign * yaw_rate)
    assert steering.lateral_accel == near(sign * then)


@pytest.mark.parametrize(
    ("speed", "measured", "then"), [(9.62, -0.5, -0.5), (9.63, -0.5, 1 / 30), (5.0, -1.5, -1.0)]
)
def test_a_slow_vehicle_is_taken_over_from_its_own_up_to_the_ceiling(speed, measured, then):
    """Slow is under 0.55 * 2.8 m / 0.16 s."""
    _, steering = asked(9.0, {"source": Source.NOBODY}, measured=measured, speed=speed, ceiling=1.0)
    assert steering.lateral_accel == near(then)


@pytest.mark.parametrize(
    ("speed", "yaw_rate", "then"),
    [(3.0, 0.04, 0.12), (-3.0, -0.04, 0.12), (0.5, 0.2, 0.1), (3.0, NAN, 0.0)],
)
def test_a_slow_vehicle_is_taken_over_on_its_path_whatever_the_body_s_swing(speed, yaw_rate, then):
    """Pulling away in a turn, the body measures more than speed times yaw rate."""
    motion = {"measured": 0.19, "speed": speed, "yaw_rate": yaw_rate}
    validity = {"unusable": math.isnan(yaw_rate) * bit_of("yaw_rate")}
    _, steering = asked(0.0, {"source": Source.NOBODY}, validity=validity, **motion)
    assert steering.lateral_accel == near(then)


def test_a_slow_vehicle_nears_the_ceiling_more_gently_by_its_swing():
    _, steering = asked(90.0, {"lateral_accel": 1.7}, speed=5.0)
    assert steering.lateral_accel == near(1.7 + 0.3 / 100 / (0.3 + 0.55 * 2.8 / 5 - 0.16))


@pytest.mark.parametrize(
    ("mode", "before", "wanted", "then"),
    [
        (ACTIVE, 1.0, 0.0, 1 - JERK_STEP),
        (ACTIVE, 1.0, 1.5, 1),
        (ACTIVE, 0.0, 1.0, 0),
        (0, 1.0, 0.0, 1),
    ],
)
def test_only_b2_and_e_may_straighten_while_in_debt(mode, before, wanted, then, sign):
    memory = {"lateral_accel": sign * before, "jerk_debt": 0.5}
    ay, steering = asked(sign * wanted, memory, auto={"mode": mode})
    assert (ay, steering.jerk_debt) == near((sign * then, 0.5 - JERK_STEP))


def test_parking_pays_its_debt_too():
    steering = steering_with(source=Source.STABILITY, lateral_accel=0.6, jerk_debt=0.5)
    assert parking_curvature(limits_with(), steering, given(speed=2.0)) == near(0.6 / 4)


@pytest.mark.parametrize(("braking", "swing"), [(2.0, 0), (3.0, 0), (7.0, 0.55 * 2.8 * 4 / 100)])
def test_braking_at_over_3_m_s2_leaves_room_for_the_body_s_swing(braking, swing):
    ay, _ = asked(9.0, {"lateral_accel": 1.7, "acceleration": -braking})
    assert ay == near(1.7 + (2 / (1 + swing) - 1.7) / 30)


def test_the_last_of_a_debt_leaves_room_to_move():
    ay, steering = asked(1.0, {"jerk_debt": 0.03})
    assert (ay, steering.jerk_debt) == near((0.01, 0))


def test_a_request_over_the_legal_limit_drops_to_it_at_once(sign):
    limits = limits_with(ay_legal=[1.5, 3.0, 3.0, 3.0])
    before = {"lateral_accel": sign * 1.9, "jerk_debt": 0.1}
    ay, steering = asked(sign * 1.9, before, speed=-10.0, limits=limits)
    assert (ay, steering.jerk_debt) == near((sign * 1.5, 0.1 + 0.4 - JERK_STEP))


@pytest.mark.parametrize("before", [0.5, 0.9])
def test_the_steering_lock_bounds_the_request(before):
    ay, _ = asked(1.5, {"lateral_accel": before}, limits=limits_with(max_curvature=0.005))
    assert ay == near(0.5)


@pytest.mark.parametrize(
    ("speed", "squared", "slower"), [(0.0, 1.0, 1 + 4 * (0.55 * 2.8 - 0.16)), (60.0, 3600, 60 / 50)]
)
def test_the_request_moves_more_slowly_at_a_crawl_and_at_top_speed(speed, squared, slower):
    assert asked(90.0, speed=speed)[0] * squared / 100 == near(JERK_STEP / slower)


@pytest.mark.parametrize(("wheelbase", "lag"), [(1.4, 0.08), (2.8, 0.16), (5.6, 0.16)])
def test_a_short_vehicle_s_steering_hides_less_of_its_swing(wheelbase, lag):
    _, steering = asked(90.0, speed=4.0, limits=limits_with(wheelbase=wheelbase))
    assert steering.lateral_accel == near(JERK_STEP / (1 + 4 * (0.55 * wheelbase / 4 - lag)))


def test_the_speed_is_kept_from_overflow():
    assert asked(9.0, {"lateral_accel": 1.0}, speed=1e200)[0] * 1e300 / 100 == near(1.0)


@pytest.mark.parametrize(
    ("learnt", "ay", "measured", "then"),
    [
        (0.1, 0.5, 2.5, 0.11),
        (0.1, -0.5, -2.5, 0.11),
        (0.1, 0.0, 2.5, 0.11),
        (0.1, 0.5, 1.5, 0.09),
        (0.0, 0.5, 1.5, 0.0),
        (0.5, 0.5, 2.5, 0.5),
    ],
)
def test_overshoot_is_learnt_at_2_per_s_up_to_a_quarter_of_the_ceiling(learnt, ay, measured, then):
    _, steering = asked(ay, {"overshoot": learnt, "lateral_accel": ay}, measured=measured)
    assert steering.overshoot == near(then)


def test_overshoot_comes_off_the_ceiling():
    ay, _ = asked(9.0, {"overshoot": 0.3, "lateral_accel": 1.4}, measured=2.0)
    assert ay == near(1.4 + 0.3 / 30)


def test_an_absurd_measurement_counts_as_100_m_s2():
    assert asked(0.0, measured=1e9, ceiling=50.0)[1].overshoot == near(1.0)


@pytest.mark.parametrize(
    ("lost", "inputs", "overshoot"),
    [
        (None, {}, 0.11),
        ("speed", {"speed": NAN}, 0.11),
        ("lateral_accel", {"measured": NAN}, 0.06),
    ],
)
def test_automated_driving_has_its_own_limit_and_outlasts_a_lost_input(lost, inputs, overshoot):
    limits = limits_with()
    limits.later.ay_legal = 0.9
    ay, steering = asked(
        1.5,
        {"lateral_accel": 1.5, "overshoot": 0.1},
        limits=limits,
        auto={"mode": ACTIVE},
        lane={"speed": 10.0 if lost == "speed" else 20.0},
        validity={"unusable": bit_of(lost) if lost else 0},
        **{"measured": 2.5} | inputs,
    )
    assert (ay, steering.overshoot) == near((0.9, overshoot))


def test_letting_go_forgets_everything():
    steering = steering_with(lateral_accel=1.0, jerk_debt=1.0, overshoot=1.0)
    let_go(steering)
    assert (steering.lateral_accel, steering.jerk_debt, steering.overshoot) == (0, 0, 0)


@pytest.mark.parametrize(
    ("source", "blending", "ay", "planned", "curvature", "blends_on"),
    [
        (Source.NOBODY, True, 0.0, 0.1, 0.1, False),
        (Source.NOBODY, False, 0.0, 9.0, 0.2, False),
        (Source.PARKING, False, 0.0, 0.1, 0.1, False),
        (Source.PARKING, True, 0.2, 0.1, 0.06, True),
        (Source.STABILITY, False, 0.6, 0.1, 0.14, True),
        (Source.STABILITY, False, 0.0, 0.01, 0.01, False),
        (Source.STABILITY, False, 0.39, 0.1, 0.1, False),
        (Source.STABILITY, False, 2.0, 0.1, 0.2, True),
    ],
)
def test_parking_blends_in_only_from_another_function(
    source, blending, ay, planned, curvature, blends_on
):
    steering = steering_with(source=source, blending=blending, lateral_accel=ay)
    inputs = given(speed=2.0, park_curvature=planned)
    assert parking_curvature(limits_with(max_curvature=0.2), steering, inputs) == near(curvature)
    assert steering.blending == blends_on
    assert blends_on or steering.lateral_accel == near(curvature * 4)


@pytest.mark.parametrize(
    ("steering_nm", "torque", "before", "share"),
    [
        (1.0, 0.5, 0.0, 1.0),
        (1.0, 1.6, 0.3, 0.7),
        (2.0, 1.9, 0.3, 0.7),  # from 1.5 Nm at the latest
        (1.0, 9.0, 0.75, 0.25),
        (1.0, 9.0, 0.0, 0.98),
        (1.0, 0.0, 0.5, 0.5075),
    ],
)
def test_three_quarters_of_the_torque_yield_by_2_5_nm(steering_nm, torque, before, share):
    """Given up at 2 per second, and taken back at 0.75."""
    limits, steering = limits_with(steering_torque=steering_nm), steering_with(yielded=before)
    assert torque_share(limits, steering, given(driver_torque=torque)) == near(share)
