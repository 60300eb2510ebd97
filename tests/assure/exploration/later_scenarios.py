"""The searches of Categories B2, C, D and E, and of automated driving against the others."""

from collections.abc import Iterator
from math import nan
from typing import Any

from tests.assure.exploration.axes import (
    BLIND,
    CRUISE,
    DANGER,
    GAPS,
    KMH,
    LANE_FAILURES,
    MOTORWAY,
    NOTHING,
    REMOTE_AT_HAND,
    REQUESTS,
    SLOW_LEAD,
    STEERING,
    TO_EITHER_SIDE,
    TO_THE_LEFT,
    TOUCH,
    around,
    invalid,
    only,
    switch,
)
from tests.assure.exploration.scenario import Axis, Scenario, Setting, each, values
from tests.assure.exploration.scenarios import BRIEF

_C = {"lane_change": {"categories": ["C"]}}
_D = {"lane_change": {"categories": ["D"]}}
_B2 = {"automated": {"category": "B2"}}
_E = {"automated": {"category": "E"}}
_ALL = {"lane_change": {"categories": ["C", "D"]}} | _E

_ASSISTED = {"b1_switch": 1, "hands_on": 1}
_AUTOMATED = {"auto_switch": 1, "set_speed": CRUISE}
_UNSELECTED = ("csf.failure_ticks", "parking.failure_ticks")
_UNSELECTED_B1 = (*_UNSELECTED, "b1.failure_ticks")
_START_SPEED = "auto.start_speed"  # counts only without a set speed

_WHEEL = values("hands_on", 1, 0) + STEERING[1:]
_SELECTION = values("auto_switch", 1, 0)
_PRESS = values("auto_start", 0, 1)
_DRIVER_AWAY = each(0, "driver_attentive belt_fastened seat_occupied")
_SENSORS = each(0, "front_sensor_ok rear_sensor_ok")
# At 30 m/s, the three ticks of a transition and its latency are 3.9 m.
_BOUNDARIES = (
    values("boundary_distance", 4, 3.8, 0.7, 0)
    + values("marking_end_distance", 4, 3.8, 0)
    + tuple({"curve_distance": 0.7, "curve_curvature": each} for each in (0.0033, -0.0034))
    + values("lane_curvature", 0.0032, -0.0033)
)


def _later(
    name: str, calibration: dict[str, Any], fixed: Setting, out: tuple[str, ...], **axes: Axis
) -> Scenario:
    return Scenario(name, axes, MOTORWAY | dict(fixed), calibration, BRIEF, out)


def later_scenarios(full: bool) -> list[Scenario]:
    return [*_assisted(full), *_automated(full), *_pairs(full)]


def _assisted(full: bool) -> Iterator[Scenario]:
    yield _later(
        "C",
        _C,
        _ASSISTED | {"right_lane_exists": 1},
        _UNSELECTED,
        switch=switch("change_switch"),
        indicator=values("indicator", 0, 1, nan) + only(full, values("indicator", -1)),
        wheel=_WHEEL,
        place=TO_EITHER_SIDE if full else TO_THE_LEFT,
        trouble=NOTHING
        + GAPS["left"][:2]
        + each(0, "ignition")
        + only(full, GAPS["right"][1:2] + BLIND[:1] + each(0, "b1_switch motorway rear_sensor_ok")),
    )
    yield _later(
        "C, conditions",
        _C,
        _ASSISTED,
        _UNSELECTED,
        switch=values("change_switch", 1, 0),
        indicator=values("indicator", 0, 1),
        place=TO_THE_LEFT,
        trouble=NOTHING
        + GAPS["left"]
        + values("left_front_distance", 100, -1, nan)
        + values("speed", 23.5, 23.6, 51)
        + values("lane_curvature", 0.0024, 0.0026)
        + _SENSORS
        + each(0, "left_lane_exists motorway hands_on")
        + invalid("change_switch left_rear_distance left_rear_speed motorway rear_sensor_ok")
        + LANE_FAILURES,
    )
    yield _later(
        "D",
        _D,
        _ASSISTED | SLOW_LEAD,
        _UNSELECTED,
        switch=values("change_switch", 1, 0),
        answer=values("change_answer", 0, 1, -1, nan),
        wheel=_WHEEL,
        place=TO_THE_LEFT,
        traffic=NOTHING + GAPS["left"][1:2] + values("lead_speed", CRUISE),
        trouble=NOTHING + only(full, each(0, "ignition b1_switch motorway") + each(1, "indicator")),
    )


def _automated(full: bool) -> Iterator[Scenario]:
    yield _later(
        "B2",
        _B2,
        _AUTOMATED,
        (*_UNSELECTED_B1, _START_SPEED),
        switch=switch("auto_switch"),
        press=switch("auto_start", 0),
        wheel=STEERING,
        attention=values("driver_attentive", 1, 0),
        speed=values("speed", CRUISE) + only(full, values("speed", 0, 37)),
        lead=NOTHING + only(full, (DANGER,)),
        trouble=NOTHING
        + each(0, "belt_fastened motorway steering_ok ignition")
        + only(full, BLIND[:1] + each(0, "front_sensor_ok seat_occupied") + invalid("speed")),
    )
    yield _later(
        "B2, failures",
        _B2,
        _AUTOMATED,
        _UNSELECTED_B1,
        switch=_SELECTION,
        press=_PRESS,
        speed=values("speed", CRUISE) + only(full, values("speed", 0)),
        failure=NOTHING
        + _DRIVER_AWAY
        + _SENSORS
        + BLIND
        + LANE_FAILURES
        + each(0, "brakes_ok drive_ok")
        + invalid("brakes_ok driver_attentive belt_fastened seat_occupied motorway set_speed")
        + invalid("lead_distance lead_speed left_clearance auto_switch")
        + invalid("boundary_distance marking_end_distance curve_curvature"),
    )
    yield _later(
        "B2, thresholds",
        _B2,
        _AUTOMATED,
        (*_UNSELECTED_B1, _START_SPEED, "lane.speed", "lane.curvature"),
        switch=_SELECTION,
        press=_PRESS,
        speed=values("speed", CRUISE)
        + around("speed", 0.05, 30 * KMH - 0.005, 130 * KMH + 0.005, 130.3 * KMH),
        ahead=NOTHING + _BOUNDARIES + values("left_clearance", 0.74, 0.76) + (SLOW_LEAD, DANGER),
    )
    yield _later(
        "E",
        _E,
        _AUTOMATED,
        _UNSELECTED_B1,
        press=_PRESS,
        place=TO_EITHER_SIDE if full else TO_THE_LEFT,
        reason=(*NOTHING, SLOW_LEAD, *each(1, "right_lane_exists")),
        traffic=NOTHING + GAPS["left"][1:2] + only(full, GAPS["right"][1:2]),
        trouble=NOTHING
        + each(0, "auto_switch belt_fastened")
        + only(full, STEERING[1:] + BLIND[:1] + each(0, "driver_attentive rear_sensor_ok")),
    )


def _pairs(full: bool) -> Iterator[Scenario]:
    yield _later(
        "B2 + B1 + CSF",
        _B2,
        _AUTOMATED | {"csf_switch": 1, "csf_curvature": -0.01},
        ("parking.failure_ticks",),
        auto=_SELECTION,
        press=_PRESS,
        b1=values("b1_switch", 1, 0),
        request=REQUESTS[:3],
        wheel=NOTHING + only(full, TOUCH + STEERING),
        trouble=NOTHING + only(full, each(0, "ignition motorway csf_switch")),
    )
    if not full:
        return
    yield _later(
        "E + C + D + B1",
        _ALL,
        _ASSISTED | _AUTOMATED | SLOW_LEAD,
        _UNSELECTED,
        auto=_SELECTION,
        press=_PRESS,
        change=values("change_switch", 1, 0),
        command=NOTHING + each(1, "indicator change_answer"),
        wheel=_WHEEL,
        place=TO_THE_LEFT,
        trouble=NOTHING + each(0, "b1_switch belt_fastened"),
    )
    yield _later(
        "B2 + parking",
        _B2,
        _AUTOMATED | REMOTE_AT_HAND | {"park_speed": 1, "park_curvature": 0.1},
        ("b1.failure_ticks", "csf.failure_ticks"),
        auto=_SELECTION,
        press=_PRESS,
        parking=values("park_switch", 1, 0),
        park_press=NOTHING + each(1, "park_start remote_hold"),
        speed=values("speed", CRUISE, 0, 2),
        trouble=NOTHING + each(0, "ignition belt_fastened") + each(1, "obstacle") + STEERING[1:],
    )
