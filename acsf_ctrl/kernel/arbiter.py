"""The one place that decides which function steers."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.centring import centring_curvature, follow_with_body, rest_centring, trail
from acsf_ctrl.kernel.corrective import follows_external_lane_request
from acsf_ctrl.kernel.departure import departure_curvature
from acsf_ctrl.kernel.envelope import (
    let_go,
    limited_curvature,
    parking_curvature,
    torque_share,
    watch_swing,
)
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import Correction, Source, State
from acsf_ctrl.signals import Inputs, Mode, Outputs


@inlined
def steer(limits: Limits, state: State, inputs: Inputs, outputs: Outputs, ceiling: float) -> None:
    steering, source = state.steering, _source(state)
    watch_swing(state, inputs)
    follow_with_body(limits, state)
    trail(state, source == Source.LANE_KEEPING or source == Source.AUTOMATED)
    share = torque_share(limits, steering, inputs)
    if source == Source.LANE_KEEPING:
        share *= state.b1.fade
    elif source != Source.AUTOMATED:
        rest_centring(state)

    if source == Source.NOBODY:
        let_go(steering)
        curvature = share = 0.0
    elif source == Source.PARKING:
        curvature = parking_curvature(limits, steering, inputs)
    else:
        wanted = _wanted_curvature(limits, state, inputs, source, ceiling)
        curvature = limited_curvature(limits, state, inputs, wanted, ceiling)

    steering.source = source
    outputs.steer_active = source != Source.NOBODY
    outputs.steer_curvature = curvature
    outputs.steer_torque_limit = share * limits.torque_limit


@inlined
def _source(state: State) -> Source:
    if state.parking.mode == Mode.ACTIVE:
        return Source.PARKING
    if state.csf.kind == Correction.STABILITY:
        return Source.STABILITY
    if state.auto.mode == Mode.ACTIVE:
        return Source.AUTOMATED if state.auto.can_steer else Source.NOBODY
    if state.b1.mode == Mode.ACTIVE:
        return Source.LANE_KEEPING
    if state.csf.kind == Correction.LANE:
        return Source.LANE_CORRECTION
    return Source.NOBODY


@inlined
def _wanted_curvature(
    limits: Limits, state: State, inputs: Inputs, source: Source, ceiling: float
) -> float:
    if source == Source.LANE_KEEPING and limits.external_planner and state.path.most_accel == 0:
        rest_centring(state)
        return inputs["planner_curvature"]
    if source == Source.LANE_KEEPING or source == Source.AUTOMATED:
        return centring_curvature(limits, state, ceiling)
    if source == Source.STABILITY or follows_external_lane_request(inputs):
        return inputs["csf_curvature"]
    return departure_curvature(limits, state, inputs)
