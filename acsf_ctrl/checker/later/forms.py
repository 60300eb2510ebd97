"""How these monitors are declared, and the operators that only they use."""

from collections.abc import Callable, Iterable
from functools import reduce
from operator import or_

from acsf_ctrl.checker.checks import Check, forbidden
from acsf_ctrl.checker.later.declaration import AUTOMATED, CHANGING
from acsf_ctrl.checker.monitor import Monitor, Watch
from acsf_ctrl.checker.past import FOR_EVER
from acsf_ctrl.checker.ticks import Ticks
from acsf_ctrl.checker.truth import Span, Truth

DEBOUNCE = 30  # ticks for which the driver's steering may go unheeded


def later_series(
    name: str,
    statement: str,
    *,
    needs: str,
    unit: str = "s",
    caveat: str = "",
    paragraph: str = "5.6.4",
    only: tuple[str, ...] = CHANGING,
) -> Callable[[Watch], Monitor]:
    label, needs = f"later series {paragraph}", f"change_mode {needs}"
    return lambda watch: Monitor(label, name, statement, needs, watch, unit, caveat, only)


def draft(
    paragraph: str,
    name: str,
    statement: str,
    *,
    needs: str,
    unit: str = "s",
    only: tuple[str, ...] = AUTOMATED,
) -> Callable[[Watch], Monitor]:
    label, needs = f"draft {paragraph}", f"auto_mode {needs}"
    return lambda watch: Monitor(label, name, statement, needs, watch, unit, "", only)


def any_of(truths: Iterable[Truth]) -> Truth:
    return reduce(or_, truths)


def turned(t: Ticks, state: Truth) -> Truth:
    """It began, and not with the recording."""
    return state & t.previous(~state)


def elapsed(t: Ticks, event: Truth) -> Span:
    """Ticks since the latest event; 0 in its own tick."""
    return t.count(~event, event, (FOR_EVER, FOR_EVER))


def as_at(t: Ticks, event: Truth, state: Truth) -> Truth:
    """The state as it was at the latest event."""
    return t.latch(event & state, event & ~state)


def sizeless(t: Ticks, check: Check) -> Check:
    """For a check whose unit is not its monitor's."""
    return forbidden(t, check.breach, check.met)
