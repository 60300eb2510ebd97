"""Category B2: lane keeping for long, hands off, with no lane change of its own (2.3.4.1.3)."""

from collections.abc import Iterator

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.later.automation import (
    HALTS,
    activate,
    leave_it_to_halt,
    usual_speed,
)
from acsf_ctrl.procedures.later.motorway import add, on_motorway, require_lane
from acsf_ctrl.procedures.procedure import Procedure
from acsf_ctrl.procedures.stage import Stage


def procedures(calibration: Calibration) -> Iterator[Procedure]:
    shows = ("auto-lane-keeping", "auto-no-lane-change", "auto-time-gap", "auto-attention-warning")
    yield Procedure(
        "lane-change-B2-stays-in-lane",
        "Draft: two minutes hands off behind a slow vehicle, then an inattentive driver",
        _stay_in_lane,
        (*shows, *HALTS),
        {"speed": usual_speed(calibration)},
    )


def _stay_in_lane(rig: Stage) -> None:
    on_motorway(rig, 3, 1)
    activate(rig)
    speed = rig["speed"]
    add(rig, 0, 5 * speed, 0.8 * speed)
    rig.bend(1 / speed**2, after=20 * speed, over=5 * speed)
    rig.bend(0, after=50 * speed, over=5 * speed)
    rig.wait(120)
    rig.set(driver_attentive=0)
    leave_it_to_halt(rig)
    require_lane(rig, 1, "Both other lanes are free, but B2 stays and halts in its own.")
