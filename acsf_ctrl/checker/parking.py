"""5.6.1.1: Category A, from the driver's seat or by remote control."""

from functools import reduce
from operator import or_

from acsf_ctrl.checker.checks import FINE, Check, answered, bounded, never, promptly
from acsf_ctrl.checker.declaration import KMH
from acsf_ctrl.checker.facts import driver_steers, ignition_off, magnitude, stray_steering
from acsf_ctrl.checker.manoeuvre import by_remote, park_active, stop
from acsf_ctrl.checker.monitor import monitor
from acsf_ctrl.checker.ticks import Ticks
from acsf_ctrl.checker.truth import Truth, above

_TOP_KMH = 12
_SYSTEMS = ("steering_ok", "brakes_ok", "drive_ok", "sensors_ok")


@monitor(
    "5.6.1.1.1",
    "park-speed",
    "The system operates only up to 10 km/h, with 2 km/h of tolerance.",
    needs="park_mode speed",
    unit="km/h",
)
def speed(t: Ticks) -> list[Check]:
    active, kmh = park_active(t), magnitude(t, "speed") / KMH
    too_fast = active & Truth(above(kmh, _TOP_KMH).sure)
    seen = t.latch(too_fast & t.slow_sample() & t.coarser(FINE, "speed"), ~too_fast)
    over = (promptly(t, too_fast, t.never).breach | seen) & too_fast
    return [bounded(t, active, kmh, _TOP_KMH, active, t.coarser(FINE, "speed"), over)]


@monitor(
    "5.6.1.1.2",
    "park-deliberate-start",
    "Each manoeuvre starts with a press by the driver.",
    needs="park_mode park_start|remote_hold",
)
def deliberate_start(t: Ticks) -> list[Check]:
    active, hold, off = park_active(t), t.presumably("remote_hold"), ignition_off(t)
    pressed = t.rose(t.presumably("park_start")) | t.rose(hold)
    unspent = t.latch(pressed, t.ended(active) | off | t.presumably("park_switch", 0, otherwise=1))
    still_held = t.latch(t.rose(hold), ~hold | off)
    wanted = t.latch(unspent | still_held, ~active)
    started = t.latch(t.rose(active), ~active)
    return [never(t, started & ~wanted, met=started & wanted)]


@monitor(
    "5.6.1.1.2",
    "park-conditions",
    "The system is active only while steering, brakes, drive and sensors work.",
    needs=f"park_mode {'|'.join(_SYSTEMS)}",
)
def conditions(t: Ticks) -> list[Check]:
    active, failed = park_active(t), reduce(or_, (t.shows(name, 0) for name in _SYSTEMS))
    check = promptly(t, active & failed, t.ended(active) & failed)
    return [check._replace(met=check.met | (active & ~failed))]


@monitor(
    "5.6.1.1.3",
    "park-deactivation",
    "The driver can end a manoeuvre at any time.",
    needs="park_mode park_switch",
)
def deactivation(t: Ticks) -> list[Check]:
    active, low = park_active(t), t.shows("park_switch", 0)
    check = answered(t, low & (active | t.previous(active)), ~active & ~stray_steering(t), ~low)
    taken_over = t.ended(active) & Truth(driver_steers(t).sure)
    return [check._replace(met=check.met | taken_over)]


@monitor(
    "5.6.1.1.4",
    "park-obstacle-stop",
    "An obstacle in the manoeuvring area stops the vehicle at once.",
    needs="park_mode obstacle stop_request",
)
def obstacle_stop(t: Ticks) -> list[Check]:
    taken_over = t.presumably("park_switch", 0, otherwise=1) & ~by_remote(t)
    return stop(t, t.shows("obstacle"), park_active(t), taken_over)


@monitor(
    "5.6.1.1.5",
    "park-indication",
    "The driver is shown that the system has taken control; on the remote, if that is in use.",
    needs="park_mode park_lamp|remote_lamp|park_end_lamp",
)
def indication(t: Ticks) -> list[Check]:
    active, remote = park_active(t), by_remote(t)
    own = t.shows("park_lamp") if t.has("park_lamp") else t.assume("park_mode drives its own lamp")
    shown = (remote & t.shows("remote_lamp", 1)) | (~remote & own)
    return [answered(t, t.began(active), shown, ~active)]


@monitor(
    "5.6.1.1.5",
    "park-end-warning",
    "Every end of control is warned of: by a lamp and a sound, or by a lamp on the remote.",
    needs="park_mode park_end_lamp|end_tone|remote_lamp",
)
def end_warning(t: Ticks) -> list[Check]:
    active, remote = park_active(t), by_remote(t)
    in_car = t.shows("park_end_lamp") & t.shows("end_tone")
    warned = (remote & t.shows("remote_lamp", 2)) | (~remote & in_car)
    return [answered(t, t.ended(active), warned, active | (ignition_off(t) & ~warned))]
