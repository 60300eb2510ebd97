"""Writing CAN logs, in any format that python-can writes."""

from pathlib import Path

import can

from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import Frames
from acsf_ctrl.recordings.messages import messages_from

_FORMATS = (".log", ".asc", ".blf", ".csv", ".trc")


class Recorder:
    """The file grows in place, so that a process that is killed leaves what it had."""

    def __init__(self, path: Path, channel: str) -> None:
        self.path, self._channel = path, channel
        if Path(path.name.lower().removesuffix(".gz")).suffix not in _FORMATS:
            raise InputError(f"{path}: a recording's name must end in {', '.join(_FORMATS)}")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._writer = can.Logger(path)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(f"{path}: cannot be written: {cause}") from error

    def write(self, frames: Frames) -> None:
        for message in messages_from(frames, self._channel):
            self._writer.on_message_received(message)
        self._writer.file.flush()  # type: ignore[attr-defined]

    def close(self) -> None:
        self._writer.stop()
