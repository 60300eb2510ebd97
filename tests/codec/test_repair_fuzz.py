"""Damaged DBC files and arbitrary frames: a result or a clear error, and no read out of bounds."""

import contextlib
import os
import re
import subprocess
import sys

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from acsf_ctrl.codec.fields import Field
from acsf_ctrl.codec.receiver import build_receiver, receive_frames
from acsf_ctrl.codec.repair.parsing import parse_dbc
from acsf_ctrl.frames import EXTENDED
from tests.codec.rig import frames_of
from tests.codec.test_against_cantools import NESTED
from tests.codec.test_repair import CLEAN
from tests.shared_data import ROOT

EXAMPLES = int(os.environ.get("ACSF_FUZZ_EXAMPLES", "150"))
SEED = (
    CLEAN
    + re.sub(r"(BO_|VALTYPE_|MUL_VAL_) 1 ", r"\1 2 ", NESTED)
    + 'BO_TX_BU_ 1 : X,Y;\nBA_DEF_ BO_ "VFrameFormat" ENUM "StandardCAN","StandardCAN_FD";\n'
    + 'BA_DEF_DEF_ "VFrameFormat" "StandardCAN";\nBA_ "VFrameFormat" BO_ 2 1;\n'
    + 'BA_DEF_ SG_ "GenSigStartValue" FLOAT 0 0;\nBA_ "GenSigStartValue" SG_ 2 A 3;\n'
)
TOKENS = re.findall(r"\w+|\s+|.", SEED)
ODD = ["", '"', "\\", ";", "\n", "//", "-", ".", "0", "65", "511", "1e999", "9" * 30, "m", "é", "٣"]
EDITS = st.lists(
    st.tuples(st.integers(0, len(TOKENS) - 1), st.sampled_from(ODD) | st.sampled_from(TOKENS)),
    max_size=12,
)
OWN_REFUSALS = "no message, and unreadable|it is empty|over [0-9,]+ multiplexer values"


@settings(max_examples=EXAMPLES, deadline=None, database=None, derandomize=True)
@given(EDITS, st.integers(0, 40), st.binary(min_size=64, max_size=64), st.integers(0, 64))
def test_a_damaged_file_loads_and_decodes_any_frame(edits, cut, payload, length):
    tokens = list(TOKENS)
    for place, token in edits:
        tokens[place] = token
    try:
        messages = parse_dbc("".join(tokens[: len(tokens) - cut])).messages
    except ValueError as error:
        if not re.search(OWN_REFUSALS, str(error)):  # cantools must never see a slip
            raise
        return
    fields = []
    for message in messages:
        for signal in message.signals:
            with contextlib.suppress(ValueError):
                fields.append(Field(message, signal))
    receiver = build_receiver(fields)
    ids = np.repeat([1, 2, EXTENDED | 0x101], 2)
    receive_frames(receiver, frames_of(ids, *[payload, payload[:length]] * 3))
    reached = np.isin(receiver.messages["can_id"], ids)
    assert (receiver.messages["counts"].sum(axis=1) == 2 * reached).all()


def test_with_bounds_checks():
    chosen = "tests/codec/test_repair_fuzz.py", "tests/codec/test_protection.py"
    command = [sys.executable, "-m", "pytest", "-q", *chosen, "-k", "damaged or longest"]
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1"}
    run = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
