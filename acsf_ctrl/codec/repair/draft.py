"""A DBC's messages and signals while they are being mended, and what was done to them."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from acsf_ctrl.codec.repair.statements import Statement
from acsf_ctrl.frames import EXTENDED

LAST_STANDARD_ID = 0x7FF
LAST_EXTENDED_ID = 0x1FFFFFFF
_MAX_UNREADABLE = 1_000

ID = r"(?:0[xX][0-9a-fA-F]{1,8}+|-?[0-9]{1,10}+)"
NUMBER = r"(?>[-+]?(?:[0-9]{1,400}+\.?[0-9]{0,400}+|\.[0-9]{1,400}+)(?:[eE][-+]?[0-9]{1,4}+)?)"
NAME = r'[^\s:";]{1,1000}+'


class Slip(NamedTuple):
    """A fault of the file, and what became of it. `signals` is empty if it is the message's."""

    line: int | None
    text: str
    message: str | None = None
    signals: tuple[str, ...] = ()
    is_repaired: bool = True
    """False if the text was taken as it stands."""
    concerns_all: bool = False
    """The file is cut off, and with it perhaps any signal's type or value table."""

    def __str__(self) -> str:
        return self.text if self.line is None else f"line {self.line}: {self.text}"


@dataclass(eq=False)
class Definition:
    line: int
    name: str
    comment: str | None = field(default=None, kw_only=True)
    attributes: dict[str, str] = field(default_factory=dict, kw_only=True)


@dataclass(eq=False)
class SignalDraft(Definition):
    marker: str
    layout: str
    """All that follows the colon, as cantools takes it."""
    is_float: bool = False
    value_names: dict[int, str] = field(default_factory=dict)
    selected_by: tuple[str, list[int]] | None = None
    """The multiplexer and its values, from SG_MUL_VAL_."""
    is_left_out: bool = False


@dataclass(eq=False)
class MessageDraft(Definition):
    can_id: int
    length: int
    senders: list[str]
    signals: list[SignalDraft] = field(default_factory=list)

    @property
    def is_a_frame(self) -> bool:
        """CANdb++ keeps the signals that belong to no message in one of this name."""
        return self.name != "VECTOR__INDEPENDENT_SIG_MSG"


class Target(NamedTuple):
    """What a statement is about."""

    message: MessageDraft
    signal: SignalDraft | None = None

    @property
    def definition(self) -> Definition:
        return self.signal or self.message


class Draft:
    def __init__(self) -> None:
        self.messages: list[MessageDraft] = []
        self.unreadable: list[Statement] = []
        self.targets: dict[tuple[int, str | None], list[Target]] = {}
        self.cut_at_line: int | None = None
        self._notes: list[tuple[int, str, Target | None, bool]] = []

    def find(self, written_id: str, signal: str | None = None) -> list[Target]:
        return self.targets.get((can_id_from(written_id), signal), [])

    def note(
        self, line: int, text: str, about: Target | None = None, *, is_repaired: bool = True
    ) -> None:
        self._notes.append((line, text, about, is_repaired))

    def cannot_read(self, statement: Statement, about: Target | None = None) -> None:
        self.unreadable.append(statement)
        if len(self.unreadable) > _MAX_UNREADABLE:
            raise ValueError(f"over {_MAX_UNREADABLE:,} unreadable lines, {self.first_unreadable}")
        cause = "cannot read"
        if statement.ends_the_file:
            cause, self.cut_at_line = "the file is cut off in", statement.line
        self.note(statement.line, f"{cause} {statement}; left out", about)

    @property
    def first_unreadable(self) -> str:
        first = min(self.unreadable)
        return f"the first at line {first.line}: {first}"

    def slips(self) -> list[Slip]:
        """Under the names that messages and signals have in the end."""
        slips = []
        for line, text, about, is_repaired in self._notes:
            message = about.message.name if about else None
            signals = (about.signal.name,) if about and about.signal else ()
            place = f"{'.'.join([message, *signals])}: " if message else ""
            slips.append(
                Slip(line, place + text, message, signals, is_repaired, line == self.cut_at_line)
            )
        return slips


def integer_from(written: str) -> int:
    return int(written, 16 if "x" in written.lower() else 10)


def can_id_from(written: str) -> int:
    """With `EXTENDED` set if it needs over 11 bits. Some tools write the flag as a sign."""
    number = integer_from(written)
    number += (number < 0) << 32
    return number | (EXTENDED if number > LAST_STANDARD_ID else 0)


def is_finite(text: str) -> bool:
    return bool(re.fullmatch(NUMBER, text)) and math.isfinite(float(text))


def unquoted(text: str) -> str:
    return text.replace('\\"', '"')


def quoted(text: str) -> str:
    """cantools takes a last backslash for an escape, so that one gets a space."""
    return '"' + text.replace('"', '\\"') + " " * text.endswith("\\") + '"'
