"""The built-in lane-keeping law: follow the lane's curvature, and close in on its middle."""

import math

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import within
from acsf_ctrl.kernel.lane import (
    LEFT,
    RIGHT,
    curvature_for,
    curvature_of,
    curve_demand,
    distance_to,
    forward_speed,
)
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import Source, State
from acsf_ctrl.signals import TICK_S, Inputs

_BANDWIDTH = 1.1  # rad/s
_SHORTEST_REACH = 10.0  # m: at low speed the law acts over distance, not over time
_STEERING_LAG_S = 0.25  # what power steering and tyres hold back anyway
_DAMPING = 0.9
_LEAST_SPARE = 0.1  # m/s²
_BIAS_RATE = 0.15  # of the bandwidth
_GREATEST_BIAS = 0.4  # m/s²: a banked road, or a load that the power steering does not know


@inlined
def centring_curvature(limits: Limits, state: State, inputs: Inputs, ceiling: float) -> float:
    b1 = state.b1
    offset = (distance_to(inputs, RIGHT) - distance_to(inputs, LEFT)) / 2
    bandwidth = min(_BANDWIDTH, forward_speed(inputs) / _SHORTEST_REACH)

    # Close in no faster than the acceleration left beside the curve's own can undo.
    spare = max(ceiling - abs(curve_demand(inputs)), _LEAST_SPARE)
    closing = within(-offset * bandwidth / (2 * _DAMPING), math.sqrt(spare * abs(offset)))
    wanted = 2 * _DAMPING * bandwidth * (closing - state.lane.lateral_speed)

    if state.driver.holding_ticks == 0 and abs(curve_demand(inputs) + wanted + b1.bias) < ceiling:
        b1.bias = within(b1.bias + _BIAS_RATE * bandwidth * wanted * TICK_S, _GREATEST_BIAS)
    return curvature_for(inputs, wanted + b1.bias) - _held_back(limits, state, inputs)


@inlined
def _held_back(limits: Limits, state: State, inputs: Inputs) -> float:
    """The body enters a curve a wheelbase after the front axle, which is long at low speed."""
    b1, curvature = state.b1, curvature_of(inputs)
    lag = limits.wheelbase / max(forward_speed(inputs), 1.0) - _STEERING_LAG_S
    if lag > TICK_S and state.steering.source == Source.LANE_KEEPING:
        b1.body_curvature += (curvature - b1.body_curvature) * TICK_S / lag
    else:
        b1.body_curvature = curvature
    return curvature - b1.body_curvature
