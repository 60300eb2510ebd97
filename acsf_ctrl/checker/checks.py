"""The forms that requirements take: deadlines, minimum durations and limits. Times are in ticks."""

from typing import Any, NamedTuple

import numpy as np

from acsf_ctrl.checker.past import FOR_EVER
from acsf_ctrl.checker.ticks import Ticks
from acsf_ctrl.checker.truth import Numbers, Span, Truth, above
from acsf_ctrl.signals import TICK_S

FINE = 12  # 10 Hz with jitter: up to here, a sample of slack is given rather than doubted
FINE_FOR_FILTER = 4  # its method asks for 100 Hz; a bus with jitter gets this much
_BLINK = 10  # a measurement may be away this long: no vehicle does anything in that time


class Check(NamedTuple):
    """`met`: the situation arose and was handled. Margin, where `scored`: `allowed` - `used`."""

    breach: Truth
    met: Truth
    scored: Truth
    used: Span
    allowed: Span
    scale: float = TICK_S


def within(t: Ticks, waiting: Truth, limit: int, met: Truth) -> Check:
    """`waiting` may last for the limit. `met` is the first tick after it."""
    return _deadline(t, waiting | met, _length(t, waiting), limit, t.slack, met)


def within_despite_gaps(t: Ticks, waiting: Truth, limit: int, met: Truth) -> Check:
    """`within`, for a clock that a gap no longer than "immediately" only pauses."""
    length = t.count(waiting, t.previous(~t.recent(waiting, t.method.immediately)))
    return _deadline(t, waiting | met, length, limit, t.slack, met)


def promptly(t: Ticks, waiting: Truth, met: Truth) -> Check:
    """`within` the time allowed for "immediately", which already covers a tick of slack."""
    length = _length(t, waiting)
    check = _deadline(t, waiting | met, length, t.method.immediately, t.slack - 1, met)
    # Two slow samples in a row leave no doubt, even if the recording ends with the second.
    return check._replace(breach=check.breach | (waiting & t.slow_sample() & (length > t.slack)))


def answered(t: Ticks, event: Truth, answer: Truth, excuse: Truth) -> Check:
    """Each event is answered promptly, even one that has gone by."""
    waiting = t.latch(event, answer | excuse)
    return promptly(t, waiting, (event | t.previous(waiting)) & answer & ~excuse)


def never(t: Ticks, state: Truth, met: Truth | None = None) -> Check:
    """Not for longer than a sample, by which two messages may be out of step."""
    return _deadline(t, state, t.held(state), 0, t.slack, t.never)._replace(met=met or t.never)


def signalled(
    t: Ticks, situation: Truth, signal: Truth, limit: int, counts_from: int, pause: Truth
) -> list[Check]:
    """The signal comes by the limit and then stays for as long as the situation.

    Up to `counts_from` it may come and go, as what is left of an earlier one does.
    """
    clock = t.held(situation)
    given = t.latch(signal & (clock > counts_from), ~situation)
    awaited = situation & ~t.previous(given)
    delay = clock - t.held(situation & signal)
    return [
        _deadline(t, awaited & ~pause, delay, limit, t.slack, awaited & given),
        never(t, given & ~signal & ~pause),
    ]


def lasts(t: Ticks, start: Truth, signal: Truth, least: int, excuse: Truth) -> Check:
    """A signal that is on at `start` has an unbroken length. It may be older than the recording."""
    length = t.count(signal, t.previous(~signal), (0, FOR_EVER))
    return reaches(t, start & signal, ~signal, length, Span(least), excuse)


def reaches(t: Ticks, start: Truth, end: Truth, length: Span, least: Span, excuse: Truth) -> Check:
    owed = t.latch(start, end | excuse)
    over = t.previous(owed) & end & ~excuse
    check = _deadline(t, over, least - length, 0, t.slack, over)
    return check._replace(met=over | (owed & (length - least > t.slack)))


def bounded(
    t: Ticks,
    scope: Truth,
    values: Numbers,
    limit: Any,
    met: Truth,
    coarse: Truth,
    over: Truth | None = None,
) -> Check:
    """A measurement stays at or under the limit. Where it is `coarse`, it can only fail.

    `over` says when it is beyond the limit, where that takes more than a comparison.
    """
    blind = Truth(np.isnan(values)) | coarse
    over = over or Truth(above(values, limit).sure)
    breach = (scope & over) | (t.held(scope & blind) > _BLINK).doubted()
    seen = met & ~blind.doubted()
    return Check(breach, seen, seen, Span(values), Span(limit), 1.0)


def timed(t: Ticks, event: Truth, used: Span, limit: int) -> Check:
    """A time that is judged only when the event comes."""
    return _deadline(t, event, used, limit, t.slack, event)


def forbidden(t: Ticks, event: Truth, met: Truth | None = None) -> Check:
    """A breach that has no size. Its margin is nominal."""
    return Check(event, met or t.never, t.never, Span(np.broadcast_to(1, t.length)), Span(0))


def unscored(t: Ticks, check: Check) -> Check:
    return check._replace(scored=t.never)


def insufficient(t: Ticks, check: Check) -> Check:
    """It can fail and has a margin, but is no ground for a pass."""
    return check._replace(met=t.never)


def _length(t: Ticks, state: Truth) -> Span:
    """Like `held`, but it still shows in the first tick afterwards."""
    return t.count(state, t.previous(~state))


def _deadline(t: Ticks, judged: Truth, used: Span, limit: int, slack: Any, met: Truth) -> Check:
    late = used > limit + slack
    if np.ndim(t.slack):
        late = late | (Truth(t.slack > FINE) & (used > limit - t.slack)).doubted()
    return Check(judged & late, met, met, used, Span(limit))
