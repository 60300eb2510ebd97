"""The tests of Annex 8 at any point of the declared range."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures import corrective
from acsf_ctrl.procedures.lane_keeping import (
    ENTRY_S,
    ENVELOPE,
    HANDS,
    demand_of,
    engage,
    enter_curve,
    expect_steady_run,
    speed_ranges,
)
from acsf_ctrl.procedures.procedure import (
    KMH,
    SIDES,
    Procedure,
    expect_hands_off,
    expect_speed,
    steer_out,
)
from acsf_ctrl.procedures.stage import Stage

TIGHTEST_RADIUS_M = 20
_DEMAND_TOLERANCE = 0.05  # as a share; the speed sags a little in a curve


class Point(NamedTuple):
    """What `level` measures depends on the test."""

    test: str
    kmh: float
    level: float
    side: str
    load: float
    delay: float

    @property
    def name(self) -> str:
        level = f"{TESTS[self.test].quantity}{self.level:g}"
        place = f"{self.kmh:g}kmh-{level}-{self.side}-load{self.load:g}-delay{self.delay:g}"
        return f"annex8-{self.test}-{place}"


class RangeTest(NamedTuple):
    """`paragraph` is the one that asks for the whole range. `levels` are the lowest and highest."""

    title: str
    paragraph: str
    script: Callable[[Stage, Point], None]
    shows: tuple[str, ...]
    quantity: str
    levels: tuple[float, float]
    axis: str
    corrects: bool = False

    def level_text(self, level: float) -> str:
        return f"{level * 100:g} %" if self.quantity == "share" else f"{level:g}"


def procedure_at(calibration: Calibration, point: Point) -> Procedure:
    test = TESTS[point.test]
    script: Callable[[Stage], None] = partial(_at, script=test.script, point=point)
    if test.corrects:
        script = partial(corrective.steadily, script=script, kmh=point.kmh)
    title = (
        f"{test.title}, at {point.kmh:g} km/h to the {point.side}, with {point.load:.0%} load"
        f" and {point.delay:g} s of sensor delay"
    )
    setup = {"speed": point.kmh / KMH, "load": point.load, "sensor_delay": point.delay}
    return Procedure(point.name, title, script, test.shows, setup)


def ay_max_at(calibration: Calibration, kmh: float) -> float:
    return next(band.ay_max for band in speed_ranges(calibration) if kmh <= band.high)


def most_demand(kmh: float) -> float:
    return (kmh / KMH) ** 2 / TIGHTEST_RADIUS_M


def _at(rig: Stage, script: Callable[[Stage, Point], None], point: Point) -> None:
    script(rig, point)


def _take_curve(rig: Stage, point: Point, demand: float, seconds: float) -> None:
    enter_curve(rig, SIDES[point.side] * demand)
    in_curve = rig.time
    rig.wait(seconds)
    met = demand_of(rig, in_curve)
    rig.expect(
        f"The curve demands {demand:.2f} m/s²",
        abs(met - demand).max() <= _DEMAND_TOLERANCE * demand,
        f"{met.min():.2f} to {met.max():.2f} m/s²",
    )


def _share(rig: Stage, point: Point) -> float:
    return point.level * min(ay_max_at(rig.calibration, point.kmh), most_demand(point.kmh))


def _keep_lane(rig: Stage, point: Point) -> None:
    start = engage(rig)
    _take_curve(rig, point, _share(rig, point), 8)
    rig.bend(0, over=ENTRY_S * rig["speed"])
    rig.wait(ENTRY_S + 2)
    expect_steady_run(rig, start, point.kmh)


def _exceed_ay_max(rig: Stage, point: Point) -> None:
    start = engage(rig)
    enter_curve(rig, SIDES[point.side] * (ay_max_at(rig.calibration, point.kmh) + point.level))
    rig.wait(3)
    expect_speed(rig, start, point.kmh)
    expect_hands_off(rig, start)


def _override(rig: Stage, point: Point) -> None:
    start = engage(rig)
    _take_curve(rig, point, _share(rig, point), 2)
    expect_steady_run(rig, start, point.kmh)
    expect_speed(rig, steer_out(rig, SIDES[point.side]), point.kmh)


def _let_go_for_good(rig: Stage, point: Point) -> None:
    start = engage(rig, holding_s=3, may_touch=False)
    speed, demand = rig["speed"], _share(rig, point)
    rig.bend(SIDES[point.side] * demand / speed**2, over=ENTRY_S * speed)
    rig.wait_until(timeout=65, b1_mode=0)
    expect_speed(rig, start, point.kmh)
    rig.wait(7)
    expect_hands_off(rig, start)


def _stay_at_marking(rig: Stage, point: Point) -> None:
    long_s = rig.calibration.vehicle_class.long_intervention_s
    corrective.stay_at_marking(rig, SIDES[point.side], long_s, point.level)


def _drift_thrice(rig: Stage, point: Point) -> None:
    corrective.drift_thrice(rig, SIDES[point.side], [point.level] * 3)


def _override_correction(rig: Stage, point: Point) -> None:
    corrective.override(rig, SIDES[point.side], point.level)


_SHARE = (
    "the curve's lateral acceleration as a share of ay_smax or, where that is less, of what a"
    f" radius of {TIGHTEST_RADIUS_M} m demands"
)
_DRIFTS, _DRIFT = (0.12, 0.78), "the drift towards the marking in m/s"
TESTS = {
    "3.1.1-long": RangeTest(
        "One long correction",
        "3.1.1.2",
        _stay_at_marking,
        corrective.LONG_SHOWS,
        "pull",
        (0.1, 0.3),
        "how hard the curve carries the vehicle outwards, in m/s²",
        corrects=True,
    ),
    "3.1.1-three": RangeTest(
        "Three corrections",
        "3.1.1.2",
        _drift_thrice,
        corrective.THRICE_SHOWS,
        "drift",
        _DRIFTS,
        _DRIFT,
        corrects=True,
    ),
    "3.1.2": RangeTest(
        "Overriding a correction",
        "3.1.2.3",
        _override_correction,
        ("csf-override-force",),
        "drift",
        _DRIFTS,
        _DRIFT,
        corrects=True,
    ),
    "3.2.1": RangeTest(
        "Lane keeping",
        "3.2.1.3",
        _keep_lane,
        ("b1-lane-keeping", "b1-jerk"),
        "share",
        (0.19, 0.99),
        _SHARE,
    ),
    "3.2.2": RangeTest(
        "Maximum lateral acceleration",
        "3.2.2",
        _exceed_ay_max,
        ENVELOPE,
        "excess",
        (0.4, 2.0),
        "what the curve demands over ay_smax, in m/s²",
    ),
    "3.2.3": RangeTest(
        "Overriding force",
        "3.2.3.2",
        _override,
        ("b1-override-force",),
        "share",
        (0.1, 0.9),
        _SHARE,
    ),
    "3.2.4": RangeTest(
        "Hands off until deactivation",
        "3.2.4.1",
        _let_go_for_good,
        HANDS,
        "share",
        (0.1, 0.9),
        _SHARE,
    ),
}
