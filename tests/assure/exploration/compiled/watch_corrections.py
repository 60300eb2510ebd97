"""The invariants of corrective steering (5.1.6.1)."""

from math import isfinite
from typing import Any

from acsf_ctrl.jit import inlined
from tests.assure.exploration.compiled.memo import (
    LANE,
    STABILITY,
    is_flag,
    lane_sensing_healthy,
    motion_healthy,
    must_show_failure,
)
from tests.assure.exploration.compiled.rules import Rule, require
from tests.assure.exploration.shortened import SATURATION


@inlined
def watch_corrections(limits: Any, now: Any, memo: Any, tally: Any) -> None:
    kind, request = now["csf_active"], now["csf_request"]
    asked_validly = (is_flag(request) or request == 2) and isfinite(now["csf_curvature"])
    healthy = asked_validly and lane_sensing_healthy(now) and is_flag(now["csf_switch"])
    failed = must_show_failure(limits, memo, memo["csf_on"], healthy)
    require(tally, Rule.FAILURE_SHOWN, failed, now["failure_warning"] == 1)
    caused = request == LANE or (limits.departure_law and now["speed"] >= limits.csf_v_min / 2)
    require(tally, Rule.CSF_CONDITIONS, kind == LANE, healthy and caused)
    stable = request == STABILITY and asked_validly and motion_healthy(now)
    require(tally, Rule.CSF_CONDITIONS, kind == STABILITY, stable)

    began = kind != 0 and kind != memo["was_correcting"]
    ticks = 0 if kind == 0 else 1 if began else memo["intervening_for"] + 1
    memo["intervening_for"] = min(ticks, limits.csf_max_ticks)
    require(tally, Rule.CSF_LIMITED, kind != 0, ticks <= limits.csf_max_ticks)

    memo["lamp_owed"] = limits.csf_lamp_ticks if began else max(memo["lamp_owed"] - 1, 0)
    require(tally, Rule.CSF_LAMP, kind != 0 or memo["lamp_owed"] > 0, now["csf_lamp"] == 1)
    long = kind == LANE and ticks > limits.csf_long_ticks
    require(tally, Rule.CSF_LONG, long, now["csf_tone"] == 1)
    _watch_repeats(limits, now, memo, tally, began and kind == LANE)


@inlined
def _watch_repeats(limits: Any, now: Any, memo: Any, tally: Any, began: bool) -> None:
    """5.1.6.1.2.2"""
    memo["tone_owed"] = max(memo["tone_owed"] - 1, 0)
    memo["latest_window"] = max(memo["latest_window"] - 1, 0)
    memo["earlier_window"] = max(memo["earlier_window"] - 1, 0)
    if memo["counted"] == 1 and now["csf_active"] != LANE:
        memo["earlier_window"] = memo["latest_window"]
        memo["latest_window"] = limits.csf_window_ticks
        memo["counted"] = memo["repeated"] = 0
    if memo["ignition_off"] == 1:
        memo["latest_window"] = memo["earlier_window"] = memo["tone_owed"] = 0

    if began and memo["steering_for"] == 0:
        memo["counted"], memo["repeated"] = 1, memo["latest_window"] > 0
        if memo["earlier_window"] > 0:
            memo["tone_owed"] = min(memo["longest_tone"] + limits.csf_escalation_ticks, SATURATION)
        memo["sounding_for"] = memo["longest_tone"] = 0
    if memo["counted"] == 1 and memo["steering_for"] == limits.debounce_ticks:
        memo["counted"] = memo["repeated"] = memo["tone_owed"] = 0

    tone = now["csf_tone"] == 1
    require(tally, Rule.CSF_REPEATED, memo["repeated"] == 1, tone)
    require(tally, Rule.CSF_ESCALATION, memo["tone_owed"] > 0, tone)
    memo["sounding_for"] = min(memo["sounding_for"] + 1, SATURATION) if tone else 0
    memo["longest_tone"] = max(memo["longest_tone"], memo["sounding_for"])
