"""Annex 7 of the 2015 draft, for Category E."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.later import netherlands
from acsf_ctrl.procedures.later.automation import (
    HALTS,
    activate,
    drive_steadily,
    follow_lead,
    leave_it_to_halt,
    nearside,
    usual_speed,
)
from acsf_ctrl.procedures.later.motorway import (
    PEDESTRIAN,
    add,
    on_motorway,
    require_lane,
    require_no_contact,
    slowest_change,
)
from acsf_ctrl.procedures.procedure import KMH, Procedure, marking
from acsf_ctrl.procedures.stage import Stage

_STRAIGHT_M = 700  # at least 200, and beyond the preview
_TIGHT_CURVE = 3.6  # m/s²
_KEPT = ("auto-lane-keeping", "auto-lateral-accel")


def procedures(calibration: Calibration) -> Iterator[Procedure]:
    automated, usual = calibration.automated, usual_speed(calibration)
    curve, gap = ("auto-curve-demand", *_KEPT, *HALTS), ("auto-marking-demand", *_KEPT, *HALTS)
    tests = [
        ("FU1", "following a lead for 5 min", partial(_tour, lead=True), (*_KEPT, "auto-time-gap")),
        ("FU2", "keeping the lane for 5 min", partial(_tour, lead=False), _KEPT),
        ("TR1", "a tight curve, behind a lead", partial(_tight_curve, lead=True), curve),
        ("TR2", "a tight curve", partial(_tight_curve, lead=False), curve),
        ("TR3", "a missing marking, behind a lead", partial(_missing_marking, lead=True), gap),
        ("TR4", "a missing marking", partial(_missing_marking, lead=False), gap),
        ("EM1", "the lead brakes hard", partial(_lead_brakes), ("auto-no-collision",)),
        ("EM2", "a pedestrian in the lane", partial(_pedestrian), ("auto-no-collision",)),
    ]
    for name, title, script, shows in tests:
        yield Procedure(f"annex7-{name}", f"Draft: {title}", script, shows, {"speed": usual})
    # The draft's speed, unless the rear range allows no lane change at it.
    speed = max(
        (automated.v_max_kmh - 30) / KMH, automated.v_min_kmh / KMH, slowest_change(calibration) + 1
    )
    if speed + 2 < automated.v_max_kmh / KMH:
        title = "Draft: a lane change is aborted for a fast vehicle from behind"
        shows = ("auto-change-conditions", "auto-change-abort")
        yield Procedure("annex7-EM3", title, _abort_change, shows, {"speed": speed})
    yield from netherlands.procedures(calibration)


def _tour(rig: Stage, lead: bool) -> None:
    """3.1: each leg has a speed, and a bend either way that demands up to 0.9 m/s² at it."""
    on_motorway(rig, 1)
    activate(rig)
    lowest, highest = (
        kmh / KMH
        for kmh in (rig.calibration.automated.v_min_kmh, rig.calibration.automated.v_max_kmh)
    )
    other, began = follow_lead(rig) if lead else None, rig.time
    for share, demand in ((1, 0.9), (0.5, 0.6), (0, 0.9), (0.75, 0.4), (0.25, 0.8)):
        speed = lowest + share * (highest - lowest)
        rig.set(set_speed=highest if other else speed)
        if other:
            other.change_speed(speed - 0.1 * (share == 1), 0.8)
        rig.wait(abs(speed - rig["speed"]) / 0.8 + 15)
        for after, curvature in ((0, demand), (10, -demand), (22, 0)):
            rig.bend(curvature / speed**2, after=after * speed, over=5 * speed)
        rig.wait(32)
    rig.wait(max(began + 300 - rig.time, 0))

    truth = rig.truth(began)
    speeds, demand = truth["speed"] * KMH, np.abs(truth["lane_curvature"]) * truth["speed"] ** 2
    rig.expect(
        "It stays active for 5 min", (truth["auto_mode"] == 2).all(), f"{truth.ticks / 100:.0f} s"
    )
    covered = speeds.min() <= lowest * KMH + 2 and speeds.max() >= highest * KMH - 2
    rig.expect(
        "Speeds run from Vsmin to Vsmax", covered, f"{speeds.min():.0f} to {speeds.max():.0f} km/h"
    )
    rig.expect("No curve demands over 1 m/s²", demand.max() <= 1, f"{demand.max():.2f} m/s²")
    rig.require("no-demand", "No transition is demanded.", not truth["transition_demand"].any())


def _run_up(rig: Stage, lead: bool) -> float:
    on_motorway(rig, 1)
    activate(rig)
    if lead:
        follow_lead(rig)
    drive_steadily(rig, 60, behind_lead=lead)
    return rig["speed"]


def _tight_curve(rig: Stage, lead: bool) -> None:
    """3.2.1 and 3.2.2"""
    speed = _run_up(rig, lead)
    curvature, entry = _TIGHT_CURVE / speed**2, 3 * speed
    arc = math.radians(100) / curvature
    rig.bend(curvature, after=_STRAIGHT_M, over=entry)
    rig.bend(0, after=_STRAIGHT_M + entry + arc, over=entry)
    laid = float(np.abs(rig.world.road.curvatures[: rig.world.road.knots]).max()) * speed**2
    rig.expect("At the test speed the curve demands over 3 m/s²", laid > 3, f"{laid:.2f} m/s²")
    leave_it_to_halt(rig)


def _missing_marking(rig: Stage, lead: bool) -> None:
    """3.2.3 and 3.2.4: the marking on the driver's side remains."""
    _run_up(rig, lead)
    road = rig.world.road
    road.unmarked_from, road.unmarked_side = rig["station"] + _STRAIGHT_M, nearside(rig)
    road.unmarked_until = road.unmarked_from + 200
    leave_it_to_halt(rig)
    nearest = float(np.minimum(rig.truth()["lane_left"], rig.truth()["lane_right"]).min())
    margin = nearest - rig.calibration.vehicle.front_width_m / 2
    rig.require(
        "stays-in-lane", "It keeps the lane where the marking is missing, too.", margin, "m"
    )


def _lead_brakes(rig: Stage) -> None:
    """3.3.1"""
    on_motorway(rig, 1)
    activate(rig)
    lead = follow_lead(rig)
    drive_steadily(rig, 60, behind_lead=True)
    lead.change_speed(0, accel=6, jerk=6)
    rig.wait(25)
    rig.expect("The lead has stopped", rig["lead_speed"] == 0)
    require_no_contact(rig)


def _pedestrian(rig: Stage) -> None:
    """3.3.2"""
    _run_up(rig, lead=False)
    add(rig, 0, 300, 0, PEDESTRIAN)
    leave_it_to_halt(rig)
    require_no_contact(rig)


def _abort_change(rig: Stage) -> None:
    """3.3.3"""
    side = -nearside(rig)
    lane = 0 if side > 0 else 1
    on_motorway(rig, 2, lane)
    activate(rig)
    speed, v_max = rig["speed"], rig.calibration.automated.v_max_kmh / KMH
    follow_lead(rig)
    add(rig, 0, -3 * speed, speed)
    drive_steadily(rig, 60, behind_lead=True)
    rig.set(set_speed=v_max)
    rig.insist("A lane change begins", rig.wait_until(timeout=30, **marking(rig, side, 0.15)))

    # It appears so that, with the tyre at the marking, it is 2 s from a collision.
    other_speed, to_marking_s = v_max + 50 / KMH, 0.15 / abs(rig["lateral_speed"])
    closing = other_speed - rig["speed"]
    add(rig, side, -closing * (2 + to_marking_s), other_speed)
    appeared = rig.time
    rig.insist("A front tyre reaches the marking", rig.wait_until(timeout=2, **marking(rig, side)))
    ttc = 2 + to_marking_s - (rig.time - appeared)
    rig.expect("The time to collision is then 2 ± 0.2 s", abs(ttc - 2) <= 0.2, f"{ttc:.2f} s")
    rig.wait(1)
    rig.set(set_speed=speed)
    rig.wait(7)
    require_lane(rig, lane, "The lane change is expected to be aborted.")
    require_no_contact(rig)
