"""A driver's arms: they pull the wheel towards an angle, as hard as it takes."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.signals import TICK_S
from acsf_ctrl.sim.column import angle_for, bounded
from acsf_ctrl.sim.guidance import curvature_to_close, curvature_to_move
from acsf_ctrl.sim.road import offset_in_lane
from acsf_ctrl.sim.state import Hands, Signals, World

_ARM_STIFFNESS, _ARM_DAMPING = 12.0, 0.3  # Nm/rad, Nm s/rad
_BRISKEST_PULL = 2.0  # Nm to turn a free wheel; at a crawl, the angle to go can be whole turns
_GIVING_WAY = 0.5  # rad/s: nobody pulls harder on a wheel that turns
_REACTION_S = 0.05
_INSISTENCE = 1.5  # 1/s
_BUILD_UP = 4.0  # Nm/s against a function: overriding force is measured slowly
_NEARLY_THERE = 0.5  # m
_STRENGTH = 30.0  # Nm


@inlined
def use_arms(world: World, received: Signals) -> None:
    driver, column = world.driver, world.column
    assisted = received["steer_active"] == 1
    if not assisted:
        driver.insisting = 0.0
    if driver.hands == Hands.OFF:
        driver.torque = driver.insisting = 0.0
        return

    if driver.hands == Hands.HOLDING and (assisted or world.motion.speed < 1):
        torque, driver.insisting = driver.grip if assisted else 0.0, 0.0
    else:
        error = angle_for(world.body, world.motion.speed, _chosen_path(world)) - column.angle
        aligning = world.motion.front_force * world.body.aligning_arm
        pull = bounded(_ARM_STIFFNESS * error, _BRISKEST_PULL)
        torque = aligning + pull + driver.insisting - _ARM_DAMPING * column.rate
        resisted = column.rate * pull < _GIVING_WAY * abs(pull)
        if assisted and resisted and abs(torque - driver.torque) < _BUILD_UP * _REACTION_S:
            driver.insisting += _INSISTENCE * _ARM_STIFFNESS * error * TICK_S
        if assisted and driver.hands == Hands.TO_OFFSET:
            torque = _resolutely(torque, driver.aim - world.pose.offset, driver.resolve)
    rate = (bounded(torque, _STRENGTH) - driver.torque) / _REACTION_S
    if assisted and driver.hands != Hands.HOLDING:
        rate = bounded(rate, _BUILD_UP)
    driver.torque += rate * TICK_S


@inlined
def _resolutely(torque: float, distance: float, resolve: float) -> float:
    if abs(distance) < _NEARLY_THERE:
        return torque
    return max(torque, resolve) if distance > 0 else min(torque, -resolve)


@inlined
def _chosen_path(world: World) -> float:
    driver = world.driver
    if driver.hands == Hands.SIDEWAYS:
        return curvature_to_move(world, driver.aim)
    if driver.hands == Hands.TO_OFFSET:
        return curvature_to_close(world, driver.aim - world.pose.offset)
    return curvature_to_close(world, -offset_in_lane(world))
