"""The built-in lane-departure law: stop a drift at the marking, and leave the vehicle parallel."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import clamp, within
from acsf_ctrl.kernel.lane import (
    LEFT,
    RIGHT,
    curvature_for,
    curve_demand,
    distance_to,
    gap_to,
    is_seen,
)
from acsf_ctrl.kernel.lane_keeping import SPEED_RESOLUTION
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import Lane, State
from acsf_ctrl.signals import Inputs

_TARGET_GAP = 0.35  # m, or the middle of a narrower lane
_NARROWEST_GAP = 0.05  # m: with less there is nowhere to steer to
_DRIFTING = 0.03  # m/s
_PARALLEL = 0.05  # m/s
_SETTLED_TICKS = 70  # a vehicle that merely swings through parallel would drift again
_FASTEST_RETURN = 0.25  # m/s
_REACTION_S = 0.5
_GENTLEST_CATCH, _FIRMEST_CATCH = 0.1, 0.8  # m/s²
_PULLING = 0.05  # m/s²: a curve that would bring the vehicle straight back
_GAP_GAIN = 0.5  # 1/s
_SPEED_GAIN = 2.0  # 1/s


@inlined
def departure_side(limits: Limits, state: State, inputs: Inputs, ceiling: float) -> int:
    """The marking that needs guarding in this tick, or 0."""
    speed, side = inputs["speed"], state.csf.departure_side
    target = _target_gap(limits, inputs)
    if target < _NARROWEST_GAP:
        return 0
    if side != 0:
        # A correction that has begun is finished, even just outside the speed range.
        going_on = speed >= limits.csf_v_min / 2 and _may_guard(inputs, side)
        return side if going_on and not _is_safe(limits, state, inputs, side, target) else 0
    state.csf.parallel_ticks = 0
    if limits.csf_v_min - SPEED_RESOLUTION <= speed <= limits.csf_v_max + SPEED_RESOLUTION:
        for side in (LEFT, RIGHT):
            if _may_guard(inputs, side) and _is_leaving(limits, state, inputs, side, ceiling):
                return side
    return 0


@inlined
def departure_curvature(limits: Limits, state: State, inputs: Inputs) -> float:
    side = state.csf.departure_side
    shortfall = _target_gap(limits, inputs) - gap_to(limits, inputs, side)
    slowest = -_FASTEST_RETURN if _pull(state.lane, side) >= _PULLING else 0.0
    inward = clamp(_GAP_GAIN * shortfall, slowest, _FASTEST_RETURN)
    return curvature_for(state.lane, -_SPEED_GAIN * (side * inward + state.lane.lateral_speed))


@inlined
def _may_guard(inputs: Inputs, side: int) -> bool:
    """Once the middle of the vehicle is across, the driver has chosen the next lane."""
    return is_seen(inputs, side) and inputs["indicator"] != side and distance_to(inputs, side) > 0


@inlined
def _is_leaving(limits: Limits, state: State, inputs: Inputs, side: int, ceiling: float) -> bool:
    gap, outward = gap_to(limits, inputs, side), side * state.lane.lateral_speed
    if outward < _DRIFTING:
        return gap <= 0 and outward > -_DRIFTING
    gaining = max(side * (within(inputs["lateral_accel"], 100.0) - curve_demand(state.lane)), 0.0)
    fastest = outward + gaining * _REACTION_S
    spare = ceiling - max(_pull(state.lane, side), 0.0)
    catch = clamp(0.8 * spare, _GENTLEST_CATCH, _FIRMEST_CATCH)
    needed = (outward + fastest) / 2 * _REACTION_S + fastest * fastest / (2 * catch)
    return gap - needed <= _target_gap(limits, inputs) / 4


@inlined
def _is_safe(limits: Limits, state: State, inputs: Inputs, side: int, target: float) -> bool:
    gap, inward = gap_to(limits, inputs, side), -side * state.lane.lateral_speed
    clear = gap >= 0.7 * target and inward > -_DRIFTING / 2
    stays_clear = clear and _pull(state.lane, side) < _PULLING
    parallel = stays_clear and inward <= _PARALLEL
    state.csf.parallel_ticks = state.csf.parallel_ticks + 1 if parallel else 0
    return (
        state.csf.parallel_ticks >= _SETTLED_TICKS
        or (clear and state.driver.steering_for_sure)
        or (stays_clear and gap > 2 * target)
    )


@inlined
def _pull(lane: Lane, side: int) -> float:
    """How hard the curve would carry a vehicle that nobody steers towards this marking."""
    return -side * curve_demand(lane)


@inlined
def _target_gap(limits: Limits, inputs: Inputs) -> float:
    if is_seen(inputs, LEFT) and is_seen(inputs, RIGHT):
        return min(_TARGET_GAP, (gap_to(limits, inputs, LEFT) + gap_to(limits, inputs, RIGHT)) / 2)
    return _TARGET_GAP
