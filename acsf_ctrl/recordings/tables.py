"""Reading tables: CSV with a time column and a column for each signal, as any tool saves it."""

import re
from collections.abc import Collection, Generator, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.encoding import decoded
from acsf_ctrl.errors import InputError, Warn, nearest
from acsf_ctrl.recordings.cells import Clock, number_of
from acsf_ctrl.recordings.formats.common import Losses
from acsf_ctrl.recordings.source import Source
from acsf_ctrl.recordings.table_layout import folded, layout_of, name_and_unit
from acsf_ctrl.recordings.table_scan import EMPTY, LONG_NUMBER, OTHER, ROW, Sheet, scan_rows
from acsf_ctrl.recordings.text import LONGEST_LINE, Text

_BATCH = 5_000
_HEAD = 1 << 19
_OWN_NAMES = {"time", *RECORDABLE}
_LINE_WITH_ZEROS = re.compile(rb"^[^\n\0]*+\0.*", re.MULTILINE)
_UNFINISHED = re.compile(rb"(?i)([-+.:]|\de|\bn|\b(t|tr|tru|f|fa|fal|fals))\Z")
_known_number = lru_cache(1 << 10)(number_of)


class Rows(NamedTuple):
    """`values` and `filled` have a row for each wanted column; an empty cell is not filled."""

    lines: NDArray[np.int64]
    values: NDArray[np.float64]
    filled: NDArray[np.bool_]


class Table:
    """`expected` names, such as a map's, help to tell the header from a title.

    `columns` spells time and the signals in this project's way, and the others as the file does.
    """

    def __init__(self, source: Source, expected: Collection[str] = ()) -> None:
        self.path, self.text = source.path, Text(source)
        self.layout = layout_of(self.text.head(_HEAD), [*(expected or _OWN_NAMES), "time"])
        self._names = [name_and_unit(heading)[0] for heading in self.layout.header]
        self.columns = [
            name if name in _OWN_NAMES else heading
            for name, heading in zip(self._names, self.layout.header, strict=True)
        ]

    def place_of(self, name: str) -> int:
        """Letter case, spaces and a unit in brackets count only to tell two columns apart."""
        header = self.layout.header
        for spellings, wanted in (
            (header, name),
            ([folded(heading) for heading in header], folded(name)),
            (self._names, folded(name)),
        ):
            if spellings.count(wanted) > 1:
                raise InputError(f"{self.path}: the header has {name!r} more than once")
            if wanted in spellings:
                return spellings.index(wanted)
        raise InputError(f"{self.path}: no column {name!r}{nearest(name, header)}")

    def unit_of(self, name: str) -> str:
        """From the heading or from a row of units; empty if the table gives none."""
        return self.layout.units[self.place_of(name)]

    def read(self, wanted: Sequence[str], warn: Warn) -> Iterator[Rows]:
        """The first of `wanted` is the time, which may be written like a clock."""
        places = [self.place_of(name) for name in wanted]
        reader = _Reader(self, places, warn)
        order = [reader.places.index(place) for place in places]
        for lines, values, kinds in _in_batches(reader.parts()):
            yield Rows(lines, values.T[order], kinds.T[order] != EMPTY)


_Part = tuple[NDArray[Any], ...]
"""Lines, values and kinds, with a row for each row of the table."""


def _in_batches(parts: Iterator[_Part]) -> Iterator[_Part]:
    """Of one size, so that no result depends on how the file is encoded."""
    waiting: list[_Part] = []
    for part in parts:
        waiting.append(part)
        while sum(len(each[0]) for each in waiting) >= _BATCH:
            joined = [np.concatenate(arrays) for arrays in zip(*waiting, strict=True)]
            yield tuple(array[:_BATCH] for array in joined)
            waiting = [tuple(array[_BATCH:] for array in joined)]
    if any(len(each[0]) for each in waiting):
        yield tuple(np.concatenate(arrays) for arrays in zip(*waiting, strict=True))


class _Reader:
    def __init__(self, table: Table, places: list[int], warn: Warn) -> None:
        self.places = sorted(set(places))
        self._table, self._layout, self._path, self._warn = table, table.layout, table.path, warn
        self._time_slot, self._clock = self.places.index(places[0]), Clock()
        self._losses, self._short_lines, self._first_short_line = Losses(), 0, 0
        self._fewest_cells, self._latest_text = len(self._layout.header), b""
        self._slots = np.full(len(self._layout.header), -1, np.int64)
        self._slots[self.places] = range(len(self.places))
        self._marks = np.array([ord(self._layout.marks[place]) for place in self.places], np.int64)

    def parts(self) -> Iterator[_Part]:
        rest, line = b"", self._layout.lines_above + 1
        for text, first, _ in self._table.text.blocks():
            if first < line and not rest:
                text = b"".join(text.split(b"\n", line - first)[line - first :])
            rest = self._latest_text = rest + self._without_zeros(text, first)
            while rest and (scanned := self._scan(rest, line))[0]:
                done, line, sheet = scanned
                rest = rest[done:]
                yield self._finished(sheet)
            if len(rest) > LONGEST_LINE:
                break
        else:
            if self._table.text.next_line >= line:
                rest = yield from self._last_row(rest, line)
        if rest:
            raise InputError(f"{self._path}: line {line}: a quote is never closed")
        self._losses.report(self._path, self._warn)
        if self._short_lines:
            self._warn(
                f"{self._path}: {self._short_lines} row(s) have fewer cells than the header, the "
                f"first on line {self._first_short_line}; the missing ones count as empty"
            )

    def _without_zeros(self, text: bytes, first_line: int) -> bytes:
        if (at := text.find(b"\0")) < 0:
            return text
        place = f"line {first_line + text.count(10, 0, at)}"
        text, count = _LINE_WITH_ZEROS.subn(b"", text)
        self._losses.add("damaged row(s) with zero bytes", place, count)
        return text

    def _last_row(self, rest: bytes, line: int) -> Generator[_Part, None, bytes]:
        """One without a line end is read, unless something shows that it was cut off."""
        tail, cut = self._table.text.tail, self._table.text.cut
        if not tail.strip():
            if cut:
                self._warn(f"{self._path}: is cut off ({cut}); every whole row was read")
            return rest
        done, _, sheet = self._scan(rest + tail + b"\n", line)
        if rest and not done:
            return rest
        try:
            whole = done and not cut and (sheet.rows["cells"] >= self._fewest_cells).all()
            part = self._finished(sheet) if whole else None
        except InputError:
            if not _UNFINISHED.search(tail):
                raise
            part = None
        if part is None:
            self._warn(f"{self._path}: line {line} is cut off, and was left out")
            return b""
        if self._ends_early(tail):
            self._warn(f"{self._path}: line {line} has no line end; its last cell may be cut short")
        yield part
        return b""

    def _ends_early(self, tail: bytes) -> bool:
        """Whether its last cell is wanted, and shorter than the like-sized cells just above."""
        rows = [*self._latest_text.splitlines()[-10:], tail]
        *above, last = (len(row.rpartition(self._layout.delimiter.encode())[2]) for row in rows)
        regular = len(above) > 1 and max(above) <= 1.25 * min(above)
        return regular and self._slots[-1] >= 0 and 0 < last < min(above)

    def _scan(self, text: bytes, line: int) -> tuple[int, int, Sheet]:
        data = np.frombuffer(text, np.uint8)
        shape = min(int(np.count_nonzero(data == ord("\n"))), _BATCH), len(self.places)
        cells = np.zeros(shape[0], ROW), np.full(shape, np.nan), np.zeros(shape, np.uint8)
        copies = np.empty(len(text), np.uint8), np.empty(len(text), np.uint8)
        sheet = Sheet(self._slots, self._marks, *cells, *copies)
        done, line, count, *used = scan_rows(data, line, ord(self._layout.delimiter), sheet)
        arrays: list[NDArray[Any]] = [*cells, *copies]
        kept = [each[:size] for each, size in zip(arrays, [count] * 3 + used, strict=True)]
        return done, line, Sheet(self._slots, self._marks, *kept)

    def _finished(self, sheet: Sheet) -> _Part:
        width, rows = len(self._layout.header), sheet.rows
        for row in rows[rows["filled"] > width][:1]:
            hint = "; decimal commas need semicolons or quotes" * (self._layout.delimiter == ",")
            raise InputError(
                f"{self._path}: line {row['line']}: {row['filled']} cells, "
                f"but the header has {width}{hint}"
            )
        numbers = sheet.long_numbers.tobytes().split()
        sheet.values[sheet.kinds == LONG_NUMBER] = np.fromiter(map(float, numbers), float)
        kept = np.ones(len(rows), np.bool_)
        kept[self._read_other_cells(sheet)] = False
        short = rows["line"][(rows["cells"] < width) & kept]
        self._first_short_line = self._first_short_line or int(short[:1].sum())
        self._short_lines += len(short)
        self._fewest_cells = int(rows["cells"].min(initial=self._fewest_cells))
        return rows["line"][kept], sheet.values[kept], sheet.kinds[kept]

    def _read_other_cells(self, sheet: Sheet) -> list[int]:
        """Returns the rows that repeat the header, as where two files were joined."""
        repeats, cells = [], sheet.others.tobytes().split(b"\n")
        without_time = sheet.kinds[:, self._time_slot] == OTHER
        for (row, slot), raw in zip(
            np.argwhere(sheet.kinds == OTHER).tolist(), cells, strict=False
        ):
            cell, place = decoded(raw).strip().strip("\u200b"), self.places[slot]
            heading, is_time = self._layout.header[place], slot == self._time_slot
            try:
                if not cell:
                    sheet.kinds[row, slot] = EMPTY
                elif cell == heading and without_time[row]:
                    repeats += [row] * is_time
                elif is_time and (seconds := self._clock.seconds(cell)) is not None:
                    sheet.values[row, slot] = seconds
                else:
                    sheet.values[row, slot] = _known_number(cell, self._layout.marks[place])
            except ValueError as error:
                line = sheet.rows["line"][row]
                raise InputError(
                    f"{self._path}: line {line}, column {heading!r}: {error}"
                ) from None
        return repeats
