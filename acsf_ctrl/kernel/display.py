"""What the driver sees and hears, and what the brakes are asked for. None pre-empts another."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import code_of
from acsf_ctrl.kernel.corrective import correction_failed
from acsf_ctrl.kernel.hands import hands_warning
from acsf_ctrl.kernel.lane_keeping import at_boundary, is_blind, lane_keeping_failed
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import Correction, State
from acsf_ctrl.signals import Inputs, Mode, Outputs

_DARK, _OPERATING, _STOPPED = 0, 1, 2


@inlined
def publish(limits: Limits, state: State, inputs: Inputs, outputs: Outputs) -> None:
    b1, csf, parking, securing = state.b1, state.csf, state.parking, state.securing

    outputs.b1_mode, outputs.b1_reason = code_of(b1.mode), code_of(b1.reason)
    outputs.hands_warning = hands_warning(limits, state)
    outputs.hands_tone = outputs.hands_warning == 2
    outputs.emergency_tone = state.hands.emergency_ticks > 0
    outputs.boundary_warning = outputs.boundary_tone = at_boundary(state)
    outputs.unavailable_lamp = b1.mode == Mode.STANDBY and is_blind(inputs)

    outputs.csf_active, outputs.csf_reason = code_of(csf.kind), code_of(csf.reason)
    outputs.csf_lamp = csf.kind != Correction.NONE or csf.lamp_ticks > 0
    outputs.csf_tone = state.csf_warnings.tone

    outputs.park_mode, outputs.park_reason = code_of(parking.mode), code_of(parking.reason)
    outputs.park_end_lamp = parking.end_ticks > 0
    outputs.remote_lamp = _remote_lamp(state)
    outputs.speed_request = parking.speed_request
    outputs.stop_request = securing.stopping
    outputs.hold_request = securing.holding
    outputs.parking_brake_request = securing.parking_brake

    outputs.end_tone = state.end_tone_ticks > 0
    outputs.failure_warning = not state.switches.ignition_off and (
        lane_keeping_failed(state)
        or correction_failed(state, inputs)
        or (state.switches.park and parking.failure_ticks > 0)
    )


@inlined
def _remote_lamp(state: State) -> int:
    parking, securing = state.parking, state.securing
    if not parking.remote:
        return _DARK
    if parking.mode == Mode.ACTIVE:
        return _OPERATING
    stopped = parking.remote_end_ticks > 0 or securing.stopping or securing.holding
    return _STOPPED if stopped else _DARK
