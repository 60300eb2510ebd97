"""The calibration of the later categories, in SI units and whole ticks."""

import math

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.kernel.arithmetic import KMH, OVERSHOOT_ROOM, ROUNDING_ROOM, ticks_in
from acsf_ctrl.records import Record

# The critical gap of the later series, 5.6.4: a vehicle behind reacts, brakes, and keeps a gap.
REACTION_S = 0.4
BRAKING = 3.0  # m/s²
HEADWAY_S = 1.0
_FASTEST_TRAFFIC = 130 / KMH
_SLOWEST_CHANGE = 30 / KMH  # any slower and the vehicle would cross at too steep an angle


class LaterLimits(Record):
    any: bool
    on_indicator: bool
    proposes: bool
    automated: bool
    changes_by_itself: bool
    nearside: int

    change_v_min: float
    proposal_ticks: int

    v_min: float
    v_max: float
    ay_max: float
    ay_ceiling: float
    ay_legal: float
    time_gap: float
    lateral_distance: float
    deceleration: float
    straight: float
    attention_ticks: int
    inattentive_ticks: int
    transition_ticks: int
    missing_marking_ticks: int
    belt_ticks: int
    seat_ticks: int


def later_limits_of(calibration: Calibration) -> LaterLimits:
    limits, automated, categories = (
        LaterLimits(),
        calibration.automated,
        calibration.later_categories,
    )
    allowance = calibration.timing.allowance_s
    limits.any = bool(categories)
    limits.on_indicator, limits.proposes = "C" in categories, "D" in categories
    limits.automated, limits.changes_by_itself = automated.category != "none", "E" in categories
    limits.nearside = 1 if automated.traffic == "left" else -1

    limits.change_v_min = _slowest_change(calibration.lane_change.rear_range_m)
    limits.proposal_ticks = ticks_in(calibration.lane_change.proposal_s)

    limits.v_min, limits.v_max = automated.v_min_kmh / KMH, automated.v_max_kmh / KMH
    limits.ay_max = float(min(automated.ay_max, calibration.vehicle_class.greatest_ay_max))
    limits.ay_ceiling = limits.ay_max - OVERSHOOT_ROOM
    limits.ay_legal = limits.ay_max - ROUNDING_ROOM
    limits.time_gap = float(automated.time_gap_s)
    limits.lateral_distance = automated.lateral_distance_m
    limits.deceleration = float(automated.deceleration)
    limits.straight = float(automated.straight_m)
    limits.attention_ticks = ticks_in(automated.attention_s - allowance)
    limits.inattentive_ticks = ticks_in(automated.inattentive_s - allowance)
    limits.transition_ticks = ticks_in(automated.transition_s + allowance)
    marking_s = max(automated.missing_marking_s, automated.transition_s)
    limits.missing_marking_ticks = ticks_in(marking_s + allowance)
    limits.belt_ticks = ticks_in(automated.belt_s - allowance)
    limits.seat_ticks = ticks_in(automated.seat_s - allowance)
    return limits


def _slowest_change(rear_range: float) -> float:
    """The speed at which the critical gap to the fastest traffic is just the sensor's range."""
    shortfall = BRAKING * (REACTION_S - HEADWAY_S)
    root = math.sqrt(shortfall**2 + 2 * BRAKING * (rear_range - _FASTEST_TRAFFIC * HEADWAY_S))
    return max(_FASTEST_TRAFFIC + shortfall - root, _SLOWEST_CHANGE)
