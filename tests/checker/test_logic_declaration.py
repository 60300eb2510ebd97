"""What a manufacturer may declare."""

from dataclasses import replace
from types import SimpleNamespace as Section

import pytest

from acsf_ctrl.checker.declaration import KMH, LOWEST_KMH, Declaration
from acsf_ctrl.checker.later.declaration import Later
from acsf_ctrl.errors import InputError
from tests.checker.traces import CAR, NAN

INF = float("inf")
# 5.6.2.1.3 (b): the tops of the ranges, their least ay_smax and the greatest. 5.1.6.1.2.1: seconds.
LIGHT = ((60, 100, 130, INF), (0, 0.5, 0.8, 0.3), 3, 10)
HEAVY = ((30, 60, INF), (0, 0.3, 0.5), 2.5, 30)
TABLES = {"M1": LIGHT, "N1": LIGHT, "M2": HEAVY, "M3": HEAVY, "N2": HEAVY, "N3": HEAVY}


def calibration(changing=(), automated="none"):
    return Section(
        vehicle=Section(category="N1", front_width_m=1.9, rim_radius_m=0.21, wheelbase_m=3.1),
        lane_keeping=Section(v_min_kmh=20, v_max_kmh=150, ay_max=[1, 2, 3, 1.5]),
        hands=Section(torque_nm=0.4, steering_nm=1.2),
        parking=Section(remote_range_m=5),
        lane_change=Section(categories=changing, rear_range_m=70),
        automated=Section(
            category=automated, traffic="left", v_min_kmh=40, v_max_kmh=120, lateral_distance_m=0.8
        ),
    )


@pytest.mark.parametrize("category", TABLES)
def test_ay_smax_may_be_anywhere_in_the_table_of_its_category(category):
    _, least, greatest, _ = TABLES[category]
    for lawful in (least, (greatest,) * len(least)):
        assert replace(CAR, category=category, ay_max=lawful).table == TABLES[category]


def test_the_table_begins_at_10_km_h():
    assert LOWEST_KMH == 10
    assert 36 * KMH == 10


@pytest.mark.parametrize(
    ("unlawful", "cause"),
    [
        ({"category": "L3"}, "'L3' is none of M1, N1, M2, M3, N2, N3"),
        ({"ay_max": (2, 2, 2)}, "5.6.2.1.3"),
        ({"ay_max": (2, 2, 2, 2, 2)}, "5.6.2.1.3"),
        ({"ay_max": (2, 2, 0.79, 2)}, "5.6.2.1.3"),
        ({"ay_max": (2, 2, 2, 3.01)}, "5.6.2.1.3"),
        ({"remote_range_m": 6.01}, "over 6 m .*5.6.1.2.7"),
        ({"remote_range_m": NAN}, "over 6 m"),
    ],
)
def test_a_refusal_names_its_cause(unlawful, cause):
    with pytest.raises(InputError, match=cause):
        replace(CAR, **unlawful)


def test_each_declared_value_comes_from_its_place_in_the_calibration():
    core = Declaration("N1", 1.9, 0.21, 20, 150, (1, 2, 3, 1.5), 0.4, 1.2, 5, wheelbase_m=3.1)
    later = Later(frozenset({"C", "D", "E"}), 70, "left", 40, 120, 0.8)
    assert Declaration.of(calibration()) == core
    assert Declaration.of(calibration("CD", "E")) == replace(core, later=later)


def test_a_wheelbase_that_is_not_declared_excuses_no_distance():
    assert CAR.wheelbase_m == 0


def test_a_later_category_declared_alone_gets_the_widest_lawful_figures():
    assert Later(frozenset("E")) == Later(frozenset("E"), 55, "right", 0, 130, 0)


@pytest.mark.parametrize(
    ("categories", "other", "lawful", "unlawful", "cause"),
    [
        (["C", "D"], "E", {"rear_range_m": 55}, {"rear_range_m": 54.9}, "under 55 m"),
        (["B2", "E"], "C", {"v_max_kmh": 130}, {"v_max_kmh": 130.1}, "over 130 km/h"),
    ],
)
def test_a_later_figure_is_bounded_for_its_own_categories(
    categories, other, lawful, unlawful, cause
):
    assert Later(frozenset([other]), **unlawful).has(other)
    for category in categories:
        declared = Later(frozenset([category]), **lawful)
        with pytest.raises(InputError, match=cause):
            replace(declared, **unlawful)


@pytest.mark.parametrize(
    ("categories", "modes"),
    [
        ([], []),
        (["D"], ["change_mode"]),
        (["B2"], ["auto_mode"]),
        ("CE", ["change_mode", "auto_mode"]),
    ],
)
def test_only_the_modes_of_declared_categories_count(categories, modes):
    assert Later(frozenset(categories)).modes == modes
