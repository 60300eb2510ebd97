"""Accesses out of bounds, made on purpose, in each way that the parsers reach memory.

All of them stay within a larger buffer, so one that the checks miss does no harm.
"""

import numpy as np
from cantools.database.can import Signal

from acsf_ctrl.codec.bits import layout_of, read_window
from acsf_ctrl.frames import MAX_PAYLOAD, blank_frames
from acsf_ctrl.jit import compiled
from acsf_ctrl.recordings.formats.scanning import byte_at

_TEXT, _PAYLOAD_READ, _PAYLOAD_WRITE, _RECORD, _WORD = range(5)
_LENGTH = 8
# The way, the nearest index that is sound, and the first that is not.
_ACCESSES = {
    "a byte after the text": (_TEXT, _LENGTH - 1, _LENGTH),
    "a byte before the text": (_TEXT, 0, -1),
    "a read after a frame's payload": (_PAYLOAD_READ, MAX_PAYLOAD - 1, MAX_PAYLOAD),
    "a write after a frame's payload": (_PAYLOAD_WRITE, MAX_PAYLOAD - 1, MAX_PAYLOAD),
    "a frame after the last": (_RECORD, 0, 1),
    "a raw load of eight bytes over a payload's end": (_WORD, MAX_PAYLOAD - 8, MAX_PAYLOAD - 7),
}


def _access(way, index, text, frames, layout):
    if way == _TEXT:
        return byte_at(text, index)
    if way == _PAYLOAD_READ:
        return frames[0]["data"][index]
    if way == _PAYLOAD_WRITE:
        frames[0]["data"][index] = 0
        return 0
    if way == _RECORD:
        return frames[index]["length"]
    layout["window"] = index
    return read_window(layout, frames[0]["data"])


def unseen_accesses():
    """How many were planted, and the names of those that raised no IndexError."""
    text, frames = np.zeros(3 * _LENGTH, np.uint8)[_LENGTH:-_LENGTH], blank_frames(3)[:1]
    memory = text, frames, layout_of(Signal("any", 0, 8))
    # The project's own options, but not its cache, which would miss a change in what this calls.
    access = type(dispatcher := compiled(_access))(_access, targetoptions=dispatcher.targetoptions)
    unseen = []
    for name, (way, sound, stray) in _ACCESSES.items():
        access(way, sound, *memory)
        try:
            access(way, stray, *memory)
        except IndexError:
            continue
        unseen.append(name)
    return len(_ACCESSES), unseen
