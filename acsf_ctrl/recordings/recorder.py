"""Writing CAN logs that survive their writer."""

import zlib
from contextlib import suppress
from pathlib import Path

from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import Frames
from acsf_ctrl.recordings.formats.writers import WRITERS

_GZIP = 16 + zlib.MAX_WBITS


class Recorder:
    """Each `write` reaches the system in a readable state, so a killed process leaves all it had.

    A `write` that fails raises OSError and ends the recording; `close` is then silent.
    """

    def __init__(self, path: Path, channel: str) -> None:
        self.path, self._failed = path, False
        zipped = path.suffix.lower() == ".gz"
        suffix = Path(path.name.lower().removesuffix(".gz")).suffix
        if suffix not in WRITERS or (zipped and suffix == ".blf"):
            raise InputError(
                f"{path}: a recording's name must end in {', '.join(WRITERS)}; "
                "all but .blf may add .gz"
            )
        self._writer = WRITERS[suffix](channel)
        self._packer = zlib.compressobj(1, wbits=_GZIP) if zipped else None
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("wb", buffering=0)
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from error

    def write(self, frames: Frames) -> None:
        if len(frames) and not self._failed:
            self._put(self._writer.encode(frames), zlib.Z_SYNC_FLUSH)

    def close(self) -> None:
        try:
            if not self._failed and not self._file.closed:
                self._put(self._writer.ending(), zlib.Z_FINISH)
                if (header := self._writer.final_header()) and self._file.seekable():
                    self._file.seek(0)
                    self._file.write(header)
                self._file.close()
        except OSError as error:
            raise InputError(f"{self.path}: {error.strerror}; its end may be missing") from error
        finally:
            with suppress(OSError):
                self._file.close()

    def _put(self, data: bytes, flush: int) -> None:
        if self._packer:
            data = self._packer.compress(data) + self._packer.flush(flush)
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError:
            self._failed = True
            raise
