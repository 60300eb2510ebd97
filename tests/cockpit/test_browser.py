"""The page in headless Chromium."""

from itertools import combinations

import numpy as np
import pytest

from acsf_ctrl.cockpit.cluster import TONES
from tests.cockpit.rig import Bench, lit, playing, ready_to_park, simulation, until

HEARD = """async (names) => {
  const { samplesOf } = await import("/static/sounds.js");
  const isIt = (name) => ({ buffer }) => buffer.getChannelData(0)[999] === samplesOf(name)[999];
  return names.filter((name) => [...sounding].some(isIt(name)));
}"""
SHAPES = """() => [...document.querySelectorAll("#lamps svg")].map((svg) => {
  const pen = new OffscreenCanvas(24, 24).getContext("2d");
  const [outline, solid] = [...svg.children].map((path) => new Path2D(path.getAttribute("d")));
  pen.lineWidth = 1.7;
  pen.stroke(outline);
  pen.fill(solid);
  return [...pen.getImageData(0, 0, 24, 24).data].filter((_, index) => index % 4 === 3);
})"""


def shown(page, bench):
    """The lit lamps and the sounds, once the page has caught up."""
    page.wait_for_selector(f'body[data-tick="{bench.picture["tick"]}"]:not(.offline)')
    return lamps(page), heard(page)


def heard(page):
    return page.evaluate(HEARD, list(TONES))


def lamps(page):
    return page.eval_on_selector_all('[data-state="lit"]', "all => all.map(x => x.dataset.lamp)")


def await_setting(bench, name, value):
    until(lambda: bench.picture["settings"][name] == value)


def ink(page):
    style = "path => getComputedStyle(path).stroke"
    colour = page.eval_on_selector("#pictogram :not([hidden]) > svg path", style)
    return [int(part) for part in colour[4:-1].split(",")]


def test_let_go_and_see_yellow_red_and_off(page):
    bench = Bench(simulation())
    with bench.served() as url:
        page.goto(url)
        bench.run(1)
        assert shown(page, bench) == (["active"], [])
        page.get_by_role("button", name="Hands on").click()
        page.keyboard.press("4")
        await_setting(bench, "rate", 20)
        let_go = bench.picture["tick"]

        assert bench.run(0.75)["tick"] == let_go + 1500
        assert shown(page, bench) == (["active", "hands"], [])
        red, green, blue = ink(page)
        assert min(red, green) > 180 > 80 > blue
        assert page.inner_text("#hands-off") == "15.0 s"

        assert bench.run(0.75)["tick"] == let_go + 3000
        assert shown(page, bench) == (["active", "hands_red"], ["hands_tone"])
        red, green, blue = ink(page)
        assert red > 180 > 80 > max(green, blue)

        assert bench.run(1.5)["tick"] == let_go + 6000
        assert shown(page, bench) == ([], ["emergency_tone"])
        assert "hands off for too long" in page.inner_text("#events")
        page.keyboard.press("m")
        assert heard(page) == []


def test_a_page_without_data_says_so_and_falls_silent(page):
    bench = Bench(simulation())
    bench.set(hands=False)
    bench.run(31)

    def assert_blank():
        page.wait_for_selector("body.offline")
        assert (page.inner_text("#title"), lamps(page), heard(page)) == ("No data", [], [])

    with bench.served() as url:
        page.goto(url)
        assert shown(page, bench) == (["active", "hands_red"], ["hands_tone"])
        bench.frozen = True
        assert_blank()
        bench.frozen = False
        assert shown(page, bench) == (["active", "hands_red"], ["hands_tone"])
    assert_blank()


@pytest.mark.parametrize("end", ["closed", "hidden"])
def test_a_tab_that_goes_away_releases_the_dead_man_button(page, end):
    bench, beats = ready_to_park(), []
    beat = bench.session.holds.beat
    bench.session.holds.beat = lambda sender: (beat(sender), beats.append(sender))
    with bench.served() as url:
        page.goto(url)
        shown(page, bench)
        page.hover('[data-name="remote_hold"]')
        page.mouse.down()
        await_setting(bench, "remote_hold", True)
        for _ in range(4):  # longer than a press lasts without a heartbeat
            assert "parking" in lit(bench.run(0.2))
            beats.clear()
            until(lambda: len(beats) > 1)
        if end == "closed":
            page.close()
        else:
            page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
        await_setting(bench, "remote_hold", False)
        assert bench.run(0.1)["headline"]["detail"] == "the remote's button was released"


def test_every_control_works_by_key_and_by_mouse_and_the_page_fits(page):
    bench = Bench(simulation())
    with bench.served() as url:
        page.goto(url)
        shown(page, bench)
        assert page.evaluate("document.documentElement.scrollHeight") == 900
        controls = bench.source.controls.values()
        for kind in ("switch", "hold"):
            keys = {each.name: each for each in controls if each.kind == kind}
            for control in keys.values():
                page.keyboard.down(control.keys[0])
            for name, control in keys.items():
                await_setting(bench, name, not control.initial)
                page.keyboard.up(control.keys[0])
                await_setting(bench, name, kind == "switch" and not control.initial)
        for key in ("q", "d", "ArrowUp", "ArrowUp", ",", "j", "z"):
            page.keyboard.press(key)
        page.get_by_role("button", name="Cut LANE_MARKINGS").click()
        wanted = {"indicator": 1, "curve": -1, "kmh": 90, "remote_distance": 1.5}
        for name, value in (wanted | {"message1": "corrupt", "message4": "cut"}).items():
            await_setting(bench, name, value)
        for width in (1200, 800, 420):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") == width


def test_a_recording_is_scrubbed_and_its_name_stays_text(page, tmp_path):
    path = tmp_path / "<img src=x onerror=alert(1)>'\"&amp;{{7*7}}.csv"
    path.write_text("time,speed,b1_switch\n0,25,1\n40,25,1\n")
    bench = playing(path)
    with bench.served() as url:
        page.goto(url)
        assert shown(page, bench) == (["standby"], [])
        assert page.inner_text("#origin b") == path.name
        assert page.locator("img").count() == 0
        assert "the recording has none" in page.inner_text("#origin")
        page.locator("#scrubber input").fill("35")
        await_setting(bench, "position", 35)
        assert shown(page, bench) == (["active", "hands_red"], [])  # paused, so silent
        page.get_by_text("hands-off warning on").click()
        until(lambda: bench.picture["time"] < 15.2)
        assert shown(page, bench) == (["active", "hands"], [])


def test_symbols_differ_in_shape_and_sounds_in_pitch(page):
    with Bench(simulation()).served() as url:
        page.goto(url)
        shapes = np.array(page.evaluate(SHAPES)) > 127
        script = "async name => [...(await import('/static/sounds.js')).samplesOf(name)].join()"
        sounds = {name: np.fromstring(page.evaluate(script, name), sep=",") for name in TONES}
    assert len(shapes) == 9
    for one, other in combinations(shapes, 2):
        assert (one ^ other).sum() > 0.3 * (one | other).sum()

    pitches = [np.abs(np.fft.rfft(s)).argmax() * 44100 / len(s) for s in sounds.values()]
    assert all(max(pair) / min(pair) > 1.12 for pair in combinations(pitches, 2))  # a whole tone
    loudness = {name: samples.std() for name, samples in sounds.items()}
    assert loudness.pop("emergency_tone") > 2 * max(loudness.values())
