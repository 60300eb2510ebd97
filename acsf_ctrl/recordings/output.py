"""Output files appear whole or not at all, and never in the place of an input."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from acsf_ctrl.errors import InputError


def refuse_to_overwrite(output: Path, others: Iterable[Path | None]) -> None:
    for other in filter(None, others):
        both_exist = output.exists() and other.exists()
        if output.samefile(other) if both_exist else output.resolve() == other.resolve():
            raise InputError(f"{output}: would overwrite {other}; choose another name")


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """Write beside the file and rename at the end. A device or a pipe is written directly."""
    direct = path.exists() and not path.is_file()
    target = path.resolve()
    draft = path if direct else target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        draft.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            yield file
        if not direct:
            draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error
    finally:
        if not direct and draft.is_file():
            draft.unlink()
