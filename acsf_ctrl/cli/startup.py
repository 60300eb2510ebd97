"""A quick start for the command's own process. It would be rude in anyone else's."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

# Each imports the other if it is installed, for features that nothing here uses: python-can for its
# own MF4 reader, and Numba for linear algebra. Together they double the start.
_OPTIONAL_PARTNERS = {"can": "asammdf", "numba.np.arraymath": "scipy.linalg"}


@contextmanager
def quick_imports() -> Iterator[None]:
    """What is imported stays, so the collector need look at it neither now nor at exit."""
    gc.disable()
    try:
        for library, partner in _OPTIONAL_PARTNERS.items():
            _import_without(library, partner)
        yield
    finally:
        gc.freeze()
        gc.enable()


def _import_without(library: str, partner: str) -> None:
    if partner not in sys.modules:
        sys.modules[partner] = None  # type: ignore[assignment]
        try:
            import_module(library)
        finally:
            del sys.modules[partner]
