"""A text file as blocks of whole lines, whatever its encoding and line ends."""

import codecs
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from acsf_ctrl.encoding import wide_encoding
from acsf_ctrl.errors import InputError
from acsf_ctrl.recordings.source import Source

LONGEST_LINE = 1 << 20
_ZEROS = re.compile(rb"\0+")
_BARE_RETURN = re.compile(rb"\r(?=[^\r\n])")


class Lines(NamedTuple):
    """`text` ends with a line feed, which is the fence for compiled scanners."""

    text: bytes
    first: int
    number: int


class Text:
    """ASCII stays ASCII; UTF-16 and UTF-32 become UTF-8. A run of zero bytes becomes one.

    After the last block, `tail` is what followed the last line end, `next_line` is its number,
    and `cut` says how the file shows that it was cut off, if it does.
    """

    def __init__(self, source: Source) -> None:
        self._source = source
        self.tail, self.next_line, self.cut = b"", 1, ""

    def head(self, size: int) -> bytes:
        """The start, which stays unread; it may end within a line."""
        return b"".join(_plain([self._source.head(size)]))

    def blocks(self) -> Iterator[Lines]:
        rest = b""
        for piece in _plain(self._source.pieces()):
            if len(rest) + (piece.find(b"\n") + 1 or len(piece)) > LONGEST_LINE:
                raise InputError(
                    f"{self._source.path}: line {self.next_line} is longer than "
                    f"{LONGEST_LINE >> 20} MiB, so this is no log and no table"
                )
            if end := piece.rfind(b"\n") + 1:
                text, rest = b"".join([rest, memoryview(piece)[:end]]), piece[end:]
                number = int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))
                yield Lines(text, self.next_line, number)
                self.next_line += number
            else:
                rest = rest.removesuffix(b"\0") + piece if piece[:1] == b"\0" else rest + piece
        self.tail = rest.rstrip(b"\0\x1a")
        if self._source.cut:
            self.cut = "its gzip data has no end"
        elif rest.endswith(b"\0"):
            self.cut = "it ends in zero bytes"


def _plain(pieces: Iterable[bytes]) -> Iterator[bytes]:
    decoder, returns_only = None, False
    for index, piece in enumerate(pieces):
        if index == 0 and (name := wide_encoding(piece)):
            decoder = codecs.getincrementaldecoder(name)("replace")
        if decoder:
            piece = decoder.decode(piece).encode()
        if index == 0:
            while piece.startswith(codecs.BOM_UTF8):
                piece = piece.removeprefix(codecs.BOM_UTF8)
            returns_only = _BARE_RETURN.search(piece, 0, 1 << 14) is not None
        if returns_only:
            piece = piece.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield _ZEROS.sub(b"\0", piece) if b"\0" in piece else piece
