"""The causes and the clocks of a transition demand, one tick at a time."""

import pytest

from acsf_ctrl.kernel.later.handover import boundary_ahead, hand_over
from acsf_ctrl.signals import Reason
from tests.kernel.drive import NAN, kmh, label
from tests.kernel.interpreted import interpreted_only
from tests.kernel.later_scene import scene

pytestmark = interpreted_only

NOTICE = 1020
CLEAR = (Reason.NONE, NOTICE)
# At 32 m/s the products and quotients are exact.
EXACT = {"lane.speed": 32}
CRAWLING = {"lane.speed": 0.5, "later.transition_ticks": 1040}
CURVE_IN_2_S = {"curve_distance": 64, "curve_curvature": -3.001 / 32**2}
LONG_NOTICE = {"later.missing_marking_ticks": 1520}


def watched(*parts, fault=Reason.NONE):
    now = scene(*parts)
    hand_over(*now, fault)
    return now


def demand(cause, ticks_left, **flags):
    fields = {"cause": cause, "ticks_left": ticks_left, **flags}
    return {f"handover.{name}": value for name, value in fields.items()}


@pytest.mark.parametrize(
    ("given", "found"),
    [
        ({}, CLEAR),
        ({"lane_right_seen": 0}, (Reason.NO_MARKING, 0)),
        ({"lane.curvature": 2.9 / 32**2}, CLEAR),
        ({"lane.curvature": -2.901 / 32**2}, (Reason.TIGHT_CURVE, 0)),
        ({"motorway": 0}, (Reason.NO_MOTORWAY, NOTICE)),
        ({"lane.speed": kmh(130) + kmh(0.3)}, CLEAR),
        ({"lane.speed": kmh(130.301)}, (Reason.TOO_FAST, NOTICE)),
        (CURVE_IN_2_S, (Reason.TIGHT_CURVE, 200)),
        (CURVE_IN_2_S | {"curve_curvature": 3 / 32**2}, CLEAR),
        ({"boundary_distance": 16}, (Reason.BOUNDARY_AHEAD, 50)),
        ({"boundary_distance": -16}, (Reason.BOUNDARY_AHEAD, 0)),
        ({"marking_end_distance": 32}, (Reason.NO_MARKING, 100)),
        # It looks 0.1 s beyond the notice, and reckons with at least 1 m/s.
        (CRAWLING | {"boundary_distance": 10.5}, (Reason.BOUNDARY_AHEAD, 1040)),
        (CRAWLING | {"boundary_distance": 10.5005}, (Reason.NONE, 1040)),
        (LONG_NOTICE | {"marking_end_distance": 15 * 32}, (Reason.NO_MARKING, 1500)),
        (LONG_NOTICE | {"boundary_distance": 15 * 32}, CLEAR),
        # The nearest counts.
        (CURVE_IN_2_S | {"boundary_distance": 32}, (Reason.BOUNDARY_AHEAD, 100)),
        (CURVE_IN_2_S | {"boundary_distance": 64}, (Reason.TIGHT_CURVE, 200)),
        (CURVE_IN_2_S | {"motorway": 0}, (Reason.TIGHT_CURVE, 200)),
    ],
    ids=label,
)
def test_the_nearest_boundary_and_the_ticks_until_it(given, found):
    assert boundary_ahead(*scene(EXACT, given)) == found


def test_without_a_cause_not_even_a_halt_is_a_manoeuvre():
    now = watched({"lane.speed": 0})
    now.expect(demand(Reason.NONE, 0, demand_ticks=0, red=False, manoeuvring=False))


@pytest.mark.parametrize(
    ("given", "ticks"),
    [
        ({}, NOTICE),
        ({"lane.tracked_side": -1}, NOTICE),
        ({"lane.tracked_side": 0}, 0),
        ({"auto.can_steer": False}, 0),
        ({"lead_distance": NAN}, 0),
    ],
    ids=label,
)
def test_after_a_failure_it_halts_in_its_lane_and_at_once_if_it_cannot_drive(given, ticks):
    now = watched(given, fault=Reason.INPUT_INVALID)
    now.expect(
        demand(Reason.INPUT_INVALID, ticks, red=True, stay_in_lane=True, manoeuvring=ticks == 0)
    )


def test_no_demand_waits_longer_than_14_5_s():
    watched({"motorway": 0, "later.transition_ticks": 2000}).expect(
        demand(Reason.NO_MOTORWAY, 1450)
    )


def test_an_emergency_is_red_and_keeps_to_the_lane():
    now = watched({"auto.emergency": True})
    now.expect(demand(Reason.COLLISION_DANGER, NOTICE, red=True, stay_in_lane=True))


@pytest.mark.parametrize(
    ("given", "cause", "ticks", "stays"),
    [
        ({"boundary_distance": 60}, Reason.BOUNDARY_AHEAD, 200, True),
        ({"lane.speed": 40}, Reason.TOO_FAST, NOTICE, False),
        ({"lane.speed": 40, "handover.stay_in_lane": True}, Reason.TOO_FAST, NOTICE, True),
        ({"belt_fastened": 0}, Reason.BELT_UNDONE, 280, False),
        ({"seat_occupied": 0}, Reason.SEAT_LEFT, 80, False),
    ],
    ids=label,
)
def test_only_a_boundary_of_the_road_rules_out_the_nearside(given, cause, ticks, stays):
    watched(given).expect(demand(cause, ticks, stay_in_lane=stays, red=False, demand_ticks=1))


@pytest.mark.parametrize(
    ("left", "cause"), [(81, Reason.BELT_UNDONE), (82, Reason.SEAT_LEFT)], ids=["as soon", "sooner"]
)
def test_a_second_cause_takes_over_only_if_it_is_due_sooner(left, cause):
    watched(demand(Reason.BELT_UNDONE, left), {"seat_occupied": 0}).expect(demand(cause, 80))


@pytest.mark.parametrize(
    ("age", "left", "red"), [(400, 600, False), (401, 600, True), (50, 50, False), (51, 50, True)]
)
def test_a_demand_turns_red_after_4_s_or_halfway(age, left, red):
    now = watched(demand(Reason.NO_MOTORWAY, left + 1, demand_ticks=age - 1))
    now.expect(demand(Reason.NO_MOTORWAY, left, demand_ticks=age, red=red, manoeuvring=False))


@pytest.mark.parametrize(
    ("given", "begun"),
    [
        ({"handover.ticks_left": 1}, True),
        ({"lane.speed": 0.05}, False),
        ({"lane.speed": 0.049}, True),
        ({"handover.manoeuvring": True}, True),
    ],
    ids=label,
)
def test_the_manoeuvre_begins_on_time_or_at_a_halt_and_is_red(given, begun):
    now = watched(demand(Reason.NO_MOTORWAY, 500), given)
    now.expect({"handover.manoeuvring": begun, "handover.red": begun})


@pytest.mark.parametrize(
    ("allowed", "warned", "cause", "left"),
    [
        (280, 139, Reason.NONE, 0),
        (280, 140, Reason.INATTENTIVE, 140),
        (281, 140, Reason.INATTENTIVE, 141),
        (280, 300, Reason.INATTENTIVE, 0),
    ],
)
def test_inattention_is_a_demand_halfway_from_warning_to_manoeuvre(allowed, warned, cause, left):
    away = {"driver_attentive": 0, "handover.inattentive_ticks": 280 + warned - 1}
    watched(away, {"later.inattentive_ticks": allowed}).expect(demand(cause, left))


def test_one_look_at_the_road_resets_the_clock():
    watched({"handover.inattentive_ticks": 300}).expect({"handover.inattentive_ticks": 0})
