"""Drive, brakes and slope."""

import math

from acsf_ctrl.jit import inlined
from acsf_ctrl.signals import TICK_S
from acsf_ctrl.sim.chassis import GRAVITY
from acsf_ctrl.sim.column import bounded
from acsf_ctrl.sim.state import Signals, World

_ROLLING_RESISTANCE = 0.1  # m/s²
_SPEED_GAIN = 2.0  # 1/s
_PARKING_ACCEL = 1.0  # m/s²
_STOPPING, _HOLDING = 5.0, 4.0  # m/s²
_STANDING = 0.02  # m/s


@inlined
def move_along(world: World, truth: Signals) -> None:
    drive, motion, driver = world.drive, world.motion, world.driver
    gravity = -GRAVITY * world.road.slope / math.sqrt(1 + world.road.slope**2)
    request, silent = truth["speed_request"], math.isnan(truth["stop_request"])
    if not silent:
        active = truth["park_mode"] == 2 or request != 0
        drive.manoeuvring = active or truth["stop_request"] == 1 or truth["hold_request"] == 1

    traction = braking = 0.0
    if driver.cruising:
        wanted = _SPEED_GAIN * (driver.wanted_speed - motion.speed)
        traction = _to_get(bounded(wanted, driver.wanted_accel), motion.speed, gravity)
    elif truth["accel_active"] == 1:
        traction = _to_get(truth["accel_request"], max(motion.speed, _STANDING), gravity)
        traction, braking = max(traction, 0.0), max(-traction, 0.0)
    elif drive.manoeuvring and abs(request) > 0:
        wanted = bounded(_SPEED_GAIN * (request - motion.speed), _PARKING_ACCEL)
        traction = _to_get(wanted, motion.speed, gravity)
    elif drive.manoeuvring and abs(motion.speed) > _STANDING:
        # Speed control slows the vehicle, but it is no hold.
        braking = _PARKING_ACCEL + abs(gravity)

    # The brakes stop the vehicle by themselves if the controller falls silent in a manoeuvre.
    if truth["stop_request"] == 1 or (silent and drive.manoeuvring):
        traction, braking = 0.0, _STOPPING
    if truth["hold_request"] == 1 or _parking_brake_holds(world, truth):
        traction, braking = 0.0, max(braking, _HOLDING)
    if truth["brake_pedal"] == 1:
        traction, braking = 0.0, max(braking, driver.pedal_braking)

    follow = TICK_S / world.body.brake_lag
    drive.traction += (traction - drive.traction) * follow
    drive.braking += (min(braking, world.body.full_braking) - drive.braking) * follow
    free = motion.speed + (drive.traction + gravity) * TICK_S
    motion.speed = free - bounded(free, (drive.braking + _ROLLING_RESISTANCE) * TICK_S)
    motion.distance += abs(motion.speed) * TICK_S


@inlined
def _to_get(accel: float, speed: float, gravity: float) -> float:
    return accel - gravity + math.copysign(_ROLLING_RESISTANCE, speed if speed != 0 else accel)


@inlined
def _parking_brake_holds(world: World, truth: Signals) -> bool:
    """It follows the hold without a gap, and opens when the vehicle is next asked to move."""
    drive, driver = world.drive, world.driver
    if truth["parking_brake_request"] == 1:
        drive.parking_brake = True
    elif abs(truth["speed_request"]) > 0 or (driver.cruising and driver.wanted_speed != 0):
        drive.parking_brake = False
    return drive.parking_brake
