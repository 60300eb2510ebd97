"""What commands say on stderr. Results go to stdout."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from acsf_ctrl.errors import plain


def complain(line: str) -> None:
    """One line, whatever a user's file or its name holds."""
    with suppress(OSError):
        print(f"acsf: {plain(line)}", file=sys.stderr, flush=True)


def warn(line: str) -> None:
    complain(f"warning: {line}")


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Gives a function that takes the share done. Shows nothing unless on a terminal."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True, soft_wrap=True)
    with Progress(console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(escape(plain(label)), total=1)
        yield lambda share: bar.update(task, completed=share)


@contextmanager
def counted_progress(noun: str, total: int) -> Iterator[Callable[[int], None]]:
    """Gives a function that takes the number done. A log gets a line for each tenth."""
    tenths_told = 0

    def show(done: int) -> None:
        nonlocal tenths_told
        advance(done / total)
        if not sys.stderr.isatty() and 10 * done // total > tenths_told:
            tenths_told = 10 * done // total
            complain(f"{done} of {total} {noun}")

    with progress_bar(f"{total} {noun}") as advance:
        yield show
