"""The invariants by name. The `watch_*` modules state them."""

from enum import IntEnum
from typing import Any

from acsf_ctrl.jit import inlined

WORDING = {
    "NO_NAN": "every output is finite",
    "IDLE": "no steering, speed or acceleration request from a function that is off or in standby",
    "SWITCH_OFF": "switching off, or the ignition, ends an active function in that tick",
    "OFF_STAYS_OFF": "a function stays off until its switch reads on, also through a drop-out",
    "ONE_AT_A_TIME": "one function is in control; only a stability correction overlays another",
    "OWNER_STEERS": "steering sets off the way that the function with priority asks",
    "ENVELOPE": "at most 50 N and 3 m/s² are commanded, and nothing of a failed steering",
    "FAILURE_SHOWN": "a failure of a function that is switched on is shown in that tick",
    "B1_CONDITIONS": "lane keeping is active only under its conditions",
    "B1_GOES_ON": "lane keeping stays active while its conditions hold, also on a marking",
    "B1_BOUNDARY": "a tyre on a marking, with no driver steering, is warned of",
    "B1_END_TONE": "losing lane keeping with hands off, not by the driver's doing, sounds",
    "HANDS_WARNINGS": "hands off is warned of by both deadlines, until the wheel is held",
    "HANDS_DEACTIVATION": "hands off ends in deactivation by the deadline, whatever else happens",
    "HANDS_EMERGENCY": "the emergency tone follows for its time, or until the wheel is held",
    "B1_REARMING": "after that, only switching off and on brings lane keeping back",
    "CSF_CONDITIONS": "a correction needs its cause and healthy inputs",
    "CSF_LIMITED": "an intervention ends within its time limit",
    "CSF_LAMP": "the lamp is on through an intervention, and for its least time",
    "CSF_LONG": "a long lane intervention sounds to its end",
    "CSF_REPEATED": "a repeated lane intervention without the driver sounds throughout",
    "CSF_ESCALATION": "from the third on, the tone outlasts the one before",
    "PARK_FRESH_PRESS": "a manoeuvre starts only on a fresh press, and not during a stop",
    "PARK_CONDITIONS": "a manoeuvre runs only under its conditions, and asks for 10 km/h at most",
    "REMOTE_CONDITIONS": "no remote movement without hold, link, authority, range and shut doors",
    "PARK_STOP": "an obstacle or the end of a remote manoeuvre requests a stop, until standstill",
    "PARK_END_SHOWN": "every end of a manoeuvre is signalled",
    "REMOTE_HOLD": "a standing vehicle is held from a remote start until it is secured",
    "PARKING_BRAKE": "parked, and the ignition off, requests the parking brake",
    "AUTO_FRESH_PRESS": "B2 and E start only on a fresh press under their conditions",
    "AUTO_DRIVER_ENDS": "B2 and E end when the driver steers or switches off, and never else",
    "AUTO_DEMAND": "a cause for a hand-over raises a demand, which then stands",
    "AUTO_MINIMUM_RISK": "an unanswered demand, or inattention, ends in a manoeuvre in time",
    "CHANGE_ARMING": "C and D are off in each ignition cycle until their switch goes on",
    "CHANGE_DELIBERATE": "a lane change needs a fresh indicator, a fresh confirmation, or E",
    "CHANGE_CONDITIONS": "the vehicle moves over only when announced and allowed, into a gap",
    "CHANGE_ENDS": "a lane change ends in bounded time",
}

Rule = IntEnum("Rule", list(WORDING), start=0)

MET, BROKEN = 0, 1
"""A tally has a bit for each rule whose premise this tick met, and for each rule broken so far."""


@inlined
def require(tally: Any, rule: Rule, premise: bool, holds: bool) -> None:
    if premise:
        tally[MET] |= 1 << rule.value
        if not holds:
            tally[BROKEN] |= 1 << rule.value
