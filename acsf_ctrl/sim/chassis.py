"""The dynamic single-track model."""

import math

from acsf_ctrl.jit import inlined
from acsf_ctrl.sim.state import SUBSTEP_S, Body, Motion

GRAVITY = 9.81
_ADHESION = 1.0
_CREEP = 0.05  # m/s


@inlined
def roll_on(body: Body, motion: Motion, wheel_angle: float) -> None:
    """One substep.

    A tyre resists sliding sideways like a damper of stiffness over speed, in either direction of
    travel. That grows very stiff near standstill, so the step is implicit.
    """
    front_arm, rear_arm, speed = body.front_arm, body.rear_arm, motion.speed
    rolling = max(abs(speed), _CREEP)
    steered = speed * math.tan(wheel_angle)
    grip = _ADHESION * GRAVITY * body.mass / (front_arm + rear_arm)
    front_slide = motion.side_speed + front_arm * motion.yaw_rate - steered
    rear_slide = motion.side_speed - rear_arm * motion.yaw_rate
    front = _damper(body.front_stiffness / rolling, front_slide, grip * rear_arm)
    rear = _damper(body.rear_stiffness / rolling, rear_slide, grip * front_arm)

    mass, inertia = body.mass / SUBSTEP_S, body.yaw_inertia / SUBSTEP_S
    coupling = front * front_arm - rear * rear_arm
    side_side, side_yaw = mass + front + rear, coupling + body.mass * speed
    yaw_yaw = inertia + front * front_arm * front_arm + rear * rear_arm * rear_arm
    side_push = mass * motion.side_speed + front * steered
    yaw_push = inertia * motion.yaw_rate + front * front_arm * steered
    inverse = 1 / (side_side * yaw_yaw - side_yaw * coupling)
    side_speed = (side_push * yaw_yaw - side_yaw * yaw_push) * inverse
    yaw_rate = (side_side * yaw_push - coupling * side_push) * inverse

    motion.lateral_accel = (side_speed - motion.side_speed) * (1 / SUBSTEP_S) + speed * yaw_rate
    motion.front_force = front * (steered - side_speed - front_arm * yaw_rate)
    motion.side_speed, motion.yaw_rate = side_speed, yaw_rate


@inlined
def _damper(linear: float, slide: float, most_force: float) -> float:
    return linear if linear * abs(slide) <= most_force else most_force / abs(slide)
