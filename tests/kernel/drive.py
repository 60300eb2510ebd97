"""Open-loop driving of the controller, and the figures that several test files share."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acsf_ctrl import Calibration, Controller
from acsf_ctrl.signals import INPUTS, OUTPUTS

Columns = dict[str, NDArray[np.float64]]

NAN = math.nan
OFF, STANDBY, ACTIVE = 0, 1, 2
LANE, STABILITY = 1, 2
LIGHT = ("M1", "N1")
HEAVY = ("M2", "M3", "N2", "N3")
CRUISE = 25.0
EXTERNAL = {"source": "external"}

ALLOWANCE = 20
"""Ticks taken off each deadline and added to each minimum duration."""
END_SIGNAL = 200
ENGAGING = 10
RECOVERY = 100


class Drive:
    """Feeds a controller stretch by stretch, and keeps all that went in and came out."""

    def __init__(self, **sections: dict[str, Any]) -> None:
        self._controller = Controller(Calibration(**sections))
        self._held = {name: signal.rest for name, signal in INPUTS.items()}
        self._stretches: list[Columns] = []

    def run(self, ticks: int, **changes: ArrayLike) -> Columns:
        """Index 0 of the result is the first tick that sees the changes, which then persist."""
        inputs = {
            name: np.full(ticks, value, dtype=np.float64)
            for name, value in (self._held | changes).items()
        }
        trace = self._controller.run(inputs)
        self._held = {name: column[-1] for name, column in inputs.items()}
        outputs = {name: np.array(trace[name], dtype=np.float64) for name in OUTPUTS}
        self._stretches.append(inputs | outputs)
        return self._stretches[-1]

    def tick(self, **changes: float) -> dict[str, float]:
        return {name: float(column[0]) for name, column in self.run(1, **changes).items()}

    def history(self) -> Columns:
        names = self._stretches[0]
        return {name: np.concatenate([part[name] for part in self._stretches]) for name in names}


def kmh(speed: float) -> float:
    return speed / 3.6


def lane_keeping(speed: float = CRUISE, **sections: dict[str, Any]) -> Drive:
    """B1 is active on a straight, with the wheel held up to the last tick."""
    drive = Drive(**sections)
    assert drive.run(30, speed=speed, b1_switch=1, hands_on=1)["b1_mode"][-1] == ACTIVE
    return drive


def cruising(speed: float = CRUISE, **sections: dict[str, Any]) -> Drive:
    """B1 is off and corrective steering is ready."""
    drive = Drive(**sections)
    drive.run(5, speed=speed)
    return drive


def parking_standby(**sections: dict[str, Any]) -> Drive:
    """Category A alone is selected, the vehicle stands, and a remote is at hand."""
    drive = Drive(**sections)
    drive.run(
        5, park_switch=1, csf_switch=0, remote_linked=1, remote_authorised=1, remote_distance=2
    )
    return drive


def manoeuvring(control: str, **sections: dict[str, Any]) -> Drive:
    """A manoeuvre that `control` started is under way at 1 m/s, with the control still down."""
    drive = parking_standby(**sections)
    drive.tick(park_speed=1, park_curvature=0.1, **{control: 1})
    assert (drive.run(20, speed=1)["park_mode"] == ACTIVE).all()
    return drive


def spans(flags: ArrayLike) -> list[tuple[int, int]]:
    """Each run of non-zero values as its first index and the index after its last."""
    edges = np.flatnonzero(np.diff(np.asarray(flags) != 0, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def pulse(ticks: int, start: int, stop: int, value: float = 1, rest: float = 0) -> NDArray:
    column = np.full(ticks, rest, dtype=np.float64)
    column[start:stop] = value
    return column


def has_let_go(out: Columns | dict[str, float]) -> bool:
    return not np.any([out["steer_active"], out["steer_curvature"], out["steer_torque_limit"]])


def commanded_ay(out: Columns) -> NDArray:
    return out["steer_curvature"] * np.where(out["steer_active"] == 1, out["speed"], 0) ** 2


def peak_jerk(out: Columns) -> float:
    """The largest half-second mean of 5.6.2.1.3 (c). Letting go is not the system's jerk."""
    steps = np.diff(commanded_ay(out), prepend=0) * out["steer_active"]
    return float(np.abs(np.convolve(steps, np.ones(50))).max() / 0.5)


def label(value: object) -> str | None:
    """A readable test id for a dict of inputs."""
    if isinstance(value, dict):
        return ",".join(f"{name}={item}" for name, item in value.items())
    return None
