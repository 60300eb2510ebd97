"""The controller's reasons in words, each with its paragraph of UN R79."""

from acsf_ctrl.signals import Reason

REASONS = {
    Reason.NONE: "all conditions hold",
    Reason.SWITCHED_OFF: "switched off",
    Reason.IGNITION_OFF: "the ignition is off",
    Reason.HANDS_OFF: "hands off for too long",
    Reason.AWAITING_INPUTS: "inputs have not arrived yet",
    Reason.INPUT_INVALID: "an input is invalid",
    Reason.STEERING_FAILED: "the power steering has failed",
    Reason.SENSORS_FAILED: "a sensor has failed",
    Reason.BRAKES_FAILED: "the brakes have failed",
    Reason.DRIVE_FAILED: "the drive has failed",
    Reason.RECOVERING: "waiting for a second of health",
    Reason.PARKING: "a parking manoeuvre is under way",
    Reason.NO_MARKING: "a lane marking is not seen",
    Reason.INDICATOR: "the driver is indicating",
    Reason.TOO_SLOW: "below the speed range",
    Reason.TOO_FAST: "above the speed range",
    Reason.ENGAGING: "about to engage",
    Reason.AWAITING_PRESS: "waiting for a fresh press",
    Reason.DRIVER_STEERING: "the driver is steering",
    Reason.OBSTACLE: "an obstacle",
    Reason.PARKED: "the final position is reached",
    Reason.STOPPING: "still stopping",
    Reason.REMOTE_RELEASED: "the remote's button was released",
    Reason.REMOTE_LINK_LOST: "the link to the remote is lost",
    Reason.REMOTE_UNAUTHORISED: "the remote is not authorised",
    Reason.REMOTE_OUT_OF_RANGE: "the remote is out of range",
    Reason.DOOR_OPEN: "a door is open",
    Reason.TRUNK_OPEN: "the trunk is open",
    Reason.NO_REQUEST: "no correction is needed",
    Reason.LANE_KEEPING: "lane keeping is active",
    Reason.TIME_LIMIT: "the correction has reached its time limit",
    Reason.LANE_CHANGE: "the vehicle is between lanes, or about to be",
    Reason.AUTOMATED: "Category B2 or E is active",
    Reason.NO_MOTORWAY: "this is no motorway",
    Reason.NO_LANE: "there is no lane on that side",
    Reason.CRITICAL_GAP: "the gap in that lane is too short",
    Reason.REAR_SENSOR_FAILED: "the rear sensor is blind",
    Reason.FRONT_SENSOR_FAILED: "the front sensor is blind",
    Reason.WHEEL_NOT_HELD: "the wheel is not held",
    Reason.CANCELLED: "the driver has called it off",
    Reason.EXPIRED: "its time has run out",
    Reason.TIGHT_CURVE: "a curve is too tight",
    Reason.BOUNDARY_AHEAD: "a system boundary lies ahead",
    Reason.INATTENTIVE: "the driver is not watching the road",
    Reason.BELT_UNDONE: "the driver's belt is undone",
    Reason.SEAT_LEFT: "the driver's seat is empty",
    Reason.COLLISION_DANGER: "a collision is imminent",
    Reason.NEEDS_LANE_KEEPING: "lane keeping is not active",
}

FAILURES = frozenset(
    {
        Reason.INPUT_INVALID,
        Reason.STEERING_FAILED,
        Reason.SENSORS_FAILED,
        Reason.BRAKES_FAILED,
        Reason.DRIVE_FAILED,
        Reason.REAR_SENSOR_FAILED,
        Reason.FRONT_SENSOR_FAILED,
    }
)

_B1_PARAGRAPHS = {
    Reason.NONE: "5.6.2.2.1",
    Reason.SWITCHED_OFF: "5.6.2.1.2",
    Reason.IGNITION_OFF: "5.6.2.1.2",
    Reason.HANDS_OFF: "5.6.2.2.5",
    Reason.RECOVERING: "5.6.2.2.4",
} | dict.fromkeys(FAILURES, "5.6.2.2.4")

_PARKING_PARAGRAPHS = {
    Reason.SWITCHED_OFF: "5.6.1.1.3",
    Reason.DRIVER_STEERING: "5.6.1.1.3",
    Reason.TOO_FAST: "5.6.1.1.1",
    Reason.OBSTACLE: "5.6.1.1.4",
    Reason.PARKED: "5.6.1.1.5",
    Reason.REMOTE_RELEASED: "5.6.1.2.3",
    Reason.REMOTE_LINK_LOST: "5.6.1.2.3",
    Reason.REMOTE_OUT_OF_RANGE: "5.6.1.2.3",
    Reason.DOOR_OPEN: "5.6.1.2.4",
    Reason.TRUNK_OPEN: "5.6.1.2.4",
    Reason.REMOTE_UNAUTHORISED: "5.6.1.2.8",
}


def b1_paragraph(reason: Reason) -> str:
    return _B1_PARAGRAPHS.get(reason, "5.6.2.2.2")


def parking_paragraph(reason: Reason) -> str:
    return _PARKING_PARAGRAPHS.get(reason, "5.6.1.1.2")
