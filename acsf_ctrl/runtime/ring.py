"""A queue of fixed size from the loop to one other thread. Neither ever waits for the other."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.jit import compiled, inlined
from acsf_ctrl.runtime.native import fence

_STATE = np.dtype(
    [(name, "i8") for name in ("written", "published", "read", "ended")],
    align=True,
)


class Ring(NamedTuple):
    """Once it has been full it takes nothing more, so that what is read has no hole in it."""

    state: NDArray[Any]
    items: NDArray[Any]


def new_ring(dtype: np.dtype[Any], capacity: int) -> Ring:
    ring = Ring(np.zeros(1, _STATE), np.empty(capacity, dtype))
    ring.items.view(np.uint8).fill(0)  # or each new page faults in a tick
    return ring


@inlined
def claim(ring: Ring) -> int:
    """The place for the next item, or -1."""
    state = ring.state[0]
    if state["ended"] or state["written"] - state["read"] == len(ring.items):
        state["ended"] = True
        return -1
    state["written"] += 1
    return int((state["written"] - 1) % len(ring.items))


@inlined
def publish(ring: Ring) -> None:
    state = ring.state[0]
    fence()
    if not state["ended"]:
        state["published"] = state["written"]


def drain(ring: Ring) -> NDArray[Any]:
    """All that was published since the last call."""
    state = ring.state[0]
    start, stop = state["read"], state["published"]
    synchronise()
    items = ring.items.take(np.arange(start, stop) % len(ring.items))
    synchronise()
    state["read"] = stop
    return items


@compiled
def synchronise() -> None:
    fence()
