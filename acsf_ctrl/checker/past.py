"""Operators on the past of a signal, whose results do not depend on how it is cut."""

from typing import Any

import numpy as np

from acsf_ctrl.checker.truth import Mask, Numbers, Span, Truth
from acsf_ctrl.jit import compiled, inlined

FOR_EVER = 2**30  # ticks; counts stop here, so that they can be added and subtracted
_BLOCK = 512


class Past:
    """Each call carries its state to the call with the same number in the next stretch.

    So a caller must make the same calls in the same order, whatever the signals do.
    """

    def __init__(self) -> None:
        self.first_tick = self.length = 0
        self._states: list[list[Any]] = []
        self._calls = 0

    def advance(self, length: int) -> None:
        self.first_tick += self.length
        self.length, self._calls = length, 0
        self.never = Truth(np.zeros(length, np.bool_))
        self.always = ~self.never

    def count(self, up: Truth, restart: Truth, before: tuple[int, int] = (0, 0)) -> Span:
        """The ticks with `up` since the last `restart`, both included."""
        return Span(*self._counted(up, restart, before, np.int32))

    def held(self, state: Truth) -> Span:
        """For how many ticks it has been true, this one included."""
        return self.count(state, ~state)

    def latch(self, event: Truth, until: Truth) -> Truth:
        """True from the event. `until` wins where both are true."""
        return Truth(*self._counted(event & ~until, until, (0, 0), np.bool_))

    def recent(self, event: Truth, ticks: int) -> Truth:
        """True now, or at most so many ticks ago."""
        return ~(self.count(~event, event, (FOR_EVER, FOR_EVER)) > ticks)

    def previous(self, state: Truth, perhaps: bool = False) -> Truth:
        """In the first tick false, or unknown with `perhaps`."""
        last = self._state(False, perhaps)
        exact = state.exact and last[0] == last[1]
        sure = _shifted(state.sure, last[0])
        maybe = None if exact else _shifted(state.maybe, last[1])
        last[:] = state.sure[-1], state.maybe[-1]
        return Truth(sure, maybe)

    def began(self, state: Truth) -> Truth:
        """The start of the recording counts as a beginning."""
        return state & ~self.previous(state)

    def ended(self, state: Truth) -> Truth:
        return ~state & self.previous(state)

    def rose(self, state: Truth) -> Truth:
        """Like `began`, but unknown at the start of the recording."""
        return state & ~self.previous(state, perhaps=True)

    def delayed(self, values: Numbers, ticks: int, before: float) -> Numbers:
        state = self._state(np.full(ticks, before))
        joined = np.concatenate((state[0], values))
        state[0] = joined[-ticks:].copy()
        return joined[:-ticks]

    def kept(self, values: Numbers, at: Mask) -> Numbers:
        """The value at the latest tick with `at`; 0 before the first."""
        places = np.flatnonzero(at)
        return self._stepped(values[places], places, [0])

    def at_latest(self, values: Numbers, event: Truth) -> Span:
        """Like `kept`, with bounds over every tick that may have been the latest event."""
        places, state = np.flatnonzero(event.maybe), self._state(0.0, 0.0)
        least, most = values[places], values[places]
        state[:] = _widen(least, most, event.sure[places], *state)
        return Span(*(self._stepped(each, places, [0]) for each in (least, most)))

    def summed(self, values: Numbers) -> Numbers:
        """The sum of all values so far."""
        state = self._state(0.0)
        sums: Numbers = np.cumsum(np.concatenate((state, values)))[1:]
        state[0] = sums[-1]
        return sums

    def since(self, event: Truth, earlier: int) -> Span:
        """Ticks since the event before the latest (`earlier` = 1), or the one before that (2)."""
        now = np.arange(self.first_tick, self.first_tick + self.length)
        before = [-FOR_EVER] * (earlier + 1)
        places = np.flatnonzero(event.maybe), np.flatnonzero(event.sure)
        return Span(*(now - self._stepped(now[each], each, before) for each in places))

    def _stepped(self, values: Numbers, places: Numbers, before: list[int]) -> Numbers:
        """Steps through `before` and then `values`, one further at each of the places."""
        state = self._state(before)
        joined = np.concatenate((state[0], values))
        state[0] = joined[len(values) :].copy()
        lengths = np.diff(np.concatenate(([0], places, [self.length])))
        return np.repeat(joined[: len(lengths)], lengths)

    def _counted(
        self, up: Truth, restart: Truth, before: tuple[int, int], kind: type
    ) -> tuple[Numbers, Numbers]:
        state = self._state(*before)
        exact = up.exact and restart.exact and state[0] == state[1]
        least: Numbers = np.empty(self.length, kind)
        state[0] = _count(up.sure, restart.maybe, state[0], least)
        most = least if exact else np.empty_like(least)
        state[1] = state[0] if exact else _count(up.maybe, restart.sure, state[1], most)
        return least, most

    def _state(self, *initial: Any) -> list[Any]:
        if self._calls == len(self._states):
            self._states.append(list(initial))
        self._calls += 1
        return self._states[self._calls - 1]


def _shifted(mask: Mask, first: bool) -> Mask:
    shifted = np.empty_like(mask)
    shifted[0], shifted[1:] = first, mask[:-1]
    return shifted


@compiled
def _widen(
    least: Numbers, most: Numbers, sure: Mask, low: float, high: float
) -> tuple[float, float]:
    """An event that is not sure keeps the earlier values possible. NaN spreads."""
    for event in range(len(sure)):
        if not sure[event]:
            least[event], most[event] = np.minimum(least[event], low), np.maximum(most[event], high)
        low, high = least[event], most[event]
    return low, high


@compiled
def _count(up: Mask, restart: Mask, count: int, counts: Numbers) -> int:
    for start in range(0, len(counts), _BLOCK):
        stop = start + _BLOCK
        count = _count_block(up[start:stop], restart[start:stop], count, counts[start:stop])
    return min(count, FOR_EVER)


@inlined
def _count_block(up: Mask, restart: Mask, count: int, counts: Numbers) -> int:
    """Most blocks hold no change, and their loops vectorise: four times as fast."""
    changes = False
    for tick in range(len(counts)):
        changes |= (up[tick] != up[0]) | (restart[tick] != restart[0])
    if changes:
        for tick in range(len(counts)):
            count = (0 if restart[tick] else count) + int(up[tick])
            counts[tick] = count
        return count
    first = np.int32((0 if restart[0] else count) + int(up[0]))
    step = np.int32(up[0] and not restart[0])
    for tick in range(len(counts)):
        counts[tick] = np.int32(first + step * np.int32(tick))
    return int(first + step * (len(counts) - 1))
