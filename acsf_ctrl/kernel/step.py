"""One tick."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arbiter import steer
from acsf_ctrl.kernel.arithmetic import count_down
from acsf_ctrl.kernel.ceiling import foresee_ceiling
from acsf_ctrl.kernel.corrective import supervise_corrections
from acsf_ctrl.kernel.corrective_warnings import warn_of_corrections
from acsf_ctrl.kernel.display import publish
from acsf_ctrl.kernel.driver import watch_driver
from acsf_ctrl.kernel.health import watch_inputs, watch_later_inputs
from acsf_ctrl.kernel.lane import track_lane
from acsf_ctrl.kernel.lane_keeping import supervise_lane_keeping
from acsf_ctrl.kernel.later.assisted_change import assist_lane_changes
from acsf_ctrl.kernel.later.automated import supervise_automated
from acsf_ctrl.kernel.later.display import publish_later
from acsf_ctrl.kernel.later.lane_change import count_down_change
from acsf_ctrl.kernel.later.path import move_path
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.parking import supervise_parking
from acsf_ctrl.kernel.securing import secure_vehicle
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import Inputs, Mode, Outputs


@inlined
def step(limits: Limits, state: State, inputs: Inputs, outputs: Outputs) -> None:
    state.end_tone_ticks = count_down(state.end_tone_ticks)
    watch_inputs(limits, state, inputs)
    watch_driver(limits, state.driver, inputs)
    track_lane(state, inputs)
    ceiling = foresee_ceiling(limits, state.steering, inputs)

    was_manoeuvring = state.parking.mode == Mode.ACTIVE
    supervise_parking(limits, state, inputs)
    secure_vehicle(state, inputs, was_manoeuvring)
    if limits.later.any:
        ceiling = _supervise_later_categories(limits, state, inputs, ceiling)
    supervise_lane_keeping(limits, state, inputs)
    if limits.later.any:
        move_path(limits, state, ceiling)
    supervise_corrections(limits, state, inputs, ceiling)
    warn_of_corrections(limits, state)

    steer(limits, state, inputs, outputs, ceiling)
    publish(limits, state, inputs, outputs)
    if limits.later.any:
        publish_later(limits, state, outputs)


@inlined
def _supervise_later_categories(
    limits: Limits, state: State, inputs: Inputs, ceiling: float
) -> float:
    """Returns the lateral acceleration on offer, which is B2's or E's own while one is active."""
    watch_later_inputs(limits, state, inputs)
    count_down_change(state.change)
    if limits.later.automated:
        supervise_automated(limits, state, inputs)
    if limits.later.on_indicator or limits.later.proposes:
        assist_lane_changes(limits, state, inputs, ceiling)
    return limits.later.ay_ceiling if state.auto.mode == Mode.ACTIVE else ceiling
