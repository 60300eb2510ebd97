"""A stretch of a recording, as a monitor sees it."""

from collections.abc import Callable, Collection, Iterable
from functools import reduce, wraps
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.checker.past import Past
from acsf_ctrl.checker.sampling import Stretch, age_key
from acsf_ctrl.checker.truth import Mask, Numbers, Truth, unless_unknown
from acsf_ctrl.codec.tell_tales import RECORDABLE

Fact = TypeVar("Fact", bound=Callable[..., Any])


class Method(NamedTuple):
    """How a recording is judged. Times are in ticks."""

    immediately: int
    filtered: bool
    settling: int
    accel_from: tuple[str, ...]


class Basis(NamedTuple):
    """What a result rests on: the signals that were asked for, and the assumptions."""

    signals: set[str]
    assumptions: set[str]


def fact(derive: Fact) -> Fact:
    """Derive something once for each stretch, however many monitors ask. It may not use `slack`."""

    @wraps(derive)
    def recall(t: "Ticks", *arguments: object) -> Any:
        key, outer = (derive, *arguments), t.basis
        if key not in t.facts:
            t.basis = Basis(set(), set())
            t.facts[key] = derive(t, *arguments), t.basis
            t.basis = outer
        value, basis = t.facts[key]
        outer.signals.update(basis.signals)
        outer.assumptions.update(basis.assumptions)
        return value

    return cast(Fact, recall)


class Ticks(Past):
    """`slack` is one sample of the slowest signal that the current monitor needs, in ticks."""

    def __init__(self, declared: Declaration, names: Collection[str], method: Method) -> None:
        super().__init__()
        self.declared, self.method, self._names = declared, method, names
        self.spoilt: set[str] = set()
        self.basis = Basis(set(), set())
        self.slack: Any = 1
        self.needed: Collection[str] = ()

    def load(self, stretch: Stretch) -> None:
        self.advance(stretch.length)
        self._stretch = stretch
        self._blank = np.full(stretch.length, np.nan)
        self.facts: dict[tuple[object, ...], tuple[Any, Basis]] = {}

    def has(self, name: str) -> bool:
        return name in self._names

    def interval(self, names: Iterable[str]) -> Any:
        """The ticks between the samples of the slowest of these."""
        intervals = self._stretch.intervals
        paces: list[Any] = [intervals[name] for name in names if name in intervals]
        return reduce(np.maximum, paces, 1)

    def coarser(self, ticks: int, *names: str) -> Truth:
        interval = self.interval(names)
        return Truth(interval > ticks) if np.ndim(interval) else self.never

    def slow_sample(self) -> Truth:
        """All that the monitor needs is measured in this tick, at a pace beyond "immediately"."""
        if not np.ndim(self.slack):
            return self.never
        together = self.interval(map(age_key, self.needed)) == 1
        return Truth(together & (self.slack > max(self.method.immediately, 1)))

    def series(self, name: str, *sources: str) -> Numbers:
        """One of those in `series.py`; NaN throughout if it cannot be derived."""
        for source in sources:
            self.number(source)
        return self._stretch.columns.get(f"={name}", self._blank)

    @fact
    def number(self, name: str) -> Numbers:
        """A continuous signal; NaN throughout if it was not recorded."""
        values = self._stretch.columns.get(name, self._blank)
        self._read(name, np.isnan(values))
        return values

    @fact
    def shows(self, name: str, code: int = 1) -> Truth:
        """Unknown where the signal was not recorded, or has none of its codes."""
        matches, unknown = self._codes(name)
        return unless_unknown(matches[code], unknown)

    def presumably(self, name: str, code: int = 1, otherwise: float | None = None) -> Truth:
        """Like `shows`, but a signal that was not recorded is taken to rest."""
        if self.has(name):
            return self.shows(name, code)
        value = RECORDABLE[name].rest if otherwise is None else otherwise
        assumed = self.assume(f"{name} = {value:g}")
        return assumed if value == code else self.never

    def assume(self, assumption: str) -> Truth:
        self.basis.assumptions.add(assumption)
        return self.always

    @fact
    def _codes(self, name: str) -> tuple[dict[int, Mask], Mask]:
        values = self._stretch.columns.get(name, self._blank)
        matches = {code: values == code for code in RECORDABLE[name].codes or ()}
        unknown = ~reduce(np.logical_or, matches.values())
        self._read(name, unknown)
        return matches, unknown

    def _read(self, name: str, unknown: Mask) -> None:
        self.basis.signals.add(name)
        if unknown.any():
            self.spoilt.add(name)
