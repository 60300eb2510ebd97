"""Traces of Categories B2 to E built by hand. The car is 1.8 m wide, and lanes are 3.65 m apart."""

from dataclasses import replace

import numpy as np

from acsf_ctrl.checker.later.declaration import Later
from acsf_ctrl.signals import SIGNALS
from tests.checker.traces import CAR, END, KMH, off, on, ramp, trace

AT_MARKING = 0.85  # m from the lane's middle
SPEED = 100 * KMH


def declaring(*categories, vehicle=CAR, **changes):
    later = Later(frozenset(categories), 55, "right", 30, 130, 0.75)
    return replace(vehicle, wheelbase_m=2.7, later=replace(later, **changes))


C, D, E, B2 = (declaring(each) for each in ("C", "D", "E", "B2"))
ROAD = {name: float(signal.rest) for name, signal in SIGNALS.items()} | {
    "speed": SPEED,
    "motorway": 1,
    "left_lane_exists": 1,
    "right_lane_exists": 1,
    "steer_active": 1,
    "steer_torque_limit": 5,
}


def path(*points):
    """The lane positions along (time, metres to the left of the first lane's middle)."""

    def offset(time):
        return (ramp(*points)(time) + 1.825) % 3.65 - 1.825

    return {"lane_left": lambda t: 1.75 - offset(t), "lane_right": lambda t: 1.75 + offset(t)}


def over(touch=6.0, clear=9.0, side=1, setting_off=None):
    """A front tyre is on the marking in the tick of `touch`, and both are off it in `clear`."""
    start = touch - 2 if setting_off is None else setting_off
    points = (start, 0), (touch - 0.005, AT_MARKING), (clear - 0.005, 2.8), (clear + 1, 3.65)
    return path(*((time, side * metres) for time, metres in points))


def mirrored(columns):
    swap = {"left": "right", "right": "left"}
    signed = "indicator indicator_request change_side lateral_accel lane_curvature curve_curvature"
    return {
        "_".join(swap.get(word, word) for word in name.split("_")): (
            -column if name in signed.split() else column
        )
        for name, column in columns.items()
    }


def commanded(until=10, seconds=14, **changes):
    """Category C: the indicator at 2 s, the manoeuvre from 6 s, and lane keeping back at 10 s."""
    signals = {
        "hands_on": 1,
        "b1_switch": 1,
        "change_switch": 1,
        "indicator": on(2, until + 0.2),
        "change_mode": on(2, until, value=2, otherwise=1),
        "b1_mode": on(2, until, value=1, otherwise=2),
    }
    return trace(seconds, **ROAD | signals | over() | changes)


def suppressed(at=3, **changes):
    return commanded(at, **path((0, 0)) | {"change_warning": on(at, at + 2)} | changes)


def proposed(**changes):
    """Category D: proposed at 0.5 s and confirmed at 2 s."""
    signals = {
        "indicator": 0,
        "indicator_request": on(2, 10),
        "change_phase": {0: 0, 0.5: 1, 2: 2, 10: 0},
        "change_side": on(0.5, 10),
        "change_answer": on(2, 2.3),
    }
    return commanded(**signals | changes)


def behind(distance, kmh=130):
    return {"left_rear_distance": distance, "left_rear_speed": kmh * KMH}


def driving(seconds=14, **changes):
    return trace(seconds, **ROAD | {"auto_switch": 1, "auto_mode": 2} | changes)


def active(since=0, until=END):
    mode = on(since, until, value=2, otherwise=1)
    return {"auto_mode": mode, "steer_active": on(since, until)}


def overtaking(**changes):
    return driving(**over() | {"indicator_request": on(2, 10)} | changes)


def aborted(**changes):
    turned = path((4, 0), (6, 0.9), (8, 0)) | {"indicator_request": on(2, 6)}
    return overtaking(**turned | changes)


def handing_over(demand=2, manoeuvre=5, braking=3.0, seconds=20, **changes):
    halt = manoeuvre + SPEED / braking
    signals = {
        "transition_demand": {0: 0, demand: 1} | {manoeuvre: 2},
        "transition_tone": {0: 0, demand: 1} | {manoeuvre: 2},
        "auto_manoeuvre": on(manoeuvre),
        "hazard_lights": on(manoeuvre),
        "speed": ramp((manoeuvre, SPEED), (halt, 0)),
        "hold_request": on(halt),
    }
    return driving(seconds, **signals | changes)


def pulling_over(side=-1, **changes):
    """The minimum risk manoeuvre from 1 s; 0.2 m out of the lane's middle at 4.47 s."""
    signals = over(side=side) | {"speed": 25, "indicator_request": on(2, 10, value=side)}
    return handing_over(0.5, 1, **signals | changes)


def failing(**changes):
    red = {"transition_demand": on(2, value=2), "transition_tone": on(2, value=2)}
    return driving(**{"sensors_ok": off(2)} | red | changes)


def nearing(name, demand, view=500):
    """Reached at 13 s."""

    def distance(time):
        metres = np.maximum(SPEED * (13 - time), 0)
        return np.where(metres > view, 1000, metres)

    return driving(transition_demand=on(demand), **{name: distance})
