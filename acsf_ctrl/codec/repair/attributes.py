"""BA_DEF_, BA_DEF_DEF_ and BA_. Only the attributes that bear on frames go on to cantools."""

import re
from collections.abc import Iterator
from decimal import Decimal

from acsf_ctrl.codec.repair.draft import (
    ID,
    NAME,
    NUMBER,
    Draft,
    Target,
    is_finite,
    quoted,
    unquoted,
)
from acsf_ctrl.codec.repair.statements import Statement

_NUMERIC = ("GenMsgCycleTime", "GenSigStartValue")
_FORMAT = "VFrameFormat"
_LONG_NAMES = ("SystemMessageLongSymbol", "SystemSignalLongSymbol")
_PASSED_ON = re.compile(rf"{'|'.join(_NUMERIC)}|{_FORMAT}|CANFD_BRS|Acsf[A-Za-z0-9]{{1,40}}")
_FD_FORMATS = ("14", "15")  # where the file does not list the formats

_ATTRIBUTE = r'(?P<quote>"?)(?P<name>(?<=")[^"]*+|\w++)"?\s*+'
_DEFINITION = re.compile(
    rf"(?:(?:BO_|SG_|BU_|EV_)\s*+)?{_ATTRIBUTE}(?P<type>INT|HEX|FLOAT|STRING|ENUM)\b(?P<rest>.*)",
    re.DOTALL,
)
_VALUE = re.compile(
    rf"{_ATTRIBUTE}(?:BO_\s++(?P<message>{ID})\s*+|SG_\s++(?P<holder>{ID})\s++(?P<signal>{NAME})"
    rf'\s*+|(?P<other>(?:BU_|EV_)\s++{NAME})\s*+)?+(?P<value>".*"|[^\s"]++)',
    re.DOTALL,
)


class Attributes:
    """Takes statements once every message is known."""

    def __init__(self, draft: Draft, statements: list[Statement]) -> None:
        self._draft = draft
        self._types: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        self._fd_formats = set(_FD_FORMATS)
        for statement in statements:
            if statement.keyword == "BA_DEF_":
                self._take_definition(statement)

    def take(self, statement: Statement) -> None:
        if statement.keyword not in ("BA_", "BA_DEF_DEF_"):
            return
        found = _VALUE.fullmatch(statement.text)
        may_lack_digits = statement.ends_the_file and not statement.has_semicolon
        if not found or (may_lack_digits and not statement.text.endswith('"')):
            self._draft.cannot_read(statement)
            return
        name, written_id = found["name"], found["message"] or found["holder"]
        targets = self._draft.find(written_id, found["signal"]) if written_id else []
        is_default = statement.keyword == "BA_DEF_DEF_"
        if is_default and name not in self._types:  # such as the default of a BA_DEF_REL_
            return
        if written_id and not targets:
            owner = " ".join(filter(None, (written_id, found["signal"])))
            slip = f"the attribute {name} is for {owner}, which does not exist; left out"
            self._draft.note(statement.line, slip)
            return
        value = self._value(statement.line, found, targets[0] if targets else None)
        if value is None:
            return
        if is_default:
            self._defaults[name] = value
        for target in targets:
            if name in _LONG_NAMES:
                target.definition.name = value or target.definition.name
            elif _PASSED_ON.fullmatch(name):
                target.definition.attributes[name] = value

    def lines(self) -> Iterator[str]:
        """The definitions and defaults, for cantools."""
        for name, kind in self._types.items():
            if not _PASSED_ON.fullmatch(name):
                continue
            values = {"STRING": "", "ENUM": '"CAN","CAN_FD"' if name == _FORMAT else '""'}
            yield f'BA_DEF_ "{name}" {kind} {values.get(kind, "0 0")};'
            if (default := self._defaults.get(name)) is not None:
                default = ("CAN", "CAN_FD")[int(default)] if name == _FORMAT else default
                yield f'BA_DEF_DEF_ "{name}" {quoted(default)};'

    def _take_definition(self, statement: Statement) -> None:
        if not (found := _DEFINITION.match(statement.text)):
            self._draft.cannot_read(statement)
            return
        self._define(found["name"], found["type"])
        if not found["quote"]:
            self._draft.note(statement.line, f"no quotes around {found['name']}; added")
        if found["name"] == _FORMAT and found["type"] == "ENUM":
            formats = enumerate(re.findall(r'"([^"]*)"', found["rest"]))
            self._fd_formats = {str(index) for index, name in formats if name.endswith("CAN_FD")}

    def _define(self, name: str, kind: str) -> None:
        if name in _NUMERIC and kind in ("STRING", "ENUM"):
            kind = "FLOAT"
        self._types[name] = "ENUM" if name == _FORMAT else kind

    def _value(self, line: int, found: re.Match[str], about: Target | None) -> str | None:
        """As its type wants it; None if it is of no use."""
        name, written = found["name"], found["value"]
        is_quoted = written.startswith('"')
        value = unquoted(written[1:-1]) if is_quoted else written
        if name not in self._types:
            self._define(name, "STRING" if is_quoted else "INT" if value.isdigit() else "FLOAT")
            self._draft.note(line, f"the attribute {name} has no BA_DEF_; added")
        if not found["quote"] or not (is_quoted or re.fullmatch(NUMBER, value)):
            self._draft.note(line, f"no quotes in the attribute {name}; added")
        if name == _FORMAT:
            return str(int(value in self._fd_formats or value.endswith("CAN_FD")))
        is_enum_default = self._types[name] == "ENUM" and about is None
        if self._types[name] == "STRING" or is_enum_default or name in _LONG_NAMES:
            return value
        if is_finite(value) and abs(float(value)) < 1e40:
            return str(Decimal(value))
        if value and _PASSED_ON.fullmatch(name):
            self._draft.note(line, f"{name} is no usable number; left out", about)
        return None
