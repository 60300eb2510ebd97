"""The Netherlands' additional tests I to VII, from their comments on the 2015 draft."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Unpack

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.later.automation import (
    HALTS,
    activate,
    drive_steadily,
    leave_it_to_halt,
    nearside,
    press,
    take_over,
    usual_speed,
)
from acsf_ctrl.procedures.later.motorway import (
    PITCH,
    add,
    on_motorway,
    require_lane,
    require_no_contact,
    slowest_change,
)
from acsf_ctrl.procedures.procedure import KMH, Procedure
from acsf_ctrl.procedures.stage import Stage
from acsf_ctrl.signals import Inputs

Test = tuple[str, str, Callable[[Stage], None], tuple[str, ...]]


def procedures(calibration: Calibration) -> Iterator[Procedure]:
    def befalls(**inputs: Unpack[Inputs]) -> Callable[[Stage], None]:
        return partial(_befall, inputs=inputs)

    failed, warned = (
        ("auto-failure", *HALTS),
        ("auto-attention-warning", "auto-attention-manoeuvre"),
    )
    tests: list[Test] = [
        ("1", "the rear sensor fails", befalls(rear_sensor_ok=0), failed),
        ("1-camera", "the camera fails in a curve", _lose_camera, failed),
        ("1-front-sensor", "the front sensor fails", befalls(front_sensor_ok=0), failed),
        ("2", "activation outside the boundaries", _activate_outside, ("auto-activation",)),
        ("3", "the driver stops watching", befalls(driver_attentive=0), (*warned, *HALTS)),
        ("4", "a neighbour comes too close", _be_crowded, ("auto-lateral-distance",)),
        (
            "5",
            "a boundary lies ahead",
            _near_boundary,
            ("auto-boundary-demand", "auto-demand-escalation"),
        ),
        (
            "5-overspeed",
            "the driver passes Vsmax, and takes over",
            _overspeed,
            ("auto-speed-demand", "auto-override"),
        ),
        ("6", "the belt is undone", befalls(belt_fastened=0), ("auto-belt", *HALTS)),
        ("6-seat", "the driver leaves the seat", befalls(seat_occupied=0), ("auto-seat", *HALTS)),
    ]
    speed = usual_speed(calibration)
    if speed > slowest_change(calibration) + 1:
        moved = ("auto-manoeuvre-lane", "auto-change-completion", *HALTS)
        tests += [
            ("7", "a halt from the offside lane", partial(_halt_from_offside, curve_s=0), moved),
            (
                "7-curve",
                "a halt from the offside lane, begun in a curve",
                partial(_halt_from_offside, curve_s=15),
                moved,
            ),
        ]
    for name, title, script, shows in tests:
        yield Procedure(f"annex7-NL{name}", f"Draft: {title}", script, shows, {"speed": speed})


def _set_off(rig: Stage, lanes: int = 1, lane: int = 0) -> None:
    on_motorway(rig, lanes, lane)
    activate(rig)
    drive_steadily(rig, 5)


def _befall(rig: Stage, inputs: Inputs) -> None:
    _set_off(rig)
    rig.set(**inputs)
    leave_it_to_halt(rig)
    rig.set(brake_pedal=1, auto_switch=0)
    rig.wait(2)


def _lose_camera(rig: Stage) -> None:
    _set_off(rig)
    speed = rig["speed"]
    rig.bend(1 / speed**2, over=5 * speed)
    rig.wait(12)
    rig.set(sensors_ok=0)
    leave_it_to_halt(rig)
    rig.note(f"Without a camera, it halted {abs(rig['offset']):.2f} m from the middle of its lane.")


def _activate_outside(rig: Stage) -> None:
    rig.wait(0.5)
    rig.set(auto_switch=1, set_speed=rig["speed"])
    rig.wait(1.5)
    press(rig)
    rig.wait(2)
    rig.set(auto_start=1)
    rig.wait(1)
    rig.set(motorway=1)
    rig.wait(5)
    rig.set(auto_start=0)
    rig.wait(5)
    press(rig)
    rig.expect("A fresh press on the motorway activates it", rig["auto_mode"] == 2)
    rig.wait(3)
    rig.set(auto_switch=0)
    rig.wait(2)


def _be_crowded(rig: Stage) -> None:
    side = -nearside(rig)
    _set_off(rig, 2, 0 if side > 0 else 1)
    neighbour, began = add(rig, side, 0, rig["speed"]), rig.time
    rig.wait(2)
    clearance = rig["left_clearance" if side > 0 else "right_clearance"]
    wanted = rig.calibration.automated.lateral_distance_m
    approach = clearance - wanted + 0.2
    neighbour.move_sideways(-side * approach, 0.4)
    rig.wait(10)
    rig.expect(
        f"Unanswered, it would be nearer than {wanted:g} m",
        approach > 0,
        f"{clearance - approach:.2f} m",
    )
    moved = -side * (rig.truth(began)["offset"] - (0 if side > 0 else PITCH))
    rig.note(f"The vehicle moved away by {moved.max():.2f} m.")
    require_no_contact(rig)


def _near_boundary(rig: Stage) -> None:
    _set_off(rig)
    rig.world.road.boundary = rig["station"] + 700
    leave_it_to_halt(rig)


def _overspeed(rig: Stage) -> None:
    _set_off(rig)
    too_fast = (rig.calibration.automated.v_max_kmh + 5) / KMH
    rig.cruise(too_fast, accel=1)
    rig.insist("The vehicle passes Vsmax", rig.wait_until(timeout=20, speed=(too_fast - 0.3, 99)))
    rig.wait(2)
    take_over(rig)


def _halt_from_offside(rig: Stage, curve_s: float) -> None:
    """A vehicle just behind in the nearside lane keeps it from moving back any earlier."""
    side = nearside(rig)
    on_motorway(rig, 2, 1 if side < 0 else 0)
    speed = rig.world.motion.speed
    blocker = add(rig, side, -10, speed)
    if curve_s:
        rig.bend(1 / speed**2, over=4 * speed)
        rig.bend(0, after=(8 + curve_s) * speed, over=4 * speed)
    activate(rig)
    drive_steadily(rig, 5)
    rig.set(belt_fastened=0)
    rig.insist("The manoeuvre begins", rig.wait_until(timeout=10, auto_manoeuvre=1))
    if curve_s:
        rig.expect("It begins in the curve", abs(rig["lane_curvature"]) > 0.5 / speed**2)
    blocker.change_speed(0, 3)
    leave_it_to_halt(rig)
    require_lane(rig, 0 if side < 0 else 1, "It is expected to halt in the nearside lane.")
    require_no_contact(rig)
