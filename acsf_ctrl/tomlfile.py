"""Reading users' TOML files into validated models, with one clear line for each mistake."""

import re
import tomllib
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from acsf_ctrl.encoding import decoded
from acsf_ctrl.errors import InputError, nearest

_MAX_BYTES = 1 << 20
_MAX_KEY_PARTS = 32
_DEEP_KEY = re.compile(rf"(?:\.[^.=,\n]*+){{{_MAX_KEY_PARTS}}}")
_TOKEN = re.compile(
    r"""#.*|\"\"\"(?s:.*?)\"\"\"|'[^'\n]*'"""
    r'|"(?P<path>[^"\n]*\.(?i:dbc|arxml|kcd|sym))"'
    r'|"(?:\\.|[^"\\\n])*"'
    r'|[\u201c-\u201e"](?P<curly>[^\u201c-\u201e"\n]*)[\u201c-\u201e"]'
    r"|[\u2018-\u201a](?P<single>[^\u2018-\u201a\n]*)[\u2018-\u201a]"
    r"|(?P<sign>[\u00a0\u202f\u3000\u2212\u2013\u200b\ufeff])"
)
_SIGNS = {"\u2212": "-", "\u2013": "-", "\u200b": "", "\ufeff": ""}
_SLIPS = {
    r"=\s*-?\d+,\d": "write numbers with a decimal point, not a comma",
    r"=\s*(True|TRUE|False|FALSE)\b": "write true and false in lower case",
    r"=\s*-?\.\d|\d\.(\s|$)": "a decimal point needs a digit on each side",
    r"=\s*[\d.]+ ?[A-Za-z%°]": "write the number without its unit",
    r"^\s*(;|//)|\s(;|//)": "a comment begins with #",
    r'"[^"]*\\': "put text with a backslash in single quotes",
    r"^[^=\[]*:": "write key = value",
    r"=\s*[A-Za-z]": "put text in quotes",
}


class Section(BaseModel):
    """A TOML table: frozen, with no unknown keys, and no text or NaN taken for a number."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


def read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    if len(content) > _MAX_BYTES:
        raise InputError(f"{path}: over {_MAX_BYTES >> 20} MiB, so not a calibration or a map")
    text = _as_meant(decoded(content))
    _refuse_deep_keys(path, text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}{_hint(text, error)}") from error


def explain(error: ValidationError, model: type[BaseModel]) -> str:
    """The first mistake, as "section.key = value: cause"."""
    mistake = error.errors()[0]
    place = mistake["loc"]
    key = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in place)[1:]
    if mistake["type"] == "extra_forbidden":
        hint = nearest(str(place[-1]), _keys_beside(model, place))
        return f"{key} = {mistake['input']!r}: unknown key{hint}"
    if mistake["type"] == "missing":
        return f"{key} is missing"
    cause = mistake["msg"].removeprefix("Value error, ").replace("Input should", "must")
    if mistake["type"] in ("model_type", "dict_type"):
        cause = "must be a table"
    if mistake["type"] == "tuple_type":
        cause = "must be a list"
    return f"{key} = {mistake['input']!r}: {cause}" if key else cause


def _as_meant(text: str) -> str:
    """Undo what word processors do to quotes and signs, and take a Windows path as it stands."""

    def mend(token: re.Match[str]) -> str:
        if token["sign"]:
            return _SIGNS.get(token["sign"], " ")
        if token["path"] and "\\" in token["path"].replace("\\\\", ""):
            return '"' + token["path"].replace("\\", "\\\\") + '"'
        if token.lastgroup in ("curly", "single"):
            return '"' + token[token.lastgroup].replace("\\", "\\\\") + '"'
        return token[0]

    return _TOKEN.sub(mend, re.sub(r"\r+\n?", "\n", text).rstrip("\0\x1a"))


def _refuse_deep_keys(path: Path, text: str) -> None:
    """tomllib takes quadratic time over them, and no message could show their value."""
    bare = _TOKEN.sub(lambda token: "\n" * token[0].count("\n"), text)
    if deep := _DEEP_KEY.search(bare):
        line = bare.count("\n", 0, deep.start()) + 1
        raise InputError(f"{path}: line {line}: a key has over {_MAX_KEY_PARTS} parts")


def _hint(text: str, error: Exception) -> str:
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1 if place else -1].partition("#")[0]
    return next((f"; {advice}" for slip, advice in _SLIPS.items() if re.search(slip, line)), "")


def _keys_beside(model: type[BaseModel], place: tuple[int | str, ...]) -> list[str]:
    """The keys that the table around `place` may have."""
    for part in place[:-1]:
        if part in model.model_fields:
            model = _model_in(model.model_fields[part].annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
