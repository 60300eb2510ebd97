"""The hands-off escalation of 5.6.2.2.5."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import KMH, count_down
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import Inputs, Mode

_MONITORED_FROM = 10 / KMH


@inlined
def run_hands_clock(limits: Limits, state: State, inputs: Inputs, active: bool) -> None:
    """The clock outlasts standby, or a lane keeper that flickers would never warn."""
    hands, holding = state.hands, state.driver.holding
    hands.emergency_ticks = 0 if holding else count_down(hands.emergency_ticks)

    if state.switches.ignition_off or not state.switches.b1:
        hands.started = False
        hands.timed_out = False
        hands.off_ticks = 0
    elif state.auto.mode == Mode.ACTIVE:  # which watches the driver's attention instead
        hands.started = False
        hands.off_ticks = 0
    elif not hands.started:
        hands.started = active and not hands.timed_out
    elif holding:
        hands.off_ticks = 0
    elif active or hands.off_ticks >= limits.optical_ticks or not _crawling(inputs):
        hands.off_ticks += 1

    if hands.off_ticks >= limits.deactivation_ticks:
        hands.started = False
        hands.timed_out = True
        hands.off_ticks = 0
        hands.emergency_ticks = limits.emergency_ticks


@inlined
def hands_warning(limits: Limits, state: State) -> int:
    if state.hands.off_ticks >= limits.acoustic_ticks:
        return 2
    return 1 if state.hands.off_ticks >= limits.optical_ticks else 0


@inlined
def _crawling(inputs: Inputs) -> bool:
    return abs(inputs["speed"]) < _MONITORED_FROM
