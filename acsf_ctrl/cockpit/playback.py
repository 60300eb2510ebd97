"""A recording, read once and then played from any point."""

from collections.abc import Callable, Collection
from contextlib import AbstractContextManager
from pathlib import Path

import numpy as np

from acsf_ctrl.access.key import Key
from acsf_ctrl.calibration import Calibration
from acsf_ctrl.cockpit.cluster import SHOWN
from acsf_ctrl.cockpit.controls import PAUSE, RATE, RESTART, Value, scrubber
from acsf_ctrl.cockpit.instruments import Instruments
from acsf_ctrl.cockpit.source import REFERENCE, Source
from acsf_ctrl.cockpit.tap import Tap
from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.codec.vehicle_map import VehicleMap, builtin_map
from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.recordings.log_ticks import log_blocks
from acsf_ctrl.recordings.logs import is_log, read_log
from acsf_ctrl.recordings.recording import Recording, open_recording
from acsf_ctrl.recordings.source import opened
from acsf_ctrl.runtime.replay import RESTING_INPUTS, replay
from acsf_ctrl.signals import OUTPUTS, TICKS_PER_SECOND

_UNSEEN = dict.fromkeys(RECORDABLE, np.nan)


class Playback(Source):
    """`progress` is told the share that has been read."""

    kind = "Recording"
    waits_for_viewer = True

    def __init__(
        self,
        calibration: Calibration,
        path: Path,
        vehicle_map: VehicleMap | None,
        key: Key | None,
        warn: Warn,
        progress: Callable[[float], None] = lambda share: None,
    ) -> None:
        if path.is_fifo() or path.is_char_device():
            raise InputError(f"{path}: can be read only once; save it to a file to play it")
        later = bool(calibration.later_categories)

        def opening(wanted: dict[str, float], warn: Warn) -> AbstractContextManager[Recording]:
            return open_recording(path, vehicle_map, wanted, warn, key=key, later=later)

        with opening(_UNSEEN, _unheard) as recording:
            own = _has_outputs(recording)
        tap = _tapped(path, vehicle_map or builtin_map(later=later))
        with opening(_UNSEEN if own else RESTING_INPUTS, warn) as recording:
            # To the reference, and so to the clock, a wheel without a sensor is not held.
            supplied = {*recording.names, *(() if own else (*OUTPUTS, "hands_on"))}
            self.instruments = Instruments(calibration, supplied, tap, whole=True)
            if own:
                for _, names, values, _ in recording.blocks:
                    self.instruments.feed(dict(zip(names, values, strict=True)), values.shape[1])
                    progress(recording.progress())
            else:
                for trace in replay(recording.blocks, calibration):
                    self.instruments.feed({"hands_on": np.zeros(trace.ticks), **trace}, trace.ticks)
                    progress(recording.progress())

        self._tick, self._last = 0, self.instruments.ticks - 1
        outputs = (
            "the recording's own outputs" if own else f"{REFERENCE}, as the recording has none"
        )
        controls = PAUSE, RATE, RESTART, scrubber(self._last / TICKS_PER_SECOND)
        super().__init__(calibration, path.name, outputs, controls)

    @property
    def tick(self) -> int:
        return self._tick

    def apply(self, name: str, value: Value) -> None:
        super().apply(name, value)
        if name == "position":
            self._go_to(round(float(value) * TICKS_PER_SECOND))
        elif name == "restart" or (name == "paused" and not value and self._tick == self._last):
            self._go_to(0)
            self.settings["paused"] = False

    def advance(self, seconds: float, held: Collection[str]) -> None:
        self._go_to(self._tick + self._ticks_in(seconds))

    def _go_to(self, tick: int) -> None:
        self._tick = min(tick, self._last)
        self.settings["position"] = self._tick / TICKS_PER_SECOND
        if self._tick == self._last:
            self.settings["paused"] = True


def _has_outputs(recording: Recording) -> bool:
    """A map may name outputs that the log has no frame of."""
    rows = [row for row, name in enumerate(recording.names) if name in SHOWN]
    return bool(rows) and any(np.isfinite(block.values[rows]).any() for block in recording.blocks)


def _tapped(path: Path, bus: VehicleMap) -> Tap | None:
    """A table has no messages."""
    with opened(path) as source:
        if not is_log(source):
            return None
        tap = Tap(bus, whole=True)
        for _ in log_blocks(path, read_log(source, _unheard), tap, False, _unheard):
            pass
    return tap


def _unheard(line: str) -> None:
    """The last reading of the file gives the warnings."""
