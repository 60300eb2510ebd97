"""Where the vehicle is among the markings, whatever the ECU says that it is doing."""

from typing import Any

import numpy as np

from acsf_ctrl.checker.later.forms import any_of
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Numbers, Truth, above, below
from acsf_ctrl.signals import TICK_S

SIDES = ("left", "right")
CODE = {"left": 1, "right": -1}
OTHER = {"left": "right", "right": "left"}
LANES = "lane_left lane_right"

_NARROWEST_LANE_M = 2.0


def position(t: Ticks, side: str) -> Numbers:
    return t.number(f"lane_{side}")


def gap(t: Ticks, side: str) -> Numbers:
    return t.series(f"gap_{side}", f"lane_{side}")


def seen(t: Ticks, side: str) -> Truth:
    return t.presumably(f"lane_{side}_seen")


def blind(t: Ticks) -> Truth:
    return any_of(~seen(t, side) for side in SIDES)


def lane_exists(t: Ticks, side: str) -> Truth:
    return t.shows(f"{side}_lane_exists")


def off_centre(t: Ticks, side: str) -> Numbers:
    """How far the vehicle is from the lane's middle towards that side."""
    offset: Numbers = (position(t, OTHER[side]) - position(t, side)) / 2
    return offset


@fact
def approach(t: Ticks, side: str, ticks: int) -> Numbers:
    """How much nearer that marking has come in so many ticks."""
    now = position(t, side)
    nearer: Numbers = t.delayed(now, ticks, -np.inf) - now
    return nearer


def moved(t: Ticks, side: str, since: Truth, metres: float, drift: Any = 0) -> Truth:
    """The marking has come so much nearer, beyond the `drift` at the event."""
    now = position(t, side)
    then = t.at_latest(now - drift, since)
    return Truth(above(then.least - now, metres).sure, above(then.most - now, metres).maybe)


@fact
def on_marking(t: Ticks, side: str) -> Truth:
    return below(gap(t, side), 0) & seen(t, side)


@fact
def clear(t: Ticks) -> Truth:
    return ~any_of(on_marking(t, side) for side in SIDES)


@fact
def touches(t: Ticks, side: str) -> Truth:
    """A front tyre reaches that marking from inside the lane."""
    return on_marking(t, side) & t.previous(clear(t))


@fact
def enters(t: Ticks, side: str) -> Truth:
    """The middle of the front axle passes into the next lane, so the positions jump."""
    far = above(position(t, side), _NARROWEST_LANE_M) & seen(t, side)
    return t.previous(on_marking(t, side)) & far


@fact
def across(t: Ticks, side: str) -> Truth:
    """The rear wheels leave the marking: a wheelbase further on than the front ones did."""
    inside = clear(t)
    done = inside & travelled(t, ~inside, t.declared.wheelbase_m)
    straddled = t.latch(enters(t, side), enters(t, OTHER[side]) | t.previous(done))
    return straddled & done


@fact
def crossing(t: Ticks, side: str) -> Truth:
    """In the next lane, with the rear wheels not yet across."""
    return t.latch(enters(t, side), enters(t, OTHER[side]) | across(t, side))


@fact
def odometer(t: Ticks) -> Numbers:
    return t.summed(np.abs(np.nan_to_num(t.number("speed"))) * TICK_S)


def travelled(t: Ticks, since: Truth, metres: float) -> Truth:
    """So far since the latest tick with the event."""
    least, most = (odometer(t) - t.kept(odometer(t), event) for event in (since.maybe, since.sure))
    unmeasured = t.latch(Truth(np.isnan(t.number("speed"))), since)
    return Truth(least >= metres, most >= metres) | unmeasured.doubted()
