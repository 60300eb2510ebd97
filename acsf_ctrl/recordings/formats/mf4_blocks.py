"""A check of the blocks of an MF4 file, for damage that asammdf does not survive."""

import os
import struct
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import IO, NamedTuple

_HEADER = struct.Struct("<4s12xQ")
"""Kind, and the number of links."""
_FIRST_BLOCK, _LINK_BYTES = 64, 8


class _Block(NamedTuple):
    address: int
    kind: bytes
    links: tuple[int, ...]


def check_blocks(path: Path) -> None:
    """A first link leads to the next block of a list, and a channel's second to its parts."""
    with path.open("rb") as file:
        onward = {each.address: each.links[: 1 + (each.kind == b"##CN")] for each in _blocks(file)}
    try:
        TopologicalSorter(onward).prepare()
    except CycleError as error:
        raise ValueError(f"the block at byte {error.args[1][0]} leads back to itself") from None


def _blocks(file: IO[bytes]) -> Iterator[_Block]:
    """Those that links lead to. Whatever is no block is left for asammdf to judge."""
    size, waiting, seen = file.seek(0, os.SEEK_END), [_FIRST_BLOCK], {0, _FIRST_BLOCK}
    while waiting:
        if (address := waiting.pop()) + _HEADER.size > size:
            continue
        file.seek(address)
        kind, count = _HEADER.unpack(file.read(_HEADER.size))
        if kind.startswith(b"##") and file.tell() + count * _LINK_BYTES <= size:
            links = struct.unpack(f"<{count}Q", file.read(count * _LINK_BYTES))
            yield _Block(address, kind, links)
            waiting += set(links) - seen
            seen.update(links)
