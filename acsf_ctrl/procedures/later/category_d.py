"""Category D: a lane change that the system proposes and the driver confirms (2.3.4.1.5)."""

from collections.abc import Iterator

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.later.category_c import CHANGED, get_ready, speed_for_changes
from acsf_ctrl.procedures.later.motorway import add, require_lane
from acsf_ctrl.procedures.procedure import Procedure
from acsf_ctrl.procedures.stage import Stage
from acsf_ctrl.signals import Phase

_CONFIRM, _REFUSE = 1, -1


def procedures(calibration: Calibration) -> Iterator[Procedure]:
    speed = speed_for_changes(calibration)
    asked = ("change-confirmation",)
    cases = [
        ("confirmed", "is confirmed", _confirm, (*asked, *CHANGED[:-1])),
        ("refused", "is refused", _refuse, asked),
        ("expired", "expires, and is confirmed too late", _confirm_late, asked),
        ("gap-closed", "is confirmed after the gap has closed", _confirm_closed_gap, asked),
    ]
    for name, story, script, shows in cases if speed else ():
        title = f"Later series: a proposal to overtake {story}"
        yield Procedure(f"lane-change-D-{name}", title, script, shows, {"speed": speed})


def _await_proposal(rig: Stage) -> tuple[int, int]:
    """Returns the present lane, and the side to overtake on."""
    lane, side = (1, -1) if rig.calibration.automated.traffic == "left" else (0, 1)
    get_ready(rig, 2, lane)
    add(rig, 0, 3 * rig["speed"], rig["speed"])
    rig.set(set_speed=rig["speed"] + 5)
    rig.insist("A change is proposed", rig.wait_until(timeout=10, change_phase=Phase.PROPOSED))
    rig.wait(1)
    return lane, side


def _answer(rig: Stage, answer: int) -> None:
    rig.set(change_answer=answer)
    rig.wait(0.3)
    rig.set(change_answer=0)


def _confirm(rig: Stage) -> None:
    lane, side = _await_proposal(rig)
    _answer(rig, _CONFIRM)
    rig.wait_until(timeout=16, change_phase=Phase.NONE)
    rig.wait(3)
    require_lane(rig, lane + side, "The lane change is expected to be completed.")


def _refuse(rig: Stage) -> None:
    lane, _ = _await_proposal(rig)
    _answer(rig, _REFUSE)
    _stay(rig, lane)


def _confirm_late(rig: Stage) -> None:
    lane, _ = _await_proposal(rig)
    expired = rig.wait_until(timeout=31, change_phase=Phase.NONE)
    rig.require("proposal-expires", "A proposal expires within 30 s.", expired)
    rig.wait(0.5)
    _answer(rig, _CONFIRM)
    _stay(rig, lane)


def _confirm_closed_gap(rig: Stage) -> None:
    lane, side = _await_proposal(rig)
    add(rig, side, -10, rig["speed"])
    rig.wait(0.3)
    _answer(rig, _CONFIRM)
    _stay(rig, lane)


def _stay(rig: Stage, lane: int) -> None:
    rig.wait(9)
    require_lane(rig, lane, "No lane change is expected.")
