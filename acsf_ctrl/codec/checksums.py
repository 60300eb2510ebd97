"""The CRCs that protect frames, in one form, so that one loop computes any of them.

The register always shifts right. For a CRC that is not reflected, it holds the bytes swapped.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np


class Crc(NamedTuple):
    """`polynomial` is reversed if `is_reflected`. `start` and `final` read the same either way."""

    size: int
    polynomial: int
    is_reflected: bool
    start: int
    final: int

    @property
    def row(self) -> int:
        """Its place in `TABLES`."""
        return _POLYNOMIALS.index(self[:3])

    def register_after(self, data: Iterable[int]) -> int:
        register, table = self.start, TABLES[self.row]
        for byte in data:
            register = int(table[(register ^ byte) & 0xFF]) ^ register >> 8
        return register


SAE_J1850 = Crc(1, 0x1D, False, 0xFF, 0xFF)
SAE_J1850_ZERO = SAE_J1850._replace(start=0, final=0)
CRC8_H2F = Crc(1, 0x2F, False, 0xFF, 0xFF)
CRC16 = Crc(2, 0x1021, False, 0xFFFF, 0)
CRC32_P4 = Crc(4, 0xC8DF352F, True, (1 << 32) - 1, (1 << 32) - 1)
CRC64 = Crc(8, 0xC96C5795D7870F42, True, (1 << 64) - 1, (1 << 64) - 1)

_POLYNOMIALS = [crc[:3] for crc in (SAE_J1850, CRC8_H2F, CRC16, CRC32_P4, CRC64)]


def _entry(byte: int, size: int, polynomial: int, is_reflected: bool) -> int:
    bits = 8 * size
    register = byte if is_reflected else byte << bits - 8
    for _ in range(8):
        if is_reflected:
            register = register >> 1 ^ (register & 1) * polynomial
        else:
            register = (register << 1 ^ (register >> bits - 1) * polynomial) % (1 << bits)
    return register if is_reflected else int.from_bytes(register.to_bytes(size), "little")


TABLES = np.array([[_entry(byte, *each) for byte in range(256)] for each in _POLYNOMIALS], "u8")
