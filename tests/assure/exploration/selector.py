"""Which planted fault is live. Compiled code finds it by a symbol, so that it can be cached."""

from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.extending import intrinsic

from acsf_ctrl.jit import COMPILING

NO_FAULT = -1
SELECTED = np.full(1, NO_FAULT, np.int64)

_SYMBOL = "acsf_planted_fault"
binding.add_symbol(_SYMBOL, SELECTED.ctypes.data)


def _load(typing_context: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        known = builder.module.globals.get(_SYMBOL)
        return builder.load(known or ir.GlobalVariable(builder.module, ir.IntType(64), _SYMBOL))

    return numba.int64(), generate


selected_fault = intrinsic(_load) if COMPILING else SELECTED.item
