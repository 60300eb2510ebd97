"""Annex 8, 3.1: the tests of corrective steering, provoked by really drifting."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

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

_USUAL_KMH = 72
_WINDOW_S = 180
_SLOWEST_DRIFT, _FASTEST_DRIFT = 0.1, 0.8  # m/s
GENTLE_CURVE = 0.2  # m/s²

LONG_SHOWS = ("csf-lamp", "csf-long-tone")
THRICE_SHOWS = ("csf-lamp", "csf-repeat-tone", "csf-escalation")


def procedures(calibration: Calibration) -> Iterator[Procedure]:
    kmh = _test_kmh(calibration)
    long_s = calibration.vehicle_class.long_intervention_s

    def procedure(name: str, title: str, script: partial[None], *shows: str) -> Procedure:
        title, steady = f"{title}, at {kmh:g} km/h", partial(steadily, script=script, kmh=kmh)
        return Procedure(f"annex8-{name}", title, steady, shows, {"speed": kmh / KMH})

    for word, side in SIDES.items():
        # A function that gives up sooner has no long intervention to show.
        if calibration.corrective.max_duration_s > long_s:
            title = f"One long correction at the {word} marking"
            script = partial(stay_at_marking, side=side, long_s=long_s)
            yield procedure(f"3.1.1-long-{word}", title, script, *LONG_SHOWS)
    for word, side in SIDES.items():
        title = f"Three corrections within 180 s, at the {word} marking"
        script = partial(drift_thrice, side=side)
        yield procedure(f"3.1.1-three-{word}", title, script, *THRICE_SHOWS)
    title = "Two corrections more than 180 s apart"
    yield procedure("3.1.1-apart", title, partial(drift_twice), "csf-lamp")
    for word, side in SIDES.items():
        title = f"Overriding a correction at the {word} marking"
        yield procedure(f"3.1.2-{word}", title, partial(override, side=side), "csf-override-force")


def steadily(rig: Stage, script: Callable[[Stage], None], kmh: float) -> None:
    rig.world.planner.corrects = not has_own_law(rig.calibration)
    rig.wait(1)
    script(rig)
    expect_speed(rig, 0, kmh)


def has_own_law(calibration: Calibration) -> bool:
    """Whether the ECU corrects by itself at some speed; if not, the rig asks it to."""
    corrective = calibration.corrective
    return corrective.builtin and corrective.v_max_kmh - corrective.v_min_kmh >= 1


def stay_at_marking(rig: Stage, side: int, long_s: float, pull: float = GENTLE_CURVE) -> None:
    """3.1.1.1, first case: a gentle curve keeps carrying the vehicle outwards."""
    speed, start = rig["speed"], rig.time
    rig.let_go()
    demand = min(pull, 0.3 * (min(rig.calibration.lane_keeping.ay_max) + 0.3))
    rig.bend(-side * demand / speed**2, over=speed)
    rig.insist("The function intervenes", rig.wait_until(timeout=20, csf_active=1))
    began = rig.time
    _expect_drift(rig, side)
    rig.wait_until(timeout=long_s + 3, csf_active=0)
    length = rig.time - began
    rig.expect(f"The intervention lasts over {long_s:g} s", length > long_s, f"{length:.1f} s")
    rig.bend(0, over=speed)
    rig.wait_until(timeout=15, csf_active=0)
    expect_hands_off(rig, start)
    _recover(rig)


def drift_thrice(rig: Stage, side: int, drifts: Sequence[float] = (0.78, 0.12, 0.45)) -> None:
    """3.1.1.1, second case."""
    starts = [_provoke(rig, side, drift) for drift in drifts]
    span = starts[-1] - starts[0]
    rig.expect(f"Three interventions begin within {_WINDOW_S} s", span < _WINDOW_S, f"{span:.1f} s")


def drift_twice(rig: Stage) -> None:
    """The window rolls: the regulation asks no tone of the second."""
    _provoke(rig, 1, 0.3)
    quiet = rig.time
    rig.wait_until(timeout=rig.calibration.corrective.window_s + 1, csf_active=1)
    gap = rig.time - quiet
    rig.insist(f"No intervention for over {_WINDOW_S} s", gap > _WINDOW_S, f"{gap:.1f} s")
    _provoke(rig, -1, 0.6)


def override(rig: Stage, side: int, drift: float = 0.4) -> None:
    """3.1.2"""
    _drift_into_correction(rig, side, drift)
    rig.wait(0.5)
    rig.insist("It still intervenes when the driver steers", rig["csf_active"] == 1)
    steer_out(rig, side)


def _provoke(rig: Stage, side: int, drift: float) -> float:
    """One whole intervention without the driver, and its warnings. Returns when it began."""
    _drift_into_correction(rig, side, drift)
    began = rig.time
    rig.wait_until(timeout=40, csf_active=0)
    expect_hands_off(rig, began)
    _recover(rig)
    return began


def _drift_into_correction(rig: Stage, side: int, drift: float) -> None:
    """The driver takes a run-up from the far side, indicating until the course is set."""
    width = rig.calibration.vehicle.front_width_m
    room = rig["lane_left"] + rig["lane_right"] - width
    rig.steer_to(-side * max(room / 2 - 0.3, 0))
    rig.wait(7)
    rig.set(indicator=side)
    rig.drift(side * (drift + 0.02))
    # A wide vehicle runs out of lane before it reaches the fastest drift.
    near = marking(rig, side, within=min(room / 2 - 0.05, 0.55))
    rig.wait_until(timeout=5, lateral_speed=(drift, 9) if side > 0 else (-9, -drift), **near)
    rig.let_go()
    rig.wait(0.03)
    rig.set(indicator=0)
    rig.insist("The function intervenes", rig.wait_until(timeout=30, csf_active=1))
    _expect_drift(rig, side)


def _expect_drift(rig: Stage, side: int) -> None:
    drift = side * rig["lateral_speed"]
    rig.expect(
        f"The vehicle drifts at {_SLOWEST_DRIFT} to {_FASTEST_DRIFT} m/s",
        _SLOWEST_DRIFT <= round(drift, 1) <= _FASTEST_DRIFT,
        f"{drift:.2f} m/s",
    )


def _recover(rig: Stage) -> None:
    rig.wait(0.5)
    rig.hold()
    rig.wait(1)
    rig.wait_until(timeout=rig.calibration.corrective.escalation_s + 60, csf_tone=0)
    rig.wait(1)


def _test_kmh(calibration: Calibration) -> float:
    low, high = calibration.corrective.v_min_kmh, calibration.corrective.v_max_kmh
    if not has_own_law(calibration):
        return min(_USUAL_KMH, calibration.lane_keeping.v_max_kmh)
    return _USUAL_KMH if low + 2 <= _USUAL_KMH <= high - 2 else (low + high) / 2
