"""Random buses: a DBC, a map with counters and checksums, and frames that may or may not fit."""

from hypothesis import strategies as st

from acsf_ctrl.frames import EXTENDED, MAX_PAYLOAD
from acsf_ctrl.recordings.messages import FRAME_LAYOUT
from tests.assure.fuzzing.mangling import rarely
from tests.codec.rig import DBC_HEADER

IDS = [1, EXTENDED | 0x800, 0x7FF, EXTENDED | 0x1FFFFFFF]
"""The first two share a bucket in the receiver."""
_NAMES = ["speed", "yaw_rate", "lane_left", "lane_right", "driver_torque", "steering_angle"]
_ATTRIBUTES = (
    'BA_DEF_ BO_ "GenMsgCycleTime" FLOAT 0 0;\nBA_DEF_ BO_ "AcsfE2EProfile" STRING;\n'
    'BA_DEF_ BO_ "AcsfE2EDataId" INT 0 0;\nBA_DEF_ SG_ "AcsfRange" INT 0 1;\n'
    'BA_DEF_ SG_ "AcsfEarned" INT 0 1;\nBA_DEF_ SG_ "GenSigStartValue" FLOAT 0 0;\n'
)
_EXTREMES = st.sampled_from(["0", "1e300", "-1e300", "1e-320", "1e19", "1e999", str(2**64)])
_NUMBERS = rarely(st.sampled_from(["1", "0.25", "-3", "100"]), _EXTREMES, 20)
_LENGTHS = rarely(st.sampled_from([8, 64, 12, 24, 2, 48]), st.integers(0, 70))
_WIDTHS = rarely(st.sampled_from([1, 2, 4, 8, 12, 32, 57, 63, 64]), st.integers(0, 66), 12)
_SELECTORS = rarely(st.integers(0, 3), st.sampled_from([255, 2**63, 2**64]), 20)
_PROTECTIONS = [
    *(f'profile = "P0{number}", data_id = 7, offset = {{at}}' for number in (1, 4, 5, 6, 7)),
    'profile = "P11", data_id = 7, data_id_mode = "nibble", offset = {at}',
    f'profile = "P02", data_id = {list(range(16))}',
    'profile = "toyota"',
    'profile = "j1850", checksum = "Sum", counter = "Count", counter_max = 9',
    'counter = "S0"',
]
_SOMETIMES = st.sampled_from([False, False, False, True])


@st.composite
def _signal(draw, can_id, index, length):
    """Its line, and the statements about it that follow the messages."""
    width, owner = draw(_WIDTHS), f"{can_id} S{index}"
    last = max(8 * length - width, 0)
    first = draw(rarely(st.integers(0, last) | st.just(last), st.integers(0, 520), 20))
    order, sign = draw(st.sampled_from(["1+", "1-", "0+", "0-"]))
    role = draw(st.sampled_from(["", "m{}", "m{}", "m{}M"] if index else ["", "M", "M"]))
    scale, offset, least, most = (draw(_NUMBERS) for _ in range(4))
    line = (
        f" SG_ S{index} {role.format(draw(_SELECTORS))} : {first ^ 7 * (order == '0')}|{width}"
        f'@{order}{sign} ({scale},{offset}) [{least}|{most}] "" X\n'
    )
    parent, value = draw(st.integers(0, max(index - 1, 0))), draw(_SELECTORS)
    remarks = [
        f"SIG_VALTYPE_ {owner} : {1 + (width == 64)};\n" * (width in (32, 64)),
        f"SG_MUL_VAL_ {owner} S{parent} {value}-{value + 1};\n" * role.startswith("m"),
        f'VAL_ {owner} {value} "SNA" 1 "one";\n',
        f'BA_ "AcsfRange" SG_ {owner} 1;\n',
        f'BA_ "AcsfEarned" SG_ {owner} 1;\n',
        f'BA_ "GenSigStartValue" SG_ {owner} {most};\n',
    ]
    return line, "".join(remark for remark in remarks if draw(_SOMETIMES))


@st.composite
def _frame(draw):
    can_id = draw(rarely(st.sampled_from(IDS), st.integers(0, 2**32 - 1)))
    time = draw(rarely(st.integers(0, 50_000), st.integers(-(2**61), 2**61)))
    length = draw(st.just(MAX_PAYLOAD) | st.integers(0, 255))
    channel, flags = (draw(rarely(st.just(0), st.integers(0, most))) for most in (255, 2**16 - 1))
    filler = st.sampled_from([0, 1, 0x55, 0xFF]).map(lambda byte: bytes([byte]) * MAX_PAYLOAD)
    data = draw(filler | st.binary(min_size=MAX_PAYLOAD, max_size=MAX_PAYLOAD))
    return FRAME_LAYOUT.pack(time, can_id, channel, length, flags, data)


@st.composite
def buses(draw):
    dbc, remarks, entries, protections, names = DBC_HEADER, _ATTRIBUTES, "", "", list(_NAMES)
    for can_id in draw(st.lists(st.sampled_from(IDS), min_size=1, max_size=2, unique=True)):
        length = draw(_LENGTHS)
        dbc += f"BO_ {can_id} M{can_id}: {length} X\n"
        for index in range(draw(st.integers(1, 3))):
            line, remark = draw(_signal(can_id, index, length))
            dbc, remarks = dbc + line, remarks + remark
            option = draw(st.sampled_from(["", "", ", invalid = [1, 3]", ", values = { 1 = 2 }"]))
            entries += f'{names.pop()} = {{ from = "M{can_id}.S{index}"{option} }}\n'
        if draw(_SOMETIMES):
            remarks += f'BA_ "GenMsgCycleTime" BO_ {can_id} {draw(_NUMBERS)};\n'
        if draw(_SOMETIMES):
            remarks += f'BA_ "AcsfE2EProfile" BO_ {can_id} "P01";\n'
            remarks += f'BA_ "AcsfE2EDataId" BO_ {can_id} 7;\n'
        elif draw(st.booleans()):
            at = draw(st.sampled_from([0, 0, *(max(length - n, 0) for n in (1, 2, 3, 5, 12, 20))]))
            dbc += f' SG_ Sum : {8 * at}|8@1+ (1,0) [0|0] "" X\n'
            dbc += ' SG_ Count : 8|4@1+ (1,0) [0|0] "" X\n'
            protections += (
                f"M{can_id} = {{ {draw(st.sampled_from(_PROTECTIONS)).format(at=at)} }}\n"
            )
    return {
        "car.dbc": (dbc + remarks).encode(),
        "car.toml": f'dbc = "car.dbc"\n[signals]\n{entries}[protection]\n{protections}'.encode(),
        "frames": b"".join(draw(st.lists(_frame(), min_size=2, max_size=6))),
    }
