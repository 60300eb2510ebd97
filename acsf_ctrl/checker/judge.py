"""Every monitor, run over one recording."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from acsf_ctrl.checker import boundary, corrective, hands, modes, motion, override, parking, remote
from acsf_ctrl.checker.declaration import Declaration
from acsf_ctrl.checker.later.monitors import monitors_for
from acsf_ctrl.checker.monitor import Monitor, Tally
from acsf_ctrl.checker.sampling import Sampling, Stretch, date_back, joined
from acsf_ctrl.checker.series import FORCE_LIMIT, JERK_LIMIT, PLOTTED, Series
from acsf_ctrl.checker.ticks import Method, Ticks
from acsf_ctrl.checker.truth import Mask, Numbers
from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.errors import InputError
from acsf_ctrl.results import Finding
from acsf_ctrl.signals import TICKS_PER_SECOND

__all__ = ["FORCE_LIMIT", "JERK_LIMIT", "MONITORS", "Judge"]

MONITORS = sorted(
    (
        each
        for module in (corrective, parking, remote, boundary, override, motion, modes, hands)
        for each in vars(module).values()
        if isinstance(each, Monitor)
    ),
    key=lambda each: [int(part) for part in each.paragraph.split(".")],
)

_BATCH = 90_000  # ticks that are judged at a time: enough to hide Python's overhead


class Judge:
    """`names` are the signals that were recorded; any other name is passed over."""

    def __init__(
        self,
        declaration: Declaration,
        names: Iterable[str],
        *,
        filtered: bool,
        immediately_s: float = 0.2,
    ) -> None:
        if not 0 <= immediately_s < math.inf:
            raise InputError(f'"immediately" cannot be {immediately_s:g} s')
        self._names = names = [name for name in dict.fromkeys(names) if name in RECORDABLE]
        self._sampling = Sampling(names)
        self._series = series = Series(declaration, names, filtered)
        immediately = math.floor(round(immediately_s * TICKS_PER_SECOND, 6))
        method = Method(immediately, filtered, series.settling, series.accel_from)
        self._ticks = Ticks(declaration, set(names), method)
        self._tallies = [Tally(each) for each in (*MONITORS, *monitors_for(declaration.later))]
        self._watching = [tally for tally in self._tallies if not tally.monitor.lacks(names)]
        self._queue: list[Stretch] = []
        self._queued = 0

    def feed(
        self, columns: Mapping[str, Numbers], fresh: Mapping[str, Mask] | None = None
    ) -> dict[str, Numbers]:
        """Take the next ticks, and return the series for plots.

        `fresh` is true where a new sample arrived; a signal without it has one in every tick.
        """
        lengths = {len(columns[name]) for name in self._names}
        if len(lengths) > 1:
            raise InputError("the columns of a stretch differ in length")
        length = max(lengths, default=0)
        if not length:
            return {}
        pieces = max(length // _BATCH, 1)
        parts = []
        for piece in range(pieces):
            cut = slice(length * piece // pieces, length * (piece + 1) // pieces)
            part = {name: columns[name][cut] for name in self._names}
            marks = {name: np.asarray(mask)[cut] for name, mask in (fresh or {}).items()}
            parts.append(self._take(self._sampling.read(cut.stop - cut.start, part, marks)))
        plotted = (name for name in PLOTTED if name in parts[0])
        return {name: np.concatenate([part[name] for part in parts]) for name in plotted}

    def findings(self) -> list[Finding]:
        """One for every monitor, in the order of the paragraphs, on what has been fed so far."""
        self._judge_queue()
        return [tally.finding(self._sampling.seen, self._ticks.spoilt) for tally in self._tallies]

    def _take(self, stretch: Stretch) -> dict[str, Numbers]:
        series = self._series.derive(stretch.length, stretch.columns)
        stretch.columns.update({f"={name}": values for name, values in series.items()})
        self._queue.append(stretch)
        self._queued += stretch.length
        if self._queued >= _BATCH:
            self._judge_queue()
        else:  # the caller may reuse its arrays
            stretch.columns.update({name: each.copy() for name, each in stretch.columns.items()})
        return series

    def _judge_queue(self) -> None:
        if not self._queue:
            return
        stretch = joined(self._queue)
        self._queue, self._queued = [], 0
        if not self._ticks.length:
            date_back(stretch)
        self._ticks.load(stretch)
        for tally in self._watching:
            tally.watch(self._ticks)
