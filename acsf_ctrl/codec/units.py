"""Units as DBC files and people spell them, and their factors to SI."""

import math
import re
import unicodedata
from typing import NamedTuple

_STANDARD_GRAVITY = 9.80665
_MILE = 1609.344
_POUND_FORCE = 0.45359237 * _STANDARD_GRAVITY


class _Unit(NamedTuple):
    """A factor to SI, and the power of each base. An angle counts, so deg is no length."""

    factor: float
    length: int = 0
    time: int = 0
    angle: int = 0
    torque: int = 0


# Lower case, without spaces, dots or underscores. The clipped words are Volkswagen's.
_WORDS = {
    "1": _Unit(1),
    "m|met(er|re)s?": _Unit(1, length=1),
    "mm|millimet(er|re)s?": _Unit(1e-3, length=1),
    "cm|centimet(er|re)s?": _Unit(1e-2, length=1),
    "km|kilomet(er|re)s?": _Unit(1e3, length=1),
    "in|inch(es)?": _Unit(0.0254, length=1),
    "ft|foot|feet": _Unit(0.3048, length=1),
    "yd|yards?": _Unit(0.9144, length=1),
    "mi|miles?": _Unit(_MILE, length=1),
    "s|se[ck]s?|secon|seconds?": _Unit(1, time=1),
    "ms|msec|millisecon|milliseconds?": _Unit(1e-3, time=1),
    "[uμ]s|[uμ]sec|microseconds?": _Unit(1e-6, time=1),
    "ns|nsec|nanoseconds?": _Unit(1e-9, time=1),
    "min|minut|minutes?": _Unit(60, time=1),
    "h|hrs?|hours?": _Unit(3600, time=1),
    "rad|radians?": _Unit(1, angle=1),
    "mrad|milliradians?": _Unit(1e-3, angle=1),
    "°|°?grad|degs?|degr[eé]e?s?(ofarc)?": _Unit(math.pi / 180, angle=1),
    "n[-*·]?m|newton?-?met(er|re)s?": _Unit(1, torque=1),
    "cnm|centinewton?met(er|re)s?": _Unit(1e-2, torque=1),
    "mnm": _Unit(1e-3, torque=1),
    "lbf?[-*·]?ft|ft[-*·]?lb[fs]?": _Unit(_POUND_FORCE * 0.3048, torque=1),
    r"kph|kmp?h|km\^h": _Unit(1 / 3.6, length=1, time=-1),
    "mph": _Unit(_MILE / 3600, length=1, time=-1),
    "mps": _Unit(1, length=1, time=-1),
    "mps2|mpss": _Unit(1, length=1, time=-2),
    "g|forceofgravi(ty)?": _Unit(_STANDARD_GRAVITY, length=1, time=-2),
    "percentofforceofgravi(ty)?": _Unit(_STANDARD_GRAVITY / 100, length=1, time=-2),
    "dps": _Unit(math.pi / 180, time=-1, angle=1),
}
_NO_UNIT = ("", "-", "1", "none", "unitless")
_SQUARED = re.compile(r"^square(.+)|(.+?)squar(?:ed?)?$")
_POWER = re.compile(r"(.+?)(?:\^|\*\*)?(-?[1-3])")


def is_blank(text: str) -> bool:
    return _squash(text) in _NO_UNIT


def factor_to(text: str, si_unit: str) -> float:
    """What to multiply by. No unit means SI; ValueError says why another cannot be used."""
    if is_blank(text):
        return 1.0
    unit, wanted = _parse(text), _parse(si_unit)
    if unit is None or wanted is None:
        raise ValueError(f"unknown unit {text!r}")
    if wanted.length == -1 and unit.angle == 1:  # a curvature is also an angle per length
        unit = unit._replace(angle=0)
    if unit[1:] != wanted[1:]:
        raise ValueError(f"unit {text!r} does not convert to {si_unit}")
    return float(unit.factor)


def _squash(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text)).lower()
    return re.sub(r"^unit_|[\s._\[\]()]", "", text).replace("\N{MINUS SIGN}", "-")


def _parse(text: str) -> _Unit | None:
    factor, powers = 1.0, [0, 0, 0, 0]
    for place, term in enumerate(re.split("/|per(?!cent)", _squash(text))):
        word, power = _word_and_power(term or "1")
        if word is None:
            return None
        power = -power if place else power
        factor = factor * word.factor**power if power > 0 else factor / word.factor**-power
        powers = [total + int(own) * power for total, own in zip(powers, word[1:], strict=True)]
    return _Unit(factor, *powers)


def _word_and_power(term: str) -> tuple[_Unit | None, int]:
    if word := _look_up(term):
        return word, 1
    if match := _SQUARED.fullmatch(term):
        return _look_up(match[1] or match[2]), 2
    if match := _POWER.fullmatch(term):
        return _look_up(match[1]), int(match[2])
    return None, 1


def _look_up(word: str) -> _Unit | None:
    return next((unit for pattern, unit in _WORDS.items() if re.fullmatch(pattern, word)), None)
