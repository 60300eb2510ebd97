"""Failures that the vehicle reports, corrections that it asks for, and a bus that goes wrong."""

import math
from collections import defaultdict
from functools import cache

from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.signals import INPUTS, OUTPUTS, SIGNALS
from acsf_ctrl.sim import tampering

_SPOILERS = (tampering.silence, tampering.freeze, tampering.corrupt, tampering.shorten)
_NEXT_FRAME_S = 0.04
# An actuator that gets no request says so, or the controller could not know.
_COMPLAINTS = {"steer_active": "steering_ok", "accel_active": "brakes_ok"}


@cache
def bus(later):
    return VehicleMap.builtin(later=later)


@cache
def _messages(later):
    names = defaultdict(list)
    for name in bus(later).on_bus(SIGNALS):
        for field in bus(later).fields(name):
            names[field.message.frame_id].append(name)
    return sorted(names.items())


def _is_known_by_wire(name):
    return name in OUTPUTS or SIGNALS[name].codes or name == "driver_torque"


def failures(rig):
    chance = rig.chance
    systems = [
        n for n, each in INPUTS.items() if n.endswith("_ok") and (rig.later or not each.later)
    ]
    for pause in chance.pauses(150):
        yield pause
        yield from rig.meanwhile(chance.spread(0.02, 8), **{chance.choice(systems): 0})


def ignition_cycles(rig):
    for pause in rig.chance.pauses(400):
        yield pause
        yield from rig.meanwhile(rig.chance.spread(0.02, 5), ignition=0)


def corrections(rig):
    """Of either kind, from a nudge to far more than the envelope allows."""
    chance = rig.chance
    for pause in chance.pauses(120):
        yield pause
        extra = chance.sign() * chance.spread(0.01, 6)
        path = rig["lane_curvature"] + extra / max(rig["speed"], 5) ** 2
        seconds = chance.spread(0.02, min(3 / math.sqrt(abs(extra)), 40))
        yield from rig.meanwhile(seconds, csf_request=chance.choice((1, 2)), csf_curvature=path)


def bus_faults(rig):
    """The switches, torque and outputs in a spoilt message are unknown to the checker too."""
    chance, harness = rig.chance, rig.coupling.harness
    for pause in chance.pauses(100):
        yield pause
        can_id, names = chance.choice(_messages(bool(rig.later)))
        tamper, outward = chance.choice(_SPOILERS)(can_id), names[0] in OUTPUTS
        if not outward and chance.happens(0.1):
            tamper, names = tampering.nothing_arrives, bus(bool(rig.later)).on_bus(INPUTS)
        began, seconds = rig.tape.ticks, chance.spread(0.01, 2)
        harness.to_ecu, harness.from_ecu = (None, tamper) if outward else (tamper, None)
        try:
            yield min(seconds, 0.1)
            if seconds > 0.1:
                complaints = {_COMPLAINTS[name]: 0 for name in names if name in _COMPLAINTS}
                yield from rig.meanwhile(seconds - 0.1, **complaints)
            harness.to_ecu = harness.from_ecu = None
            yield _NEXT_FRAME_S
        finally:
            rig.tape.blank(filter(_is_known_by_wire, names), began)
