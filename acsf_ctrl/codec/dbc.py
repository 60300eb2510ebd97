"""Reading DBC, ARXML, KCD and SYM files, through cantools."""

import re
from pathlib import Path
from typing import Any

from cantools.database.can import Message, Signal

from acsf_ctrl.codec.other_formats import parse_other
from acsf_ctrl.codec.repair.parsing import MAX_DBC_BYTES, Contents, parse_dbc
from acsf_ctrl.encoding import decoded, wide_encoding
from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import EXTENDED

_PACKAGE = Path(__file__).resolve().parents[1]
_MAX_CAUSE_CHARACTERS = 200
_MAX_ARXML_BYTES = 256 << 20
_HEAD_BYTES = 4096
_LONGEST_CYCLE_MS = 10**11
_MAX_LINES_DECODED_ALONE = 500_000
_FORMATS = {
    "ARXML": r"\A\s*<(?s:.*)\bAUTOSAR\b",
    "KCD": r"\A\s*<(?s:.*)\bNetworkDefinition\b",
    "SYM": r"(?m)^FormatVersion=",
    "DBC": r'(?m)^[ \t]*(?:VERSION[ \t]*"|(?:NS_|BS_|BU_)[ \t]*:|BO_[ \t]+[0-9])',
}


def builtin_dbc() -> Path:
    """acsf.dbc: inside the package in a wheel, beside it in a checkout."""
    installed = _PACKAGE / "dbc" / "acsf.dbc"
    return installed if installed.is_file() else _PACKAGE.parent / "dbc" / "acsf.dbc"


def database_format(path: Path) -> str | None:
    """DBC, ARXML, KCD or SYM, by how the file starts or else by its suffix."""
    head = _decoded(_read(path, _HEAD_BYTES))
    by_content = (kind for kind, pattern in _FORMATS.items() if re.search(pattern, head))
    suffix = path.suffix[1:].upper()
    return next(by_content, suffix if suffix in _FORMATS else None)


def load_database(path: Path) -> Contents:
    """A slip in a message that nobody maps must not cost the whole file.

    The messages describe frames. Their own `decode` and `encode` ignore a DBC's multiplexers.
    """
    kind = database_format(path) or "DBC"
    limit = _MAX_ARXML_BYTES if kind == "ARXML" else MAX_DBC_BYTES
    if path.stat().st_size > limit or len(content := _read(path, limit + 1)) > limit:
        raise InputError(f"{path}: over {limit >> 20} MiB, the limit for {kind} files")
    text = _decoded(content)
    try:
        return parse_dbc(text) if kind == "DBC" else parse_other(kind, text)
    except Exception as error:  # cantools reports bad files with many unrelated types
        cause = " ".join(str(error).split())[:_MAX_CAUSE_CHARACTERS] or type(error).__name__
        raise InputError(f"{path}: not a readable {kind} file: {cause}") from error


def load_messages(path: Path, warn: Warn) -> list[Message]:
    contents = load_database(path)
    for slip in contents.slips:
        warn(f"{path}: {slip}")
    return contents.messages


def can_id_of(message: Message) -> int:
    return message.frame_id | (EXTENDED if message.is_extended_frame else 0)


def cycle_ms_of(message: Message) -> float:
    """0 if it has none. A longer one than any run is cut to what microseconds can count."""
    return min(max(message.cycle_time or 0, 0), _LONGEST_CYCLE_MS)


def attribute(owner: Message | Signal, name: str) -> Any:
    """A DBC attribute's value, else its default, else None."""
    if owner.dbc is None:
        return None
    if name in owner.dbc.attributes:
        return owner.dbc.attributes[name].value
    definition = owner.dbc.attribute_definitions.get(name)
    return definition.default_value if definition else None


def _read(path: Path, size: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error


def _decoded(content: bytes) -> str:
    wide = wide_encoding(content)
    try:
        text = content.decode(wide or "utf-8", errors="replace" if wide else "strict")
    except UnicodeDecodeError:  # by the line: after several editors, a file has both encodings
        text = "\n".join(map(decoded, content.split(b"\n", _MAX_LINES_DECODED_ALONE)))
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")  # files joined; padding; DOS's end mark
    return text.replace("\r\n", "\n").replace("\r", "\n")
