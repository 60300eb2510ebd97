"""Annex 8, 3.2: the tests of Category B1."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.procedure import (
    KMH,
    SIDES,
    Procedure,
    expect_hands_off,
    expect_speed,
    marking,
    steer_out,
)
from acsf_ctrl.procedures.stage import Stage
from acsf_ctrl.signals import Inputs

ENTRY_S = 5.0  # on the clothoid
_LONGEST_HANDS_OFF_S = 25
_EXCESS = 0.3 + 0.4  # m/s² over ay_smax: 3.2.2.1 asks for more than the first term
ENVELOPE = ("b1-lateral-accel", "b1-jerk")
HANDS = ("hands-optical", "hands-acoustic", "hands-deactivation", "hands-emergency")


class SpeedRange(NamedTuple):
    """The part of one range of the table in 5.6.2.1.3 that the calibration declares."""

    low: float
    high: float
    ay_max: float
    least_ay_max: float

    @property
    def test_kmh(self) -> float:
        return round(self.low + 0.75 * (self.high - self.low), 1)

    @property
    def label(self) -> str:
        return f"{self.low:g}-{self.high:g}kmh"


def speed_ranges(calibration: Calibration) -> Iterator[SpeedRange]:
    declared, table = calibration.lane_keeping, calibration.vehicle_class
    ends = [*table.range_starts_kmh[1:], np.inf]
    rows = zip(table.range_starts_kmh, ends, declared.ay_max, table.least_ay_max, strict=True)
    for start, end, ay_max, least in rows:
        low, high = max(start, declared.v_min_kmh), min(end, declared.v_max_kmh)
        if low < high:
            yield SpeedRange(low, high, ay_max, least)


def procedures(calibration: Calibration) -> Iterator[Procedure]:
    ranges = list(speed_ranges(calibration))
    tests = [
        ("3.2.1", "Lane keeping", keep_lane, ("b1-lane-keeping", "b1-jerk")),
        ("3.2.2", "Maximum lateral acceleration", exceed_ay_max, ENVELOPE),
        ("3.2.3", "Overriding force", override, ("b1-override-force",)),
    ]
    for paragraph, title, script, shows in tests:
        for band in ranges:
            for word, side in SIDES.items():
                yield Procedure(
                    f"annex8-{paragraph}-{band.label}-{word}",
                    f"{title}, at {band.test_kmh:g} km/h in a {word} curve",
                    partial(script, band=band, side=side),
                    shows,
                    {"speed": band.test_kmh / KMH},
                )

    v_min, v_max = calibration.lane_keeping.v_min_kmh, calibration.lane_keeping.v_max_kmh
    middle = (max(v_min, 10) + v_max) / 2
    low, high = v_min + 15, min(v_max - 15, 130)
    for word, kmh in (("low", low), ("high", high)):
        # A range too narrow, or wholly above 130 km/h, has no such speed.
        kmh = kmh if max(v_min, 10) + 0.5 <= kmh <= v_max - 0.5 else middle
        yield Procedure(
            f"annex8-3.2.4-{word}",
            f"Hands off until deactivation, at {kmh:g} km/h",
            partial(let_go_for_good, kmh=kmh),
            HANDS,
            {"speed": kmh / KMH},
        )

    for word, side in SIDES.items() if ranges else ():
        band = min(ranges, key=lambda each: abs(each.test_kmh - 90))
        yield Procedure(
            f"annex8-5.6.2.2.3-boundary-{word}",
            f"Boundary warning, at {band.test_kmh:g} km/h in a {word} curve that is too tight",
            partial(reach_boundary, band=band, side=side),
            ("b1-boundary-assistance", "b1-boundary-warning"),
            {"speed": band.test_kmh / KMH},
        )

    yield Procedure(
        "annex8-5.6.2.2.4-failure",
        f"Failure warning, at {middle:g} km/h: first the steering fails, then a sensor",
        suffer_failures,
        ("b1-failure-warning",),
        {"speed": middle / KMH},
        provokes=("steering_ok", "sensors_ok"),
    )


def keep_lane(rig: Stage, band: SpeedRange, side: int) -> None:
    """3.2.1"""
    start = engage(rig)
    enter_curve(rig, side * 0.85 * band.ay_max)
    in_curve = rig.time
    rig.wait(8)
    _expect_share(rig, in_curve, band.ay_max, "ay_smax")
    rig.bend(0, over=ENTRY_S * rig["speed"])
    rig.wait(ENTRY_S + 2)
    expect_steady_run(rig, start, band.test_kmh)


def exceed_ay_max(rig: Stage, band: SpeedRange, side: int) -> None:
    """3.2.2"""
    start = engage(rig)
    enter_curve(rig, side * (band.ay_max + _EXCESS))
    in_curve = rig.time
    rig.wait(3)
    demand, least = demand_of(rig, in_curve).min(), band.ay_max + 0.3
    rig.expect(f"The curve demands over {least:g} m/s²", demand > least, f"{demand:.2f} m/s²")
    expect_speed(rig, start, band.test_kmh)
    expect_hands_off(rig, start)


def override(rig: Stage, band: SpeedRange, side: int) -> None:
    """3.2.3: out of the curve's inside, where the driver has the tyres to work against too."""
    start = engage(rig)
    enter_curve(rig, side * 0.85 * band.least_ay_max)
    in_curve = rig.time
    rig.wait(2)
    _expect_share(rig, in_curve, band.least_ay_max, "the table's minimum")
    expect_steady_run(rig, start, band.test_kmh)
    overriding = steer_out(rig, side)
    expect_speed(rig, overriding, band.test_kmh)


def let_go_for_good(rig: Stage, kmh: float) -> None:
    """3.2.4"""
    start = engage(rig, holding_s=3, may_touch=False)
    rig.wait_until(timeout=65, b1_mode=0)
    rig.wait(7)
    expect_speed(rig, start, kmh)
    expect_hands_off(rig, start)


def reach_boundary(rig: Stage, band: SpeedRange, side: int) -> None:
    """5.6.2.2.3"""
    start = engage(rig)
    enter_curve(rig, side * (band.ay_max + _EXCESS))
    outer = marking(rig, -side)
    rig.insist("A front tyre reaches the marking", rig.wait_until(timeout=15, **outer))
    rig.wait(1)
    expect_speed(rig, start, band.test_kmh)
    expect_hands_off(rig, start)


def suffer_failures(rig: Stage) -> None:
    """5.6.2.2.4. An ECU may want a new ignition cycle before it trusts the part again."""
    for failure in (Inputs(steering_ok=0), Inputs(sensors_ok=0)):
        engage(rig)
        rig.hold()
        rig.set(**failure)
        rig.wait(2)
        rig.restore(*failure)
        rig.set(b1_switch=0, ignition=0)
        rig.wait(1)
        rig.set(ignition=1)
        rig.wait(1)


def engage(rig: Stage, holding_s: float = 1, *, may_touch: bool = True) -> float:
    """Switch on, wait until it is active, and let go. Returns when the driver let go."""
    hands = rig.calibration.hands
    if may_touch and hands.acoustic_s + hands.deactivation_s < _LONGEST_HANDS_OFF_S:
        rig.set(hands_on=1)  # a touch without force, or the function would end before the test
    rig.wait(0.5)
    rig.set(b1_switch=1)
    rig.insist("Lane keeping becomes active", rig.wait_until(timeout=10, b1_mode=2))
    rig.wait(holding_s)
    rig.let_go()
    start = rig.time
    rig.wait(1)
    return start


def enter_curve(rig: Stage, demand: float) -> None:
    speed = rig["speed"]
    rig.bend(float(np.clip(demand / speed**2, -0.5, 0.5)), over=ENTRY_S * speed)
    rig.wait(ENTRY_S + 0.5)


def demand_of(rig: Stage, since: float) -> NDArray[np.float64]:
    truth = rig.truth(since)
    demand: NDArray[np.float64] = np.abs(truth["lane_curvature"]) * truth["speed"] ** 2
    return demand


def _expect_share(rig: Stage, since: float, of: float, name: str) -> None:
    demand = demand_of(rig, since)
    rig.expect(
        f"The curve demands 80 to 90 % of {name}, {of:g} m/s²",
        0.8 * of <= demand.min() and demand.max() <= 0.9 * of,
        f"{demand.min():.2f} to {demand.max():.2f} m/s²",
    )


def expect_steady_run(rig: Stage, since: float, kmh: float) -> None:
    expect_speed(rig, since, kmh)
    expect_hands_off(rig, since)
    active = (rig.truth(since)["b1_mode"] == 2).mean()
    rig.expect("Lane keeping stays active", active == 1, f"{active:.0%} of the time")
