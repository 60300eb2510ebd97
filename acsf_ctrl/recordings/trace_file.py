"""Writing traces as CSV, with every number exact."""

import gzip
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acsf_ctrl.errors import InputError
from acsf_ctrl.recordings.output import whole_file
from acsf_ctrl.trace import Trace


@contextmanager
def trace_writer(path: Path) -> Iterator[Callable[[Trace], None]]:
    """Gives a function that appends a stretch of the trace.

    If that fails and the caller goes on, no file appears, and the failure is not raised again.
    """
    failures: list[OSError] = []
    carried_on = False
    try:
        with _appending(path, failures) as append:
            yield append
            carried_on = bool(failures)
            if failures:
                raise failures[0]
    except (InputError, OSError):
        if not carried_on:
            raise


@contextmanager
def _appending(path: Path, failures: list[OSError]) -> Iterator[Callable[[Trace], None]]:
    with ExitStack() as stack:
        file: Any = stack.enter_context(whole_file(path))
        if path.suffix.lower() == ".gz":
            file = stack.enter_context(gzip.GzipFile(path.name, "wb", 1, file))
        begun = False

        def append(trace: Trace) -> None:
            nonlocal begun
            lines = [] if begun else [",".join(trace)]
            begun = True
            columns = [_cells(trace[name]) for name in trace if name != "time"]
            times = [f"{time:.2f}" for time in trace["time"].tolist()]
            lines += map(",".join, zip(times, *columns, strict=True))
            try:
                file.write("\n".join([*lines, ""]).encode())
            except OSError as error:
                failures.append(error)
                raise

        yield append


def _cells(column: NDArray[np.float64]) -> list[str]:
    """Most signals seldom change, so each run of equal values is formatted once."""
    bits = np.ascontiguousarray(column, np.float64).view(np.int64)
    starts = np.flatnonzero(np.diff(bits, prepend=~bits[:1]))
    texts = [repr(value).removesuffix(".0") for value in column[starts].tolist()]
    cells: list[str] = np.repeat(
        np.array(texts, object), np.diff(starts, append=len(bits))
    ).tolist()
    return cells
