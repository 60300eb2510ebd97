"""BO_ and SG_. Id, bits, byte order, sign, factor and offset must be there: none is guessed."""

import re

from acsf_ctrl.codec.repair.draft import (
    ID,
    LAST_EXTENDED_ID,
    NAME,
    NUMBER,
    Draft,
    MessageDraft,
    SignalDraft,
    Target,
    can_id_from,
    is_finite,
    quoted,
    unquoted,
)
from acsf_ctrl.codec.repair.statements import KEYWORDS, Statement
from acsf_ctrl.frames import EXTENDED

MAX_MESSAGE_BYTES = 4095  # what a transport protocol can carry; J1939 files describe such messages
_MAX_MESSAGES = 20_000
_MAX_SIGNALS = 100_000
_MAX_SIGNALS_IN_A_MESSAGE = 4_000
_MAX_NAMESAKES = 32
_MAX_NODES = 1_000
_NOBODY = "Vector__XXX"

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_NODES = r"(?P<nodes>(?:[^\n,]++|,\s*+)*+)(?P<rest>(?s:.*))"
_MESSAGE = re.compile(
    rf"(?P<id>{ID})\s++(?P<name>{NAME}(?: {NAME}(?=[^:\n]{{0,200}}+:))*+)\s*+(?P<colon>:?)"
    rf"\s*+(?P<length>[0-9]{{1,9}}+)(?!\S){_NODES}"
)
_SIGNAL = re.compile(
    rf"(?P<name>{NAME})(?:\s++(?P<marker>M|m(?:[0-9]{{1,20}}+M?)?))?\s*+(?P<colon>:?)\s*+"
    r"(?P<start>[0-9]{1,9}+)\s*+\|\s*+(?P<length>[0-9]{1,9}+)\s*+@\s*+(?P<order>[01])\s*+"
    rf"(?P<sign>[-+])\s*+\(\s*+(?P<factor>{NUMBER})\s*+,\s*+(?P<offset>{NUMBER})\s*+\)"
    r'(?:\s*+\[(?P<range>[^\]"]*+)\])?(?:\s*+"(?P<unit>.*)")?' + _NODES
)
_RANGE = re.compile(rf"\s*+({NUMBER})\s*+\|\s*+({NUMBER})\s*+")
_BARE_POINT = re.compile(r"(?<![0-9])\.")
_BARE_QUOTE = re.compile(r'(?<!\\)"|\\$')
_LIKE_A_HEADER = re.compile(r"[0-9][^\S\n]++\S{1,200}+(?:(?<=:)|\s*+:)\s*+[0-9]{1,4}+(?!\s*+\|)")


class Definitions:
    """Takes the statements in the order of the file."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._message: MessageDraft | None = None
        self._signal_count = 0
        self._is_interrupted = False

    def take(self, statement: Statement) -> None:
        if statement.keyword == "BO_":
            self._take_message(statement)
        elif statement.keyword == "SG_":
            self._take_signal(statement)
        elif statement.keyword:
            self._is_interrupted = True
        else:
            self._take_stray(statement)

    def _take_message(self, statement: Statement) -> None:
        self._message, self._is_interrupted = None, False
        found = _MESSAGE.match(statement.text)
        if not found or int(found["length"]) > MAX_MESSAGE_BYTES or can_id_from(found["id"]) >> 32:
            self._draft.cannot_read(statement)
            return
        line, can_id = statement.line, can_id_from(found["id"])
        senders, slips = _nodes(found["nodes"], "sender")
        message = MessageDraft(line, found["name"], can_id, int(found["length"]), senders)
        self._message = message
        self._draft.messages.append(message)
        _limit(len(self._draft.messages), _MAX_MESSAGES, line, "messages")
        if message.is_a_frame:
            slips += _id_slips(found["id"], can_id)
        self._finish(statement, found, Target(message), slips)

    def _take_signal(self, statement: Statement) -> None:
        line, message, found = statement.line, self._message, _SIGNAL.match(statement.text)
        if message is None:
            self._draft.cannot_read(statement._replace(text=f"without a BO_: {statement.text}"))
            return
        if (
            not found
            or not _has_a_layout(found)
            or (statement.ends_the_file and found["unit"] is None)
        ):
            self._draft.cannot_read(statement, Target(message))
            return
        layout, slips = _layout(found)
        signal = SignalDraft(line, found["name"], found["marker"] or "", layout)
        message.signals.append(signal)
        self._signal_count += 1
        _limit(self._signal_count, _MAX_SIGNALS, line, "signals")
        _limit(len(message.signals), _MAX_SIGNALS_IN_A_MESSAGE, line, "signals in one message")
        if self._is_interrupted:
            slips.append("other statements part it from its BO_; kept in that message")
        self._finish(statement, found, Target(message, signal), slips)

    def _take_stray(self, statement: Statement) -> None:
        self._draft.cannot_read(statement, Target(self._message) if self._message else None)
        if _LIKE_A_HEADER.search(statement.text):  # a misspelt BO_: the next signals are its own
            self._message = None

    def _finish(
        self, statement: Statement, found: re.Match[str], target: Target, slips: list[str]
    ) -> None:
        key = target.message.can_id, target.signal.name if target.signal else None
        namesakes = self._draft.targets.setdefault(key, [])
        namesakes.append(target)
        _limit(len(namesakes), _MAX_NAMESAKES, statement.line, "definitions of the same thing")
        if not _IDENTIFIER.fullmatch(found["name"]):
            cause = "starts with a digit" if found["name"][0].isdigit() else "is no identifier"
            slips.append(f"the name {cause}; kept")
        if not found["colon"]:
            slips.append("no colon after the name; added")
        if statement.has_semicolon:
            slips.append("ends in a semicolon; removed")
        for slip in slips:
            self._draft.note(statement.line, slip, target)
        if rest := found["rest"].strip():
            line = statement.line + statement.text.count("\n", 0, len(statement.text) - len(rest))
            self._take_stray(statement._replace(line=line, keyword="", text=rest))


def _limit(count: int, most: int, line: int, things: str) -> None:
    if count > most:
        raise ValueError(f"line {line}: over {most:,} {things}")


def _id_slips(written: str, can_id: int) -> list[str]:
    number = can_id & ~EXTENDED
    if number > LAST_EXTENDED_ID:
        return [f"the id {number:#x} has over 29 bits; listed, but no frame can have it"]
    if not written.isdigit():
        return [f"the id {written} is no unsigned decimal number; read as {number:#x}"]
    if int(written) != can_id:
        return [f"the id {number:#x} has over 11 bits, but no extended flag; read as a 29-bit id"]
    return []


def _nodes(text: str, role: str) -> tuple[list[str], list[str]]:
    written = [node.strip() for node in text.split(",", _MAX_NODES)]
    if all(map(is_plain_name, written)):
        return written, []
    nodes = list(filter(is_plain_name, re.split(r"[\s,]+", text, maxsplit=_MAX_NODES)))
    return nodes or [_NOBODY], [f"the {role} is missing or malformed; mended"]


def is_plain_name(name: str) -> bool:
    """cantools reads it as a name, and not as a number or a keyword."""
    return bool(_IDENTIFIER.fullmatch(name)) and name not in KEYWORDS


def _has_a_layout(found: re.Match[str]) -> bool:
    start, length = int(found["start"]), int(found["length"])
    fits = length > 0 and max(start, length) <= 8 * MAX_MESSAGE_BYTES
    return fits and is_finite(found["factor"]) and is_finite(found["offset"])


def _layout(found: re.Match[str]) -> tuple[str, list[str]]:
    unit, nodes = _unit_and_receivers(found)
    receivers, slips = _nodes(nodes, "receiver")
    ends = _RANGE.fullmatch(found["range"] or "")
    if not ends:
        slips.append("the minimum and maximum are missing or malformed; left out")
    low, high = ends.groups() if ends and all(map(is_finite, ends.groups())) else "00"
    numbers, count = _BARE_POINT.subn("0.", f"({found['factor']},{found['offset']}) [{low}|{high}]")
    if count:
        slips.append("a number starts with its decimal point; 0 added")
    if found["unit"] is None or _BARE_QUOTE.search(unit):
        slips.append("the unit's quotes are missing or do not pair; mended")
    bits = f"{int(found['start'])}|{int(found['length'])}@{found['order']}{found['sign']}"
    return f"{bits} {numbers} {quoted(unquoted(unit))} {','.join(receivers)}", slips


def _unit_and_receivers(found: re.Match[str]) -> tuple[str, str]:
    """A unit that has lost its quotes must not pass for none, which would mean SI."""
    text = found["nodes"].strip()
    if found["unit"] is not None:
        return found["unit"], text
    first, *others = text.split(None, 1) or [""]
    is_a_receiver = "," in first or (not others and is_plain_name(first))
    return ("", text) if is_a_receiver else (first.strip('"'), "".join(others))
