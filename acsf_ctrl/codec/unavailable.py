"""Which names in a DBC's value table say that a signal carries no value.

Only a whole name counts: "LKA unavailable" is a state of something else.
"""

import re

from cantools.database.can import Signal

_ABSENT = (
    "sna|n/a|notavail(able)?|invalid|notvalid|nodata(exists|available)?|nosignal"
    "|nichtverf(ue|ü|.)gbar|ung(ue|ü|.)ltig"
)
_FAULTY = (
    "error(indicator)?|fault[y]?|unavailable|unknown|undefined|init(iali[sz](ation|ing))?"
    "|notiniti?ali[sz]ed|fehler|initialisierung|ersatz|nichtverbaut"
)
_FILLER = "signal|sensor|value|data|wert|or|oder|is"

_SAYS_ABSENT = re.compile(f"({_FILLER})*({_ABSENT})({_ABSENT}|{_FAULTY}|{_FILLER})*")
_SAYS_FAULTY = re.compile(f"({_FILLER})*({_FAULTY})({_ABSENT}|{_FAULTY}|{_FILLER})*")
_SAYS_PRESENT = re.compile(f"({_FILLER})*(valid|available|verf(ue|ü|.)gbar|g(ue|ü|.)ltig)")
_ENDS_IN_SNA = re.compile(r"(.*[\W_])?sna", re.IGNORECASE)
_NAMES_A_STATE_TOO = re.compile(r"(^|[\W_])(no|not|off|or)[\W_]", re.IGNORECASE)


def unavailable_values(signal: Signal) -> list[int]:
    """Raw values, the plainest "not available" first."""
    names = {raw: str(name).strip() for raw, name in (signal.choices or {}).items()}
    words = {raw: re.sub(r"[\s_(),.-]", "", name.lower()) for raw, name in names.items()}
    # In a validity flag, "invalid" is the news that the signal exists to bring.
    tells_validity = signal.length == 1 or any(map(_SAYS_PRESENT.fullmatch, words.values()))
    absent = [
        raw
        for raw, name in names.items()
        if (_ENDS_IN_SNA.fullmatch(name) and not _NAMES_A_STATE_TOO.search(name))
        or (_SAYS_ABSENT.fullmatch(words[raw]) and not (tells_validity and raw in (0, 1)))
    ]
    # At 0 and 1, "error" or "init" is usually one side of a status flag.
    faulty = [raw for raw in names if raw not in (0, 1) and _SAYS_FAULTY.fullmatch(words[raw])]
    return list(dict.fromkeys(absent + faulty))
