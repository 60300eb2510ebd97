"""Where on the road B2 and E drive, one tick at a time."""

import pytest

from acsf_ctrl.kernel.later.tactics import choose_lane, make_room
from acsf_ctrl.signals import Phase, Reason
from tests.kernel.drive import NAN, label
from tests.kernel.interpreted import interpreted_only
from tests.kernel.later_drive import LEFT, RIGHT
from tests.kernel.later_scene import NO_CHANGE, SIDES, changing, scene, vehicle

pytestmark = interpreted_only

DEMAND = {"handover.cause": Reason.SEAT_LEFT}
# At 25 m/s this tick adds 0.25 m to the straight.
HALTING = DEMAND | {"handover.manoeuvring": True, "lane.speed": 25, "auto.straight_for": 100}
SLOW_LEAD = vehicle("lead", 100, 20)
SWERVING = {"path.most_accel": 0.85}


def chosen(*parts):
    now = scene(*parts)
    choose_lane(*now)
    return now


def between(left, right):
    return {"left_clearance": left, "right_clearance": right}


def announced(side):
    return changing(Phase.ANNOUNCED, side) if side else NO_CHANGE


@pytest.mark.parametrize(
    ("given", "goal", "crowded"),
    [
        # It makes for 0.3 m more than the lateral distance, from 0.1 m left of the middle.
        (between(5, 5), 0, False),
        (between(0.75, 5), 0.1 - 0.3, False),
        (between(5, 0.75), 0.1 + 0.3, False),
        (between(0.749, 5), 0.1 - 0.301, True),
        (between(5, 0.749), 0.1 + 0.301, True),
        (between(1, 0.8), 0.1 + 0.1, False),
        (between(-1e300, -1e300), 0.1, True),
        # It keeps 0.2 m to the marking.
        (between(0, 5), -0.8, True),
        (between(5, 0) | {"lane.half_width": 0.9}, 0, True),
        (between(0, NAN), 0, False),
        (between(0, 5) | {"rear_sensor_ok": 0}, 0, False),
        (between(0, 5) | changing(Phase.CROSSING), 3.65, False),
    ],
    ids=label,
)
def test_it_makes_room_within_its_lane(given, goal, crowded):
    now = scene({"lane.offset": 0.1, "path.goal": 3.65}, given)
    assert make_room(*now) == crowded
    now.expect({"path.goal": goal})


@pytest.mark.parametrize("away", SIDES)
@pytest.mark.parametrize(
    ("offset", "given", "start"),
    [(0.9, {}, 0.8), (0.5, {}, 0.5), (0.1, {}, 0.2), (0.5, SWERVING, 0.2)],
)
def test_a_line_at_rest_skips_the_way_that_the_vehicle_has_come(offset, given, start, away):
    """The line is 0.2 m from the middle, and makes for 0.8 m."""
    neighbour = {f"{SIDES[-away]}_clearance": 0}
    now = scene({"lane.offset": away * offset, "path.offset": away * 0.2}, neighbour, given)
    make_room(*now)
    now.expect({"path.goal": away * 0.8, "path.offset": away * start})


@pytest.mark.parametrize(
    ("sway", "before", "after"), [(0.15, 0, 0), (0.151, 0, 100), (-0.151, 0, 100), (1, 300, 300)]
)
def test_e_indicates_only_after_a_second_without_swaying(sway, before, after):
    now = chosen({"lane.lateral_speed": sway, "change.pause_ticks": before})
    now.expect({"change.pause_ticks": after}, announced(0 if after else RIGHT))


@pytest.mark.parametrize(
    ("radius", "before", "after"), [(5000.5, 10, 10.3), (-5000, 10, 0), (1e9, 10_000, 10_000)]
)
def test_a_straight_has_a_radius_over_5_km(radius, before, after):
    now = chosen({"lane.curvature": 1 / radius, "auto.straight_for": before})
    now.expect({"auto.straight_for": after})


@pytest.mark.parametrize(
    ("given", "side"),
    [
        ({}, RIGHT),
        (SLOW_LEAD, LEFT),
        (SLOW_LEAD | {"right_lane_exists": 0}, LEFT),
        (SLOW_LEAD | vehicle("left_rear", 10, 30), 0),
        (vehicle("right_front", 100, 25), 0),
        ({"lane.curvature": 2.44 / 30**2}, RIGHT),
        ({"lane.curvature": 2.46 / 30**2}, 0),
        ({"curve_curvature": 2.46 / 30**2, "curve_distance": 900}, 0),
        ({"later.changes_by_itself": False}, 0),
        ({"handover.inattentive_ticks": 279}, RIGHT),
        ({"handover.inattentive_ticks": 280}, 0),
        ({"change.pause_ticks": 1}, 0),
        (DEMAND, 0),
    ],
    ids=label,
)
def test_when_e_changes_lane_by_itself(given, side):
    chosen(given).expect(announced(side), {"handover.braking": False})


@pytest.mark.parametrize("lost", [{"lane.tracked_side": 0}, {"auto.can_steer": False}], ids=label)
def test_a_change_ends_at_once_without_the_camera_or_the_steering(lost):
    now = chosen(changing(Phase.CROSSING), lost, {"handover.cause": Reason.SENSORS_FAILED})
    now.expect(NO_CHANGE, {"change.last_cause": Reason.SENSORS_FAILED})


@pytest.mark.parametrize(
    ("phase", "given", "after", "cause"),
    [
        (Phase.ANNOUNCED, {}, Phase.ANNOUNCED, Reason.NONE),
        (Phase.ANNOUNCED, {"lane.speed": 20}, Phase.NONE, Reason.TOO_SLOW),
        (Phase.ANNOUNCED, DEMAND, Phase.NONE, Reason.SEAT_LEFT),
        (Phase.APPROACHING, {"lane.speed": 20}, Phase.APPROACHING, Reason.NONE),
        (Phase.APPROACHING, {"lane.curvature": 2.46 / 30**2}, Phase.APPROACHING, Reason.NONE),
        (Phase.APPROACHING, DEMAND, Phase.APPROACHING, Reason.NONE),
        (Phase.APPROACHING, {"left_lane_exists": 0}, Phase.RETURNING, Reason.NO_LANE),
    ],
    ids=label,
)
def test_once_it_moves_no_demand_curve_or_slowing_down_stops_a_change(phase, given, after, cause):
    chosen(changing(phase), given).expect({"change.phase": after, "change.last_cause": cause})


@pytest.mark.parametrize("side", SIDES)
def test_a_demand_leaves_only_an_announced_change_to_the_nearside(side):
    chosen(HALTING, announced(side)).expect(announced(RIGHT) if side == RIGHT else NO_CHANGE)


@pytest.mark.parametrize(
    ("given", "side"),
    [
        ({}, RIGHT),
        ({"later.nearside": LEFT, "right_lane_exists": 0}, LEFT),
        ({"later.change_v_min": 25}, RIGHT),
        # The straight behind it is 50 m and 1 m to spare.
        ({"auto.straight_for": 50.751}, RIGHT),
        ({"auto.straight_for": 50.75}, 0),
        # The straight ahead is 8 s and 50 m.
        ({"curve_curvature": -1 / 5000, "curve_distance": 250}, RIGHT),
        ({"curve_curvature": -1 / 5000, "curve_distance": 249.99}, 0),
        ({"curve_curvature": 1 / 5001, "curve_distance": 0}, RIGHT),
        # It is within 0.2 m of the line that it makes for.
        (SWERVING | {"path.goal": 0.5, "path.offset": 0.301}, RIGHT),
        (SWERVING | {"path.offset": 0.2}, 0),
        ({"path.goal": 0.5}, RIGHT),
        (vehicle("right_rear", 10, 25), 0),
    ],
    ids=label,
)
def test_the_manoeuvre_waits_for_a_way_to_the_nearside(given, side):
    now = chosen(HALTING, given)
    now.expect(announced(side), {"handover.braking": False, "handover.waited_ticks": 1})


@pytest.mark.parametrize(
    "given",
    [
        {"later.changes_by_itself": False},
        {"right_lane_exists": 0},
        {"later.change_v_min": 25.001},
        {"handover.stay_in_lane": True},
        {"handover.braking": True},
    ],
    ids=label,
)
def test_the_manoeuvre_brakes_in_its_lane_if_there_can_be_no_way_over(given):
    chosen(HALTING, given).expect(NO_CHANGE, {"handover.braking": True})


@pytest.mark.parametrize(("before", "after"), [(2998, 2999), (2999, 3000), (3000, 3000)])
def test_the_manoeuvre_waits_for_30_s(before, after):
    now = chosen(HALTING, vehicle("right_rear", 10, 25), {"handover.waited_ticks": before})
    now.expect({"handover.waited_ticks": after, "handover.braking": after == 3000})


@pytest.mark.parametrize(("given", "after"), [(HALTING, 3000), (DEMAND, 2999)], ids=label)
def test_an_attempt_during_the_manoeuvre_counts_as_waiting_and_goes_on(given, after):
    change = changing(Phase.APPROACHING, RIGHT)
    now = chosen(given, change, {"handover.waited_ticks": 2999})
    now.expect(change, {"handover.waited_ticks": after, "handover.braking": False})


@pytest.mark.parametrize(("given", "braking"), [(HALTING, True), (DEMAND, False)], ids=label)
def test_a_halt_that_cannot_wait_begins_during_a_change(given, braking):
    now = chosen(given, changing(Phase.CROSSING), {"handover.stay_in_lane": True})
    now.expect(changing(Phase.CROSSING), {"handover.braking": braking})
