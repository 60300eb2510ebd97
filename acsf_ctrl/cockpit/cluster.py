"""Which lamps are lit, what sounds, and what the display says, for one tick's outputs."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from acsf_ctrl.runtime.explanations import FAILURES, REASONS, b1_paragraph, parking_paragraph
from acsf_ctrl.signals import Mode, Reason

Row = Mapping[str, float]


class Lamp(NamedTuple):
    """`symbol` is a key of the report's `SYMBOLS`."""

    symbol: str
    label: str
    colour: str
    signal: str
    code: int = 1


class Headline(NamedTuple):
    symbol: str
    colour: str
    title: str
    detail: str = ""
    paragraph: str = ""


LAMPS = (
    Lamp("standby", "Standby", "white", "b1_lamp", Mode.STANDBY),
    Lamp("active", "Active", "green", "b1_lamp", Mode.ACTIVE),
    Lamp("unavailable", "Unavailable", "white", "unavailable_lamp"),
    Lamp("failure", "Failure", "yellow", "failure_warning"),
    Lamp("boundary", "Boundary", "yellow", "boundary_warning"),
    Lamp("csf", "CSF", "yellow", "csf_lamp"),
    Lamp("hands", "Hands", "yellow", "hands_warning"),
    Lamp("hands_red", "Hands now", "red", "hands_warning", 2),
    Lamp("parking", "Parking", "blue", "park_lamp", Mode.ACTIVE),
)
TONES = {
    "hands_tone": "Hands",
    "emergency_tone": "Emergency",
    "csf_tone": "Correction",
    "boundary_tone": "Boundary",
    "end_tone": "End",
}
SHOWN = (
    *dict.fromkeys(lamp.signal for lamp in LAMPS),
    *TONES,
    *("b1_mode", "b1_reason", "park_mode", "park_reason", "park_end_lamp", "remote_lamp"),
    *("csf_active", "steer_active", "stop_request", "hold_request", "parking_brake_request"),
)
_REQUESTS = {
    "stop_request": "stopping",
    "hold_request": "held",
    "parking_brake_request": "parking brake",
}


def lamps(row: Row) -> dict[str, str]:
    def state(lamp: Lamp) -> str:
        value = row[lamp.signal]
        return "unknown" if math.isnan(value) else "lit" if value == lamp.code else "dark"

    return {lamp.symbol: state(lamp) for lamp in LAMPS}


def tones(row: Row) -> list[str]:
    return [name for name in TONES if row[name] == 1]


def headline(row: Row) -> Headline:
    """The most urgent thing. The lamps show all of them."""
    b1, park = _reason(row["b1_reason"]), _reason(row["park_reason"])
    b1_why = ("", "") if b1 is None else (REASONS[b1], b1_paragraph(b1))
    park_why = ("", "") if park is None else (REASONS[park], parking_paragraph(park))
    failure = b1_why if b1 in FAILURES else park_why if park in FAILURES else ("", "")
    ended = row["park_end_lamp"] == 1 or row["remote_lamp"] == 2
    candidates = [
        (
            row["emergency_tone"] == 1,
            Headline("tone", "red", "Take over now", "lane keeping is off", "5.6.2.2.5"),
        ),
        (
            row["hands_warning"] == 2,
            Headline("hands_red", "red", "Hold the wheel", "or lane keeping will end", "5.6.2.2.5"),
        ),
        (row["failure_warning"] == 1, Headline("failure", "yellow", "Failure", *failure)),
        (
            row["boundary_warning"] == 1,
            Headline("boundary", "yellow", "Steer", "lane keeping is at its limit", "5.6.2.2.3"),
        ),
        (row["hands_warning"] == 1, Headline("hands", "yellow", "Hold the wheel", "", "5.6.2.2.5")),
        (row["csf_lamp"] == 1, Headline("csf", "yellow", "Corrective steering", "", "5.1.6.1.1")),
        (ended, Headline("parking", "yellow", "Parking ended", *park_why)),
        (row["park_lamp"] == Mode.ACTIVE, Headline("parking", "blue", "Parking", "", "5.6.1.1.5")),
        (row["b1_lamp"] == Mode.ACTIVE, Headline("active", "green", "Lane keeping", *b1_why)),
        (row["park_mode"] == Mode.STANDBY, Headline("parking", "white", "Standby", *park_why)),
        (row["unavailable_lamp"] == 1, Headline("unavailable", "white", "Unavailable", *b1_why)),
        (row["b1_lamp"] == Mode.STANDBY, Headline("standby", "white", "Standby", *b1_why)),
        (row["b1_lamp"] == Mode.OFF, Headline("", "grey", "Lane keeping off", *b1_why)),
    ]
    unknown = Headline("", "grey", "Mode unknown", "there is no valid b1_mode")
    return next((line for applies, line in candidates if applies), unknown)


def parking_status(row: Row) -> str:
    """The remote's lamp, and what is asked of the brakes."""
    remote = {1.0: ["remote operating"], 2.0: ["remote stopped"]}.get(row["remote_lamp"], [])
    return " · ".join([*remote, *(word for name, word in _REQUESTS.items() if row[name] == 1)])


def _reason(code: float) -> Reason | None:
    return None if math.isnan(code) else Reason(int(code))
