"""The statements that add to a message or a signal, except attributes."""

import re

from acsf_ctrl.codec.repair.definitions import is_plain_name
from acsf_ctrl.codec.repair.draft import (
    ID,
    NAME,
    Draft,
    SignalDraft,
    Target,
    integer_from,
    unquoted,
)
from acsf_ctrl.codec.repair.statements import Statement

_MAX_SELECTING_VALUES = 1_000_000

_ABOUT_A_SIGNAL = re.compile(rf"({ID})\s++({NAME})\s*+(.*)", re.DOTALL)
_COMMENT = re.compile(
    rf'(?:(?P<kind>BO_|SG_|BU_|EV_)\s++)?(?P<id>{NAME})?\s*+(?P<name>{NAME})?\s*+"(?P<text>.*)',
    re.DOTALL,
)
_WHOLE_STRING = re.compile(r'(?:\\"|[^"])*+"')
_RAW = r"(?>0[xX][0-9a-fA-F]{1,16}|[-+]?[0-9]{1,30}(?:\.0*)?)"
_PAIR = re.compile(rf'\s*+(,?)\s*+({_RAW})\s*+"((?:\\"|[^"])*+)"(?=\s*+(?:$|,|{_RAW}\s*+"))')
# After a slip, a name runs up to the next number that a quote follows.
_LOOSE_PAIR = re.compile(rf'(?<![\w.+-])({_RAW})\s*+"')
_FLOAT_TYPE = re.compile(r"(:?)\s*+([012])")
_SPAN = re.compile(r"([0-9]{1,20}+)\s*+-\s*+([0-9]{1,20}+)")
_SELECTION = re.compile(rf"({NAME})((?:[\s,]++{_SPAN.pattern})++)")
_SENDERS = re.compile(rf"({ID})\s*+:?(.*)", re.DOTALL)


class Annotations:
    """Takes statements once every message is known."""

    def __init__(self, draft: Draft, statements: list[Statement]) -> None:
        self._draft = draft
        self._selecting_values = 0
        tables = (each.text.split(None, 1) for each in statements if each.keyword == "VAL_TABLE_")
        self._tables = {table[0]: _pairs(table[1])[0] for table in tables if len(table) == 2}

    def take(self, statement: Statement) -> None:
        takers = {
            "VAL_": self._take_value_names,
            "SIG_VALTYPE_": self._take_type,
            "SG_MUL_VAL_": self._take_selection,
        }
        if statement.keyword == "CM_":
            self._take_comment(statement)
        elif statement.keyword == "BO_TX_BU_":
            self._take_senders(statement)
        elif statement.keyword in takers:
            for target, signal, text in self._signals_of(statement):
                if slip := takers[statement.keyword](signal, statement._replace(text=text)):
                    self._draft.note(statement.line, slip, target)

    def _signals_of(self, statement: Statement) -> list[tuple[Target, SignalDraft, str]]:
        found = _ABOUT_A_SIGNAL.match(statement.text)
        if not found:
            is_of_a_variable = statement.keyword == "VAL_" and statement.text[:1].isidentifier()
            if not is_of_a_variable:
                self._draft.cannot_read(statement)
            return []
        targets = self._draft.find(found[1], found[2])
        if not targets:
            slip = f"{statement.keyword} for {found[2]}, a signal that {found[1]} does not have"
            about = next(iter(self._draft.find(found[1])), None)
            # It may be meant for any signal of the message, under a misspelt name.
            self._draft.note(statement.line, f"{slip}; left out", about)
        return [(target, target.signal, found[3]) for target in targets if target.signal]

    def _take_comment(self, statement: Statement) -> None:
        """One for something that does not exist is valid, and says nothing about any frame."""
        found = _COMMENT.match(statement.text)
        if found and found["kind"] in ("BU_", "EV_"):
            return
        kind = "SG_" if found and found["name"] else "BO_" if found and found["id"] else None
        if not found or (kind and not re.fullmatch(ID, found["id"])):
            self._draft.cannot_read(statement)
            return
        if found["kind"] and found["kind"] != kind:
            self._draft.note(statement.line, "a comment does not say what it is for; left out")
            return
        if found["kind"] != kind:
            self._draft.note(statement.line, f"a comment lacks its {kind}; added")
        if not _WHOLE_STRING.fullmatch(found["text"]):
            self._draft.note(statement.line, "a comment's quotes do not pair; mended")
        for target in self._draft.find(found["id"], found["name"]) if kind else ():
            target.definition.comment = unquoted(found["text"].removesuffix('"'))

    def _take_senders(self, statement: Statement) -> None:
        if not (found := _SENDERS.match(statement.text)):
            self._draft.cannot_read(statement)
            return
        for target in self._draft.find(found[1]):
            target.message.senders += filter(is_plain_name, re.split(r"[\s,]+", found[2]))

    def _take_value_names(self, signal: SignalDraft, statement: Statement) -> str | None:
        if statement.text in self._tables:
            signal.value_names = self._tables[statement.text]
            return f"VAL_ names the table {statement.text} instead of its values; filled in"
        names, is_valid = _pairs(statement.text)
        signal.value_names = names or signal.value_names
        return None if is_valid else f"the value table is malformed; {len(names)} names kept"

    def _take_type(self, signal: SignalDraft, statement: Statement) -> str | None:
        found = _FLOAT_TYPE.fullmatch(statement.text)
        if not found:
            signal.is_left_out = True
            return "SIG_VALTYPE_ does not say whether it is a float; signal left out"
        signal.is_float = found[2] != "0"
        return None if found[1] else "no colon in SIG_VALTYPE_; added"

    def _take_selection(self, signal: SignalDraft, statement: Statement) -> str | None:
        found = _SELECTION.fullmatch(statement.text)
        if not found or (statement.ends_the_file and not statement.has_semicolon):
            signal.selected_by = "", []
            return "cannot read its SG_MUL_VAL_"
        spans = [(int(low), int(high)) for low, high in _SPAN.findall(found[2])]
        self._selecting_values += sum(max(high + 1 - low, 0) for low, high in spans)
        if self._selecting_values > _MAX_SELECTING_VALUES:
            raise ValueError(
                f"line {statement.line}: over {_MAX_SELECTING_VALUES:,} multiplexer values"
            )
        if signal.selected_by is None or signal.selected_by[0] != found[1]:
            signal.selected_by = found[1], []
        signal.selected_by[1].extend(value for low, high in spans for value in range(low, high + 1))
        return None


def _pairs(text: str) -> tuple[dict[int, str], bool]:
    """A value table, and whether it was written as the format wants."""
    names, place, is_valid = {}, 0, True
    while found := _PAIR.match(text, place):
        names[_raw(found[2])], place = unquoted(found[3]), found.end()
        is_valid &= not found[1] and found[2].lstrip("+-").isdigit()
    _, *loose = _LOOSE_PAIR.split(text[place:])
    for raw, name in zip(loose[::2], loose[1::2], strict=True):
        names[_raw(raw)] = unquoted(name.rpartition('"')[0] if '"' in name else name.strip())
    return names, is_valid and place == len(text)


def _raw(written: str) -> int:
    return integer_from(written.partition(".")[0])
