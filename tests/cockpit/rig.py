"""A cockpit in this process, whose time passes only when a test says so."""

import json
import threading
import time
from contextlib import contextmanager

from acsf_ctrl import Calibration
from acsf_ctrl.cockpit.playback import Playback
from acsf_ctrl.cockpit.server import listen, serving
from acsf_ctrl.cockpit.session import Session
from acsf_ctrl.cockpit.simulation import Simulation
from acsf_ctrl.codec.vehicle_map import builtin_map

PATIENCE_S = 60


def simulation(calibration=None):
    calibration = calibration or Calibration()
    return Simulation(calibration, builtin_map(later=bool(calibration.later_categories)), None)


def until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return result


class Bench:
    def __init__(self, source):
        self.source, self.now, self.frozen = source, 0.0, False
        self.session = Session(source, lambda: self.now)
        self._lock = threading.Lock()

    def set(self, **settings):
        for name, value in settings.items():
            assert self.session.command("test", name, value)
        self.step()

    def step(self, seconds=0.0):
        with self._lock:
            self.now += seconds
            self.session.step()

    def run(self, seconds):
        """Of real time, so more are simulated at a higher pace. Held controls stay down."""
        quarters, rest = divmod(round(seconds * 100), 25)
        for ticks in [25] * quarters + [rest]:
            self.session.holds.beat("test")
            self.step(ticks / 100)
        return self.picture

    @property
    def picture(self):
        with self._lock:
            return json.loads(json.dumps(self.source.picture(), allow_nan=False))

    @contextmanager
    def served(self):
        """Commands are taken and pictures are made, but no time passes."""
        done = threading.Event()

        def idle():
            while not done.wait(0.05):
                if not self.frozen:
                    self.step()

        thread = threading.Thread(target=idle)
        with listen(0) as listener, serving(self.session, listener) as url:
            thread.start()
            try:
                yield url
            finally:
                done.set()
                thread.join()


def lit(picture):
    return {name for name, state in picture["lamps"].items() if state == "lit"}


def message_control(bench, name):
    names = [message.name for message in bench.source.instruments.tap.messages]
    return f"message{names.index(name)}"


def ready_to_park():
    bench = Bench(simulation())
    bench.set(kmh=0, park_switch=True)
    bench.run(9)
    return bench


def playing(path, vehicle_map=None):
    bench = Bench(Playback(Calibration(), path, vehicle_map, None, lambda line: None))
    bench.set(paused=True)
    return bench
