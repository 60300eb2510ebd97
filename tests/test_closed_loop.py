"""The built-in laws on a vehicle that is not ours: CommonRoad's single-track BMW 320i."""

import math

import numpy as np
import pytest
from vehiclemodels.parameters_vehicle2 import parameters_vehicle2
from vehiclemodels.vehicle_dynamics_st import vehicle_dynamics_st

from acsf_ctrl import Calibration, Controller

CAR = parameters_vehicle2()
STEERING_LAG_S = 0.15
SUBSTEPS = 4
GAP_WHEN_CENTRED = 1.75 - 1.85 / 2


def drive(kmh, seconds, curvature_at=lambda time: 0.0, drift=0.0, ay_max=2.5, **inputs):
    """Returns the tyre's gap to the nearer marking, the lateral acceleration and the outputs."""
    ecu = Controller(Calibration(lane_keeping={"ay_max": [ay_max] * 4}))
    speed, dt = kmh / 3.6, 0.01 / SUBSTEPS
    angle = yaw_rate = slip = offset = ay = 0.0
    heading = drift / speed
    rows = []
    for tick in range(round(seconds * 100)):
        curvature = curvature_at(tick / 100)
        front = offset + CAR.a * math.sin(heading)
        out = ecu.step(
            speed=speed,
            yaw_rate=yaw_rate,
            lateral_accel=ay,
            lane_left=1.75 - front,
            lane_right=1.75 + front,
            lane_heading=heading,
            lane_curvature=curvature,
            hands_on=1,
            **inputs,
        )
        for _ in range(SUBSTEPS):
            rate = (out.steer_curvature * (CAR.a + CAR.b) - angle) / STEERING_LAG_S
            state = [0, 0, angle, speed, 0, yaw_rate, slip]
            _, _, d_angle, _, _, d_yaw_rate, d_slip = vehicle_dynamics_st(state, [rate, 0], CAR)
            ay = speed * (yaw_rate + d_slip)
            offset += speed * math.sin(heading + slip) * dt
            heading += (yaw_rate - speed * curvature) * dt
            angle, slip = angle + d_angle * dt, slip + d_slip * dt
            yaw_rate += d_yaw_rate * dt
        rows.append((GAP_WHEN_CENTRED - abs(front), ay, out))
    gap, accel, outputs = zip(*rows, strict=True)
    return np.array(gap), np.array(accel), outputs


def curve(kmh, demand, entry_s=3.0):
    return lambda time: demand / (kmh / 3.6) ** 2 * min(max((time - 1) / entry_s, 0), 1)


def peak_jerk(ay):
    return np.abs(ay[50:] - ay[:-50]).max() / 0.5


@pytest.mark.parametrize("kmh", [30, 60, 100, 130, 180])
@pytest.mark.parametrize("ay_max", [0.8, 2.5, 3.0])
@pytest.mark.parametrize("side", [1, -1])
def test_the_lane_is_kept_at_90_percent_of_the_declared_acceleration(kmh, ay_max, side):
    gap, ay, _ = drive(kmh, 15, curve(kmh, side * 0.9 * ay_max), ay_max=ay_max, b1_switch=1)
    assert gap.min() > 0  # 5.6.2.1.1
    assert np.abs(ay).max() <= min(ay_max + 0.3, 3.0)
    assert peak_jerk(ay) <= 5
    assert gap[-1] > GAP_WHEN_CENTRED - 0.1


@pytest.mark.parametrize("kmh", [40, 100, 180])
@pytest.mark.parametrize("ay_max", [0.8, 2.5, 3.0])
def test_the_vehicle_keeps_the_envelope_in_a_sudden_curve_that_is_too_tight(kmh, ay_max):
    gap, ay, out = drive(kmh, 5, curve(kmh, 5, entry_s=0.01), ay_max=ay_max, b1_switch=1)
    assert 0.9 * ay_max <= ay.max() <= min(ay_max + 0.3, 3.0)
    assert peak_jerk(ay) <= 5
    crossing = out[np.argmax(gap <= 0)]
    assert (crossing.steer_active, crossing.boundary_warning, crossing.boundary_tone) == (1, 1, 1)


@pytest.mark.parametrize("kmh", [60, 100, 180])
@pytest.mark.parametrize("drift", [0.1, 0.3, 0.5, 0.8, -0.1, -0.8])
@pytest.mark.parametrize("ay_max", [0.8, 2.5])
def test_a_drift_is_caught_by_one_intervention_that_ends(kmh, drift, ay_max):
    gap, ay, out = drive(kmh, 14, drift=drift, ay_max=ay_max)
    active = np.array([each.csf_active for each in out])
    assert gap.min() > -0.3
    assert peak_jerk(ay) <= 5
    assert np.abs(np.diff(active, prepend=0)).sum() == 2
