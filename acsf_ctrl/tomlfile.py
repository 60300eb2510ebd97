"""Reading users' TOML files into validated models, with one clear line for each mistake."""

import codecs
import tomllib
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from acsf_ctrl.errors import InputError, nearest

_MAX_BYTES = 1 << 20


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
    try:
        return tomllib.loads(_decode(content))
    except (tomllib.TOMLDecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from error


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


def _decode(content: bytes) -> str:
    """Text as Windows editors save it, too."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252")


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
