"""Which format a file has. Its content decides, since endings such as .log say little."""

import re

from acsf_ctrl.errors import InputError
from acsf_ctrl.recordings.source import Source
from acsf_ctrl.recordings.text import Text

CANDUMP, ASC, BLF, TRC, MF4 = "candump", "Vector ASC", "Vector BLF", "PEAK TRC", "MF4"
PYTHON_CAN_CSV, SAVVYCAN_CSV, SQLITE = "python-can CSV", "SavvyCAN CSV", "python-can SQLite"
TABLE = "table"

_HEAD = 1 << 15
_BINARY = {BLF: rb"LOGG.\0\0\0", MF4: rb"(MDF     |UnFinMF )4", SQLITE: rb"SQLite format 3\0"}
_CONVERT = "convert it to candump, ASC, BLF or TRC"
_EXPORT = "save it as CSV"
_UNPACK = "unpack it first; only gzip is read"
_OTHER_BINARY = {
    rb"PK\x03\x04.*(\[Content_Types]|xl/|opendocument)": ("a spreadsheet", _EXPORT),
    rb"\xd0\xcf\x11\xe0": ("a spreadsheet", _EXPORT),
    rb"PK\x03\x04|7z\xbc\xaf|Rar!|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|\x1f\x8b|.{257}ustar": (
        "an archive",
        _UNPACK,
    ),
    rb"MDF     [123]": ("MDF 3", "convert it to MF4"),
    rb"\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\x4d\x3c\xb2\xa1|\n\r\r\n": ("a pcap capture", _CONVERT),
    rb"MATLAB \d|\x89HDF|PAR1|TDSm": ("a binary table (MAT, HDF5, Parquet or TDMS)", _EXPORT),
    rb"LOGG\0*\Z": ("a BLF file that is cut off within its header", "nothing can be read"),
}
_CELL = rb'"? *[,;\t|] *"?'
_TEXT = {
    SAVVYCAN_CSV: rb'^ *"?time ?stamp%sid%s(extended|dir|bus|len)\b.*\bd1\b' % (_CELL, _CELL),
    PYTHON_CAN_CSV: rb"^(?=.*\btimestamp\b)(?=.*\bdlc\b).*\barbitration_id\b",
    TRC: rb"^;\$FILEVERSION|^ *\d+\) +[\d.,]+ +[\dA-F]{4,8} +\d\b",
    CANDUMP: rb"^[ \t]*(\([\d.,: -]+\)[ \t]+\S+[ \t]+[\dA-F]+#"
    rb"|(\([\d.,: -]+\) +)?\w\S* +([RT]X . . +)?[\dA-F]{3,8} +[\[{]\w\w?[]}])",
    ASC: rb"^ *base +(hex|dec)\b|^ *Begin Triggerblock"
    rb"|^[ \t]*\d+[.,]\d+[ \t]+(CANFD +\d+|\d+[ \t]+\w+)[ \t]+[RT]x[ \t]",
}
_OTHER_TEXT = {
    rb"\A\*\*\*BUSMASTER": ("a BusMaster log", _CONVERT),
    rb"\A@ TEXT @": ("a CarBusAnalyzer trace", _CONVERT),
    rb"\A\s*(Kvaser Memorator|Chn +Identifier +Flg)": ("a Kvaser text log", _CONVERT),
    rb"\A# Logger type: CL": ("a CSS Electronics CLX000 log", _CONVERT),
    rb"\AASCII Trace IXXAT": ("an IXXAT trace", _CONVERT),
    rb"\A[\d.]+ (CXX|\d?[RT](11|29)) ": ("a CRTD log", _CONVERT),
    rb"\A(VERSION \"|NS_ *:|BO_ \d)": ("a DBC file", "name it in a map, with a recording"),
    rb"\A\s*<(\?xml|html|!doctype)": ("XML or HTML", _EXPORT),
}
_BY_SUFFIX = {".log": CANDUMP, ".asc": ASC, ".trc": TRC}
_ROW_OF_NUMBERS = re.compile(rb"^[-\d.:]+[,;\t] ?[-\d.]+\r?([,;\t]|$)", re.MULTILINE)
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19]")


def format_name(source: Source) -> str:
    """Refuses a format that is known and not supported, by its name."""
    start = source.head(_HEAD)
    for name, pattern in _BINARY.items():
        if re.match(pattern, start, re.DOTALL):
            return name
    text = Text(source).head(_HEAD)
    for content, others in ((start, _OTHER_BINARY), (text, _OTHER_TEXT)):
        for pattern, (what, advice) in others.items():
            if re.match(pattern, content, re.DOTALL | re.IGNORECASE * (content is text)):
                raise InputError(f"{source.path}: is {what}, which is not supported; {advice}")
    if not text.strip(b"\0 \t\r\n"):
        raise InputError(f"{source.path}: is empty" + " or cut off" * (source.cut or b"\0" in text))
    for name, pattern in _TEXT.items():
        if re.search(pattern, text, re.IGNORECASE | re.MULTILINE):
            return name
    if len(_CONTROL.findall(text)) > len(text) // 20:
        raise InputError(f"{source.path}: is a binary file, in a format that is not supported")
    return TABLE if _ROW_OF_NUMBERS.search(text) else _BY_SUFFIX.get(source.suffix, TABLE)
