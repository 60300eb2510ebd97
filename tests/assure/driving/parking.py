"""A visit to a car park: manoeuvres from the seat and by remote control, and all that ends them."""

_CONTROLS = (
    *("park_start", "park_done", "park_speed", "park_curvature", "obstacle", "brake_pedal"),
    *("remote_hold", "remote_linked", "remote_authorised", "door_open", "trunk_open"),
)


def visit(rig):
    chance = rig.chance
    rig.set(brake_pedal=1)
    rig.cruise(None)
    rig.world.road.slope = chance.within(-0.18, 0.18, 0)
    for _ in range(chance.randint(1, 3)):
        yield from _manoeuvre(rig, remote=chance.happens(0.55))
    rig.world.road.slope = 0
    yield 0.5
    rig.restore(*_CONTROLS)
    rig.set(park_switch=chance.happens(0.5))


def _manoeuvre(rig, remote):
    chance, reach = rig.chance, rig.calibration.parking.remote_range_m
    rig.let_go()
    rig.set(park_switch=1, remote_linked=remote, remote_authorised=remote and chance.happens(0.9))
    rig.set(remote_distance=chance.within(0, reach), park_speed=0)
    yield chance.uniform(0.1, 0.6)
    rig.set(**{"remote_hold" if remote else "park_start": 1})
    yield chance.spread(0.03, 0.4)
    rig.set(park_start=0, brake_pedal=0 if rig["park_mode"] == 2 else 1)
    for _ in range(chance.randint(1, 2)):
        speed = chance.sign() * chance.spread(0.2, 5) * chance.happens(0.85)
        rig.set(park_speed=speed, park_curvature=chance.uniform(-0.3, 0.3))
        yield chance.uniform(0.3, 3)
    yield from _end(rig, remote, reach)
    rig.set(remote_authorised=0, remote_hold=0, park_speed=0, park_switch=0)
    yield chance.uniform(0.1, 4) if remote else 0.1
    rig.restore(*_CONTROLS, "ignition")
    rig.cruise(None)
    rig.set(brake_pedal=1)
    while abs(rig["speed"]) > 0.01:
        yield 0.5


def _end(rig, remote, reach):
    chance = rig.chance
    causes = [{"obstacle": 1}, {"park_switch": 0}, {"ignition": 0}]
    causes += [{chance.choice(("steering_ok", "brakes_ok", "drive_ok", "sensors_ok")): 0}]
    causes += [{chance.choice(("door_open", "trunk_open")): 1}]
    if remote:
        causes += [{name: 0} for name in ("remote_hold", "remote_linked", "remote_authorised")]
        causes += [{"remote_distance": reach + chance.spread(0.01, 5)}]
    if chance.happens(0.25):
        rig.set(park_speed=0)
        yield chance.uniform(0, 3)
        rig.set(park_done=1)
        yield chance.spread(0.05, 1)
        rig.set(remote_hold=0, remote_authorised=0)
        yield from rig.meanwhile(chance.uniform(0.1, 4), ignition=chance.happens(0.2))
    elif not remote and chance.happens(0.4):
        if chance.happens(0.5):
            rig.cruise(chance.sign() * chance.uniform(2.5, 5), chance.uniform(0.5, 3))
        else:
            rig.steer_to(rig["offset"] + 3 * chance.sign())
        yield chance.uniform(1, 5)
    else:
        yield from rig.meanwhile(chance.spread(0.03, 2), **chance.choice(causes))
        yield chance.uniform(0, 1)
