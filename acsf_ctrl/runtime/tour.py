"""Three short scenes for `acsf demo`, as the frames that a vehicle would send."""

from typing import NamedTuple

import numpy as np

from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.frames import Frames
from acsf_ctrl.signals import INPUTS, SIGNALS, SLOTS, TICK_US, TICKS_PER_SECOND, Inputs


class Scene(NamedTuple):
    name: str
    story: str
    changes: dict[int, Inputs]  # by second; the last one ends the scene

    def frames(self) -> Frames:
        encoder = Encoder(VehicleMap.builtin(), INPUTS)
        signals = np.array([signal.rest for signal in SIGNALS.values()])
        sent = []
        for tick in range(max(self.changes) * TICKS_PER_SECOND + 1):
            second, part = divmod(tick, TICKS_PER_SECOND)
            for name, value in self.changes.get(second, {}).items() if part == 0 else ():
                signals[SLOTS[name]] = value
            sent.append(encoder.emit(signals, tick, tick * TICK_US))
        return np.concatenate(sent)


_REQUEST: Inputs = {"csf_request": 1, "csf_curvature": 0.001}
_NO_REQUEST: Inputs = {"csf_request": 0, "csf_curvature": 0}

SCENES = [
    Scene(
        "hands-off",
        "At 90 km/h with lane keeping on, the driver lets go of the wheel at 2 s.",
        {0: {"speed": 25, "b1_switch": 1, "hands_on": 1}, 2: {"hands_on": 0}, 68: {}},
    ),
    Scene(
        "corrections",
        "The vehicle is steered back into its lane three times, with no help from the driver.",
        {0: Inputs(speed=25), 32: Inputs()}
        | dict.fromkeys([2, 9, 16], _REQUEST)
        | dict.fromkeys([4, 11, 18], _NO_REQUEST),
    ),
    Scene(
        "remote-parking",
        "A door is opened while the vehicle parks by remote control.",
        {
            0: {"park_switch": 1, "remote_linked": 1, "remote_authorised": 1, "remote_distance": 3},
            1: {"remote_hold": 1, "park_speed": 1},
            2: {"speed": 1},
            5: {"door_open": 1},
            6: {"speed": 0},
            8: {},
        },
    ),
]
