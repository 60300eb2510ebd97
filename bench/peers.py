"""Other people's decoders, set up for one of our messages."""

import ctypes
import shutil
import subprocess

import pytest
from cantools.database import Database
from cantools.database.can.c_source import camel_to_snake_case, generate

_LOOP = """
#include "peer.h"
void decode_all(const uint8_t *payloads, long count, double *values) {{
    struct peer_{message}_t raw;
    for (long frame = 0; frame < count; frame++) {{
        peer_{message}_unpack(&raw, payloads + 8 * frame, 8);
        {assignments}
    }}
}}
"""


def generated_c(folder, message):
    """cantools' C source at -O2, in a loop that leaves the last frame's physical values."""
    compiler = shutil.which("cc") or pytest.skip("needs a C compiler")
    header, source, *_ = generate(Database([message]), "peer", "peer.h", "peer.c", "fuzzer.c")
    name = camel_to_snake_case(message.name)
    assignments = "".join(
        f"values[{index}] = peer_{name}_{signal.name}_decode(raw.{signal.name});"
        for index, signal in enumerate(message.signals)
    )
    loop = _LOOP.format(message=name, assignments=assignments)
    for file, text in (("peer.h", header), ("peer.c", source), ("loop.c", loop)):
        (folder / file).write_text(text)
    options = "-O2", "-shared", "-fPIC", "-Wl,-Bsymbolic", "-o", "peer.so"
    subprocess.run([compiler, *options, "peer.c", "loop.c"], cwd=folder, check=True)
    decode = ctypes.CDLL(str(folder / "peer.so")).decode_all
    decode.argtypes = ctypes.c_void_p, ctypes.c_long, ctypes.c_void_p
    return decode


def can_parser(folder, message, payloads):
    """opendbc's parser, and the payloads with the checksum and counter that it expects."""
    opendbc = pytest.importorskip("opendbc.can", reason="opendbc needs Python before 3.13")
    text = Database([message]).as_dbc_string()
    path = folder / "vw_pq_peer.dbc"  # the name selects the checksum
    path.write_text(text.replace("SG_ crc", "SG_ CHECKSUM").replace("SG_ counter", "SG_ COUNTER"))
    parser = opendbc.CANParser(str(path), [(message.name, 100)], 0)
    signals = parser.dbc.name_to_msg[message.name].sigs
    checksum, counter = signals["CHECKSUM"], signals["COUNTER"]
    assert checksum.calc_checksum
    assert counter.type
    frames = []
    for index, payload in enumerate(payloads):
        raw = message.decode(payload, decode_choices=False, scaling=False)
        data = bytearray(message.encode(raw | {"counter": index % 16}, scaling=False, strict=False))
        data[0] = checksum.calc_checksum(message.frame_id, checksum, data)
        frames.append((message.frame_id, bytes(data), 0))
    return parser, [(1, frames)]
