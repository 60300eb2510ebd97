"""A calibration with every default filled in."""

import json
from collections.abc import Iterator
from pathlib import Path

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.inspection.wording import Facts
from acsf_ctrl.tomlfile import read_toml


def facts(path: Path) -> Facts:
    values = Calibration.load(path).model_dump()
    given = [f"{name}.{key}" for name, table in read_toml(path).items() for key in table]
    return {"kind": "calibration", "values": values, "given": given}


def lines(found: Facts) -> Iterator[str]:
    """They are a calibration themselves."""
    yield "# calibration: within the regulation's limits"
    for name, table in found["values"].items():
        yield ""
        yield f"[{name}]"
        for key, value in table.items():
            line = f"{key} = {json.dumps(value)}"
            yield line if f"{name}.{key}" in found["given"] else f"{line:<32}  # default"
