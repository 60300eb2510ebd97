import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import suppress

import can
import cantools
import pytest

from acsf_ctrl.runtime.explanations import REASONS
from acsf_ctrl.signals import INPUTS, Reason
from tests.shared_data import ROOT

DBC = cantools.database.load_file(ROOT / "dbc/acsf.dbc")
ACSF = [sys.executable, "-m", "acsf_ctrl"]
VIRTUAL = ["run", "--interface", "virtual", "--channel", "test"]
HOMES = {each.name: message.name for message in DBC.messages for each in message.signals}


def write_map(folder, names, *constants):
    lines = [f'{name} = {{ from = "{HOMES[name]}.{name}" }}' for name in names]
    text = "\n".join([f"dbc = '{ROOT / 'dbc/acsf.dbc'}'", "[signals]", *lines, *constants])
    (folder / "map.toml").write_text(text)
    return folder / "map.toml"


def test_the_timeline_says_when_what_why_and_where(acsf, tmp_path):
    rows = ["time,speed,b1_switch,lane_left_seen", "0,25,1,1", "16,,,0", "17,nan,,1", "18,,0,"]
    (tmp_path / "a.csv").write_text("\n".join(rows))
    out = acsf("replay", tmp_path / "a.csv").out
    events = [re.split(r"\s\s+", line.strip()) for line in out.splitlines()]
    assert ["14.90", "hands-off warning on", "hands off for nearly 15 s", "5.6.2.2.5"] in events
    assert ["16.00", "lane keeping standby", "a lane marking is not seen", "5.6.2.2.2"] in events
    assert ["17.00", "failure warning on", "invalid: speed", "5.6.2.2.4"] in events
    assert ["18.00", "lane keeping off", "switched off", "5.6.2.1.2"] in events


def test_every_reason_has_words():
    assert set(REASONS) == set(Reason)


def test_replay_shows_progress_on_a_terminal(tmp_path):
    (tmp_path / "[red]a.csv").write_text("time,speed\n0,1\n100,1\n")
    master, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    command = [*ACSF, "replay", tmp_path / "[red]a.csv"]
    with subprocess.Popen(
        command, stderr=terminal, stdout=subprocess.PIPE, env=environment
    ) as child:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how a terminal's other end says that it has closed
            while chunk := os.read(master, 4096):
                shown += chunk
        os.close(master)
        assert b"10001 ticks" in child.stdout.read()
    assert b"[red]a.csv" in shown
    assert b"100%" in shown


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "COMMAND"),
        (["replay"], "RECORDING"),
        (["replay", "no\nsuch.csv"], "no\\nsuch.csv: No such file"),
        (["replay", "."], "Is a directory"),
        ([*VIRTUAL, "--duration", "nan"], "no positive number"),
        ([*VIRTUAL, "--record", "a.xyz"], "must end in .log"),
        ([*VIRTUAL, "--record", "a.csv", "--out", "a.csv"], "would overwrite"),
        (["run", "--interface", "socketcn", "--channel", "x"], "did you mean 'socketcan'"),
    ],
)
def test_bad_usage_is_one_line(acsf, arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert words in acsf(*arguments).refusal()
    assert not list(tmp_path.iterdir())


def test_debug_adds_the_traceback(acsf):
    assert "Traceback" in acsf("replay", "absent.csv", "--debug").err
    assert "Traceback" in acsf("--debug", "replay", "absent.csv").err


def test_a_missing_socketcan_interface_says_what_to_do(acsf):
    outcome = acsf("run", "--interface", "socketcan", "--channel", "vcan_absent")
    assert outcome.status == 3
    assert re.fullmatch(r"acsf: error: .*(modprobe|setup-vcan).*\n", outcome.err)


@pytest.mark.parametrize(
    ("left_out", "switches"),
    [
        ("lane_left", ["b1_switch", "csf_switch"]),
        ("csf_curvature", ["csf_switch", "csf_request"]),
        ("obstacle", ["park_switch"]),
        ("door_open", ["remote_hold"]),
    ],
)
def test_run_does_not_steer_by_resting_values(acsf, tmp_path, left_out, switches):
    names = [name for name in [*INPUTS, "steer_active"] if name != left_out]
    brief = [*VIRTUAL, "--duration", "0.05", "--map"]
    assert f"supplies {left_out};" in acsf(*brief, write_map(tmp_path, names)).refusal()
    assert acsf(*brief, write_map(tmp_path, names), "--listen-only").status == 0
    off = [f"{name} = {{ value = 0 }}" for name in switches]
    rest = [name for name in names if name not in switches]
    assert acsf(*brief, write_map(tmp_path, rest, *off)).status == 0


def test_run_needs_an_output_to_send(acsf, tmp_path):
    assert "no output" in acsf(*VIRTUAL, "--map", write_map(tmp_path, INPUTS)).refusal()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_run_in_good_order(tmp_path, number, read_trace):
    command = [*ACSF, *VIRTUAL, "--record", tmp_path / "a.blf", "--out", tmp_path / "a.csv"]
    with subprocess.Popen([*command, "--duration", "60"], stdout=subprocess.PIPE, text=True) as ecu:
        assert "event" in ecu.stdout.readline()
        ecu.send_signal(number)
        assert "lateness: median" in ecu.stdout.read()
    assert ecu.returncode == 0
    assert len(read_trace(tmp_path / "a.csv")["time"]) < 6000
    last = list(can.LogReader(tmp_path / "a.blf"))[-3:]
    values = {}
    for message in last:
        values |= DBC.decode_message(message.arbitration_id, message.data, decode_choices=False)
    assert (values["steer_active"], values["b1_reason"]) == (0, Reason.SWITCHED_OFF)
