"""Every control, declared once: the page is laid out from these, and commands are held to them."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeGuard

Value = bool | float | str
Settings = dict[str, Value]


class Option(NamedTuple):
    value: float | str
    label: str
    key: str


class Control(NamedTuple):
    """A `hold` acts while it is down. A slider's `keys` step it down and up."""

    name: str
    label: str
    kind: Literal["switch", "hold", "choice", "slider", "action"]
    keys: tuple[str, ...] = ()
    initial: Value = False
    options: tuple[Option, ...] = ()
    top: float = 0
    step: float = 0
    unit: str = ""

    def accepts(self, value: object) -> TypeGuard[Value]:
        if self.kind == "choice":
            return not isinstance(value, bool) and any(value == o.value for o in self.options)
        if self.kind == "slider":
            number = isinstance(value, int | float) and not isinstance(value, bool)
            return number and 0 <= value <= self.top  # type: ignore[operator]
        return isinstance(value, bool)


def _switch(name: str, label: str, key: str, *, on: bool = False) -> Control:
    return Control(name, label, "switch", (key,), on)


def _hold(name: str, label: str, key: str) -> Control:
    return Control(name, label, "hold", (key,))


def _choice(name: str, label: str, initial: float, *options: tuple[float, str, str]) -> Control:
    return Control(name, label, "choice", (), initial, tuple(Option(*each) for each in options))


PAUSE = _switch("paused", "Pause", " ")
RATE = _choice("rate", "Pace", 1, *((x, f"{x}x", str(n)) for n, x in enumerate((1, 2, 5, 20), 1)))
RESTART = Control("restart", "Restart", "action", ("0",))

PANELS: Mapping[str, tuple[Control, ...]] = {
    "Driver": (
        _switch("hands", "Hands on", "h", on=True),
        _hold("brake_pedal", "Brake", "b"),
        _hold("steer_left", "Steer left", "ArrowLeft"),
        _hold("steer_right", "Steer right", "ArrowRight"),
        _choice("indicator", "Indicate", 0, (1, "Left", "q"), (0, "Off", "w"), (-1, "Right", "e")),
        Control("kmh", "Speed", "slider", ("ArrowDown", "ArrowUp"), 80, (), 200, 5, "km/h"),
    ),
    "Switches": (
        _switch("ignition", "Ignition", "i", on=True),
        _switch("b1_switch", "Lane keeping", "l", on=True),
        _switch("csf_switch", "Corrective steering", "c", on=True),
        _switch("park_switch", "Parking", "p"),
    ),
    "Road and faults": (
        _choice("curve", "Curve", 0, (1, "Left", "a"), (0, "None", "s"), (-1, "Right", "d")),
        _switch("tight", "Too tight", "t"),
        _switch("unmarked", "No markings", "v"),
        _switch("steering_failed", "Steering fault", "f"),
        _switch("obstacle", "Obstacle", "g"),
        _switch("door_open", "Door open", "o"),
        _switch("trunk_open", "Trunk open", "u"),
    ),
    "Parking": (
        _hold("remote_hold", "Remote's dead-man button", "r"),
        Control("remote_distance", "Distance", "slider", (",", "."), 2, (), 10, 0.5, "m"),
        _hold("park_start", "Start in the car", "n"),
        _hold("park_done", "Parked", "y"),
    ),
}


def tampering(index: int) -> Control:
    """What becomes of one message. Its keys act on the message that is selected."""
    options = Option("", "", ""), Option("cut", "Cut", "x"), Option("corrupt", "Corrupt", "z")
    return Control(f"message{index}", "", "choice", initial="", options=options)


def scrubber(seconds: float) -> Control:
    return Control("position", "Position", "slider", ("ArrowLeft", "ArrowRight"), 0, (), seconds, 5)
