"""5.6.1.2: parking by remote control."""

from acsf_ctrl.checker.checks import Check, answered, promptly, within
from acsf_ctrl.checker.facts import ignition_off, magnitude
from acsf_ctrl.checker.manoeuvre import by_remote, park_active, remote_active, standing, stop
from acsf_ctrl.checker.monitor import monitor
from acsf_ctrl.checker.ticks import Ticks, fact
from acsf_ctrl.checker.truth import Truth, above
from acsf_ctrl.signals import Mode

_SETTLING = 50  # ticks in which a vehicle may rock on its brakes

_REMOTE = "park_mode remote_hold|remote_lamp"
_STOP = "stop_request|speed"


@monitor(
    "5.6.1.2.2",
    "remote-continuous-hold",
    "The vehicle is driven only while the remote's control is held.",
    needs="park_mode remote_hold",
)
def continuous_hold(t: Ticks) -> list[Check]:
    return [_driven_only_with(t, t.shows("remote_hold"))]


@monitor(
    "5.6.1.2.3",
    "remote-stop-release",
    "Letting go of the remote's control stops the vehicle at once.",
    needs=f"park_mode remote_hold {_STOP}",
)
def stop_on_release(t: Ticks) -> list[Check]:
    return stop(t, t.shows("remote_hold", 0), remote_active(t), t.never)


@monitor(
    "5.6.1.2.3",
    "remote-stop-range",
    "A remote beyond the declared range stops the vehicle at once.",
    needs=f"{_REMOTE} remote_distance {_STOP}",
)
def stop_out_of_range(t: Ticks) -> list[Check]:
    too_far = above(t.number("remote_distance"), t.declared.remote_range_m)
    return stop(t, too_far, remote_active(t), t.never)


@monitor(
    "5.6.1.2.3",
    "remote-stop-link",
    "Losing the link to the remote stops the vehicle at once.",
    needs=f"{_REMOTE} remote_linked {_STOP}",
)
def stop_without_link(t: Ticks) -> list[Check]:
    return stop(t, t.shows("remote_linked", 0), remote_active(t), t.never)


@monitor(
    "5.6.1.2.4",
    "remote-stop-door",
    "Opening a door or the trunk stops the vehicle at once.",
    needs=f"{_REMOTE} door_open|trunk_open {_STOP}",
)
def stop_on_door(t: Ticks) -> list[Check]:
    opened = t.presumably("door_open") | t.presumably("trunk_open")
    return stop(t, opened, remote_active(t), t.never)


@monitor(
    "5.6.1.2.5",
    "remote-parking-brake",
    "In the final position with the ignition off, the parking brake is applied.",
    needs=f"{_REMOTE} park_done ignition parking_brake_request",
)
def parking_brake(t: Ticks) -> list[Check]:
    remote = remote_active(t)
    still = standing(t) if t.has("speed") else t.always
    arrived = t.shows("park_done") & (remote | t.previous(remote))
    parked = t.latch(arrived, t.ended(still) | (t.began(park_active(t)) & ~arrived))
    due = parked & still & ignition_off(t)
    check = answered(t, t.began(due), t.shows("parking_brake_request"), ~due)
    # Without the speed, the vehicle may have been driven away since.
    return [check._replace(breach=check.breach & standing(t))]


@monitor(
    "5.6.1.2.6",
    "remote-roll-away",
    "Whenever the vehicle stands in a remote manoeuvre, it is held and does not roll.",
    needs=f"{_REMOTE} speed hold_request",
)
def roll_away(t: Ticks) -> list[Check]:
    braked = t.presumably("parking_brake_request")
    driver_in_car = t.presumably("brake_pedal") & ~ignition_off(t) & ~park_active(t)
    in_care = t.latch(remote_active(t), braked | driver_in_car | ~by_remote(t))
    free = ~in_care | _asked_to_move(t)
    due = standing(t) & ~free
    secured = t.shows("hold_request") | t.presumably("stop_request")
    rolling = t.latch(due, free) & ~standing(t)
    # The request for the parking brake may be a pulse, but the vehicle must then stay where it is.
    moving, dark = Truth((~standing(t)).sure), ignition_off(t)
    taken_on = t.ended(dark) | (moving & ~dark) | _asked_to_move(t)
    rolling |= t.latch(t.previous(due) & braked, taken_on) & moving
    return [
        promptly(t, due & ~secured, t.began(due & secured)),
        within(t, rolling, _SETTLING, t.never),
    ]


@monitor(
    "5.6.1.2.8",
    "remote-authorised",
    "A remote that is not authorised drives nothing.",
    needs=f"{_REMOTE} remote_authorised",
    caveat="How the authorisation is protected cannot be seen in a recording.",
)
def authorised(t: Ticks) -> list[Check]:
    allowed = t.shows("remote_authorised")
    tried = t.presumably("remote_hold") & ~allowed & t.shows("park_mode", Mode.STANDBY)
    check = _driven_only_with(t, allowed)
    return [check._replace(met=check.met | (t.held(tried) > t.method.immediately))]


@fact
def _asked_to_move(t: Ticks) -> Truth:
    return park_active(t) & above(magnitude(t, "speed_request"), 0) & ~t.presumably("stop_request")


def _driven_only_with(t: Ticks, condition: Truth) -> Check:
    """The system may stay active without it, if it brakes or stands."""
    if t.has("speed_request"):
        moving = _asked_to_move(t)
    else:
        moving = ~standing(t) if t.has("speed") else t.assume("the vehicle moves while active")
        moving &= ~t.shows("stop_request")
    remote = remote_active(t)
    unlawful = remote & moving & ~condition
    check = promptly(t, unlawful, t.ended(unlawful))
    return check._replace(met=remote & condition)
