"""Category C: one lane change on the driver's indicator (later series, 5.6.4)."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.later.motorway import (
    PITCH,
    add,
    critical_gap,
    on_motorway,
    require_lane,
    require_no_contact,
    slowest_change,
)
from acsf_ctrl.procedures.procedure import KMH, SIDES, Procedure, marking
from acsf_ctrl.procedures.stage import Stage

CHANGED = (
    "change-wait",
    "change-start",
    "change-duration",
    "change-lateral-accel",
    "change-resume",
)
_SUPPRESSED = ("change-suppression",)
_USUAL_START_S = 3.8


def speed_for_changes(calibration: Calibration) -> float | None:
    """10 km/h above the minimum; None if lane keeping does not reach that far."""
    keeping = calibration.lane_keeping
    lowest = max(slowest_change(calibration), keeping.v_min_kmh / KMH, 50 / KMH)
    speed = min(lowest + 10 / KMH, (keeping.v_max_kmh - 1) / KMH)
    return speed if speed > lowest + 1 / KMH else None


def procedures(calibration: Calibration) -> Iterator[Procedure]:
    speed = speed_for_changes(calibration)
    if speed is None:
        return

    def procedure(
        name: str,
        title: str,
        script: Callable[[Stage], None],
        shows: tuple[str, ...],
        at: float = speed,
    ) -> Procedure:
        return Procedure(
            f"lane-change-C-{name}", f"Later series: {title}", script, shows, {"speed": at}
        )

    for word, side in SIDES.items():
        script = partial(change_lane, side=side)
        yield procedure(f"functional-{word}", f"a lane change to the {word}", script, CHANGED)
    slow = slowest_change(calibration) - 10 / KMH
    if slow > (calibration.lane_keeping.v_min_kmh + 1) / KMH:
        title = "10 km/h below the minimum speed"
        yield procedure("below-minimum-speed", title, _be_refused, ("change-minimum-speed",), slow)
    yield procedure("override", "the driver overrides it", _override, ("change-override-force",))
    causes: dict[str, tuple[str, Callable[[Stage], object]]] = {
        "critical": ("a vehicle alongside", lambda rig: add(rig, 1, 0, rig["speed"])),
        "override": ("the driver steering", lambda rig: rig.steer_to(PITCH - 0.7)),
        "boundary": ("a lost marking", lambda rig: rig.set(lane_left_seen=0)),
        "hands-off": ("hands off", lambda rig: rig.let_go()),
        "cancelled": ("the indicator going off", lambda rig: rig.set(indicator=0)),
        "timeout": ("a gap that opens too late", lambda rig: add(rig, 1, -5, rig["speed"] - 3)),
        "blind": ("a rear sensor that goes blind", lambda rig: rig.set(rear_sensor_ok=0)),
    }
    for name, (story, cause) in causes.items():
        shows = (*_SUPPRESSED, "change-hands-warning") if name == "hands-off" else _SUPPRESSED
        script = partial(_be_suppressed, cause=cause)
        yield procedure(f"suppressed-{name}", f"suppressed by {story}", script, shows)
    for word, other_speed in (("level", speed), ("closing", min(speed + 15 / KMH, 130 / KMH))):
        for name, surplus in (("open", 3.5), ("critical", -1.0)):
            yield procedure(
                f"gap-{word}-{name}",
                f"a vehicle behind at {other_speed * KMH:.0f} km/h, {surplus:+g} m from critical",
                partial(_meet_gap, other_speed=other_speed, surplus=surplus),
                ("change-critical-gap",),
            )
    yield procedure("blind-sensor", "the rear sensor is blind beforehand", _blind, _SUPPRESSED)
    yield procedure("ignition-cycle", "a new ignition cycle", _restart, ("change-off-at-ignition",))


def get_ready(rig: Stage, lanes: int = 3, lane: int = 1) -> None:
    on_motorway(rig, lanes, lane)
    rig.set(b1_switch=1)
    rig.wait(0.5)
    rig.set(change_switch=1)
    rig.insist("Lane keeping is active", rig.wait_until(timeout=10, b1_mode=2))
    rig.wait(3)


def change_lane(rig: Stage, side: int) -> None:
    get_ready(rig)
    _indicate(rig, side)
    require_lane(rig, 1 + side, "The lane change is expected to be completed.")


def _indicate(rig: Stage, side: int = 1, timeout: float = 16) -> None:
    """The body controller cancels the stalk when it is asked to."""
    rig.set(indicator=side)
    rig.wait_until(timeout=timeout, indicator_cancel=1)
    rig.set(indicator=0)
    rig.wait(4)


def _be_refused(rig: Stage) -> None:
    get_ready(rig)
    _indicate(rig, timeout=7)
    require_lane(rig, 1, "No lane change is expected.")


def _override(rig: Stage) -> None:
    get_ready(rig)
    rig.set(indicator=1)
    rig.insist("The vehicle moves over", rig.wait_until(timeout=6, lateral_speed=(0.3, 9)))
    rig.steer_to(PITCH)
    rig.wait(8)
    require_lane(rig, 1, "The driver keeps the vehicle in its lane.")


def _be_suppressed(rig: Stage, cause: Callable[[Stage], object]) -> None:
    get_ready(rig)
    rig.set(indicator=1)
    rig.wait(0.5)
    cause(rig)
    rig.wait(7)
    rig.hold()
    rig.set(indicator=0)
    rig.wait(5)
    require_lane(rig, 1, "No lane change is expected.")


def _meet_gap(rig: Stage, other_speed: float, surplus: float) -> None:
    """The surplus holds when the manoeuvre would start: at 3 s for a critical gap, so all along."""
    get_ready(rig)
    speed = rig["speed"]
    until_start = _USUAL_START_S if surplus > 0 else 3.0
    gap = critical_gap(speed, other_speed) + surplus + (other_speed - speed) * until_start
    other, began = add(rig, 1, -gap, other_speed), rig.time
    rig.set(indicator=1)
    if rig.wait_until(timeout=5, **marking(rig, 1)):
        rig.wait(0.4)
        other.change_speed(speed, 3)
    _indicate(rig, timeout=12 if surplus > 0 else 2)
    seen = rig.truth(began)["left_rear_distance"]
    rig.expect("The sensor sees the vehicle behind", np.min(seen) < 999, f"{np.min(seen):.1f} m")
    require_lane(rig, 2 if surplus > 0 else 1, "Only the open gap is expected to be taken.")
    require_no_contact(rig)


def _blind(rig: Stage) -> None:
    rig.set(rear_sensor_ok=0)
    _be_refused(rig)


def _restart(rig: Stage) -> None:
    get_ready(rig)
    rig.set(ignition=0)
    rig.wait(1)
    rig.set(ignition=1)
    rig.insist("Lane keeping is active again", rig.wait_until(timeout=10, b1_mode=2))
    rig.wait(2)
    _indicate(rig, timeout=7)
    require_lane(rig, 1, "With the switch left on, no lane change is expected.")
