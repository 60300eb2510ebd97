"""The paragraph numbers in the regulation's texts, to hold the tables against."""

import re

_SCOPE = re.compile(r"(5\.1\.6\.1|5\.4\.1|5\.6)(\.|$)")
# Where the draft renumbers, the old number stands before the new one.
_NUMBERED = re.compile(r'^[-\s"\[]*(?:\d[\d.]+ )?(\d+\.[\d.]*) ', re.MULTILINE)
_STRUCK = re.compile(r"~~.*?~~")
_STRUCK_AND_REWORDED = re.compile(r"^~~(\d[\d.]+) .*~~\s+(?=The )", re.MULTILINE)
_ADDITIONAL_TEST = re.compile(r"^([IVX]+) test to check", re.MULTILINE)


def numbers_in(regulation, draft):
    """By the file of each `Part`."""
    rules, annex8 = re.split(r'(?m)^"Annex 8$', regulation)
    draft = _STRUCK.sub("", _STRUCK_AND_REWORDED.sub(r"\1 ", draft))
    proposal, annex7 = re.split(r"(?m)^Annex 7$", draft)
    return {
        "regulation": [number for number in _numbers(rules) if _SCOPE.match(number)],
        "annex8": _numbers(annex8),
        "draft": _numbers(proposal),
        "annex7": _numbers(annex7),
        "netherlands": _ADDITIONAL_TEST.findall(annex7),
    }


def differences(table, regulation, draft):
    for file, numbers in numbers_in(regulation, draft).items():
        listed = [entry.printed or entry.number for entry in table if entry.part.file == file]
        if listed != numbers:
            odd = ", ".join(sorted(set(listed) ^ set(numbers))) or "their order"
            yield f"{file}.toml and the text differ in {odd}"


def _numbers(text):
    return [number.rstrip(".") for number in _NUMBERED.findall(text)]
