"""5.6.2.1.2 and 5.6.2.2: switching lane keeping on and off, and showing its state."""

from acsf_ctrl.checker.checks import Check, answered, insufficient, never, promptly
from acsf_ctrl.checker.facts import (
    b1_active,
    b1_failed,
    b1_off,
    b1_switched_off,
    ignition_off,
    in_control,
    stray_steering,
)
from acsf_ctrl.checker.monitor import monitor
from acsf_ctrl.checker.ticks import Ticks
from acsf_ctrl.checker.truth import Truth
from acsf_ctrl.signals import Mode

_STAYED_OFF = 100  # ticks


@monitor(
    "5.6.2.1.2",
    "b1-switch-off",
    "One action of the driver switches lane keeping off, at any time.",
    needs="b1_mode b1_switch",
)
def switch_off(t: Ticks) -> list[Check]:
    low, off = t.shows("b1_switch", 0), b1_off(t)
    asked = low & t.previous(~off)
    resumed = low & off & in_control(t, ~off, stray_steering(t))
    return [answered(t, asked, off & ~stray_steering(t), ~low), promptly(t, resumed, t.never)]


@monitor(
    "5.6.2.1.2",
    "b1-deliberate-activation",
    "Once switched off, lane keeping becomes active again only by the driver's action.",
    needs="b1_mode b1_switch",
)
def deliberate_activation(t: Ticks) -> list[Check]:
    high, active = t.shows("b1_switch"), b1_active(t)
    barred = t.latch(b1_off(t), high)
    stayed_off = (t.held(barred) > _STAYED_OFF) & t.latch(active, t.never)
    came_back = t.began(active) & t.latch(barred, t.never) & high
    return [never(t, barred & active, met=stayed_off | came_back)]


@monitor(
    "5.6.2.2.1",
    "b1-active-signal",
    "A tell-tale shows that lane keeping is active.",
    needs="b1_mode b1_lamp|steer_active",
)
def active_signal(t: Ticks) -> list[Check]:
    return [_shown(t, b1_active(t) | stray_steering(t), _lamp(t, Mode.ACTIVE))]


@monitor(
    "5.6.2.2.2",
    "b1-standby-signal",
    "A tell-tale shows that lane keeping is in standby.",
    needs="b1_mode b1_lamp|b1_switch",
)
def standby_signal(t: Ticks) -> list[Check]:
    high = t.presumably("b1_switch")
    refused = ~high | ignition_off(t) | b1_failed(t) | t.presumably("failure_warning")
    switched_on = high & t.previous(~high)
    return [
        _shown(t, t.shows("b1_mode", Mode.STANDBY), _lamp(t, Mode.STANDBY)),
        insufficient(t, answered(t, switched_on, ~b1_off(t), refused)),
    ]


@monitor(
    "5.6.2.2.4",
    "b1-failure-warning",
    "A lamp shows a failure for as long as it lasts, unless the driver has switched off.",
    needs="b1_mode|b1_switch steering_ok|sensors_ok failure_warning",
)
def failure_warning(t: Ticks) -> list[Check]:
    failed = b1_failed(t)
    on = ~b1_off(t) if t.has("b1_mode") else t.always
    # Going off because of the failure does not excuse the lamp.
    due = t.latch(on, b1_switched_off(t) | (~on & ~failed)) & failed
    return [_shown(t, due, t.shows("failure_warning"))]


def _lamp(t: Ticks, mode: Mode) -> Truth:
    if t.has("b1_lamp"):
        return t.shows("b1_lamp", mode)
    return t.shows("b1_mode", mode) & t.assume("b1_mode drives its own tell-tale")


def _shown(t: Ticks, state: Truth, lamp: Truth) -> Check:
    due = state & ~ignition_off(t)
    return promptly(t, due & ~lamp, t.began(due & lamp))
