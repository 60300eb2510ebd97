"""ARXML, KCD and SYM in a map. Each file holds WHEELS.SPEED: id 0x123, 16 bits, 0.5 km/h a bit."""

import pytest

from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError
from tests.codec.rig import decoded, frames_of

KCD = """<?xml version="1.0" encoding="UTF-8"?>
<NetworkDefinition xmlns="http://kayak.2codeornot2code.org/1.0"><Document/><Bus name="B">
<Message id="0x123" name="WHEELS" length="2"><Signal name="SPEED" offset="0" length="16">
<Value slope="0.5" unit="km/h"/></Signal></Message></Bus></NetworkDefinition>
"""
SYM = """FormatVersion=6.0 // Do not edit this line!
Title="car"

{SENDRECEIVE}

[WHEELS]
ID=123h
Len=2
Var=SPEED unsigned 0,16 /u:km/h /f:0.5 /max:32767.5
"""


def element(tag, name, *children):
    return f"<{tag}><SHORT-NAME>{name}</SHORT-NAME>{''.join(children)}</{tag}>"


def inside(path, content):
    tags = path.split("/")
    return "".join([*(f"<{t}>" for t in tags), str(content), *(f"</{t}>" for t in tags[::-1])])


def refer(kind, name):
    target = {"FRAME": "CAN-FRAME", "PDU": "I-SIGNAL-I-PDU"}.get(kind, kind)
    return f'<{kind}-REF DEST="{target}">/P/{name}</{kind}-REF>'


TRIGGER = element(
    "CAN-FRAME-TRIGGERING", "T", refer("FRAME", "WHEELS"), inside("IDENTIFIER", 0x123)
)
CHANNEL = element("CAN-PHYSICAL-CHANNEL", "C", inside("FRAME-TRIGGERINGS", TRIGGER))
PDU = element("PDU-TO-FRAME-MAPPING", "M", refer("PDU", "PDU"), inside("START-POSITION", 0))
PLACE = element(
    "I-SIGNAL-TO-I-PDU-MAPPING",
    "M",
    refer("I-SIGNAL", "SPEED"),
    inside("PACKING-BYTE-ORDER", "MOST-SIGNIFICANT-BYTE-LAST"),
    inside("START-POSITION", 0),
)
FACTORS = inside("COMPU-NUMERATOR", "<V>0</V><V>0.5</V>") + inside("COMPU-DENOMINATOR/V", 1)
PROPERTIES = "PHYSICAL-PROPS/SW-DATA-DEF-PROPS-VARIANTS/SW-DATA-DEF-PROPS-CONDITIONAL"
ELEMENTS = [
    element(
        "CAN-CLUSTER",
        "BUS",
        inside("CAN-CLUSTER-VARIANTS/CAN-CLUSTER-CONDITIONAL/PHYSICAL-CHANNELS", CHANNEL),
    ),
    element("CAN-FRAME", "WHEELS", inside("FRAME-LENGTH", 2), inside("PDU-TO-FRAME-MAPPINGS", PDU)),
    element(
        "I-SIGNAL-I-PDU", "PDU", inside("LENGTH", 2), inside("I-SIGNAL-TO-PDU-MAPPINGS", PLACE)
    ),
    element("I-SIGNAL", "SPEED", inside("LENGTH", 16), refer("SYSTEM-SIGNAL", "S")),
    element(
        "SYSTEM-SIGNAL", "S", inside(PROPERTIES, refer("COMPU-METHOD", "F") + refer("UNIT", "U"))
    ),
    element("UNIT", "U", inside("DISPLAY-NAME", "km/h")),
    element(
        "COMPU-METHOD",
        "F",
        inside("CATEGORY", "LINEAR"),
        inside("COMPU-INTERNAL-TO-PHYS/COMPU-SCALES/COMPU-SCALE/COMPU-RATIONAL-COEFFS", FACTORS),
    ),
]
PACKAGES = inside("AR-PACKAGES", element("AR-PACKAGE", "P", inside("ELEMENTS", "".join(ELEMENTS))))
ARXML = (
    f'<?xml version="1.0"?>\n<AUTOSAR xmlns="http://autosar.org/schema/r4.0">{PACKAGES}</AUTOSAR>'
)


def mapped(folder, name, text, encoding="utf-8"):
    (folder / name).write_text(text, encoding, newline="\r\n")
    (folder / "car.toml").write_text(f'dbc = "{name}"\nsignals.speed.from = "WHEELS.SPEED"')
    return VehicleMap.load(folder / "car.toml", pytest.fail)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", ["car.{}", "car.txt"])
@pytest.mark.parametrize("kind", ["ARXML", "KCD", "SYM"])
def test_a_map_can_name_it(tmp_path, kind, name, encoding):
    text = {"ARXML": ARXML, "KCD": KCD, "SYM": SYM}[kind]
    vehicle_map = mapped(tmp_path, name.format(kind), text, encoding)
    assert decoded(vehicle_map, "speed", frames_of(0x123, [0x68, 0x01])) == pytest.approx(50)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.kcd", KCD[:-30], "KCD file: .*line 4"),
        ("a.kcd", KCD.replace('length="2"', 'length="999999999"'), "line 3: a length"),
        ("a.kcd", KCD.replace("?>", '?><!DOCTYPE x [<!ENTITY a "b">]>'), "entities"),
        ("a.arxml", ARXML.replace("<FRAME-LENGTH>2", "<FRAME-LENGTH>0xFFFFFFF"), "a length"),
        ("a.sym", SYM.replace("6.0", "5.0"), "version 6.0"),
        ("a.sym", SYM.replace("0,16", "0,999999999"), "line 9: a length"),
        ("a.sym", SYM.replace("123h", "00000000h-1FFFFFFFh"), "id ranges"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_gets_one_line(tmp_path, name, text, cause):
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        mapped(tmp_path, name, text)
