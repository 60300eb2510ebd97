"""An input file that is read once, from start to end, and knows how far it has come."""

import gzip
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from acsf_ctrl.errors import InputError

_GZIP_MAGIC = b"\x1f\x8b"


class Source:
    def __init__(self, path: Path, raw: IO[bytes]) -> None:
        self.path = path
        self._raw = raw
        self._size = os.fstat(raw.fileno()).st_size
        zipped = raw.read(2) == _GZIP_MAGIC
        raw.seek(0)
        self.content = cast(IO[bytes], gzip.GzipFile(fileobj=raw)) if zipped else raw

    @property
    def suffix(self) -> str:
        """In lower case, and without `.gz`."""
        return Path(self.path.name.lower().removesuffix(".gz")).suffix

    def head(self, size: int) -> bytes:
        start = self.content.read(size)
        self.content.seek(0)
        return start

    def progress(self) -> float:
        return 1.0 if self._raw.closed else self._raw.tell() / max(self._size, 1)


@contextmanager
def opened(path: Path) -> Iterator[Source]:
    try:
        raw = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    with raw:
        yield Source(path, raw)
