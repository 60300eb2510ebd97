"""The kernel's step as a function pointer, so that it is compiled once and apart from the search.

Without the JIT the state is a tree of objects, which is copied from and to the same words.
"""

import struct
from functools import cache, partial, reduce
from typing import Any

import numba
import numpy as np

from acsf_ctrl.jit import COMPILING
from acsf_ctrl.kernel.machine import _MEMORY, Machine, step_machine
from tests.assure.exploration.cache import cached
from tests.assure.exploration.key import FIELDS, STATE
from tests.assure.exploration.shortened import shorten_constants


def step_of(machine: Machine) -> tuple[Any, Any]:
    """The step, to be called with `machine.memory`, and the state that it works on as words."""
    if COMPILING:
        start = _MEMORY.fields["state"][1]
        words = machine.memory.view(np.uint8)[start : start + STATE.itemsize].view(np.int64)
        return _compiled_step(), words
    shorten_constants()
    words = np.zeros(STATE.itemsize // 8, np.int64)
    return _interpreted_step(machine, words), words


def _step(memory: Any) -> None:
    step_machine(memory)


@cache
def _compiled_step() -> Any:
    shorten_constants()
    signature = numba.void(numba.typeof(np.zeros(1, _MEMORY)))
    return cached(partial(numba.cfunc, signature), _step, "shortened.py", "selector.py")


def _interpreted_step(machine: Machine, words: Any) -> Any:
    layout, places = "=", []
    for field in FIELDS.values():
        layout += "x" * (field.offset - struct.calcsize(layout))
        layout += {"b": "?", "i": "q", "f": "d"}[field.kind.kind]
        *parents, name = field.name.split(".")
        places.append((vars(reduce(getattr, parents, machine.memory.state)), name))
    packing = struct.Struct(layout)

    def step(memory: Any) -> None:
        for (record, name), value in zip(places, packing.unpack_from(words), strict=True):
            record[name] = value
        step_machine(memory)
        packing.pack_into(words, 0, *(record[name] for record, name in places))

    return step
