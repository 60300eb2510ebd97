"""Category A and remote parking. Annex 8 has no test for them; these follow 5.6.1."""

from collections.abc import Iterator
from functools import partial

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.procedures.procedure import KMH, Procedure
from acsf_ctrl.procedures.stage import Stage
from acsf_ctrl.signals import Inputs

_SPEED = 1.0  # m/s
_TURN = 0.1  # 1/m
_SLOPE = 0.18
_STANDING = (-0.01, 0.01)
_STARTED = ("park-deliberate-start", "park-indication", "park-speed")
_ENDED = (*_STARTED, "park-end-warning")


def procedures(calibration: Calibration) -> Iterator[Procedure]:
    yield Procedure("parking-in-car", "Reversing into a space, from the seat", park_in_car, _ENDED)
    yield Procedure(
        "parking-remote",
        "Reversing into a space by remote control, to the parking brake",
        park_remotely,
        (*_ENDED, "remote-continuous-hold", "remote-parking-brake", "remote-roll-away"),
        provokes=("park_done", "ignition"),
    )
    yield Procedure(
        "parking-overspeed",
        "The driver speeds up during a manoeuvre",
        speed_up,
        _ENDED,
    )
    too_far = calibration.parking.remote_range_m + 0.1
    causes: list[tuple[str, str, Inputs, str]] = [
        ("release", "the button is released", {"remote_hold": 0}, "remote-stop-release"),
        ("range", "the remote is too far away", {"remote_distance": too_far}, "remote-stop-range"),
        ("link", "the link is lost", {"remote_linked": 0}, "remote-stop-link"),
        (
            "authority",
            "the remote is not authorised",
            {"remote_authorised": 0},
            "remote-authorised",
        ),
        ("door", "a door is opened", {"door_open": 1}, "remote-stop-door"),
        ("trunk", "the trunk is opened", {"trunk_open": 1}, "remote-stop-door"),
        ("obstacle", "there is an obstacle", {"obstacle": 1}, "park-obstacle-stop"),
        ("switch", "it is switched off", {"park_switch": 0}, "park-deactivation"),
    ]
    for name, story, cause, requirement in causes:
        yield Procedure(
            f"parking-stop-{name}",
            f"A remote manoeuvre stops because {story}",
            partial(be_stopped, cause=cause, remote=True),
            (requirement, "park-end-warning"),
            provokes=tuple(cause),
        )
    yield Procedure(
        "parking-stop-obstacle-in-car",
        "A manoeuvre from the seat stops because there is an obstacle",
        partial(be_stopped, cause={"obstacle": 1}, remote=False),
        ("park-obstacle-stop", "park-end-warning"),
        provokes=("obstacle",),
    )
    for word, slope in (("uphill", _SLOPE), ("downhill", -_SLOPE)):
        yield Procedure(
            f"parking-hold-{word}",
            f"A remote manoeuvre pauses and ends {word}, on {_SLOPE:.0%}".replace("%", " %"),
            pause_on_slope,
            ("remote-roll-away", "remote-stop-release"),
            {"slope": slope},
        )


def park_in_car(rig: Stage) -> None:
    start(rig, remote=False)
    _reverse_into_space(rig)
    rig.set(brake_pedal=1)
    rig.wait(4)


def park_remotely(rig: Stage) -> None:
    start(rig, remote=True)
    _reverse_into_space(rig)
    rig.wait(1)
    rig.set(remote_hold=0, ignition=0)
    rig.wait(4)


def speed_up(rig: Stage) -> None:
    start(rig, remote=False)
    rig.set(park_speed=20 / KMH)
    rig.wait(6)
    rig.cruise(16 / KMH, accel=0.5)
    rig.insist("The vehicle passes 15 km/h", rig.wait_until(timeout=15, speed=(15 / KMH, 99)))
    rig.wait(3)


def be_stopped(rig: Stage, cause: Inputs, remote: bool) -> None:
    start(rig, remote=remote)
    get_moving(rig)
    rig.set(**cause)
    note_stopping_distance(rig)
    rig.wait(3)


def pause_on_slope(rig: Stage) -> None:
    start(rig, remote=True)
    get_moving(rig)
    rig.set(park_speed=0)
    rig.insist("The vehicle pauses", rig.wait_until(timeout=5, speed=(-0.03, 0.03)))
    rig.wait(4)
    get_moving(rig)
    rig.set(remote_hold=0)
    note_stopping_distance(rig)
    rig.wait(5)


def start(rig: Stage, *, remote: bool) -> None:
    """The vehicle stands on its brake until a fresh press starts the manoeuvre."""
    rig.let_go()
    rig.set(lane_left_seen=0, lane_right_seen=0, brake_pedal=1, park_switch=1)
    if remote:
        if rig.coupling.harness.lacks_key:
            rig.insist("The rig has the ECU's key", False, "give --key")
        rig.set(remote_linked=1, remote_authorised=1)
        rig.set(remote_distance=rig.calibration.parking.remote_range_m / 2)
    rig.wait(1.5)
    rig.set(**(Inputs(remote_hold=1) if remote else Inputs(park_start=1)))
    rig.insist("The manoeuvre starts", rig.wait_until(timeout=5, park_mode=2))
    rig.wait(0.3)
    rig.set(park_start=0, brake_pedal=0)


def get_moving(rig: Stage) -> None:
    rig.set(park_speed=_SPEED)
    rig.wait(4)
    speed = rig["speed"]
    moving = rig["park_mode"] == 2 and speed > _SPEED / 2
    rig.insist("The vehicle is moving under control", moving, f"{speed * KMH:.1f} km/h")


def note_stopping_distance(rig: Stage) -> None:
    """The regulation sets no distance. Whether it stopped at once is the checker's to say."""
    time, distance, speed = rig.time, rig["distance"], rig["speed"]
    stood = rig.wait_until(timeout=5, speed=_STANDING)
    rig.note(
        f"Stopping distance from {speed * KMH:.1f} km/h: {rig['distance'] - distance:.2f} m, "
        + (f"in {rig.time - time:.2f} s." if stood else "and still moving after 5 s.")
    )


def _reverse_into_space(rig: Stage) -> None:
    for curvature in (-_TURN, _TURN):
        rig.set(park_speed=-_SPEED, park_curvature=curvature)
        arrived = rig.wait_until(timeout=15, distance=(rig["distance"] + 4, 1e9))
        rig.insist("The vehicle follows the planner for 4 m", arrived)
    rig.set(park_speed=0, park_curvature=0)
    rig.insist("The vehicle comes to a stand", rig.wait_until(timeout=5, speed=_STANDING))
    sideways = abs(rig["offset"])
    rig.expect("It has moved sideways into the space", sideways > 0.8, f"{sideways:.2f} m")
    rig.wait(0.5)
    rig.set(park_done=1)
    rig.wait(0.5)
