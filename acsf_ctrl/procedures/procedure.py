"""What a test procedure is, and the conditions that several of them check."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.stage import Stage

KMH = 3.6
SIDES = {"left": 1, "right": -1}
_SPEED_TOLERANCE_KMH = 2  # Annex 8, 2.2


@dataclass(frozen=True)
class Procedure:
    """`shows` are the requirements that it must exercise; `setup` are arguments of `Stage`.

    `provokes` are inputs without which it would be unfair to the ECU. A procedure of a later
    category brings the `calibration` that opts in to it.
    """

    name: str
    title: str
    script: Callable[[Stage], None]
    shows: tuple[str, ...]
    setup: Mapping[str, Any] = field(default_factory=dict)
    provokes: tuple[str, ...] = ()
    calibration: Calibration | None = None


def marking(rig: Stage, side: int, within: float = 0.0) -> dict[str, tuple[float, float]]:
    """A goal to wait for: a front tyre is this near to the marking on that side."""
    reach = rig.calibration.vehicle.front_width_m / 2 + within
    return {"lane_left" if side > 0 else "lane_right": (-99, reach)}


def expect_speed(rig: Stage, since: float, kmh: float) -> None:
    speed = rig.truth(since)["speed"] * KMH
    rig.expect(
        f"The speed is {kmh:g} ± {_SPEED_TOLERANCE_KMH} km/h",
        np.abs(speed - kmh).max() <= _SPEED_TOLERANCE_KMH,
        f"{speed.min():.1f} to {speed.max():.1f} km/h",
    )


def expect_hands_off(rig: Stage, since: float) -> None:
    torque = np.abs(rig.truth(since)["driver_torque"][1:]).max()
    rig.expect("The driver applies no force", torque == 0, f"{torque:.2f} Nm")


def steer_out(rig: Stage, side: int) -> float:
    """The driver overrides until a front tyre is well across the marking. Returns since when."""
    since = rig.time
    rig.steer_to(side * 3)
    rig.wait_until(timeout=30, offset=(1.5, 9) if side > 0 else (-9, -1.5))
    truth = rig.truth(since)
    nearest = np.minimum(truth["lane_left"], truth["lane_right"]).min()
    beyond = rig.calibration.vehicle.front_width_m / 2 - nearest
    rig.expect("The driver leaves the lane", beyond > 0.3, f"{beyond:.2f} m past the marking")
    return since
