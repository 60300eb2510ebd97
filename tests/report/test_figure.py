from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.checker.judge import MONITORS
from acsf_ctrl.codec.tell_tales import RECORDABLE, TELL_TALES
from acsf_ctrl.errors import InputError
from acsf_ctrl.report.figure import save_figure
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.report.symbols import SYMBOLS
from acsf_ctrl.report.timeline import ROWS, deadlines_of
from acsf_ctrl.results import Run, Verdict
from acsf_ctrl.signals import OUTPUTS
from tests.report.samples import AWKWARD, DOOR, FAILED, JERK, PASSED, sketch

RAMP = np.linspace(0, 1, 4000)
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def drawn(tmp_path):
    def parsed(run, made):
        save_figure(tmp_path / "figure.svg", run, made, Calibration())
        return ElementTree.parse(tmp_path / "figure.svg")

    return parsed


def words(figure):
    return [text.text for text in figure.iter(f"{SVG}text")]


def test_the_timeline_gives_durations_and_marks_the_worst_margin(drawn):
    labels = words(drawn(PASSED, sketch()))
    assert {"Hands-off warning", "15.00 s", "hands-optical +0.20 s"} <= set(labels)
    assert "Emergency tone" not in labels


def test_a_deadline_is_drawn_even_if_its_signal_never_came(drawn):
    assert deadlines_of(PASSED) == {"hands-optical": pytest.approx(20.0)}
    assert "Hands-off warning" in words(drawn(FAILED, sketch(hands_warning=RAMP * 0)))
    assert {row.deadline for row in ROWS if row.deadline} <= {each.id for each in MONITORS}


def test_a_lost_signal_is_shown_but_not_one_that_arrives_late(drawn):
    lost, late = np.where(RAMP > 0.5, np.nan, 1), np.where(RAMP < 0.01, np.nan, 1)
    labels = words(drawn(PASSED, sketch(steering_ok=lost, sensors_ok=late)))
    assert ("Steering failed" in labels, "Sensors failed" in labels) == (True, False)


@pytest.mark.parametrize(
    ("name", "limit"), [("jerk", 5), ("rim_force", 50), ("lateral_accel", 2.8)]
)
def test_a_curve_at_the_regulations_limit_touches_the_drawn_one(drawn, name, limit):
    figure = drawn(PASSED, sketch({name: RAMP * limit, "ay_limit": np.full(4000, 2.8)}))

    def last_height(style):
        paths = [path for path in figure.iter(f"{SVG}path") if style in path.get("style", "")]
        return float(paths[-1].get("d").split()[-1])

    assert last_height("stroke: #1f5fa8") == pytest.approx(last_height("stroke: #c62828"))


def test_a_quiet_quantity_is_plotted_only_if_it_failed(drawn):
    quiet = sketch({"jerk": RAMP * 0.01})
    failed = Run("a", "", [replace(JERK, verdict=Verdict.FAIL)])
    assert "m/s³" not in words(drawn(Run("a", "", [JERK]), quiet))
    assert "m/s³" in words(drawn(failed, quiet))


def test_parking_shows_the_remote_and_not_the_lane(drawn):
    run = Run("a", "", [replace(DOOR, verdict=Verdict.PASS)])
    labels = words(drawn(run, sketch({"gap_left": RAMP}, remote_distance=RAMP * 7)))
    assert ("Remote to vehicle" in labels, "Front tyre to marking" in labels) == (True, False)


@pytest.mark.parametrize("value", [np.nan, np.inf, 1.7e308, 0])
def test_any_values_can_be_drawn(drawn, value):
    column = np.where(RAMP < 0.5, value, -value)
    curves = dict.fromkeys(["lateral_accel", "ay_limit", "jerk", "gap_left"], column)
    assert "Hands-off warning" in words(drawn(PASSED, sketch(curves, speed=column)))


def test_a_title_stays_text_whatever_the_users_settings(drawn):
    with matplotlib.rc_context({"text.usetex": True}):
        labels = words(drawn(replace(PASSED, title="$\\frac{$ <b>", name=AWKWARD), sketch()))
    assert "$\\frac{$ <b>" in labels


def test_the_ending_chooses_the_format(tmp_path):
    save_figure(tmp_path / "a.PNG", PASSED, sketch(), Calibration())
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(InputError, match=r"a\.doc: .*\.png"):
        save_figure(tmp_path / "a.doc", PASSED, sketch(), Calibration())
    with pytest.raises(InputError, match="no signal"):
        save_figure(tmp_path / "b.png", PASSED, Sketch(), Calibration())


def test_symbols_differ_in_shape():
    assert len({(each.outline, each.solid) for each in SYMBOLS.values()}) == len(SYMBOLS)
    assert all(ElementTree.fromstring(each.svg()).tag == "svg" for each in SYMBOLS.values())


def test_every_lamp_tone_and_request_has_a_row():
    rows = {(row.signal, row.code) for row in ROWS}
    shown = {
        (name, code)
        for name, signal in (OUTPUTS | TELL_TALES).items()
        for code in signal.codes or ()
        if code and not name.endswith("_reason")
    }
    assert shown <= rows
    assert all(code in RECORDABLE[name].codes for name, code in rows)
