"""Small DBC files, maps and frames for the codec's tests."""

from pathlib import Path

import numpy as np
import pytest

from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.frames import blank_frames
from acsf_ctrl.signals import SIGNALS, SLOTS

DBC_HEADER = 'VERSION ""\nBS_:\nBU_: X\n'
CYCLE_TIME = 'BA_DEF_ BO_ "GenMsgCycleTime" INT 0 65535;\n'


def message(name, can_id, length, *signals):
    """A signal is "NAME : 0|8@1+ (1,0)", with its quoted unit after it if it has one."""
    lines = [f"BO_ {can_id} {name}: {length} X"]
    for signal in signals:
        layout, _, unit = signal.partition(' "')
        lines.append(f' SG_ {layout} [0|0] "{unit.rstrip(chr(34))}" X')
    return "\n".join(lines) + "\n"


def load_map(folder: Path, dbc, signals, top="", warn=pytest.fail):
    """Without a DBC, a map for tables."""
    if dbc is not None:
        (folder / "car.dbc").write_text(DBC_HEADER + dbc, encoding="utf-8")
        top = f'dbc = "car.dbc"\n{top}'
    (folder / "car.toml").write_text(f"{top}\n[signals]\n{signals}\n", encoding="utf-8")
    return VehicleMap.load(folder / "car.toml", warn)


def frames_of(can_id, *payloads, time_us=0, channel=0, flags=0):
    frames = blank_frames(len(payloads))
    frames["can_id"], frames["time_us"] = can_id, time_us
    frames["channel"], frames["flags"] = channel, flags
    for frame, payload in zip(frames, payloads, strict=True):
        frame["length"] = len(payload)
        frame["data"][: len(payload)] = list(payload)
    return frames


def payload_of(frame):
    return bytes(frame["data"][: frame["length"]])


def signal_array(**values):
    signals = np.array([signal.rest for signal in SIGNALS.values()], np.float64)
    for name, value in values.items():
        signals[SLOTS[name]] = value
    return signals


def value_at(decoder, name, now_us=0):
    signals = np.full(len(SLOTS), -12345.0)
    decoder.sample(now_us, signals)
    return signals[SLOTS[name]]


def decoded(vehicle_map, name, frames):
    decoder = Decoder(vehicle_map, [name])
    decoder.receive(frames)
    return value_at(decoder, name)


def same(expected):
    return pytest.approx(expected, rel=1e-12, abs=1e-12, nan_ok=True)
