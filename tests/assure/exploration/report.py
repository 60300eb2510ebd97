"""Results as plain text."""

from collections.abc import Sequence

from acsf_ctrl.signals import INPUTS, OUTPUTS, SIGNALS
from tests.assure.exploration.compiled.rules import WORDING
from tests.assure.exploration.explore import Result, Ticks

SEARCH_HEADER = (
    f"{'scenario':<22}{'inputs':>8}{'states':>10}{'transitions':>15}{'depth':>7}"
    f"{'audited':>12}{'CPU s':>8}  result"
)


def _complaints(result: Result) -> list[str]:
    found = [f"breaks {rule}" for rule in result.counter_examples]
    if not result.closed:
        found.append("did not close")
    if result.leak:
        found.append(f"has too small a key: {result.leak}")
    return found


def premises_of(results: Sequence[Result]) -> dict[str, int]:
    return {rule: sum(result.premises[rule] for result in results) for rule in WORDING}


def failures_of(results: Sequence[Result]) -> list[str]:
    found = [f"{result.scenario} {each}" for result in results for each in _complaints(result)]
    return found + [f"{rule} is vacuous" for rule, met in premises_of(results).items() if not met]


def search_line(result: Result) -> str:
    return (
        f"{result.scenario:<22}{result.choices:>8,}{result.states:>10,}{result.transitions:>15,}"
        f"{result.depth:>7}{result.audited:>12,}{result.cpu_s:>8.1f}  "
        + ("; ".join(_complaints(result)) or "closed")
    )


def premise_table(premises: dict[str, int]) -> str:
    lines = [f"{'invariant':<20}{'premise met':>15}"]
    for rule, count in premises.items():
        lines.append(f"{rule:<20}{count:>15,}  {WORDING[rule]}")
    return "\n".join(lines)


def counter_example(rule: str, ticks: Ticks) -> str:
    """A column for each tick, and a row for each signal that ever leaves its resting value."""
    rows: list[Sequence[str]] = [["tick", *(str(tick + 1) for tick in range(len(ticks)))]]
    for direction, signals in (("in ", INPUTS), ("out", OUTPUTS)):
        for name, signal in signals.items():
            cells = [_cell(name, tick[name]) for tick in ticks]
            steady_reason = name.endswith("_reason") and len(set(cells)) == 1
            if any(tick[name] != signal.rest for tick in ticks) and not steady_reason:
                rows.append([f"{direction} {name}", *cells])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([f"{rule} is broken in the last tick: {WORDING[rule]}", *lines])


def _cell(name: str, value: float) -> str:
    signal = SIGNALS[name]
    if signal.codes and not signal.is_flag and value in signal.codes:
        return signal.codes[int(value)]
    return f"{value:.6g}"
