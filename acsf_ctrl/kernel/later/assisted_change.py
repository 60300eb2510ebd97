"""Categories C and D: a lane change on the driver's indicator, or on a confirmed proposal."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.ceiling import least_ceiling
from acsf_ctrl.kernel.centring import trailing_accel
from acsf_ctrl.kernel.health import bits_of, failure_ticks, position_of
from acsf_ctrl.kernel.lane import curve_demand, lateral_speed_after
from acsf_ctrl.kernel.later.lane_change import (
    begin,
    cancel_indicator,
    carry_on,
    end,
    is_assisted,
    is_under_way,
    may_set_off,
    suppress,
    warn_of,
)
from acsf_ctrl.kernel.later.state import Owner
from acsf_ctrl.kernel.later.traffic import (
    LEAD,
    NEIGHBOURS,
    obstruction,
    sensing_fault,
    speed_after_change,
    tight_curve_in_view,
    useful_side,
)
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import Correction, State
from acsf_ctrl.signals import Inputs, Mode, Phase, Reason

C_USES = NEIGHBOURS | bits_of("change_switch front_sensor_ok")
D_USES = C_USES | LEAD | bits_of("change_answer set_speed")

_CONFIRM, _REFUSE = 1, -1
_STEADY_SPEED, _NEARING_SPEED = 0.4, 0.15  # m/s, sideways
_STEADYING_S = 0.5
_SWERVING = 0.85  # m/s² beside the curve's own: more than a lane change may ask
_TURNING = 0.5  # m/s² asked towards the marking, which the camera has yet to see
REMINDER_TICKS = 100  # of the 3 s that the later series allow for hands off


@inlined
def assist_lane_changes(limits: Limits, state: State, inputs: Inputs, ceiling: float) -> None:
    change = state.change
    _watch_switch(state, inputs)
    fault = sensing_fault(state, inputs, D_USES if limits.later.proposes else C_USES)
    change.failure_ticks = failure_ticks(limits, change.failure_ticks, fault)
    hindrance = _hindrance(state, fault)

    stalk = int(inputs["indicator"]) if abs(inputs["indicator"]) == 1 else 0
    commanded = stalk != change.stalk and stalk != 0
    change.stalk_taken &= stalk == change.stalk and not state.driver.steering_for_sure
    change.stalk = stalk
    # Indicating along with Category D is no reason to let go halfway.
    change.stalk_taken |= commanded and stalk == change.side and is_under_way(change)

    if is_under_way(change):
        if commanded and change.phase == Phase.RETURNING:
            warn_of(change, change.last_cause)
        if is_assisted(change):
            _go_on(limits, state, inputs, hindrance, ceiling)
    elif commanded and limits.later.on_indicator:
        _obey_indicator(limits, state, inputs, hindrance, ceiling)
    elif limits.later.proposes:
        _propose(limits, state, inputs, hindrance, ceiling)

    running = is_assisted(change) and is_under_way(change)
    # 5.6.2.2.5: a warning that has begun outlasts standby.
    warning = change.unheld_ticks == REMINDER_TICKS and state.hands.started
    if state.driver.holding or not (state.b1.mode == Mode.ACTIVE or warning):
        change.unheld_ticks = 0
    elif running:
        change.unheld_ticks = min(change.unheld_ticks + 1, REMINDER_TICKS)
    change.answer_released = inputs["change_answer"] == 0
    idle = Reason.NO_REQUEST if change.last_cause == Reason.NONE else change.last_cause
    change.reason = idle if hindrance == Reason.NONE else hindrance


@inlined
def _watch_switch(state: State, inputs: Inputs) -> None:
    """Off at each ignition cycle: the switch must be seen to go on."""
    change, switch = state.change, inputs["change_switch"]
    if state.switches.ignition_off:
        change.armed = change.switch_was_off = False
    else:
        change.switch_was_off |= switch == 0
        change.armed = change.switch_was_off and position_of(switch, change.armed)


@inlined
def _hindrance(state: State, fault: Reason) -> Reason:
    if not state.change.armed:
        return Reason.SWITCHED_OFF
    if state.auto.mode == Mode.ACTIVE:
        return Reason.AUTOMATED
    if state.b1.mode != Mode.ACTIVE or state.csf.kind == Correction.STABILITY:
        return Reason.NEEDS_LANE_KEEPING
    if state.driver.steering_for_sure:
        return Reason.DRIVER_STEERING
    if fault == Reason.NONE and state.change.failure_ticks > 0:
        return Reason.RECOVERING
    return fault


@inlined
def _veto(
    limits: Limits, state: State, inputs: Inputs, hindrance: Reason, side: int, ceiling: float
) -> Reason:
    if hindrance != Reason.NONE:
        return hindrance
    if state.b1.grace_ticks > 0:
        return Reason.TOO_FAST if state.lane.speed > limits.b1_v_max else Reason.TOO_SLOW
    ceiling = min(ceiling, least_ceiling(limits, state.lane.speed, speed_after_change(state)))
    return obstruction(limits, state, inputs, side, ceiling)


@inlined
def _obey_indicator(
    limits: Limits, state: State, inputs: Inputs, hindrance: Reason, ceiling: float
) -> None:
    change = state.change
    veto = _veto(limits, state, inputs, hindrance, change.stalk, ceiling)
    if veto == Reason.NONE:
        veto = _bad_moment(limits, state, inputs, change.stalk, ceiling)
    if veto == Reason.NONE:
        _announce(state, change.stalk, Owner.INDICATOR)
        change.stalk_taken = True
    elif change.armed and state.b1.mode == Mode.ACTIVE:
        warn_of(change, veto)


@inlined
def _propose(
    limits: Limits, state: State, inputs: Inputs, hindrance: Reason, ceiling: float
) -> None:
    change, proposed = state.change, state.change.phase == Phase.PROPOSED
    side = change.side
    if not proposed:
        wanted = hindrance == Reason.NONE and change.pause_ticks == 0 and inputs["set_speed"] > 0
        side = useful_side(limits, state, inputs, inputs["set_speed"]) if wanted else 0
    if side == 0 or change.stalk != 0:
        return
    veto = _veto(limits, state, inputs, hindrance, side, ceiling)
    if veto == Reason.NONE and not may_set_off(state, inputs, side):
        veto = Reason.CRITICAL_GAP
    if veto == Reason.NONE:
        veto = _bad_moment(limits, state, inputs, side, ceiling)

    if not proposed:
        if veto == Reason.NONE:
            begin(change, Phase.PROPOSED, side, Owner.PROPOSAL)
        return
    change.ticks += 1
    if veto == Reason.NONE and inputs["change_answer"] == _REFUSE:
        veto = Reason.CANCELLED
    if veto == Reason.NONE and change.ticks >= limits.later.proposal_ticks:
        veto = Reason.EXPIRED
    if veto != Reason.NONE:
        end(state)
        change.last_cause = veto
        change.pause_ticks *= 3  # so as not to nag
    elif change.answer_released and inputs["change_answer"] == _CONFIRM:
        _announce(state, side, Owner.PROPOSAL)


@inlined
def _bad_moment(limits: Limits, state: State, inputs: Inputs, side: int, ceiling: float) -> Reason:
    """A vehicle that is still being brought into its lane cannot keep still for a second."""
    if tight_curve_in_view(state, inputs, ceiling):
        return Reason.TIGHT_CURVE
    lane = state.lane
    drift = lateral_speed_after(lane, _STEADYING_S) - trailing_accel(state) * _STEADYING_S
    asked = state.steering.lateral_accel - state.centring.bias - curve_demand(lane)
    nearing = side * drift > _NEARING_SPEED or side * asked > _TURNING
    inside = abs(lane.offset) < lane.half_width - limits.half_width
    steady = inside and abs(lane.lateral_speed) < _STEADY_SPEED and not nearing
    steady &= abs(asked) <= _SWERVING
    return Reason.NONE if steady else Reason.NEEDS_LANE_KEEPING


@inlined
def _announce(state: State, side: int, owner: Owner) -> None:
    """Even the way back to the middle of the lane would be a movement towards the marking."""
    begin(state.change, Phase.ANNOUNCED, side, owner)
    path = state.path
    path.offset = path.goal = side * min(side * state.lane.offset, 0.0)
    path.speed = 0.0


@inlined
def _go_on(limits: Limits, state: State, inputs: Inputs, hindrance: Reason, ceiling: float) -> None:
    change = state.change
    if not change.armed or state.driver.steering_for_sure:
        if change.crossed and inputs["change_switch"] == 0:  # the wheels may be across already
            cancel_indicator(change)
        suppress(state, hindrance)
        return
    if change.owner == Owner.INDICATOR:
        cancelled = change.stalk != change.side
    else:
        cancelled = inputs["change_answer"] == _REFUSE
    veto = _veto(limits, state, inputs, hindrance, change.side, ceiling)
    carry_on(limits, state, inputs, Reason.CANCELLED if cancelled else veto)
