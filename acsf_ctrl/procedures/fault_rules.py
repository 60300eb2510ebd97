"""What this project requires after a bus fault that began at `began`, judged at the vehicle."""

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.procedures.stage import Stage
from acsf_ctrl.signals import TICK_S

_REACTION_S = 0.12
_IN_TIME = f"within {_REACTION_S * 1000:.0f} ms of the last good frame."
_RECOVERY_S = 2.0
_LONGEST_STOP_M = 0.6  # from 1 m/s


def steering_ends(rig: Stage, began: float, can_id: int) -> None:
    margin = _margin(rig, _from_then_on(rig.truth(began)["steer_active"] != 1), began, can_id)
    rig.require("fault-steering-ends", f"Steering ends {_IN_TIME}", margin)


def failure_is_shown(rig: Stage, began: float, can_id: int) -> None:
    margin = _margin(rig, _from_then_on(rig.truth(began)["failure_warning"] == 1), began, can_id)
    rig.require("fault-shown", f"The failure is shown {_IN_TIME}", margin)


def stop_is_requested(rig: Stage, began: float, can_id: int) -> None:
    margin = _margin(rig, rig.truth(began)["stop_request"] == 1, began, can_id)
    rig.require("fault-remote-stop", f"A remote manoeuvre is stopped {_IN_TIME}", margin)


def vehicle_stands(rig: Stage, began: float) -> None:
    distance = rig.truth(began)["distance"]
    statement = f"From 3.6 km/h, the vehicle stops within {_LONGEST_STOP_M} m and stays there."
    margin = _LONGEST_STOP_M - float(distance[-1] - distance[0])
    rig.require("fault-vehicle-stops", statement, margin, "m")


def stays_active(rig: Stage, began: float, mode: str) -> None:
    active = bool((rig.truth(began)[mode] == 2).all())
    rig.require("fault-harmless", "A function that lacks nothing stays active.", active)


def steering_returns(rig: Stage) -> None:
    mended = rig.time
    rig.wait(_RECOVERY_S + 0.5)
    truth = rig.truth(mended)
    well = _from_then_on((truth["steer_active"] == 1) & (truth["failure_warning"] == 0))
    statement = f"Within {_RECOVERY_S:g} s of the bus, steering is back and the failure is gone."
    rig.require("fault-recovery", statement, _RECOVERY_S - _first_s(well))


def parking_resumes(rig: Stage) -> None:
    """But not by itself: the button has been down all along."""
    mended = rig.time
    rig.wait(_RECOVERY_S)
    still = not rig.truth(mended + 0.05)["speed_request"].any()
    rig.set(remote_hold=0)
    rig.wait(0.2)
    rig.set(remote_hold=1)
    resumed = rig.wait_until(timeout=1, park_mode=2)
    rig.require("fault-fresh-press", "A fresh press, and only that, resumes.", still and resumed)
    rig.wait(0.5)


def _from_then_on(done: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return np.logical_and.accumulate(done[::-1])[::-1]


def _first_s(done: NDArray[np.bool_]) -> float:
    return int(done.argmax() if done.any() else len(done)) * TICK_S


def _margin(rig: Stage, done: NDArray[np.bool_], began: float, can_id: int) -> float:
    frames = np.concatenate(rig.logbook.frames)
    frames_s = (frames["time_us"] - rig.coupling.start_us) / 1e6
    own = frames["can_id"] == can_id
    before = own & (frames_s < began - TICK_S / 2)
    last_good = float(frames_s[before].max())
    # A sender that freezes sends one more good frame: the one that it then repeats.
    later = np.flatnonzero(own & ~before)[:2]
    if len(later) == 2 and np.array_equal(*frames["data"][later]):
        last_good = float(frames_s[later[0]])
    return _REACTION_S - (began + _first_s(done) - rig.coupling.delay_ticks * TICK_S - last_good)
