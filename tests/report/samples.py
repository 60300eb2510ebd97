"""Findings, runs and sketches to report on."""

from dataclasses import replace
from html.parser import HTMLParser

import numpy as np

from acsf_ctrl import Calibration
from acsf_ctrl.report.context import Context
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.results import Condition, Finding, Run, Verdict

OPTICAL = Finding("5.6.2.2.5", "hands-optical", "Warns by 15 s.", Verdict.PASS, 0.2, "s", 19.8)
LATE = replace(OPTICAL, verdict=Verdict.FAIL, margin=-1.5, time=21.5, note="came after 16.5 s")
JERK = Finding("5.6.2.1.3", "jerk", "At most 5 m/s³.", Verdict.PASS, 4.0, "m/s³", 3.0)
DOOR = Finding("5.6.1.2.4", "door", "Stops for a door.", Verdict.NOT_EXERCISED)
LAMP = Finding("5.1.6.1.1", "lamp", "Shows it.", Verdict.NOT_OBSERVABLE, note="needs csf_lamp")
TOO_SLOW = Condition("speed within 2 km/h", met=False, measured="75 km/h")

PASSED = Run("passed", "Passes", [OPTICAL, DOOR, LAMP], trace="traces/passed.csv")
FAILED = Run("failed", "Warns late", [LATE, DOOR])
VOID = Run("void", "Too slow", [JERK], [TOO_SLOW])
BLIND = Run("blind", "Shows nothing", [DOOR, LAMP])

CONTEXT = Context(
    Calibration(), "an ECU", simulated=True, filtered=False, immediately_s=0.2, seed=4711
)
AWKWARD = "<script>alert(1)</script> &amp; \"'$\\frac{$ ]]> \x1b[2J\x00\n\udcff {{ 7 * 7 }} 車"


def sketch(derived=None, **columns):
    """40 s at 90 km/h; an optical warning from 19.8 s to 34.8 s."""
    ticks = np.arange(4000)
    warning = (ticks >= 1980) & (ticks < 3480)
    made = Sketch()
    usual = {"time": ticks / 100, "speed": np.full(4000, 25.0), "hands_warning": warning * 1}
    made.feed(usual | columns, derived or {})
    return made


class Page(HTMLParser):
    """`tags` has every start tag with its attributes, `text` the words of each section by id."""

    def __init__(self, path):
        super().__init__()
        self.tags, self._words, self._section = [], {}, ""
        self.feed(path.read_text("utf-8"))
        self.text = {name: " ".join("".join(words).split()) for name, words in self._words.items()}

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        if tag in ("section", "article"):
            self._section = dict(attrs)["id"]
        if tag in ("td", "th"):
            self.handle_data(" ")

    def handle_data(self, data):
        self._words.setdefault(self._section, []).append(data)

    def values(self, attribute):
        return [attrs[attribute] for _, attrs in self.tags if attribute in attrs]
