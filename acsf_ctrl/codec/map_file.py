"""The form of a vehicle map, as its TOML is written."""

import math
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from acsf_ctrl.codec.tell_tales import RECORDABLE
from acsf_ctrl.errors import InputError, nearest
from acsf_ctrl.frames import MAX_PAYLOAD
from acsf_ctrl.tomlfile import Section, explain, read_toml

Model = TypeVar("Model", bound=Section)

_MAX_TIMEOUT_S = 1e9


def _listed(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _channel_name(value: object) -> object:
    return f"can{value}" if type(value) is int and value >= 0 else value


def _flag_as_number(value: object) -> object:
    return float(value) if isinstance(value, bool) else value


def _numbered(table: object) -> object:
    """TOML keys are text, and a bare 1.5 is the key 5 in a table 1."""
    if not isinstance(table, dict):
        return table
    numbered = {}
    for key, value in table.items():
        if isinstance(value, dict):
            raise ValueError('a key with a decimal point needs quotes, as in "1.5" = 1')
        try:
            number = float(int(key, 16) if key.lower().startswith("0x") else key)
        except (ValueError, OverflowError):
            number = math.nan
        if not math.isfinite(number) or number in numbered:
            raise ValueError(f"each key must be a different number, and {key!r} is not")
        numbered[number] = value
    return numbered


Text = Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$")]
Texts = Annotated[list[Text], Field(min_length=1), BeforeValidator(_listed)]
Channel = Annotated[Text, BeforeValidator(_channel_name)]
Number = Annotated[float, BeforeValidator(_flag_as_number)]
Values = Annotated[dict[float, Number], Field(min_length=1), BeforeValidator(_numbered)]
Natural = Annotated[int, Field(ge=0)]
Profile = Literal["P01", "P02", "P04", "P05", "P06", "P07", "P11", "j1850", "j1850-zero", "toyota"]


class Entry(Section):
    """One table under [signals]."""

    origins: Texts | None = Field(None, alias="from")
    value: Number | None = None
    unit: str | None = None
    scale: float = 1.0
    offset: float = 0.0
    invalid: Annotated[list[float], BeforeValidator(_listed)] = Field(default_factory=list)
    values: Values | None = None
    timeout: Annotated[float, Field(gt=0, le=_MAX_TIMEOUT_S)] | None = None
    initial: Number | None = None
    channel: Channel | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.value is not None and self.model_fields_set != {"value"}:
            raise ValueError("a constant `value` takes no other key")
        if self.value is None and self.origins is None:
            raise ValueError("needs `from` or `value`")
        if self.scale == 0:
            raise ValueError("`scale` must not be 0; a constant is written { value = ... }")
        return self


class Protection(Section):
    """One table under [protection]."""

    profile: Profile | None = None
    data_id: Natural | list[Natural] | None = None
    data_id_mode: Literal["both", "alternating", "low", "nibble"] = "both"
    offset: Annotated[int, Field(ge=0, lt=MAX_PAYLOAD)] = 0
    checksum: Text | None = None
    counter: Text | None = None
    counter_max: Annotated[int, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.profile is None and self.counter is None:
            raise ValueError("needs `profile` or `counter`")
        return self


class Time(Section):
    column: Text = Field(alias="from")
    unit: str = "s"


class MapFile(Section):
    dbc: Texts | None = None
    channel: Channel | None = None
    time: Time | None = None
    signals: dict[str, Any] = Field(default_factory=dict)
    protection: dict[str, Any] = Field(default_factory=dict)


def read_map(path: Path) -> tuple[MapFile, dict[str, list[Entry]]]:
    """The top of the file, and each signal's tables."""
    content = read_toml(path)
    if strays := [key for key in content if key in RECORDABLE]:
        raise InputError(f"{path}: {strays[0]} belongs under [signals]")
    top = _validated(MapFile, content, f"{path}: ")
    signals = dict(top.signals)
    if "time" in signals and top.time is None:
        time = _validated(Time, signals.pop("time"), f"{path}: signals.time: ")
        top = top.model_copy(update={"time": time})
    entries = {}
    for name, written in signals.items():
        if name not in RECORDABLE:
            raise InputError(f"{path}: signals: {name!r} is no signal{nearest(name, RECORDABLE)}")
        tables = written if isinstance(written, list) and written else [written]
        entries[name] = [_validated(Entry, table, f"{path}: signals.{name}: ") for table in tables]
    return top, entries


def read_protections(path: Path, top: MapFile) -> dict[str, Protection]:
    """By the message's name."""
    place = f"{path}: protection."
    return {
        name: _validated(Protection, table, f"{place}{name}: ", 'profile = "..."')
        for name, table in top.protection.items()
    }


def _validated(
    model: type[Model], content: object, place: str, example: str = 'from = "..."'
) -> Model:
    if not isinstance(content, dict):
        raise InputError(f"{place}must be a table such as {{ {example} }}, not {content!r}")
    try:
        return model.model_validate(content)
    except ValidationError as error:
        raise InputError(place + explain(error, model)) from error
