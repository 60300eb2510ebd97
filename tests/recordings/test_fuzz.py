"""Mangled files give frames or a refusal. `NUMBA_BOUNDSCHECK=1` makes a stray read fail, too."""

import os
import random

import pytest

from acsf_ctrl.errors import InputError
from acsf_ctrl.recordings.formats.asc import Asc
from acsf_ctrl.recordings.formats.candump import Candump
from acsf_ctrl.recordings.formats.lines import Grammar
from acsf_ctrl.recordings.recording import open_recording
from tests.recordings.reading import TRAFFIC, read, write_with_python_can

ROUNDS = int(os.environ.get("ACSF_FUZZ_ROUNDS", "300"))
PIECES = [*(bytes([byte]) for byte in b'\0\xff\n\r\t #.,;:-x"019AFe'), b"", b"9" * 19, b" ID = 7"]
NAMED = b"9.0 1 C8 Rx d 1 0A Length = 1 ID = 201x\n9.0 CANFD 1 Rx 1 Name 0 0 1 1 0A 1 1 1000 0\n"
TABLE = (
    b'time,"a",speed\ns,,m/s\n0,"x,\ny",1.5e-3\n0:00:01,,TRUE\n2,,-0.12345678901234567\n3,,nan\n'
)


def mangled(content):
    chance = random.Random(0)
    for _ in range(ROUNDS):
        result = bytearray(content)
        for _ in range(chance.randint(1, 6)):
            at = chance.randrange(len(result))
            result[at : at + chance.choice([0, 1, 1, 1, 3])] = chance.choice(PIECES)
        yield result[: chance.choice([None, None, chance.randrange(len(result))])]


def outcome_of(path):
    try:
        return read(path)
    except InputError as error:
        return str(error)


@pytest.mark.parametrize(("suffix", "grammar"), [("log", Candump), ("asc", Asc)])
def test_a_scanner_agrees_with_its_grammar(tmp_path, monkeypatch, suffix, grammar):
    path = write_with_python_can(tmp_path / f"a.{suffix}", TRAFFIC * 2)
    for content in mangled(path.read_bytes() + NAMED * 3 * (suffix == "asc")):
        path.write_bytes(content)
        scanned = outcome_of(path)
        with monkeypatch.context() as patch:
            patch.setattr(grammar, "scan", Grammar.scan)
            assert scanned == outcome_of(path), content


@pytest.mark.parametrize("suffix", ["blf", "trc", "csv"])
def test_a_mangled_log(tmp_path, suffix):
    options = {"compression_level": 0} if suffix == "blf" else {}
    path = write_with_python_can(tmp_path / f"a.{suffix}", TRAFFIC * 2, **options)
    for content in mangled(path.read_bytes()):
        path.write_bytes(content)
        outcome = outcome_of(path)
        assert path.name in outcome if isinstance(outcome, str) else len(outcome[0]) <= 14, outcome


def test_mangled_gzip_is_never_read_in_silence(tmp_path):
    path = write_with_python_can(tmp_path / "a.log.gz", TRAFFIC * 2)
    sound = read(path)
    for content in mangled(path.read_bytes()):
        path.write_bytes(content)
        outcome = outcome_of(path)
        assert outcome == sound or path.name in (
            outcome if isinstance(outcome, str) else outcome[1]
        )


def test_a_mangled_table(tmp_path):
    refusals = []
    for content in mangled(TABLE):
        (tmp_path / "a.csv").write_bytes(content)
        try:
            with open_recording(tmp_path / "a.csv", None, {"speed": 0}, str) as recording:
                next(recording.blocks)
        except InputError as error:
            refusals.append(str(error))
    assert 0 < len(refusals) < ROUNDS
    assert all("a.csv" in refusal for refusal in refusals)
