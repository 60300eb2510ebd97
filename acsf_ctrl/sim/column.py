"""The steering column, on which the road, the power steering and the driver all pull."""

import math

from acsf_ctrl.jit import inlined
from acsf_ctrl.sim.chassis import roll_on
from acsf_ctrl.sim.state import SUBSTEP_S, SUBSTEPS, Body, Signals, World

_FULL_LOCK = 0.8  # rad at the road wheels
_STIFFNESS, _DAMPING, _TRIM_RATE = 60.0, 2.0, 200.0  # of the power steering's angle control
_STICKING_RATE = 0.1  # rad/s; below it, road vibration makes friction act as a damper
_SCRUB = 1.0  # Nm, to turn a tyre that stands


@inlined
def bounded(value: float, bound: float) -> float:
    return min(max(value, -bound), bound)


@inlined
def angle_for(body: Body, speed: float, curvature: float) -> float:
    """The steering-wheel angle that holds this curvature, for the vehicle without its load."""
    geometric = math.atan((body.front_arm + body.rear_arm) * curvature)
    slip = body.assumed_understeer * speed * abs(speed) * curvature
    return bounded(geometric + slip, _FULL_LOCK) * body.steering_ratio


@inlined
def turn_wheel(world: World, received: Signals) -> None:
    """One tick of column and chassis. A request that is invalid or has timed out is none."""
    body, motion, column = world.body, world.motion, world.column
    curvature, limit = received["steer_curvature"], received["steer_torque_limit"]
    following = received["steer_active"] == 1 and limit >= 0 and not math.isnan(curvature)
    wanted = angle_for(body, motion.speed, curvature) if following else 0.0
    friction = body.column_friction + _SCRUB * max(1 - abs(motion.speed), 0.0)
    inertia, follow = body.column_inertia / SUBSTEP_S, SUBSTEP_S / body.steering_lag
    lock, gearing = _FULL_LOCK * body.steering_ratio, 1 / body.steering_ratio

    for _ in range(SUBSTEPS):
        aligning, overlay = motion.front_force * body.aligning_arm, 0.0
        if following:
            column.target += (wanted - column.target) * follow
            error = column.target - column.angle
            asked = (
                aligning
                - world.driver.torque
                + column.trim
                + _STIFFNESS * error
                - _DAMPING * column.rate
            )
            overlay = bounded(asked, limit)
            if overlay == asked:
                column.trim += _TRIM_RATE * error * SUBSTEP_S
        else:
            column.target, column.trim = column.angle, 0.0

        damping = body.column_damping + friction / max(abs(column.rate), _STICKING_RATE)
        torque = world.driver.torque + overlay - aligning
        column.rate = (inertia * column.rate + torque) / (inertia + damping)
        column.angle += column.rate * SUBSTEP_S
        if abs(column.angle) > lock:
            column.angle, column.rate = bounded(column.angle, lock), 0.0
        roll_on(body, motion, column.angle * gearing)
