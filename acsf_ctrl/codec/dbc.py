"""Reading DBC files, through cantools."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cantools.database.can import Database, Message, Signal

from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import EXTENDED

_PACKAGE = Path(__file__).resolve().parents[1]
_MAX_CAUSE_CHARACTERS = 200


def builtin_dbc() -> Path:
    """acsf.dbc: inside the package in a wheel, beside it in a checkout."""
    installed = _PACKAGE / "dbc" / "acsf.dbc"
    return installed if installed.is_file() else _PACKAGE.parent / "dbc" / "acsf.dbc"


def load_messages(path: Path, warn: Warn) -> list[Message]:
    """Not strictly: a slip in a message that nobody maps must not cost the whole file."""
    text = _read_text(path)
    database = Database(strict=False)
    try:
        with _logged_as_warnings(path, warn):
            database.add_dbc_string(text)
    except Exception as error:  # cantools reports bad files with many unrelated types
        cause = " ".join(str(error).split())[:_MAX_CAUSE_CHARACTERS] or type(error).__name__
        raise InputError(f"{path}: not a readable DBC file: {cause}") from error
    return database.messages


def can_id_of(message: Message) -> int:
    return message.frame_id | (EXTENDED if message.is_extended_frame else 0)


def attribute(owner: Message | Signal, name: str) -> Any:
    """A DBC attribute's value, else its default, else None."""
    if owner.dbc is None:
        return None
    if name in owner.dbc.attributes:
        return owner.dbc.attributes[name].value
    definition = owner.dbc.attribute_definitions.get(name)
    return definition.default_value if definition else None


def _read_text(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def _logged_as_warnings(path: Path, warn: Warn) -> Iterator[None]:
    def divert(record: logging.LogRecord) -> bool:
        warn(f"{path}: {record.getMessage()}")
        return False

    logger = logging.getLogger(Database.__module__)
    logger.addFilter(divert)
    try:
        yield
    finally:
        logger.removeFilter(divert)
