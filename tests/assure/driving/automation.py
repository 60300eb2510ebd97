"""What the driver does with Categories B2 to E."""


def answers(rig):
    """To Category D: yes, no or nothing, and now and then unasked."""
    chance = rig.chance
    while True:
        yield chance.uniform(1, 4)
        if chance.happens(0.6 if rig["change_phase"] == 1 else 0.03):
            answer = chance.choice((1, 1, 1, -1))
            yield from rig.meanwhile(chance.spread(0.03, 3), change_answer=answer)


def supervision(rig, driver):
    """Press the button, and take over early, late or only after the halt."""
    chance = rig.chance
    for pause in chance.pauses(4):
        yield pause + 1
        if rig["auto_mode"] != 2:
            rig.cruise(None)
            yield from rig.meanwhile(chance.spread(0.03, 2), auto_start=1)
        elif rig["transition_demand"]:
            yield chance.choice((0, chance.uniform(0, 10), chance.uniform(10, 50)))
            yield from _take_over(rig, driver)


def pedals(rig):
    """The feet leave the pedals to an active system, or the driver would ram the lead."""
    while True:
        yield 0.5
        if rig["auto_mode"] == 2:
            if rig.chance.happens(0.003):
                yield from _speed_up(rig)
            rig.cruise(None)


def lapses(rig):
    chance = rig.chance
    for pause in chance.pauses(70):
        yield pause
        name = chance.choice(("driver_attentive",) * 3 + ("belt_fastened", "seat_occupied"))
        seconds = chance.choice((chance.spread(0.02, 3), chance.uniform(3, 12)))
        yield from rig.meanwhile(seconds, **{name: 0})


def _take_over(rig, driver):
    if rig["speed"] > 5 and rig.on_alarm and rig.chance.happens(0.6):
        driver.steer_to(rig["offset"] + rig.chance.sign() * 0.7)
        yield 1
        driver.hold()
    else:
        rig.set(auto_switch=0)
        yield 0.5
        rig.set(auto_switch=1)


def _speed_up(rig):
    """The accelerator goes before the system, until the system objects."""
    speed = rig["speed"] + 3
    for _ in range(30):
        straight = abs(rig["lane_curvature"]) * speed**2 < 0.5
        if straight and not rig["transition_demand"] and rig["lead_distance"] > 150:
            rig.cruise(speed, 1)
            yield 0.1
