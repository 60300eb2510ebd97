"""Traces built by hand, and the findings on them."""

from dataclasses import replace

import numpy as np

from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.checker.judge import Judge

NAN = float("nan")
END = 1e9
KMH = 1 / 3.6
CAR = Declaration("M1", 1.8, 0.2, 10, 180, (2.5, 2.5, 2.5, 2.5), 0.3, 1.0, 6.0)
TRUCK = replace(CAR, category="N3", v_max_kmh=100, ay_max=(2.0, 2.0, 2.5))


def on(*edges, value=1, otherwise=0):
    """On from the first time until the second, from the third until the fourth, and so on."""
    return {0: otherwise} | {
        time: otherwise if index % 2 else value for index, time in enumerate(edges)
    }


def off(*edges):
    return on(*edges, value=0, otherwise=1)


def ramp(*points):
    times, values = zip(*points, strict=True)
    return lambda time: np.interp(time, times, values)


def trace(seconds, **signals):
    """A signal is a constant, {from this time: value}, a function of time, or None to omit it."""
    ticks = np.arange(round(seconds * 100) + 1)
    columns = {}
    for name, signal in signals.items():
        if callable(signal):
            columns[name] = signal(ticks / 100)
        elif signal is not None:
            columns[name] = column = np.full(len(ticks), NAN)
            for time, value in sorted(
                signal.items() if isinstance(signal, dict) else [(0, signal)]
            ):
                column[round(time * 100) :] = value
    return columns


def judged(columns, declared=CAR, *, filtered=False, every=1, **options):
    """`every` keeps one sample in so many, as a slow logger does."""
    fresh = None
    if every > 1:
        ticks = np.arange(len(next(iter(columns.values()))))
        columns = {name: column[ticks - ticks % every] for name, column in columns.items()}
        fresh = dict.fromkeys(columns, ticks % every == 0)
    judge = Judge(declared, columns, filtered=filtered, **options)
    judge.feed(columns, fresh)
    return {finding.id: finding for finding in judge.findings()}


def verdict(name, columns, *declared, **options):
    return judged(columns, *declared, **options)[name].verdict


def hands(optical=20, red=35, tone=35, end=65, silence=70, seconds=75, **changes):
    """Released at 5 s; by default everything comes at the last lawful moment."""
    signals = {
        "speed": 25,
        "b1_switch": 1,
        "hands_on": on(0, 5),
        "driver_torque": 0,
        "b1_mode": {0: 2, end: 0},
        "hands_warning": {0: 0, optical: 1, red: 2, end: 0},
        "hands_tone": on(tone, end),
        "emergency_tone": on(end, silence),
    }
    return trace(seconds, **signals | changes)


def corrections(*edges, seconds=None, **changes):
    signals = {"csf_active": on(*edges), "driver_torque": 0, "csf_lamp": on(*edges), "csf_tone": 0}
    return trace(seconds or edges[-1] + 40, **signals | changes)


def keeping(seconds=20, **changes):
    signals = {
        "speed": 25,
        "b1_switch": 1,
        "b1_mode": 2,
        "steer_active": 1,
        "csf_active": 0,
        "driver_torque": 0,
        "lateral_accel": 0,
        "lane_curvature": 0,
        "lane_left": 1.75,
        "lane_right": 1.75,
    }
    return trace(seconds, **signals | changes)


def running_wide(**changes):
    """A curve that needs 3.75 m/s² takes the left tyre over the marking from 10 s to 13 s."""
    signals = {
        "lane_curvature": on(8, 13, value=-0.006),
        "lane_left": {0: 1.75, 10: 0.8, 13: 1.75},
        "boundary_warning": on(10, 13),
        "boundary_tone": on(10, 13),
    }
    return keeping(**signals | changes)


def in_car(seconds=15, **changes):
    """Pressed at 1 s, and in control until 6 s."""
    signals = {
        "speed": on(2, 7),
        "park_switch": 1,
        "park_start": on(1, 1.5),
        "park_mode": {0: 1, 1: 2, 6: 1},
        "obstacle": 0,
        "stop_request": 0,
        "park_end_lamp": on(6, 8),
        "end_tone": on(6, 8),
    } | dict.fromkeys(("steering_ok", "brakes_ok", "drive_ok", "sensors_ok"), 1)
    return trace(seconds, **signals | changes)


def by_remote(seconds=15, **changes):
    """In control from 1 s; ends at 6 s with a stop, for a cause that the caller adds."""
    signals = {
        "ignition": 1,
        "speed": on(2, 7),
        "remote_hold": on(1),
        "remote_linked": 1,
        "remote_authorised": 1,
        "remote_distance": 2,
        "door_open": 0,
        "trunk_open": 0,
        "park_done": 0,
        "park_mode": {0: 1, 1: 2, 6: 1},
        "remote_lamp": {0: 0, 1: 1, 6: 2},
        "speed_request": on(1, 6),
        "stop_request": on(6, 7),
        "hold_request": on(7),
        "parking_brake_request": 0,
    }
    return trace(seconds, **signals | changes)
