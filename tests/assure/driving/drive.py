"""One drive, which follows from its seed alone."""

from typing import NamedTuple

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.sim.lockstep import Lockstep
from acsf_ctrl.trace import Trace
from tests.assure.driving import automation, faults, parking
from tests.assure.driving.calibrations import random_sections
from tests.assure.driving.chance import Chance
from tests.assure.driving.driver import Driver
from tests.assure.driving.outing import Outing
from tests.assure.driving.road import Road
from tests.assure.driving.tape import findings_of
from tests.assure.driving.traffic import Traffic


class Drive(NamedTuple):
    """`trace` is a view of the tape, and lasts until the next drive on it."""

    seed: int
    sections: dict
    trace: Trace
    findings: list


def drive(seed, tape, limits_of=limits_of):
    chance = Chance(seed)
    sections = random_sections(chance)
    calibration = Calibration(**sections)
    coupling = Lockstep(limits_of(calibration), faults.bus(bool(calibration.later_categories)))
    rig = Outing(calibration, chance, coupling, tape)
    road = Road(rig)
    driver = Driver(rig, road)
    traffic = Traffic(rig, road) if rig.later else None
    background = [faults.failures(rig)] + [faults.bus_faults(rig)] * chance.happens(0.5)
    rig.start(background)
    for _ in range(chance.randint(1, 2)):
        rig.world.planner.corrects = not calibration.corrective.builtin
        road.put_vehicle_back()
        rig.perform(_trip(rig), _on_the_road(rig, road, driver, traffic))
        rig.perform(_pull_up(rig, driver))
        if chance.happens(0.7):
            road.put_vehicle_back()
            rig.perform(parking.visit(rig))
    for script in background:
        script.close()
    trace = rig.tape.trace()
    return Drive(seed, sections, trace, findings_of(calibration, trace))


def _trip(rig):
    """It is cut short if the driver has lost the road."""
    yield 0.5
    rig.restore("lane_left_seen", "lane_right_seen")
    for _ in range(rig.chance.randint(20, 90)):
        yield 5
        if min(rig["lane_left"], rig["lane_right"]) < -8 or abs(rig["lane_heading"]) > 0.5:
            return


def _on_the_road(rig, road, driver, traffic):
    scripts = [driver.feet(), driver.hands(), driver.indicator()]
    scripts += [driver.switch("b1_switch", 90), driver.switch("csf_switch", 300)]
    scripts += [road.bends(), road.lost_markings()]
    scripts += [faults.ignition_cycles(rig), faults.corrections(rig)]
    if rig.later:
        scripts += [traffic.flow(), road.boundaries()]
    if rig.calibration.lane_change.categories:
        scripts += [_after(1, driver.switch("change_switch", 150))]
    if "D" in rig.later:
        scripts += [automation.answers(rig)]
    if rig.calibration.automated.category != "none":
        scripts += [driver.switch("auto_switch", 300), automation.lapses(rig)]
        scripts += [automation.supervision(rig, driver), automation.pedals(rig)]
    return scripts


def _after(seconds, script):
    yield seconds
    yield from script


def _pull_up(rig, driver):
    rig.on_alarm, rig.world.planner.corrects = None, False
    rig.set(auto_switch=0, lane_left_seen=0, lane_right_seen=0)
    driver.hold()
    yield 0.5
    rig.cruise(0, rig.chance.uniform(3, 6))
    while abs(rig["speed"]) > 0.02:
        yield 1
