"""A vehicle on a road with an ECU on its bus, driven by a script."""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.codec.vehicle_map import builtin_map
from acsf_ctrl.errors import InputError, nearest
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.procedures.logbook import Logbook
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.results import Condition, Finding, Run
from acsf_ctrl.signals import INPUTS, SLOTS, TICK_S, TICKS_PER_SECOND, Inputs
from acsf_ctrl.sim.coupling import GOAL, Coupling
from acsf_ctrl.sim.lockstep import Lockstep
from acsf_ctrl.sim.state import LONGEST_DELAY_TICKS, MOST_KNOTS, Hands
from acsf_ctrl.sim.vehicles import VEHICLES, vehicle_for
from acsf_ctrl.sim.world import TRUTH, new_scene
from acsf_ctrl.trace import Trace

_STRETCH_TICKS = 1000
_LIGHT_GRIP = 0.45  # Nm


class Rig:
    """Starts on a straight at `speed` in m/s, with the driver holding the wheel.

    Only `wait` and `wait_until` pass time. Everything else takes effect in the next tick.
    """

    def __init__(
        self,
        calibration: Calibration | None = None,
        *,
        speed: float = 0.0,
        vehicle: str | None = None,
        load: float = 0.0,
        slope: float = 0.0,
        sensor_delay: float = 0.05,
        noise: float = 1.0,
        seed: int = 0,
        _coupling: Coupling | None = None,
    ) -> None:
        self.calibration = calibration = calibration or Calibration()
        if vehicle is not None and vehicle not in VEHICLES:
            raise InputError(f"vehicle = {vehicle!r}: must be one of {', '.join(VEHICLES)}")
        body = VEHICLES[vehicle] if vehicle else vehicle_for(calibration.vehicle.category)
        later = bool(calibration.later_categories)
        width = calibration.vehicle.front_width_m
        self._scene = new_scene(body, _between("load", load, -0.5, 1), width, seed)
        self._coupling = _coupling or Lockstep(limits_of(calibration), builtin_map(later=later))
        self._log = Logbook(calibration, self._coupling, self._scene)
        self._conditions: list[Condition] = []
        self._notes: list[str] = []

        world = self._world = self._scene.world
        world.traffic.sensed, world.traffic.rear_range = later, calibration.lane_change.rear_range_m
        world.road.slope = _between("slope", slope, -0.4, 0.4)
        world.sensors.noise = _between("noise", noise, 0, 100)
        delay = _between("sensor_delay", sensor_delay, 0, LONGEST_DELAY_TICKS * TICK_S)
        world.sensors.delay_ticks = round(delay * TICKS_PER_SECOND)
        world.motion.speed = _between("speed", speed, -15, 75)
        # Only an ECU without a touch sensor needs a grip that is firm enough to be felt.
        felt = 1.5 * calibration.hands.torque_nm
        world.driver.grip = min(felt, _LIGHT_GRIP) if "hands_on" in self._coupling.inputs else felt
        world.driver.resolve = 1.1 * calibration.hands.steering_nm
        world.driver.pedal_braking = 4.0
        self.hold()
        if speed:
            self.cruise(speed)

    # Inputs

    def set(self, **inputs: Unpack[Inputs]) -> None:
        """Give inputs these values from now on. One that the simulation makes is overruled."""
        values: dict[str, Any] = dict(inputs)
        for name, value in values.items():
            slot = SLOTS[_known(name, INPUTS)]
            if not isinstance(value, int | float | np.number | np.bool_):
                raise InputError(f"{name} = {value!r} is not a number")
            self._scene.forced[slot], self._scene.forced_values[slot] = True, value

    def restore(self, *names: str) -> None:
        """Hand inputs back to the simulation, or to their resting values."""
        for name in names:
            slot = SLOTS[_known(name, INPUTS)]
            self._scene.forced[slot], self._scene.truth[slot] = False, INPUTS[name].rest

    # The driver

    def hold(self) -> None:
        """Keep a hand on the wheel, and steer along the lane whenever no function does."""
        self._world.driver.hands = Hands.HOLDING

    def let_go(self) -> None:
        self._world.driver.hands = Hands.OFF

    def steer_to(self, offset: float) -> None:
        """Steer to this many metres left of the lane's middle, overriding whatever resists."""
        self._world.driver.aim = _between("offset", offset, -50, 50)
        self._world.driver.hands = Hands.TO_OFFSET

    def drift(self, lateral_speed: float) -> None:
        """Steer so as to move left at this many m/s."""
        self._world.driver.aim = _between("lateral_speed", lateral_speed, -3, 3)
        self._world.driver.hands = Hands.SIDEWAYS

    def cruise(self, speed: float | None, accel: float = 2.0) -> None:
        """Reach and keep this speed. With None, the driver's feet leave the pedals."""
        driver = self._world.driver
        driver.cruising = speed is not None
        driver.wanted_speed = _between("speed", speed or 0, -15, 75)
        driver.wanted_accel = _between("accel", accel, 0, 10)

    # The road

    def bend(self, curvature: float, *, over: float, after: float = 0.0) -> None:
        """`after` metres on, a clothoid of `over` metres leads into this curvature, which stays.

        It replaces the road from that point on, so call it for the nearest bend first.
        """
        road, here = self._world.road, self._world.pose.station
        start = here + _between("after", after, 0, 1e7)
        old = np.array([road.stations[: road.knots], road.curvatures[: road.knots]])
        kept = old[:, max(np.searchsorted(old[0], here) - 1, 0) : np.searchsorted(old[0], start)]
        end = start + max(_between("over", over, 0, 1e7), 1e-3)
        added = [
            [start, end],
            [np.interp(start, *old), _between("curvature", curvature, -0.5, 0.5)],
        ]
        knots = np.hstack([kept, added])
        if knots.shape[1] > MOST_KNOTS:
            raise InputError(f"the road ahead can have at most {MOST_KNOTS // 2 - 1} bends")
        road.knots, road.cursor = knots.shape[1], 0
        road.stations[: road.knots], road.curvatures[: road.knots] = knots

    # Time

    def wait(self, seconds: float) -> None:
        self.wait_until(timeout=seconds)

    def wait_until(self, *, timeout: float, **goals: float | tuple[float, float]) -> bool:
        """Run until any named signal has its value, or is in its (low, high). False on timeout."""
        bounds = [goal if isinstance(goal, tuple) else (goal, goal) for goal in goals.values()]
        columns = [TRUTH.index(_known(name, TRUTH)) for name in goals]
        table = np.array([(c, *b) for c, b in zip(columns, bounds, strict=True)], GOAL)
        left = round(_between("timeout", timeout, 0, 86_400) * TICKS_PER_SECOND)
        while left > 0:
            stretch = self._coupling.run(self._scene, min(left, _STRETCH_TICKS), table)
            self._log.add(stretch)
            if stretch.reached:
                return True
            left -= len(stretch.rows)
        return False

    # Results

    @property
    def time(self) -> float:
        """Of the next tick, in seconds."""
        return int(self._world.tick) / TICKS_PER_SECOND

    def __getitem__(self, name: str) -> float:
        """The true value in the latest tick."""
        return float(self._scene.truth[TRUTH.index(_known(name, TRUTH))])

    def truth(self, since: float = 0.0) -> Trace:
        """True inputs, outputs as received, and station, offset, lateral_speed and distance."""
        return self._log.truth(round(since * TICKS_PER_SECOND))

    def expect(self, statement: str, met: object, measured: str = "") -> None:
        """Note a condition of the test. If one is not met, the run cannot pass."""
        self._conditions.append(Condition(statement, bool(met), measured))

    def note(self, text: str) -> None:
        """Add a remark or a measurement to the run."""
        self._notes.append(text)

    def judge(self) -> Run:
        """The independent checker's verdict on everything so far."""
        return self._judge(None, 0.2, [])

    def _judge(self, sketch: Sketch | None, immediately_s: float, more: list[Finding]) -> Run:
        run = self._log.judge(sketch, immediately_s, more)
        return replace(run, conditions=[*self._conditions, *run.conditions], notes=[*self._notes])


def _known(name: str, names: Any) -> str:
    if name not in names:
        raise InputError(f"{name!r} is no signal that can be used here{nearest(name, names)}")
    return name


def _between(name: str, value: float, low: float, high: float) -> float:
    if not low <= value <= high:
        raise InputError(f"{name} = {value!r}: must be from {low:g} to {high:g}")
    return float(value)
