"""The one hand-over machine of B2 and E: attention, transition demand, minimum risk manoeuvre."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import KMH, STANDSTILL, count_down, count_up, ticks_in
from acsf_ctrl.kernel.lane import curve_demand
from acsf_ctrl.kernel.lane_keeping import is_blind
from acsf_ctrl.kernel.later.following import sees_lead
from acsf_ctrl.kernel.later.state import Handover
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import TICK_S, TICKS_PER_SECOND, Inputs, Reason

_SPEED_TOLERANCE = 0.3 / KMH
_ESCALATION_TICKS = ticks_in(4)
_LONGEST_DEMAND_TICKS = ticks_in(14.5)  # 5.4.3.1 has 15 s, however early the demand comes
_LATENCY_S = 0.1


@inlined
def reset_handover(handover: Handover) -> None:
    handover.cause = Reason.NONE
    handover.inattentive_ticks = handover.demand_ticks = handover.waited_ticks = 0
    handover.red = handover.stay_in_lane = handover.manoeuvring = handover.braking = False


@inlined
def hand_over(limits: Limits, state: State, inputs: Inputs, fault: Reason) -> None:
    """A demand stands until the driver takes over, even if its cause has gone."""
    handover, later = state.handover, limits.later
    handover.ticks_left = count_down(handover.ticks_left)

    if fault != Reason.NONE:  # draft, 5.4.3.2
        can_go_on = (
            state.auto.can_steer and state.lane.tracked_side != 0 and sees_lead(state, inputs)
        )
        _demand(handover, fault, later.transition_ticks if can_go_on else 0)
        handover.red = handover.stay_in_lane = True
    if state.auto.emergency:
        _demand(handover, Reason.COLLISION_DANGER, later.transition_ticks)
        handover.red = handover.stay_in_lane = True
    boundary, ticks = boundary_ahead(limits, state, inputs)
    if boundary != Reason.NONE:
        _demand(handover, boundary, ticks)
        handover.stay_in_lane |= boundary != Reason.TOO_FAST
    _watch_driver(limits, handover, inputs)

    if handover.cause != Reason.NONE:
        handover.demand_ticks = count_up(handover.demand_ticks)
        handover.manoeuvring |= handover.ticks_left == 0 or state.lane.speed < STANDSTILL
        # 5.4.3.1: halfway to the manoeuvre at the latest.
        handover.red |= handover.manoeuvring or handover.demand_ticks > min(
            _ESCALATION_TICKS, handover.ticks_left
        )


@inlined
def boundary_ahead(limits: Limits, state: State, inputs: Inputs) -> tuple[Reason, int]:
    """The nearest boundary within the time for a transition, and the ticks until it (5.6.1.5.1)."""
    later, speed = limits.later, state.lane.speed
    if is_blind(inputs):
        return Reason.NO_MARKING, 0
    if abs(curve_demand(state.lane)) > later.ay_ceiling:
        return Reason.TIGHT_CURVE, 0

    reason, ticks = Reason.NONE, later.transition_ticks
    if inputs["motorway"] == 0:
        reason = Reason.NO_MOTORWAY
    elif speed > later.v_max + _SPEED_TOLERANCE:
        reason = Reason.TOO_FAST
    too_tight = abs(inputs["curve_curvature"]) * speed * speed > later.ay_max
    for cause, applies, distance, notice in (
        (Reason.TIGHT_CURVE, too_tight, inputs["curve_distance"], later.transition_ticks),
        (Reason.BOUNDARY_AHEAD, True, inputs["boundary_distance"], later.transition_ticks),
        (Reason.NO_MARKING, True, inputs["marking_end_distance"], later.missing_marking_ticks),
    ):
        seconds = distance / max(speed, 1.0)
        if applies and seconds <= notice * TICK_S + _LATENCY_S:
            until = int(max(seconds, 0.0) * TICKS_PER_SECOND)
            if reason == Reason.NONE or until < ticks:
                reason, ticks = cause, min(until, notice)
    return reason, ticks


@inlined
def _watch_driver(limits: Limits, handover: Handover, inputs: Inputs) -> None:
    """The Netherlands' tests III and VI."""
    later = limits.later
    attentive = inputs["driver_attentive"] == 1
    handover.inattentive_ticks = 0 if attentive else count_up(handover.inattentive_ticks)
    warned_ticks = handover.inattentive_ticks - later.attention_ticks
    if warned_ticks >= later.inattentive_ticks // 2:
        _demand(handover, Reason.INATTENTIVE, max(later.inattentive_ticks - warned_ticks, 0))
    if inputs["belt_fastened"] == 0:
        _demand(handover, Reason.BELT_UNDONE, later.belt_ticks)
    if inputs["seat_occupied"] == 0:
        _demand(handover, Reason.SEAT_LEFT, later.seat_ticks)


@inlined
def _demand(handover: Handover, cause: Reason, ticks: int) -> None:
    if handover.cause == Reason.NONE or ticks < handover.ticks_left:
        handover.cause, handover.ticks_left = cause, min(ticks, _LONGEST_DEMAND_TICKS)
