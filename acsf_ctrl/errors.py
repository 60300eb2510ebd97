"""The errors that users see: one line that names the file, the place and the cause."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches

Warn = Callable[[str], None]
"""Takes one line about something that was worked around."""


class AcsfError(Exception):
    """The root of every error that this package raises on purpose."""

    exit_status = 2


class InputError(AcsfError, ValueError):
    """A file, a name or a value cannot be used."""


class BusError(AcsfError):
    """The bus cannot be opened, or has failed."""

    exit_status = 3


def nearest(name: str, known: Iterable[str]) -> str:
    """A hint such as " (did you mean 'speed'?)" to append to a message, or nothing."""
    spellings = {candidate.lower(): candidate for candidate in known}
    matches = get_close_matches(name.lower(), spellings, n=1, cutoff=0.5)
    return f" (did you mean {spellings[matches[0]]!r}?)" if matches else ""


def plain(text: str) -> str:
    """Line breaks and terminal escapes, spelt out."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
