"""Every input and output, declared once. SI units, ISO 8855 axes: left is positive."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated, TypedDict, get_args, get_type_hints

TICKS_PER_SECOND = 100
TICK_S = 1 / TICKS_PER_SECOND
TICK_US = 1_000_000 // TICKS_PER_SECOND


class Mode(IntEnum):
    """The modes of paragraphs 2.4.13 to 2.4.15."""

    OFF = 0
    STANDBY = 1
    ACTIVE = 2


class Reason(IntEnum):
    """Why a function is not active. The numbers are on the bus and in traces: only append."""

    NONE = 0
    SWITCHED_OFF = 1
    IGNITION_OFF = 2
    HANDS_OFF = 3
    AWAITING_INPUTS = 4
    INPUT_INVALID = 5
    STEERING_FAILED = 6
    SENSORS_FAILED = 7
    BRAKES_FAILED = 8
    DRIVE_FAILED = 9
    RECOVERING = 10
    PARKING = 11
    NO_MARKING = 12
    INDICATOR = 13
    TOO_SLOW = 14
    TOO_FAST = 15
    ENGAGING = 16
    AWAITING_PRESS = 17
    DRIVER_STEERING = 18
    OBSTACLE = 19
    PARKED = 20
    STOPPING = 21
    REMOTE_RELEASED = 22
    REMOTE_LINK_LOST = 23
    REMOTE_UNAUTHORISED = 24
    REMOTE_OUT_OF_RANGE = 25
    DOOR_OPEN = 26
    TRUNK_OPEN = 27
    NO_REQUEST = 28
    LANE_KEEPING = 29
    TIME_LIMIT = 30


@dataclass(frozen=True)
class Signal:
    """`codes` names each value of a discrete signal; it is None for a continuous one."""

    meaning: str
    unit: str = ""
    rest: float = 0.0
    codes: dict[int, str] | None = None

    @property
    def is_flag(self) -> bool:
        return self.codes is not None and set(self.codes) == {0, 1}


def _flag(meaning: str, rest: float = 0.0) -> Signal:
    return Signal(meaning, rest=rest, codes={0: "no", 1: "yes"})


def _coded(meaning: str, *names: str) -> Signal:
    return Signal(meaning, codes=dict(enumerate(names)))


def _named(meaning: str, names: type[IntEnum]) -> Signal:
    return Signal(meaning, codes={code.value: code.name.lower() for code in names})


_CORRECTIONS = ("none", "lane", "stability")


class Inputs(TypedDict, total=False):
    """What the controller reads. NaN means invalid or not received."""

    ignition: Annotated[float, _flag("start/run switch on", rest=1)]
    speed: Annotated[float, Signal("negative in reverse", "m/s")]
    yaw_rate: Annotated[float, Signal("measured", "rad/s")]
    lateral_accel: Annotated[float, Signal("measured", "m/s²")]
    steering_angle: Annotated[float, Signal("of the steering wheel", "rad")]
    driver_torque: Annotated[float, Signal("at the steering wheel", "Nm")]
    hands_on: Annotated[float, _flag("touch sensor in the wheel")]
    indicator: Annotated[float, Signal("the stalk", codes={-1: "right", 0: "off", 1: "left"})]
    brake_pedal: Annotated[float, _flag("pressed")]
    door_open: Annotated[float, _flag("any door")]
    trunk_open: Annotated[float, _flag("the trunk")]
    steering_ok: Annotated[float, _flag("power steering healthy", rest=1)]
    brakes_ok: Annotated[float, _flag("brakes healthy", rest=1)]
    drive_ok: Annotated[float, _flag("drive healthy", rest=1)]
    sensors_ok: Annotated[float, _flag("sensors healthy", rest=1)]
    lane_left: Annotated[float, Signal("front axle's middle to left marking", "m", rest=1.75)]
    lane_right: Annotated[float, Signal("front axle's middle to right marking", "m", rest=1.75)]
    lane_left_seen: Annotated[float, _flag("left marking seen", rest=1)]
    lane_right_seen: Annotated[float, _flag("right marking seen", rest=1)]
    lane_heading: Annotated[float, Signal("the vehicle's heading against the lane", "rad")]
    lane_curvature: Annotated[float, Signal("the lane's curvature", "1/m")]
    b1_switch: Annotated[float, _flag("lane keeping selected, a level")]
    planner_curvature: Annotated[float, Signal("what an external lane keeper asks for", "1/m")]
    csf_switch: Annotated[float, _flag("lane-based corrective steering selected", rest=1)]
    csf_request: Annotated[float, _coded("an external correction", *_CORRECTIONS)]
    csf_curvature: Annotated[float, Signal("the path that the correction asks for", "1/m")]
    park_switch: Annotated[float, _flag("Category A selected, a level")]
    park_start: Annotated[float, _flag("the start button in the car")]
    park_curvature: Annotated[float, Signal("from the parking planner", "1/m")]
    park_speed: Annotated[float, Signal("from the parking planner", "m/s")]
    park_done: Annotated[float, _flag("final position reached or confirmed")]
    obstacle: Annotated[float, _flag("in the manoeuvring area")]
    remote_hold: Annotated[float, _flag("the remote's dead-man control")]
    remote_distance: Annotated[float, Signal("remote to the vehicle's nearest point", "m")]
    remote_linked: Annotated[float, _flag("the radio link is up")]
    remote_authorised: Annotated[float, _flag("the remote belongs to this vehicle")]


class Outputs:
    """What the controller asks for and shows in one tick."""

    b1_mode: Annotated[Mode, _named("lane keeping, and its tell-tale", Mode)]
    park_mode: Annotated[Mode, _named("Category A, and its tell-tale", Mode)]
    steer_active: Annotated[int, _flag("a function is steering")]
    steer_curvature: Annotated[float, Signal("the path asked of the power steering", "1/m")]
    steer_torque_limit: Annotated[float, Signal("the most torque that it may use", "Nm")]
    hands_warning: Annotated[int, _coded("hands-on-wheel symbol", "none", "optical", "red")]
    boundary_warning: Annotated[int, _flag("lamp: lane keeping is at its limit")]
    failure_warning: Annotated[int, _flag("lamp: a function that is switched on has failed")]
    unavailable_lamp: Annotated[int, _flag("lamp: lane keeping cannot see the lane")]
    csf_lamp: Annotated[int, _flag("lamp: corrective steering intervenes")]
    park_end_lamp: Annotated[int, _flag("lamp: a manoeuvre in the car has ended")]
    remote_lamp: Annotated[int, _coded("on the remote", "dark", "operating", "stopped")]
    hands_tone: Annotated[int, _flag("sound: take the wheel")]
    emergency_tone: Annotated[int, _flag("sound: lane keeping has switched itself off")]
    csf_tone: Annotated[int, _flag("sound: a long or repeated correction")]
    boundary_tone: Annotated[int, _flag("sound: lane keeping is at its limit")]
    end_tone: Annotated[int, _flag("sound: control has ended")]
    csf_active: Annotated[int, _coded("the correction under way", *_CORRECTIONS)]
    speed_request: Annotated[float, Signal("to drive and brakes while parking", "m/s")]
    stop_request: Annotated[int, _flag("brake to a standstill now")]
    hold_request: Annotated[int, _flag("keep the vehicle from rolling")]
    parking_brake_request: Annotated[int, _flag("apply the parking brake")]
    b1_reason: Annotated[Reason, _named("why lane keeping is not active", Reason)]
    park_reason: Annotated[Reason, _named("why Category A is not active", Reason)]
    csf_reason: Annotated[Reason, _named("why no correction is under way", Reason)]


def _declared(holder: type) -> dict[str, Signal]:
    hints = get_type_hints(holder, include_extras=True)
    return {name: get_args(hint)[1] for name, hint in hints.items()}


INPUTS = _declared(Inputs)
OUTPUTS = _declared(Outputs)
SIGNALS = INPUTS | OUTPUTS

SLOTS = {name: slot for slot, name in enumerate(SIGNALS)}
"""Each signal's place in the flat array of floats that the kernel and the codec share."""
