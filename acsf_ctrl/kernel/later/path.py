"""Moving the line that the centring law follows."""

import math

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import within
from acsf_ctrl.kernel.envelope import swing_lead
from acsf_ctrl.kernel.lane import curve_demand
from acsf_ctrl.kernel.later.lane_change import PATH_ACCEL, end, is_assisted, is_under_way, suppress
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import TICK_S, Mode, Phase

_FASTEST = 0.9  # m/s
_FASTEST_OUTWARD, _CURVE = 0.4, 0.5  # m/s, m/s²: a curve leaves little to stop a swing back with
_STOPPING_S = 1.1
_NARROW_SPEED, _HALF_WIDTHS_A_SECOND = 0.4, 0.8  # m/s, 1/s: a narrow vehicle is soon across
_STEEPEST = 0.1  # rad against the lane
_STEEPEST_IN_LANE = 0.04  # rad: braking to a crawl leaves the vehicle at this angle
_GAP_GAIN, _SPEED_GAIN = 1.0, 4.0  # 1/s
_ASSISTED_ACCEL = 0.85  # m/s²: the later series allow 1 beside the curve's own
_SETTING_OFF_ACCEL = 0.65  # m/s²: room for a curve that changes before the camera shows it
_ABORT_ACCEL = 2.0  # m/s²
_AT_REST = 0.005


@inlined
def move_path(limits: Limits, state: State, ceiling: float) -> None:
    path, change = state.path, state.change
    if is_assisted(change) and state.b1.mode != Mode.ACTIVE:
        if is_under_way(change):
            suppress(state, state.b1.reason)
        else:
            end(state)

    steering = state.b1.mode == Mode.ACTIVE or state.auto.mode == Mode.ACTIVE
    returning = change.phase == Phase.RETURNING
    if path.most_accel > 0 or returning:  # the line may be home long before the vehicle
        path.offset += state.lane.jump
    distance = path.goal - path.offset
    if not steering or (abs(distance) < _AT_REST and abs(path.speed) < _AT_REST):
        path.offset = path.goal = path.goal if steering else 0.0
        path.speed = path.accel = 0.0
        path.most_accel = _ASSISTED_ACCEL if is_assisted(change) and is_under_way(change) else 0.0
        return

    path.most_accel = _ABORT_ACCEL if returning and not is_assisted(change) else _ASSISTED_ACCEL
    if returning and is_assisted(change):  # reversing the wheel swings a slow vehicle further
        path.most_accel /= 1 + swing_lead(limits, state.lane.speed)
    steepest = _STEEPEST if is_under_way(change) else _STEEPEST_IN_LANE
    fastest = min(
        _FASTEST, steepest * state.lane.speed, math.sqrt(1.6 * PATH_ACCEL * abs(distance))
    )
    if returning and change.side * curve_demand(state.lane) > _CURVE:
        fastest = min(fastest, _FASTEST_OUTWARD)
    if change.phase == Phase.APPROACHING and is_assisted(change):
        fastest = min(fastest, _revocable_speed(limits, state, ceiling))
        path.most_accel = _SETTING_OFF_ACCEL
    wanted = _SPEED_GAIN * (within(_GAP_GAIN * distance, fastest) - path.speed)
    stopping = returning or distance * path.speed < 0
    path.accel = within(wanted, path.most_accel if stopping else PATH_ACCEL)
    path.speed += path.accel * TICK_S
    path.offset += path.speed * TICK_S


@inlined
def _revocable_speed(limits: Limits, state: State, ceiling: float) -> float:
    """Called off at the marking, the vehicle must still stop short of the next lane."""
    spare = max(ceiling + state.change.side * curve_demand(state.lane), 0.0)
    return min(_STOPPING_S * spare, _NARROW_SPEED + _HALF_WIDTHS_A_SECOND * limits.half_width)
