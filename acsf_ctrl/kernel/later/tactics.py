"""Where on the road B2 and E drive: room for neighbours, and E's own lane changes."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import clamp, ticks_in, within
from acsf_ctrl.kernel.health import bits_of
from acsf_ctrl.kernel.later.following import wanted_speed
from acsf_ctrl.kernel.later.lane_change import begin, carry_on, is_under_way, may_set_off, suppress
from acsf_ctrl.kernel.later.state import Owner
from acsf_ctrl.kernel.later.traffic import (
    lane_exists,
    obstruction,
    tight_curve_in_view,
    useful_side,
)
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import TICK_S, Inputs, Phase, Reason

CLEARANCES = bits_of("left_clearance right_clearance")

_EARLY = 0.3  # m before the lateral distance is reached
_EDGE = 0.2  # m kept to the marking while making room
_STRAIGHT = 1 / 5000  # 1/m
_CHANGE_S = 8.0
_SWAYING, _STEADY_TICKS = 0.15, ticks_in(1)  # m/s
_PATIENCE_TICKS = ticks_in(30)


@inlined
def make_room(limits: Limits, state: State, inputs: Inputs) -> bool:
    """Move away within the lane (5.6.1.2.4). Returns whether a neighbour is too near even so."""
    if is_under_way(state.change):
        return False
    if state.later_validity.unusable & CLEARANCES or inputs["rear_sensor_ok"] != 1:
        state.path.goal = 0.0
        return False
    left, right = within(inputs["left_clearance"], 10.0), within(inputs["right_clearance"], 10.0)
    wanted, offset = limits.later.lateral_distance + _EARLY, state.lane.offset
    leftmost, rightmost = offset + left - wanted, offset - right + wanted
    goal = clamp(0.0, rightmost, leftmost) if rightmost <= leftmost else (leftmost + rightmost) / 2
    path = state.path
    path.goal = within(goal, max(state.lane.half_width - limits.half_width - _EDGE, 0.0))
    if path.most_accel == 0:  # setting off from behind the vehicle would push it further out
        path.offset = clamp(offset, min(path.offset, path.goal), max(path.offset, path.goal))
    return min(left, right) < limits.later.lateral_distance


@inlined
def choose_lane(limits: Limits, state: State, inputs: Inputs) -> None:
    auto, change, handover, lane = state.auto, state.change, state.handover, state.lane
    straight = abs(lane.curvature) < _STRAIGHT
    auto.straight_for = min(auto.straight_for + lane.speed * TICK_S, 1e4) if straight else 0.0
    if handover.manoeuvring:  # during a change too, or failed attempts would put off the halt
        handover.waited_ticks = min(handover.waited_ticks + 1, _PATIENCE_TICKS)

    if is_under_way(change):
        _go_on(limits, state, inputs)
    elif handover.manoeuvring:
        _make_for_the_nearside(limits, state, inputs)
    elif limits.later.changes_by_itself and handover.cause == Reason.NONE:
        if abs(lane.lateral_speed) > _SWAYING:  # it would seem to move before it indicates
            change.pause_ticks = max(change.pause_ticks, _STEADY_TICKS)
        alert = handover.inattentive_ticks < limits.later.attention_ticks
        side = useful_side(limits, state, inputs, wanted_speed(limits, state, inputs))
        if alert and side != 0 and change.pause_ticks == 0:
            _try_changing(limits, state, inputs, side)
    # A change that has to be finished does not put off a halt that cannot wait.
    handover.braking |= handover.manoeuvring and handover.stay_in_lane


@inlined
def _go_on(limits: Limits, state: State, inputs: Inputs) -> None:
    """Once it moves, a change is completed unless it turns critical (5.6.1.2.3)."""
    change, handover = state.change, state.handover
    if state.lane.tracked_side == 0 or not state.auto.can_steer:
        suppress(state, handover.cause)
        return
    veto = obstruction(limits, state, inputs, change.side, limits.later.ay_ceiling)
    if change.phase != Phase.ANNOUNCED:
        veto = Reason.NONE if veto == Reason.TOO_SLOW or veto == Reason.TIGHT_CURVE else veto
    elif handover.cause != Reason.NONE and not _is_way_out(limits, state, change.side):
        veto = handover.cause
    carry_on(limits, state, inputs, veto)


@inlined
def _is_way_out(limits: Limits, state: State, side: int) -> bool:
    straight = state.auto.straight_for > limits.later.straight + 1
    return straight and side == limits.later.nearside and not state.handover.stay_in_lane


@inlined
def _make_for_the_nearside(limits: Limits, state: State, inputs: Inputs) -> None:
    """The Netherlands' test VII. If there is no way over in time, it halts where it is."""
    handover, later, speed = state.handover, limits.later, state.lane.speed
    handover.braking |= (
        not (later.changes_by_itself and lane_exists(inputs, later.nearside))
        or speed < later.change_v_min
        or handover.waited_ticks == _PATIENCE_TICKS
    )
    bend_ahead = (
        abs(inputs["curve_curvature"]) >= _STRAIGHT
        and inputs["curve_distance"] < speed * _CHANGE_S + later.straight
    )
    settled = state.path.most_accel == 0 or abs(state.path.goal - state.path.offset) < _EDGE
    if (
        settled
        and _is_way_out(limits, state, later.nearside)
        and not (bend_ahead or handover.braking)
    ):
        _try_changing(limits, state, inputs, later.nearside)


@inlined
def _try_changing(limits: Limits, state: State, inputs: Inputs, side: int) -> None:
    """5.6.1.2.1"""
    ceiling = limits.later.ay_ceiling
    tightens = tight_curve_in_view(state, inputs, ceiling)
    possible = obstruction(limits, state, inputs, side, ceiling) == Reason.NONE
    if possible and not tightens and may_set_off(state, inputs, side):
        begin(state.change, Phase.ANNOUNCED, side, Owner.SYSTEM)
