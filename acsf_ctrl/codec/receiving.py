"""Frames to values: the compiled code that runs on a `Receiver`."""

from typing import Any

import numpy as np

from acsf_ctrl.codec.bits import (
    number_from,
    read_bits,
    read_window,
)
from acsf_ctrl.codec.integrity import (
    GOOD,
    TOO_SHORT,
    UNKNOWN_MULTIPLEXER,
    check,
)
from acsf_ctrl.codec.receiver import Receiver, bucket_of
from acsf_ctrl.frames import AUTHENTIC, ERROR, REMOTE, Frames
from acsf_ctrl.jit import compiled, inlined

_compiled_bucket_of = inlined(bucket_of)


@inlined
def _is_open(gate: Any, ranges: Any, data: Any) -> bool:
    bits = read_bits(gate["layout"], data)
    for place in range(gate["ranges"]["start"], gate["ranges"]["stop"]):
        if bits <= ranges[place]["high"]:
            return bool(bits >= ranges[place]["low"])
    return False


@inlined
def _are_open(span: Any, gates: Any, ranges: Any, data: Any) -> bool:
    index = np.int64(span["start"])
    while index < span["stop"] and _is_open(gates[index], ranges, data):
        index += 1
    return bool(index == span["stop"])


@inlined
def _judge(message: Any, gates: Any, ranges: Any, frame: Any) -> int:
    if frame["length"] < message["length"]:
        return TOO_SHORT
    data = frame["data"]
    outcome = check(message["protection"], data)
    if outcome != GOOD:
        return outcome
    for index in range(message["multiplexers"]["start"], message["multiplexers"]["stop"]):
        gate = gates[index]
        if _are_open(gate["above"], gates, ranges, data) and not _is_open(gate, ranges, data):
            return UNKNOWN_MULTIPLEXER
    return GOOD


@inlined
def _scaled(field: Any, raw: Any) -> Any:
    """In two steps, so that the physical value is cantools' to the last bit."""
    return (raw * field["scale"] + field["offset"]) * field["gain"] + field["bias"]


@inlined
def _is_implausible(field: Any, bits: Any) -> Any:
    return (bits < field["plausible"]["low"]) | (bits > field["plausible"]["high"])


@inlined
def _value_of(field: Any, codes: Any, frame: Any) -> Any:
    bits = read_bits(field["layout"], frame["data"])
    if field["earned"] and bits == 1 and not frame["flags"] & AUTHENTIC:
        bits = np.int64(0)
    if _is_implausible(field, bits):
        return np.nan
    for place in range(field["codes"]["start"], field["codes"]["stop"]):
        if codes[place]["bits"] == bits:
            return codes[place]["value"]
    return np.nan if field["only_codes"] else _scaled(field, number_from(field["layout"], bits))


@inlined
def _keep(latest: Any, field: Any, value: Any, time_us: Any) -> None:
    row = latest[field["index"]]
    row["value"], row["good_until_us"] = value, time_us + field["timeout_us"]


@inlined
def _decode(receiver: Receiver, message: Any, frame: Any) -> None:
    data, time_us = frame["data"], frame["time_us"]
    for index in range(message["plain_fields"]["start"], message["plain_fields"]["stop"]):
        field = receiver.fields[index]
        bits = read_window(field["layout"], data)
        value = np.nan if _is_implausible(field, bits) else _scaled(field, np.float64(bits))
        _keep(receiver.latest, field, value, time_us)
    for index in range(message["other_fields"]["start"], message["other_fields"]["stop"]):
        field = receiver.fields[index]
        if _are_open(field["gates"], receiver.gates, receiver.ranges, data):
            _keep(receiver.latest, field, _value_of(field, receiver.codes, frame), time_us)


@inlined
def receive_frame(receiver: Receiver, frame: Any) -> None:
    if frame["flags"] & (REMOTE | ERROR):
        return
    place = receiver.buckets[_compiled_bucket_of(np.int64(frame["can_id"]))]
    while place >= 0:
        message = receiver.messages[place]
        if message["can_id"] == frame["can_id"] and message["accepts"][frame["channel"]]:
            message["seen_on"][frame["channel"]] = True
            outcome = _judge(message, receiver.gates, receiver.ranges, frame)
            message["counts"][outcome] += 1
            if outcome == GOOD:
                _decode(receiver, message, frame)
        place = message["next"]


@compiled
def receive_frames(receiver: Receiver, frames: Frames) -> None:
    for index in range(len(frames)):
        receive_frame(receiver, frames[index])
