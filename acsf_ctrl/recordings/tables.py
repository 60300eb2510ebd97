"""Reading tables: CSV with a time column and a column for each signal."""

import csv
import io
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.errors import InputError
from acsf_ctrl.recordings.source import Source

_BATCH = 5_000
_WORDS = {"": "nan"} | {
    spelt(word): number
    for word, number in (("true", "1"), ("false", "0"))
    for spelt in (str.lower, str.title, str.upper)
}


class Rows(NamedTuple):
    """`values` and `filled` have a row for each wanted column; an empty cell is not filled."""

    lines: list[int]
    values: NDArray[np.float64]
    filled: NDArray[np.bool_]


class Table:
    def __init__(self, source: Source) -> None:
        self._path = source.path
        self._reader = csv.reader(io.TextIOWrapper(source.content, "utf-8-sig", newline=""))
        self._rows = self._filled_rows()
        _, header = next(self._rows, (0, []))
        self.columns = [name.strip() for name in header]

    def read(self, wanted: Sequence[str]) -> Iterator[Rows]:
        for name in wanted:
            if self.columns.count(name) > 1:
                raise InputError(f"{self._path}: the header has {name!r} more than once")
        places = [self.columns.index(name) for name in wanted]
        while batch := list(islice(self._rows, _BATCH)):
            lines = [line for line, _ in batch]
            for line, row in batch:
                if len(row) != len(self.columns):
                    raise InputError(
                        f"{self._path}: line {line}: {len(row)} cells, "
                        f"but the header has {len(self.columns)}"
                    )
            cells = [[row[place].strip() for _, row in batch] for place in places]
            values = [self._numbers(*each, lines) for each in zip(wanted, cells, strict=True)]
            yield Rows(lines, np.array(values), np.array([list(map(bool, c)) for c in cells]))

    def _filled_rows(self) -> Iterator[tuple[int, list[str]]]:
        try:
            yield from ((self._reader.line_num, row) for row in self._reader if any(row))
        except (csv.Error, UnicodeError, OSError, EOFError) as error:
            line = self._reader.line_num + 1
            raise InputError(f"{self._path}: line {line}: not a table: {error}") from error

    def _numbers(self, column: str, cells: list[str], lines: list[int]) -> list[float]:
        numbers: list[float] = []
        try:
            numbers.extend(float(_WORDS.get(cell, cell)) for cell in cells)
        except ValueError:
            line, cell = lines[len(numbers)], cells[len(numbers)]
            raise InputError(
                f"{self._path}: line {line}, column {column!r}: {cell!r} is not a number"
            ) from None
        return numbers
