"""Values to frames: the compiled code that runs on a `Transmitter`."""

from typing import Any

import numpy as np

from acsf_ctrl.codec.bits import (
    bits_from,
    write_bits,
)
from acsf_ctrl.codec.integrity import protect
from acsf_ctrl.codec.transmitter import Transmitter
from acsf_ctrl.frames import MAX_PAYLOAD, Frames
from acsf_ctrl.jit import compiled, inlined


@inlined
def _bits_for(transmitter: Transmitter, field: Any, value: Any) -> Any:
    if field["codes"]["start"] < field["codes"]["stop"]:
        value = min(max(value, field["lowest"]), field["highest"])
        bits, least = np.int64(0), np.inf
        for place in range(field["codes"]["start"], field["codes"]["stop"]):
            code = transmitter.codes[place]
            if abs(code["value"] - value) < least:
                bits, least = code["bits"], abs(code["value"] - value)
        return bits
    raw = ((value - field["bias"]) / field["gain"] - field["offset"]) / field["scale"]
    bits = bits_from(field["layout"], min(max(raw, field["lowest"]), field["highest"]))
    for place in range(field["detours"]["start"], field["detours"]["stop"]):
        if transmitter.detours[place]["bits"] == bits:
            return transmitter.detours[place]["instead"]
    return bits


@inlined
def _fill(transmitter: Transmitter, page: Any, values: Any, data: Any) -> bool:
    """False if a value is NaN and its field cannot say so: silence is then the only truth."""
    template = page["template"]
    for place in range(MAX_PAYLOAD):
        data[place] = template[place]
    for index in range(page["fields"]["start"], page["fields"]["stop"]):
        field = transmitter.fields[index]
        value, bits = values[field["slot"]], field["invalid_bits"]
        if not np.isnan(value):
            bits = _bits_for(transmitter, field, value)
        elif not field["can_say_invalid"]:
            return False
        write_bits(field["layout"], data, bits)
    return True


@inlined
def _is_due(message: Any, tick: int) -> Any:
    """At the start of each period, or at the first chance in it."""
    period = tick // message["period_ticks"]
    due = period != message["last_period"] or tick == period * message["period_ticks"]
    message["last_period"] = period
    return due


@inlined
def emit_into(
    transmitter: Transmitter, values: Any, tick: int, time_us: int, frames: Frames
) -> int:
    """Write the frames that are due, or all if `tick` is negative, and return their number."""
    written = 0
    for index in range(len(transmitter.messages)):
        message = transmitter.messages[index]
        if tick >= 0 and not _is_due(message, tick):
            continue
        for place in range(message["pages"]["start"], message["pages"]["stop"]):
            if written == len(frames):
                return written
            frame = frames[written]
            if _fill(transmitter, transmitter.pages[place], values, frame["data"]):
                protect(message["protection"], frame["data"])
                frame["time_us"], frame["can_id"] = time_us, message["can_id"]
                frame["channel"], frame["length"] = message["channel"], message["length"]
                frame["flags"] = message["flags"]
                written += 1
    return written


@compiled
def emit_frames(
    transmitter: Transmitter, values: Any, tick: int, time_us: int, frames: Frames
) -> int:
    return emit_into(transmitter, values, tick, time_us, frames)
