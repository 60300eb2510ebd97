"""Each kind of slip in a DBC: what is loaded, and what is said about it."""

import math

import pytest

from acsf_ctrl.codec.dbc import attribute, builtin_dbc, can_id_of, load_database, load_messages
from acsf_ctrl.errors import InputError
from acsf_ctrl.frames import EXTENDED
from tests.codec.rig import DBC_HEADER, decoded, frames_of, load_map, message

CLEAN = """VERSION ""
NS_ :
    CM_
    BA_DEF_
    VAL_
BS_:
BU_: X Y
BO_ 1 M: 8 X
 SG_ A : 0|8@1+ (0.25,-0.5) [0|9] "°/s" X,Y
CM_ SG_ 1 A "first";
BO_ 2147483905 N: 4 X
 SG_ B : 7|32@0- (1,0) [0|0] "" Y
BA_DEF_ BO_ "GenMsgCycleTime" INT 0 65535;
BA_ "GenMsgCycleTime" BO_ 1 20;
VAL_ 1 A 255 "SNA" 1 "one";
SIG_VALTYPE_ 2147483905 B : 1;
"""
MEANING = [
    ("M", 1, 8, 20, [("A", 0, 8, "little_endian", 0.25, -0.5, "°/s", {255: "SNA", 1: "one"})]),
    ("N", EXTENDED | 0x101, 4, None, [("B", 7, 32, "big_endian", 1, 0, None, "float")]),
]
COMMENT = 'CM_ SG_ 1 A "first";'
QUOTED_LINES = 'BO_ 9 OLD: 8 X\n SG_ Z : 0|8@1+ (1,0) [0|0] "" X\n'


def load(folder, content):
    path = folder / "car.dbc"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    contents = load_database(path)
    return contents.messages, [str(slip) for slip in contents.slips]


def meaning_of(messages):
    def of_signal(s):
        names = "float" if s.is_float else {raw: str(n) for raw, n in (s.choices or {}).items()}
        return s.name, s.start, s.length, s.byte_order, s.scale, s.offset, s.unit, names

    return [
        (m.name, can_id_of(m), m.length, m.cycle_time, list(map(of_signal, m.signals)))
        for m in messages
    ]


def changed(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new, 1)


def test_the_projects_own_file_needs_no_repair():
    assert load_messages(builtin_dbc(), pytest.fail)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-32")),
        *(CLEAN.encode(name) for name in ("utf-16-le", "utf-16-be")),
        CLEAN.encode().replace(b"first", b"caf\xe9"),
        CLEAN.replace("\n", "\r\n") + "\x1a",
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(" ", "\t"),
        CLEAN.replace(" ", "\N{NO-BREAK SPACE}"),
        CLEAN.replace("\n", ' // it\'s "so"; BO_ 3 Q: 1 X\n'),
        CLEAN.rstrip(),
        CLEAN[CLEAN.index("BO_ 1") :],
        changed("BS_:\nBU_: X Y\n", ""),
        changed("BS_:\nBU_: X Y", "BS_: 500 : 12,34\nBU_:\n\tX\n\tY"),
        changed("X\n SG_ A", "X SG_ A"),
        changed("20;\n", "20;; "),
        changed("0|8@1+ (0.25,-0.5)", "0 | 08 @ 1 +\n( +2.5E-001 , -0.5 )"),
        changed("[0|9]", "[-1.79769313486232E+308|1.79769313486232E+308]"),
        changed("M: 8", "M : 08"),
        changed("X,Y", "X,\n Y"),
        changed('"SNA" 1', '"SNA"\n 1'),
        changed('" BO_ 1 20', '"\n BO_ 1 20'),
        changed("CM_ SG_ 1", "CM_\n SG_ 1"),
        changed("first", 'a; b // \\"c\\"; d'),
        changed("first", "two\nBO_ 9 OLD: 8 X\nVAL_ 1 A 0;\nlines"),
        changed(COMMENT, 'CM_ SG_ 7 NONE "x"; CM_ BU_ X "y"; CM_ "z";'),
        CLEAN + 'EV_ V: 0 [0|1] "" 0 1 DUMMY_NODE_VECTOR0 X;\nVAL_ V 0 "off";\nCAT_DEF_ 1 c 0;\n',
        CLEAN + 'BA_DEF_REL_ BU_SG_REL_ "T" INT 0 1;\nBA_REL_ "T" BU_SG_REL_ X SG_ 1 A 1;\n',
        CLEAN + 'BA_DEF_ BO_ "GenMsgSendType" ENUM "a";\nBA_ "GenMsgSendType" BO_ 1 7;\n',
        CLEAN + "BO_ 3221225472 VECTOR__INDEPENDENT_SIG_MSG: 0 X\n"
        ' SG_ U : 0|8@1+ (1,0) [0|0] "" X\nVAL_ 3221225472 U 0 "x";\n',
    ],
    ids=lambda _: "",
)
def test_other_ways_to_write_the_same_need_no_repair(tmp_path, content):
    messages, slips = load(tmp_path, content)
    assert (meaning_of(messages), slips) == (MEANING, [])


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("(0.25,-0.5)", "(.25,-.5)", 9, "decimal point"),
        ("[0|9]", "[0,5|inf]", 9, "minimum and maximum"),
        ("[0|9] ", "", 9, "minimum and maximum"),
        (" X,Y", "", 9, "receiver"),
        ("X,Y", "X 2nd,", 9, "receiver"),
        ("X,Y", "X,Y;", 9, "semicolon"),
        ('"°/s"', "°/s", 9, "unit"),
        ('"°/s"', '"°/s', 9, "unit"),
        ("A :", "A", 9, "colon"),
        ("M: 8 X", "M: 8", 8, "sender"),
        ("BO_ 1 M", "BO_ 0x1 M", 8, "read as 0x1"),
        ("BO_ 2147483905", "BO_ -2147483391", 11, "read as 0x101"),
        (" SG_ A :", 'CM_ "x";\n SG_ A :', 10, "part it from"),
        ("X,Y\n", "X,Y\n# a remark\n", 10, "'# a remark'"),
        ('VERSION ""', 'made by hand\nVERSION ""', 1, "made by hand"),
        (COMMENT, COMMENT[:-1], 10, "semicolon"),
        (COMMENT, 'CM_ 1 A "first";', 10, "lacks its SG_"),
        (COMMENT, 'CM_ SG_ 1 "first";', 10, "what it is for"),
        (COMMENT, "CM_ SG_ 1 A first;", 10, "cannot read"),
        ("first", 'a 17" rim', 10, "quotes"),
        ("first", 'say "a"; or "b"', 10, "quotes"),
        ("first", "C:\\", 10, "quotes"),
        ("first", f"was:\n{QUOTED_LINES}", 10, "quotes"),
        ('"one";', '"one"', 15, "semicolon"),
        ('255 "SNA" 1', '0xFF "SNA", 1.0', 15, "value table"),
        ('"one";', '"one" 2;', 15, "value table"),
        ('VAL_ 1 A 255 "SNA" 1 "one"', 'VAL_ 1 A T;VAL_TABLE_ T 255 "SNA" 1 "one"', 15, "table T"),
        ("B : 1;", "B 1;", 16, "colon"),
        ("B : 1;", 'B : 1; VAL_ 1 GONE 0 "x";', 16, "GONE"),
        ("B : 1;", "B : 1; SIG_VALTYPE_ 9 B : 1;", 16, "does not have"),
        ("20;", '20; BA_ "GenMsgCycleTime" BO_ 77 5;', 14, "does not exist"),
        ("20;", '20; BA_ "GenMsgCycleTime" BO_ 2147483905 1e999;', 14, "no usable number"),
        ('BA_DEF_ BO_ "GenMsgCycleTime" INT 0 65535;', "", 14, "no BA_DEF_"),
        ('BA_ "GenMsgCycleTime"', "BA_ GenMsgCycleTime", 14, "quotes"),
    ],
)
def test_a_slip_is_mended_with_one_warning_at_its_line(tmp_path, old, new, line, words):
    messages, slips = load(tmp_path, changed(old, new))
    assert meaning_of(messages) == MEANING
    assert len(slips) == 1, slips
    assert slips[0].startswith(f"line {line}: ")
    assert words in slips[0]


@pytest.mark.parametrize("comment", ['"open', '"open;', '"say "a""', '"two\nlines', '"open\\"'])
def test_an_open_comment_swallows_no_message(tmp_path, comment):
    messages, slips = load(tmp_path, changed('"first";', comment) + 'CM_ "last";\n')
    assert meaning_of(messages) == MEANING
    assert {slip[:8] for slip in slips} == {"line 10:"}


@pytest.mark.parametrize(
    "layout",
    ["0|8@1 (1,0)", "0|8+ (1,0)", "0|8@2+ (1,0)", "0|0@1+ (1,0)", "-1|8@1+ (1,0)", "0|8@1+",
     "0|8@1+ (0,25,0)", "0|8@1+ (1)", "0|8@1+ (1e999,0)", "0|999999999@1+ (1,0)"],
)  # fmt: skip
def test_a_layout_is_never_guessed(tmp_path, layout):
    dbc = message("M", 1, 8, f"A : {layout}", "B : 8|8@1+ (1,0)")
    (only,), (slip,) = load(tmp_path, DBC_HEADER + dbc)
    assert [signal.name for signal in only.signals] == ["B"]
    assert slip.startswith("line 5: M: cannot read 'SG_ A")


@pytest.mark.parametrize("header", ["BO_ two N: 8 X", "BO_ 2 N: X", "B0_ 2 N: 8 X", "2 N : 8 X"])
def test_the_signals_of_an_unreadable_message_go_to_no_other(tmp_path, header):
    second = message("N", 2, 8, "B : 8|8@1+ (1,0)").replace("BO_ 2 N: 8 X", header)
    (only,), slips = load(tmp_path, message("M", 1, 8, "A : 0|8@1+ (1,0)") + second)
    assert [signal.name for signal in only.signals] == ["A"]
    assert [slip[:7] for slip in slips] == ["line 3:", "line 4:"]


def test_a_file_cut_off_anywhere_gives_no_wrong_value(tmp_path):
    whole = {signal[0]: signal for *_, signals in MEANING for signal in signals}
    for stop in range(CLEAN.index(" SG_ A"), len(CLEAN)):
        messages, _ = load(tmp_path, CLEAN[:stop])
        assert messages[0].cycle_time in (None, 20)
        for *_, signals in meaning_of(messages):
            for signal in signals:
                assert signal[:7] == whole[signal[0]][:7], CLEAN[:stop]
    assert "cut off" in load(tmp_path, CLEAN[: CLEAN.index("0-")])[1][0]


@pytest.mark.parametrize("name", ["2017_5", "5", "1e3", "Öl-Druck", "a.b", "VERSION", "_alias0"])
def test_any_name_works_in_a_map_as_the_file_gives_it(tmp_path, name):
    dbc = message(name, 1, 2, f"{name} M : 0|8@1+ (1,0)", f"{name}_x m3 : 8|8@1+ (1,0)")
    dbc += f'VAL_ 1 {name}_x 9 "SNA";\nSG_MUL_VAL_ 1 {name}_x {name} 3-3;\n'
    vehicle_map = load_map(tmp_path, dbc, f'speed = {{ from = "{name}.{name}_x" }}', warn=print)
    assert decoded(vehicle_map, "speed", frames_of(1, [3, 5], [2, 6])) == 5
    assert math.isnan(decoded(vehicle_map, "speed", frames_of(1, [3, 9])))


def test_long_names_reach_multiplexers_too(tmp_path):
    dbc = message("M", 1, 2, "P M : 0|8@1+ (1,0)", "A m3 : 8|8@1+ (1,0)")
    for kind, owner, name in (("Message", "BO_ 1", "Long"), ("Signal", "SG_ 1 P", "Page")):
        symbol = f'"System{kind}LongSymbol"'
        dbc += f'BA_DEF_ {owner[:3]} {symbol} STRING;\nBA_ {symbol} {owner} "{name}";\n'
    vehicle_map = load_map(tmp_path, dbc, 'speed = { from = "Long.A" }')
    assert decoded(vehicle_map, "speed", frames_of(1, [3, 5], [2, 6])) == 5


@pytest.mark.parametrize("written", [0x18FEF100, EXTENDED | 0x18FEF100])
def test_a_long_id_without_its_flag_keeps_its_value_table(tmp_path, written):
    dbc = message("M", 0x18FEF100, 1, "A : 0|8@1+ (1,0)") + f'VAL_ {written} A 255 "SNA";'
    (only,), (slip,) = load(tmp_path, dbc)
    assert (only.frame_id, only.is_extended_frame) == (0x18FEF100, True)
    assert only.signals[0].choices == {255: "SNA"}
    assert "29-bit" in slip


def test_an_id_that_no_frame_can_have_is_listed_but_not_mapped(tmp_path):
    dbc = message("M", 0x40140639, 1, "A : 0|8@1+ (1,0)")
    assert load(tmp_path, dbc)[0][0].frame_id == 0x40140639
    with pytest.raises(InputError, match="0x40140639, which no frame can have"):
        load_map(tmp_path, dbc, 'speed = { from = "M.A" }', warn=print)


def test_duplicates_are_all_kept(tmp_path):
    first = message("M", 1, 2, "A : 0|8@1+ (1,0)", "A : 8|8@1+ (1,0)")
    dbc = first + message("N", 1, 1, "A : 0|8@1+ (2,0)") + message("M", EXTENDED | 1, 1)
    messages, slips = load(tmp_path, dbc + 'VAL_ 1 A 7 "SNA";')
    assert [[s.choices for s in m.signals] for m in messages] == [
        [{7: "SNA"}] * count for count in (2, 1, 0)
    ]
    assert slips == [
        "line 3: M.A: is defined twice; both are kept",
        "line 4: N: has the id of M (line 1); both are kept",
        "line 6: M: has the name of M (line 1); both are kept",
    ]


@pytest.mark.parametrize(
    ("others", "selections"),
    [
        ([], ""),
        (["P M : 8|4@1+ (1,0)", "Q M : 12|4@1+ (1,0)"], ""),
        (["P M : 8|4@1+ (1,0)", "Q m0M : 12|4@1+ (1,0)"], "SG_MUL_VAL_ 1 Q P 0-0;"),
        (["P M : 8|4@1+ (1,0)"], "SG_MUL_VAL_ 1 A P one;"),
        (["P m1M : 8|4@1+ (1,0)"], "SG_MUL_VAL_ 1 A P 1-1;\nSG_MUL_VAL_ 1 P A 1-1;"),
    ],
)
def test_a_signal_whose_multiplexer_is_unclear_is_not_decoded(tmp_path, others, selections):
    dbc = message("M", 1, 3, "A m1 : 0|8@1+ (1,0)", *others, "B : 16|8@1+ (1,0)") + selections
    lines = []
    with pytest.raises(InputError, match="which frames hold A"):
        load_map(tmp_path, dbc, 'speed = { from = "M.A" }', warn=lines.append)
    assert any("line 5: M.A: multiplexed, but" in line for line in lines)
    vehicle_map = load_map(tmp_path, dbc, 'speed = { from = "M.B" }', warn=print)
    assert decoded(vehicle_map, "speed", frames_of(1, [0, 0, 7])) == 7


def test_only_signals_of_one_frame_overlap(tmp_path):
    signals = "P M : 0|8@1+", "A m0 : 8|8@1+", "B m1 : 15|8@0+", "C m1 : 8|1@0+", "D m2 : 7|2@1+"
    _, slips = load(tmp_path, message("M", 1, 2, *(f"{signal} (1,0)" for signal in signals)))
    assert [slip.split(";")[0] for slip in slips] == [
        "line 5: M.C: overlaps B",
        "line 6: M.D: overlaps P",
    ]


@pytest.mark.parametrize(
    ("definition", "value"),
    [
        ("INT 0 15", "14"),
        ('ENUM "StandardCAN","StandardCAN_FD"', "1"),
        ("STRING", '"ExtendedCAN_FD"'),
    ],
)
def test_can_fd_however_it_is_declared(tmp_path, definition, value):
    dbc = CLEAN + f'BA_DEF_ BO_ "VFrameFormat" {definition};\nBA_ "VFrameFormat" BO_ 1 {value};\n'
    dbc += 'BA_DEF_ BO_ "CANFD_BRS" ENUM "0","1";\nBA_DEF_DEF_ "CANFD_BRS" "1";\n'
    messages, slips = load(tmp_path, dbc + 'BA_ "CANFD_BRS" BO_ 1 0;\n')
    assert [(m.is_fd, int(attribute(m, "CANFD_BRS"))) for m in messages] == [(True, 0), (False, 1)]
    assert slips == []


def test_a_map_hears_of_its_own_signals_and_gets_a_count_of_the_rest(tmp_path):
    dbc = message("M", 1, 2, "A : 0|8@1+ (.5,0)", "B : 8|8@1+ (.5,0)")
    dbc += message("N", 5000, 1, "A : 0|8@1+ (.5,0)")
    lines = []
    load_map(tmp_path, dbc, 'speed = { from = "M.A" }', warn=lines.append)
    own, others = lines
    assert "car.dbc: line 5: M.A: " in own
    assert "car.dbc: 3 repairs" in others
    assert "acsf inspect" in others


def test_a_map_hears_that_its_file_is_cut_off(tmp_path):
    dbc = message("M", 1, 4, "A : 0|32@1+ (1,0)") + message("N", 2, 1) + " SG_ B : 0|"
    lines = []
    load_map(tmp_path, dbc, 'speed = { from = "M.A" }', warn=lines.append)
    assert ["line 7: N: the file is cut off" in line for line in lines] == [True]


MULTIPLEXED = message("M", 1, 8, "P M : 0|32@1+ (1,0)", "A m1 : 32|8@1+ (1,0)")
HOSTILE = {
    "it is empty": lambda: "",
    "line 1": lambda: bytes(range(256)) * 1000,
    "over 16 MiB": lambda: " " * ((16 << 20) + 1),
    "unreadable lines": lambda: CLEAN + "x;" * 100_000,
    "multiplexer values": lambda: MULTIPLEXED + "SG_MUL_VAL_ 1 A P 0-4294967295;",
    "the same thing": lambda: MULTIPLEXED * 1000,
    "signals in one": lambda: message("M", 1, 8, *(f"S{n} : 0|1@1+ (1,0)" for n in range(4001))),
    "BO_ 1 M: 999999999": lambda: "BO_ 1 M: 999999999 X",
}


@pytest.mark.parametrize("cause", HOSTILE)
def test_a_file_past_a_limit_is_refused(tmp_path, cause):
    with pytest.raises(InputError, match=rf"car\.dbc: .*{cause}"):
        load(tmp_path, HOSTILE[cause]())
