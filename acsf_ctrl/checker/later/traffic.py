"""The gaps to other vehicles. The figures are those of the later series, 5.6.4."""

import math

import numpy as np

from acsf_ctrl.checker.declaration import KMH
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Numbers, Truth, above, below
from acsf_ctrl.signals import FAR, TICK_S

TURNING_BACK = 150  # ticks: a cause that comes later may not keep the tyre off the marking
TOO_STEEP = 30 * KMH  # any slower, and a lane change may take too steep an angle

_REACTION_S, _BRAKING, _HEADWAY_S = 0.4, 3.0, 1.0
_FASTEST = 130 * KMH
_FORESIGHT_S = 4.0  # for so long ahead, an ECU may take a closing gap for a critical one


def gap_signals(place: str) -> str:
    return " ".join(
        f"{side}_{place}_{what}" for side in ("left", "right") for what in ("distance", "speed")
    )


def minimum_speed(rear_range_m: float) -> float:
    """That at which the critical gap to a vehicle at 130 km/h is the whole range."""
    lag = _HEADWAY_S - _REACTION_S
    spare = max(rear_range_m - _FASTEST * _HEADWAY_S, 0)
    return _FASTEST - _BRAKING * (lag + math.sqrt(lag**2 + 2 * spare / _BRAKING))


def in_view(t: Ticks, name: str) -> Truth:
    return below(t.number(name), FAR - 1)


@fact
def shortfall(t: Ticks, side: str) -> Numbers:
    """By how much the gap behind is under the critical one."""
    return _short(t, side, "rear", _FASTEST, _HEADWAY_S, 0)


@fact
def critical(t: Ticks, side: str) -> Truth:
    return above(shortfall(t, side), 0) | _alongside(t, side)


@fact
def foreseen(t: Ticks, side: str) -> Truth:
    """The speeds showed that the gap would now be critical while there was time to turn back."""
    coming = _short(t, side, "rear", _FASTEST, _HEADWAY_S, TURNING_BACK * TICK_S)
    shown = above(t.delayed(coming, TURNING_BACK, -np.inf), 0)
    return shown | (t.held(critical(t, side)) > TURNING_BACK)


@fact
def imminent(t: Ticks, side: str) -> Truth:
    """Whoever is behind in that lane could not keep clear by braking at 3 m/s²."""
    rear, front = (above(_short(t, side, place, np.inf, 0, 0), 0) for place in ("rear", "front"))
    return rear | (front & _front_known(t, side))


@fact
def doubtful(t: Ticks, side: str) -> Truth:
    """A careful ECU may take the gap for unsafe."""
    rear, front = (
        above(_short(t, side, place, np.inf, 2 * _HEADWAY_S, _FORESIGHT_S), 0)
        for place in ("rear", "front")
    )
    return rear | front


def _alongside(t: Ticks, side: str) -> Truth:
    return below(t.number(f"{side}_front_distance"), 0) & _front_known(t, side)


def _front_known(t: Ticks, side: str) -> Truth:
    if t.has(f"{side}_front_distance"):
        return t.always
    return ~t.assume("no vehicle is ahead in the next lane")


def _short(
    t: Ticks, side: str, place: str, fastest: float, headway_s: float, ahead_s: float
) -> Numbers:
    """The gap needed less the gap there is, or will be at these speeds."""
    own, distance = t.number("speed"), t.number(f"{side}_{place}_distance")
    theirs = np.minimum(t.number(f"{side}_{place}_speed"), fastest)
    closing = np.maximum(theirs - own if place == "rear" else own - theirs, 0)
    closing = np.where(distance >= FAR - 1, 0, closing)
    needed = closing * (_REACTION_S + ahead_s) + closing**2 / (2 * _BRAKING) + own * headway_s
    short: Numbers = needed - distance
    return short
