"""Limits on the motion that one of these functions generates."""

from typing import Any

import numpy as np

from acsf_ctrl.checker.checks import FINE, FINE_FOR_FILTER, Check, bounded
from acsf_ctrl.checker.facts import driver_steers, stabilising, steering_requested
from acsf_ctrl.checker.motion import kept_up, left_over
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Numbers, Truth, above
from acsf_ctrl.signals import TICK_S

ACCEL = "lateral_accel|yaw_rate"
WINDOW = 50  # ticks over which a change of speed is taken


def lateral(t: Ticks, name: str) -> Numbers:
    return t.series(name, *(t.method.accel_from or ["lateral_accel"]))


@fact
def curves_own(t: Ticks) -> Numbers:
    accel: Numbers = t.number("speed") ** 2 * t.number("lane_curvature")
    return accel


def limited(t: Ticks, active: Truth, judged: Numbers, raw: Numbers, limit: Any) -> Check:
    """The filter overshoots and lags, so only what is also excessive unfiltered fails."""
    settling, excess = t.method.settling, Truth(above(np.abs(raw), limit).sure)
    steers = active & steering_requested(t)
    foreign = driver_steers(t) | stabilising(t) | left_over(t, steers, excess)
    scope = steers & (~t.recent(foreign, settling) | kept_up(t, steers, excess))
    over = Truth(above(np.abs(judged), limit).sure) & t.recent(excess, settling)
    coarse = t.coarser(FINE_FOR_FILTER if t.method.filtered else FINE, *t.method.accel_from[:1])
    return bounded(t, scope, np.abs(judged), limit, scope.granted() & active, coarse, over)


@fact
def deceleration(t: Ticks, name: str) -> Numbers:
    """The half-second mean, from a speed; 0 until there is one."""
    speed = t.number(name)
    earlier = t.delayed(speed, WINDOW, np.inf)
    return np.where(np.isinf(earlier), 0, (earlier - speed) / (WINDOW * TICK_S))
