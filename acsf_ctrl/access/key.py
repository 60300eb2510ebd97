"""The secret that a controller shares with its remote."""

import os
import re
import secrets
import stat
from pathlib import Path
from typing import Self

from cryptography.hazmat.primitives.ciphers.algorithms import AES
from cryptography.hazmat.primitives.cmac import CMAC

from acsf_ctrl.errors import InputError

_KEY_BYTES = 16
_FORMAT = re.compile(rb"[0-9a-fA-F]{32}")


class Key:
    """It can only sign. Neither its `repr` nor any error shows the secret."""

    def __init__(self, secret: bytes) -> None:
        self._unused = CMAC(AES(secret))

    @classmethod
    def random(cls) -> Self:
        return cls(secrets.token_bytes(_KEY_BYTES))

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            with path.open("rb") as file:
                mode = stat.S_IMODE(os.fstat(file.fileno()).st_mode)
                text = file.read(256).strip()
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from error
        if os.name == "posix" and mode & (stat.S_IRWXG | stat.S_IRWXO):
            raise InputError(f"{path}: others have access (mode {mode:o}); use `chmod 600` on it")
        if not _FORMAT.fullmatch(text):
            raise InputError(f"{path}: not a key of 32 hex digits; make one with `acsf keygen`")
        secret = bytes.fromhex(text.decode())
        if len(set(secret)) == 1:
            raise InputError(f"{path}: that key is easily guessed; make one with `acsf keygen`")
        return cls(secret)

    def cmac(self, message: bytes) -> bytes:
        signer = self._unused.copy()
        signer.update(message)
        return signer.finalize()


def write_new_key(path: Path) -> None:
    """Private from its first byte, and never in the place of another file."""
    try:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except FileExistsError:
        raise InputError(f"{path}: exists already, and a key overwrites nothing") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    try:
        with os.fdopen(descriptor, "w") as file:
            print(secrets.token_hex(_KEY_BYTES), file=file)
    except OSError as error:
        path.unlink()
        raise InputError(f"{path}: {error.strerror}") from error
