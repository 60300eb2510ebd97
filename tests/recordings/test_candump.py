import io

import can

from acsf_ctrl.recordings.candump import candump_text
from acsf_ctrl.recordings.messages import frames_from, packed


def test_python_can_reads_back_every_kind_of_frame():
    messages = [
        can.Message(0.000001, 0x7FF, False, data=b"\x00\xab"),
        can.Message(1797000000.5, 0x12, True, data=b""),
        can.Message(1797000001.0, 0x1FFFFFFF, True, is_remote_frame=True, dlc=3),
        can.Message(1797000002.0, 5, False, is_fd=True, bitrate_switch=True, data=range(64)),
    ]
    frames = frames_from([packed(each, round(each.timestamp * 1e6), 0) for each in messages])
    text = candump_text(frames, "vcan0").decode()
    assert text.startswith("(0000000000.000001) vcan0 7FF#00AB\n")
    for ours, read in zip(messages, can.CanutilsLogReader(io.StringIO(text)), strict=True):
        assert ours.equals(read, check_channel=False)
