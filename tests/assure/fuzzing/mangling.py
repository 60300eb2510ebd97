"""Strategies that damage a sound file."""

import gzip
import re

from hypothesis import strategies as st

_WORDS = re.compile(rb"[\w.]+|[ \t]+|.", re.DOTALL)
_SIGNS = [bytes([byte]) for byte in b"\0\xff\x1a\n\r\t #.,;:-+x\"'\\()[]|=019AFem"]
_NUMBER = re.compile(rb"\b(\d[\d.]*)\b")
_NUMBERS = [
    *b"0 1 -1 2 8 9 15 64 65 255 256 511 2048 65536".split(),
    *b"0.0 0.5 1e19 1e308 1e999 1e-320 nan inf".split(),
    *(b"%d" % number for number in (2**31, 2**32, 2**63, 2**64, 10**30, 10**400)),
]
_ODD = [b"", b"9" * 19, b"0x", b"//", b"\0" * 40, *map(str.encode, "é٣²\ufeff\u2028")]
ODD_TEXT = [*_SIGNS, *_NUMBERS, *_ODD]
ODD_BYTES = [
    *(bytes([byte]) for byte in (0, 1, 2, 8, 9, 16, 32, 36, 64, 65, 0x7F, 0x80, 0xFF)),
    *(byte * size for byte in (b"\0", b"\xff") for size in (2, 4, 8, 40)),
    b"\xff\xff\xff\x7f",
    b"\0\0\0\x80",
]
# 5,000 is past the most digits that Python reads as an integer.
_REPEATS = st.sampled_from([1] * 40 + [2, 3, 70, 300, 5000])
_MOST_REPEATED = 20_000


def rarely(usual, unusual, one_in=8):
    return st.sampled_from([usual] * (one_in - 1) + [unusual]).flatmap(lambda chosen: chosen)


def _edited(parts, pieces, spans, most_edits):
    """Each edit puts a piece in the place of some parts; the end may be cut off, too."""

    def apply(edits, end):
        result = list(parts)
        for place, span, piece, repeats in edits:
            piece = (piece * repeats)[:_MOST_REPEATED]
            if span == 0:
                result[place] = piece + result[place]
            else:
                covered = len(result[place : place + (span or len(piece))])
                result[place : place + covered] = [piece, *[b""] * (covered - 1)][:covered]
        return b"".join(result[:end])

    # Hypothesis favours small integers, and would leave the end of a file alone.
    places = st.sampled_from(range(len(parts)))
    edit = st.tuples(places, st.sampled_from(spans), pieces, _REPEATS)
    edits = st.lists(edit, min_size=1, max_size=most_edits)
    return st.builds(apply, edits, rarely(st.none(), places, 4))


def _each_byte(content):
    return [bytes([byte]) for byte in content]


def mangled_text(*sound):
    """By the word and by the byte, with odd pieces and with words from elsewhere in the files."""
    known = sorted({word for text in sound for word in _WORDS.findall(text)})
    pieces = st.sampled_from(ODD_TEXT) | st.sampled_from(known)
    splits = [split(text) for text in sound for split in (_WORDS.findall, _each_byte)]
    edited = [_edited(parts, pieces, [0, 1, 1, 1, 3], 6) for parts in splits]
    return st.one_of(*edited, *(_renumbered(text) for text in sound if _NUMBER.search(text)))


def _renumbered(text):
    """The syntax stays sound, so that the file gets past the first checks."""
    parts = _NUMBER.split(text)

    def apply(numbers):
        return b"".join(numbers.get(place, part) for place, part in enumerate(parts))

    places = st.sampled_from(range(1, len(parts), 2))
    return st.dictionaries(places, st.sampled_from(_NUMBERS), min_size=1, max_size=2).map(apply)


def mangled_bytes(sound):
    """Mostly written over, so that the offsets in the file still lead somewhere."""
    pieces = st.sampled_from(ODD_BYTES) | st.binary(min_size=1, max_size=4)
    return _edited(_each_byte(sound), pieces, [None] * 18 + [0, 3], 6)


def in_any_encoding(texts):
    def saved(text, encoding, line_end):
        return text.replace(b"\n", line_end).decode("utf-8", "replace").encode(encoding, "replace")

    encodings = st.sampled_from(["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
    return rarely(texts, st.builds(saved, texts, encodings, st.sampled_from([b"\r\n", b"\r"])))


def zipped(content):
    return gzip.compress(content, mtime=0)


def named(name, contents):
    return contents.map(lambda content: {name: content})
