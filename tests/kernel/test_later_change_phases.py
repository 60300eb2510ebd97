"""Each transition of the lane-change machine, on both sides of its condition."""

import pytest

from acsf_ctrl.kernel.later.lane_change import begin, carry_on, count_down_change
from acsf_ctrl.kernel.later.state import Owner
from acsf_ctrl.signals import Phase, Reason
from tests.kernel.interpreted import interpreted_only
from tests.kernel.later_scene import NO_CHANGE, SIDES, changing, scene, vehicle

pytestmark = interpreted_only

ENDED = NO_CHANGE | {"change.pause_ticks": 500, "path.goal": 0}
UNWARNED = {"change.last_cause": Reason.NONE, "change.warning_ticks": 0}
CROSSED = {"change.crossed": True}
TIMERS = ("change.warning_ticks", "change.cancel_ticks", "change.pause_ticks")


def ticked(phase, *parts, side=1, tick=200, gap=1.0, room=1.0, veto=Reason.NONE):
    """`gap` is from the tyre to the marking on that side, and `room` is that in mid-lane."""
    lane = {"lane.half_width": 0.75 + room, "lane.offset": side * (room - gap)}
    now = scene(changing(phase, side), lane, {"change.ticks": tick - 1, "path.goal": 9}, *parts)
    carry_on(*now, veto)
    return now


def warned(cause):
    return {"change.last_cause": cause, "change.warning_ticks": 200}


def turned_back(cause):
    return warned(cause) | {"change.phase": Phase.RETURNING, "path.goal": 0}


def closing_in(side, after_s, headway_s, spare):
    """6 m/s faster, and at the critical gap 0.1 s after that time."""
    distance = 6 * (after_s + 0.1) + (6 * 0.4 + 6**2 / 6) + 30 * headway_s + spare
    return vehicle(f"{SIDES[side]}_rear", distance, 36)


def test_a_new_change_forgets_the_last():
    now = scene(CROSSED, {"change.ticks": 700, "change.last_cause": Reason.EXPIRED})
    begin(now.state.change, Phase.ANNOUNCED, -1, Owner.SYSTEM)
    now.expect(
        changing(Phase.ANNOUNCED, -1), UNWARNED, {"change.ticks": 0, "change.crossed": False}
    )


def test_the_timers_run_down():
    now = scene(dict(zip(TIMERS, (3, 5, 7), strict=True)))
    count_down_change(now.state.change)
    now.expect(dict(zip(TIMERS, (2, 4, 6), strict=True)))


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("gap", "tick"),
    [
        # At 0.5 m/s² and 0.2 s late, these gaps take 0.2, 1.2 and 3.2 s.
        (-0.1, 360),
        (0.25, 260),
        pytest.param(2.25, 120, id="never within 1.2 s"),
    ],
)
def test_the_movement_begins_so_as_to_reach_the_marking_at_3_8_s(gap, tick, side):
    early = ticked(Phase.ANNOUNCED, side=side, gap=gap, tick=tick - 1)
    early.expect({"change.phase": Phase.ANNOUNCED})
    now = ticked(Phase.ANNOUNCED, side=side, gap=gap, tick=tick)
    lane_and_marking = 3.5 + 0.15
    now.expect(UNWARNED, changing(Phase.APPROACHING, side), {"path.goal": side * lane_and_marking})


def test_it_does_not_begin_if_the_marking_would_come_after_4_5_s():
    ticked(Phase.ANNOUNCED, tick=230).expect({"change.phase": Phase.APPROACHING})
    ticked(Phase.ANNOUNCED, tick=230, gap=1.001).expect(ENDED, warned(Reason.EXPIRED))


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(("spare", "phase"), [(-1e-3, Phase.ANNOUNCED), (1e-3, Phase.APPROACHING)])
def test_it_waits_for_a_gap_with_4_per_cent_more_headway(spare, phase, side):
    now = ticked(Phase.ANNOUNCED, closing_in(side, 2.2, 1.04, spare), side=side)
    now.expect(UNWARNED, {"change.phase": phase})


@pytest.mark.parametrize(
    ("owner", "phase"),
    [
        (Owner.INDICATOR, Phase.ANNOUNCED),
        (Owner.PROPOSAL, Phase.ANNOUNCED),
        (Owner.SYSTEM, Phase.APPROACHING),
    ],
)
def test_only_e_moves_without_a_hand_on_the_wheel(owner, phase):
    now = ticked(Phase.ANNOUNCED, {"change.owner": owner, "driver.holding": False})
    now.expect({"change.phase": phase})


def test_a_wait_that_runs_out_names_what_it_waited_for():
    now = ticked(Phase.ANNOUNCED, vehicle("left_rear", 10, 30), tick=231)
    now.expect(ENDED, warned(Reason.CRITICAL_GAP))


def test_a_veto_counts_until_a_tyre_is_at_the_marking():
    veto = Reason.NO_LANE
    ticked(Phase.ANNOUNCED, veto=veto).expect(ENDED, warned(veto))
    ticked(Phase.APPROACHING, veto=veto).expect(turned_back(veto))
    ticked(Phase.CROSSING, veto=veto).expect(UNWARNED, changing(Phase.CROSSING))


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(("speed", "after_s"), [(0.8, 0.6 / 0.8), (0.2, 0.6 / 0.5)])
def test_on_the_way_it_needs_2_per_cent_more_headway_at_the_marking(speed, after_s, side):
    def on_the_way(spare):
        behind, drift = closing_in(side, after_s, 1.02, spare), {"lane.lateral_speed": side * speed}
        return ticked(Phase.APPROACHING, behind, drift, side=side, gap=0.6)

    on_the_way(0.001).expect(UNWARNED, {"change.phase": Phase.APPROACHING})
    on_the_way(-0.001).expect(turned_back(Reason.CRITICAL_GAP))


def test_it_turns_back_if_the_tyre_is_not_at_the_marking_by_4_9_s():
    ticked(Phase.APPROACHING, tick=489).expect({"change.phase": Phase.APPROACHING})
    ticked(Phase.APPROACHING, tick=490).expect(turned_back(Reason.EXPIRED))


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("owner", "speed", "phase"),
    [
        (Owner.SYSTEM, 0.301, Phase.APPROACHING),
        (Owner.SYSTEM, 0.3, Phase.RETURNING),
        (Owner.PROPOSAL, 0.301, Phase.RETURNING),
    ],
)
def test_only_category_e_goes_on_after_that_if_it_is_getting_there(owner, speed, phase, side):
    late = {"change.owner": owner, "lane.lateral_speed": side * speed}
    ticked(Phase.APPROACHING, late, side=side, tick=490).expect({"change.phase": phase})


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(("gap", "phase"), [(0.001, Phase.APPROACHING), (0, Phase.CROSSING)])
def test_the_crossing_begins_with_the_tyre_at_the_marking(gap, phase, side):
    now = ticked(Phase.APPROACHING, side=side, gap=gap)
    now.expect({"change.phase": phase, "change.ticks": 200})


@pytest.mark.parametrize("side", SIDES)
def test_on_the_marking_half_a_second_of_headway_will_do(side):
    def on_the_marking(spare):
        return ticked(Phase.CROSSING, closing_in(side, 0, 0.5, spare), side=side, gap=-0.2)

    on_the_marking(0.001).expect(UNWARNED, {"change.phase": Phase.CROSSING})
    on_the_marking(-0.001).expect(turned_back(Reason.CRITICAL_GAP))


@pytest.mark.parametrize("side", SIDES)
def test_once_the_camera_has_moved_on_a_change_is_completed(side):
    given = closing_in(side, 0, 0, 0) | {"lane.jump": -side * 3.5}
    now = ticked(Phase.APPROACHING, given, side=side, gap=2.75)
    now.expect(CROSSED, UNWARNED, changing(Phase.CROSSING, side), {"path.goal": 0})


@pytest.mark.parametrize("side", SIDES)
def test_an_abort_that_overshoots_the_marking_still_goes_home(side):
    returning = changing(Phase.RETURNING, side)
    now = ticked(Phase.RETURNING, {"lane.jump": -side * 3.5}, side=side, gap=2.75)
    now.expect(CROSSED, returning, {"path.goal": -side * 3.5})
    now = ticked(Phase.RETURNING, CROSSED, side=side, gap=2.75)
    now.expect(CROSSED, returning, {"path.goal": 9})
    now = ticked(Phase.RETURNING, CROSSED, {"lane.jump": side * 3.5}, side=side, gap=-0.75)
    now.expect(returning, {"change.crossed": False, "path.goal": 0})


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("room", "gap", "stays"), [(0.5, 1.0299, True), (0.5, 1.0301, False), (0, 0.03, False)]
)
def test_an_abort_that_comes_within_3_cm_of_clearing_the_marking_stays_there(
    room, gap, stays, side
):
    now = ticked(Phase.RETURNING, CROSSED, {"path.speed": 0.5}, side=side, gap=gap, room=room)
    there = {"path.goal": 0, "path.speed": 0, "path.offset": side * (room - gap)}
    now.expect(there | changing(Phase.CROSSING, side) if stays else changing(Phase.RETURNING, side))


def test_a_jump_the_other_way_is_no_crossing():
    ticked(Phase.APPROACHING, {"lane.jump": 3.5}).expect({"change.crossed": False})


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("room", "clear", "over"),
    [(1, 0.149, False), (1, 0.151, True), (0.25, 0.124, False), (0.25, 0.125, True)],
)
def test_it_is_complete_15_cm_into_the_new_lane_or_halfway_to_its_middle(room, clear, over, side):
    now = ticked(Phase.CROSSING, CROSSED, side=side, room=room, gap=2 * room - clear)
    now.expect(UNWARNED, ENDED if over else changing(Phase.CROSSING, side))


@pytest.mark.parametrize(
    ("owner", "stalk", "taken", "ticks"),
    [
        (Owner.INDICATOR, 1, False, 40),
        (Owner.PROPOSAL, 0, False, 0),
        (Owner.PROPOSAL, 1, True, 40),
        (Owner.PROPOSAL, 1, False, 0),
        (Owner.SYSTEM, -1, True, 0),
    ],
)
def test_only_the_drivers_own_indicator_is_cancelled(owner, stalk, taken, ticks):
    given = {"change.owner": owner, "change.stalk": stalk, "change.stalk_taken": taken}
    now = ticked(Phase.CROSSING, CROSSED, given)
    now.expect(ENDED, {"change.cancel_ticks": ticks})


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("room", "gap", "drift", "over"),
    [
        (1, 0.299, -0.1, False),
        (1, 0.301, -0.1, True),
        (1, 0.301, 0.01, False),
        (0.5, 0.249, 0, False),
        (0.5, 0.25, 0, True),
    ],
)
def test_an_abort_is_over_30_cm_from_the_marking_or_halfway_back(room, gap, drift, over, side):
    now = ticked(
        Phase.RETURNING, {"lane.lateral_speed": side * drift}, side=side, room=room, gap=gap
    )
    now.expect(ENDED if over else changing(Phase.RETURNING, side))


def test_no_change_lasts_over_15_s():
    ticked(Phase.CROSSING, tick=1500).expect({"change.phase": Phase.CROSSING})
    ticked(Phase.CROSSING, tick=1501).expect(ENDED, warned(Reason.EXPIRED))
