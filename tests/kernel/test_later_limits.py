"""What a calibration of the later categories comes to, in SI units and ticks."""

import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.kernel.later.limits import later_limits_of
from tests.kernel.drive import HEAVY, kmh, label


def limits(**sections):
    return vars(later_limits_of(Calibration(**sections)))


def expect(found, **expected):
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-9)


def test_the_defaults_are_the_drafts_figures_with_the_allowance():
    found = limits()
    expect(found, nearside=-1, proposal_ticks=600, v_min=kmh(30), v_max=kmh(130))
    expect(found, ay_max=3, ay_ceiling=2.9, ay_legal=2.995)
    expect(found, time_gap=2.5, lateral_distance=0.75, deceleration=4, straight=50)
    expect(found, attention_ticks=280, inattentive_ticks=280, belt_ticks=280, seat_ticks=80)
    expect(found, transition_ticks=1020, missing_marking_ticks=1020)


def test_each_key_sets_its_own_limit():
    driving = {"traffic": "left", "v_min_kmh": 36, "v_max_kmh": 108, "ay_max": 2, "time_gap_s": 2.2}
    room = {"lateral_distance_m": 1, "deceleration": 3, "straight_m": 70}
    driver = {"attention_s": 2, "inattentive_s": 1.5, "belt_s": 2.5, "seat_s": 0.7}
    notice = {"transition_s": 12, "missing_marking_s": 15}
    found = limits(
        automated=driving | room | driver | notice,
        lane_change={"proposal_s": 4},
        timing={"allowance_s": 0.1},
    )
    expect(found, nearside=1, proposal_ticks=400, v_min=10, v_max=30)
    expect(found, ay_max=2, ay_ceiling=1.9, ay_legal=1.995)
    expect(found, time_gap=2.2, lateral_distance=1, deceleration=3, straight=70)
    expect(found, attention_ticks=190, inattentive_ticks=140, belt_ticks=240, seat_ticks=60)
    expect(found, transition_ticks=1210, missing_marking_ticks=1510)


@pytest.mark.parametrize("category", HEAVY)
def test_a_heavy_vehicle_is_slower_and_stays_under_the_tables_maximum(category):
    found = limits(vehicle={"category": category})
    expect(found, v_max=kmh(100), ay_max=2.5, ay_ceiling=2.4, ay_legal=2.495)
    assert found["change_v_min"] == pytest.approx(kmh(64.7), abs=kmh(0.05))


@pytest.mark.parametrize(
    ("sections", "switched_on"),
    [
        ({}, set()),
        ({"lane_change": {"categories": ["C"]}}, {"any", "on_indicator"}),
        ({"lane_change": {"categories": ["D"]}}, {"any", "proposes"}),
        ({"automated": {"category": "B2"}}, {"any", "automated"}),
        ({"automated": {"category": "E"}}, {"any", "automated", "changes_by_itself"}),
    ],
    ids=label,
)
def test_each_category_switches_on_its_own_parts(sections, switched_on):
    assert {name for name, value in limits(**sections).items() if value is True} == switched_on


@pytest.mark.parametrize("rear_range", [55, 120])
def test_at_the_lowest_speed_the_critical_gap_to_130_is_the_rear_range(rear_range):
    speed = limits(lane_change={"rear_range_m": rear_range})["change_v_min"]
    closing = kmh(130) - speed
    assert closing > 0
    assert closing * 0.4 + closing**2 / (2 * 3) + speed * 1 == pytest.approx(rear_range)


def test_no_range_allows_a_lane_change_under_30():
    expect(limits(lane_change={"rear_range_m": 250}), change_v_min=kmh(30))
