"""PEAK's TRC, from version 1.0."""

import re

from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import BITRATE_SWITCH, FD
from acsf_ctrl.recordings.formats.common import (
    CAN_XL,
    CLASSIC_PAYLOAD,
    FD_LENGTHS,
    Frame,
    can_id_from,
    data_frame,
    error_frame,
    remote_frame,
)
from acsf_ctrl.recordings.formats.lines import Grammar, LeftOutError, fixed_point, payload, unsigned

# PEAK's letters: Number, Offset, Type, Bus, Id, direction, Reserved, length or Length code, Data.
_COLUMNS = {
    b"1.0": "NOILD",
    b"1.1": "NOTILD",
    b"1.2": "NOBTILD",
    b"1.3": "NOBTIRLD",
    b"2.0": "NOTIdlD",
    b"2.1": "NOTBIdRLD",
}
_SETTING = re.compile(rb"\s*;\s*\$(FILEVERSION|COLUMNS)\s*=\s*(.*)")
_FLAGS = {b"DT": 0, b"RR": 0, b"RX": 0, b"TX": 0, b"FD": FD, b"FE": FD}
_FLAGS |= {b"FB": FD | BITRATE_SWITCH, b"BI": FD | BITRATE_SWITCH}
_EVENTS = (b"ST", b"EC", b"EV", b"WARNG")
_STATUS_ID = b"FFFFFFFF"


class Trc(Grammar):
    def __init__(self, head: bytes) -> None:
        self._columns = _COLUMNS[b"1.0"]

    def parse(self, line: bytes) -> Frame | None:
        if line.lstrip().startswith(b";"):
            self._read_setting(line)
            return None
        if not {"O", "I"} <= set(self._columns) or not self._columns.endswith("D"):
            raise InputError("the header's $FILEVERSION or $COLUMNS is not known")
        words = line.upper().replace(b")", b" ", 1).split()
        cells, data = dict(zip(self._columns, words, strict=False)), words[len(self._columns) - 1 :]
        time, kind = fixed_point(cells.get("O", b""), 3), cells.get("T", b"DT")
        bus = cells.get("B", b"1")
        if kind in (b"ER", b"ERROR") or data[:1] == [b"ERROR"]:
            return error_frame(time, bus)
        if kind in _EVENTS or cells.get("I") == _STATUS_ID:
            return None
        if kind == b"XL":
            raise LeftOutError(CAN_XL)
        if kind not in _FLAGS:
            raise ValueError("no frame")
        digits = cells.get("I", b"")
        can_id = can_id_from(unsigned(digits, 16), len(digits) > 4)
        length = unsigned(cells.get("l") or cells.get("L", b""), 10)
        if kind == b"RR" or data[:1] == [b"RTR"]:
            return remote_frame(time, can_id, bus, length)
        if not _FLAGS[kind] and len(data) == length > CLASSIC_PAYLOAD:
            raise LeftOutError("J1939 transfers, which are not frames on the bus")
        if not _FLAGS[kind]:
            length = min(length, CLASSIC_PAYLOAD)
        elif "l" not in cells and length < len(FD_LENGTHS):
            length = FD_LENGTHS[length]
        if len(data) > max(length, CLASSIC_PAYLOAD):
            raise ValueError("too many bytes")
        return data_frame(time, can_id, bus, payload(data, length), _FLAGS[kind])

    def _read_setting(self, line: bytes) -> None:
        if not (setting := _SETTING.match(line)):
            return
        if setting[1] == b"FILEVERSION":
            self._columns = _COLUMNS.get(setting[2].strip().replace(b",", b"."), "")
        else:
            self._columns = "".join(re.findall("[A-Za-z]", setting[2].decode("latin-1")))
