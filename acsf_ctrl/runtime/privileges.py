"""Real-time priority, a CPU of one's own and locked memory, or one line on why not."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from acsf_ctrl.errors import InputError

_PRESENT_AND_FUTURE_PAGES = 3


@contextmanager
def scheduled(priority: int | None, cpu: int | None) -> Iterator[None]:
    """For this thread and those that it starts meanwhile; the others stay as they are."""
    with ExitStack() as stack:
        if cpu is not None:
            _need_linux("--cpu")
            allowed = os.sched_getaffinity(0)
            try:
                os.sched_setaffinity(0, {cpu})
            except (OSError, ValueError, OverflowError) as error:
                choice = ", ".join(map(str, sorted(allowed)))
                raise InputError(
                    f"--cpu {cpu}: not available; this process has {choice}"
                ) from error
            stack.callback(os.sched_setaffinity, 0, allowed)
        if priority is not None:
            _need_linux("--realtime")
            previous = os.sched_getscheduler(0), os.sched_getparam(0)
            try:
                os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(priority))
            except OSError as error:
                raise InputError(
                    f"--realtime {priority}: {error.strerror}; it takes CAP_SYS_NICE or "
                    f"`ulimit -r {priority}`, and a kernel and cgroup that allow real-time tasks"
                ) from error
            stack.callback(os.sched_setscheduler, 0, *previous)
        yield


@contextmanager
def locked_memory() -> Iterator[None]:
    _need_linux("--lock-memory")
    libc = ctypes.CDLL(None, use_errno=True)
    if libc.mlockall(_PRESENT_AND_FUTURE_PAGES):
        raise InputError(
            f"--lock-memory: {os.strerror(ctypes.get_errno())}; it takes CAP_IPC_LOCK or "
            "`ulimit -l unlimited`"
        )
    try:
        yield
    finally:
        libc.munlockall()


def _need_linux(flag: str) -> None:
    if sys.platform != "linux":
        raise InputError(f"{flag}: works on Linux only")
