"""Corrective steering: whether there is an intervention, and of which kind (2.3.4.2, 5.1.6.1)."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.departure import departure_side
from acsf_ctrl.kernel.health import (
    CSF_SWITCH,
    LANE_CORRECTION_USES,
    STABILITY_USES,
    failure_ticks,
    fault_of,
)
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import Correction, State
from acsf_ctrl.signals import Inputs, Mode, Reason


@inlined
def supervise_corrections(limits: Limits, state: State, inputs: Inputs, ceiling: float) -> None:
    csf, request = state.csf, inputs["csf_request"]
    fault = fault_of(state.validity, inputs, LANE_CORRECTION_USES)
    csf.failure_ticks = failure_ticks(limits, csf.failure_ticks, fault)

    reason = _lane_hindrance(state, fault)
    watching = reason == Reason.NONE and limits.departure_law
    csf.departure_side = departure_side(limits, state, inputs, ceiling) if watching else 0
    if reason == Reason.NONE:
        reason = _lane_request(limits, state, inputs)
    kind = Correction.LANE if reason == Reason.NONE else Correction.NONE

    if request == 2:
        hindrance = _stability_hindrance(limits, state, inputs)
        if hindrance == Reason.NONE:
            kind = Correction.STABILITY
        if kind != Correction.LANE:
            reason = hindrance

    csf.began = kind != csf.kind and kind != Correction.NONE
    csf.kind, csf.reason = kind, reason

    # The time limit belongs to the request. A signal that drops out does not renew it.
    csf.lane_requested = request == 1 or (csf.lane_requested and request != 0)
    if kind == Correction.LANE:
        csf.lane_ticks += 1
    elif not csf.lane_requested and csf.departure_side == 0:
        csf.lane_ticks = 0
    if kind == Correction.STABILITY:
        csf.stability_ticks += 1
    elif request == 0:
        csf.stability_ticks = 0


@inlined
def follows_external_lane_request(inputs: Inputs) -> bool:
    """A correction to the right guards the left marking, which a left indicator gives up."""
    steers_left = inputs["csf_curvature"] - inputs["lane_curvature"]
    indicator = inputs["indicator"]
    return inputs["csf_request"] == 1 and (indicator == 0 or indicator * steers_left > 0)


@inlined
def correction_failed(state: State, inputs: Inputs) -> bool:
    refused = inputs["csf_request"] == 2 and state.csf.kind == Correction.NONE
    wanted = state.switches.csf or refused or not state.validity.arrived & CSF_SWITCH
    return wanted and state.csf.failure_ticks > 0


@inlined
def _lane_hindrance(state: State, fault: Reason) -> Reason:
    if state.switches.ignition_off:
        return Reason.IGNITION_OFF
    if not state.switches.csf and state.validity.arrived & CSF_SWITCH:
        return Reason.SWITCHED_OFF
    if fault != Reason.NONE:
        return fault
    if state.csf.failure_ticks > 0:
        return Reason.RECOVERING
    if state.parking.mode == Mode.ACTIVE or state.securing.stopping:
        return Reason.PARKING
    if state.auto.mode == Mode.ACTIVE:
        return Reason.AUTOMATED
    if state.b1.mode == Mode.ACTIVE:
        return Reason.LANE_KEEPING
    return Reason.NONE


@inlined
def _lane_request(limits: Limits, state: State, inputs: Inputs) -> Reason:
    if state.csf.departure_side == 0 and not follows_external_lane_request(inputs):
        return Reason.INDICATOR if inputs["indicator"] != 0 else Reason.NO_REQUEST
    return Reason.TIME_LIMIT if state.csf.lane_ticks >= limits.csf_max_ticks else Reason.NONE


@inlined
def _stability_hindrance(limits: Limits, state: State, inputs: Inputs) -> Reason:
    if state.switches.ignition_off:
        return Reason.IGNITION_OFF
    fault = fault_of(state.validity, inputs, STABILITY_USES)
    if fault != Reason.NONE:
        return fault
    if state.parking.mode == Mode.ACTIVE:
        return Reason.PARKING
    return Reason.TIME_LIMIT if state.csf.stability_ticks >= limits.csf_max_ticks else Reason.NONE
