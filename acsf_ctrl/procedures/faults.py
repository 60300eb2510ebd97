"""Bus faults. The regulation sets no reaction time for them; these are this project's rules."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache, partial
from typing import NamedTuple

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.procedures import fault_rules as rules
from acsf_ctrl.procedures import parking
from acsf_ctrl.procedures.procedure import KMH, Procedure
from acsf_ctrl.procedures.stage import Stage
from acsf_ctrl.signals import SIGNALS
from acsf_ctrl.sim import tampering
from acsf_ctrl.sim.harness import Tamper

Fault = Callable[[Stage], AbstractContextManager[None]]

_FAULT_S = 1.5
_CHALLENGE_ID = 0x320


class _Message(NamedTuple):
    """`beyond` are values out of the physical range; a request or a flag has only "invalid"."""

    name: str
    steers: str | None  # the output that is active while a function steers by it
    parks: bool
    beyond: dict[str, float]


def _messages(calibration: Calibration) -> list[_Message]:
    planned = "b1_mode" if calibration.lane_keeping.source == "external" else None
    return [
        _Message("VEHICLE_MOTION", "b1_mode", True, {"speed": 88}),
        _Message("STEERING_STATE", "b1_mode", True, {"driver_torque": 32.5}),
        _Message("LANE_MARKINGS", "b1_mode", True, {"lane_left": 32, "sensors_ok": math.nan}),
        _Message("LANE_GEOMETRY", "b1_mode", False, {"lane_curvature": 0.8}),
        _Message(
            "DRIVER_CONTROLS", "b1_mode", True, {"indicator": math.nan, "door_open": math.nan}
        ),
        _Message("POWERTRAIN", "b1_mode", True, {"ignition": math.nan}),
        _Message("PLANNER_REQUEST", planned, False, {"planner_curvature": math.nan}),
        _Message("CORRECTION_REQUEST", "csf_active", False, {"csf_curvature": math.nan}),
        _Message("PARKING_PLAN", None, True, {"park_speed": math.nan}),
        _Message("REMOTE_CONTROL", None, True, {"remote_distance": -1}),
    ]


@cache
def _ids() -> dict[str, int]:
    bus = VehicleMap.builtin()
    return {f.message.name: f.message.frame_id for name in SIGNALS for f in bus.fields(name)}


def procedures(calibration: Calibration) -> Iterator[Procedure]:
    declared = calibration.lane_keeping
    setup = {"speed": min(max(72, declared.v_min_kmh + 1), declared.v_max_kmh - 1) / KMH}
    for message in _messages(calibration):
        can_id = _ids()[message.name]
        faults: dict[tuple[str, str], Fault] = {
            ("silence", "falls silent"): partial(_spoilt, partial(tampering.silence, can_id)),
            ("frozen", "is frozen"): partial(_spoilt, partial(tampering.freeze, can_id)),
            ("corrupt", "is corrupted"): partial(_spoilt, partial(tampering.corrupt, can_id)),
            ("short", "is a byte short"): partial(_spoilt, partial(tampering.shorten, can_id)),
            ("range", "has an impossible value"): partial(_falsified, message.beyond),
        }
        for (kind, story), fault in faults.items():
            yield Procedure(
                f"fault-{kind}-{message.name.lower().replace('_', '-')}",
                f"{message.name} {story}",
                partial(_lose_message, message=message, fault=fault),
                ("fault-steering-ends" if message.steers else "fault-harmless", "fault-recovery"),
                setup,
            )
    losses = [("one-lost-frame", "Each message loses one frame", _one_of_each_lost)]
    losses += [("flood", "Foreign frames fill the bus", _flooded)]
    for name, title, script in losses:
        yield Procedure(
            f"fault-{name}", title, partial(_carry_on, trouble=script), ("fault-harmless",), setup
        )
    outages = {
        "link-down": ("The bus goes down, and comes back", tampering.nothing_arrives),
        "controller-silent": ("The controller stalls, or cannot send, and comes back", None),
    }
    for name, (title, to_ecu) in outages.items():
        shows = ("fault-steering-ends", "fault-vehicle-stops", "fault-recovery")
        yield Procedure(f"fault-{name}", title, partial(_cut_off, to_ecu=to_ecu), shows, setup)
    title = "The controller dies in a remote manoeuvre, on a slope"
    yield Procedure("fault-controller-dies", title, _die, ("fault-vehicle-stops",), {"slope": -0.1})


@contextmanager
def _spoilt(
    make: Callable[[], Tamper | None], rig: Stage, back: Tamper | None = None
) -> Iterator[None]:
    harness = rig.coupling.harness
    harness.to_ecu, harness.from_ecu = make(), back
    yield
    harness.to_ecu = harness.from_ecu = None


@contextmanager
def _falsified(values: dict[str, float], rig: Stage) -> Iterator[None]:
    rig.coupling.harness.falsified = values
    yield
    rig.coupling.harness.falsified = {}


def _lose_message(rig: Stage, message: _Message, fault: Fault) -> None:
    can_id = _ids()[message.name]
    _start_steering(rig, message.steers or "b1_mode")
    began = rig.time
    with fault(rig):
        rig.wait(_FAULT_S)
    if message.steers:
        rules.steering_ends(rig, began, can_id)
        rules.failure_is_shown(rig, began, can_id)
    else:
        rules.stays_active(rig, began, "b1_mode")
    rules.steering_returns(rig)

    _start_parking(rig)
    began = rig.time
    with fault(rig):
        rig.wait(_FAULT_S)
    if message.parks:
        rules.stop_is_requested(rig, began, can_id)
        rules.vehicle_stands(rig, began)
        rules.parking_resumes(rig)
    else:
        rules.stays_active(rig, began, "park_mode")


def _carry_on(rig: Stage, trouble: Callable[[Stage], None]) -> None:
    _start_steering(rig, "b1_mode")
    for mode in ("b1_mode", "park_mode"):
        if mode == "park_mode":
            _start_parking(rig)
        began = rig.time
        trouble(rig)
        rules.stays_active(rig, began, mode)
        rig.require(
            "fault-no-alarm", "No failure is shown.", not rig.truth(began)["failure_warning"].any()
        )


def _one_of_each_lost(rig: Stage) -> None:
    for can_id in _ids().values():
        with _spoilt(partial(tampering.lose_one, can_id), rig, tampering.lose_one(can_id)):
            rig.wait(0.2)


def _flooded(rig: Stage) -> None:
    with _spoilt(partial(tampering.flood, [*_ids().values(), _CHALLENGE_ID]), rig):
        rig.wait(2)


def _cut_off(rig: Stage, to_ecu: Tamper | None) -> None:
    _start_steering(rig, "b1_mode")
    began = rig.time
    with _spoilt(lambda: to_ecu, rig, tampering.nothing_arrives):
        rig.wait(_FAULT_S)
    rules.steering_ends(rig, began, _ids()["STEERING_REQUEST"])
    if to_ecu:
        shown = rig.wait_until(timeout=0.05, failure_warning=1)
        rig.require("fault-shown-after", "The failure is shown once the bus is back.", shown)
    rules.steering_returns(rig)

    _start_parking(rig)
    began = rig.time
    with _spoilt(lambda: to_ecu, rig, tampering.nothing_arrives):
        rig.wait(_FAULT_S)
    rules.vehicle_stands(rig, began)
    rules.parking_resumes(rig)


def _die(rig: Stage) -> None:
    parking.start(rig, remote=True)
    parking.get_moving(rig)
    began, rig.coupling.harness.from_ecu = rig.time, tampering.nothing_arrives
    parking.note_stopping_distance(rig)
    rig.wait(3)
    rules.vehicle_stands(rig, began)


def _start_steering(rig: Stage, output: str) -> None:
    if output == "csf_active":
        rig.set(csf_request=1, csf_curvature=0)
    else:
        rig.set(b1_switch=1)
    rig.insist("The function steers", rig.wait_until(timeout=10, steer_active=1))
    rig.wait(1.01)


def _start_parking(rig: Stage) -> None:
    rig.set(b1_switch=0, csf_request=0)
    rig.cruise(0, accel=6)
    rig.wait_until(timeout=30, speed=(-0.3, 0.3))
    rig.cruise(None)
    parking.start(rig, remote=True)
    parking.get_moving(rig)
