"""Independent tasks on this machine's cores. A task that kills its process spoils no other."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.connection import wait as wait_for_handles
from typing import NamedTuple, TypeVar

Result = TypeVar("Result")


class Lost(NamedTuple):
    """In the place of a task's result."""

    cause: str


Outcomes = Generator[tuple[int, Result | Lost], None, None]
"""Each task's index and result, as they finish. Closing it stops the work."""

DIED = Lost("the process that worked on it died")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def on_cores(tasks: Sequence[Callable[[], Result]], jobs: int) -> Outcomes[Result]:
    if min(jobs, len(tasks)) <= 1:
        yield from ((index, task()) for index, task in enumerate(tasks))
        return
    waiting = deque(range(len(tasks)))
    while waiting:
        suspects = yield from _until_broken(tasks, waiting, min(jobs, len(waiting)))
        for suspect in suspects:
            if (yield from _until_broken(tasks, deque([suspect]), 1)):
                yield suspect, DIED


def _until_broken(
    tasks: Sequence[Callable[[], Result]], waiting: deque[int], jobs: int
) -> Generator[tuple[int, Result], None, list[int]]:
    """Returns the tasks that were under way if a process died."""
    running: dict[Future[Result], int] = {}
    with _pool(jobs) as pool:
        try:
            while waiting or running:
                while waiting and len(running) <= jobs:
                    future = pool.submit(tasks[waiting[0]])
                    running[future] = waiting.popleft()
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield running[future], future.result()
                    del running[future]
        except BrokenProcessPool:
            return list(running.values())
    return []


@contextmanager
def _pool(jobs: int) -> Generator[ProcessPoolExecutor, None, None]:
    # A fork has the libraries and the compiled code loaded already.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(jobs, context, initializer=_follow_parent) as pool:
        try:
            yield pool
        except BaseException:  # or leaving the pool would wait for its tasks
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


def _follow_parent() -> None:
    """Ctrl-C is the parent's to handle, and no worker outlives it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent

    def end_with_parent() -> None:
        wait_for_handles([parent.sentinel])
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
