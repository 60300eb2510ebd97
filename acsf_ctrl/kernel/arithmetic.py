"""Clamps and counters. Time is whole ticks, in counters that saturate."""

from enum import IntEnum
from typing import Any

from acsf_ctrl.jit import inlined
from acsf_ctrl.signals import TICKS_PER_SECOND

FOREVER = 2**30
STANDSTILL = 0.05  # m/s
KMH = 3.6  # km/h in one m/s
OVERSHOOT_ROOM = 0.1  # m/s² left for the vehicle's own response
ROUNDING_ROOM = 0.005  # m/s² left for rounding on the bus


def ticks_in(seconds: float) -> int:
    return round(seconds * TICKS_PER_SECOND)


@inlined
def clamp(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


@inlined
def within(value: float, bound: float) -> float:
    return clamp(value, -bound, bound)


@inlined
def count_up(ticks: int) -> int:
    return ticks + 1 if ticks < FOREVER else ticks


@inlined
def count_down(ticks: int) -> int:
    return ticks - 1 if ticks > 0 else 0


@inlined
def code_of(member: IntEnum) -> Any:
    """Numba stores a number in an output, but not an enum's member."""
    return member + 0
