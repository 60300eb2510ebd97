"""Every input and output, declared once. SI units, ISO 8855 axes: left is positive."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Annotated, TypedDict, get_args, get_type_hints

TICKS_PER_SECOND = 100
TICK_S = 1 / TICKS_PER_SECOND
TICK_US = 1_000_000 // TICKS_PER_SECOND

FAR = 1000.0
"""The distance, in m, that stands for "nothing within the sensor's range"."""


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
    LANE_CHANGE = 31
    AUTOMATED = 32
    NO_MOTORWAY = 33
    NO_LANE = 34
    CRITICAL_GAP = 35
    REAR_SENSOR_FAILED = 36
    FRONT_SENSOR_FAILED = 37
    WHEEL_NOT_HELD = 38
    CANCELLED = 39
    EXPIRED = 40
    TIGHT_CURVE = 41
    BOUNDARY_AHEAD = 42
    INATTENTIVE = 43
    BELT_UNDONE = 44
    SEAT_LEFT = 45
    COLLISION_DANGER = 46
    NEEDS_LANE_KEEPING = 47


class Phase(IntEnum):
    """The codes of `change_phase`."""

    NONE = 0
    PROPOSED = 1  # Category D, until the driver answers
    ANNOUNCED = 2  # indicating, with no lateral movement yet
    APPROACHING = 3  # moving towards the marking
    CROSSING = 4  # from a front tyre at the marking until the rear wheels are across
    RETURNING = 5  # aborted


@dataclass(frozen=True)
class Signal:
    """`codes` names each value of a discrete signal; it is None for a continuous one.

    A `later` signal belongs to the categories that the 02 series leaves out: B2, C, D and E.
    """

    meaning: str
    unit: str = ""
    rest: float = 0.0
    codes: dict[int, str] | None = None
    later: bool = False

    @property
    def is_flag(self) -> bool:
        return self.codes is not None and set(self.codes) == {0, 1}


def _flag(meaning: str, rest: float = 0.0) -> Signal:
    return Signal(meaning, rest=rest, codes={0: "no", 1: "yes"})


def _coded(meaning: str, *names: str) -> Signal:
    return Signal(meaning, codes=dict(enumerate(names)))


def _named(meaning: str, names: type[IntEnum]) -> Signal:
    return Signal(meaning, codes={code.value: code.name.lower() for code in names})


def _side(meaning: str) -> Signal:
    return Signal(meaning, codes={-1: "right", 0: "off", 1: "left"})


def _distance(meaning: str) -> Signal:
    return Signal(meaning, "m", rest=FAR, later=True)


def _speed(meaning: str) -> Signal:
    return Signal(meaning, "m/s", later=True)


def _later(signal: Signal) -> Signal:
    return replace(signal, later=True)


_ANSWERS = {-1: "refuse", 0: "none", 1: "confirm"}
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
    indicator: Annotated[float, _side("the stalk")]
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

    change_switch: Annotated[float, _later(_flag("Categories C and D selected, a level"))]
    change_answer: Annotated[float, _later(Signal("to a proposal", codes=_ANSWERS))]
    auto_switch: Annotated[float, _later(_flag("Category B2 or E selected, a level"))]
    auto_start: Annotated[float, _later(_flag("the button that activates it"))]
    set_speed: Annotated[float, _speed("what the driver wants; 0 for the speed at activation")]
    driver_attentive: Annotated[float, _later(_flag("watching the road", rest=1))]
    belt_fastened: Annotated[float, _later(_flag("the driver's", rest=1))]
    seat_occupied: Annotated[float, _later(_flag("the driver's", rest=1))]
    front_sensor_ok: Annotated[float, _later(_flag("it sees traffic ahead", rest=1))]
    rear_sensor_ok: Annotated[float, _later(_flag("it sees traffic beside and behind", rest=1))]
    lead_distance: Annotated[float, _distance("front bumper to the next object in this lane")]
    lead_speed: Annotated[float, _speed("of that object")]
    left_front_distance: Annotated[float, _distance("next lane, ahead; negative alongside")]
    left_front_speed: Annotated[float, _speed("of that vehicle")]
    left_rear_distance: Annotated[float, _distance("next lane, behind; negative alongside")]
    left_rear_speed: Annotated[float, _speed("of that vehicle")]
    right_front_distance: Annotated[float, _distance("next lane, ahead; negative alongside")]
    right_front_speed: Annotated[float, _speed("of that vehicle")]
    right_rear_distance: Annotated[float, _distance("next lane, behind; negative alongside")]
    right_rear_speed: Annotated[float, _speed("of that vehicle")]
    left_clearance: Annotated[float, _later(Signal("to a vehicle alongside", "m", rest=5))]
    right_clearance: Annotated[float, _later(Signal("to a vehicle alongside", "m", rest=5))]
    motorway: Annotated[float, _later(_flag("a road with separated carriageways"))]
    left_lane_exists: Annotated[float, _later(_flag("one that the vehicle may change into"))]
    right_lane_exists: Annotated[float, _later(_flag("one that the vehicle may change into"))]
    curve_distance: Annotated[float, _distance("to where the tightest curve in view sets in")]
    curve_curvature: Annotated[float, _later(Signal("of that curve", "1/m"))]
    marking_end_distance: Annotated[float, _distance("to where a marking is missing")]
    boundary_distance: Annotated[float, _distance("to another boundary, such as road works")]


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

    change_mode: Annotated[Mode, _later(_named("Categories C and D, and their tell-tale", Mode))]
    change_phase: Annotated[Phase, _later(_named("of a lane change, in any category", Phase))]
    change_side: Annotated[int, _later(_side("of that lane change"))]
    change_warning: Annotated[int, _later(_flag("lamp and sound: a lane change is suppressed"))]
    indicator_request: Annotated[int, _later(_side("to the direction indicators"))]
    indicator_cancel: Annotated[int, _later(_flag("cancel the driver's indicator"))]
    auto_mode: Annotated[Mode, _later(_named("Category B2 or E, and its tell-tale", Mode))]
    auto_manoeuvre: Annotated[int, _later(_coded("under way", "none", "minimum_risk", "emergency"))]
    status_tone: Annotated[int, _later(_flag("sound: `auto_mode` has changed"))]
    attention_warning: Annotated[int, _later(_flag("lamp and sound: watch the road"))]
    transition_demand: Annotated[int, _later(_coded("lamp: take over", "none", "yellow", "red"))]
    transition_tone: Annotated[int, _later(_coded("sound: take over", "none", "calm", "urgent"))]
    hazard_lights: Annotated[int, _later(_flag("an indicator request goes before them"))]
    accel_active: Annotated[int, _later(_flag("drive and brakes are to follow `accel_request`"))]
    accel_request: Annotated[float, _later(Signal("along the road", "m/s²"))]
    change_reason: Annotated[Reason, _later(_named("why no lane change is under way", Reason))]
    auto_reason: Annotated[Reason, _later(_named("why B2 or E is not active", Reason))]
    transition_reason: Annotated[Reason, _later(_named("why the driver must take over", Reason))]


def _declared(holder: type) -> dict[str, Signal]:
    hints = get_type_hints(holder, include_extras=True)
    return {name: get_args(hint)[1] for name, hint in hints.items()}


INPUTS = _declared(Inputs)
OUTPUTS = _declared(Outputs)
SIGNALS = INPUTS | OUTPUTS
CORE_INPUTS = {name: signal for name, signal in INPUTS.items() if not signal.later}
CORE_OUTPUTS = {name: signal for name, signal in OUTPUTS.items() if not signal.later}

SLOTS = {name: slot for slot, name in enumerate(SIGNALS)}
"""Each signal's place in the flat array of floats that the kernel and the codec share."""
