"""Hands, feet and switches on the open road."""

from tests.assure.driving.outing import KMH

_NEAREST_KMH = 0.3


class Driver:
    def __init__(self, rig, road):
        self._rig, self._road, self._chance = rig, road, rig.chance
        hands, arms = rig.calibration.hands, rig.world.driver
        # Otherwise the vehicle would obey a torque that the declaration calls no steering.
        self.may_fight = hands.steering_nm <= min(1.5, 0.4 * rig.torque_limit)
        self._steering = False
        light = min(0.45, 0.7 * hands.steering_nm, 0.1 * rig.torque_limit)
        arms.grip = rig.chance.sign() * rig.chance.uniform(0, light)
        arms.resolve = arms.resolve if self.may_fight else 0
        if 1.5 * hands.torque_nm <= light and rig.chance.happens(0.4):
            arms.grip = 1.5 * hands.torque_nm
            rig.set(hands_on=0)  # no touch sensor

    def steer_to(self, offset):
        self._take_the_wheel()
        self._rig.steer_to(offset)

    def hold(self):
        self._steering = False
        self._rig.hold()

    def hands(self):
        rig, chance = self._rig, self._chance
        habits = (self._holding, self._letting_go, self._swerving, self._drifting)
        weights = [chance.spread(1, 10) * usual for usual in (3, 2, 1, 1)]
        while True:
            self.hold()
            rig.on_alarm = self._rescue
            yield from chance.choices(habits, weights)[0]()
            while not rig.on_alarm and not self._is_settled():
                yield 1

    def feet(self):
        rig, chance = self._rig, self._chance
        for pause in chance.pauses(25):
            self._road.wished_speed = self._wish()
            accel = chance.spread(0.1, 3) if rig["speed"] > 1 else 2
            while pause > 0:
                speed = self._off_the_edges(min(self._road.wished_speed, self._road.fastest()))
                if rig["auto_mode"] != 2:
                    braking = speed < rig["speed"] and chance.happens(0.05)
                    rig.cruise(speed, 6 if braking else accel)
                rig.set(set_speed=speed)
                yield 4
                pause -= 4 * (abs(rig["speed"] - speed) < 2 or rig["auto_mode"] == 2) + 0.5

    def indicator(self):
        chance = self._chance
        for pause in chance.pauses(25 if "C" in self._rig.later else 90):
            yield max(pause, 0.02)  # any shorter, and it could fall between two frames
            seconds = chance.spread(0.02, 6) if chance.happens(0.4) else chance.uniform(6, 12)
            yield from self._rig.meanwhile(seconds, indicator=chance.sign())

    def switch(self, name, seconds):
        """On for about so long, and off for a moment."""
        rig = self._rig
        for pause in self._chance.pauses(seconds):
            while pause > 0:
                if self.may_fight or not self._steering:
                    rig.set(**{name: 1})
                yield min(pause, 10)
                pause -= 10
                if name == "b1_switch" and rig["b1_mode"] == 0:
                    pause /= 4
            rig.set(**{name: 0})
            yield self._chance.spread(0.02, 20)

    def _wish(self):
        """Near an edge of a declared range or of the table, or within the range."""
        calibration, chance = self._rig.calibration, self._chance
        functions = [calibration.lane_keeping, calibration.lane_keeping, calibration.corrective]
        if calibration.automated.category != "none":
            functions += [calibration.automated] * 6
        function = chance.choice(functions)
        low, high = function.v_min_kmh, function.v_max_kmh
        kmh = chance.triangular(low, high, high if self._rig.later else None)
        if chance.happens(0.3):
            edge = chance.choice((low, high, *calibration.vehicle_class.range_starts_kmh))
            kmh = edge + chance.sign() * chance.spread(_NEAREST_KMH, 8)
        vehicle = calibration.vehicle  # a very short one weaves by itself at high speed
        top = min(75 * vehicle.wheelbase_m, 210 if vehicle.category in ("M1", "N1") else 140)
        return min(max(kmh, 0), top) / KMH

    def _off_the_edges(self, speed):
        """Cruising there, noise would decide the range."""
        for edge in self._rig.calibration.vehicle_class.range_starts_kmh:
            if abs(speed * KMH - edge) < _NEAREST_KMH:
                return (edge - _NEAREST_KMH) / KMH
        return speed

    def _holding(self):
        yield (
            self._chance.spread(0.02, 2)
            if self._chance.happens(0.3)
            else self._chance.uniform(2, 40)
        )

    def _letting_go(self):
        rig, chance = self._rig, self._chance
        rig.let_go()
        seconds = chance.choice((chance.spread(0.02, 10), chance.uniform(10, 90)))
        while seconds > 0 and rig.on_alarm:
            yield min(seconds, 3)
            seconds -= 3

    def _swerving(self):
        """Within the lane, onto a marking, or into the next lane."""
        road, chance = self._road, self._chance
        lane = min(max(road.lane + chance.choice((-1, 0, 0, 1)), 0), road.lanes - 1)
        self.steer_to(lane * road.pitch + chance.uniform(-1.3, 1.3))
        yield chance.spread(0.1, 8)

    def _drifting(self):
        """As in Annex 8, 3.1.1: set a course for the marking and let go, perhaps several times."""
        rig, chance = self._rig, self._chance
        for _ in range(chance.randint(1, 4)):
            if rig.on_alarm:
                self._take_the_wheel()
                rig.drift(chance.sign() * chance.uniform(0.05, 0.8))
                yield chance.uniform(0.5, 1.5)
            if rig.on_alarm:
                self._steering = False
                rig.let_go()
                yield chance.uniform(3, 12)

    def _take_the_wheel(self):
        self._steering = True
        if not self.may_fight:
            self._rig.set(b1_switch=0, auto_switch=0)

    def _rescue(self):
        self.steer_to(self._road.lane * self._road.pitch)

    def _is_settled(self):
        rig = self._rig
        inside = min(rig["lane_left"], rig["lane_right"]) > 0.5
        return rig["speed"] < 1 or (inside and abs(rig["lateral_speed"]) < 0.5)
