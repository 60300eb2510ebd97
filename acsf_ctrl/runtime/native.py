"""What the compiled loop needs of the system: Linux's calls, a memory fence, and no GIL."""

import platform
import sys
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from acsf_ctrl.jit import COMPILING, Function, compiled, inlined

AVAILABLE = (
    COMPILING
    and sys.platform == "linux"
    and sys.maxsize > 2**32
    and platform.machine() in ("x86_64", "aarch64", "riscv64")
)
"""Whether the calls below exist, with the layouts and numbers that this package assumes."""

WALL_CLOCK, MONOTONIC_CLOCK = 0, 1
_ABSOLUTE_TIME = 1

_INT, _ADDRESS = types.int32, types.uintp
recvmmsg = types.ExternalFunction("recvmmsg", _INT(_INT, _ADDRESS, _INT, _INT, _ADDRESS))
sendmmsg = types.ExternalFunction("sendmmsg", _INT(_INT, _ADDRESS, _INT, _INT))
_gettime = types.ExternalFunction("clock_gettime", _INT(_INT, _ADDRESS))
_nanosleep = types.ExternalFunction("clock_nanosleep", _INT(_INT, _INT, _ADDRESS, _ADDRESS))
_errno_location = types.ExternalFunction("__errno_location", types.CPointer(_INT)())


def compiled_without_gil(function: Function) -> Function:
    result = compiled(function)
    if COMPILING:
        cast(Any, result).targetoptions["nogil"] = True
    return result


def _fence(_: object) -> Any:
    return types.void(), lambda context, builder, *_: builder.fence("seq_cst") and None


fence = intrinsic(_fence) if COMPILING else lambda: None
"""Neither the compiler nor the processor moves a read or a write across this."""


@inlined
def last_errno() -> Any:
    return _errno_location()[0]


@inlined
def read_clock_us(clock: int, timespec: NDArray[np.int64]) -> Any:
    _gettime(clock, timespec.ctypes.data)
    return timespec[0] * 1_000_000 + timespec[1] // 1000


@inlined
def sleep_until_us(monotonic_us: int, timespec: NDArray[np.int64]) -> None:
    """A signal ends the call early, and the deadline stays what it was."""
    while read_clock_us(MONOTONIC_CLOCK, timespec) < monotonic_us:
        timespec[0], timespec[1] = monotonic_us // 1_000_000, monotonic_us % 1_000_000 * 1000
        _nanosleep(MONOTONIC_CLOCK, _ABSOLUTE_TIME, timespec.ctypes.data, 0)
