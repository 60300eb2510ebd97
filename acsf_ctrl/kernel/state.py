"""Everything that the kernel remembers from one tick to the next. All zeros is power-up."""

from enum import IntEnum

from acsf_ctrl.kernel.later.state import Automated, Change, Handover, Path
from acsf_ctrl.records import Record
from acsf_ctrl.signals import Mode, Reason


class Correction(IntEnum):
    """The codes of `csf_request` and `csf_active`."""

    NONE = 0
    LANE = 1
    STABILITY = 2


class Source(IntEnum):
    """Who steers."""

    NOBODY = 0
    PARKING = 1
    STABILITY = 2
    LANE_KEEPING = 3
    LANE_CORRECTION = 4
    AUTOMATED = 5


class Validity(Record):
    """One bit for each input."""

    uptime_ticks: int
    arrived: int  # has been valid at some time
    unusable: int
    failed: int  # unusable, and not merely late after power-up


class Switches(Record):
    """The last valid position of each."""

    ignition_off: bool
    b1: bool
    csf: bool
    park: bool


class Driver(Record):
    holding_ticks: int
    steering_ticks: int
    holding: bool
    steering: bool
    steering_for_sure: bool  # for longer than a road bump


class Lane(Record):
    """The vehicle in its lane, as measured or, failing that, as reckoned."""

    tracked_side: int
    position: float
    residual: float
    slip_speed: float
    lateral_speed: float
    earlier_lateral_speed: float
    speed: float
    curvature: float
    half_width: float
    offset: float  # left of the middle
    jump: float  # of the offset, in the tick in which the camera moves on to the next lane


class Hands(Record):
    started: bool
    off_ticks: int
    timed_out: bool  # until the driver switches off
    emergency_ticks: int


class LaneKeeping(Record):
    mode: Mode
    reason: Reason
    failure_ticks: int
    ready_ticks: int
    grace_ticks: int
    at_marking: bool
    fade: float


class Centring(Record):
    bias: float
    correction: float
    body_curvature: float
    trailing_curvature: float  # what a vehicle that lags its commands is following


class Corrective(Record):
    kind: Correction
    reason: Reason
    began: bool  # in this tick
    failure_ticks: int
    lane_requested: bool
    lane_ticks: int  # under the present unbroken request
    stability_ticks: int
    departure_side: int
    parallel_ticks: int
    lamp_ticks: int


class CorrectiveWarnings(Record):
    counting: bool  # a lane-based intervention without the driver is under way
    latest_in_window_ticks: int
    earlier_in_window_ticks: int
    own_ticks: int  # still owed by the latest repeat warning
    inherited_ticks: int  # still owed by the one that it interrupted
    repeating: bool
    sounded_ticks: int
    previous_length_ticks: int
    tone: bool


class Parking(Record):
    mode: Mode
    reason: Reason
    last_cause: Reason  # of the latest end or refused press
    remote: bool  # the present or latest manoeuvre
    start_released: bool
    hold_released: bool
    release_authorised: bool
    failure_ticks: int
    end_ticks: int
    remote_end_ticks: int
    speed_request: float


class Securing(Record):
    """Stopping the vehicle and keeping it where it is."""

    stopping: bool
    guarding: bool  # answerable for a vehicle with nobody in it
    holding: bool
    arriving: bool
    arrival_speed: float
    parked: bool
    parking_brake: bool


class Steering(Record):
    source: Source
    yielded: float  # the share of the torque limit given up to the driver
    last_speed: float
    acceleration: float
    lateral_accel: float
    jerk_debt: float
    overshoot: float
    earlier_measured: float
    unrest: float  # m/s²: what is left of a swing that no function caused
    blending: bool


class State(Record):
    validity: Validity
    switches: Switches
    driver: Driver
    lane: Lane
    hands: Hands
    b1: LaneKeeping
    centring: Centring
    csf: Corrective
    csf_warnings: CorrectiveWarnings
    parking: Parking
    securing: Securing
    steering: Steering
    end_tone_ticks: int
    later_validity: Validity
    path: Path
    change: Change
    auto: Automated
    handover: Handover
