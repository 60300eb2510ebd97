"""Starting points for the open-loop tests of Categories B2, C, D and E."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tests.kernel.drive import ACTIVE, Columns, Drive, lane_keeping

SPEED = 30.0
MOTORWAY = {"motorway": 1, "left_lane_exists": 1}
SLOW_LEAD = {"set_speed": SPEED, "lead_distance": 80, "lead_speed": 25}
LEFT, RIGHT = 1, -1
YELLOW, RED = 1, 2
MINIMUM_RISK, EMERGENCY = 1, 2
HALF_LANE, HALF_WIDTH = 1.75, 0.925
STILL = 120
"""The fewest ticks from the indicator to the first movement."""
MOVING = 200
"""Long enough for the movement to begin, if the change is allowed."""
AT_MARKING = 380


def changer(category: str = "C", speed: float = SPEED, **keys: Any) -> Drive:
    """Lane keeping is active between two free lanes, and lane changes have been selected."""
    drive = lane_keeping(speed, lane_change={"categories": [category], **keys})
    drive.run(2, change_switch=1, right_lane_exists=category == "C", **MOTORWAY)
    return drive


def standby(category: str = "E", speed: float = SPEED, **keys: Any) -> Drive:
    """B2 or E is selected, in the right-hand lane of a motorway."""
    drive = Drive(automated={"category": category, **keys})
    drive.run(3, speed=speed, auto_switch=1, **MOTORWAY)
    return drive


def automated(category: str = "E", speed: float = SPEED, **keys: Any) -> Drive:
    drive = standby(category, speed, **keys)
    assert drive.tick(auto_start=1)["auto_mode"] == ACTIVE
    drive.tick(auto_start=0)
    return drive


def sideways(start: int, stop: int, side: int = LEFT, speed: float = SPEED) -> Columns:
    """What the camera sees in these ticks of a lane change that reaches the marking on time."""
    ticks = np.arange(start, stop)
    room = HALF_LANE - HALF_WIDTH
    knots = [STILL, AT_MARKING, AT_MARKING + 300], [0, room, 2 * HALF_LANE]
    moved = np.interp(ticks, *knots)
    rate = (moved - np.interp(ticks - 1, *knots)) * 100
    offset = side * np.where(moved > HALF_LANE, moved - 2 * HALF_LANE, moved)
    return {
        "lane_left": HALF_LANE - offset,
        "lane_right": HALF_LANE + offset,
        "lane_heading": side * rate / speed,
    }


def first(flags: ArrayLike) -> int:
    assert np.any(flags)
    return int(np.flatnonzero(flags)[0])
