"""A random vehicle on the rig, and scripts that act on it side by side.

A script is a generator. It acts, and yields the seconds until it acts again.
"""

import heapq
import math
from dataclasses import dataclass, field
from itertools import count

from acsf_ctrl.procedures.stage import Stage
from acsf_ctrl.signals import CORE_INPUTS, INPUTS, TICKS_PER_SECOND
from acsf_ctrl.sim.vehicles import vehicle_for
from tests.assure.driving.tape import Tape

KMH = 3.6
_OFF_THE_ROAD, _SWERVING = (-math.inf, -0.3), (1.5, math.inf)  # m and m/s
_ALARMS = {"lane_left": _OFF_THE_ROAD, "lane_right": _OFF_THE_ROAD, "lateral_speed": _SWERVING}


@dataclass(order=True)
class _Turn:
    tick: int
    number: int
    script: object = field(compare=False)


class Outing(Stage):
    def __init__(self, calibration, chance, coupling, columns):
        hands = calibration.hands
        super().__init__(
            calibration,
            load=chance.within(0, 0.25, 0),
            sensor_delay=chance.within(0, 0.15, 0.05),
            # A threshold that the sensor's noise reaches would be no threshold.
            noise=min(chance.within(0, 2, 1), 10 * hands.torque_nm, 10 * hands.steering_nm),
            seed=chance.getrandbits(32),
            _coupling=coupling,
        )
        self.chance, self.later = chance, calibration.later_categories
        names = (*(INPUTS if self.later else CORE_INPUTS), *coupling.outputs)
        self._log = self.tape = Tape(names, columns)
        self.torque_limit = calibration.steering.max_force_n * calibration.vehicle.rim_radius_m
        self._fit_body()
        self.on_alarm = None
        self._turns, self._numbers = [], count()

    def start(self, scripts):
        for script in scripts:
            heapq.heappush(self._turns, _Turn(self.tape.ticks, next(self._numbers), script))

    def perform(self, lead, others=()):
        """Until `lead` ends. Scripts that were started before go on."""
        scripts = [lead, *others]
        self.start(scripts)
        while True:
            turn = self._turns[0]
            if turn.tick > self.tape.ticks:
                self._pass(turn.tick - self.tape.ticks)
                continue
            seconds = next(heapq.heappop(self._turns).script, None)
            if seconds is not None:
                turn.tick += max(round(seconds * TICKS_PER_SECOND), 1)
                heapq.heappush(self._turns, turn)
            elif turn.script is lead:
                break
        for script in others:
            script.close()

    def meanwhile(self, seconds, **inputs):
        """For `yield from`: these inputs for so long."""
        self.set(**inputs)
        try:
            yield seconds
        finally:
            self.restore(*inputs)

    def _pass(self, ticks):
        alarms = _ALARMS if self.on_alarm else {}
        if self.wait_until(timeout=ticks / TICKS_PER_SECOND, **alarms):
            react, self.on_alarm = self.on_alarm, None
            react()

    def _fit_body(self):
        """It has the declared wheelbase, and a column that the declared force can turn."""
        chance, declared, body = self.chance, self.calibration.vehicle, self.world.body
        longer = declared.wheelbase_m / vehicle_for(declared.category).wheelbase
        body.front_arm *= longer
        body.rear_arm *= longer
        body.yaw_inertia *= longer**2
        body.steering_lag *= chance.uniform(0.7, 1.3)
        body.brake_lag *= chance.uniform(0.7, 1.3)
        front_mass = body.mass * body.rear_arm / declared.wheelbase_m
        most_torque = min(0.45 * self.torque_limit, 12 * declared.rim_radius_m)  # at 3 m/s²
        aligning = body.aligning_arm * chance.uniform(0.7, 1.3)
        body.aligning_arm = min(aligning, most_torque / (3 * front_mass))
