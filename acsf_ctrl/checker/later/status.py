"""Categories B2 and E: going on and off, and showing it."""

from acsf_ctrl.checker.checks import Check, answered, forbidden, promptly, within
from acsf_ctrl.checker.declaration import KMH
from acsf_ctrl.checker.facts import driver_steers, ignition_off, in_control, stray_steering
from acsf_ctrl.checker.later.auto import (
    SPEED_TOLERANCE,
    auto_active,
    driver_absent,
    failed,
    too_fast,
)
from acsf_ctrl.checker.later.forms import DEBOUNCE, any_of, draft, turned
from acsf_ctrl.checker.later.lanes import blind
from acsf_ctrl.checker.ticks import Ticks
from acsf_ctrl.checker.truth import Truth, below
from acsf_ctrl.signals import Mode

_PRESS_KEEPS = 100  # ticks


@draft(
    "5.6.1.1.1",
    "auto-switch-off",
    "The driver can switch the system off at any time.",
    needs="auto_switch",
)
def switch_off(t: Ticks) -> list[Check]:
    low, on = t.shows("auto_switch", 0), _in_control(t)
    return [promptly(t, low & on, low & t.ended(on))]


@draft(
    "5.6.1.1.2",
    "auto-activation",
    "The system becomes active only on a fresh press within the conditions for safe operation.",
    needs="auto_start speed",
)
def activation(t: Ticks) -> list[Check]:
    active, press = auto_active(t), turned(t, t.shows("auto_start"))
    slow = below(t.number("speed"), t.declared.later.v_min_kmh * KMH - SPEED_TOLERANCE)
    unsafe = failed(t) | blind(t) | driver_absent(t) | slow | too_fast(t)
    unfit = t.held(unsafe | t.presumably("auto_switch", 0, otherwise=1)) > t.method.immediately
    asked = t.latch(press & ~unfit, t.previous(active)) & t.recent(press & ~unfit, _PRESS_KEEPS)
    # The press and the last condition may have reached the ECU in the other order.
    unanswered = t.latch(press, t.previous(active))
    asked |= (unanswered & t.recent(press, t.method.immediately)).doubted()
    came, rightly = turned(t, active), asked & ~unfit
    refused = t.held(t.latch(press & unfit, active)) > _PRESS_KEEPS
    return [forbidden(t, came & ~rightly, (came & rightly) | refused)]


@draft(
    "5.6.1.1.3",
    "auto-override",
    "Steering by the driver deactivates the system.",
    needs="driver_torque",
)
def override(t: Ticks) -> list[Check]:
    steers, on = driver_steers(t), _in_control(t)
    limit = DEBOUNCE + t.method.immediately
    return [within(t, steers & on, limit, t.ended(on) & t.recent(steers, 1))]


@draft(
    "5.6.1.1.7",
    "auto-status-signal",
    "Each change of status is shown and sounded.",
    needs="status_tone",
)
def status_signal(t: Ticks) -> list[Check]:
    t.assume("auto_mode drives its own tell-tale")
    change = any_of(turned(t, t.shows("auto_mode", mode)) for mode in Mode)
    return [answered(t, change, t.shows("status_tone"), ignition_off(t))]


def _in_control(t: Ticks) -> Truth:
    return in_control(t, auto_active(t), stray_steering(t) | t.presumably("accel_active"))
