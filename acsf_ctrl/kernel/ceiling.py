"""The lateral acceleration on offer, by speed range (5.6.2.1.3)."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.limits import BANDS, Limits
from acsf_ctrl.kernel.state import Steering
from acsf_ctrl.signals import TICK_S, Inputs

_FORESIGHT_S = 1.5  # time to come down to the next band's limit, and for the vehicle to follow
_ACCELERATION_FILTER = 5.0  # 1/s
_SPEED_JUMP = 1.0  # m/s in one tick is no acceleration
_NEAR_THE_EDGE = 5.0  # m/s: half a second of braking at 1 g
_GREATEST_DROP = 2.45  # m/s² at once is under 5 m/s³ over half a second


@inlined
def foresee_ceiling(limits: Limits, steering: Steering, inputs: Inputs) -> float:
    """The least of the bands that the speed is about to see."""
    speed = abs(inputs["speed"])
    change = speed - steering.last_speed
    steering.last_speed = speed
    if abs(change) < _SPEED_JUMP:
        steering.acceleration += (change - steering.acceleration * TICK_S) * _ACCELERATION_FILTER
    return least_ceiling(limits, speed, speed + steering.acceleration * _FORESIGHT_S)


@inlined
def least_ceiling(limits: Limits, speed: float, ahead: float) -> float:
    now, then = band_of(limits, speed), band_of(limits, ahead)
    ceiling = limits.ay_ceiling[now]
    for band in range(min(now, then), max(now, then) + 1):
        ceiling = min(ceiling, limits.ay_ceiling[band])
    # Only the lowest band can be so far under its neighbour that a drop into it is too much jerk.
    if speed < limits.band_top[0] + _NEAR_THE_EDGE:
        ceiling = min(ceiling, limits.ay_legal[0] + _GREATEST_DROP)
    return ceiling


@inlined
def band_of(limits: Limits, speed: float) -> int:
    band = 0
    for lower in range(BANDS - 1):
        band += speed > limits.band_top[lower]
    return band
