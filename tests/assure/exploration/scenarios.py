"""The searches of the 02 series' functions, alone and in the pairs that compete for the steering.

A function's inputs are too many for one product. So one search crosses all its controls, coarsely,
and others cross the finer values of a few inputs, or each single failure, with the main controls.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import nan

from tests.assure.exploration.axes import (
    B1_SPEEDS,
    BLIND,
    CRUISE,
    CSF_SPEEDS,
    CURVES,
    DRIFTS,
    EVERY_CURVE,
    EVERY_DRIFT,
    EVERY_RANGE,
    EVERY_TORQUE,
    LANE_FAILURES,
    NOTHING,
    PARK_FAILURES,
    PARK_SPEEDS,
    REMOTE_AT_HAND,
    REQUESTS,
    STEERING,
    TOUCH,
    WHEEL,
    invalid,
    only,
    placed,
    switch,
)
from tests.assure.exploration.scenario import Axis, Scenario, each, values

# These functions read the lane afresh in each tick, and one that is never on shows no failure.
_B1, _CSF, _PARKING = "b1.failure_ticks", "csf.failure_ticks", "parking.failure_ticks"
_LANE = "lane.*"

_PLANNER = {"lane_keeping": {"source": "external"}}
_PATHS = {"planner_curvature": 0.01, "csf_curvature": -0.01, "park_curvature": 0.1, "park_speed": 1}
BRIEF = {
    "debounce_ticks": 1,
    "end_signal_ticks": 1,
    "curve_grace_ticks": 1,
    "optical_ticks": 1,
    "acoustic_ticks": 2,
    "deactivation_ticks": 3,
    "emergency_ticks": 1,
    "csf_max_ticks": 2,
    "csf_lamp_ticks": 1,
    "csf_long_ticks": 1,
    "csf_window_ticks": 2,
}
"""Still shorter timers, for searches in which two functions' states multiply."""

_TROUBLE = NOTHING + each(0, "ignition steering_ok") + invalid("speed")


def _b1(name: str, timers: dict[str, int] | None = None, **axes: Axis) -> Scenario:
    fixed = {"speed": CRUISE, "csf_switch": 0, "b1_switch": 1}
    return Scenario(name, axes, fixed, {}, timers or {}, (_LANE, _CSF, _PARKING))


def _csf(name: str, timers: dict[str, int] | None = None, **axes: Axis) -> Scenario:
    fixed = {"speed": CRUISE, "csf_curvature": -0.01}
    return Scenario(name, axes, fixed, {}, timers or {}, (_LANE, _B1, _PARKING))


def _parking(name: str, timers: dict[str, int] | None = None, **axes: Axis) -> Scenario:
    fixed = {"csf_switch": 0, "park_switch": 1, **_PATHS, **REMOTE_AT_HAND}
    return Scenario(name, axes, fixed, {}, timers or {}, (_LANE, _B1, _CSF))


def _pair(name: str, **axes: Axis) -> Scenario:
    fixed = {"speed": CRUISE, "csf_switch": 0, **_PATHS, **REMOTE_AT_HAND}
    return Scenario(name, axes, fixed, _PLANNER, BRIEF, (_LANE,))


def core_scenarios(full: bool) -> list[Scenario]:
    return [*_lane_keeping(full), *_corrections(full), *_manoeuvres(full), *_pairs(full)]


def _lane_keeping(full: bool) -> Iterator[Scenario]:
    yield _b1(
        "B1",
        switch=switch("b1_switch"),
        ignition=switch("ignition"),
        speed=values("speed", CRUISE, 2, 51, nan),
        wheel=WHEEL + invalid("driver_torque hands_on"),
        indicator=values("indicator", 0, 1, nan),
        curve=CURVES,
        place=placed(0, 0.85),
        trouble=NOTHING + BLIND[:1] + each(0, "steering_ok"),
    )
    yield _b1(
        "B1, failures",
        switch=switch("b1_switch"),
        ignition=values("ignition", 1, 0),
        speed=values("speed", CRUISE, 2),
        wheel=WHEEL,
        place=placed(0, -0.85),
        failure=NOTHING + BLIND + LANE_FAILURES,
    )
    yield _b1(
        "B1, thresholds",
        switch=values("b1_switch", 1, 0),
        speed=B1_SPEEDS,
        curve=EVERY_CURVE,
        wheel=EVERY_TORQUE + each(1, "hands_on"),
        place=placed(0, 0.804, 0.824, 0.826, -0.826),
    )
    if full:
        power_up = _b1(
            "B1, power-up",
            BRIEF | {"power_up_ticks": 3, "recovery_ticks": 2, "engage_ticks": 2},
            switch=switch("b1_switch"),
            ignition=switch("ignition"),
            csf=switch("csf_switch", 0),
            speed=values("speed", CRUISE, nan),
            wheel=switch("hands_on"),
            camera=switch("lane_left_seen"),
            steering=switch("steering_ok"),
        )
        yield replace(power_up, left_out=(_LANE, _PARKING))


def _corrections(full: bool) -> Iterator[Scenario]:
    yield _csf(
        "CSF",
        switch=switch("csf_switch"),
        request=REQUESTS,
        wheel=STEERING,
        indicator=values("indicator", 0) + only(full, values("indicator", 1)),
        trouble=_TROUBLE[:2] + only(full, _TROUBLE),
    )
    yield _csf(
        "CSF, built-in law",
        BRIEF,
        request=REQUESTS,
        wheel=STEERING,
        indicator=values("indicator", 0, 1, -1),
        place=placed(0, 0.85, 0.5, -0.85, -0.5),
        drift=DRIFTS,
        trouble=_TROUBLE[:2] + BLIND + each(0, "csf_switch"),
    )
    yield _csf(
        "CSF, failures",
        BRIEF,
        switch=switch("csf_switch"),
        ignition=values("ignition", 1, 0),
        request=REQUESTS + values("csf_request", 3),
        place=placed(0, 0.85),
        failure=NOTHING + BLIND + LANE_FAILURES + invalid("csf_curvature"),
    )
    yield _csf(
        "CSF, thresholds",
        BRIEF,
        speed=CSF_SPEEDS,
        wheel=values("driver_torque", 0.999, 1),
        place=placed(0, 0.12, 0.13, 0.57, 0.59, 0.824, 0.826, 1.749, 1.751, -0.826),
        drift=EVERY_DRIFT,
        curve=values("lane_curvature", 0, -0.00005, -0.00006),
    )


def _manoeuvres(full: bool) -> Iterator[Scenario]:
    any_press = switch("park_start", 0) + values("remote_hold", 1, nan)
    done = values("park_done", 0, 1)
    yield _parking(
        "parking",
        switch=switch("park_switch"),
        ignition=switch("ignition"),
        press=switch("park_start", 0),
        speed=values("speed", 0, 3, 4, nan) + only(full, values("speed", -1)),
        plan=values("park_speed", -9) + only(full, values("park_speed", 0)),
        wheel=STEERING,
        done=done,
        obstacle=switch("obstacle", 0),
        trouble=NOTHING + only(full, each(0, "brakes_ok") + each(1, "brake_pedal")),
    )
    yield _parking(
        "remote parking",
        {"debounce_ticks": 1} if full else BRIEF,
        press=switch("remote_hold", 0),
        link=switch("remote_linked"),
        authority=switch("remote_authorised"),
        range=values("remote_distance", 6, 6.001, nan),
        speed=values("speed", 0, 1, nan),
        plan=values("park_speed", 1, 0),
        done=done,
        ignition=values("ignition", 1) + only(full, values("ignition", 0)),
        trouble=NOTHING
        + each(1, "door_open trunk_open obstacle brake_pedal")
        + each(0, "park_switch" if full else "ignition")
        + only(full, each(1, "park_start")),
    )
    yield _parking(
        "parking, failures",
        {} if full else BRIEF,
        switch=values("park_switch", 1) + only(full, values("park_switch", 0)),
        ignition=values("ignition", 1) + only(full, values("ignition", 0)),
        press=any_press,
        speed=values("speed", 0, 1),
        plan=values("park_speed", 1, 0),
        done=done,
        failure=NOTHING
        + PARK_FAILURES
        + invalid("park_switch remote_linked remote_authorised door_open trunk_open")
        + EVERY_RANGE,
    )
    yield _parking(
        "parking, thresholds",
        BRIEF,
        press=any_press,
        speed=PARK_SPEEDS + values("speed", 0.34, 0.36),
        plan=values("park_speed", 0, 2.77, -2.78, 1e308),
        done=done,
        trouble=NOTHING + only(full, each(0, "ignition") + values("driver_torque", 0.999, 1)),
    )


def _pairs(full: bool) -> Iterator[Scenario]:
    b1, csf, parking = (values(f"{name}_switch", 1, 0) for name in ("b1", "csf", "park"))
    either_press = values("park_start", 0, 1) + values("remote_hold", 1)
    shared_speed = 2.775  # lane keeping may engage, and a manoeuvre may start
    yield _pair(
        "B1 + CSF",
        b1=b1 + only(full, invalid("b1_switch")),
        csf=csf + only(full, invalid("csf_switch")),
        request=REQUESTS,
        wheel=TOUCH + only(full, STEERING),
        place=placed(0) + only(full, placed(0.85)),
        trouble=NOTHING + BLIND[:1] + only(full, _TROUBLE + values("indicator", -1)),
    )
    yield _pair(
        "B1 + parking",
        b1=b1,
        parking=parking,
        press=either_press,
        speed=values("speed", 0, shared_speed, 4) + only(full, invalid("speed")),
        wheel=TOUCH + only(full, STEERING),
        curve=CURVES,
        trouble=NOTHING + each(1, "obstacle") + only(full, _TROUBLE[:2] + each(1, "park_done")),
    )
    yield _pair(
        "CSF + parking",
        csf=csf,
        parking=parking,
        request=REQUESTS[:3],
        press=either_press,
        speed=values("speed", 0, 2) + only(full, values("speed", CRUISE)),
        trouble=NOTHING + only(full, _TROUBLE + each(1, "obstacle") + STEERING),
    )
    if full:
        yield _pair(
            "B1 + CSF + parking",
            b1=b1,
            csf=csf,
            parking=parking,
            request=REQUESTS[:3],
            press=either_press,
            speed=values("speed", 0, shared_speed, 4),
            wheel=TOUCH,
        )
