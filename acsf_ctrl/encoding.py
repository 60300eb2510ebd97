"""The encodings that editors, spreadsheets and shells save text in."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, by the mark or by the zeros in ASCII. None where ASCII is itself."""
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[0:32:2], start[1:32:2]
    if all(even) and odd.count(0) > len(odd) / 2 >= 1:
        return "utf-16-le"
    if all(odd) and even.count(0) > len(even) / 2 >= 1:
        return "utf-16-be"
    return None


def decoded(content: bytes) -> str:
    """Windows-1252 is the last resort."""
    try:
        return content.decode(wide_encoding(content) or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError:
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
