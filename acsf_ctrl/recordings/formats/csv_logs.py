"""Logs as CSV: python-can's, and SavvyCAN's (GVRET). Both may have been through a spreadsheet."""

import base64
import re

from acsf_ctrl.encoding import decoded
from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import ERROR, EXTENDED
from acsf_ctrl.recordings.cells import truth_of
from acsf_ctrl.recordings.formats.common import (
    FD_LENGTHS,
    LARGEST_ID,
    Frame,
    can_id_from,
    data_frame,
    remote_frame,
)
from acsf_ctrl.recordings.formats.lines import Grammar, fixed_point, payload, unsigned

_DELIMITER = re.compile(rb"[,;\t|]")


class _CsvLog(Grammar):
    """Columns are found by their names. Whatever stands above the header is a title."""

    needed: tuple[bytes, ...]

    def __init__(self, head: bytes) -> None:
        self._delimiter = b","
        self._places: dict[bytes, int] = {}

    def parse(self, line: bytes) -> Frame | None:
        if self._read_header(line) or not self._places:
            return None
        cells = self._cells(line)
        if not any(cells) or line.startswith(b"#"):
            return None
        return self._frame(cells)

    def channel_name(self, spelling: bytes) -> str:
        return f"can{unsigned(spelling, 10)}"

    def _frame(self, cells: list[bytes]) -> Frame:
        raise NotImplementedError

    def _cells(self, line: bytes) -> list[bytes]:
        if b'"' in line or b" " in line:
            return [cell.strip(b' "') for cell in line.split(self._delimiter)]
        return line.split(self._delimiter)

    def _cell(self, cells: list[bytes], name: bytes, otherwise: bytes = b"0") -> bytes:
        return cells[self._places[name]] if name in self._places else otherwise

    def _is_set(self, cells: list[bytes], name: bytes) -> bool:
        cell = self._cell(cells, name)
        truth = cell == b"1" if cell in (b"0", b"1") else truth_of(decoded(cell))
        if truth is None:
            raise ValueError("neither true nor false")
        return truth

    def _read_header(self, line: bytes) -> bool:
        if b"stamp" not in line.lower():
            return False
        names = [name.strip(b' "').replace(b" ", b"") for name in _DELIMITER.split(line.lower())]
        if set(self.needed[:2]) <= set(names):
            for name in set(self.needed) - set(names):
                raise InputError(f"the header has no column {name.decode()!r}")
            self._delimiter = _DELIMITER.findall(line)[0]
            self._places = {name: place for place, name in enumerate(names)}
            return True
        return False


class PythonCanCsv(_CsvLog):
    """It does not say which frames of up to 8 bytes were FD."""

    needed = (b"timestamp", b"arbitration_id", b"extended", b"dlc", b"data")

    def _frame(self, cells: list[bytes]) -> Frame:
        stamp, digits, _, count, text = (cells[self._places[name]] for name in self.needed)
        # Python writes the first microseconds with an exponent.
        time = fixed_point(b"%.9f" % float(stamp) if b"e" in stamp.lower() else stamp, 6)
        can_id = can_id_from(unsigned(digits, 16), self._is_set(cells, b"extended"))
        length, data = unsigned(count, 10), base64.b64decode(text, validate=True)
        if self._is_set(cells, b"error"):
            return data_frame(time, can_id & LARGEST_ID, b"0", data, ERROR)
        if self._is_set(cells, b"remote"):
            return remote_frame(time, can_id, b"0", length)
        if len(data) != length and not len(data) == 8 < length < 16:
            raise ValueError("too few bytes")
        return data_frame(time, can_id, b"0", data)


class SavvyCanCsv(_CsvLog):
    """Times are whole microseconds. Bytes beyond the length are padding."""

    needed = (b"timestamp", b"id", b"len", b"d1")

    def _frame(self, cells: list[bytes]) -> Frame:
        stamp, digits, count = (cells[self._places[name]] for name in self.needed[:3])
        if not stamp.removeprefix(b"-").isdigit():
            raise ValueError("no time")
        can_id = can_id_from(unsigned(digits, 16) & ~EXTENDED, self._is_set(cells, b"extended"))
        length, words = unsigned(count, 10), cells[self._places[b"d1"] :]
        if length not in FD_LENGTHS:
            raise ValueError("no length")
        bus = self._cell(cells, b"bus")
        return data_frame(fixed_point(stamp, 0), can_id, bus, payload(words, length))
