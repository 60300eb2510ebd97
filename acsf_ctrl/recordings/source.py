"""An input file that is read once, from start to end, and knows how far it has come."""

import os
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from acsf_ctrl.errors import InputError

_PIECE = 1 << 19
_GZIP_MAGIC = b"\x1f\x8b"
_GZIP = 16 + zlib.MAX_WBITS


class Source:
    """Gzip is unpacked on the way. `cut` is set once such a stream has ended before its time."""

    def __init__(self, path: Path, raw: IO[bytes]) -> None:
        self.path, self.raw, self.cut = path, raw, False
        self._size, self._taken = os.fstat(raw.fileno()).st_size, 0
        self._ahead = b""
        self._pieces = self._raw_pieces()
        self.zipped = self.head(2) == _GZIP_MAGIC
        if self.zipped:
            self._pieces, self._ahead = self._unzipped(_after(self._ahead, self._pieces)), b""

    @property
    def suffix(self) -> str:
        """In lower case, and without `.gz`."""
        return Path(self.path.name.lower().removesuffix(".gz")).suffix

    @property
    def is_plain_file(self) -> bool:
        """Whether the content can also be had by opening `path` again."""
        return not self.zipped and self.path.is_file()

    def head(self, size: int) -> bytes:
        """The start of the content, which stays unread."""
        while len(self._ahead) < size and (piece := next(self._pieces, b"")):
            self._ahead += piece
        return self._ahead[:size]

    def pieces(self) -> Iterator[bytes]:
        """The whole content. No piece is empty."""
        ahead, self._ahead = self._ahead, b""
        return _after(ahead, self._pieces)

    def progress(self) -> float:
        return min(self._taken / max(self._size, 1), 1.0)

    def _raw_pieces(self) -> Iterator[bytes]:
        try:
            while piece := self.raw.read(_PIECE):
                self._taken += len(piece)
                yield piece
        except OSError as error:
            raise InputError(f"{self.path}: {error.strerror}") from error

    def _unzipped(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        """Zeros at the end are held back: unpacked, a power loss's padding would repeat text."""
        stream, zeros = zlib.decompressobj(_GZIP), 0
        try:
            for piece in pieces:
                if not (kept := piece.rstrip(b"\0")):
                    zeros += len(piece)
                    continue
                data, zeros = bytes(min(zeros, _PIECE)) + kept, len(piece) - len(kept)
                while data := data.lstrip(b"\0") if stream.eof else data:
                    stream = zlib.decompressobj(_GZIP) if stream.eof else stream
                    yield from filter(None, [stream.decompress(data, _PIECE)])
                    data = stream.unused_data if stream.eof else stream.unconsumed_tail
            yield from filter(None, [stream.decompress(b"")])
        except zlib.error as error:
            raise InputError(f"{self.path}: the gzip data is damaged: {error}") from error
        try:
            rest = stream.decompress(bytes(min(zeros, 16)))
        except zlib.error:
            rest = b""
        self.cut = not stream.eof
        yield from filter(None, [rest if stream.eof else b""])


def _after(first: bytes, others: Iterator[bytes]) -> Iterator[bytes]:
    for start in range(0, len(first), _PIECE):
        yield first[start : start + _PIECE]
    yield from others


@contextmanager
def opened(path: Path) -> Iterator[Source]:
    try:
        raw = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    with raw:
        yield Source(path, raw)


@contextmanager
def copied(source: Source) -> Iterator[Path]:
    """The unpacked content in a temporary file, for a library that seeks or writes in it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "copy")
        with path.open("wb") as copy:
            copy.writelines(source.pieces())
        yield path
