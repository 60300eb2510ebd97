"""`acsf inspect` on each kind of file."""

import json
import math
import tomllib

import pytest

from tests.codec.rig import DBC_HEADER, message
from tests.codec.test_other_formats import KCD
from tests.shared_data import ROOT, SHARED, needs_shared

DBC = (
    DBC_HEADER
    + message("WHEELS", 0x123, 2, 'SPEED : 7|12@0+ (.5,0) "km/h"', "N : 8|4@1+ (1,0)")
    + message("BODY", 0x18FEF100, 1, "DOOR : 0|1@1+ (1,0)")
    + 'VAL_ 291 SPEED 4095 "SNA";\n'
)
MAP = """dbc = "car.dbc"
channel = "can0"
signals.speed = { from = "WHEELS.SPEED", timeout = 0.25 }
signals.b1_switch = { value = 1 }
protection.WHEELS = { counter = "N" }
"""
LOG = """(10.000000) can0 123#0000
(10.100000) can0 123#0001
(10.050000) can1 123#00
(10.200000) can0 00000123#
(10.300000) can0 123#R
(10.400000) can0 20000040#0000000000000000
(11.000000) can0 123#0002
"""
ESCAPE = "\x1b[2J\x07\x9b"


@pytest.fixture
def files(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    write("car.dbc", DBC)
    return write


@pytest.fixture
def inspect(acsf):
    """The JSON and the text."""

    def run(*arguments):
        as_json, as_text = acsf("inspect", *arguments, "--json"), acsf("inspect", *arguments)
        assert (as_json.status, as_text.status, as_json.err + as_text.err) == (0, 0, "")
        assert (as_json.out + as_text.out).replace("\n", "").isprintable()
        return json.loads(as_json.out), as_text.out

    return run


def part(facts, *keys):
    return tuple(facts[key] for key in keys)


@pytest.mark.parametrize("name", ["car.DBC", "car.txt"])
def test_a_dbc(inspect, files, name):
    found, text = inspect(files(name, DBC))
    heads = [part(each, "name", "id", "extended", "length") for each in found["messages"]]
    assert heads == [("WHEELS", 0x123, False, 2), ("BODY", 0x18FEF100, True, 1)]
    speed = found["messages"][0]["signals"][0]
    assert part(speed, "name", "start", "length", "factor", "unit") == ("SPEED", 7, 12, 0.5, "km/h")
    assert [line[:7] for line in found["warnings"]] == ["line 5:", "line 7:"]
    for expected in ("2 messages, 3 signals", "7|12@0+", "4095 SNA", *found["warnings"]):
        assert expected in text


def test_a_kcd_and_the_projects_dbc_have_no_warning(inspect, files):
    found, _ = inspect(files("car.kcd", KCD))
    assert (found["format"], found["messages"][0]["name"], found["warnings"]) == (
        "KCD",
        "WHEELS",
        [],
    )
    assert inspect(ROOT / "dbc/acsf.dbc")[0]["warnings"] == []


def test_a_recording(inspect, files):
    found, text = inspect(files("drive.log", LOG), "--map", files("car.toml", MAP))
    totals = part(found, "format", "frames", "duration_s", "error_frames", "remote_frames")
    assert totals == ("candump", 7, 1, 1, 1)
    ids = [
        (channel["name"], *part(each, "id", "extended", "name", "frames", "lengths"))
        for channel in found["channels"]
        for each in channel["ids"]
    ]
    assert ids == [
        ("can0", 0x123, False, "WHEELS", 3, [2]),
        ("can0", 0x123, True, None, 1, [0]),
        ("can1", 0x123, False, None, 1, [1]),
    ]
    first = found["channels"][0]
    assert part(first["ids"][0], "rate_hz", "longest_gap_s", "longest_gap_from_s") == (2, 0.9, 0.1)
    assert part(first, "longest_gap_s", "longest_gap_from_s") == (0.6, 0.4)
    assert "2.0 Hz" in text
    assert "1 error frame, 1 remote frame" in text


def test_the_projects_dbc_names_ids_without_a_map(inspect, files):
    own = inspect(ROOT / "dbc/acsf.dbc")[0]["messages"][0]
    log = f"(0.0) a {own['id']:03X}#{'00' * own['length']}\n(0.1) b {own['id']:03X}#00\n"
    found, _ = inspect(files("drive.log", log))
    assert [channel["ids"][0]["name"] for channel in found["channels"]] == [own["name"], None]


def test_a_flood_of_ids_is_counted_but_not_listed(inspect, files):
    log = "".join(f"({n / 1000:.3f}) can0 {n % 12_000:08X}#00\n" for n in range(60_000))
    found, _ = inspect(files("flood.log", log))
    listed = found["channels"][0]["ids"]
    assert (found["frames"], len(listed)) == (60_000, 10_000)
    assert {part(each, "frames", "longest_gap_s") for each in listed} == {(5, 12)}
    assert "10000 frames" in found["warnings"][0]


@needs_shared
def test_the_rav4s_drive(inspect):
    drive = SHARED / "drives/toyota_rav4/drive.log.gz"
    found, _ = inspect(drive, "--map", ROOT / "dbc/toyota_rav4.toml")
    named = {each["name"]: each for each in found["channels"][0]["ids"]}
    assert (found["frames"], named["STEER_TORQUE_SENSOR"]["frames"]) == (118_053, 3000)
    assert named["STEER_TORQUE_SENSOR"]["rate_hz"] == pytest.approx(50, abs=0.1)
    assert named["BLINKERS_STATE"]["first_s"] == pytest.approx(8.46, abs=0.01)


def test_a_table(inspect, files):
    found, text = inspect(
        files("drive.csv", "time,speed,yaw_rat,note\n2,1,0,a\n2.5,,0,b\n6,3,0,c\n")
    )
    assert found["rows"] == 3
    assert [each["signals"] for each in found["columns"]] == [[], ["speed"], [], []]
    assert part(found["time"], "first_s", "duration_s", "longest_gap_s") == (2, 4, 3.5)
    assert "did you mean 'yaw_rate'" in text


def test_a_table_with_other_names(inspect, files):
    table = files("drive.csv", "v,clock\n1,1000\n2,3000\n")
    found, _ = inspect(table)
    assert (found["rows"], found["time"], len(found["warnings"])) == (2, None, 1)
    mapping = files("t.toml", 'time = { from = "clock", unit = "ms" }\nsignals.speed.from = "v"')
    found, _ = inspect(table, "--map", mapping)
    assert (found["time"]["duration_s"], found["columns"][0]["signals"]) == (2, ["speed"])
    assert "speed from v" in inspect(mapping)[1]


def test_a_map(inspect, files):
    found, text = inspect(files("car.toml", MAP))
    (source,) = found["signals"]["speed"]["sources"]
    assert (source["message"]["id"], source["signal"]["start"]) == (0x123, 7)
    assert part(source, "channel", "timeout_s", "invalid") == ("can0", 0.25, [2047.5])
    assert math.isclose(source["scale"], 1 / 3.6)
    assert source["protection"] == {"counter": "N"}
    assert found["signals"]["b1_switch"]["value"] == 1
    assert found["resting"]["lane_left"] == 1.75
    assert not {"speed", "b1_switch"} & found["resting"].keys()
    for expected in ("speed from WHEELS.SPEED", "0x123", "7|12@0+", "0.25 s", "lane_left=1.75"):
        assert expected in text


@pytest.mark.parametrize(
    ("old", "new", "meant"),
    [
        ("WHEELS.SPEED", "WHEELS.SPEDE", "SPEED"),
        ("WHEELS.SPEED", "WHEEL.SPEED", "WHEELS"),
        ("WHEELS.SPEED", "SPEEED", "WHEELS.SPEED"),
        ("signals.speed", "signals.sped", "speed"),
    ],
)
def test_a_misspelt_name_gets_the_nearest(acsf, files, old, new, meant):
    outcome = acsf("inspect", files("car.toml", MAP.replace(old, new)))
    assert f"did you mean '{meant}'" in outcome.refusal()


def test_a_calibration(inspect, files):
    found, text = inspect(files("truck.toml", '[vehicle]\ncategory = "N3"'))
    assert part(found["values"]["lane_keeping"], "ay_max", "v_max_kmh") == ([2, 2, 2], 100)
    assert found["given"] == ["vehicle.category"]
    assert tomllib.loads(text) == found["values"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.dbc", DBC.replace("km/h", ESCAPE).replace("SNA", ESCAPE).replace("BODY", f"B{ESCAPE}")),
        ("a.csv", f"time,x{ESCAPE}\n" + "0,1\n" * 20),
        ("a.toml", 'signals.speed.from = "\\u001b[2J"'),
    ],
    ids=["dbc", "table", "map"],
)
def test_escapes_are_spelt_out(inspect, files, name, content):
    assert "\\x1b[2J" in inspect(files(name, content))[1]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.dbc", ""),
        ("a.dbc", "some text"),
        ("a.log", ""),
        ("a.toml", "="),
        ("a.txt", "Dear\nJo\n"),
    ],
)
def test_a_file_of_no_use_is_refused(acsf, files, name, content):
    assert name in acsf("inspect", files(name, content)).refusal()


def test_a_missing_file_and_a_folder(acsf, tmp_path):
    assert "No such file" in acsf("inspect", tmp_path / "none.dbc").refusal()
    assert "directory" in acsf("inspect", tmp_path).refusal()
