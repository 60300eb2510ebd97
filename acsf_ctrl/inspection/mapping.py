"""What each signal of a vehicle map resolves to."""

import math
from collections.abc import Iterator
from pathlib import Path
from textwrap import wrap

from acsf_ctrl.codec.fields import Field
from acsf_ctrl.codec.integrity import E2E_PROFILE_1
from acsf_ctrl.codec.sources import Source
from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import Warn
from acsf_ctrl.inspection import database
from acsf_ctrl.inspection.wording import Facts, aligned, counted, finite, linear_text
from acsf_ctrl.signals import INPUTS


def facts(path: Path, warn: Warn) -> Facts:
    vehicle_map = VehicleMap.load(path, warn)
    time = {"column": vehicle_map.time_column or "time", "scale": vehicle_map.time_scale}
    return {
        "kind": "map",
        "dbc": [str(file) for file in vehicle_map.files[1:]],
        "time": time if vehicle_map.for_tables else None,
        "signals": {name: _signal(vehicle_map, name) for name in vehicle_map.supplied},
        "resting": {
            name: signal.rest for name, signal in INPUTS.items() if name not in vehicle_map.supplied
        },
    }


def _signal(vehicle_map: VehicleMap, name: str) -> Facts:
    sources = list(map(_source, vehicle_map.sources(name)))
    for source, field in zip(sources, vehicle_map.fields(name), strict=False):
        source |= _field(vehicle_map, field)
    return {"unit": RECORDABLE[name].unit, "value": vehicle_map.constant(name), "sources": sources}


def _source(source: Source) -> Facts:
    values = source.values
    return {
        "from": source.origin,
        "scale": finite(source.gain),
        "offset": source.entry.offset,
        "values": {f"{k:.10g}": finite(v) for k, v in values.items() if not math.isnan(v)},
        "invalid": source.entry.invalid,
        "timeout_s": source.entry.timeout,
        "initial": source.initial,
    }


def _field(vehicle_map: VehicleMap, field: Field) -> Facts:
    protection: Facts | None = None
    if declared := vehicle_map.protections.get(field.message.name):
        protection = declared.model_dump(exclude_unset=True)
    elif field.protection["profile"] == E2E_PROFILE_1:
        protection = {"profile": "P01"}
    found = {
        "channel": field.channel,
        "message": database.message_facts(field.message),
        "signal": database.signal_facts(field.signal),
        "timeout_s": field.timeout_us / 1e6,
        "protection": protection,
    }
    if field.signal.is_float:
        return found
    scale, offset, *_ = field.factors
    return found | {"invalid": [bits * scale + offset for bits in field.invalid_bits]}


def lines(found: Facts) -> Iterator[str]:
    if time := found["time"]:
        origin = f"tables, with the time in {time['column']!r} {linear_text(time['scale'], 0)} s"
    else:
        origin = ", ".join(found["dbc"])
    yield f"map: {counted(len(found['signals']), 'signal')} from {origin}"
    for name, signal in found["signals"].items():
        yield ""
        if signal["value"] is not None:
            yield f"{name} = {signal['value']:g} {signal['unit']}".rstrip()
        for source in signal["sources"]:
            yield f"{name} from {source['from']}"
            yield from aligned((row for row in _rows(source, signal["unit"]) if row[1]), "  ")
    if resting := ", ".join(f"{name}={rest:g}" for name, rest in found["resting"].items()):
        yield ""
        yield from wrap(f"Not supplied, so at their resting values: {resting}", 100)


def _rows(source: Facts, unit: str) -> Iterator[tuple[str, str]]:
    steps = []
    if "message" in source:
        channel = source["channel"] or "any channel"
        yield "frame", f"{database.message_text(source['message'])}, on {channel}"
        yield "bits", database.bits_text(source["signal"])
        steps.append(f"raw {database.conversion_text(source['signal'])}")
    if source["values"]:
        steps.append(
            ", ".join(f"{key} = {value or 0:g}" for key, value in source["values"].items())
        )
    elif not steps or (source["scale"], source["offset"]) != (1, 0):
        steps.append(f"{linear_text(source['scale'] or 0, source['offset'])} {unit}".rstrip())
    yield "conversion", ", then ".join(steps)
    yield "invalid", ", ".join(f"{value:.10g}" for value in source["invalid"])
    yield "timeout", f"{source['timeout_s']:g} s" if source["timeout_s"] else ""
    yield "initial", "" if source["initial"] is None else f"{source['initial']:g}"
    if "message" in source:
        declared = (f"{key} {value}" for key, value in (source["protection"] or {}).items())
        yield "protection", ", ".join(declared) or "none"
