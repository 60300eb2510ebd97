"""One moment on a motorway, for calling a part of the later categories' step by itself.

A name is an input (`motorway`), a field of the state (`lane.speed`) or a limit (`later.v_min`).
"""

import math
import pickle
from functools import cache
from typing import Any, NamedTuple

from acsf_ctrl import Calibration
from acsf_ctrl.kernel.health import watch_later_inputs
from acsf_ctrl.kernel.later.state import Owner
from acsf_ctrl.kernel.limits import Limits, limits_of
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import INPUTS, Phase

Values = dict[str, Any]

LATER_INPUTS = [name for name, signal in INPUTS.items() if signal.later]
SIDES = {1: "left", -1: "right"}
NO_CHANGE = {"change.phase": Phase.NONE, "change.side": 0, "change.owner": Owner.NOBODY}


class Scene(NamedTuple):
    limits: Limits
    state: State
    inputs: Values

    def put(self, values: Values) -> None:
        for name, value in values.items():
            if name in INPUTS:
                self.inputs[name] = value
            else:
                self._read(name)  # refuses a misspelt name
                setattr(*self._place(name), value)
        self.inputs["in_slot_order"] = [self.inputs[name] for name in INPUTS]
        watch_later_inputs(*self)

    def expect(self, *parts: Values) -> None:
        for name, value in _merged(parts).items():
            found = self._read(name)
            assert math.isclose(found, value, abs_tol=1e-9), f"{name} is {found!r}, not {value!r}"

    def _read(self, name: str) -> Any:
        return getattr(*self._place(name))

    def _place(self, name: str) -> tuple[Any, str]:
        record, field = name.split(".")
        return self.limits.later if record == "later" else getattr(self.state, record), field


def scene(*parts: Values) -> Scene:
    """30 m/s in the middle of three free lanes, with 1 m from each front tyre to its marking."""
    made = Scene(*pickle.loads(_ordinary()))
    made.put(_merged(parts))
    return made


def changing(phase: Phase, side: int = 1, owner: Owner = Owner.SYSTEM) -> Values:
    return {"change.phase": phase, "change.side": side, "change.owner": owner}


def vehicle(place: str, distance: float, speed: float) -> Values:
    """`place` is `lead`, `left_rear` and so on."""
    return {f"{place}_distance": distance, f"{place}_speed": speed}


def _merged(parts: tuple[Values, ...]) -> Values:
    return {name: value for part in parts for name, value in part.items()}


@cache
def _ordinary() -> bytes:
    """Unpickling is several times quicker than making the records."""
    calibration = Calibration(
        vehicle={"front_width_m": 1.5},
        lane_change={"categories": ["C", "D"]},
        automated={"category": "E"},
    )
    inputs = {name: signal.rest for name, signal in INPUTS.items()}
    made = Scene(limits_of(calibration), State(), inputs)
    made.put({"motorway": 1, "left_lane_exists": 1, "right_lane_exists": 1, "driver.holding": True})
    made.put({"lane.speed": 30.0, "lane.half_width": 1.75, "lane.tracked_side": 1})
    made.put({"auto.can_steer": True, "auto.start_speed": 30.0})
    return pickle.dumps(tuple(made))
