"""Columns over time, compressed, so that hours of them can be scrubbed through."""

import zlib
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Columns = Mapping[str, NDArray[Any]]

_REEL_TICKS = 3000


class Tape:
    """With `whole` false it holds only the last 30 to 60 s."""

    def __init__(self, names: Sequence[str], *, whole: bool) -> None:
        self.ticks = 0
        self._names, self._whole = tuple(names), whole
        self._open = np.empty((len(names), _REEL_TICKS), np.float32)
        self._sealed: dict[int, bytes] = {}
        self._unsealed = lru_cache(maxsize=2)(self._unseal)

    def append(self, columns: Columns) -> None:
        with np.errstate(over="ignore"):
            rows = np.array([columns[name] for name in self._names], np.float32)
        while rows.shape[1]:
            reel, start = divmod(self.ticks, _REEL_TICKS)
            part, rows = np.hsplit(rows, [_REEL_TICKS - start])
            self._open[:, start : start + part.shape[1]] = part
            self.ticks += part.shape[1]
            if self.ticks % _REEL_TICKS == 0:
                self._sealed[reel] = zlib.compress(self._open.tobytes(), 1)
                if not self._whole:
                    self._sealed.pop(reel - 1, None)

    def up_to(self, tick: int, length: int) -> Columns:
        """The `length` ticks that end with this one, or as many as there are."""
        first, parts = max(tick + 1 - length, 0), []
        for reel in range(first // _REEL_TICKS, tick // _REEL_TICKS + 1):
            rows = self._unsealed(reel) if reel in self._sealed else self._open
            start = reel * _REEL_TICKS
            parts.append(rows[:, max(first - start, 0) : tick + 1 - start])
        return dict(zip(self._names, np.hstack(parts), strict=True))

    def _unseal(self, reel: int) -> NDArray[np.float32]:
        values = np.frombuffer(zlib.decompress(self._sealed[reel]), np.float32)
        return values.reshape(self._open.shape)
