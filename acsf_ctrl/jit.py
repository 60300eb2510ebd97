"""How this package compiles: no allocation, no fastmath, and a cache keyed on source content."""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

COMPILING: bool = not numba.config.DISABLE_JIT

# Without Numba's runtime (`_nrt`), code that allocates does not compile.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_PACKAGE = Path(__file__).parent
_IMPORTED_PART = re.compile(rb"^\s*(?:from|import) acsf_ctrl\.(\w+)", re.MULTILINE)


def inlined(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


def compiled(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk.

    Numba's own cache misses a change in another file, so each state of the sources gets a
    folder of its own.
    """
    folder = _cache_folder(function.__module__.split(".")[1])
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return cast(Function, numba.njit(**_OPTIONS, cache=folder is not None)(function))
    finally:
        numba.config.CACHE_DIR = previous


def bound(function: Function, *arguments: object) -> Function:
    """Compile now for arguments like these, and skip the type dispatch of later calls.

    The result does not check its arguments: pass it the same types only.
    """
    if not COMPILING:
        return function
    signature = tuple(numba.typeof(argument) for argument in arguments)
    return cast(Function, cast(Any, function).compile(signature))


@cache
def _cache_folder(part: str) -> Path | None:
    """A writable folder for this state of a top-level module or package; None if there is none."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for root in filter(None, (numba.config.CACHE_DIR, user_cache)):
        folder = Path(root, "acsf-ctrl", f"{part}-{_digest(part)}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _digest(part: str) -> str:
    """A hash of one part's sources and those of every part that it imports, however indirectly."""
    sources: dict[Path, bytes] = {}
    waiting, seen = [part], {part}
    while waiting:
        name = waiting.pop()
        for path in [*_PACKAGE.glob(f"{name}.py"), *_PACKAGE.glob(f"{name}/**/*.py")]:
            sources[path] = path.read_bytes()
            imported = {found.decode() for found in _IMPORTED_PART.findall(sources[path])}
            waiting += imported - seen
            seen |= imported
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted(sources):
        digest.update(hashlib.sha256(sources[path]).digest())
    return digest.hexdigest()[:20]
