"""What the observer remembers of past inputs and outputs, and how it reads the present ones.

It shares nothing with the kernel but the calibrated numbers. All zeros is power-up.
"""

from math import isfinite
from typing import Any

import numpy as np

from acsf_ctrl.jit import inlined
from acsf_ctrl.signals import SIGNALS

OFF, STANDBY, ACTIVE = 0, 1, 2
LANE, STABILITY = 1, 2
STANDSTILL = 0.05  # m/s
KMH = 1 / 3.6

_NAMES = """
    uptime ignition_off b1_on csf_on park_on auto_on holding_for steering_for
    was_keeping was_correcting was_parking was_automated was_changing
    clock_runs hands_off_for locked emergency_owed
    intervening_for lamp_owed counted repeated latest_window earlier_window
    sounding_for longest_tone tone_owed
    start_was_up hold_was_up remote stop_owed unattended rolling_in parked
    auto_start_was_up demanded_for inattentive_for
    change_was_off change_on last_indicator answer_was_up last_phase changing_for
    changing_to joined
""".split()  # noqa: SIM905

MEMO = np.dtype(
    {"names": _NAMES, "formats": [np.int8] * len(_NAMES), "itemsize": -(-len(_NAMES) // 8) * 8}
)
FRAME = np.dtype([(name, np.float64) for name in SIGNALS])


@inlined
def position(signal: float, last: int) -> int:
    return 1 if signal == 1 else 0 if signal == 0 else last


@inlined
def is_flag(value: float) -> bool:
    return value == 0 or value == 1


@inlined
def torque(now: Any) -> float:
    return abs(now["driver_torque"]) if isfinite(now["driver_torque"]) else 0.0


@inlined
def holds_wheel(limits: Any, now: Any, memo: Any) -> bool:
    return now["hands_on"] == 1 or memo["holding_for"] == limits.debounce_ticks


@inlined
def keeps_lane(now: Any) -> bool:
    """During a change of Category C or D, lane keeping shows standby but does the steering."""
    return now["b1_mode"] == ACTIVE or now["change_mode"] == ACTIVE


@inlined
def sees_both(now: Any) -> bool:
    return now["lane_left_seen"] == 1 and now["lane_right_seen"] == 1


@inlined
def base_healthy(now: Any) -> bool:
    valid = is_flag(now["ignition"]) and isfinite(now["speed"] + now["driver_torque"])
    return valid and now["steering_ok"] == 1 and now["sensors_ok"] == 1


@inlined
def motion_healthy(now: Any) -> bool:
    return base_healthy(now) and isfinite(now["yaw_rate"] + now["lateral_accel"])


@inlined
def camera_healthy(now: Any) -> bool:
    left, right = now["lane_left_seen"], now["lane_right_seen"]
    return (
        (left == 0 or (left == 1 and isfinite(now["lane_left"])))
        and (right == 0 or (right == 1 and isfinite(now["lane_right"])))
        and isfinite(now["lane_heading"] + now["lane_curvature"])
    )


@inlined
def lane_sensing_healthy(now: Any) -> bool:
    controls = is_flag(now["hands_on"]) and is_flag(abs(now["indicator"]))
    return controls and motion_healthy(now) and camera_healthy(now)


@inlined
def must_show_failure(limits: Any, memo: Any, switched_on: int, healthy: bool) -> bool:
    awake = memo["uptime"] == limits.power_up_ticks and memo["ignition_off"] == 0
    return awake and switched_on == 1 and not healthy
