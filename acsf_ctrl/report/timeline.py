"""The rows of a run's timeline: what the driver did, and what the system showed."""

from collections.abc import Container
from dataclasses import dataclass

from acsf_ctrl.report.margins import is_judged, is_number
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.report.symbols import BLUE, GREEN, GREY, RED, SYMBOLS, YELLOW, Symbol
from acsf_ctrl.results import Run
from acsf_ctrl.signals import INPUTS, Phase

_INPUT = "#b9c2cc"
_ARRIVAL_S = 1.0  # a signal that is invalid only at first has merely not arrived yet


@dataclass(frozen=True)
class Row:
    """A bar wherever `signal` has the value `code`. The requirement `deadline` says by when."""

    label: str
    signal: str
    code: int = 1
    colour: str = _INPUT
    symbol: Symbol | None = None
    deadline: str = ""

    @property
    def is_output(self) -> bool:
        return self.signal not in INPUTS


def _lamp(label: str, signal: str, symbol: str, code: int = 1, deadline: str = "") -> Row:
    return Row(label, signal, code, SYMBOLS[symbol].colour, SYMBOLS[symbol], deadline)


ROWS = (
    Row("Ignition off", "ignition", 0),
    Row("B1 switched on", "b1_switch"),
    Row("Hands on the wheel", "hands_on"),
    Row("Indicator left", "indicator", 1),
    Row("Indicator right", "indicator", -1),
    Row("Left marking unseen", "lane_left_seen", 0),
    Row("Right marking unseen", "lane_right_seen", 0),
    Row("Steering failed", "steering_ok", 0),
    Row("Sensors failed", "sensors_ok", 0),
    Row("Brakes failed", "brakes_ok", 0),
    Row("Drive failed", "drive_ok", 0),
    Row("Start button", "park_start"),
    Row("Remote linked", "remote_linked"),
    Row("Remote authorised", "remote_authorised"),
    Row("Remote held", "remote_hold"),
    Row("Brake pedal", "brake_pedal"),
    Row("Obstacle", "obstacle"),
    Row("Door open", "door_open"),
    Row("Trunk open", "trunk_open"),
    Row("Final position", "park_done"),
    Row("Activation button", "auto_start"),
    Row("Proposal confirmed", "change_answer", 1),
    Row("Proposal refused", "change_answer", -1),
    Row("Driver inattentive", "driver_attentive", 0),
    Row("Belt undone", "belt_fastened", 0),
    Row("Seat left", "seat_occupied", 0),
    Row("Front sensor failed", "front_sensor_ok", 0),
    Row("Rear sensor failed", "rear_sensor_ok", 0),
    Row("B2/E standby", "auto_mode", 1, GREY),
    Row("B2/E active", "auto_mode", 2, GREEN),
    Row("Attention warning", "attention_warning", 1, YELLOW),
    Row("Transition demand", "transition_demand", 1, YELLOW),
    Row("Transition demand, red", "transition_demand", 2, RED),
    _lamp("Transition tone", "transition_tone", "tone"),
    _lamp("Transition tone, urgent", "transition_tone", "tone", 2),
    _lamp("Status tone", "status_tone", "tone"),
    Row("Speed control", "accel_active", 1, BLUE),
    Row("Minimum risk manoeuvre", "auto_manoeuvre", 1, RED),
    Row("Emergency manoeuvre", "auto_manoeuvre", 2, RED),
    Row("Hazard lights", "hazard_lights", 1, YELLOW),
    Row("C/D standby", "change_mode", 1, GREY),
    Row("C/D active", "change_mode", 2, GREEN),
    *(
        Row(f"Change: {each.name.lower()}", "change_phase", each.value, GREEN)
        for each in Phase
        if each
    ),
    Row("Change suppressed", "change_warning", 1, YELLOW),
    Row("Change to the left", "change_side", 1, GREY),
    Row("Change to the right", "change_side", -1, GREY),
    Row("Cancels the indicator", "indicator_cancel", 1, BLUE),
    Row("Indicates left", "indicator_request", 1, BLUE),
    Row("Indicates right", "indicator_request", -1, BLUE),
    _lamp("B1 standby", "b1_mode", "standby"),
    _lamp("B1 active", "b1_mode", "active", 2, "hands-deactivation"),
    _lamp("B1 standby lamp", "b1_lamp", "standby"),
    _lamp("B1 active lamp", "b1_lamp", "active", 2),
    _lamp("Unavailable", "unavailable_lamp", "unavailable"),
    _lamp("Failure", "failure_warning", "failure"),
    _lamp("Boundary warning", "boundary_warning", "boundary"),
    _lamp("Boundary tone", "boundary_tone", "tone"),
    _lamp("Hands-off warning", "hands_warning", "hands", deadline="hands-optical"),
    _lamp("Hands-off warning, red", "hands_warning", "hands_red", 2, "hands-red"),
    _lamp("Hands-off tone", "hands_tone", "tone", deadline="hands-acoustic"),
    _lamp("Emergency tone", "emergency_tone", "tone"),
    Row("Lane correction", "csf_active", 1, GREEN),
    Row("Stability correction", "csf_active", 2, GREEN),
    _lamp("CSF lamp", "csf_lamp", "csf"),
    _lamp("CSF tone", "csf_tone", "tone", deadline="csf-long-tone"),
    Row("Parking standby", "park_mode", 1, GREY),
    _lamp("Parking active", "park_mode", "parking", 2),
    _lamp("Parking lamp", "park_lamp", "parking"),
    Row("Parking ended", "park_end_lamp", 1, YELLOW),
    _lamp("End tone", "end_tone", "tone"),
    Row("Remote: operating", "remote_lamp", 1, GREEN),
    Row("Remote: stopped", "remote_lamp", 2, RED),
    Row("Steering request", "steer_active", 1, BLUE),
    Row("Stop request", "stop_request", 1, BLUE),
    Row("Hold request", "hold_request", 1, BLUE),
    Row("Parking brake request", "parking_brake_request", 1, BLUE),
)


def deadlines_of(run: Run) -> dict[str, float]:
    """When each judged requirement fell due. A failure's time is that of its first breach."""
    return {
        each.id: each.time + max(each.margin, 0)
        for each in run.findings
        if is_judged(each) and is_number(each.time) and is_number(each.margin)
    }


def rows_of(sketch: Sketch, deadlines: Container[str]) -> list[Row]:
    """Only those in which something happens or should have, be it that the signal is lost."""
    arrived = sketch.edges[0] + _ARRIVAL_S
    return [
        row
        for row in ROWS
        if len(sketch.spans(row.signal, row.code))
        or row.deadline in deadlines
        or (sketch.spans(row.signal, None) > arrived).any()
    ]
