"""The timing monitors beside formulas of temporal logic, on random traces near the limits."""

import warnings

import numpy as np
import pytest

from tests.checker.traces import by_remote, corrections, hands, off, on, trace, verdict

with warnings.catch_warnings():
    warnings.simplefilter("ignore", DeprecationWarning)
    rtamt = pytest.importorskip("rtamt", reason="rtamt does not import from Python 3.13 on")


def breached(formula, **flags):
    """The formula describes a breach, in ticks. A flag is 1 for true and -1 for false."""
    spec = rtamt.StlDiscreteTimeOfflineSpecification()
    for name in flags:
        spec.declare_var(name, "float")
    spec.spec = formula
    spec.parse()
    data = {name: np.where(flag, 1.0, -1.0).tolist() for name, flag in flags.items()}
    data["time"] = list(range(len(next(iter(data.values())))))
    return any(robustness > 0 for _, robustness in spec.evaluate(data))


def near(rng, time):
    return time + rng.integers(-2, 4) / 100


def _hands_warning(rng, name, seconds):
    release = rng.integers(100, 300) / 100
    start, grip = near(rng, release + seconds), release + seconds + 2
    shown = on(start, near(rng, grip - 0.01), value=2 if name == "hands_warning" else 1)
    columns = trace(grip + 1, b1_mode=2, hands_on=on(0, release, grip), **{name: shown})
    late = f"historically[0:{seconds * 100 + 1}](free and not shown)"
    dropped = "historically[0:1](free and not shown) and (free since (free and shown))"
    flags = {"free": columns["hands_on"] == 0, "shown": columns[name] > 0}
    return columns, breached(f"({late}) or ({dropped})", **flags)


def _deactivation(rng):
    columns = hands(tone=7, red=7, optical=7, end=near(rng, 37), seconds=38)
    flags = {"tone": columns["hands_tone"] == 1, "active": columns["b1_mode"] == 2}
    return columns, breached("historically[0:3001](tone and active)", **flags)


def _emergency(rng):
    start = near(rng, 9.18)
    tone = on(start, near(rng, start + 4.98))
    columns = hands(optical=7, red=7, tone=7, end=9, seconds=16, emergency_tone=tone)
    flags = {"off": columns["b1_mode"] == 0, "tone": columns["emergency_tone"] == 1}
    late = "rise(off) and always[0:20](not tone)"
    return columns, breached(f"({late}) or (rise(tone) and eventually[0:498](not tone))", **flags)


def _lamp(rng):
    start, end = near(rng, 1.18), rng.choice([1.05, 1.5, 2.17, 2.2])
    columns = corrections(1, end, seconds=4, csf_lamp=on(start, near(rng, start + 0.98)))
    flags = {"acts": columns["csf_active"] == 1, "lit": columns["csf_lamp"] == 1}
    late, short = "rise(acts) and always[0:20](not lit)", "rise(lit) and eventually[0:98](not lit)"
    dropped = "once(lit) and historically[0:1](acts and not lit)"
    return columns, breached(f"({late}) or ({short}) or ({dropped})", **flags)


def _long_tone(rng):
    columns = corrections(1, 12, seconds=13, csf_tone=on(near(rng, 11), near(rng, 11.98)))
    flags = {"acts": columns["csf_active"] == 1, "tone": columns["csf_tone"] == 1}
    formula = "historically[0:1001](acts) and historically[0:1](not tone)"
    return columns, breached(formula, **flags)


def _link(rng):
    loss = near(rng, 5.79)
    columns = by_remote(remote_linked=off(loss, loss + rng.choice([0.01, 3])))
    flags = {"linked": columns["remote_linked"] == 1, "stop": columns["stop_request"] == 1}
    return columns, breached("fall(linked) and always[0:20](not stop)", **flags)


TRIALS = {
    "hands-optical": lambda rng: _hands_warning(rng, "hands_warning", 15),
    "hands-red": lambda rng: _hands_warning(rng, "hands_warning", 30),
    "hands-acoustic": lambda rng: _hands_warning(rng, "hands_tone", 30),
    "hands-deactivation": _deactivation,
    "hands-emergency": _emergency,
    "csf-lamp": _lamp,
    "csf-long-tone": _long_tone,
    "remote-stop-link": _link,
}


@pytest.mark.parametrize("name", TRIALS)
def test_both_find_the_same_breaches(name):
    rng, outcomes = np.random.default_rng(79), set()
    for _ in range(10):
        columns, breach = TRIALS[name](rng)
        assert verdict(name, columns) == ("fail" if breach else "pass")
        outcomes.add(breach)
    assert outcomes == {False, True}
