"""A trace as events that a person can read: time, what changed, why, paragraph."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.runtime.explanations import FAILURES, REASONS, b1_paragraph, parking_paragraph
from acsf_ctrl.signals import INPUTS, OUTPUTS, Mode, Phase, Reason
from acsf_ctrl.trace import Trace

Row = dict[str, float]

_DISCRETE = [name for name, signal in OUTPUTS.items() if signal.codes]
_POWER_UP = dict.fromkeys(_DISCRETE, 0.0) | dict.fromkeys(
    ["b1_reason", "park_reason"], float(Reason.SWITCHED_OFF)
)

_CHANGE = "later series 5.6.4"

# What each lamp, tone and request is called, and the paragraph that asks for it.
_SIGNS = {
    "hands_tone": ("hands-off tone", "5.6.2.2.5"),
    "emergency_tone": ("emergency tone", "5.6.2.2.5"),
    "boundary_warning": ("boundary lamp and tone", "5.6.2.2.3"),
    "failure_warning": ("failure warning", "5.6.2.2.4"),
    "unavailable_lamp": ("unavailable lamp", "5.6.2.2.2"),
    "csf_lamp": ("correction lamp", "5.1.6.1.1"),
    "csf_tone": ("correction tone", "5.1.6.1.2"),
    "stop_request": ("stop request", ""),
    "hold_request": ("hold request", "5.6.1.2.6"),
    "parking_brake_request": ("parking brake request", "5.6.1.2.5"),
    "park_end_lamp": ("end-of-manoeuvre lamp", "5.6.1.1.5"),
    "end_tone": ("end tone", ""),
    "change_warning": ("lane change warning", _CHANGE),
    "indicator_request": ("indicator", _CHANGE),
    "attention_warning": ("attention warning", "draft 5.6.1.2.6"),
    "hazard_lights": ("hazard lights", "draft 5.6.1.6"),
}


class Event(NamedTuple):
    time: float | str
    what: str
    why: str
    paragraph: str

    def __str__(self) -> str:
        time = self.time if isinstance(self.time, str) else f"{self.time:.2f}"
        return f"{time:>8}  {self.what:<30}  {self.why:<42}  {self.paragraph}".rstrip()


HEADING = Event("time/s", "event", "why", "UN R79")


class Timeline:
    """Takes a trace stretch by stretch."""

    def __init__(self, calibration: Calibration) -> None:
        self._hands = calibration.hands
        self._last = _POWER_UP

    def events(self, trace: Trace) -> Iterator[Event]:
        changed = np.zeros(trace.ticks, np.bool_)
        for name in _DISCRETE:
            changed |= np.diff(trace[name], prepend=self._last[name]) != 0
        for tick in np.flatnonzero(changed):
            before, now = self._last, {name: float(trace[name][tick]) for name in trace}
            self._last = now
            for what, why, paragraph in self._changes(before, now):
                yield Event(now["time"], what, why, paragraph)

    def _changes(self, before: Row, now: Row) -> Iterator[tuple[str, str, str]]:
        changed = {name for name in _DISCRETE if now[name] != before[name]}
        b1, park = Reason(int(now["b1_reason"])), Reason(int(now["park_reason"]))
        if "b1_mode" in changed or ("b1_reason" in changed and b1 != Reason.ENGAGING):
            yield f"lane keeping {_mode(now['b1_mode'])}", _words(b1, now), b1_paragraph(b1)
        if changed & {"park_mode", "park_reason"}:
            function = "remote parking" if now["remote_lamp"] else "parking"
            why = "a fresh press" if park == Reason.NONE else _words(park, now)
            yield f"{function} {_mode(now['park_mode'])}", why, parking_paragraph(park)
        if "csf_active" in changed:
            yield *_correction(now), "2.3.4.2"
        yield from _later_changes(now, changed)
        if "hands_warning" in changed:
            yield *self._hands_warning(now), "5.6.2.2.5"
        for name, (label, paragraph) in _SIGNS.items():
            if name in changed:
                why = _why_on(name, now, changed) if now[name] else _why_off(name, now)
                if name == "stop_request":
                    paragraph = parking_paragraph(park)
                yield f"{label} {'on' if now[name] else 'off'}", why, paragraph
        if "remote_lamp" in changed:
            shown = ("dark", "shows operating", "shows stopped")[int(now["remote_lamp"])]
            yield f"remote's lamp {shown}", "", "5.6.1.1.5"

    def _hands_warning(self, now: Row) -> tuple[str, str]:
        if now["hands_warning"] == 0:
            off = now["b1_mode"] == Mode.OFF
            return "hands-off warning off", "lane keeping is off" if off else "the wheel is held"
        if now["change_mode"] == Mode.ACTIVE:
            return "hands-off warning on", "hands off during a lane change"
        if now["hands_warning"] == 1:
            return "hands-off warning on", f"hands off for nearly {self._hands.optical_s:g} s"
        return "hands-off warning red", f"hands off for nearly {self._hands.acoustic_s:g} s"


def _mode(mode: float) -> str:
    return Mode(int(mode)).name.lower()


def _words(reason: Reason, now: Row) -> str:
    invalid = [name for name in INPUTS if name in now and not _is_valid(name, now[name])]
    if reason != Reason.INPUT_INVALID or not invalid:
        return REASONS[reason]
    more = f" and {len(invalid) - 2} more" if len(invalid) > 2 else ""
    return f"invalid: {', '.join(invalid[:2])}{more}"


def _is_valid(name: str, value: float) -> bool:
    codes = INPUTS[name].codes
    return value in codes if codes else math.isfinite(value)


def _correction(now: Row) -> tuple[str, str]:
    if now["csf_active"] == 0:
        return "correction ends", _words(Reason(int(now["csf_reason"])), now)
    if now["csf_active"] == 2:
        return "stability correction begins", "requested"
    return "lane correction begins", "requested" if now.get("csf_request") == 1 else "drifting out"


def _later_changes(now: Row, changed: set[str]) -> Iterator[tuple[str, str, str]]:
    def words(reason: str) -> str:
        return _words(Reason(int(now[reason])), now)

    if "auto_mode" in changed:
        yield f"automated driving {_mode(now['auto_mode'])}", words("auto_reason"), "draft 5.6.1.1"
    if "change_mode" in changed:
        yield f"lane change assist {_mode(now['change_mode'])}", words("change_reason"), _CHANGE
    if "change_phase" in changed:
        phase, side = Phase(int(now["change_phase"])), "left" if now["change_side"] > 0 else "right"
        what = f"lane change {phase.name.lower()}" if phase else "lane change ends"
        yield what, f"to the {side}" if phase else "", _CHANGE
    if "transition_demand" in changed:
        level = ("off", "yellow", "red")[int(now["transition_demand"])]
        why = words("transition_reason") if now["transition_demand"] else ""
        yield f"transition demand {level}", why, "draft 5.6.1.5"
    if "auto_manoeuvre" in changed:
        kind = ("manoeuvre ends", "minimum risk manoeuvre", "emergency manoeuvre")
        why = words("transition_reason") if now["auto_manoeuvre"] else ""
        yield kind[int(now["auto_manoeuvre"])], why, "draft 5.6.1.6"


def _why_on(name: str, now: Row, changed: set[str]) -> str:
    functions = ("b1", "park", "csf", "transition", "auto", "change")
    b1, park, *_ = reasons = [Reason(int(now[f"{function}_reason"])) for function in functions]
    match name:
        case "emergency_tone":
            return "lane keeping has switched itself off"
        case "boundary_warning":
            return "a tyre at a marking, or a curve out of range"
        case "failure_warning":
            return next((_words(reason, now) for reason in reasons if reason in FAILURES), "")
        case "csf_tone":
            return "a repeated correction" if "csf_active" in changed else "a long correction"
        case "stop_request" | "park_end_lamp":
            return _words(park, now)
        case "hold_request":
            return (
                "standing" if now["auto_mode"] == Mode.ACTIVE else "standing, under remote control"
            )
        case "parking_brake_request":
            return "parked, with the ignition off"
        case "end_tone":
            return _words(b1 if "b1_mode" in changed else park, now)
    return ""


def _why_off(name: str, now: Row) -> str:
    if name == "hold_request" and now["parking_brake_request"]:
        return "the parking brake takes over"
    if name == "hold_request":
        return "asked to move" if now["speed_request"] else "the driver is braking"
    return "standstill" if name == "stop_request" else ""
