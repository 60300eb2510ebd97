"""Bends, markings and boundaries."""

import math
from bisect import bisect

from acsf_ctrl.sim.world import MARKING_WIDTH
from tests.assure.driving.outing import KMH

_HARDEST = 4.5  # m/s²
_STEEPEST_ENTRY = 1.5  # m/s³; roads are built for about 0.5
_TIGHTEST = 0.02  # 1/m
_PREVIEW = 550  # m, for B2 and E


def _hardest_curve(calibration):
    """Short of the two corners in which the manual says that ay_smax is not quite reached."""
    lowest, second, *_ = declared = calibration.lane_keeping.ay_max
    greatest = calibration.vehicle_class.greatest_ay_max
    hardest = greatest - 0.3 if max(declared) > greatest - 0.3 else _HARDEST
    return min(hardest, lowest + 2.55) if second > lowest + 2.55 else hardest


class Road:
    """It is laid out a little ahead, for the speed that the driver has in mind."""

    def __init__(self, rig):
        self._rig, chance = rig, rig.chance
        road = self._road = rig.world.road
        road.lanes = self.lanes = chance.choice((2, 3, 3) if rig.later else (1, 2, 3))
        self.width = chance.within(max(rig.calibration.vehicle.front_width_m + 1, 3), 4.5, 3.5)
        road.lane_width, self.pitch = self.width, self.width + MARKING_WIDTH
        self.wished_speed, self._hardest = 0.0, _hardest_curve(rig.calibration)
        self._limits = []

    @property
    def lane(self):
        return min(max(round(self._rig["offset"] / self.pitch), 0), self.lanes - 1)

    def fastest(self):
        """The speed up to which the bends ahead can be driven at all."""
        self._limits = [each for each in self._limits if each[0] > self._rig["station"]]
        return min((speed for _, speed in self._limits), default=math.inf)

    def put_vehicle_back(self):
        """At a standstill, with no marking seen."""
        pose, lane = self._rig.world.pose, self._rig.chance.randrange(self.lanes)
        pose.offset, pose.lane, pose.heading = lane * self.pitch, lane, 0
        motion = self._rig.world.motion
        self._rig.world.column.angle = motion.side_speed = motion.yaw_rate = 0
        self._road.knots, self._road.cursor, self._road.curvatures[0] = 1, 0, 0
        self._road.stations[0], self._limits = pose.station, []

    def bends(self):
        rig, chance = self._rig, self._rig.chance
        automated = rig.calibration.automated.category != "none"
        winding, curvature, end = chance.choice((0.1, 0.4, 0.8)), 0.0, 0.0
        while True:
            speed, here = max(rig["speed"], self.wished_speed, 3), rig["station"]
            while end < here + (_PREVIEW if automated else 0) + 4 * speed:
                demand = min(self._demand(speed), self._hardest) * chance.happens(winding)
                new = chance.sign() * min(demand / speed**2, _TIGHTEST)
                change = abs(new - curvature)
                entry = max(change * speed**3 / chance.uniform(0.2, _STEEPEST_ENTRY), 2 * speed, 20)
                start = max(end, here)
                rig.bend(new, over=entry, after=start - here)
                end = start + entry + speed * chance.spread(2, 45)
                gripping = min(self._gripping(new), self._gripping(curvature))
                smooth = (_STEEPEST_ENTRY * entry / max(change, 1e-9)) ** (1 / 3)
                self._limits += [(start + entry, min(gripping, smooth))]
                self._limits += [(end + 1, self._gripping(new))]
                curvature = new
            yield 3

    def lost_markings(self):
        rig, chance = self._rig, self._rig.chance
        for pause in chance.pauses(120):
            yield pause
            side, seconds = chance.choice((-1, 0, 1)), chance.spread(0.02, 15)
            if rig.later and chance.happens(0.6):
                start = rig["station"] + chance.uniform(0, 400)
                self._road.unmarked_from, self._road.unmarked_side = start, side
                self._road.unmarked_until = start + seconds * rig["speed"]
            else:
                names = ("lane_left_seen", "lane_right_seen")[side < 0 : 2 - (side > 0)]
                yield from rig.meanwhile(seconds, **dict.fromkeys(names, 0))

    def boundaries(self):
        rig, chance = self._rig, self._rig.chance
        try:
            rig.set(motorway=1)
            for pause in chance.pauses(250):
                yield pause
                if chance.happens(0.6):
                    self._road.boundary = rig["station"] + chance.uniform(30, 700)
                else:
                    rig.set(motorway=0)
                yield chance.uniform(5, 40)
                rig.set(motorway=1)
                self._road.boundary = math.inf
        finally:
            self._road.boundary = math.inf

    def _gripping(self, curvature):
        """The road is laid out along its right lane, so to the left the others are tighter."""
        inner = 1 - max(curvature, 0) * (self.lanes - 1) * self.pitch
        return math.sqrt(self._hardest * inner / max(abs(curvature), 1e-9))

    def _demand(self, speed):
        """Gentle, just under the declared maximum, or beyond it."""
        calibration, chance = self._rig.calibration, self._rig.chance
        band = max(bisect(calibration.vehicle_class.range_starts_kmh, speed * KMH) - 1, 0)
        declared = calibration.lane_keeping.ay_max[band]
        if self._rig["auto_mode"] == 2:
            declared = calibration.automated.ay_max
        shares = chance.choice(((0, 0.3), (0, 1), (0.8, 1), None))
        return declared * chance.uniform(*shares) if shares else declared + chance.uniform(0, 1.5)
