"""The one source of randomness of a drive."""

import math
import random


class Chance(random.Random):
    def happens(self, probability):
        return self.random() < probability

    def sign(self):
        return self.choice((-1, 1))

    def spread(self, low, high):
        """As likely in each decade, so that a blink comes as often as a long spell."""
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def within(self, low, high, usual=None):
        """Each end one time in eight, and the usual value as often as all the others."""
        roll = self.random()
        if roll < 0.25:
            return float(low if roll < 0.125 else high)
        if roll < 0.625 and usual is not None and low <= usual <= high:
            return float(usual)
        return min(max(round(self.uniform(low, high), 2), float(low)), float(high))

    def pauses(self, seconds):
        """Endless pauses. Their mean differs from drive to drive, so some are calm, some hectic."""
        mean = seconds * self.spread(0.25, 8)
        while True:
            yield self.expovariate(1 / mean)
