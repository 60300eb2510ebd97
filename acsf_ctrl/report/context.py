"""What a report says about the circumstances of its runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version

from acsf_ctrl.calibration import Calibration

PRODUCT = "acsf-ctrl"


@dataclass(frozen=True)
class Context:
    """`subject` names what was judged; `reference` is true only if that is this controller."""

    calibration: Calibration
    subject: str
    simulated: bool
    filtered: bool
    immediately_s: float
    seed: int | None
    facts: Mapping[str, str] = field(default_factory=dict)
    reference: bool = False

    @property
    def version(self) -> str:
        return version(PRODUCT)
