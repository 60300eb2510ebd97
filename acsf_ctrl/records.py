"""Fixed-size records, declared as annotated classes.

Compiled code sees a NumPy record, the type checker sees the class, and interpreted code can
run on a plain instance, which is many times faster than a NumPy record.
"""

from enum import IntEnum
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numpy as np

_SCALARS = {bool: np.bool_, int: np.int64, float: np.float64}


class Record:
    """Fields are `bool`, `int`, an `IntEnum`, `float`, a `Record`, or `Annotated[list[...], n]`.

    Every field starts at zero.
    """

    def __init__(self) -> None:
        for name, kind in _fields(type(self)).items():
            setattr(self, name, _zero(kind))


def dtype_of(kind: Any) -> np.dtype[Any]:
    """The NumPy layout of a record class, or of one field's type."""
    if get_origin(kind) is Annotated:
        container, length = get_args(kind)
        return np.dtype((dtype_of(get_args(container)[0]), (length,)))
    if issubclass(kind, Record):
        fields = [(name, dtype_of(field)) for name, field in _fields(kind).items()]
        return np.dtype(fields, align=True)
    return np.dtype(np.int64 if issubclass(kind, IntEnum) else _SCALARS[kind])


def store(record: Record, target: Any) -> None:
    """Copy a plain instance into a NumPy record of its layout."""
    for name, value in vars(record).items():
        if isinstance(value, Record):
            store(value, target[name])
        else:
            target[name] = value


def _fields(kind: type) -> dict[str, Any]:
    return get_type_hints(kind, include_extras=True)


def _zero(kind: Any) -> object:
    if get_origin(kind) is Annotated:
        container, length = get_args(kind)
        return [_zero(get_args(container)[0]) for _ in range(length)]
    return kind(0) if issubclass(kind, IntEnum) else kind()
