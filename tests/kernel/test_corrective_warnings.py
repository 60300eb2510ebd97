"""The lamp and the tones of corrective steering (5.1.6.1.1, 5.1.6.1.2)."""

import pytest

from tests.kernel.drive import (
    ALLOWANCE,
    HEAVY,
    LANE,
    LIGHT,
    NAN,
    STABILITY,
    cruising,
    label,
    pulse,
    spans,
)

SECOND = 100 + ALLOWANCE
LONGER = 1000 + ALLOWANCE
THIRD = SECOND + LONGER
WINDOW = 18000 + ALLOWANCE


def intervene(drive, length, ticks, kind=LANE, **inputs):
    """Request a correction for the first `length` of `ticks`; return the spans of the tone."""
    out = drive.run(ticks, csf_request=pulse(ticks, 0, length, value=kind), **inputs)
    assert spans(out["csf_active"] == kind) == [(0, length)]
    return spans(out["csf_tone"])


def after_interventions(count, **sections):
    drive = cruising(**sections)
    for _ in range(count):
        intervene(drive, 50, 150)
    return drive


@pytest.mark.parametrize("kind", [LANE, STABILITY])
@pytest.mark.parametrize("length", [1, SECOND - 1, SECOND, SECOND + 1, 250])
def test_the_lamp_lasts_the_intervention_and_at_least_a_second(kind, length):
    out = cruising().run(300, csf_request=pulse(300, 0, length, value=kind))
    assert spans(out["csf_lamp"]) == [(0, max(length, SECOND))]
    assert not out["csf_tone"].any()


@pytest.mark.parametrize(("gap", "kind"), [(1, LANE), (1, STABILITY), (0, STABILITY)])
def test_each_intervention_gets_its_own_second_of_lamp(gap, kind):
    request = pulse(300, 0, 100 - gap, value=LANE) + pulse(300, 100, 105, value=kind)
    assert spans(cruising().run(300, csf_request=request)["csf_lamp"]) == [(0, 100 + SECOND)]


@pytest.mark.parametrize(
    "cause", [{"csf_switch": 0}, {"steering_ok": 0}, {"b1_switch": 1}], ids=label
)
def test_the_lamp_keeps_its_second_however_the_intervention_ends(cause):
    drive = cruising()
    drive.tick(csf_request=LANE)
    assert spans(drive.run(200, **cause)["csf_lamp"]) == [(0, SECOND - 1)]


@pytest.mark.parametrize("category", LIGHT + HEAVY)
def test_a_long_intervention_sounds_until_its_end(category):
    start = (1000 if category in LIGHT else 3000) - ALLOWANCE
    drive = cruising(vehicle={"category": category})
    assert intervene(drive, start + 30, start + 60) == [(start, start + 30)]


def test_an_intervention_that_ends_a_tick_short_is_silent():
    assert intervene(cruising(), 980, 1000) == []


def test_steering_does_not_silence_a_long_intervention():
    assert intervene(cruising(), 1100, 1110, driver_torque=3) == [(980, 1100)]


def test_a_lane_request_that_follows_a_stability_request_unbroken_is_warned_in_time():
    drive = cruising()
    drive.run(500, csf_request=STABILITY)
    [(start, stop)] = intervene(drive, 1100, 1110)
    assert start <= 980
    assert stop == 1100


def test_stability_corrections_neither_sound_nor_count():
    drive = cruising()
    for length in (1100, 50, 50):
        assert intervene(drive, length, length + 50, STABILITY) == []
    assert intervene(drive, 50, 100) == []
    assert intervene(drive, 50, 100, STABILITY) == []
    assert intervene(drive, 50, 200) == [(0, SECOND)]


@pytest.mark.parametrize("category", ["M1", "N3"])
def test_repeated_interventions_sound_ten_seconds_longer_each(category):
    drive = cruising(vehicle={"category": category})
    assert intervene(drive, 50, 100) == []
    for length in (SECOND, THIRD, THIRD + LONGER, THIRD + 2 * LONGER):
        assert intervene(drive, 50, length + 10) == [(0, length)]


@pytest.mark.parametrize("length", [1, SECOND + 1, 1200])
def test_the_third_warning_outlasts_the_second_however_long_that_was(length):
    drive = after_interventions(1)
    second = max(length, SECOND)
    assert intervene(drive, length, second + 10) == [(0, second)]
    assert intervene(drive, 1, second + LONGER + 10) == [(0, second + LONGER)]


def test_a_warning_that_sounded_longer_than_planned_sets_the_next():
    drive = after_interventions(2)
    assert intervene(drive, 1500, 1510) == [(0, 1500)]
    assert intervene(drive, 50, 2600) == [(0, 1500 + LONGER)]


def test_the_second_warning_does_not_grow_on_a_long_first_one():
    drive = cruising()
    intervene(drive, 1300, 1310)
    assert intervene(drive, 50, 200) == [(0, SECOND)]


def test_the_long_warning_of_an_uncounted_intervention_is_the_previous_warning():
    drive = after_interventions(2)
    assert intervene(drive, 2500, 2510, driver_torque=2) == [(980, 2500)]
    assert intervene(drive, 50, 2600, driver_torque=0) == [(0, 1520 + LONGER)]


def test_an_intervention_during_a_warning_starts_its_own_longer_one():
    drive = after_interventions(1)
    assert intervene(drive, 10, 11) == [(0, 11)]
    assert intervene(drive, 10, 300) == [(0, 300)]
    assert intervene(drive, 10, 2300) == [(0, THIRD + LONGER)]


def test_a_burst_of_interventions_is_counted_in_full():
    drive = cruising()
    for _ in range(11):
        intervene(drive, 1, 2)
    length = SECOND + 10 * LONGER
    assert intervene(drive, 1, length + 10) == [(0, length)]


@pytest.mark.parametrize(("gap", "tone"), [(WINDOW - 1, [(0, SECOND)]), (WINDOW + 1, [])])
def test_the_window_runs_180_s_from_the_end_of_an_intervention(gap, tone):
    drive = cruising()
    intervene(drive, 500, 500 + gap)
    assert intervene(drive, 50, 200) == tone


def test_the_window_rolls():
    drive = cruising()
    intervene(drive, 50, 9100)
    assert intervene(drive, 50, 9100) == [(0, SECOND)]
    assert intervene(drive, 50, 1200) == [(0, SECOND)]
    assert intervene(drive, 50, 1200) == [(0, THIRD)]


@pytest.mark.parametrize(
    ("start", "stop", "torque", "counted"),
    [
        (0, 1, 1.0, False),
        (20, 30, 1.0, False),
        (40, 50, -1.0, False),
        (20, 29, 5.0, True),
        (0, 50, 0.99, True),
        (50, 90, 5.0, True),
    ],
)
def test_an_intervention_with_a_steering_input_is_not_counted(start, stop, torque, counted):
    drive = cruising()
    intervene(drive, 50, 100, driver_torque=pulse(100, start, stop, value=torque))
    assert intervene(drive, 50, 200) == ([(0, SECOND)] if counted else [])


def test_steering_just_before_an_intervention_does_not_excuse_it():
    drive = after_interventions(1)
    drive.run(50, driver_torque=3)
    assert intervene(drive, 50, 200, driver_torque=0) == [(0, SECOND)]


def test_earlier_interventions_still_count_after_a_steered_one():
    drive = after_interventions(1)
    assert intervene(drive, 50, 200, driver_torque=2) == []
    assert intervene(drive, 50, 200, driver_torque=0) == [(0, SECOND)]
    assert intervene(drive, 50, 200, driver_torque=2) == []
    assert intervene(drive, 50, 1200, driver_torque=0) == [(0, THIRD)]


def test_a_warning_cut_short_by_steering_counts_with_its_planned_length():
    drive = after_interventions(2)
    torque = pulse(200, 20, 50, value=2)
    assert intervene(drive, 50, 200, driver_torque=torque) == [(0, 29)]
    assert intervene(drive, 50, 2300) == [(0, THIRD + LONGER)]


@pytest.mark.parametrize("steering_from", [0, 20])
def test_a_steered_intervention_does_not_cut_the_warning_of_an_earlier_one(steering_from):
    drive = after_interventions(2)
    intervene(drive, 50, 200)
    torque = pulse(1200, steering_from, 50, value=2)
    assert intervene(drive, 50, 1200, driver_torque=torque) == [(0, THIRD - 200)]


@pytest.mark.parametrize(
    "event",
    [
        {"driver_torque": 3},
        {"csf_request": STABILITY},
        {"csf_switch": 0},
        {"b1_switch": 1},
        {"steering_ok": 0},
        {"ignition": NAN},
        {"speed": 0},
    ],
    ids=label,
)
def test_a_warning_runs_on_after_its_intervention(event):
    drive = after_interventions(2)
    intervene(drive, 50, 60)
    assert spans(drive.run(1150, **event)["csf_tone"]) == [(0, THIRD - 60)]


def test_ignition_off_ends_the_tone_and_clears_the_count():
    drive = after_interventions(3)
    assert drive.tick(ignition=0)["csf_tone"] == 0
    assert intervene(drive, 50, 100, ignition=1) == []
    assert intervene(drive, 50, 200) == [(0, SECOND)]
    assert intervene(drive, 50, 1200) == [(0, THIRD)]


def test_an_intervention_ended_by_the_ignition_is_not_counted():
    drive = cruising()
    drive.run(50, csf_request=LANE)
    drive.tick(ignition=0, csf_request=0)
    assert intervene(drive, 50, 100, ignition=1) == []


@pytest.mark.parametrize(("name", "value"), [("csf_switch", 0), ("ignition", NAN), ("speed", NAN)])
def test_nothing_else_clears_the_count(name, value):
    drive = after_interventions(1)
    drive.run(150, **{name: pulse(150, 0, 10, value, rest=drive.tick()[name])})
    assert intervene(drive, 50, 200) == [(0, SECOND)]


def test_a_request_that_was_not_carried_out_is_not_counted():
    drive = cruising()
    drive.run(50, csf_request=LANE, csf_switch=0)
    drive.tick(csf_request=0, csf_switch=1)
    assert intervene(drive, 50, 100) == []


def test_builtin_and_requested_interventions_share_the_count():
    drive = after_interventions(1)
    out = drive.run(50, lane_left=0.95, lane_right=2.55, lane_heading=0.02)
    assert spans(out["csf_tone"]) == spans(out["csf_active"]) != []
