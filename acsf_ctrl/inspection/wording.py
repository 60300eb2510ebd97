"""What the descriptions of all kinds of file share."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from acsf_ctrl.errors import plain

Facts = dict[str, Any]


def aligned(rows: Iterable[Sequence[object]], indent: str = "") -> Iterator[str]:
    """One very long cell does not widen its whole column."""
    cells = [[plain("" if cell is None else str(cell)) for cell in row] for row in rows]
    widths = [min(max(map(len, column)), 48) for column in zip(*cells, strict=True)]
    for row in cells:
        yield indent + "  ".join(map(str.ljust, row, widths)).rstrip()


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"


def id_text(facts: Facts) -> str:
    """As candump has it: three digits for 11 bits, eight for 29."""
    return f"0x{facts['id']:0{8 if facts['extended'] else 3}X}"


def linear_text(factor: float, offset: float) -> str:
    return f"x {factor:.10g}" + (f" {'+-'[offset < 0]} {abs(offset):.10g}" if offset else "")


def finite(number: float | None) -> float | None:
    """JSON has no NaN and no infinity."""
    return number if number is not None and math.isfinite(number) else None
