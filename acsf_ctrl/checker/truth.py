"""What a recording shows for certain, and what it leaves open, tick by tick."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Numbers = NDArray[Any]

ROUNDING = 1e-9


class Truth:
    """Three-valued logic. Where nothing is unknown, both masks are one array: half the work."""

    __slots__ = ("exact", "maybe", "sure")

    def __init__(self, sure: Mask, maybe: Mask | None = None) -> None:
        self.sure = sure
        self.maybe = sure if maybe is None else maybe
        self.exact = self.sure is self.maybe

    def __and__(self, other: "Truth") -> "Truth":
        exact = self.exact and other.exact
        return Truth(self.sure & other.sure, None if exact else self.maybe & other.maybe)

    def __or__(self, other: "Truth") -> "Truth":
        exact = self.exact and other.exact
        return Truth(self.sure | other.sure, None if exact else self.maybe | other.maybe)

    def __invert__(self) -> "Truth":
        return Truth(~self.maybe, None if self.exact else ~self.sure)

    def granted(self) -> "Truth":
        """True unless it is known to be false."""
        return Truth(self.maybe)

    def doubted(self) -> "Truth":
        """Unknown unless it is known to be false."""
        return unless_unknown(np.zeros(len(self.maybe), np.bool_), self.maybe)


class Span:
    """A number between two bounds."""

    __slots__ = ("least", "most")

    def __init__(self, least: Any, most: Any = None) -> None:
        self.least = least
        self.most = least if most is None else most

    @property
    def exact(self) -> bool:
        return self.least is self.most

    def __add__(self, other: Any) -> "Span":
        return Span(self.least + other, None if self.exact else self.most + other)

    def __sub__(self, other: "Span") -> "Span":
        exact = self.exact and other.exact
        return Span(self.least - other.most, None if exact else self.most - other.least)

    def __gt__(self, bound: Any) -> Truth:
        return Truth(self.least > bound, None if self.exact else self.most > bound)


def unless_unknown(holds: Mask, unknown: Mask) -> Truth:
    return Truth(holds, holds | unknown if unknown.any() else None)


def above(values: Numbers, limit: float | Numbers) -> Truth:
    """Unknown where the value is NaN."""
    return unless_unknown(values > limit + ROUNDING, np.isnan(values))


def below(values: Numbers, limit: float) -> Truth:
    return unless_unknown(values < limit - ROUNDING, np.isnan(values))
