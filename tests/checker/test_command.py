"""`acsf check` on tables, CAN logs and real drives."""

import json

import can
import cantools
import numpy as np
import pytest

from tests.checker.traces import corrections, hands, in_car, keeping, on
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
        (np.r_[:1500, 2500:7501], "not-observable"),
    ],
)
def test_a_loggers_rows_are_samples(check, table, rows, expected):
    assert check(table(hands(), rows=rows))[1]["hands-optical"] == expected


SWITCH = "time,b1_switch,b1_mode,steer_active 0,1,2,1 "
WARNING = "time,speed,b1_switch,hands_on,b1_mode,hands_warning "
EVERY_5_S = " ".join(f"{5 * row},{row % 2},{row % 2 * 2},0" for row in range(1, 30))


@pytest.mark.parametrize(
    ("rows", "name", "expected"),
    [
        (SWITCH + "5,0,2,1 12,0,2,1", "b1-switch-off", "fail"),
        (SWITCH + "5,0,, 8,,0,0 12,,,", "b1-switch-off", "fail"),
        (SWITCH + EVERY_5_S, "b1-switch-off", "pass"),
        (SWITCH + EVERY_5_S + " 150,0,2,1 155,0,0,0", "b1-switch-off", "fail"),
        ("time,speed,park_mode 0,0,1 5,1,2 10,5, 15,1, 20,,", "park-speed", "fail"),
        (
            "time,speed,b1_mode,lateral_accel,driver_torque 0,25,2,0,0 10,,,4, 20,,,0, 30,,,,",
            "b1-lateral-accel",
            "fail",
        ),
        (
            "time,b1_switch,b1_mode,steering_ok,failure_warning 0,1,2,1,0 5,,1,0, 12,,,,",
            "b1-failure-warning",
            "fail",
        ),
        (
            "time,speed,park_mode,obstacle,stop_request 0,1,2,0,0 5,,,1, 10,,,,",
            "park-obstacle-stop",
            "fail",
        ),
        (WARNING + "0,25,1,0,2,0 16,,,,,1 29,,,,,", "hands-optical", "fail"),
        (WARNING + "0,25,1,0,2,0 20,,,,,1 40,,,,,2 60,,,,0,0 80,,,,,", "hands-optical", "fail"),
        (WARNING + "0,25,1,0,2,0 9,,,,,1 20,,,,,", "hands-optical", "pass"),
        (WARNING + "0,25,1,1,2,0 10,,,0,, 19,,,,,1 30,,,,,", "hands-optical", "pass"),
    ],
)
def test_changes_that_are_evenly_spaced_are_still_exact(check, tmp_path, rows, name, expected):
    (tmp_path / "typed.csv").write_text(rows.replace(" ", "\n") + "\n")
    assert check(tmp_path / "typed.csv")[1][name] == expected


@pytest.mark.parametrize("every", [100, 500])
@pytest.mark.parametrize(
    ("columns", "name", "expected"),
    [
        (hands(seconds=120), "hands-optical", "not-observable"),
        (hands(optical=30, seconds=120), "hands-optical", "fail"),
        (keeping(120, b1_switch=on(0, 50), b1_mode={0: 2, 60: 0}), "b1-switch-off", "fail"),
        (keeping(120, b1_switch=on(0, 115)), "b1-switch-off", "fail"),
        (keeping(120, driver_torque=on(50, 50.5, value=11)), "b1-override-force", "fail"),
        (keeping(120, lateral_accel=on(50, 60, value=4)), "b1-lateral-accel", "fail"),
        (in_car(120, park_mode=2, speed={0: 1, 50: 5, 50.5: 1}), "park-speed", "fail"),
    ],
)
def test_a_slow_logger_fails_on_what_its_samples_show(check, table, every, columns, name, expected):
    assert check(table(columns, rows=slice(None, None, every)))[1][name] == expected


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
