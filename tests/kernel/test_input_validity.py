"""Which values are invalid, which functions they fail, and for how many ticks."""

import math
import sys

import pytest

from acsf_ctrl import Reason
from acsf_ctrl.signals import CORE_INPUTS, INPUTS
from tests.kernel.brisk import REMOTE_AT_HAND, Brisk, automate, drawn, parking, ready_to_park
from tests.kernel.drive import ACTIVE, CRUISE, LANE, NAN, STABILITY, label

# docs/behaviour.md, "Which inputs a function needs"
BY_ALL = {"ignition", "speed", "driver_torque", "steering_ok", "sensors_ok"}
MOTION = BY_ALL | {"yaw_rate", "lateral_accel"}
CAMERA = {name for name in INPUTS if name.startswith("lane_")}
ON_THE_ROAD = MOTION | CAMERA | {"hands_on", "indicator"}
IN_THE_CAR = BY_ALL | {"brake_pedal", "obstacle", "brakes_ok", "drive_ok"}
IN_THE_CAR |= {name for name in INPUTS if name.startswith("park_")}
BY_REMOTE = {"remote_hold", "door_open", "trunk_open", *REMOTE_AT_HAND}


def failing(kernel, **given):
    """The inputs that light the failure lamp, as each in turn is invalid for one tick."""
    good = {name: signal.rest for name, signal in CORE_INPUTS.items()} | {"csf_switch": 0} | given
    kernel.tick(**good)
    turns = {name: [NAN if name == each else good[name] for each in good] for name in CORE_INPUTS}
    lamps = kernel.run(**turns)["failure_warning"]
    return {name for name, lamp in zip(good, lamps, strict=True) if lamp}


@pytest.mark.parametrize(
    ("given", "external", "needed"),
    [
        ({"b1_switch": 1}, False, ON_THE_ROAD | {"b1_switch"}),
        ({"b1_switch": 1}, True, ON_THE_ROAD | {"b1_switch", "planner_curvature"}),
        ({"csf_switch": 1}, False, ON_THE_ROAD | {"csf_switch", "csf_request", "csf_curvature"}),
        # Without a valid request, nothing is asked of it.
        ({"csf_request": STABILITY}, False, MOTION | {"csf_curvature"}),
        ({"park_switch": 1}, False, IN_THE_CAR),
        ({"auto_switch": 1}, False, MOTION | CAMERA | {"brakes_ok", "drive_ok"}),
        ({}, False, set()),
    ],
    ids=["B1", "planner", "lane", "stability", "parking", "B2", "all off"],
)
def test_exactly_the_needed_inputs_fail_a_function(given, external, needed):
    kernel = Brisk(
        "B2" if "auto_switch" in given else "", recovery_ticks=0, external_planner=external
    )
    assert failing(kernel, **given) == needed


@pytest.mark.parametrize("name", sorted(BY_REMOTE))
def test_the_inputs_of_the_remote_fail_only_a_remote_manoeuvre(name):
    assert parking("park_start").tick(**{name: NAN})["park_mode"] == ACTIVE
    out = parking("remote_hold").run(4, **{name: NAN})
    assert out["park_reason"][0] == Reason.INPUT_INVALID
    assert drawn(out["failure_warning"]) == "111."


def test_an_invalid_input_of_the_remote_refuses_its_press():
    out = ready_to_park().tick(remote_hold=1, door_open=NAN)
    assert out["park_reason"] == Reason.INPUT_INVALID


@pytest.mark.parametrize(
    ("name", "valid", "invalid"),
    [
        ("ignition", [1], [2, -1, 0.5]),
        ("hands_on", [0, 1], [2, -1, 0.5]),
        ("indicator", [-1, 0, 1], [2, -2, -0.5]),
        ("csf_request", [0, 1, 2], [3, -1, 1.5]),
        ("yaw_rate", [-sys.float_info.max, 0.5, sys.float_info.max], [-math.inf, math.inf]),
        ("change_answer", [-1, 0, 1], [2, -2, 0.5]),
        ("change_switch", [0, 1], [2, -1, 0.5]),
        ("lead_speed", [-0.5, 7], [-math.inf, math.inf]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_valid_value_is_a_code_or_any_finite_number(name, valid, invalid):
    kernel = Brisk("D", recovery_ticks=0)
    kernel.run(change_switch=".1")
    out = kernel.run(**{name: valid + invalid})
    assert out["failure_warning"] == [0] * len(valid) + [1] * len(invalid)


def test_the_distance_of_the_remote_is_valid_from_zero():
    out = parking("remote_hold").run(remote_distance=[0, -1e-9])
    assert out["park_reason"] == [Reason.NONE, Reason.INPUT_INVALID]


@pytest.mark.parametrize("side", ["lane_left", "lane_right"])
def test_the_position_of_a_marking_matters_only_while_it_is_seen(side):
    out = Brisk().run(**{side: "1xx", f"{side}_seen": "1.1"})
    assert drawn(out["failure_warning"]) == "..1"


@pytest.mark.parametrize(
    ("switch", "reason", "ready"),
    [("b1_switch", "b1_reason", Reason.ENGAGING), ("csf_switch", "csf_reason", Reason.NO_REQUEST)],
)
class TestOnTheRoad:
    def test_a_failure_lasts_until_the_spell_of_health_is_over(self, switch, reason, ready):
        out = Brisk().run(speed=CRUISE, steering_ok=".111", **{"csf_switch": 0, switch: 1})
        assert out[reason] == [Reason.STEERING_FAILED, Reason.RECOVERING, Reason.RECOVERING, ready]
        assert drawn(out["failure_warning"]) == "111."

    def test_a_switch_is_awaited_after_power_up_and_then_has_failed(self, switch, reason, ready):
        out = Brisk().run(speed=CRUISE, **{"csf_switch": 0, switch: "xxxx111"})
        waiting = [Reason.AWAITING_INPUTS] * 3 + [Reason.INPUT_INVALID]
        assert out[reason] == [*waiting, Reason.RECOVERING, Reason.RECOVERING, ready]
        assert drawn(out["failure_warning"]) == "...111."


def test_an_input_that_has_arrived_is_not_awaited_again():
    assert drawn(Brisk(power_up_ticks=9).run(yaw_rate="x.xx")["failure_warning"]) == "..11"


@pytest.mark.parametrize(
    ("switch", "output", "shown"),
    [
        ("b1_switch", "b1_mode", "11..1"),
        ("park_switch", "park_mode", "11..1"),
        ("csf_switch", "failure_warning", "11..1"),
        ("ignition", "failure_warning", "11..1"),
    ],
)
def test_an_invalid_switch_stays_where_it_was(switch, output, shown):
    assert drawn(Brisk().run(sensors_ok=0, **{switch: "1x.x1"})[output]) == shown


@pytest.mark.parametrize(
    ("given", "lamp"),
    [({"csf_request": STABILITY}, 1), ({"csf_request": LANE}, 0), ({"park_switch": 1}, 1)],
    ids=label,
)
def test_a_failure_is_shown_only_for_a_function_that_is_wanted(given, lamp):
    assert Brisk().tick(csf_switch=0, steering_ok=0, **given)["failure_warning"] == lamp


def test_category_b2_keeps_the_last_curvature_when_the_camera_is_invalid():
    kernel = Brisk("B2")
    kernel.tick(lane_curvature=1e-5, yaw_rate=1e-5 * CRUISE)
    automate(kernel)
    out = kernel.run(2, lane_curvature=NAN)
    assert out["steer_curvature"] == pytest.approx([1e-5, 1e-5])
