"""The records of the simulated world."""

from enum import IntEnum
from typing import Annotated

from acsf_ctrl.records import Record
from acsf_ctrl.signals import TICK_S

SUBSTEPS = 4
SUBSTEP_S = TICK_S / SUBSTEPS
MOST_KNOTS = 256
MOST_ACTORS = 4
LONGEST_DELAY_TICKS = 31
CAMERA_CHANNELS = 4

Signals = dict[str, float]
"""To the type checker. Compiled code gets a record with a field for each name."""


class Body(Record):
    """The fields of `Vehicle`, and what the power steering and the driver believe of it."""

    mass: float
    yaw_inertia: float
    front_arm: float
    rear_arm: float
    front_stiffness: float
    rear_stiffness: float
    steering_ratio: float
    aligning_arm: float
    column_inertia: float
    column_damping: float
    column_friction: float
    steering_lag: float
    brake_lag: float
    full_braking: float
    assumed_understeer: float
    half_width: float


class Motion(Record):
    """Of the centre of gravity, in the vehicle's axes."""

    speed: float
    side_speed: float
    yaw_rate: float
    lateral_accel: float
    front_force: float
    distance: float


class Column(Record):
    angle: float
    rate: float
    target: float
    trim: float


class Drive(Record):
    traction: float  # m/s²
    braking: float  # m/s²
    manoeuvring: bool  # by the last frame that came
    parking_brake: bool


class Road(Record):
    """Curvature is linear between knots, along the middle of the rightmost lane."""

    stations: Annotated[list[float], MOST_KNOTS]
    curvatures: Annotated[list[float], MOST_KNOTS]
    knots: int
    cursor: int
    lanes: int
    lane_width: float  # between the markings
    marking_width: float
    slope: float  # uphill is positive
    boundary: float  # stations
    unmarked_from: float
    unmarked_until: float
    unmarked_side: int


PerActor = Annotated[list[float], MOST_ACTORS]


class Traffic(Record):
    """Boxes that follow the road, by their middles. Each accelerates towards a wanted speed."""

    sensed: bool  # whether the vehicle has the sensors of the later categories at all
    rear_range: float
    count: int
    station: PerActor
    offset: PerActor
    length: PerActor
    width: PerActor
    speed: PerActor
    wanted_speed: PerActor
    accel: PerActor
    most_accel: PerActor
    jerk: PerActor
    wanted_offset: PerActor
    lateral_speed: PerActor


class Pose(Record):
    """Of the middle of the front axle, against the road."""

    station: float
    offset: float
    heading: float
    lateral_speed: float
    curvature: float
    body_curvature: float  # what to steer for: the body follows a wheelbase behind
    lane: int


class Hands(IntEnum):
    OFF = 0
    HOLDING = 1  # steers only while no function does
    TO_OFFSET = 2
    SIDEWAYS = 3


class Driver(Record):
    hands: Hands
    aim: float  # m for TO_OFFSET, m/s for SIDEWAYS
    grip: float  # Nm
    resolve: float  # Nm: the least with which a function is overridden
    torque: float
    insisting: float  # Nm built up against a function that steers
    cruising: bool
    wanted_speed: float
    wanted_accel: float
    pedal_braking: float


class Planner(Record):
    corrects: bool
    guarded_side: int


class Sensors(Record):
    random: int
    noise: float  # 1 is nominal
    delay_ticks: int
    history: Annotated[list[float], (LONGEST_DELAY_TICKS + 1) * CAMERA_CHANNELS]


class World(Record):
    tick: int
    body: Body
    motion: Motion
    column: Column
    drive: Drive
    road: Road
    pose: Pose
    driver: Driver
    planner: Planner
    sensors: Sensors
    traffic: Traffic
