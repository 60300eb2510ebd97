"""The limits on what any function may ask of the steering (5.6.2.1.1, 5.6.2.1.3, 5.1.6.1.3)."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import clamp, within
from acsf_ctrl.kernel.driver import torque_of
from acsf_ctrl.kernel.health import LATERAL_ACCEL, SPEED, YAW_RATE
from acsf_ctrl.kernel.limits import BANDS, Limits
from acsf_ctrl.kernel.state import Source, State, Steering
from acsf_ctrl.signals import TICK_S, Inputs, Mode

_JERK = 4.0  # m/s³; the rest of the 5 m/s³ is left for the vehicle's own response
_JERK_STEP = _JERK * TICK_S
_HALF_SECOND_OF_JERK = _JERK * 0.5
_APPROACH_S = 0.3  # the ceiling is neared gently, so that the vehicle does not swing past it
_OVERSHOOT_RATE = 2.0  # 1/s
_REAR_SHARE = 0.55  # of the wheelbase lies behind the centre of gravity
_STEERING_LAG_S = 0.16
_RINGING_SPEED = 50.0  # m/s; beyond it, a vehicle's yaw swings well past what is asked

_FORESIGHT_S = 1.5  # time to come down to the next band's limit, and for the vehicle to follow
_ACCELERATION_FILTER = 5.0  # 1/s
_SPEED_JUMP = 1.0  # m/s in one tick is no acceleration
_NEAR_THE_EDGE = 5.0  # m/s: half a second of braking at 1 g
_GREATEST_DROP = 2.45  # m/s² at once is under 5 m/s³ over half a second

_FULL_YIELD = 0.75
_FULL_YIELD_TORQUE = 2.5  # Nm
_LATEST_YIELD_TORQUE = 1.5  # Nm, whatever the calibration calls steering
_YIELD_RATE, _RETURN_RATE = 2.0, 0.75  # 1/s


@inlined
def foresee_ceiling(limits: Limits, steering: Steering, inputs: Inputs) -> float:
    """The lateral acceleration on offer: the least of the bands that the speed is about to see."""
    speed = abs(inputs["speed"])
    change = speed - steering.last_speed
    steering.last_speed = speed
    if abs(change) < _SPEED_JUMP:
        steering.acceleration += (change - steering.acceleration * TICK_S) * _ACCELERATION_FILTER
    ahead = speed + steering.acceleration * _FORESIGHT_S
    now, then = _band_of(limits, speed), _band_of(limits, ahead)
    ceiling = limits.ay_ceiling[now]
    for band in range(min(now, then), max(now, then) + 1):
        ceiling = min(ceiling, limits.ay_ceiling[band])
    # Only the lowest band can be so far under its neighbour that a drop into it is too much jerk.
    if speed < limits.band_top[0] + _NEAR_THE_EDGE:
        ceiling = min(ceiling, limits.ay_legal[0] + _GREATEST_DROP)
    return ceiling


@inlined
def limited_curvature(
    limits: Limits, state: State, inputs: Inputs, curvature: float, ceiling: float
) -> float:
    """The request, within the limits of lateral acceleration and jerk."""
    steering, speed = state.steering, abs(inputs["speed"])
    measured = within(inputs["lateral_accel"], 100.0)
    legal = limits.ay_legal[_band_of(limits, speed)]
    if state.auto.mode == Mode.ACTIVE:  # which alone steers on with invalid inputs
        legal = limits.later.ay_legal
        speed = state.lane.speed if state.validity.unusable & SPEED else speed
        measured = 0.0 if state.validity.unusable & LATERAL_ACCEL else measured
    speed_squared, lead = _squared(speed), swing_lead(limits, speed)
    ceiling -= _overshoot(steering, measured, ceiling)
    wanted = within(within(curvature, limits.max_curvature) * speed_squared, ceiling)

    if steering.source == Source.NOBODY:
        # Taking over in a curve must not straighten the wheel first, nor snatch it at low speed.
        start = clamp(measured, min(wanted, 0.0), max(wanted, 0.0))
        if lead > 0:  # the yaw rate gives the path without the body's swing
            turning = 0.0 if state.validity.unusable & YAW_RATE else inputs["yaw_rate"]
            start = within(turning * (-speed if inputs["speed"] < 0 else speed), ceiling)
        _jump(steering, within(start, _HALF_SECOND_OF_JERK - _JERK_STEP))
    _jump(
        steering, within(steering.lateral_accel, min(legal, limits.max_curvature * speed_squared))
    )

    ay, approach = steering.lateral_accel, TICK_S / (_APPROACH_S + lead)
    lowest, highest = min((-ceiling - ay) * approach, 0.0), max((ceiling - ay) * approach, 0.0)
    # Reversing the wheel adds the swing twice to what changes in half a second.
    slower = max(1 + 2 * lead / 0.5, speed * (1 / _RINGING_SPEED))
    _slew(steering, within(clamp(wanted - ay, lowest, highest), _JERK_STEP / slower))
    return steering.lateral_accel / speed_squared


@inlined
def swing_lead(limits: Limits, speed: float) -> float:
    """The seconds by which the body's acceleration runs ahead of the command.

    Turning the wheel swings the body about its rear axle, which counts at low speed.
    """
    return max(_REAR_SHARE * limits.wheelbase / max(speed, 1.0) - _STEERING_LAG_S, 0.0)


@inlined
def parking_curvature(limits: Limits, steering: Steering, inputs: Inputs) -> float:
    """The planner's own path, reached smoothly if another function was steering."""
    speed_squared = _squared(inputs["speed"])
    curvature = within(inputs["park_curvature"], limits.max_curvature)
    change = curvature * speed_squared - steering.lateral_accel
    if steering.source != Source.PARKING:
        steering.blending = steering.source != Source.NOBODY
    steering.blending = steering.blending and abs(change) > _JERK_STEP
    if not steering.blending:
        steering.lateral_accel = curvature * speed_squared
        return curvature
    _slew(steering, change)
    return within(steering.lateral_accel / speed_squared, limits.max_curvature)


@inlined
def let_go(steering: Steering) -> None:
    steering.lateral_accel = steering.jerk_debt = steering.overshoot = 0.0


@inlined
def torque_share(limits: Limits, steering: Steering, inputs: Inputs) -> float:
    """The share of the torque limit that is left while the driver steers."""
    onset = min(limits.steering_torque, _LATEST_YIELD_TORQUE)
    effort = clamp((torque_of(inputs) - onset) / (_FULL_YIELD_TORQUE - onset), 0.0, 1.0)
    change = effort * _FULL_YIELD - steering.yielded
    steering.yielded += clamp(change, -_RETURN_RATE * TICK_S, _YIELD_RATE * TICK_S)
    return 1.0 - steering.yielded


@inlined
def _band_of(limits: Limits, speed: float) -> int:
    band = 0
    for lower in range(BANDS - 1):
        band += speed > limits.band_top[lower]
    return band


@inlined
def _squared(speed: float) -> float:
    """Kept away from zero, where any curvature gives no acceleration, and from overflow."""
    return clamp(speed * speed, 1.0, 1e300)


@inlined
def _overshoot(steering: Steering, measured: float, ceiling: float) -> float:
    """How much less to ask of a vehicle that turns harder than it is asked to."""
    excess = (measured if steering.lateral_accel >= 0 else -measured) - ceiling
    learnt = steering.overshoot + excess * _OVERSHOOT_RATE * TICK_S
    steering.overshoot = clamp(learnt, 0.0, ceiling / 4)
    return steering.overshoot


@inlined
def _jump(steering: Steering, lateral_accel: float) -> None:
    """A change at once, paid for by holding still afterwards: the half-second mean is kept."""
    steering.jerk_debt += abs(lateral_accel - steering.lateral_accel)
    steering.lateral_accel = lateral_accel


@inlined
def _slew(steering: Steering, change: float) -> None:
    repaid = min(steering.jerk_debt, _JERK_STEP)
    steering.jerk_debt -= repaid
    steering.lateral_accel += within(change, _JERK_STEP - repaid)
