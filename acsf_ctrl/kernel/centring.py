"""The built-in lane-keeping law: follow the lane's curvature, and close in on its middle."""

import math

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import within
from acsf_ctrl.kernel.lane import curvature_for, curve_demand
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import Source, State
from acsf_ctrl.signals import TICK_S

_BANDWIDTH = 1.1  # rad/s
_SHORTEST_REACH = 10.0  # m: at low speed the law acts over distance, not over time
_STEERING_LAG_S = 0.25  # what power steering and tyres hold back anyway
_DAMPING = 0.9
_LEAST_SPARE = 0.1  # m/s²
_BIAS_RATE = 0.15  # of the bandwidth
_GREATEST_BIAS = 0.4  # m/s²: a banked road, or a load that the power steering does not know


@inlined
def centring_curvature(limits: Limits, state: State, ceiling: float) -> float:
    """`state.path` is the line to follow: the middle, unless a later category moves it."""
    law, lane, path = state.centring, state.lane, state.path
    error, demand = lane.offset - path.offset, curve_demand(lane)
    bandwidth = min(_BANDWIDTH, lane.speed * (1 / _SHORTEST_REACH))

    # Close in no faster than the acceleration left beside the curve's own can undo.
    spare = max(ceiling - abs(demand), _LEAST_SPARE)
    closing = within(-error * bandwidth * (0.5 / _DAMPING), math.sqrt(spare * abs(error)))
    wanted = 2 * _DAMPING * bandwidth * (closing + path.speed - lane.lateral_speed)

    if path.most_accel > 0:
        wanted = within(wanted + path.accel, path.most_accel)
    elif state.driver.holding_ticks == 0 and abs(demand + wanted + law.bias) < ceiling:
        law.bias = within(law.bias + _BIAS_RATE * bandwidth * wanted * TICK_S, _GREATEST_BIAS)
    return curvature_for(lane, wanted + law.bias) - _held_back(limits, state)


@inlined
def _held_back(limits: Limits, state: State) -> float:
    """The body enters a curve a wheelbase after the front axle, which is long at low speed."""
    law, lane = state.centring, state.lane
    speed = max(lane.speed, 1.0)
    if (
        limits.wheelbase > speed * (_STEERING_LAG_S + TICK_S)
        and state.steering.source != Source.NOBODY
    ):
        lag = limits.wheelbase / speed - _STEERING_LAG_S
        law.body_curvature += (lane.curvature - law.body_curvature) * TICK_S / lag
    else:
        law.body_curvature = lane.curvature
    return lane.curvature - law.body_curvature
