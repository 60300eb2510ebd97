"""`acsf check` on tables, CAN logs and real drives."""

import json

import can
import cantools
import numpy as np
import pytest

from tests.checker.traces import corrections, hands, keeping, on
from tests.shared_data import ROOT, SHARED, needs_shared

BY_HAND = "time,b1_mode,hands_on,hands_warning\n0,2,1,0\n2,,0,\n{},,,1\n25,,,\n"


@pytest.fixture
def table(tmp_path):
    def write(columns, name="drive.csv", rows=slice(None)):
        time = np.arange(len(next(iter(columns.values())))) / 100
        cells = np.column_stack([time, *columns.values()])[rows]
        np.savetxt(
            tmp_path / name, cells, "%.15g", ",", header=",".join(["time", *columns]), comments=""
        )
        return tmp_path / name

    return write


@pytest.fixture
def check(acsf):
    """The exit status, and each requirement's verdict as printed."""

    def run(*arguments):
        outcome = acsf("check", *arguments)
        lines = [line.split() for line in outcome.out.splitlines() if line.startswith("  ")]
        return outcome.status, {words[2]: words[0] for words in lines if words[0] != "note:"}

    return run


def test_many_recordings_one_unreadable(acsf, table, tmp_path):
    (tmp_path / "other").mkdir()
    paths = [table(hands()), tmp_path / "gone.csv", table(hands(optical=21), "other/drive.csv")]
    outcome = acsf("check", *paths, "--out", tmp_path / "out")
    runs = json.loads((tmp_path / "out/results.json").read_text())["runs"]
    assert outcome.status == 1
    assert [(run["name"], run["verdict"]) for run in runs] == [
        ("drive", "pass"),
        ("gone", "invalid"),
        ("drive-2", "fail"),
    ]
    assert "gone.csv" in outcome.err
    assert (tmp_path / "out/report.html").is_file()
    assert acsf("check", *paths[:2]).status == 2


def test_without_out_nothing_is_written(acsf, table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    columns = hands()
    path = table(columns | {"true_speed": columns["speed"]})
    outcome = acsf("check", path)
    assert (outcome.status, outcome.err) == (0, "")
    assert list(tmp_path.iterdir()) == [path]


def test_a_table_without_outputs_is_invalid(check, table):
    assert check(table({"speed": np.full(100, 25)}))[0] == 2


def test_the_flags_reach_the_monitors(acsf, check, table, tmp_path):
    jolt = table(keeping(lateral_accel=on(5, 5.1, value=3.5)))
    assert (check(jolt)[0], check(jolt, "--no-filter")[0]) == (0, 1)
    late = table(corrections(1, 20, csf_lamp=on(1.3, 20)))
    (tmp_path / "truck.toml").write_text('[vehicle]\ncategory = "N3"')
    truck = ("--calibration", tmp_path / "truck.toml")
    assert (check(late, *truck)[0], check(late, *truck, "--immediately", 0.3)[0]) == (1, 0)
    assert "-1" in acsf("check", late, "--immediately=-1").refusal()


@pytest.mark.parametrize(("warning", "expected"), [(17, "pass"), (17.02, "fail")])
def test_a_list_of_changes_is_exact(check, tmp_path, warning, expected):
    (tmp_path / "typed.csv").write_text(BY_HAND.format(warning))
    assert check(tmp_path / "typed.csv")[1]["hands-optical"] == expected


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (slice(None, None, 10), "pass"),
        (slice(None, None, 500), "not-observable"),
        (slice(None, None, 2500), "not-observable"),
        (np.r_[:1500, 2500:7501], "not-observable"),
    ],
)
def test_a_loggers_rows_are_samples(check, table, rows, expected):
    assert check(table(hands(), rows=rows))[1]["hands-optical"] == expected


def test_a_slow_measurement_that_is_repeated_is_still_slow(check, table):
    stale = keeping(lane_left=lambda time: 1.7 + np.sin(time // 2) / 7)
    assert check(table(stale))[1]["b1-lane-keeping"] == "not-observable"


@pytest.mark.parametrize(
    "hands_on", ["{ value = 0 }", '{ from = "touch", initial = 0 }'], ids=["constant", "initial"]
)
def test_what_the_map_makes_up_is_no_evidence(check, tmp_path, hands_on):
    (tmp_path / "drive.csv").write_text("time,mode,symbol,touch\n0,2,0,\n39,,,0\n40,,,\n")
    signals = 'b1_mode = { from = "mode" }\nhands_warning = { from = "symbol" }\n'
    (tmp_path / "map.toml").write_text(f"[signals]\n{signals}hands_on = {hands_on}")
    status, verdicts = check(tmp_path / "drive.csv", "--map", tmp_path / "map.toml")
    assert (status, verdicts["hands-optical"]) == (2, "not-observable")


DBC = """VERSION ""
BS_:
BU_: ECU
BO_ 1 STATE: 1 ECU
 SG_ MODE : 0|2@1+ (1,0) [0|3] "" ECU
 SG_ SYMBOL : 2|2@1+ (1,0) [0|3] "" ECU
"""
MAP = """dbc = "ecu.dbc"
[signals]
b1_mode = { from = "STATE.MODE" }
b1_lamp = { from = "STATE.SYMBOL" }
"""


@pytest.mark.parametrize(
    ("period", "symbol", "expected"),
    [(0.02, 2, "pass"), (0.02, 1, "fail"), (0.5, 2, "not-observable")],
)
def test_a_bus_with_its_own_tell_tale_and_pace(check, tmp_path, period, symbol, expected):
    (tmp_path / "ecu.dbc").write_text(DBC)
    (tmp_path / "map.toml").write_text(MAP)
    message = cantools.database.load_string(DBC).messages[0]
    with can.Logger(tmp_path / "bus.log") as log:
        for time in np.arange(0, 5, period):
            data = message.encode(
                {"MODE": 2, "SYMBOL": symbol} if time > 2 else {"MODE": 1, "SYMBOL": 1}
            )
            log(can.Message(time, arbitration_id=1, is_extended_id=False, data=data))
    _, verdicts = check(tmp_path / "bus.log", "--map", tmp_path / "map.toml")
    assert verdicts["b1-active-signal"] == expected


@needs_shared
def test_the_rav4_shows_only_its_lateral_motion(check):
    drive = SHARED / "drives/toyota_rav4/drive.log.gz"
    status, verdicts = check(drive, "--map", ROOT / "dbc/toyota_rav4_check.toml")
    shown = {name: found for name, found in verdicts.items() if found != "not-observable"}
    assert (status, shown) == (0, {"b1-lateral-accel": "pass", "b1-jerk": "pass"})


@needs_shared
def test_the_openlka_tables_show_nothing(check):
    paths = sorted((SHARED / "drives/openlka").glob("*.csv.gz"))
    assert len(paths) == 4
    for path in paths:
        status, verdicts = check(path, "--map", ROOT / "dbc/openlka.toml")
        assert (status, verdicts["b1-lane-keeping"]) == (2, "not-observable")
        assert not {"pass", "fail"} & set(verdicts.values())
