"""The bounds that the regulation puts on a calibration. Stricter is allowed; laxer is not."""

import operator
from collections.abc import Iterator
from typing import NamedTuple

from acsf_ctrl.calibration.sections import Sections
from acsf_ctrl.errors import InputError

_RELATIONS = {
    "at most": operator.le,
    "at least": operator.ge,
    "below": operator.lt,
    "above": operator.gt,
}
_OVERRIDE_FORCE_N = 50


class _Bound(NamedTuple):
    key: str
    relation: str
    limit: float
    unit: str
    paragraph: str


def refuse_unlawful(calibration: Sections) -> None:
    _check_speed_ranges(calibration)
    for bound in _bounds(calibration):
        section, key = bound.key.split(".")
        _check(bound, getattr(getattr(calibration, section), key))


def _bounds(calibration: Sections) -> Iterator[_Bound]:
    long_s = calibration.vehicle_class.long_intervention_s
    override_nm = _OVERRIDE_FORCE_N * calibration.vehicle.rim_radius_m
    v_max, acoustic = calibration.lane_keeping.v_max_kmh, calibration.hands.acoustic_s
    yield _Bound("lane_keeping.v_min_kmh", "below", v_max, "km/h, the maximum speed", "2.4.11")
    if (top := calibration.corrective.v_max_kmh) != v_max:
        yield _Bound("corrective.v_min_kmh", "below", top, "km/h, the maximum speed", "2.4.11")
    yield _Bound("hands.torque_nm", "above", 0, "Nm to tell a held wheel", "5.6.2.2.5")
    yield _Bound("hands.torque_nm", "below", override_nm, "Nm, 50 N at the rim", "5.6.2.1.3(a)")
    yield _Bound("hands.steering_nm", "below", override_nm, "Nm, 50 N at the rim", "5.6.2.1.3(a)")
    yield _Bound("hands.optical_s", "at most", 15, "s", "5.6.2.2.5")
    yield _Bound("hands.acoustic_s", "at most", 30, "s", "5.6.2.2.5")
    yield _Bound("hands.optical_s", "at most", acoustic, "s, when the tone begins", "5.6.2.2.5")
    yield _Bound("hands.deactivation_s", "at most", 30, "s", "5.6.2.2.5")
    yield _Bound("hands.emergency_s", "at least", 5, "s", "5.6.2.2.5")
    yield _Bound("corrective.lamp_s", "at least", 1, "s", "5.1.6.1.1")
    yield _Bound("corrective.long_intervention_s", "at most", long_s, "s", "5.1.6.1.2.1")
    yield _Bound("corrective.window_s", "at least", 180, "s", "5.1.6.1.2.2")
    yield _Bound("corrective.escalation_s", "at least", 10, "s", "5.1.6.1.2.2")
    yield _Bound("steering.max_force_n", "below", _OVERRIDE_FORCE_N, "N", "5.6.2.1.3(a)")
    yield _Bound("parking.remote_range_m", "at most", 6, "m", "5.6.1.2.7")
    yield _Bound("lane_change.rear_range_m", "at least", 55, "m", "later series, 5.6.4")
    top = calibration.automated.v_max_kmh
    for key, relation, limit, unit, paragraph in (
        ("v_max_kmh", "at most", 130, "km/h", "2.3.4.1.5"),
        ("v_min_kmh", "below", top, "km/h, the maximum speed", "2.4.8.7"),
        ("ay_max", "at most", 3, "m/s²", "5.6.1.1.4"),
        ("time_gap_s", "at least", 2, "s", "Annex 7, 3.1.1"),
        ("time_gap_s", "at most", 3, "s", "Annex 7, 3.1.1"),
        ("attention_s", "at most", 3, "s", "test III"),
        ("inattentive_s", "at most", 3, "s", "test III"),
        ("transition_s", "at least", 10, "s", "test V"),
        ("missing_marking_s", "at least", 5, "s", "Annex 7, 3.2.4"),
        ("belt_s", "at most", 3, "s", "test VI"),
        ("seat_s", "at most", 1, "s", "test VI"),
        ("straight_m", "at least", 50, "m", "test VII"),
        ("deceleration", "at most", 4, "m/s², by this project's reading", "5.6.1.6"),
    ):
        yield _Bound(f"automated.{key}", relation, limit, unit, f"2015 draft, {paragraph}")


def _check_speed_ranges(calibration: Sections) -> None:
    rules, declared = calibration.vehicle_class, calibration.lane_keeping.ay_max
    category, paragraph = calibration.vehicle.category, "5.6.2.1.3(b)"
    if len(declared) != len(rules.least_ay_max):
        raise InputError(
            f"lane_keeping.ay_max = {list(declared)}: must have {len(rules.least_ay_max)} values, "
            f"one for each speed range of {category} (UN R79, {paragraph})"
        )
    for index, (value, least) in enumerate(zip(declared, rules.least_ay_max, strict=True)):
        key = f"lane_keeping.ay_max[{index}]"
        unit = f"m/s² for {category} at {rules.range_name(index)}"
        _check(_Bound(key, "at least", least, unit, paragraph), value)
        _check(_Bound(key, "at most", rules.greatest_ay_max, unit, paragraph), value)


def _check(bound: _Bound, value: float) -> None:
    if not _RELATIONS[bound.relation](value, bound.limit):
        raise InputError(
            f"{bound.key} = {value}: must be {bound.relation} {bound.limit:g} {bound.unit} "
            f"(UN R79, {bound.paragraph})"
        )
