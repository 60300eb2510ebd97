"""Random lawful calibrations. The bounds are the regulation's, or else those of the file format."""

import json

_LIGHT_AY, _HEAVY_AY = ((0, 0.5, 0.8, 0.3), 3), ((0, 0.3, 0.5), 2.5)  # 5.6.2.1.3 (b)
_LEAST_TORQUE_LIMIT = 3.0  # Nm: less cannot turn a steering column in time
_LEAST_THRESHOLD = 0.02  # Nm: twenty steps of the bus


def random_sections(chance):
    category = chance.choice(("M1", "M1", "M1", "N1", "M2", "M3", "N2", "N3"))
    light = category in ("M1", "N1")
    rim = chance.within(0.1, 0.4, 0.185)
    force = chance.within(max(5, _LEAST_TORQUE_LIMIT / rim), 49.99, 35)
    later = chance.happens(0.5)
    return {
        "vehicle": {
            "category": category,
            "front_width_m": chance.within(0.8, 3, 1.85 if light else 2.5),
            "wheelbase_m": chance.within(1.5, 5, 2.8) if light else chance.within(3, 8, 4.2),
            "rim_radius_m": rim,
        },
        "lane_keeping": _lane_keeping(chance, light),
        "hands": _hands(chance, force * rim, 50 * rim - 0.01),
        "corrective": _corrective(chance, light),
        "steering": {"max_force_n": force, "max_curvature": chance.within(0.05, 0.5, 0.3)},
        "parking": {"remote_range_m": chance.within(0.05, 6, 6)},
        "timing": {"allowance_s": chance.within(0.1, 0.5, 0.2)},
        "lane_change": {
            "categories": chance.choice(([], ["C"], ["C"], ["D"], ["C", "D"])) if later else [],
            "rear_range_m": chance.within(55, 250, 80),
            "proposal_s": chance.within(2, 30, 6),
        },
        "automated": _automated(chance, later),
    }


def toml_of(sections):
    return "\n".join(
        f"[{name}]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())
        for name, table in sections.items()
    )


def _speed_range(chance, least, greatest, usual_min, usual_max):
    top = chance.within(least + 15, greatest, usual_max)
    return {"v_min_kmh": chance.within(least, top - 1, usual_min), "v_max_kmh": top}


def _lane_keeping(chance, light):
    least, greatest = _LIGHT_AY if light else _HEAVY_AY
    most = greatest - chance.choice((0, 0.3, 0.3))
    return _speed_range(chance, 0, 250, 10, 180 if light else 100) | {
        "source": chance.choice(("builtin", "builtin", "external")),
        "ay_max": [chance.within(low, most, greatest - 0.5) for low in least],
        "curve_grace_s": chance.within(1, 30, 4),
    }


def _hands(chance, torque_limit, override):
    acoustic = chance.within(2, 30, 30)
    usual = chance.happens(0.8)
    steering = (0.3, min(1.5, 0.4 * torque_limit)) if usual else (_LEAST_THRESHOLD, override)
    return {
        "torque_nm": chance.within(_LEAST_THRESHOLD, 0.6 if usual else override, 0.3),
        "steering_nm": chance.within(*steering, 1),
        "optical_s": chance.within(2, min(acoustic, 15), 15),
        "acoustic_s": acoustic,
        "deactivation_s": chance.within(2, 30, 30),
        "emergency_s": _duration(chance, 5),
    }


def _corrective(chance, light):
    longest = 10 if light else 30
    return _speed_range(chance, 0, 250, 60, 180) | {
        "builtin": chance.happens(0.7),
        "max_duration_s": _duration(chance, 2, 60),
        "lamp_s": _duration(chance, 1),
        "long_intervention_s": chance.within(2, longest, longest),
        "window_s": _duration(chance, 180),
        "escalation_s": _duration(chance, 10),
    }


def _duration(chance, least, usual=None):
    """Mostly short: a signal that lasts an hour hides the rest of the drive."""
    usual = usual or least
    return chance.within(least, 3600 if chance.happens(0.15) else 2 * usual, usual)


def _automated(chance, later):
    return _speed_range(chance, 10, 130, 30, 130) | {
        "category": chance.choice(("none", "B2", "E", "E")) if later else "none",
        "traffic": chance.choice(("right", "left")),
        "ay_max": chance.within(1.5, 3, 3),
        "time_gap_s": chance.within(2, 3, 2.5),
        "lateral_distance_m": chance.within(0.3, 1.2, 0.75),
        "attention_s": chance.within(1, 3, 3),
        "inattentive_s": chance.within(1, 3, 3),
        "transition_s": chance.within(10, 20, 10),
        "missing_marking_s": chance.within(5, 20, 5),
        "belt_s": chance.within(1, 3, 3),
        "seat_s": chance.within(0.5, 1, 1),
        "straight_m": chance.within(50, 200, 50),
        "deceleration": chance.within(2, 4, 4),
    }
