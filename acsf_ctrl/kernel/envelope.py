"""The limits on what any function may ask of the steering (5.6.2.1.1, 5.6.2.1.3, 5.1.6.1.3)."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import clamp, within
from acsf_ctrl.kernel.ceiling import band_of
from acsf_ctrl.kernel.driver import torque_of
from acsf_ctrl.kernel.health import LATERAL_ACCEL, SPEED, YAW_RATE
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import Correction, Source, State, Steering
from acsf_ctrl.signals import TICK_S, Inputs, Mode

JERK = 4.0  # m/s³; the rest of the 5 m/s³ is left for the vehicle's own response
_JERK_STEP = JERK * TICK_S
GREATEST_START = JERK * 0.5 - _JERK_STEP  # m/s² at once
_GREATEST_STEP = 1.0  # m/s² from what the vehicle does, on taking over
_APPROACH_S = 0.3  # the ceiling is neared gently, so that the vehicle does not swing past it
_OVERSHOOT_RATE = 2.0  # 1/s
_REAR_SHARE = 0.55  # of the wheelbase lies behind the centre of gravity
_STEERING_LAG_S, _SHORT = 0.16, 2.8  # a wheelbase under so many metres lags less in proportion
_HARD_BRAKING = 3.0  # m/s²
_RINGING_SPEED = 50.0  # m/s; beyond it, a vehicle's yaw swings well past what is asked

_SWING_S = 0.3
_GREATEST_UNREST, _CALMING = 1.0, 0.4  # m/s², m/s³
_UNREST_SHARE = 0.25

_FULL_YIELD = 0.75
_FULL_YIELD_TORQUE = 2.5  # Nm
_LATEST_YIELD_TORQUE = 1.5  # Nm, whatever the calibration calls steering
_YIELD_RATE, _RETURN_RATE = 2.0, 0.75  # 1/s


@inlined
def watch_swing(state: State, inputs: Inputs) -> None:
    """A vehicle that was let go, or steered by hand, adds its swing to what is asked next."""
    steering, measured = state.steering, _measured(state, inputs)
    steering.earlier_measured += (measured - steering.earlier_measured) * (TICK_S / _SWING_S)
    foreign = steering.source == Source.NOBODY or state.driver.steering
    swing = abs(measured - steering.earlier_measured) if foreign else 0.0
    steering.unrest = min(max(steering.unrest - _CALMING * TICK_S, swing), _GREATEST_UNREST)


@inlined
def limited_curvature(
    limits: Limits, state: State, inputs: Inputs, curvature: float, ceiling: float
) -> float:
    """The request, within the limits of lateral acceleration and jerk."""
    steering, speed = state.steering, abs(inputs["speed"])
    measured = _measured(state, inputs)
    unrest = steering.unrest if state.b1.mode == Mode.ACTIVE else 0.0
    legal = limits.ay_legal[band_of(limits, speed)]
    if state.auto.mode == Mode.ACTIVE:  # which alone steers on with invalid inputs
        legal = limits.later.ay_legal
        speed = state.lane.speed if state.validity.unusable & SPEED else speed
    speed_squared, lead = _squared(speed), swing_lead(limits, speed)
    ceiling -= max(_overshoot(steering, measured, ceiling), _UNREST_SHARE * min(unrest, ceiling))
    # Under hard braking the same acceleration takes ever more lock, which swings the body.
    braking = max(-steering.acceleration - _HARD_BRAKING, 0.0)
    ceiling /= 1 + _REAR_SHARE * limits.wheelbase * braking / speed_squared
    wanted = within(within(curvature, limits.max_curvature) * speed_squared, ceiling)
    # Reversing the wheel adds the swing twice to what changes in half a second.
    swinging, turning = 1 + 2 * lead / 0.5, _turning(state, inputs, speed)
    if lead > 0 and steering.yielded > 0:  # what the driver has turned is wound back gently
        slack = ceiling / swinging
        wanted = within(clamp(wanted, turning - slack, turning + slack), ceiling)

    if steering.source == Source.NOBODY:
        start = turning if lead > 0 else _first_request(state, measured, wanted)
        _jump(steering, within(start, min(ceiling, GREATEST_START)))
    _jump(
        steering, within(steering.lateral_accel, min(legal, limits.max_curvature * speed_squared))
    )

    ay, approach = steering.lateral_accel, TICK_S / (_APPROACH_S + lead)
    lowest, highest = min((-ceiling - ay) * approach, 0.0), max((ceiling - ay) * approach, 0.0)
    slower = max(swinging, speed * (1 / _RINGING_SPEED), 1 + unrest)
    change = within(clamp(wanted - ay, lowest, highest), _JERK_STEP / slower)
    # The only jump of B2 and E is away from zero, so the way back owes nothing.
    _slew(steering, change, state.auto.mode == Mode.ACTIVE and change * ay < 0)
    return steering.lateral_accel / speed_squared


@inlined
def swing_lead(limits: Limits, speed: float) -> float:
    """The seconds by which the body's acceleration runs ahead of the command.

    Turning the wheel swings the body about its rear axle, which counts at low speed.
    """
    lag = _STEERING_LAG_S * min(limits.wheelbase * (1 / _SHORT), 1.0)
    return max(_REAR_SHARE * limits.wheelbase / max(speed, 1.0) - lag, 0.0)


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
    _slew(steering, change, False)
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
def _first_request(state: State, measured: float, wanted: float) -> float:
    """Taking over in a curve must not straighten the wheel first, nor jerk it out of a turn."""
    start = clamp(measured, min(wanted, 0.0), max(wanted, 0.0))
    urgent = state.csf.kind == Correction.STABILITY
    return start if urgent else clamp(start, measured - _GREATEST_STEP, measured + _GREATEST_STEP)


@inlined
def _measured(state: State, inputs: Inputs) -> float:
    usable = not state.validity.unusable & LATERAL_ACCEL
    return within(inputs["lateral_accel"], 100.0) if usable else 0.0


@inlined
def _turning(state: State, inputs: Inputs, speed: float) -> float:
    """The yaw rate gives the path without the body's swing."""
    yaw_rate = 0.0 if state.validity.unusable & YAW_RATE else inputs["yaw_rate"]
    return yaw_rate * (-speed if inputs["speed"] < 0 else speed)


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
def _slew(steering: Steering, change: float, free: bool) -> None:
    repaid = min(steering.jerk_debt, _JERK_STEP)
    steering.jerk_debt -= repaid
    steering.lateral_accel += within(change, _JERK_STEP if free else _JERK_STEP - repaid)
