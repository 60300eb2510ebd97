"""The single-track model, against CommonRoad's and against the textbook's steady state."""

import dataclasses
import math

import numba
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from vehiclemodels.vehicle_dynamics_st import vehicle_dynamics_st
from vehiclemodels.vehicle_parameters import setup_vehicle_parameters

from acsf_ctrl.sim.chassis import roll_on
from acsf_ctrl.sim.state import SUBSTEP_S
from acsf_ctrl.sim.vehicles import CAR, VEHICLES
from acsf_ctrl.sim.world import new_scene

TIME = np.arange(1, round(4 / SUBSTEP_S) + 1) * SUBSTEP_S


@numba.njit
def _steer(memory, wheel_angles, yaw_rates):
    world = memory[0].world
    for index, angle in enumerate(wheel_angles):
        roll_on(world.body, world.motion, angle)
        yaw_rates[index] = world.motion.yaw_rate


def yaw_rates(vehicle, speed, wheel_angles):
    scene = new_scene(vehicle, 0, 2, 0)
    scene.world.motion.speed = speed
    _steer(scene.memory, wheel_angles, result := np.empty_like(wheel_angles))
    return result


def as_ours(theirs):
    """CommonRoad gives tyre stiffness as a multiple of the axle's load."""
    per_arm = -theirs.tire.p_ky1 * theirs.m * 9.81 / (theirs.a + theirs.b)
    return dataclasses.replace(
        CAR,
        mass=theirs.m,
        yaw_inertia=theirs.I_z,
        front_arm=theirs.a,
        rear_arm=theirs.b,
        front_stiffness=per_arm * theirs.b,
        rear_stiffness=per_arm * theirs.a,
    )


@pytest.mark.parametrize("vehicle_id", [1, 2, 3])
@pytest.mark.parametrize("speed", [8, 25, 50])
@pytest.mark.parametrize(
    "shape",
    [lambda time: np.clip((time - 0.5) / 0.1, 0, 1), lambda time: np.sin(2 * np.pi * 0.7 * time)],
    ids=["step", "sine"],
)
def test_the_yaw_rate_is_within_2_percent_of_commonroad_s(vehicle_id, speed, shape):
    theirs = setup_vehicle_parameters(vehicle_id)
    amplitude = 2.0 * (theirs.a + theirs.b) / speed**2

    def slopes(time, state):
        full = [0, 0, amplitude * shape(time), speed, 0, *state]
        return vehicle_dynamics_st(full, [0, 0], theirs)[5:]

    expected = solve_ivp(slopes, (0, 4.1), [0, 0], t_eval=TIME, max_step=0.01, rtol=1e-7).y[0]
    ours = yaw_rates(as_ours(theirs), speed, amplitude * shape(TIME))
    assert np.abs(ours - expected).max() <= 0.02 * np.abs(expected).max()


@pytest.mark.parametrize("vehicle", VEHICLES.values(), ids=VEHICLES)
@pytest.mark.parametrize("speed", [-3, -0.2, -0.01, 0, 0.01, 0.2, 3])
def test_slowly_and_in_reverse_it_rolls_where_the_wheels_point(vehicle, speed):
    rates = yaw_rates(vehicle, speed, np.full(len(TIME), 0.3))
    assert rates[-1] == pytest.approx(speed * math.tan(0.3) / vehicle.wheelbase, rel=0.02)
    assert np.abs(rates).max() <= 1.05 * abs(rates[-1])


@pytest.mark.parametrize("vehicle", VEHICLES.values(), ids=VEHICLES)
def test_each_vehicle_understeers_by_the_textbook(vehicle):
    """CommonRoad's vehicles are all neutral, so they cannot show this."""
    weight_per_m = vehicle.mass / vehicle.wheelbase
    gradient = weight_per_m * vehicle.rear_arm / vehicle.front_stiffness
    gradient -= weight_per_m * vehicle.front_arm / vehicle.rear_stiffness
    assert gradient > 0
    expected = 30 * 0.01 / (vehicle.wheelbase + gradient * 30**2)
    assert yaw_rates(vehicle, 30, np.full(len(TIME), 0.01))[-1] == pytest.approx(expected, rel=1e-3)


def test_the_tyres_give_no_more_than_1_g():
    scene = new_scene(CAR, 0, 2, 0)
    scene.world.motion.speed = 30
    _steer(scene.memory, np.full(len(TIME), 0.3), np.empty_like(TIME))
    assert scene.world.motion.lateral_accel == pytest.approx(9.81, rel=0.01)
