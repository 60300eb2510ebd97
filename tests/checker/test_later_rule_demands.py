"""Categories B2 and E: what leads to a transition demand, and how it is given.

`handing_over` demands at 2 s, escalates with the manoeuvre at 5 s, and stands from 14.25 s.
"""

import pytest

from tests.checker.later_outcomes import IDLE, UNDECIDED, cases, fails, outcome, passes
from tests.checker.later_traces import SPEED, E, active, driving, failing, handing_over, nearing
from tests.checker.traces import NAN, off, on

STANDBY = {"auto_mode": 1}
DEMAND = {"transition_demand": on(2)}
CALM = {"transition_tone": on(2)}


@cases(
    lamp_and_tone=({}, passes(5, 12)),
    lamp=(CALM, passes(5, 12)),
    tone=(DEMAND, passes(5, 12)),
    neither_by_the_halt=(DEMAND | CALM, fails(14.26, 5.76)),
    neither_by_15_s=(DEMAND | CALM | {"speed": SPEED}, fails(17.01, 3.01)),
    red_all_along=(CALM | {"transition_demand": on(2, value=2)}, fails(14.26, 5.76)),
    standing_in_traffic=(DEMAND | CALM | {"seconds": 4, "speed": 0}, IDLE),
    halt_without_a_demand=({"transition_demand": 0, "transition_tone": 0}, IDLE),
)
def test_a_demand_escalates_by_15_s_or_the_halt(changes, expected):
    assert outcome("auto-demand-escalation", handing_over(**changes), E) == expected


@cases(
    cause_gone=({}, IDLE),
    failure=({"sensors_ok": off(2, 4)}, fails(3.2, 0.8)),
    marking_lost=({"lane_left_seen": off(2, 4)}, fails(3.2, 0.8)),
    belt_undone=({"belt_fastened": off(2, 4)}, fails(3.2, 0.8)),
    inattentive=({"driver_attentive": off(2, 4)}, fails(3.2, 0.8)),
    minimum_risk=({"auto_manoeuvre": on(2)} | active(0, 4), fails(3.2, 0.8)),
    answered=({"sensors_ok": off(2)} | active(0, 3), IDLE),
    lamp_alone=({"transition_tone": 0}, fails(2.2, 0.8)),
    tone_alone=({"transition_demand": 0}, fails(2.2, 0.8)),
)
def test_lamp_and_tone_last_as_long_as_their_cause(changes, expected):
    signals = {"transition_demand": on(2, 3), "transition_tone": on(2, 3)}
    assert outcome("auto-demand-escalation", driving(5, **signals | changes), E) == expected


@cases(
    at_once=({}, passes(2, 0.2)),
    tone_late=({"transition_tone": on(2.5)}, fails(2.2, 0.3)),
    red_without_a_failure=({"sensors_ok": 1}, IDLE),
    in_standby=(STANDBY | {"transition_demand": 0, "steer_active": 0}, IDLE),
    stops_steering=({"steer_active": off(3, 4)}, fails(3.2, 0.8)),
    cannot_steer=({"steer_active": off(3), "steering_ok": off(3)}, passes(2, 0.2)),
    need_not_steer=({"steer_active": off(3), "speed": {0: 1, 3: 0}}, passes(2, 0.2)),
    stops_steering_in_health=({"steer_active": off(3), "sensors_ok": 1}, IDLE),
    ends_with_the_failure=({"sensors_ok": off(2, 3.81)} | active(0, 4), fails(4)),
    ends_after_the_failure=({"sensors_ok": off(2, 3.8)} | active(0, 4), passes(2, 0.2)),
)
def test_a_failure_is_shown_in_red_and_control_goes_on(changes, expected):
    assert outcome("auto-failure", failing(seconds=5, **changes), E) == expected


@pytest.mark.parametrize(
    "name", ["speed", "yaw_rate", "lane_heading", "lane_curvature", "lead_distance"]
)
def test_an_invalid_input_may_be_a_failure_but_an_unrecorded_one_is_none(name):
    invalid = {name: on(2, value=NAN)}
    assert outcome("auto-failure", failing(seconds=3, sensors_ok=1, **invalid), E) == passes(2, 0.2)
    assert outcome("auto-failure", driving(3, **invalid), E) == UNDECIDED
    assert outcome("auto-failure", driving(3, **{name: None}), E) == IDLE


@cases(
    after_2_s=({"attention_warning": on(3)}, passes(3, 1)),
    withdrawn=({"attention_warning": on(1, 1.01, 2)}, fails(1.02, 0.99)),
    superseded_by_a_demand=(DEMAND, IDLE),
    in_standby=(STANDBY, IDLE),
)
def test_inattention_is_warned_of_until_a_demand_takes_over(changes, expected):
    columns = driving(5, driver_attentive=off(1), **changes)
    assert outcome("auto-attention-warning", columns, E) == expected


@cases(
    after_2_s=({}, passes(4, 1)),
    without_a_demand=({"transition_demand": on(5)}, fails(4.01, 1)),
    attentive_again=({"driver_attentive": off(1, 3), "transition_demand": 0}, IDLE),
    emergency_instead=({"auto_manoeuvre": on(4, value=2)}, IDLE),
)
def test_an_unheeded_warning_leads_to_the_manoeuvre(changes, expected):
    signals = {"driver_attentive": off(1), "attention_warning": on(2)}
    columns = handing_over(3, 4, seconds=6, **signals | changes)
    assert outcome("auto-attention-manoeuvre", columns, E) == expected


@pytest.mark.parametrize(
    ("name", "signal", "notice"),
    [
        ("auto-boundary-demand", "boundary_distance", 10),
        ("auto-marking-demand", "marking_end_distance", 5),
    ],
)
def test_a_demand_has_the_margin_of_its_notice_up_to_10_s(name, signal, notice):
    def ahead(seconds):
        return outcome(name, driving(3, **DEMAND, **{signal: seconds * SPEED}), E)

    due = 13 - notice
    assert outcome(name, nearing(signal, due - 1), E) == passes(due - 1, 1)
    assert outcome(name, nearing(signal, due + 0.02), E) == passes(pytest.approx(due + 0.02))
    assert outcome(name, nearing(signal, due + 1), E) == fails(pytest.approx(due + 0.02), 0.99)
    assert (ahead(notice + 9.9), ahead(notice + 10)) == (passes(2, 9.9), IDLE)


# At 100 km/h, 10 s are 277.8 m.
@cases(
    comes_into_view=({"boundary_distance": {0: 1000, 2: 400}}, passes(2.1)),
    a_nearer_one=({"boundary_distance": {0: 290, 2: 269.5}}, passes(2.1)),
    the_same_one=({"boundary_distance": {0: 290, 2: 270}}, fails(2.01, 0.1)),
    a_nearer_one_heeded_late=({"boundary_distance": {0: 290, 1.87: 200}}, fails(2.09, 0.02)),
    on_activation=({"boundary_distance": 200} | active(2), passes(2.1)),
    in_standby=({"boundary_distance": 200} | STANDBY, IDLE),
    standing_1_m_short=({"boundary_distance": 1, "speed": 0}, passes(2.1, 0)),
)
def test_a_boundary_that_appears_suddenly_is_demanded_for_at_once(changes, expected):
    columns = driving(3, transition_demand=on(2.1), **changes)
    assert outcome("auto-boundary-demand", columns, E) == expected


@cases(
    beyond_the_tolerance=({"speed": {0: 36, 1.9: 37}}, passes(2, 0.1)),
    within_the_tolerance=({"speed": 130.1 / 3.6}, passes(2)),
    within_the_tolerance_unheeded=({"speed": 131.9 / 3.6, "transition_demand": 0}, IDLE),
    at_the_limit=({"speed": 130 / 3.6}, IDLE),
    in_standby=({"speed": 37} | STANDBY, IDLE),
)
def test_a_demand_counts_for_the_speed_from_vsmax_on(changes, expected):
    assert outcome("auto-speed-demand", driving(3, **DEMAND | changes), E) == expected


# At 25 m/s, a curvature of 0.0048 /m needs 3 m/s².
@cases(
    in_the_curve=({"lane_curvature": on(1.9, value=-0.0049)}, passes(2)),
    in_a_gentle_curve=({"lane_curvature": 0.0048}, IDLE),
    in_standby=({"lane_curvature": 0.0049} | STANDBY, IDLE),
    ahead=({"curve_distance": 100}, passes(2)),
    gentle_curve_ahead=({"curve_distance": 100, "curve_curvature": 0.0048}, IDLE),
    no_longer_ahead=({"curve_distance": {0: 100, 1: 1000}}, IDLE),
    ahead_in_standby=({"curve_distance": 100} | active(0, 1), IDLE),
    distance_not_recorded=({"curve_distance": None}, IDLE),
    curvature_not_recorded=({"curve_distance": 100, "curve_curvature": None}, IDLE),
)
def test_a_demand_counts_for_a_curve_that_is_too_tight(changes, expected):
    signals = DEMAND | {"speed": 25, "curve_curvature": -0.0049}
    assert outcome("auto-curve-demand", driving(3, **signals | changes), E) == expected


@cases(slowed=({"speed": {0: 30, 1: 25}}, passes(2)), not_slowed=({"speed": 30}, IDLE))
def test_slowing_for_a_curve_counts_on_reaching_it(changes, expected):
    columns = driving(3, curve_curvature=0.0048, curve_distance={0: 100, 1.5: 0.5, 2: 0}, **changes)
    assert outcome("auto-curve-demand", columns, E) == expected


@cases(
    manoeuvre_after_2_s=({}, passes(4, 1)),
    demand_late=({"transition_demand": on(2.5)}, fails(2.2, 0.3)),
    only_the_demand_so_far=({"seconds": 3}, IDLE),
    in_standby=(STANDBY, IDLE),
    fastened=({"belt_fastened": 1}, IDLE),
)
def test_an_undone_belt_passes_only_with_the_manoeuvre(changes, expected):
    columns = handing_over(2, 4, **{"seconds": 6, "belt_fastened": off(2)} | changes)
    assert outcome("auto-belt", columns, E) == expected


@pytest.mark.parametrize(("start", "expected"), [(2.5, passes(2.5, 0.5)), (3.5, fails(3.01, 0.5))])
def test_an_empty_seat_leaves_1_s_for_the_manoeuvre(start, expected):
    columns = handing_over(2, start, seconds=6, seat_occupied=off(2))
    assert outcome("auto-seat", columns, E) == expected
