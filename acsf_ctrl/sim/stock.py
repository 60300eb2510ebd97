"""Memory for what a run records, bought in bulk."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# From 4 MB on NumPy asks for huge pages. Faulting in small ones takes as long as the simulation.
_LOT_BYTES = 12 << 20


class Stock:
    def __init__(self, item: np.dtype[Any]) -> None:
        self._item, self._left = item, np.empty(0, item)

    def room_for(self, count: int) -> NDArray[Any]:
        """To write into. Only what is then taken stays."""
        if len(self._left) < count:
            self._left = np.empty(max(count, _LOT_BYTES // self._item.itemsize), self._item)
        return self._left[:count]

    def take(self, count: int) -> NDArray[Any]:
        taken, self._left = self._left[:count], self._left[count:]
        return taken
