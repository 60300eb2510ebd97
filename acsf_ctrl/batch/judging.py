"""Judging one recording, as a task that any process can do."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from acsf_ctrl.access.key import Key
from acsf_ctrl.batch.carried import Carried
from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.checker.judge import Judge
from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError
from acsf_ctrl.recordings.recording import open_recording
from acsf_ctrl.recordings.ticks import with_freshness
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.results import Condition, Run
from acsf_ctrl.signals import TICKS_PER_SECOND


class Judged(NamedTuple):
    run: Run
    sketch: Sketch | None = None
    warnings: tuple[str, ...] = ()
    error: str = ""


def unread(name: str, path: Path, cause: str) -> Judged:
    condition = Condition("The recording can be read", False, cause)
    return Judged(Run(name, str(path), [], [condition]), error=cause)


@dataclass(frozen=True)
class Judging:
    """What all recordings of one command share. `folder` is where relative paths start."""

    declaration: Declaration
    vehicle_map: Carried[VehicleMap] | None
    key: Carried[Key] | None
    later: bool
    filtered: bool
    immediately_s: float
    sketched: bool
    folder: Path = Path()

    def judge(
        self, name: str, path: Path, advance: Callable[[float], None] = lambda share: None
    ) -> Judged:
        found, warnings = self.folder / path, list[str]()

        def as_given(line: str) -> str:
            for given in (path, *(self.vehicle_map.files if self.vehicle_map else ())):
                line = line.replace(str(self.folder / given), str(given))
            return line

        try:
            judged = self._judge(name, found, lambda line: warnings.append(as_given(line)), advance)
        except (InputError, OSError, EOFError) as error:
            cause = str(error) if isinstance(error, InputError) else f"{path}: {error}"
            return unread(name, path, as_given(cause))._replace(warnings=tuple(warnings))
        run = replace(judged.run, title=str(path), notes=[*judged.run.notes, *warnings])
        return Judged(run, judged.sketch, tuple(warnings))

    def _judge(
        self, name: str, path: Path, warn: Callable[[str], None], advance: Callable[[float], None]
    ) -> Judged:
        vehicle_map = self.vehicle_map.value() if self.vehicle_map else None
        key, sketch = self.key.value() if self.key else None, Sketch() if self.sketched else None
        constants = [n for n in RECORDABLE if vehicle_map and vehicle_map.constant(n) is not None]
        wanted = {signal: np.nan for signal in RECORDABLE if signal not in constants}
        with open_recording(
            path, vehicle_map, wanted, warn, stamped=True, key=key, later=self.later
        ) as recording:
            judge = Judge(
                self.declaration,
                recording.names,
                filtered=self.filtered,
                immediately_s=self.immediately_s,
            )
            for block, fresh in with_freshness(recording.blocks):
                columns = dict(zip(block.names, block.values, strict=True))
                derived = judge.feed(columns, dict(zip(block.names, fresh, strict=True)))
                if sketch:
                    ticks = block.first_tick + np.arange(block.values.shape[1])
                    sketch.feed(columns | {"time": ticks / TICKS_PER_SECOND}, derived)
                advance(recording.progress())
        notes = [f"Constants in the map are no evidence: {', '.join(constants)}."] * bool(constants)
        return Judged(Run(name, "", judge.findings(), notes=notes), sketch)
