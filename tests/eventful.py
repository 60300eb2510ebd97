"""Inputs that take the controller through every mode, over and over."""

import numpy as np


def eventful_inputs(ticks):
    """Each 100 s: hands off to deactivation, corrections, a failure, then parking both ways."""
    time = np.arange(ticks) / 100 % 100
    noise = np.random.default_rng(0).normal(size=(3, ticks))

    def during(*spans):
        return sum((start <= time) & (time < stop) for start, stop in spans).astype(float)

    sway = 0.9 * np.sin(time * 0.7)
    speed = 25 * during((0, 80)) + during((83, 86), (89, 92)) + 0.01 * noise[0]
    return {
        "speed": np.where(during((77, 78)), np.nan, speed),
        "driver_torque": 2 * during((0.5, 1.5)) + 0.05 * noise[1],
        "lateral_accel": 0.1 * noise[2],
        "lane_left": 1.75 - sway,
        "lane_right": 1.75 + sway,
        "lane_heading": 0.63 * np.cos(time * 0.7) / 25,
        "lane_curvature": 0.003 * during((10, 40)),
        "b1_switch": during((0, 70)),
        "csf_request": during((71, 72), (73, 74)) + 2 * during((75, 76)),
        "park_switch": during((81, 100)),
        "park_start": during((82, 83)),
        "obstacle": during((85, 87)),
        "park_speed": during((82, 92)),
        "park_done": during((92, 94)),
        "remote_hold": during((88, 95)),
        "remote_linked": during((81, 100)),
        "remote_authorised": during((81, 100)),
        "ignition": 1 - during((96, 99)),
    }
