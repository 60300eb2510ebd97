"""Whether the driver is holding the wheel, and whether they are steering (5.6.2.3.1.2)."""

from acsf_ctrl.jit import inlined
from acsf_ctrl.kernel.limits import Limits
from acsf_ctrl.kernel.state import Driver
from acsf_ctrl.signals import Inputs

_INFINITY = float("inf")


@inlined
def watch_driver(limits: Limits, driver: Driver, inputs: Inputs) -> None:
    torque = torque_of(inputs)
    driver.steering = torque >= limits.steering_torque
    driver.steering_ticks = _streak(limits, driver.steering_ticks, driver.steering)
    driver.holding_ticks = _streak(limits, driver.holding_ticks, torque >= limits.holding_torque)
    driver.steering_for_sure = driver.steering_ticks == limits.debounce_ticks
    driver.holding = inputs["hands_on"] == 1 or driver.holding_ticks == limits.debounce_ticks


@inlined
def torque_of(inputs: Inputs) -> float:
    """The size of the driver's torque. An invalid one is no sign of a driver."""
    torque = abs(inputs["driver_torque"])
    return torque if torque < _INFINITY else 0.0


@inlined
def _streak(limits: Limits, ticks: int, goes_on: bool) -> int:
    return min(ticks + 1, limits.debounce_ticks) if goes_on else 0
