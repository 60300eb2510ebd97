"""The lamp and the tones of corrective steering (5.1.6.1.1, 5.1.6.1.2)."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import FOREVER, count_down, count_up
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import Correction, CorrectiveWarnings, State


@inlined
def warn_of_corrections(limits: Limits, state: State) -> None:
    csf, warnings = state.csf, state.csf_warnings
    lane_based = csf.kind == Correction.LANE
    csf.lamp_ticks = limits.csf_lamp_ticks if csf.began else count_down(csf.lamp_ticks)

    _pass_time(limits, warnings, lane_based)
    if state.switches.ignition_off:
        warnings.latest_in_window_ticks = warnings.earlier_in_window_ticks = 0
        warnings.own_ticks = warnings.inherited_ticks = 0
    if lane_based and csf.began:
        warnings.counting = not state.driver.steering
        if warnings.counting:
            _begin_warning(limits, warnings)
    if warnings.counting and state.driver.steering_for_sure:
        warnings.counting = warnings.repeating = False
        warnings.own_ticks = 0

    long_running = lane_based and csf.lane_ticks > limits.csf_long_ticks  # 5.1.6.1.2.1
    warnings.tone = long_running or warnings.repeating or _owed_ticks(warnings) > 0
    warnings.sounded_ticks = count_up(warnings.sounded_ticks) if warnings.tone else 0
    warnings.previous_length_ticks = max(warnings.previous_length_ticks, warnings.sounded_ticks)


@inlined
def _pass_time(limits: Limits, warnings: CorrectiveWarnings, lane_based: bool) -> None:
    """An intervention enters the rolling window when it ends. Two are all that matter."""
    warnings.own_ticks = count_down(warnings.own_ticks)
    warnings.inherited_ticks = count_down(warnings.inherited_ticks)
    warnings.latest_in_window_ticks = count_down(warnings.latest_in_window_ticks)
    warnings.earlier_in_window_ticks = count_down(warnings.earlier_in_window_ticks)
    if warnings.counting and not lane_based:
        warnings.earlier_in_window_ticks = warnings.latest_in_window_ticks
        warnings.latest_in_window_ticks = limits.csf_window_ticks
        warnings.counting = warnings.repeating = False


@inlined
def _begin_warning(limits: Limits, warnings: CorrectiveWarnings) -> None:
    """5.1.6.1.2.2: silent for the first in the window, longer each time from the third on."""
    warnings.inherited_ticks = _owed_ticks(warnings)
    if warnings.earlier_in_window_ticks > 0 or warnings.inherited_ticks > 0:
        length = min(warnings.previous_length_ticks + limits.csf_escalation_ticks, FOREVER)
    elif warnings.latest_in_window_ticks > 0:
        length = limits.csf_lamp_ticks
    else:
        length = 0
    warnings.own_ticks = warnings.previous_length_ticks = length
    warnings.repeating = length > 0
    warnings.sounded_ticks = 0


@inlined
def _owed_ticks(warnings: CorrectiveWarnings) -> int:
    return max(warnings.own_ticks, warnings.inherited_ticks)
