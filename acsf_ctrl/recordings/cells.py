"""What a table's cell can say: a number in anyone's notation, a truth value, or a time."""

import math
import re
from datetime import date

_TRUE = "true wahr vrai vero verdadero verdadeiro waar sant sand sann tosi prawda pravda igaz"
_FALSE = "false falsch faux falso onwaar falskt falsk usann epätosi fałsz nepravda hamis"
_TRUTHS = dict.fromkeys(f"{_TRUE} doğru истина yes on".split(), True)
_TRUTHS |= dict.fromkeys(f"{_FALSE} yanliş yanlış ложь no off".split(), False)  # noqa: RUF001
_INVALID = {"nan", "-nan", "+nan", "-nan(ind)", "na", "n/a", "#n/a", "#nv", "#n/d", "null", "none"}
_MINUS = str.maketrans("\u2212\u2013\u2012\u2010\u2011", "-----")

_PLAIN = re.compile(r"[-+]?((\d++[.,]?\d*+|[.,]\d++)(e[-+]?\d+)?|inf|infinity)")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'\u2019\s])\d{3}(?:\1\d{3})*((?!\1)[.,]\d*)?")
_HEX = re.compile(r"0x[\da-f]{1,13}")
_CLOCK = re.compile(
    r"(?:(?P<date>\d{1,4}[-./]\d\d?[-./]\d{1,4})(?:t|,? +|_)|(?P<days>\d{1,5}) days?,? )?"
    r"(?:(?P<hours>\d{1,6}):)?(?P<minutes>\d{1,4}):(?P<seconds>[0-5]\d)(?P<fraction>[.,]\d+)?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|(?P<zone>[-+]\d\d):?(?P<zone_minutes>\d\d)?)?"
)
_DAY_S = 86_400


def truth_of(cell: str) -> bool | None:
    return _TRUTHS.get(cell.lower())


def decimal_mark_in(cell: str) -> str | None:
    """The mark, if this cell proves which it is: 1,5 does, and 1,234 does not."""
    text = cell.strip().lower().translate(_MINUS)
    if _EITHER.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        return (grouped[2] or "")[:1] or None
    marks = [mark for mark in ".," if mark in text]
    return marks[0] if marks and _PLAIN.fullmatch(text) else None


def number_of(cell: str, mark: str) -> float:
    """`mark` is the column's decimal mark. Raises ValueError with what is wrong."""
    text = cell.lower().translate(_MINUS).removeprefix("'")
    if _EITHER.fullmatch(text) and mark not in text:
        decimal, whole = text.replace(",", "."), re.sub("[.,]", "", text)
        raise ValueError(
            f"{cell!r} could be {decimal} or {whole}; save the table with decimal points "
            "and no thousands separators"
        )
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    if (truth := truth_of(cell)) is not None:
        return float(truth)
    if text in _INVALID:
        return math.nan
    if _HEX.fullmatch(text):
        return float(int(text, 16))
    raise ValueError(f"{cell[:60]!r} is not a number")


def is_value(cell: str) -> bool:
    """Whether it is a number or a time, as no column's name is."""
    text = cell.strip().lower().translate(_MINUS)
    return any(pattern.fullmatch(text) for pattern in (_PLAIN, _GROUPED, _CLOCK))


class Clock:
    """Reads the times of one column, in order, as seconds from the first one's midnight."""

    def __init__(self) -> None:
        self._date: str | None = None
        self._days = 0
        self._latest_s = 0.0

    def seconds(self, cell: str) -> float | None:
        """None if the cell is not written like a clock."""
        if not (time := _CLOCK.fullmatch(cell.lower())):
            return None
        if time["hours"] is None and (time["date"] or time["half"] or not time["fraction"]):
            raise ValueError(f"{cell!r} could be hours and minutes; write times as h:mm:ss.sss")
        hours = int(time["hours"] or 0)
        if time["half"]:
            hours = hours % 12 + 12 * (time["half"] == "pm")
        minutes = hours * 60 + int(time["minutes"])
        if zone := time["zone"]:
            minutes -= int(zone) * 60 + int(zone[0] + (time["zone_minutes"] or "0"))
        fraction = float((time["fraction"] or "0").replace(",", "."))
        seconds = int(time["days"] or 0) * _DAY_S + minutes * 60 + int(time["seconds"]) + fraction
        if time["date"] and time["date"] != self._date:
            self._days += _days_between(self._date or time["date"], time["date"])
            self._date = time["date"]
        elif not time["date"] and seconds < 3600 and _DAY_S - 3600 <= self._latest_s < _DAY_S:
            self._days += 1
        self._latest_s = seconds
        return self._days * _DAY_S + seconds


def _days_between(first: str, second: str) -> int:
    """Day and month may be either way round; a recording runs into the nearer day."""
    readings = zip(_readings(first), _readings(second), strict=True)
    steps = [(after - before).days for before, after in readings if before and after]
    if not steps:
        raise ValueError(f"{second!r} is no date")
    return min(steps, key=abs)


def _readings(text: str) -> list[date | None]:
    a, b, c = map(int, re.split("[-./]", text))
    year_first = a > 31
    orders = [(a, b, c), (0, 0, 0)] if year_first else [(c or 2000, b, a), (c or 2000, a, b)]
    readings: list[date | None] = []
    for order in orders:
        try:
            readings.append(date(*order))
        except ValueError:
            readings.append(None)
    return readings
