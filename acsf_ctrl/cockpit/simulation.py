"""The controller and the simulated car, driven from the page."""

from collections.abc import Collection
from functools import reduce
from itertools import chain

import numpy as np

from acsf_ctrl.access.key import Key
from acsf_ctrl.calibration import Calibration
from acsf_ctrl.checker.declaration import KMH
from acsf_ctrl.cockpit.controls import PANELS, PAUSE, RATE, RESTART, Value, tampering
from acsf_ctrl.cockpit.instruments import Instruments
from acsf_ctrl.cockpit.source import REFERENCE, Source
from acsf_ctrl.cockpit.tap import Tap
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.frames import Frames
from acsf_ctrl.kernel.arithmetic import STANDSTILL
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.procedures.corrective import has_own_law
from acsf_ctrl.procedures.stage import Stage
from acsf_ctrl.signals import TICK_US
from acsf_ctrl.sim.coupling import GOAL
from acsf_ctrl.sim.harness import Tamper
from acsf_ctrl.sim.lockstep import Lockstep
from acsf_ctrl.sim.tampering import corrupt, silence

_SWITCHED = (
    *("ignition", "b1_switch", "csf_switch", "park_switch", "indicator"),
    *("door_open", "trunk_open", "obstacle", "remote_distance"),
)
_HELD = ("brake_pedal", "remote_hold", "park_start", "park_done")
_TAMPERS = {"cut": silence, "corrupt": corrupt}
_USUAL_CURVE, _TIGHT_CURVE = 0.6, 1.35  # of the greatest declared lateral acceleration
_SLOWEST_FOR_CURVES = 8.0  # m/s
_DRIFT, _PARKING_SPEED = 0.4, 0.8  # m/s
_PEDAL_ACCEL = 4.0  # m/s²
_VERGE = 4.0  # m from the middle of the lane
_LONGEST_STRETCH = 100  # ticks between two looks at the road


class _Car(Stage):
    def run(self, ticks: int) -> Frames:
        """Unlike `wait`, it keeps no logbook, which would grow for as long as the page is open."""
        return self.coupling.run(self._scene, ticks, np.zeros(0, GOAL)).frames


class Simulation(Source):
    """The instruments get the frames that arrive, and nothing of the simulation's truth."""

    kind = "Simulation"

    def __init__(self, calibration: Calibration, bus: VehicleMap, key: Key | None) -> None:
        self._bus, self._key = bus, key
        self._messages = {
            tampering(index): message.can_id
            for index, message in enumerate(Tap(bus, whole=False).messages)
        }
        controls = chain([PAUSE, RATE, RESTART], *PANELS.values(), self._messages)
        super().__init__(
            calibration, f"{calibration.vehicle.category} vehicle", REFERENCE, controls
        )
        self._start()

    def apply(self, name: str, value: Value) -> None:
        super().apply(name, value)
        if name == "restart":
            self._start()
        elif name == "kmh":
            self._car.cruise(float(value) * KMH, _PEDAL_ACCEL)
        elif name in ("curve", "tight"):
            self._lay_curve()
        elif any(name == control.name for control in self._messages):
            self._tamper()

    def advance(self, seconds: float, held: Collection[str]) -> None:
        self.settings |= {n: n in held for n, each in self.controls.items() if each.kind == "hold"}
        ticks = self._ticks_in(seconds)
        for done in range(0, ticks, _LONGEST_STRETCH):
            self._run(min(ticks - done, _LONGEST_STRETCH))

    def _start(self) -> None:
        keeping = self.calibration.lane_keeping
        self.settings = {name: control.initial for name, control in self.controls.items()}
        usual = min(float(self.settings["kmh"]), keeping.v_max_kmh - 5)
        kmh = self.settings["kmh"] = max(usual, keeping.v_min_kmh + 1)
        coupling = Lockstep(limits_of(self.calibration), self._bus, self._key)
        self._car = _Car(self.calibration, speed=kmh * KMH, _coupling=coupling)
        self._car.world.planner.corrects = not has_own_law(self.calibration)
        self._tap = Tap(self._bus, whole=False)
        self.instruments = Instruments(self.calibration, self._tap.names, self._tap, whole=False)
        # A first tick by each of the rig's two ways, so that neither compiles later.
        coupling.harness.to_ecu = lambda frames: frames
        self._run(1)
        self._tamper()
        self._run(1)

    def _run(self, ticks: int) -> None:
        self._drive()
        first_us = self.instruments.ticks * TICK_US
        self.instruments.feed(self._tap.decode(self._car.run(ticks), first_us, ticks), ticks)
        pose = self._car.world.pose
        if abs(pose.offset) > _VERGE:
            pose.offset = pose.heading = 0.0
            self.instruments.remark("the car is put back in its lane", "it had left the road")

    def _drive(self) -> None:
        car, settings = self._car, self.settings
        inputs = {name: settings[name] for name in (*_SWITCHED, *_HELD)}
        inputs |= dict.fromkeys(("lane_left_seen", "lane_right_seen"), not settings["unmarked"])
        car.set(**inputs)  # type: ignore[arg-type]
        car.set(steering_ok=not settings["steering_failed"], park_speed=_PARKING_SPEED)
        # Signing is slow, so the remote does it only when it can matter.
        car.set(remote_linked=1, remote_authorised=bool(settings["park_switch"]))
        if side := int(settings["steer_left"]) - int(settings["steer_right"]):
            car.drift(side * _DRIFT)
        elif settings["hands"]:
            car.hold()
        else:
            car.let_go()
        if settings["kmh"] == 0 and abs(car.world.motion.speed) < STANDSTILL:
            car.cruise(None)

    def _lay_curve(self) -> None:
        speed = abs(self._car.world.motion.speed)
        share = _TIGHT_CURVE if self.settings["tight"] else _USUAL_CURVE
        accel = float(self.settings["curve"]) * share * max(self.calibration.lane_keeping.ay_max)
        fastest = max(speed, float(self.settings["kmh"]) * KMH, _SLOWEST_FOR_CURVES)
        self._car.bend(accel / fastest**2, over=3 * speed, after=speed / 2)

    def _tamper(self) -> None:
        tampers: list[Tamper] = [
            _TAMPERS[str(how)](can_id)
            for control, can_id in self._messages.items()
            if (how := self.settings[control.name])
        ]

        def spoil(frames: Frames) -> Frames:
            return reduce(lambda so_far, tamper: tamper(so_far), tampers, frames)

        harness = self._car.coupling.harness
        harness.to_ecu = harness.from_ecu = spoil if tampers else None
