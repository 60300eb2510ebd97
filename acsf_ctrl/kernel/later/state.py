"""What the later categories remember. All zeros is power-up."""

from enum import IntEnum

from acsf_ctrl.records import Record
from acsf_ctrl.signals import Mode, Phase, Reason


class Owner(IntEnum):
    """Whose lane change it is."""

    NOBODY = 0
    INDICATOR = 1  # Category C
    PROPOSAL = 2  # Category D
    SYSTEM = 3  # Category E


class Path(Record):
    """The line that the centring law follows, left of the present lane's middle."""

    goal: float
    offset: float
    speed: float
    accel: float
    most_accel: float  # beside the curve's own; 0 while the line is at rest, outside a procedure


class Change(Record):
    phase: Phase
    side: int
    owner: Owner
    ticks: int
    crossed: bool  # the camera has moved on to the new lane
    last_cause: Reason
    warning_ticks: int
    cancel_ticks: int
    pause_ticks: int

    # Categories C and D
    armed: bool
    switch_was_off: bool
    reason: Reason
    failure_ticks: int
    stalk: int
    stalk_taken: bool  # this position of the stalk was a command, so lane keeping goes on
    answer_released: bool
    unheld_ticks: int


class Automated(Record):
    mode: Mode
    reason: Reason
    last_cause: Reason
    switched_on: bool
    start_released: bool
    failure_ticks: int
    can_steer: bool
    tone_ticks: int
    start_speed: float
    accel: float
    lead_distance: float
    lead_speed: float
    lead_accel: float
    emergency: bool
    straight_for: float  # m


class Handover(Record):
    inattentive_ticks: int
    cause: Reason  # NONE until there is a transition demand
    demand_ticks: int
    ticks_left: int  # until the minimum risk manoeuvre
    red: bool
    stay_in_lane: bool
    manoeuvring: bool
    waited_ticks: int  # for a way to the nearside lane
    braking: bool
