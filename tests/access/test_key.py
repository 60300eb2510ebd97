import os
import stat

import pytest

from acsf_ctrl.access.key import Key

RUN = ["run", "--interface", "virtual", "--channel", "keys", "--duration", "0.3"]


def test_signing_gives_the_example_of_rfc_4493():
    key = Key(bytes.fromhex("2b7e151628aed2a6abf7158809cf4f3c"))
    for _ in range(2):
        signed = key.cmac(bytes.fromhex("6bc1bee22e409f96e93d7e117393172a"))
        assert signed.hex() == "070a16b46b4d4144f79bdd9dd04a287c"


def test_each_new_key_is_private_different_and_overwrites_nothing(acsf, tmp_path):
    previous = os.umask(0)
    try:
        assert [acsf("keygen", tmp_path / name).status for name in "ab"] == [0, 0]
    finally:
        os.umask(previous)
    first = (tmp_path / "a").read_text()
    assert stat.S_IMODE((tmp_path / "a").stat().st_mode) == 0o600
    assert len(bytes.fromhex(first)) == 16
    assert first != (tmp_path / "b").read_text()
    assert "exists already" in acsf("keygen", tmp_path / "a").refusal()
    assert (tmp_path / "a").read_text() == first


@pytest.mark.parametrize(
    ("text", "mode", "words"),
    [
        ("0123456789abcdef" * 2, 0o640, "chmod 600"),
        ("0123456789abcdef" * 2, 0o602, "chmod 600"),
        ("0123456789abcdef", 0o600, "32 hex digits"),
        ("00" * 16, 0o600, "easily guessed"),
    ],
)
def test_a_bad_key_is_refused_without_being_shown(acsf, tmp_path, text, mode, words):
    (tmp_path / "key").write_text(text)
    (tmp_path / "key").chmod(mode)
    line = acsf(*RUN, "--key", tmp_path / "key", "--debug").err
    assert words in line
    assert text not in line


def test_the_key_is_in_no_output_and_no_output_replaces_it(acsf, tmp_path):
    key, out = tmp_path / "key.csv", tmp_path / "out"
    outcomes = [
        acsf("keygen", key),
        acsf(*RUN, "--key", key, "--record", out / "a.log", "--out", out / "a.csv"),
        acsf("test", "parking-remote", "--key", key, "--out", out),
    ]
    assert [outcome.status for outcome in outcomes] == [0, 0, 0]
    assert "would overwrite" in acsf(*RUN, "--key", key, "--out", key).refusal()
    written = "".join(path.read_text("utf-8") for path in out.rglob("*.*")) + repr(outcomes)
    assert key.read_text()[:12] not in written.lower()
    assert key.read_text()[:12] not in acsf("inspect", key).out + acsf("replay", key).err
