"""The one lane-change machine, which Categories C, D and E all drive (later series, 5.6.4)."""

import math

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import count_down, ticks_in
from acsf_ctrl.kernel.later.limits import HEADWAY_S
from acsf_ctrl.kernel.later.state import Change, Owner
from acsf_ctrl.kernel.later.traffic import is_critical
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import TICK_S, Inputs, Phase, Reason

PATH_ACCEL = 0.5  # m/s²
_RESPONSE_S = 0.2
_MARKING_WIDTH = 0.15  # m; the camera does not give it, and corrects the guess on crossing

# The tyre must reach the marking 3 to 5 s after the indicator, and not move in the first second.
_STILL_S, _AIMED_START_S, _LATEST_AIM_S = 1.2, 3.8, 4.5
_GIVE_UP_TICKS = ticks_in(4.9)
_ARRIVING = 0.3  # m/s
_LONGEST_S = 15.0

# Each stage asks for less room than the one before, so that noise alone aborts nothing.
_HEADWAY_TO_GO, _HEADWAY_TO_GO_ON, _HEADWAY_ON_THE_MARKING = 1.04 * HEADWAY_S, 1.02 * HEADWAY_S, 0.5
_CLEAR = 0.15  # m between front tyre and marking, once the rear wheels are clear too
_NEARLY_CLEAR = 0.03  # m

_WARNING_TICKS, _CANCEL_TICKS, _PAUSE_TICKS = ticks_in(2), ticks_in(0.4), ticks_in(5)


@inlined
def count_down_change(change: Change) -> None:
    change.warning_ticks = count_down(change.warning_ticks)
    change.cancel_ticks = count_down(change.cancel_ticks)
    change.pause_ticks = count_down(change.pause_ticks)


@inlined
def is_under_way(change: Change) -> bool:
    return change.phase != Phase.NONE and change.phase != Phase.PROPOSED


@inlined
def is_assisted(change: Change) -> bool:
    return change.owner == Owner.INDICATOR or change.owner == Owner.PROPOSAL


@inlined
def begin(change: Change, phase: Phase, side: int, owner: Owner) -> None:
    change.phase, change.side, change.owner = phase, side, owner
    change.ticks, change.crossed, change.last_cause = 0, False, Reason.NONE


@inlined
def warn_of(change: Change, cause: Reason) -> None:
    change.last_cause, change.warning_ticks = cause, _WARNING_TICKS


@inlined
def end(state: State) -> None:
    """The path leads on to the middle of whichever lane the vehicle is in."""
    change = state.change
    change.phase, change.side, change.owner = Phase.NONE, 0, Owner.NOBODY
    change.pause_ticks, state.path.goal = _PAUSE_TICKS, 0.0


@inlined
def suppress(state: State, cause: Reason) -> None:
    warn_of(state.change, cause)
    end(state)


@inlined
def cancel_indicator(change: Change) -> None:
    indicated = change.stalk_taken and change.stalk == change.side
    change.cancel_ticks = _CANCEL_TICKS if change.owner == Owner.INDICATOR or indicated else 0


@inlined
def may_set_off(state: State, inputs: Inputs, side: int) -> bool:
    """Whether the gap would do, were the indicator set now."""
    return not is_critical(state, inputs, side, _AIMED_START_S, _HEADWAY_TO_GO)


@inlined
def carry_on(limits: Limits, state: State, inputs: Inputs, veto: Reason) -> None:
    """One tick of a change that is under way. A veto counts until a tyre is at the marking."""
    change, lane = state.change, state.lane
    change.ticks += 1
    if lane.jump != 0:
        _follow_camera(state)
    elapsed, across = change.ticks * TICK_S, change.side * lane.offset
    room = lane.half_width - limits.half_width
    gap = room - across

    if elapsed > _LONGEST_S:
        suppress(state, Reason.EXPIRED)
    elif change.phase == Phase.ANNOUNCED:
        _await_moment(state, inputs, veto, elapsed, gap)
    elif change.phase == Phase.APPROACHING:
        soonest = gap / max(change.side * lane.lateral_speed, 0.5)
        cause = _delay(state, inputs, soonest, _HEADWAY_TO_GO_ON) if veto == Reason.NONE else veto
        # The 5 s are C's. Draft 5.6.1.2.3 has E complete a change that is getting there.
        arriving = not is_assisted(change) and change.side * lane.lateral_speed > _ARRIVING
        if cause != Reason.NONE or (change.ticks >= _GIVE_UP_TICKS and not arriving):
            _turn_back(state, Reason.EXPIRED if cause == Reason.NONE else cause)
        elif gap <= 0:
            change.phase = Phase.CROSSING
    elif change.phase == Phase.RETURNING:
        _return(state, room, gap)
    elif not change.crossed:
        if is_critical(state, inputs, change.side, 0.0, _HEADWAY_ON_THE_MARKING):
            _turn_back(state, Reason.CRITICAL_GAP)
    elif room + across >= min(_CLEAR, room / 2):
        cancel_indicator(change)
        end(state)


@inlined
def _follow_camera(state: State) -> None:
    """It has moved on to another lane. That alone does not undo an abort."""
    change, jump = state.change, state.lane.jump
    onwards = jump * change.side < 0
    if change.phase == Phase.RETURNING:
        change.crossed, state.path.goal = onwards, jump if onwards else 0.0
    elif onwards:
        change.phase, change.crossed, state.path.goal = Phase.CROSSING, True, 0.0


@inlined
def _return(state: State, room: float, gap: float) -> None:
    change, lane, path = state.change, state.lane, state.path
    if not change.crossed:
        if gap >= min(2 * _CLEAR, room / 2) and change.side * lane.lateral_speed <= 0:
            end(state)
    elif gap < 2 * room + _NEARLY_CLEAR:  # wholly in the new lane: going back is another change
        change.phase = Phase.CROSSING
        path.offset, path.goal, path.speed = lane.offset, 0.0, 0.0


@inlined
def _await_moment(state: State, inputs: Inputs, veto: Reason, elapsed: float, gap: float) -> None:
    change = state.change
    to_marking = math.sqrt(2 * max(gap, 0.0) / PATH_ACCEL) + _RESPONSE_S
    delay = _delay(state, inputs, to_marking, _HEADWAY_TO_GO)
    if veto != Reason.NONE:
        suppress(state, veto)
    elif elapsed + to_marking > _LATEST_AIM_S:
        suppress(state, Reason.EXPIRED if delay == Reason.NONE else delay)
    elif elapsed >= _STILL_S and elapsed + to_marking >= _AIMED_START_S and delay == Reason.NONE:
        change.phase = Phase.APPROACHING
        state.path.goal = change.side * (2 * state.lane.half_width + _MARKING_WIDTH)


@inlined
def _delay(state: State, inputs: Inputs, to_marking_s: float, headway_s: float) -> Reason:
    if is_critical(state, inputs, state.change.side, to_marking_s, headway_s):
        return Reason.CRITICAL_GAP
    if is_assisted(state.change) and not state.driver.holding:
        return Reason.WHEEL_NOT_HELD
    return Reason.NONE


@inlined
def _turn_back(state: State, cause: Reason) -> None:
    warn_of(state.change, cause)
    state.change.phase, state.path.goal = Phase.RETURNING, 0.0
