"""The calibration as the kernel reads it: SI units and whole ticks."""

import math
from typing import Annotated

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.calibration.lawfulness import refuse_unlawful
from acsf_ctrl.kernel.arithmetic import KMH, OVERSHOOT_ROOM, ROUNDING_ROOM, ticks_in
from acsf_ctrl.kernel.later.limits import LaterLimits, later_limits_of
from acsf_ctrl.records import Record

BANDS = 4
PerBand = Annotated[list[float], BANDS]

_AY_TOLERANCE = 0.3  # m/s² over the declared value, 5.6.2.1.1


class Limits(Record):
    half_width: float
    wheelbase: float
    torque_limit: float
    max_curvature: float

    band_top: PerBand
    ay_ceiling: PerBand  # what a function may ask for
    ay_legal: PerBand  # what is never passed, even if the speed jumps into the band

    external_planner: bool
    b1_v_min: float
    b1_v_max: float
    curve_grace_ticks: int

    holding_torque: float
    steering_torque: float
    optical_ticks: int
    acoustic_ticks: int
    deactivation_ticks: int
    emergency_ticks: int

    departure_law: bool
    csf_v_min: float
    csf_v_max: float
    csf_max_ticks: int
    csf_lamp_ticks: int
    csf_long_ticks: int
    csf_window_ticks: int
    csf_escalation_ticks: int

    remote_range: float

    later: LaterLimits

    # The same in every calibration.
    power_up_ticks: int
    recovery_ticks: int
    debounce_ticks: int
    engage_ticks: int
    fade_ticks: int
    end_signal_ticks: int


def limits_of(calibration: Calibration) -> Limits:
    refuse_unlawful(calibration)  # pydantic's `model_copy` does not validate
    limits = Limits()
    vehicle, hands = calibration.vehicle, calibration.hands
    lane_keeping, corrective = calibration.lane_keeping, calibration.corrective
    allowance = calibration.timing.allowance_s

    def deadline(seconds: float) -> int:
        return ticks_in(seconds - allowance)

    def minimum(seconds: float) -> int:
        return ticks_in(seconds + allowance)

    limits.half_width = vehicle.front_width_m / 2
    limits.wheelbase = vehicle.wheelbase_m
    limits.torque_limit = calibration.steering.max_force_n * vehicle.rim_radius_m
    limits.max_curvature = calibration.steering.max_curvature
    _set_bands(limits, calibration)

    limits.external_planner = lane_keeping.source == "external"
    limits.b1_v_min = lane_keeping.v_min_kmh / KMH
    limits.b1_v_max = lane_keeping.v_max_kmh / KMH
    limits.curve_grace_ticks = ticks_in(lane_keeping.curve_grace_s)

    limits.holding_torque = float(hands.torque_nm)
    limits.steering_torque = float(hands.steering_nm)
    limits.optical_ticks = deadline(hands.optical_s)
    limits.acoustic_ticks = deadline(hands.acoustic_s)
    limits.deactivation_ticks = limits.acoustic_ticks + deadline(hands.deactivation_s)
    limits.emergency_ticks = minimum(hands.emergency_s)

    limits.departure_law = corrective.builtin
    limits.csf_v_min = corrective.v_min_kmh / KMH
    limits.csf_v_max = corrective.v_max_kmh / KMH
    limits.csf_max_ticks = ticks_in(corrective.max_duration_s)
    limits.csf_lamp_ticks = minimum(corrective.lamp_s)
    limits.csf_long_ticks = deadline(corrective.long_intervention_s)
    limits.csf_window_ticks = minimum(corrective.window_s)
    limits.csf_escalation_ticks = minimum(corrective.escalation_s)

    limits.remote_range = calibration.parking.remote_range_m

    limits.later = later_limits_of(calibration)

    limits.power_up_ticks = ticks_in(1.0)
    limits.recovery_ticks = ticks_in(1.0)
    limits.debounce_ticks = ticks_in(0.1)
    limits.engage_ticks = ticks_in(0.1)
    limits.fade_ticks = ticks_in(0.8)
    limits.end_signal_ticks = ticks_in(2.0)
    return limits


def _set_bands(limits: Limits, calibration: Calibration) -> None:
    """The first band reaches down to standstill, and the last one has no end."""
    rules, declared = calibration.vehicle_class, calibration.lane_keeping.ay_max
    padded = [*declared, declared[-1]][:BANDS]
    legal = [min(ay_max + _AY_TOLERANCE, rules.greatest_ay_max) for ay_max in padded]
    tops = [*rules.range_starts_kmh[1:], math.inf, math.inf][:BANDS]
    limits.band_top = [top / KMH for top in tops]
    limits.ay_legal = [ay - ROUNDING_ROOM for ay in legal]
    limits.ay_ceiling = [ay - OVERSHOOT_ROOM for ay in legal]
