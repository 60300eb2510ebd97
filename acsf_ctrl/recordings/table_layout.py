"""How a table is laid out, judged from its start: delimiter, header, units and decimal marks."""

import csv
import re
from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple

from acsf_ctrl.encoding import decoded
from acsf_ctrl.recordings.cells import decimal_mark_in, is_value, number_of

_DELIMITERS = ",;\t| "
_MOST_TITLE_LINES = 200
_CELLS_FOR_MARKS = 20_000
_DECLARED = re.compile(r'"?sep=(.?)', re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.*\S)\s*(?:\[([^]\[]*)]|\(([^()]*)\))")


class Layout(NamedTuple):
    """`marks` has each column's decimal mark. The rows begin after line `lines_above`."""

    delimiter: str
    header: list[str]
    units: list[str]
    marks: list[str]
    lines_above: int


def name_and_unit(heading: str) -> tuple[str, str]:
    """Of "Yaw rate [deg/s]": yaw_rate and deg/s."""
    parts = _WITH_UNIT.fullmatch(heading)
    name, unit = (parts[1], parts[2] or parts[3] or "") if parts else (heading, "")
    return folded(name), unit.strip()


def folded(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def layout_of(head: bytes, expected: Collection[str]) -> Layout:
    """The header is the row with the most `expected` names, or else with the most names."""
    lines = [decoded(line).rstrip("\r").replace("\0", "?") for line in head.split(b"\n")]
    lines = lines[: -1 if len(lines) > _MOST_TITLE_LINES else None]
    declared = _DECLARED.match(lines[0]) if lines[0][:6].isascii() else None
    known = {name_and_unit(name)[0] for name in expected}
    best, delimiter, header, lines_above = (0, False, 0), ",", [""], 0
    for candidate in (declared and declared[1].strip('"')) or _DELIMITERS:
        for end, row in islice(_rows(lines, candidate, 0), _MOST_TITLE_LINES):
            names = {name_and_unit(cell)[0] for cell in row if cell and not is_value(cell)}
            wordy = 2 * len(names) > sum(map(bool, row)) and not _DECLARED.match(row[0])
            # Any sentence splits at spaces, so they count only between known names.
            if wordy and (candidate != " " or _is_spaced_header(names & known, lines[end - 1])):
                score = (len(names & known), candidate != " ", len(names))
                if score > best:
                    best, delimiter, header, lines_above = score, candidate, row, end
    while header and not header[-1]:
        header.pop()
    units = [name_and_unit(heading)[1] for heading in header]
    if not lines[lines_above - 1].startswith("#"):
        lines = ["" if line.startswith("#") else line for line in lines]
    for end, row in islice(_rows(lines, delimiter, lines_above), 1):
        if _is_units_row(row):
            cells = zip(units, [*row, *[""] * len(units)], strict=False)
            units, lines_above = [unit or cell.strip("[]() ") for unit, cell in cells], end
    marks = _marks(_rows(lines, delimiter, lines_above), len(header))
    return Layout(delimiter, header, units, marks, lines_above)


def _rows(lines: list[str], delimiter: str, start: int) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with the number of its last line."""
    stripped = (line.strip(" ") if delimiter == " " else line for line in lines[start:])
    reader = csv.reader(stripped, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip().strip("\ufeff\u200b") for cell in row]
            if any(cells):  # NumPy writes the header as a comment
                yield start + reader.line_num, [cells[0].lstrip("# "), *cells[1:]]
    except csv.Error:
        return


def _is_spaced_header(known_names: set[str], line: str) -> bool:
    return len(known_names) > 1 and not set(",;\t|") & set(line)


def _is_units_row(row: list[str]) -> bool:
    """A flag's unit may be given as 1, but a row of data has its time."""
    words = [cell for cell in row if cell not in ("", "1")]
    return bool(words) and not any(is_value(cell) or _is_number(cell) for cell in words)


def _is_number(cell: str) -> bool:
    try:
        return number_of(cell, ".") in (0, 1) or cell.lower() == "nan"
    except ValueError:
        return False


def _marks(rows: Iterator[tuple[int, list[str]]], width: int) -> list[str]:
    """A column that does not show its mark has that of the others; failing that, the point."""
    shown: list[set[str | None]] = [set() for _ in range(width)]
    for _, row in islice(rows, _CELLS_FOR_MARKS // max(width, 1) + 20):
        for marks, cell in zip(shown, row, strict=False):
            if "," in cell or ("." in cell and "." not in marks):
                marks.add(decimal_mark_in(cell))
    everywhere = set[str | None]().union(*shown) - {None}
    return ["," if (marks - {None} or everywhere) == {","} else "." for marks in shown]
