"""Cutting a DBC's text into statements, so that a slip costs one of them and no more.

Every pattern here must take linear time, whatever the text.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

_MAX_STATEMENTS = 500_000
_SHOWN_CHARACTERS = 60

OPEN_ENDED = ("VERSION", "NS_", "BS_", "BU_", "BO_", "SG_")
"""The statements that take no semicolon."""

_CLOSED = (
    "CM_|BA_|BA_DEF_|BA_DEF_DEF_|VAL_|VAL_TABLE_|BO_TX_BU_|SIG_VALTYPE_|SG_MUL_VAL_|SIG_GROUP_"
    "|EV_|EV_DATA_|ENVVAR_DATA_|BA_REL_|BA_DEF_REL_|BA_DEF_DEF_REL_|CAT_|CAT_DEF_|FILTER|NS_DESC_"
    "|SGTYPE_|SGTYPE_VAL_|SIG_TYPE_REF_|SIGTYPE_VALTYPE_|BA_SGTYPE_|BA_DEF_SGTYPE_"
)
KEYWORDS = {*OPEN_ENDED, *_CLOSED.split("|"), "BU_BO_REL_", "BU_EV_REL_", "BU_SG_REL_"}
_KEYWORD = rf"(?:{'|'.join(OPEN_ENDED)}|{_CLOSED})\b"
_SAME_STATEMENT = rf"\n(?![^\S\n]*+{_KEYWORD})"
_STRING = rf'"(?:\\"(?![^\S\n]*+;[^\S\n]*+$)|[^"\n]|{_SAME_STATEMENT})*+"?'
_DEFINITION = r"(?:BO_ ++[0-9]++ ++\w++|SG_ ++\w++(?: ++\w++)?) *+:"
_WORD = rf"(?!{_DEFINITION})\w++"

_GAP = re.compile(r"(?:[\s;]++|//.*+)*+")
_START = re.compile(_KEYWORD)
_HEAD = re.compile(r'BA_\s*+"\w*+"\s*+(?:BO_|SG_|BU_|EV_)\s|\w*+')
_BODY = re.compile(rf'(?:{_WORD}|//.*+|[^\w";\n]|{_STRING}|{_SAME_STATEMENT})*+;?', re.MULTILINE)
_REMARK = re.compile(rf"({_STRING})|//.*+", re.MULTILINE)
_SYMBOLS = re.compile(r"NS_\s*+:?(?:\s*+(?://.*+|(?:[A-Z_]++[^\S\n]*+)++(?=$|//)))*+", re.MULTILINE)
_COMMENT_HEAD = re.compile(
    r'CM_(?:\s*+(?:BO_|SG_|BU_|EV_)\s++(?=\w++\s++\w*+\s*+"))?[^"\\\n;]*+\s*+"'
)
_COMMENT_REST = re.compile(r'(?:\\"|[^"])*+"\s*+;(?=[^\S\n]*+(?:$|;|//|[A-Z]\w*_\s))', re.MULTILINE)
_COMMENT_END = re.compile(rf'("[^\S\n]*+;)[^\S\n]*+(?://.*+)?$|\n[^\S\n]*+(?:{_CLOSED})\b', re.M)
_UNTIL_KEYWORD = re.compile(rf"(?:[^\n]++|{_SAME_STATEMENT})*+")


class Statement(NamedTuple):
    """`text` follows the keyword, which is empty for stray text, and has no semicolon."""

    line: int
    keyword: str
    text: str
    has_semicolon: bool = False
    ends_the_file: bool = False

    def __str__(self) -> str:
        shown = " ".join(f"{self.keyword} {self.text[: 4 * _SHOWN_CHARACTERS]}".split())
        return repr(shown[:_SHOWN_CHARACTERS] + "..." * (len(shown) > _SHOWN_CHARACTERS))


def statements(text: str) -> Iterator[Statement]:
    start, stop, line = 0, 0, 1
    for _ in range(_MAX_STATEMENTS):
        previous, start = start, _end_of(_GAP, text, stop)
        if start == len(text):
            return
        line += text.count("\n", previous, start)
        keyword = found[0] if (found := _START.match(text, start)) else ""
        if head := _COMMENT_HEAD.match(text, start) if keyword == "CM_" else None:
            stop = _end_of_comment(text, head.end())
        elif keyword == "NS_":
            stop = _end_of(_SYMBOLS, text, start)
        else:
            stop = _end_of(_BODY, text, _end_of(_HEAD, text, start))
        body = text[start + len(keyword) : stop]
        if "//" in body and not head:
            body = _REMARK.sub(r"\1", body)
        body = body.strip()
        is_last = stop == len(text) and text[-1] != "\n"
        yield Statement(line, keyword, body.removesuffix(";").rstrip(), body[-1:] == ";", is_last)
    raise ValueError(f"over {_MAX_STATEMENTS:,} statements")


def _end_of_comment(text: str, opened: int) -> int:
    """A comment may quote BO_ and SG_ lines, but one left open must not swallow real ones.

    Real ones never end in `";`, so that mark, before any statement that can have it, is ours.
    """
    if whole := _COMMENT_REST.match(text, opened):
        return whole.end()
    end = _COMMENT_END.search(text, opened)
    return end.end(1) if end and end[1] else _end_of(_UNTIL_KEYWORD, text, opened)


def _end_of(pattern: re.Pattern[str], text: str, start: int) -> int:
    found = pattern.match(text, start)
    return found.end() if found else start
