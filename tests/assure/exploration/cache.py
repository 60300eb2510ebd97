"""Machine code on disk, in a folder for each state of the sources that went into it."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

from acsf_ctrl.jit import _OPTIONS, _cache_folder


def cached(compiler: Callable[..., Any], function: Any, *sources: str) -> Any:
    """The folder depends on the kernel and on the files here that match `sources`."""
    digest = hashlib.sha256()
    for pattern in sources:
        for path in sorted(Path(__file__).parent.glob(pattern)):
            digest.update(path.read_bytes())
    kernel = _cache_folder("kernel")
    folder = str(kernel / f"exploration-{digest.hexdigest()[:20]}") if kernel else ""
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        return compiler(cache=bool(folder), **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = previous
