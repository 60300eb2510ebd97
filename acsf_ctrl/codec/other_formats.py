"""ARXML, KCD and SYM files, which cantools reads as they are."""

import re
import sys

from cantools.database.can import Message
from cantools.database.can.formats import arxml, kcd, sym

from acsf_ctrl.codec.repair.doubts import doubts
from acsf_ctrl.codec.repair.draft import Slip
from acsf_ctrl.codec.repair.parsing import Contents

_LOADERS = {"ARXML": arxml.load_string, "KCD": kcd.load_string, "SYM": sym.load_string}
_MAX_SIZE = 65_535
_MAX_SYM_IDS = 20_000
_MAX_DIGITS = 400  # more than the largest float has; cantools takes quadratic time over them
_ENDLESS_NUMBER = re.compile(rf"(?<![0-9A-F])[0-9A-F]{{{_MAX_DIGITS + 1}}}")
# cantools spells out every bit of a message, and makes a message for each id of a range.
_SIZES = {
    "ARXML": r"<(?:FRAME-LENGTH|START-POSITION)>\s*+(\w++)",
    "KCD": r"""\b(?:length|offset)\s*+=\s*+["']\s*+\+?(\w++)""",
    "SYM": r"(?m)^(?:Len *+= *+|(?:Var|Mux|Sig) *+=[^\n/]{0,200}?[ ,](?=[0-9]{5,}+\b))(\w++)",
}
_SYM_ID_RANGE = re.compile(r"^ID *+= *+([0-9A-F]++)h *+-([0-9A-F]++)h", re.MULTILINE | re.I)


def parse_other(kind: str, text: str) -> Contents:
    _refuse_excess(kind, text)
    messages = _LOADERS[kind](text.lstrip(), strict=False).messages
    for message in messages:
        _refuse_unusable(message)
    slips = [
        Slip(None, f"{each.name}: is a container; the PDUs in it are not decoded", each.name)
        for each in messages
        if each.contained_messages
    ]
    return Contents(messages, [*slips, *doubts(messages, {})])


def _refuse_unusable(message: Message) -> None:
    names = message.name, *(signal.name for signal in message.signals)
    if not all(isinstance(name, str) for name in names):
        raise ValueError(f"message {message.frame_id:#x}, or a signal of it, has no name")
    for signal in message.signals:
        if max(abs(signal.scale), abs(signal.offset)) > sys.float_info.max:
            raise ValueError(f"{message.name}.{signal.name}: its factor or offset is too large")


def _refuse_excess(kind: str, text: str) -> None:
    if "<!ENTITY" in text:
        raise ValueError("it declares XML entities")
    if kind == "SYM" and (found := _ENDLESS_NUMBER.search(text)):
        raise ValueError(f"line {_line_of(found)}: a number of over {_MAX_DIGITS} digits")
    for found in re.finditer(_SIZES[kind], text):
        if (int(found[1]) if found[1].isdigit() else _prefixed(found[1])) > _MAX_SIZE:
            raise ValueError(f"line {_line_of(found)}: a length or a position over {_MAX_SIZE:,}")
    ranges = _SYM_ID_RANGE.findall(text) if kind == "SYM" else []
    if sum(abs(int(last, 16) - int(first, 16)) for first, last in ranges) > _MAX_SYM_IDS:
        raise ValueError(f"its id ranges make over {_MAX_SYM_IDS:,} messages")


def _line_of(found: re.Match[str]) -> int:
    return found.string.count("\n", 0, found.start()) + 1


def _prefixed(text: str) -> int:
    try:
        return int(text, 0)
    except ValueError:  # a word, such as KCD's "auto"
        return 0
