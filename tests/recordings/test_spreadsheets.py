"""Tables and TOML as spreadsheets, loggers and editors save them."""

import gzip
import math

import numpy as np
import pytest

from acsf_ctrl.errors import InputError
from acsf_ctrl.recordings.recording import open_recording
from acsf_ctrl.tomlfile import read_toml

NAN = math.nan
PLAIN = "time,speed,hands_on\n0,1.5,1\n0.01,-2.125,0\n0.02,1234.5,1\n"


@pytest.fixture
def read(tmp_path):
    def read_it(content):
        warnings, path = [], tmp_path / "a.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with open_recording(path, None, {"speed": 0, "hands_on": 0}, warnings.append) as recording:
            values = np.hstack([block.values for block in recording.blocks])
        return values.tolist(), "\n".join(warnings)

    return read_it


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le")),
        *(PLAIN.replace(",", delimiter) for delimiter in (";", "\t", "|", ", ", "   ")),
        *(
            PLAIN.replace("\n", end)
            for end in ("\r\n", "\r", ",\n", "\n\n", "\n , ,\n", '\n# x,"\n')
        ),
        PLAIN.rstrip(),
        PLAIN + "\x1a",
        PLAIN.replace("-", "\N{MINUS SIGN}"),
        PLAIN.replace(",", ";").replace(".", ","),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "# " + PLAIN,
        f"Prüfung 3, Halle 2, naß, 4 °C\nTime,12:30:00\nRate,100\n\n{PLAIN}".encode("cp1252"),
        PLAIN.replace("time,speed,hands_on", ' Time [s], "SPEED (m/s)" ,Hands On '),
        PLAIN.replace("hands_on\n", "hands_on\ns,m/s,-\n"),
        PLAIN.replace("0.02", "time,speed,hands_on\n0.02"),
        'time,speed,hands_on\n"0","1,5",TRUE\n"0,01","-2,125",False\n"0,02","1.234,5",WAHR\n',
        'time,speed,hands_on\n0,+15e-1,1\n1E-2,-2.12500000000000000,0.0\n.02,"1,234.5",1.\n',
        "time;speed;hands_on\n23:59:59,99;1,5;1\n00:00:00;-2,125;0\n0:00:00,01;1 234,5;1\n",
        "time,speed,hands_on\n59:59.99,1.5,1\n1:00:00,-2.125,0\n1:00:00.01,1234.5,1\n",
        "time,speed,hands_on\n2024-03-31T01:59:59.99+01:00,1.5,1\n"
        "2024-03-31T03:00:00+02:00,-2.125,0\n2024-03-31 01:00:00.01Z,1234.5,1\n",
        "time,speed,hands_on\n1/2/2024 11:59:59.99 PM,1.5,1\n"
        "1/3/2024 12:00:00 AM,-2.125,0\n1/3/2024 12:00:00.01 AM,1234.5,1\n",
    ],
)
def test_the_same_table_in_another_form(read, content):
    assert read(content) == ([[1.5, -2.125, 1234.5], [1, 0, 1]], "")


def test_numbers_are_read_to_the_last_bit(read):
    random = np.random.default_rng(0)
    numbers = (random.normal(size=30_000) * 10.0 ** random.integers(-9, 9, 30_000)).tolist()
    cells = [f"{number:.{index % 19 + 1}g}" for index, number in enumerate(numbers)]
    rows = (f'{index / 100},"a\n""b"",",{cell}\n' for index, cell in enumerate(cells))
    assert read("time,note,speed\n" + "".join(rows))[0] == [list(map(float, cells))]


@pytest.mark.parametrize("head", ["time [ms],speed [km/h]\n", "time,speed\nms,km/h\n"])
def test_stated_units_are_converted(read, head):
    values, warnings = read(f"{head}0,36\n10,72\n")
    assert values == [pytest.approx([10, 20])]
    assert "converted from km/h" in warnings


def test_a_map_may_not_pass_over_a_stated_unit(tmp_path, acsf, replayed):
    (tmp_path / "a.csv").write_text("Run 4\nZeit; V \ns;km/h\n0;36\n")
    (tmp_path / "m.toml").write_text('time = { from = "zeit" }\n[signals]\nspeed = { from = "v" }')
    arguments = tmp_path / "a.csv", "--map", tmp_path / "m.toml"
    assert 'add unit = "km/h"' in acsf("replay", *arguments).refusal()
    arguments[2].write_text(arguments[2].read_text().replace('"v"', '"v", unit = "km/h"'))
    assert replayed(*arguments)["speed"] == pytest.approx([10])


@pytest.mark.parametrize(
    ("content", "speeds", "words"),
    [
        (PLAIN[:-6], [1.5, -2.125], "line 4 is cut off"),
        (PLAIN + "0.03,1,TR", [1.5, -2.125, 1234.5], "line 5 is cut off"),
        ("time,speed\n0,10\n0.01,1\0\0\0", [10], "line 3 is cut off"),
        (
            gzip.compress(b"time,speed\n0,10\n0.01,12\n", 0, mtime=0)[:-10],
            [10],
            "line 3 is cut off",
        ),
        ("time,speed\n0,10\n0.01,10\n0.02,1", [10, 10, 1], "may be cut short"),
        ("time,speed\n0,10\n0.01,1\0\0\0,5\n0.02,12\n", [10, 10, 12], "1 damaged row"),
        ("time,speed,hands_on\n0,1,1\n0.01\n0.02,3\n", [1, 1, 3], "2 row(s) have fewer cells"),
        ("time,speed\n0,#N/A\n0.01,NaN\n0.02,1\n", [NAN, NAN, 1], ""),
    ],
)
def test_what_is_missing_is_said(read, content, speeds, words):
    values, warnings = read(content)
    np.testing.assert_equal(values[0], speeds)
    assert words in warnings


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("time;speed\n0;1,234\n", "line 2, column 'speed': '1,234' could be 1.234 or 1234"),
        ('time,speed\n0.5,"1,234"\n', "could be 1.234 or 1234"),
        ("time;speed\n0,5;1.234\n", "could be 1.234 or 1234"),
        ("time,speed\n0,5,1,5\n", "decimal commas need semicolons"),
        ("time,speed\n12:30,1\n", "could be hours and minutes"),
        ("time,speed\n0,1_0\n", "is not a number"),
        ("time,speed [counts]\n0,1\n", "unknown unit 'counts'"),
        ("time,speed,Speed\n0,1,2\n", "more than once"),
        ('time,speed\n0,1\n1,"2\n2,3\n', "line 3: a quote is never closed"),
        ("time,speed\n" + "".join(f"{day * 86_400},1\n" for day in range(9)), "over 7 days"),
    ],
)
def test_nothing_is_guessed(read, content, words):
    with pytest.raises(InputError) as refusal:
        read(content)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("line", "value"),
    [
        (r'a = "C:\Users\new\tata.dbc"', r"C:\Users\new\tata.dbc"),
        (r'a = ["dbc\\new.dbc", "dbc\new.DBC"]', [r"dbc\new.dbc", r"dbc\new.DBC"]),
        (r'a = "tab\t"', "tab\t"),
        ("a = \u201cM1\u201d  # the driver\u2019s", "M1"),
        ("a\u00a0= \u22121", -1),
        ('a = "1 \u2013 \u2018b\u2019"', "1 \u2013 \u2018b\u2019"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16-le"])
def test_toml_from_windows(tmp_path, line, value, encoding):
    (tmp_path / "a.toml").write_bytes(f"{line}\r\n".encode(encoding))
    assert read_toml(tmp_path / "a.toml") == {"a": value}


@pytest.mark.parametrize(
    ("line", "words"),
    [("a = 0,3", "decimal point"), ("a = True", "lower case"), ("a = M1", "quotes")],
)
def test_a_slip_in_toml_is_named(tmp_path, line, words):
    (tmp_path / "a.toml").write_text(f"b = 1\n{line}\n")
    with pytest.raises(InputError, match=f"line 2.*{words}"):
        read_toml(tmp_path / "a.toml")


def test_a_key_of_very_many_parts_is_refused(tmp_path):
    (tmp_path / "a.toml").write_text(f"# {'.' * 80}\nb = [{'1.5, ' * 80}]\n{'a.' * 5000}a = 1\n")
    with pytest.raises(InputError, match="line 3: a key has over 32 parts"):
        read_toml(tmp_path / "a.toml")
