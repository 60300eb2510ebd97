"""Tick by tick: the thresholds and signals of parking, and securing the vehicle (5.6.1)."""

import pytest

from acsf_ctrl import Reason
from tests.kernel.brisk import Brisk, automate, drawn, just_over, just_under, parking, ready_to_park
from tests.kernel.drive import NAN, OFF, STANDBY, kmh, label

STANDSTILL = 0.05  # m/s


@pytest.mark.parametrize("sign", [1, -1])
def test_a_manoeuvre_starts_up_to_10_kmh_and_goes_on_up_to_12(sign):
    speeds = [just_over(kmh(10)), kmh(10), kmh(10), kmh(12), just_over(kmh(12))]
    out = ready_to_park().run(
        speed=[sign * speed for speed in speeds], park_start="1.111", park_speed=sign * 5
    )
    assert drawn(out["park_mode"]) == "11221"
    assert out["speed_request"] == [0, 0, sign * kmh(10), sign * kmh(10), 0]


@pytest.mark.parametrize(
    ("cause", "reason"),
    [
        ({"park_switch": 0}, Reason.SWITCHED_OFF),
        ({"ignition": 0}, Reason.IGNITION_OFF),
        ({"obstacle": 1}, Reason.OBSTACLE),
        ({"brakes_ok": 0}, Reason.BRAKES_FAILED),
        ({"drive_ok": 0}, Reason.DRIVE_FAILED),
        ({"driver_torque": 1}, Reason.DRIVER_STEERING),
        ({"park_done": 1}, Reason.PARKED),
        ({"remote_linked": 0}, Reason.REMOTE_LINK_LOST),
        ({"remote_authorised": 0}, Reason.REMOTE_UNAUTHORISED),
        ({"remote_distance": just_over(6)}, Reason.REMOTE_OUT_OF_RANGE),
        ({"door_open": 1}, Reason.DOOR_OPEN),
        ({"trunk_open": 1}, Reason.TRUNK_OPEN),
        ({"remote_hold": 0}, Reason.REMOTE_RELEASED),
    ],
    ids=label,
)
def test_the_cause_of_a_stop_is_named_while_it_lasts(cause, reason):
    kernel = parking("remote_hold")
    assert kernel.tick(remote_distance=6)["park_reason"] == Reason.NONE
    out = kernel.run(2, **cause)
    assert (out["park_reason"], out["stop_request"]) == ([reason] * 2, [1, 1])
    assert out["park_mode"] == [OFF if "park_switch" in cause else STANDBY] * 2


def test_switching_off_forgets_the_cause_but_not_the_stop():
    out = parking("park_start").run(obstacle="1....", park_switch="11.11", speed="1111.")
    assert out["park_reason"] == [
        *(Reason.OBSTACLE, Reason.OBSTACLE, Reason.SWITCHED_OFF),
        *(Reason.STOPPING, Reason.AWAITING_PRESS),
    ]


def test_category_b2_leaves_no_room_for_parking():
    kernel = Brisk("B2")
    automate(kernel)
    assert kernel.tick(park_switch=1, park_start=1, speed=0)["park_reason"] == Reason.AUTOMATED


@pytest.mark.parametrize(
    ("doubt", "reason"),
    [("remote_authorised", Reason.REMOTE_UNAUTHORISED), ("remote_linked", Reason.AWAITING_PRESS)],
)
def test_a_release_counts_only_from_a_linked_and_authorised_remote(doubt, reason):
    out = ready_to_park().run(remote_hold=".1.1", **{doubt: ".111"})
    assert out["park_reason"][1:] == [reason, reason, Reason.NONE]


def test_a_start_puts_out_the_lamp_of_an_earlier_failure():
    out = ready_to_park().run(drive_ok=".111", park_start="..11")
    assert (drawn(out["park_mode"]), drawn(out["failure_warning"])) == ("1122", "11..")


@pytest.mark.parametrize(("obstacle", "stop"), [(0, "...."), (1, "1111"), (NAN, "1111")])
def test_the_signals_of_an_end_in_the_car(obstacle, stop):
    out = parking("park_start").run(4, park_done=1, obstacle=obstacle)
    assert drawn(out["park_end_lamp"]) == drawn(out["end_tone"]) == "111."
    assert (drawn(out["stop_request"]), drawn(out["remote_lamp"])) == (stop, "....")


@pytest.mark.parametrize(
    ("speed", "brake", "lamp"),
    [
        ("......", "111111", "1222.."),
        ("111111", "111111", "122222"),
        ("......", "......", "122222"),
    ],
    ids=["taken over", "stopping", "held"],
)
def test_the_remote_shows_an_end_for_its_time_and_while_the_brakes_act(speed, brake, lamp):
    out = parking("remote_hold").run(remote_hold="1.....", speed=speed, brake_pedal=brake)
    assert drawn(out["remote_lamp"]) == lamp
    assert drawn(out["park_end_lamp"]) == drawn(out["end_tone"]) == "......"


@pytest.mark.parametrize("sign", [1, -1])
def test_the_stop_becomes_a_hold_at_standstill_which_outlasts_slipping(sign):
    speeds = [1, STANDSTILL, just_under(STANDSTILL), 1]
    out = parking("remote_hold").run(remote_hold=0, speed=[sign * speed for speed in speeds])
    assert (drawn(out["stop_request"]), drawn(out["hold_request"])) == ("11..", "..11")


def test_during_a_remote_manoeuvre_the_vehicle_is_held_unless_asked_to_move():
    assert drawn(parking("remote_hold").run(speed=0, park_speed="1.1")["hold_request"]) == ".1."
    assert drawn(parking("park_start").run(speed=0, park_speed="1.1")["hold_request"]) == "..."


def test_the_brake_pedal_ends_the_hold_after_the_stop_and_with_the_ignition_on():
    out = parking("remote_hold").run(remote_hold=0, speed=0, brake_pedal="1.111", ignition="11.x1")
    assert drawn(out["hold_request"]) == "1111."


def test_the_parking_brake_relieves_the_hold_after_a_late_confirmation():
    out = parking("remote_hold").run(remote_hold=0, speed=0, park_done="..1..", ignition="111.1")
    assert drawn(out["hold_request"]) == "111.."
    assert drawn(out["parking_brake_request"]) == "...1."


def test_only_the_ignition_releases_the_parking_brake():
    out = parking("park_start").run(park_done="1....", speed="..11.", ignition="1..1.")
    assert drawn(out["parking_brake_request"]) == ".11.."


def test_done_means_nothing_without_a_manoeuvre():
    assert ready_to_park().tick(park_done=1, ignition=0)["parking_brake_request"] == 0


@pytest.mark.parametrize(
    ("control", "speeds", "parked"),
    [
        ("park_start", [0.5, 0.5 + 0.3], 1),
        ("park_start", [0.5, just_over(0.5 + 0.3)], 0),
        ("park_start", [0, STANDSTILL], 0),
        ("remote_hold", [0.5, 2], 1),  # which is being stopped
    ],
    ids=str,
)
def test_a_vehicle_that_gains_over_0_3_m_s_after_done_has_driven_on(control, speeds, parked):
    out = parking(control).run(speed=[*speeds, 0], park_done="1..", ignition="11.")
    assert out["parking_brake_request"] == [0, 0, parked]


def test_a_new_manoeuvre_before_standstill_undoes_done():
    out = parking("park_start").run(
        park_done="1...", park_start=".111", speed="111.", ignition="111."
    )
    assert (drawn(out["park_mode"]), drawn(out["parking_brake_request"])) == ("1221", "....")
