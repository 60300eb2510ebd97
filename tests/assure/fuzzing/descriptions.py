"""Targets for the files that describe a vehicle, and for the decoder that is built from them."""

import contextlib
import re

import numpy as np
from hypothesis import strategies as st

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.codec.dbc import load_database
from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.codec.fields import Field
from acsf_ctrl.codec.receiver import build_receiver
from acsf_ctrl.codec.receiving import receive_frames
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import ERROR, EXTENDED, MAX_PAYLOAD, REMOTE
from acsf_ctrl.recordings.messages import frames_from
from acsf_ctrl.signals import SIGNALS
from tests.assure.fuzzing import samples
from tests.assure.fuzzing.buses import buses
from tests.assure.fuzzing.harness import Target
from tests.assure.fuzzing.mangling import in_any_encoding, mangled_text, named
from tests.codec.rig import frames_of, signal_array
from tests.codec.test_against_cantools import NESTED
from tests.codec.test_other_formats import ARXML, KCD, SYM
from tests.codec.test_repair import CLEAN
from tests.shared_data import ROOT

_DBC = (
    CLEAN
    + re.sub(r"(BO_|VALTYPE_|MUL_VAL_) 1 ", r"\1 2 ", NESTED)
    + 'BO_TX_BU_ 1 : X,Y;\nBA_DEF_ BO_ "VFrameFormat" ENUM "StandardCAN","StandardCAN_FD";\n'
    + 'BA_DEF_DEF_ "VFrameFormat" "StandardCAN";\nBA_ "VFrameFormat" BO_ 2 1;\n'
    + 'BA_DEF_ SG_ "GenSigStartValue" FLOAT 0 0;\nBA_ "GenSigStartValue" SG_ 2 A 3;\n'
).encode()
_OWN_REFUSALS = "no message, and unreadable|it is empty|over [0-9,]+ multiplexer values"
_IDS = np.repeat([1, 2, 5, 0xC8, 0x123, EXTENDED | 0x101], 3)
_FRAMES = frames_of(_IDS, *[b"\xff" * 64, bytes(range(64)), b"\1"] * 6).tobytes()


def _repair(folder):
    try:
        messages = load_database(folder / "car.dbc").messages
    except InputError as error:
        # The loader turns any exception into a line, which would hide a fault in the repair.
        if not re.search(_OWN_REFUSALS, str(error)):
            raise error.__cause__ from None
        raise
    fields = []
    for message in messages:
        for signal in message.signals:
            with contextlib.suppress(ValueError):
                fields.append(Field(message, signal))
    receiver = build_receiver(fields)
    receive_frames(receiver, frames_from([_FRAMES]))
    reached = np.isin(receiver.messages["can_id"], _IDS)
    assert (receiver.messages["counts"].sum(axis=1) == 3 * reached).all(), "frames went uncounted"


def _decode(folder):
    vehicle_map = VehicleMap.load(folder / "car.toml", str)
    frames = frames_from([(folder / "frames").read_bytes(), *_well_protected(vehicle_map)])
    values, counts = _decoded(vehicle_map, frames)
    if not vehicle_map.channels:
        carried = frames["can_id"][frames["flags"] & (REMOTE | ERROR) == 0]
        for _, can_id, *outcomes in counts:
            assert sum(outcomes) == (carried == can_id).sum(), "frames went uncounted"
    # A read beyond a frame's length stays within its 64 bytes, where no bounds check sees it.
    frames["data"][np.arange(MAX_PAYLOAD) >= frames["length"][:, None]] ^= 0xFF
    assert (values, counts) == _decoded(vehicle_map, frames), "bytes beyond the length were read"


def _well_protected(vehicle_map):
    """Chance alone would not get past a checksum."""
    try:
        encoder = Encoder(vehicle_map, SIGNALS)
    except InputError:
        return []
    return [encoder.emit_all(np.full_like(signal_array(), x), 0).tobytes() for x in (1, 1e30)]


def _decoded(vehicle_map, frames):
    decoder, signals = Decoder(vehicle_map, SIGNALS), signal_array()
    columns, stamps = np.zeros((2, len(decoder.names), 3))
    decoder.receive(frames[decoder.resample(frames, 0, columns, stamps) :])
    decoder.sample(0, signals)
    return [each.tobytes() for each in (columns, stamps, signals)], decoder.counts()


def _calibrate(folder):
    Calibration.load(folder / "car.toml")


def _damaged(sound, name):
    return in_any_encoding(mangled_text(sound[name])).map(lambda content: sound | {name: content})


def _described_by(name, text):
    vehicle_map = f'dbc = "{name}"\n[signals]\nspeed = {{ from = "WHEELS.SPEED" }}\n'
    return {name: text.encode(), "car.toml": vehicle_map.encode(), "frames": _FRAMES}


_BUS = {"car.toml": samples.CAN_MAP, "car.dbc": samples.CAN_DBC, "frames": _FRAMES}
_OTHERS = {"car.kcd": KCD, "car.sym": SYM, "car.arxml": ARXML}
_ANY_OTHER = st.one_of([_damaged(_described_by(*each), each[0]) for each in _OTHERS.items()])
_CALIBRATIONS = [
    re.sub(rb" *#.*", b"", path.read_bytes()) for path in sorted(ROOT.glob("examples/*.toml"))
]
_ANY_CALIBRATION = named("car.toml", in_any_encoding(mangled_text(*_CALIBRATIONS)))

TARGETS = [
    Target("dbc-repair", _repair, _damaged({"car.dbc": _DBC}, "car.dbc"), {"car.dbc": _DBC}, 300),
    Target("kcd-sym-arxml", _decode, _ANY_OTHER, _described_by("car.kcd", KCD), 150),
    Target("decoder", _decode, buses(), _BUS, 250),
    Target("maps", _decode, _damaged(_BUS, "car.toml"), _BUS, 200),
    Target("calibrations", _calibrate, _ANY_CALIBRATION, {"car.toml": _CALIBRATIONS[0]}, 200),
]
