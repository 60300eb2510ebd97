"""One other vehicle to a lane. They brake hard and close gaps, but ram nobody."""

from acsf_ctrl.sim.traffic import OVERHANG

_LENGTH, _WIDTH = 4.6, 1.8
_GONE = -1e6  # m


class Traffic:
    def __init__(self, rig, road):
        self._rig, self._road, self._chance = rig, road, rig.chance
        others = rig.world.traffic
        others.count = road.lanes
        others.length[:], others.width[:], others.jerk[:] = _LENGTH, _WIDTH, 10
        others.station[:], others.lateral_speed[:] = _GONE, 0.3
        self._station, self._speed, self._offset = others.station, others.speed, others.offset
        self._wanted_speed, self._accel = others.wanted_speed, others.most_accel
        self._wanted_offset = others.wanted_offset
        self._ahead = OVERHANG + _LENGTH / 2
        self._behind = rig.calibration.vehicle.wheelbase_m + self._ahead
        self._density = rig.chance.spread(0.01, 0.3)

    def flow(self):
        try:
            while True:
                own_lane = self._road.lane
                for lane in range(self._road.lanes):
                    gap = self._station[lane] - self._rig["station"]
                    if not -300 < gap < 300:
                        self._arrive(lane, lane - own_lane)
                    elif self._is_in_the_way(lane, gap):
                        self._leave(lane)
                    elif self._chance.happens(0.06):
                        self._act(lane, lane - own_lane, gap)
                yield 1
                self._surprise()
        finally:
            for lane in range(self._road.lanes):
                self._leave(lane)

    def _surprise(self):
        """A faster vehicle pulls into the lane that ours is making for, behind it."""
        rig, chance = self._rig, self._chance
        lane = self._road.lane + rig["change_side"] if rig["change_phase"] == 3 else -1
        if 0 <= lane < self._road.lanes and chance.happens(0.15):
            gap = -self._behind - chance.uniform(25, 50)
            self._place(int(lane), gap, rig["speed"] + chance.uniform(3, 12))

    def _arrive(self, lane, side):
        rig, chance, speed = self._rig, self._chance, self._rig["speed"]
        self._leave(lane)
        if not chance.happens(self._density) or rig["change_phase"] > 1:
            return
        if side and chance.happens(0.5):
            self._place(lane, -chance.uniform(60, 280), speed + chance.spread(0.5, 15))
        elif side and chance.happens(0.4) and self._is_centred():
            self._place(lane, chance.uniform(-10, 5), speed + chance.uniform(-0.3, 0.3))
            self._act(lane, side, 0)
        else:
            slower = min(chance.spread(0.5, 25), speed)
            nearest = 10 + speed + slower**2 / 6
            if not side and rig["auto_mode"] == 2 and chance.happens(0.25):  # it cuts in
                slower = min(chance.uniform(8, 20), speed)
                self._place(lane, 8 + 0.5 * slower + slower**2 / 8, speed - slower)
            else:
                self._place(lane, chance.uniform(nearest, max(nearest, 220)), speed - slower)

    def _act(self, lane, side, gap):
        chance, speed = self._chance, self._rig["speed"]
        if abs(side) == 1 and abs(gap) < 30 and self._is_centred():
            room = (self._road.width - _WIDTH) / 2
            self._wanted_offset[lane] = lane * self._road.pitch - side * chance.uniform(0, room)
        elif not side and gap > self._ahead + 2 * speed + 5 and chance.happens(0.15):
            self._wanted_speed[lane], self._accel[lane] = 0, chance.uniform(2, 6)
        else:
            self._wanted_speed[lane] = max(speed + chance.uniform(-5, 4), 0)
            self._accel[lane] = chance.uniform(0.3, 1.5)

    def _is_in_the_way(self, lane, gap):
        """Nobody simulates their drivers' or our driver's evasion, so they vanish instead."""
        rig = self._rig
        beside = abs(self._offset[lane] - rig["offset"]) - _WIDTH / 2
        clearance = beside - rig.calibration.vehicle.front_width_m / 2
        if lane == self._road.lane and gap < self._ahead:
            return gap < 0 or rig["auto_mode"] != 2
        if rig["auto_mode"] == 2 and rig["csf_active"] != 2:
            return lane == self._road.lane and rig["speed"] < 0.1 and self._chance.happens(0.1)
        closing = max(rig["speed"] - self._speed[lane], 0)
        return clearance < 0.3 and -15 < gap < 15 + rig["speed"] + 2 * closing + closing**2 / 6

    def _is_centred(self):
        rig = self._rig
        return abs(rig["lane_left"] - rig["lane_right"]) < 0.4 and abs(rig["lateral_speed"]) < 0.2

    def _place(self, lane, gap, speed):
        self._station[lane] = self._rig["station"] + gap
        self._speed[lane] = self._wanted_speed[lane] = max(speed, 0)
        self._offset[lane] = self._wanted_offset[lane] = lane * self._road.pitch

    def _leave(self, lane):
        self._station[lane], self._speed[lane], self._wanted_speed[lane] = _GONE, 0, 0
