"""Logs as plain lists, from this package and from python-can."""

import can

from acsf_ctrl.frames import BITRATE_SWITCH, ERROR, EXTENDED, FD, REMOTE
from acsf_ctrl.recordings.logs import read_log
from acsf_ctrl.recordings.source import opened

TRAFFIC = [
    can.Message(1.7e9, 0x7FF, False, data=b"\x00\xab", channel=0),
    can.Message(1.7e9 + 0.000001, 0x12, True, data=b"", channel=1),
    can.Message(1.7e9 + 0.5, 0xC8, False, data=range(8), channel=0, is_rx=False),
    can.Message(1.7e9 + 1, 0x1FFFFFFF, True, is_remote_frame=True, channel=0),
    can.Message(1.7e9 + 2, 5, False, is_fd=True, bitrate_switch=True, data=range(64), channel=1),
    can.Message(1.7e9 + 3, 0xABCDE, True, is_fd=True, data=range(12), channel=0),
    can.Message(1.7e9 + 4, is_error_frame=True, channel=0),
]


def read(path):
    """Rows of (µs, channel, frame as candump would write it), and the warnings as one text."""
    rows, warnings = [], []
    with opened(path) as source:
        for frames, channels in read_log(source, warnings.append):
            for time, can_id, channel, length, flags, data in frames.tolist():
                assert flags < 16
                assert not data[length:].any()
                text = _text(can_id, flags, bytes(data[:length]))
                rows.append((time, channels[channel], text))
    return rows, "\n".join(warnings)


def texts(rows):
    return [text for _, _, text in rows]


def text_of(message):
    flags = FD * message.is_fd | BITRATE_SWITCH * message.bitrate_switch
    flags |= REMOTE * message.is_remote_frame | ERROR * message.is_error_frame
    extended = message.is_extended_id or message.arbitration_id > 0x7FF
    return _text(message.arbitration_id | EXTENDED * extended, flags, message.data)


def write_with_python_can(path, messages, **options):
    with can.Logger(path, **options) as logger:
        for message in messages:
            logger(message)
    return path


def _text(can_id, flags, data):
    if flags & ERROR:
        return "error"
    name = f"{can_id ^ EXTENDED:08X}" if can_id & EXTENDED else f"{can_id:03X}"
    if flags & REMOTE:
        return f"{name}#R"
    marks = f"#{int(bool(flags & BITRATE_SWITCH))}" if flags & FD else ""
    return f"{name}#{marks}{data.hex().upper()}"
