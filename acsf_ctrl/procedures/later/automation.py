"""Steps that the procedures of B2 and E share."""

import numpy as np

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.later.motorway import Other, add
from acsf_ctrl.procedures.procedure import KMH
from acsf_ctrl.procedures.stage import Stage

HALTS = ("auto-manoeuvre-start", "auto-manoeuvre-conduct")


def usual_speed(calibration: Calibration) -> float:
    """Annex 7's 10 km/h below Vsmax."""
    automated = calibration.automated
    return max(automated.v_max_kmh - 10, (automated.v_min_kmh + automated.v_max_kmh) / 2) / KMH


def nearside(rig: Stage) -> int:
    return 1 if rig.calibration.automated.traffic == "left" else -1


def press(rig: Stage) -> None:
    rig.set(auto_start=1)
    rig.wait(0.3)
    rig.set(auto_start=0)
    rig.wait(0.2)


def activate(rig: Stage) -> None:
    """Then the driver's hands and feet leave the controls."""
    rig.wait(0.5)
    rig.set(auto_switch=1, set_speed=rig["speed"])
    rig.wait(1.5)
    press(rig)
    rig.insist("The system becomes active", rig["auto_mode"] == 2)
    rig.let_go()
    rig.cruise(None)


def follow_lead(rig: Stage) -> Other:
    """The driver asks for a little more speed, so that the lead sets the pace."""
    speed = rig["speed"]
    rig.set(set_speed=speed + 1)
    return add(rig, 0, speed * rig.calibration.automated.time_gap_s, speed)


def drive_steadily(rig: Stage, seconds: float, *, behind_lead: bool = False) -> None:
    began, speed = rig.time, rig["speed"]
    rig.wait(seconds)
    truth = rig.truth(began + 0.1)
    undisturbed = (truth["auto_mode"] == 2).all() and not truth["transition_demand"].any()
    steady = np.abs(truth["speed"] - speed).max() * KMH <= 2
    rig.insist(f"It drives for {seconds:g} s at {speed * KMH:.0f} km/h", undisturbed and steady)
    if behind_lead:
        gap = rig["lead_distance"] / rig["speed"]
        rig.expect("The time gap is 2 to 3 s", 2 <= gap <= 3, f"{gap:.2f} s")


def leave_it_to_halt(rig: Stage) -> None:
    """The driver does not take over."""
    rig.wait_until(timeout=120, speed=(-0.01, 0.01))
    rig.wait(4)


def take_over(rig: Stage) -> None:
    rig.cruise(rig["speed"])
    rig.steer_to(rig["offset"] + 0.6)
    rig.wait_until(timeout=8, auto_mode=(0, 1))
    rig.hold()
    rig.wait(3)
