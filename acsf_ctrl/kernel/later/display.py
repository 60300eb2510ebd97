"""The outputs of the later categories, and what they add to the others."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import STANDSTILL, code_of
from acsf_ctrl.kernel.later.assisted_change import REMINDER_TICKS
from acsf_ctrl.kernel.later.lane_change import is_assisted, is_under_way
from acsf_ctrl.kernel.later.state import Owner
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import Mode, Outputs, Phase, Reason

_CALM, _URGENT = 1, 2
_MINIMUM_RISK, _EMERGENCY = 1, 2


@inlined
def publish_later(limits: Limits, state: State, outputs: Outputs) -> None:
    _publish_change(state, outputs)
    auto, handover = state.auto, state.handover
    active = auto.mode == Mode.ACTIVE
    outputs.auto_mode = code_of(auto.mode)
    outputs.auto_reason = code_of(auto.reason if limits.later.automated else Reason.SWITCHED_OFF)
    outputs.status_tone = auto.tone_ticks > 0
    outputs.attention_warning = handover.inattentive_ticks >= limits.later.attention_ticks

    urgency = 0 if handover.cause == Reason.NONE else _URGENT if handover.red else _CALM
    outputs.transition_demand = outputs.transition_tone = urgency
    outputs.transition_reason = code_of(handover.cause)
    manoeuvre = _EMERGENCY if auto.emergency else _MINIMUM_RISK if handover.manoeuvring else 0
    outputs.auto_manoeuvre, outputs.hazard_lights = manoeuvre, manoeuvre != 0

    outputs.accel_active, outputs.accel_request = active, auto.accel
    if active and state.lane.speed < STANDSTILL and auto.accel <= 0:
        outputs.hold_request = 1
    if auto.mode != Mode.OFF and auto.failure_ticks > 0:
        outputs.failure_warning = 1


@inlined
def _publish_change(state: State, outputs: Outputs) -> None:
    change = state.change
    outputs.change_phase, outputs.change_side = code_of(change.phase), change.side
    outputs.change_warning = change.warning_ticks > 0
    outputs.indicator_cancel = change.cancel_ticks > 0
    going = is_under_way(change) and change.phase != Phase.RETURNING
    outputs.indicator_request = change.side if going and change.owner != Owner.INDICATOR else 0

    mode, reason = (
        (Mode.STANDBY, change.reason) if change.armed else (Mode.OFF, Reason.SWITCHED_OFF)
    )
    if is_assisted(change) and is_under_way(change):
        # Lane keeping is suspended for the procedure, and resumes by itself.
        mode, reason = Mode.ACTIVE, Reason.NONE
        outputs.b1_mode, outputs.b1_reason = code_of(Mode.STANDBY), code_of(Reason.LANE_CHANGE)
        outputs.boundary_warning = outputs.boundary_tone = state.b1.grace_ticks > 0
    outputs.change_mode, outputs.change_reason = code_of(mode), code_of(reason)
    if change.unheld_ticks == REMINDER_TICKS:
        outputs.hands_warning = outputs.hands_warning or 1
    if change.armed and change.failure_ticks > 0:
        outputs.failure_warning = 1
