"""5.6.2.2.5: the driver lets go of the wheel.

The clock is the most lenient one: it starts afresh in standby and outside the speed range.
A blink of standby, no longer than "immediately", is no change of mode.
"""

from acsf_ctrl.checker.checks import (
    Check,
    answered,
    forbidden,
    insufficient,
    lasts,
    never,
    signalled,
    unscored,
    within,
)
from acsf_ctrl.checker.facts import (
    automated,
    b1_active,
    b1_off,
    b1_relieved,
    b1_switched_off,
    holding,
    ignition_off,
    in_speed_range,
    touched,
)
from acsf_ctrl.checker.monitor import monitor
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Truth
from acsf_ctrl.signals import Mode

_OPTICAL, _ACOUSTIC, _DEACTIVATION, _EMERGENCY = 1500, 3000, 3000, 500  # ticks
_LINGERING = 100  # for this long after a touch, a warning may be what is left of the last one
_RESUMING = 200  # a standby that ends within this is no deactivation, and ends no warning

_PARAGRAPH = "5.6.2.2.5"
_NEEDS = "b1_mode hands_on|driver_torque"


@monitor(
    _PARAGRAPH,
    "hands-optical",
    "By 15 s without hands a symbol asks for them, until they are back or the system is off.",
    needs=f"{_NEEDS} hands_warning",
)
def optical(t: Ticks) -> list[Check]:
    return _warning(t, ~t.shows("hands_warning", 0), _OPTICAL)


@monitor(
    _PARAGRAPH,
    "hands-red",
    "By 30 s the symbol is red, and stays so.",
    needs=f"{_NEEDS} hands_warning",
)
def red(t: Ticks) -> list[Check]:
    return _warning(t, t.shows("hands_warning", 2), _ACOUSTIC)


@monitor(
    _PARAGRAPH,
    "hands-acoustic",
    "By 30 s a tone sounds, until the hands are back or the system is off.",
    needs=f"{_NEEDS} hands_tone",
)
def acoustic(t: Ticks) -> list[Check]:
    return _warning(t, t.shows("hands_tone"), _ACOUSTIC)


@monitor(
    _PARAGRAPH,
    "hands-deactivation",
    "By 30 s after that tone began the system switches itself off, and waits for the driver.",
    needs=f"{_NEEDS} hands_tone",
)
def deactivation(t: Ticks) -> list[Check]:
    sounding, active = _warned(t, t.shows("hands_tone"), _unattended(t)), b1_active(t)
    # The mode may still show off when the switch is on again.
    switched = t.recent(b1_switched_off(t), t.method.immediately)
    by_itself = (b1_off(t) & (~switched).granted()) | (_emergency_begun(t) & ~_left_over(t))
    done = t.ended(sounding) & ~active & ~touched(t)
    check = within(t, sounding, _DEACTIVATION, done)
    met = t.recent(done, t.method.immediately) & by_itself
    barred = t.latch(t.began(met), touched(t) | t.shows("b1_switch", 0).granted() | ignition_off(t))
    return [
        check._replace(breach=check.breach & active & ~touched(t), met=met),
        never(t, barred & active),
    ]


@monitor(
    _PARAGRAPH,
    "hands-emergency",
    "A different sound then lasts for 5 s, or until the driver holds the wheel.",
    needs=f"{_NEEDS} emergency_tone hands_warning|hands_tone",
)
def emergency(t: Ticks) -> list[Check]:
    tone, begun, stopped = t.shows("emergency_tone"), _emergency_begun(t), _stopped(t)
    excuse = touched(t) | ignition_off(t)
    other_cause = excuse | b1_switched_off(t) | t.presumably("failure_warning")
    length = lasts(t, begun, tone, _EMERGENCY, excuse)
    cut_short = t.previous(t.latch(begun, ~tone | excuse)) & touched(t)
    # A standby that nothing explains and that does not end is a deactivation by another name.
    blind = t.shows("lane_left_seen", 0) | t.shows("lane_right_seen", 0)
    explained = other_cause | b1_relieved(t) | blind | ~in_speed_range(t) | b1_active(t) | tone
    sounded = t.recent(t.presumably("hands_tone"), 1 + t.slack)
    silent = t.held(t.latch(stopped & sounded, explained))
    same_sound = t.latch(t.began(tone) & t.began(t.presumably("hands_tone")), ~tone)
    return [
        length._replace(met=length.met | cut_short),
        unscored(t, insufficient(t, answered(t, stopped & b1_off(t), tone, other_cause))),
        never(t, silent > _EMERGENCY),
        never(t, (t.held(same_sound) > _LINGERING) & begun),
    ]


@fact
def _standby(t: Ticks) -> Truth:
    return t.shows("b1_mode", Mode.STANDBY) & ~_switch_low(t)


def _switch_low(t: Ticks) -> Truth:
    return t.presumably("b1_switch", 0, otherwise=1)


@fact
def _hands_off(t: Ticks) -> Truth:
    """It includes the start of every standby, which may yet turn out to be a blink."""
    working = b1_active(t) & in_speed_range(t)
    dropped = t.latch(t.previous(working), ~_standby(t))
    blink = dropped & ~(t.held(dropped) > t.method.immediately)
    return (working | blink) & ~holding(t) & ~ignition_off(t) & ~automated(t)


def _warning(t: Ticks, signal: Truth, limit: int) -> list[Check]:
    if not t.first_tick and _hands_off(t).sure[0]:
        t.assume("the hands left the wheel when the recording began")
    # The warning may end as soon as the driver acts.
    pause, active = touched(t) | _switch_low(t), b1_active(t)
    return [
        *signalled(t, _hands_off(t), signal, limit, _LINGERING, pause | ~active),
        forbidden(t, _withdrawn_in_standby(t, signal, pause) & active & ~pause),
    ]


def _withdrawn_in_standby(t: Ticks, signal: Truth, pause: Truth) -> Truth:
    """A warning was cut off by a short standby, and the driver has done nothing since."""
    standby, active = _standby(t), b1_active(t)
    goes_on = (active & in_speed_range(t)) | (standby & ~(t.held(standby) > _RESUMING))
    over = ~goes_on | holding(t) | _switch_low(t) | ignition_off(t) | automated(t)
    owed = t.latch(signal & _unattended(t), over)
    interrupted = t.latch(owed & standby, ~owed)
    return t.latch(interrupted & (t.held(~signal & ~pause) > t.slack), ~owed)


@fact
def _unattended(t: Ticks) -> Truth:
    return t.held(_hands_off(t)) > _LINGERING


def _warned(t: Ticks, signal: Truth, unattended: Truth) -> Truth:
    """From the warning until it is answered. It outlasts a standby in which the signal does."""
    deactivated = b1_off(t) | (~b1_active(t) & t.presumably("emergency_tone") & ~_left_over(t))
    withdrawn = ~unattended & ~signal
    return t.latch(signal & unattended, holding(t) | ignition_off(t) | deactivated | withdrawn)


@fact
def _stopped(t: Ticks) -> Truth:
    """The system has given up during its warnings."""
    alarm = t.presumably("hands_tone") | ~t.presumably("hands_warning", 0)
    warned = _warned(t, alarm, _unattended(t) & b1_active(t))
    return t.ended(warned) & ~b1_active(t) & ~touched(t)


@fact
def _left_over(t: Ticks) -> Truth:
    """The emergency signal is that of an earlier deactivation: the system has been on since."""
    tone = t.presumably("emergency_tone")
    return t.latch(tone & t.ended(b1_off(t)), ~tone)


@fact
def _emergency_begun(t: Ticks) -> Truth:
    return t.presumably("emergency_tone") & t.recent(_stopped(t), t.method.immediately)
