"""Tells whether two processes would give the same results."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from acsf_ctrl.codec.dbc import builtin_dbc


def digest_of(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()[
        :16
    ]


@cache
def source_digest() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix)
    return digest_of(path.read_text("utf-8").encode() for path in [*sources, builtin_dbc()])
