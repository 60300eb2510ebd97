import math

import numpy as np
import pytest

from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError
from tests.codec.rig import DBC_HEADER, decoded, frames_of, load_map, message, same

NAN = math.nan
DEGREE = math.pi / 180
BYTES = message("M", 1, 2, "A : 0|8@1+ (1,0)", "B : 8|8@1+ (1,0)")
SPEED = 'speed = { from = "M.A" }'

UNITS = [
    ("speed", 1, "|-|m/s|meters/sec|m/sec|Unit_MeterPerSecon|[m/s]"),
    ("speed", 1 / 3.6, "km/h|kph|KPH|km / h|kmh|km^h|km/hr|Unit_KiloMeterPerHour|kilometer/hour"),
    ("speed", 0.44704, "mph|MPH|miles per hour"),
    ("lateral_accel", 1, "m/s^2|m/s2|m/s²|m/s**2|meters/sec/sec|Unit_MeterPerSeconSquar"),
    ("lateral_accel", 1, "Unit_MeterPerSquareSecond|m/sec^2"),
    ("lateral_accel", 9.80665, "g|G|Unit_ForceOfGravi"),
    ("lateral_accel", 0.0980665, "Unit_PerCentOfForceOfGravi"),
    ("yaw_rate", DEGREE, "deg/s|deg/S|°/s|º/s|°Grad/s|Degré/s|deg/sek|Unit_DegreOfArcPerSecon"),
    ("yaw_rate", 1, "rad/s|radians/second"),
    ("steering_angle", DEGREE, "deg|Degrees|degs|°|Unit_DegreOfArc|Unit_DegreeOfArc"),
    ("driver_torque", 1, "Nm|NM|N.m|N m|N·m|Unit_NewtoMeter"),
    ("driver_torque", 0.01, "cNm|Unit_centiNewtoMeter"),
    ("lane_left", 0.01, "cm|Unit_Centimeter"),
    ("lane_curvature", 1, "1/m|1/meter|m-1|m⁻¹|Unit_rad/m"),
    ("lane_curvature", 0.001, "1/km"),
    ("hands_on", 1, "yes/no|SED|km/h"),
]


@pytest.mark.parametrize(("name", "factor", "spellings"), UNITS)
def test_units_as_real_files_spell_them(tmp_path, name, factor, spellings):
    for unit in spellings.split("|"):
        dbc = message("M", 1, 1, f'A : 0|8@1+ (1,0) "{unit}"')
        vehicle_map = load_map(tmp_path, dbc, f'{name} = {{ from = "M.A" }}')
        assert decoded(vehicle_map, name, frames_of(1, [1])) == same(factor), unit


@pytest.mark.parametrize("unit", ["counts", "km/h or mph", "kph/mph", "ms", "m/s^2", "deg", "%"])
def test_a_unit_that_is_no_speed_asks_for_one(tmp_path, unit):
    dbc = message("M", 1, 1, f'A : 0|8@1+ (1,0) "{unit}"')
    with pytest.raises(InputError, match=r"signals\.speed: M\.A: .*`unit`"):
        load_map(tmp_path, dbc, SPEED)
    vehicle_map = load_map(tmp_path, dbc, 'speed = { from = "M.A", unit = "km/h" }')
    assert decoded(vehicle_map, "speed", frames_of(1, [36])) == same(10)


CONVERSIONS = [
    ("speed", '{ from = "M.A", unit = "km/h", scale = 2, offset = 1 }', [36, 0], 21),
    ("speed", '{ from = "M.A", unit = "km/h", invalid = [36] }', [36, 0], NAN),
    ("speed", '{ from = "M.A", unit = "km/h", invalid = 10 }', [36, 0], 10),
    ("speed", '{ from = "M.A", invalid = [3, 5] }', [4, 0], 4),
    ("speed", '{ from = "M.A", invalid = [3, 5] }', [5, 0], NAN),
    ("speed", '{ from = "M.A", values = { 1 = 72 }, unit = "km/h", offset = 1 }', [1, 0], 21),
    ("indicator", '{ from = "M.A", values = { 0x10 = -1 } }', [16, 0], -1),
    ("indicator", '{ from = "M.A", values = { 1 = 1 } }', [0, 0], NAN),
    ("indicator", '{ from = "M.A", values = { 1 = 1 }, invalid = [1] }', [1, 0], NAN),
    ("steering_ok", '{ from = "M.A", scale = -1, offset = 1 }', [0, 0], 1),
    *(
        ("door_open", '{ from = ["M.A", "M.B"], invalid = [9] }', payload, expected)
        for payload, expected in [([0, 0], 0), ([0, 5], 1), ([9, 2], 1), ([2, 9], 1), ([0, 9], NAN)]
    ),
    *(
        ("indicator", '[{ from = "M.A", invalid = 9 }, { from = "M.B", scale = -1 }]', *case)
        for case in [([0, 0], 0), ([0, 1], -1), ([1, 1], 1), ([9, 1], -1), ([9, 0], NAN)]
    ),
]


@pytest.mark.parametrize(("name", "entry", "payload", "expected"), CONVERSIONS)
def test_frames_and_columns_convert_alike(tmp_path, name, entry, payload, expected):
    on_can = load_map(tmp_path, BYTES, f"{name} = {entry}")
    assert decoded(on_can, name, frames_of(1, payload)) == same(expected)
    table = load_map(tmp_path, None, f"{name} = {entry}")
    cells = dict(zip(("M.A", "M.B"), payload, strict=True))
    columns = [np.array([cells[column], NAN]) for column in table.columns_of(name)]
    assert table.convert(name, columns) == same([expected, NAN])


def test_keys_match_within_half_a_step(tmp_path):
    dbc = message("M", 1, 2, "A : 0|16@1- (0.1,0)")
    assert 32767 * 0.1 != 3276.7
    vehicle_map = load_map(tmp_path, dbc, 'speed = { from = "M.A", invalid = [3276.7, -0.14] }')
    payloads = b"\xff\x7f", b"\xfe\x7f", b"\xff\xff", b"\xfe\xff"
    found = [decoded(vehicle_map, "speed", frames_of(1, payload)) for payload in payloads]
    assert found == same([NAN, 3276.6, NAN, -0.2])


def test_keys_match_a_float32(tmp_path):
    dbc = message("M", 1, 4, "A : 0|32@1- (1,0)") + "SIG_VALTYPE_ 1 A : 1;\n"
    entry = 'indicator = { from = "M.A", values = { "0.1" = 1, 0 = 0 } }'
    vehicle_map = load_map(tmp_path, dbc, entry)
    payloads = [np.float32(value).tobytes() for value in (0.1, -0.0, 0.2)]
    assert [decoded(vehicle_map, "indicator", frames_of(1, p)) for p in payloads] == same(
        [1, 0, NAN]
    )


def test_a_key_that_cannot_occur_is_named(tmp_path):
    lines = []
    load_map(tmp_path, BYTES, 'speed = { from = "M.A", invalid = [256] }', warn=lines.append)
    assert lines == [f"{tmp_path / 'car.toml'}: signals.speed: M.A can never be 256"]


@pytest.mark.parametrize(
    ("table", "raw", "is_invalid"),
    [
        *(
            (f'9 "{name}"', 9, True)
            for name in [
                "SNA",
                "Not available",
                "NotAvailable",
                "Invalid",
                "signal invalid",
                "DI_GEAR_SNA",
                "NoDataExists",
                "nicht_verfügbar (Fehler oder Init)",
                "Fehler",
                "Init",
                "Error indicator",
                "Faulty",
            ]
        ),
        *(
            (f'9 "{name}"', 9, False)
            for name in ["LKA unavailable", "No Fault", "Valid", "input_invalid", "NOT_PRESSED_SNA"]
        ),
        ('0 "Invalid"', 0, True),
        ('0 "Invalid" 1 "Valid"', 0, False),
        ('0 "Not available" 1 "Available" 3 "SNA"', 0, False),
        ('0 "Not available" 1 "Available" 3 "SNA"', 3, True),
        ('0 "OK" 1 "Fault"', 1, False),
    ],
)
def test_names_that_mean_not_available(tmp_path, table, raw, is_invalid):
    vehicle_map = load_map(tmp_path, f"{BYTES}VAL_ 1 A {table};\n", SPEED)
    assert decoded(vehicle_map, "speed", frames_of(1, [raw, 0])) == same(NAN if is_invalid else raw)


def test_a_signed_signal_whose_table_is_written_unsigned(tmp_path):
    dbc = message("M", 1, 1, "A : 0|8@1- (1,0)") + 'VAL_ 1 A 128 "SNA" 256 "SNA";\n'
    vehicle_map = load_map(tmp_path, dbc, SPEED)
    assert [decoded(vehicle_map, "speed", frames_of(1, [raw])) for raw in (128, 0)] == same(
        [NAN, 0]
    )


def test_values_wins_over_a_name(tmp_path):
    entry = 'steering_ok = { from = "M.A", values = { 0 = 1, 3 = 0 } }'
    vehicle_map = load_map(tmp_path, BYTES + 'VAL_ 1 A 3 "SNA";\n', entry)
    assert decoded(vehicle_map, "steering_ok", frames_of(1, [3, 0])) == 0


def test_a_map_for_tables(tmp_path):
    entries = 'b1_switch = { value = 0 }\nspeed = { from = "v", timeout = 2, initial = 0 }'
    table = load_map(tmp_path, None, entries, top='time = { from = "Time", unit = "ms" }')
    assert (table.for_tables, table.time_column, table.time_scale) == (True, "Time", 0.001)
    assert (table.files, table.supplied) == ((tmp_path / "car.toml",), ("speed", "b1_switch"))
    assert [table.constant(name) for name in table.supplied] == [None, 0]
    assert [table.initial(name) for name in table.supplied] == [0, None]
    assert [table.timeout(name) for name in table.supplied] == [2, None]
    assert [table.columns_of(name) for name in table.supplied] == [("v",), ()]


def test_several_dbc_files_as_windows_saves_them(tmp_path):
    (tmp_path / "sub").mkdir()
    first, second, path = tmp_path / "sub" / "a.dbc", tmp_path / "b.dbc", tmp_path / "map.toml"
    angle = DBC_HEADER + message("N", 2, 1, 'A : 0|8@1+ (1,0) "°"')
    first.write_text(angle, encoding="cp1252", newline="\r\n")
    second.write_text(DBC_HEADER + BYTES, encoding="utf-8-sig")
    entries = f'[signals]\n{SPEED}\nsteering_angle.from = "N.A"'
    path.write_text(f"dbc = ['sub\\a.dbc', 'b.dbc']\n{entries}")
    vehicle_map = VehicleMap.load(path, pytest.fail)
    assert vehicle_map.files == (path, first, second)
    assert decoded(vehicle_map, "steering_angle", frames_of(2, [180])) == same(math.pi)

    first.write_text(angle + message("M", 3, 1, "A : 0|8@1+ (1,0)"), encoding="utf-8")
    with pytest.raises(InputError, match=r"M\.A is defined more than once"):
        VehicleMap.load(path, pytest.fail)


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ('sped = { from = "M.A" }', "'sped' is no signal (did you mean 'speed'?)"),
        ('speed = { form = "M.A" }', "unknown key (did you mean 'from'?)"),
        ('speed = { from = "m.A" }', "no message 'm' (did you mean 'M'?)"),
        ('speed = { from = "M.AA" }', "M has no signal 'AA' (did you mean 'A'?)"),
        ('speed = { from = "A" }', "(did you mean 'M.A'?)"),
        ('speed = "M.A"', "signals.speed: must be a table"),
        ("speed = []", "signals.speed: must be a table"),
        ("speed = { from = [] }", "signals.speed: from = []"),
        ("speed = {}", "needs `from` or `value`"),
        ('speed = { from = "M.A", value = 1 }', "takes no other key"),
        ('speed = { from = ["M.A", "M.B"] }', "is for flags"),
        ('speed = { from = "M.A", unit = "Nm" }', "unit 'Nm' does not convert to m/s"),
        ('speed = { from = "M.A", unit = "furlong" }', "unknown unit 'furlong'"),
        ('speed = { from = "M.A", scale = 0 }', "`scale` must not be 0"),
        ('speed = { from = "M.A", scale = nan }', "scale = nan"),
        ('speed = { from = "M.A", timeout = 0 }', "timeout = 0"),
        ('speed = { from = "M.A", values = { 1.5 = 1 } }', "needs quotes"),
        ('speed = { from = "M.A", values = { left = 1 } }', "'left' is not"),
        ('speed = { from = "M.A", values = { 1 = 1, "1.1" = 2 } }', "same raw value"),
        ('hands_on = { from = "M.A", unit = "m" }', "hands_on has no unit"),
        ("b1_switch = { value = 2 }", "value gives 2, but b1_switch takes only 0, 1"),
        ('indicator = { from = "M.A", values = { 2 = 2 } }', "takes only -1, 0, 1"),
        ('indicator = [{ from = "M.A" }, { value = 1 }]', "cannot be one of a list"),
        ("", "[signals] is missing or empty"),
    ],
)
def test_a_mistake_gets_one_line_with_file_place_and_cause(tmp_path, entries, cause):
    with pytest.raises(InputError) as caught:
        load_map(tmp_path, BYTES, entries)
    (line,) = str(caught.value).splitlines()
    assert line.startswith(f"{tmp_path / 'car.toml'}: ")
    assert cause in line


@pytest.mark.parametrize(
    ("dbc", "top", "cause"),
    [
        (None, 'dbc = "none.dbc"', r"\.toml: dbc: .*none\.dbc: No such file"),
        (None, 'dcb = "car.dbc"', "did you mean 'dbc'"),
        (None, 'time = { from = "t", unit = "m" }', "time: unit 'm' does not convert to s"),
        (None, "b1_switch = { value = 1 }", r"b1_switch belongs under \[signals\]"),
        ("BO_ one", "", r"car\.dbc: not a readable DBC file: .*line 4"),
        (message("M", 1, 8, "A : 600|8@1+ (1,0)"), "", "outside the 64 bytes"),
        (message("M", 1, 64, "A : 0|65@1+ (1,0)"), "", "65 bits"),
        (message("M", 1, 100, "A : 0|8@1+ (1,0)"), "", "longer than a frame"),
        (message("M", 1, 8, "A : 0|8@1+ (0,0)"), "", "factor 0"),
        (message("M", 1, 8, "A m1 : 0|8@1+ (1,0)") + "SG_MUL_VAL_ 1 A P 1-1;", "", "frames hold A"),
        (
            BYTES + 'BA_DEF_ BO_ "AcsfE2EProfile" STRING;\nBA_ "AcsfE2EProfile" BO_ 1 "P99";\n',
            "",
            "unknown AcsfE2EProfile 'P99'",
        ),
    ],
)
def test_mistakes_outside_the_signals(tmp_path, dbc, top, cause):
    with pytest.raises(InputError, match=cause):
        load_map(tmp_path, dbc, SPEED, top=top, warn=print)
