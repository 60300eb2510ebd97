"""Keeping a parked or remotely driven vehicle where it is (5.6.1.2.5, 5.6.1.2.6)."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.arithmetic import STANDSTILL
from acsf_ctrl.kernel.state import Securing, State
from acsf_ctrl.signals import Inputs, Mode

_DRIVING_ON = 0.3  # m/s gained since the manoeuvre ended


@inlined
def secure_vehicle(state: State, inputs: Inputs, was_manoeuvring: bool) -> None:
    securing, parking = state.securing, state.parking
    active = parking.mode == Mode.ACTIVE
    speed = abs(inputs["speed"])
    # Of an invalid speed, neither standing nor moving is known. The brakes take it as standing.
    moving = speed >= STANDSTILL

    if inputs["park_done"] == 1 and (was_manoeuvring or securing.guarding):
        securing.arriving, securing.arrival_speed = True, speed if moving else 0.0
    _watch_final_position(securing, speed, moving, active)
    securing.parking_brake = state.switches.ignition_off and (
        securing.parked or securing.parking_brake
    )

    driver_is_back = inputs["brake_pedal"] == 1 and inputs["ignition"] == 1
    if active and parking.remote:
        securing.guarding = True
    elif not securing.stopping and (securing.parking_brake or driver_is_back):
        securing.guarding = False
    # A hold outlasts a vehicle that slips.
    securing.holding = (
        securing.guarding and parking.speed_request == 0 and (securing.holding or not moving)
    )


@inlined
def _watch_final_position(securing: Securing, speed: float, moving: bool, active: bool) -> None:
    """A manoeuvre may be done while the vehicle still rolls to its stop."""
    if moving:
        securing.parked = False
        if active or (speed > securing.arrival_speed + _DRIVING_ON and not securing.stopping):
            securing.arriving = False
    elif securing.arriving:
        securing.parked, securing.arriving = True, False
