"""A requirement with the function that watches it, and the verdict that builds up."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from acsf_ctrl.checker.checks import FINE_FOR_FILTER, Check
from acsf_ctrl.checker.ticks import Basis, Ticks
from acsf_ctrl.checker.truth import Mask
from acsf_ctrl.results import Finding, Verdict
from acsf_ctrl.signals import TICKS_PER_SECOND

Watch = Callable[[Ticks], Sequence[Check]]


@dataclass(frozen=True)
class Monitor:
    """`needs` reads like "b1_mode hands_on|driver_torque". These signals also set the slack."""

    paragraph: str
    id: str
    statement: str
    needs: str
    watch: Watch
    unit: str
    caveat: str
    categories: tuple[str, ...] = ()  # of B2 to E, those that it applies to; none: the 02 series

    @cached_property
    def signals(self) -> list[str]:
        return self.needs.replace("|", " ").split()

    def lacks(self, names: Collection[str]) -> list[str]:
        choices = (need.split("|") for need in self.needs.split())
        return [" or ".join(each) for each in choices if not any(name in names for name in each)]


def monitor(
    paragraph: str, name: str, statement: str, *, needs: str, unit: str = "s", caveat: str = ""
) -> Callable[[Watch], Monitor]:
    """`caveat` goes with a pass."""
    return lambda watch: Monitor(paragraph, name, statement, needs, watch, unit, caveat)


class Tally:
    """Keeps only the first and the worst, so its size is fixed."""

    def __init__(self, watched: Monitor) -> None:
        self.monitor = watched
        self._basis = Basis(set(), set())
        # Pairs whose least is kept: (tick, slack) for the first, (margin, tick) for the worst.
        self._least: dict[str, tuple[Any, Any]] = {}

    def watch(self, t: Ticks) -> None:
        t.basis, t.slack = self._basis, t.interval(self.monitor.signals)
        t.needed = self.monitor.signals
        for check in self.monitor.watch(t):
            self._first("doubt", t, check.breach.maybe)
            self._first("breach", t, check.breach.sure)
            self._first("perhaps met", t, check.met.maybe)
            self._first("met", t, check.met.sure)
            self._worst(
                "overrun", t, check.breach.sure, check, check.allowed.most, check.used.least
            )
            self._worst("spare", t, check.scored.sure, check, check.allowed.least, check.used.most)

    def finding(self, seen: Collection[str], spoilt: Collection[str]) -> Finding:
        kept = self._least
        assumed = ", ".join(sorted(self._basis.assumptions))
        assumed = assumed and f"Assumed: {assumed}."
        if "breach" in kept:
            margin = min(kept["overrun"][0], 0.0)
            return self._found(Verdict.FAIL, assumed, margin, kept["breach"][0])
        if lacking := self.monitor.lacks(seen):
            return self._found(Verdict.NOT_OBSERVABLE, f"Not seen: {', '.join(lacking)}.")
        if "doubt" in kept or ("perhaps met" in kept and "met" not in kept):
            tick, slack = kept.get("doubt") or kept["perhaps met"]
            return self._found(Verdict.NOT_OBSERVABLE, self._why(tick, slack, seen, spoilt))
        if "met" not in kept:
            return self._found(Verdict.NOT_EXERCISED, "")
        note = f"{self.monitor.caveat} {assumed}".strip()
        if "spare" not in kept:
            return self._found(Verdict.PASS, note, None, kept["met"][0])
        margin, tick = kept["spare"]
        return self._found(Verdict.PASS, note, max(margin, 0.0), tick)  # slack is no breach

    def _why(self, tick: int, slack: int, seen: Collection[str], spoilt: Collection[str]) -> str:
        unknown = sorted(name for name in self._basis.signals if name in spoilt)
        causes = {
            f"the sampling is too coarse ({slack / TICKS_PER_SECOND:g} s)": slack > FINE_FOR_FILTER,
            "not seen: " + ", ".join(n for n in unknown if n not in seen): {*unknown} - {*seen},
            "at times invalid: " + ", ".join(n for n in unknown if n in seen): {*unknown} & {*seen},
        }
        why = "; ".join(cause for cause, holds in causes.items() if holds) or "it may go either way"
        return f"Undecided at {tick / TICKS_PER_SECOND:.2f} s: {why}."

    def _found(
        self, verdict: Verdict, note: str, margin: float | None = None, tick: int | None = None
    ) -> Finding:
        about = self.monitor
        time = None if tick is None else tick / TICKS_PER_SECOND
        margin = None if margin is None else round(margin, 9) + 0.0
        return Finding(
            about.paragraph, about.id, about.statement, verdict, margin, about.unit, time, note
        )

    def _first(self, kind: str, t: Ticks, where: Mask) -> None:
        if where[place := int(where.argmax())]:
            self._keep(kind, (t.first_tick + place, int(_at(t.slack, place))))

    def _worst(
        self, kind: str, t: Ticks, where: Mask, check: Check, allowed: Any, used: Any
    ) -> None:
        if where[where.argmax()]:
            places = np.flatnonzero(where)
            margins = _at(allowed, places) - _at(used, places)
            worst = margins.argmin()
            self._keep(
                kind, (float(margins[worst]) * check.scale, t.first_tick + int(places[worst]))
            )

    def _keep(self, kind: str, pair: tuple[Any, Any]) -> None:
        self._least[kind] = min(pair, self._least.get(kind, pair))


def _at(values: Any, place: Any) -> Any:
    return values[place] if np.ndim(values) else values
