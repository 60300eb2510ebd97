"""The built-in lane-keeping law: follow the lane's curvature, and close in on its middle."""

import math

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import clamp, within
from acsf_ctrl.kernel.envelope import swing_lead
from acsf_ctrl.kernel.lane import curvature_for, curve_demand
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import TICK_S

_BANDWIDTH = 1.1  # rad/s
_SHORTEST_REACH = 10.0  # m: at low speed the law acts over distance, not over time
_REACH_WHEELBASES = 3.0  # any shorter, and the swing of the front axle makes the law hunt
_STEERING_LAG_S = 0.25  # what power steering and tyres hold back anyway
# Where the body lags long, its heading reads as a drift outwards, and the law turns in early.
_LONG_LAG_S, _CUTTING_IN_S = 0.5, 0.2
_SMOOTHING_S = 0.12  # or turning back from a lane change swings past its limit
_TRAILING_S = 0.4  # camera, power steering and tyres
_FAST, _FASTEST = 20.0, 45.0  # m/s: the tyres' share of that time grows with speed
_RINGING = 0.15  # of what is asked, by which a fast vehicle swings past it
_DAMPING = 0.9
_CATCHING_UP, _SETTLING = 0.15, 0.5  # m/s
_LEAST_SPARE = 0.1  # m/s²
_BIAS_RATE = 0.15  # of the bandwidth
_GREATEST_BIAS = 0.4  # m/s²: a banked road, or a load that the power steering does not know
_WIDEST_BIAS = 0.2  # m off the line: what was learnt at speed would be a sharp turn at a crawl


@inlined
def centring_curvature(limits: Limits, state: State, ceiling: float) -> float:
    """`state.path` is the line to follow: the middle, unless a later category moves it."""
    law, lane, path = state.centring, state.lane, state.path
    error, demand = lane.offset - path.offset, curve_demand(lane)
    reach = max(_SHORTEST_REACH, _REACH_WHEELBASES * limits.wheelbase)
    bandwidth = min(_BANDWIDTH, lane.speed / reach)

    # Close in no faster than the acceleration left beside the curve's own can undo.
    spare = max(ceiling - abs(demand), _LEAST_SPARE)
    closing = within(-error * bandwidth * (0.5 / _DAMPING), math.sqrt(spare * abs(error)))
    aim = closing + path.speed
    if path.most_accel > 0:  # any faster, and the vehicle could not stop with the line
        aim = within(aim, max(abs(path.speed) + _CATCHING_UP, _SETTLING))
    wanted = 2 * _DAMPING * bandwidth * (aim - lane.lateral_speed)

    lag = swing_lead(limits, lane.speed)
    trailing, fast = (
        trailing_accel(state),
        clamp((lane.speed - _FAST) / (_FASTEST - _FAST), 0.0, 1.0),
    )
    # Near the ceiling, nothing is left to win back what is lost on entering the curve.
    lead = trailing * fast
    if path.most_accel > 0:
        # Trailing a curve that changes is acceleration beside the curve's own too.
        most = path.most_accel * (1 - _RINGING * fast)
        trailing = within(trailing, most)
        wanted += path.accel + lead
        wanted = clamp(wanted, max(trailing, 0.0) - most, min(trailing, 0.0) + most)
        lag = max(limits.wheelbase / max(lane.speed, 1.0) - _STEERING_LAG_S, _SMOOTHING_S + lag)
    else:
        undisturbed = state.driver.holding_ticks == 0 and state.steering.yielded == 0
        if undisturbed and abs(demand + wanted + law.bias) < ceiling:
            law.bias += _BIAS_RATE * bandwidth * wanted * TICK_S
        wanted += lead
    law.bias = within(law.bias, min(_GREATEST_BIAS, _WIDEST_BIAS * (lane.speed / reach) ** 2))
    # It lags long at low speed, and must not become a sharper turn as the vehicle brakes.
    law.correction *= 1 + 2 * min(state.steering.acceleration, 0.0) * TICK_S / max(lane.speed, 1.0)
    law.correction += (wanted - law.correction) * TICK_S / (TICK_S + lag)
    return curvature_for(lane, law.correction + law.bias) - (lane.curvature - law.body_curvature)


@inlined
def rest_centring(state: State) -> None:
    """While another source has the steering, so that the law takes over with nothing stale."""
    state.centring.bias = state.centring.correction = 0.0


@inlined
def trail(state: State, follows_lane: bool) -> None:
    """Also under an external planner, since a lane change may take over at any time."""
    law, share = state.centring, TICK_S / _TRAILING_S if follows_lane else 1.0
    law.trailing_curvature += (state.lane.curvature - law.trailing_curvature) * share


@inlined
def trailing_accel(state: State) -> float:
    """What a vehicle that lags its commands lacks, where the curve changes."""
    lane = state.lane
    return (lane.curvature - state.centring.trailing_curvature) * lane.speed * lane.speed


@inlined
def follow_with_body(limits: Limits, state: State) -> None:
    """The body enters a curve a wheelbase after the front axle, whoever steers it."""
    law, lane = state.centring, state.lane
    speed = max(lane.speed, 1.0)
    if limits.wheelbase > speed * (_STEERING_LAG_S + TICK_S):
        lag = limits.wheelbase / speed - _STEERING_LAG_S
        lag += clamp(lag - _LONG_LAG_S, 0.0, _CUTTING_IN_S)
        law.body_curvature += (lane.curvature - law.body_curvature) * TICK_S / lag
    else:
        law.body_curvature = lane.curvature
