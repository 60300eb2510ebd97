"""From a DBC's text to messages: mend, have cantools parse, and put back what it cannot hold."""

from collections.abc import Iterator
from typing import NamedTuple

from cantools.database.can import Message
from cantools.database.can.formats import dbc

from acsf_ctrl.codec.repair.annotations import Annotations
from acsf_ctrl.codec.repair.attributes import Attributes
from acsf_ctrl.codec.repair.definitions import Definitions, is_plain_name
from acsf_ctrl.codec.repair.doubts import doubts
from acsf_ctrl.codec.repair.draft import (
    Definition,
    Draft,
    MessageDraft,
    SignalDraft,
    Slip,
    quoted,
)
from acsf_ctrl.codec.repair.multiplexers import set_multiplexers
from acsf_ctrl.codec.repair.statements import OPEN_ENDED, Statement, statements
from acsf_ctrl.frames import EXTENDED

MAX_DBC_BYTES = 16 << 20


class Contents(NamedTuple):
    """`unplaced` names the signals that the file keeps outside every message."""

    messages: list[Message]
    slips: list[Slip]
    unplaced: tuple[str, ...] = ()


def parse_dbc(text: str) -> Contents:
    """ValueError if it is no DBC, or past a limit."""
    draft, attributes = _mended(text)
    drafts = [message for message in draft.messages if message.is_a_frame]
    for each in drafts:
        each.signals = [signal for signal in each.signals if not signal.is_left_out]
    messages = dbc.load_string(_text_of(drafts, attributes), strict=False).messages
    lines = {}
    for each, message in zip(drafts, messages, strict=True):
        parsed = {signal.name: signal for signal in message.signals}
        signals = {signal: parsed[alias] for alias, signal in _aliases(each).items()}
        for written, signal in signals.items():
            signal.name, lines[id(signal)] = written.name, written.line
        if any(alias != signal.name for alias, signal in parsed.items()):
            message.refresh()
        message.name, lines[id(message)] = each.name, each.line
        message.is_extended_frame = each.can_id >= EXTENDED
        message.frame_id = each.can_id & ~EXTENDED
        set_multiplexers(draft, each, signals)
    slips = sorted([*draft.slips(), *doubts(messages, lines)], key=lambda slip: slip.line or 0)
    unplaced = (s.name for each in draft.messages if not each.is_a_frame for s in each.signals)
    return Contents(messages, slips, tuple(unplaced))


def _mended(text: str) -> tuple[Draft, Attributes]:
    draft = Draft()
    definitions = Definitions(draft)
    others: list[Statement] = []
    for statement in statements(text):
        definitions.take(statement)
        if statement.keyword not in ("", "BO_", "SG_"):
            others.append(statement)
    if not draft.messages and draft.unreadable:
        raise ValueError(f"no message, and unreadable lines, {draft.first_unreadable}")
    if not draft.messages and not others:
        raise ValueError("it is empty")
    annotations, attributes = Annotations(draft, others), Attributes(draft, others)
    for statement in others:
        unreadable = len(draft.unreadable)
        annotations.take(statement)
        attributes.take(statement)
        is_closed = statement.has_semicolon or statement.keyword in OPEN_ENDED
        if not is_closed and len(draft.unreadable) == unreadable:
            doubt = ""
            if statement.ends_the_file:
                doubt, draft.cut_at_line = ", but the file may be cut off", statement.line
            draft.note(statement.line, f"no semicolon after {statement.keyword}; added{doubt}")
    return draft, attributes


def _text_of(messages: list[MessageDraft], attributes: Attributes) -> str:
    lines, size = ['VERSION ""', *attributes.lines()], 0
    for index, message in enumerate(messages):
        # Numbered in order, since the file's ids may be too long or used twice.
        for line in _lines_of(message, EXTENDED | index):
            lines.append(line)
            if (size := size + len(line)) > 2 * MAX_DBC_BYTES:
                raise ValueError(f"line {message.line}: too large once its tables are filled in")
    return "\n".join(lines)


def _aliases(message: MessageDraft) -> dict[str, SignalDraft]:
    """Each signal under a name that cantools takes, which is its own if possible."""
    aliases: dict[str, SignalDraft] = {}
    for index, signal in enumerate(message.signals):
        name = signal.name
        is_usable = is_plain_name(name) and name not in aliases and not name.startswith("_alias")
        aliases[name if is_usable else f"_alias{index}"] = signal
    return aliases


def _lines_of(message: MessageDraft, number: int) -> Iterator[str]:
    aliases = _aliases(message)
    yield f"BO_ {number} M: {message.length} {message.senders[0]}"
    yield from (f"SG_ {alias} : {signal.layout}" for alias, signal in aliases.items())
    if message.senders[1:]:
        yield f"BO_TX_BU_ {number} : {','.join(dict.fromkeys(message.senders))};"
    yield from _remarks(message, f"BO_ {number}")
    for alias, signal in aliases.items():
        yield from _remarks(signal, f"SG_ {number} {alias}")
        if signal.is_float:
            yield f"SIG_VALTYPE_ {number} {alias} : 1;"
        if signal.value_names:
            pairs = (f"{raw} {quoted(name)}" for raw, name in signal.value_names.items())
            yield f"VAL_ {number} {alias} {' '.join(pairs)};"


def _remarks(definition: Definition, owner: str) -> Iterator[str]:
    if definition.comment is not None:
        yield f"CM_ {owner} {quoted(definition.comment)};"
    for name, value in definition.attributes.items():
        yield f'BA_ "{name}" {owner} {quoted(value)};'
