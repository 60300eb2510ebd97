"""What each state of the later categories shows. Whatever a case does not name stays as it was."""

from types import SimpleNamespace

import pytest

from acsf_ctrl.kernel.later.display import publish_later
from acsf_ctrl.kernel.later.state import Owner
from acsf_ctrl.signals import CORE_OUTPUTS, OUTPUTS, Mode, Phase, Reason
from tests.kernel.drive import label
from tests.kernel.interpreted import interpreted_only
from tests.kernel.later_drive import EMERGENCY, MINIMUM_RISK, RED, RIGHT, YELLOW
from tests.kernel.later_scene import changing, scene

pytestmark = interpreted_only

DARK = dict.fromkeys(OUTPUTS, 0) | {"change_reason": Reason.SWITCHED_OFF}
ARMED = {"change.armed": True, "change.reason": Reason.NO_REQUEST}
READY = {"change_mode": Mode.STANDBY, "change_reason": Reason.NO_REQUEST}
SUSPENDING = {
    "change_mode": Mode.ACTIVE,
    "change_reason": Reason.NONE,
    "b1_mode": Mode.STANDBY,
    "b1_reason": Reason.LANE_CHANGE,
}
ACTIVE = {"auto.mode": Mode.ACTIVE}
DRIVING = {"auto_mode": Mode.ACTIVE, "accel_active": 1}


def shown(*parts, **core):
    limits, state, _ = scene(*parts)
    outputs = SimpleNamespace(**dict.fromkeys(CORE_OUTPUTS, 0) | core)
    publish_later(limits, state, outputs)
    return vars(outputs)


@pytest.mark.parametrize(
    ("given", "lit"),
    [
        ({}, {}),
        (ARMED, READY),
        ({"change.warning_ticks": 1}, {"change_warning": 1}),
        ({"change.cancel_ticks": 1}, {"indicator_cancel": 1}),
        ({"change.unheld_ticks": 99}, {}),
        ({"change.unheld_ticks": 100}, {"hands_warning": 1}),
        ({"change.failure_ticks": 1}, {}),
        (ARMED | {"change.failure_ticks": 1}, READY | {"failure_warning": 1}),
        ({"auto.reason": Reason.TOO_SLOW}, {"auto_reason": Reason.TOO_SLOW}),
        ({"later.automated": False}, {"auto_reason": Reason.SWITCHED_OFF}),
        ({"auto.tone_ticks": 1}, {"status_tone": 1}),
        ({"handover.inattentive_ticks": 279}, {}),
        ({"handover.inattentive_ticks": 280}, {"attention_warning": 1}),
        ({"auto.failure_ticks": 1}, {}),
        (ACTIVE | {"auto.failure_ticks": 1}, DRIVING | {"failure_warning": 1}),
        (ACTIVE | {"auto.accel": -2}, DRIVING | {"accel_request": -2}),
        ({"lane.speed": 0}, {}),
        (ACTIVE | {"lane.speed": 0.05}, DRIVING),
        (ACTIVE | {"lane.speed": 0.049}, DRIVING | {"hold_request": 1}),
        (ACTIVE | {"lane.speed": 0, "auto.accel": 0.01}, DRIVING | {"accel_request": 0.01}),
    ],
    ids=label,
)
def test_lamps_tones_and_requests(given, lit):
    assert shown(given) == DARK | lit


def test_the_reminder_does_not_dim_a_red_hands_warning():
    assert shown({"change.unheld_ticks": 100}, hands_warning=RED)["hands_warning"] == RED


@pytest.mark.parametrize(("red", "level"), [(False, YELLOW), (True, RED)])
def test_a_demand_has_a_lamp_a_tone_and_a_reason(red, level):
    lit = {"transition_demand": level, "transition_tone": level}
    found = shown({"handover.cause": Reason.SEAT_LEFT, "handover.red": red})
    assert found == DARK | lit | {"transition_reason": Reason.SEAT_LEFT}


@pytest.mark.parametrize(("emergency", "manoeuvre"), [(False, MINIMUM_RISK), (True, EMERGENCY)])
def test_an_emergency_is_shown_before_the_minimum_risk_manoeuvre(emergency, manoeuvre):
    found = shown({"handover.manoeuvring": True, "auto.emergency": emergency})
    assert found == DARK | {"auto_manoeuvre": manoeuvre, "hazard_lights": 1}


@pytest.mark.parametrize(
    ("phase", "owner", "indicator", "modes"),
    [
        (Phase.PROPOSED, Owner.PROPOSAL, 0, READY),
        (Phase.ANNOUNCED, Owner.PROPOSAL, RIGHT, SUSPENDING),
        (Phase.RETURNING, Owner.PROPOSAL, 0, SUSPENDING),
        (Phase.CROSSING, Owner.INDICATOR, 0, SUSPENDING),
        (Phase.CROSSING, Owner.SYSTEM, RIGHT, READY),
    ],
    ids=label,
)
def test_who_indicates_and_who_suspends_lane_keeping(phase, owner, indicator, modes):
    lit = {"change_phase": phase, "change_side": RIGHT, "indicator_request": indicator}
    assert shown(ARMED, changing(phase, RIGHT, owner)) == DARK | lit | modes


@pytest.mark.parametrize("grace", [0, 1])
def test_in_a_lane_change_only_the_speed_range_is_a_boundary(grace):
    change = changing(Phase.CROSSING, owner=Owner.INDICATOR)
    found = shown(change, {"b1.grace_ticks": grace}, boundary_warning=1, boundary_tone=1)
    assert found["boundary_warning"] == found["boundary_tone"] == grace
