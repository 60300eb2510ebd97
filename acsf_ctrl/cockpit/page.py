"""The page's markup. Names from users' files pass through Jinja's escaping."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.cockpit.cluster import LAMPS, TONES
from acsf_ctrl.cockpit.controls import PANELS, PAUSE, RATE, RESTART, tampering
from acsf_ctrl.cockpit.gauges import TRAVEL_PERIOD_M
from acsf_ctrl.cockpit.instruments import CHART_S
from acsf_ctrl.cockpit.source import Source
from acsf_ctrl.errors import plain
from acsf_ctrl.report.symbols import SYMBOLS

STATIC = Path(__file__).parent / "static"

_KEY_CAPS = {" ": "Space", "ArrowLeft": "←", "ArrowRight": "→", "ArrowUp": "↑", "ArrowDown": "↓"}
_MOST_MARKS = 400


def render(source: Source, identity: str) -> str:
    """`identity` lets a page that was left open notice another cockpit on the same port."""
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"cap": lambda key: _KEY_CAPS.get(key, key.upper()), "plain": plain}
    calibration, tap = source.calibration, source.instruments.tap
    hands, keeping = calibration.hands, calibration.lane_keeping
    events = source.instruments.events if "position" in source.controls else []
    marks = sorted({float(event.time) for event in events})
    return templates.get_template("cockpit.html").render(
        source=source,
        symbols=SYMBOLS,
        lamps=LAMPS,
        tones=TONES,
        panels=PANELS,
        transport=(PAUSE, RATE, RESTART),
        messages=[(each, tampering(n)) for n, each in enumerate(tap.messages if tap else [])],
        facts={
            "identity": identity,
            "speed_range": [keeping.v_min_kmh, keeping.v_max_kmh],
            "deadlines": [
                [hands.optical_s, "yellow"],
                [hands.acoustic_s, "red"],
                [hands.acoustic_s + hands.deactivation_s, "off"],
            ],
            "window_s": calibration.corrective.window_s,
            "chart_s": CHART_S,
            "greatest_ay": Declaration.of(calibration).table.greatest_ay,
            "width": calibration.vehicle.front_width_m,
            "wheelbase": calibration.vehicle.wheelbase_m,
            "travel_period": TRAVEL_PERIOD_M,
            "marks": marks[:: len(marks) // _MOST_MARKS + 1],
        },
    )
