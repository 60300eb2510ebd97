"""What tells two states apart. A field of `State` is in the key unless it is named here.

The first state found with a key stands for all with that key. It is a state that the kernel
really reached, so no counter-example is spurious. `search.audit` tests the other direction: that
what is left out decides nothing.
"""

from collections.abc import Iterator
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

import numpy as np

from acsf_ctrl.kernel.health import B1_SWITCH, CSF_SWITCH
from acsf_ctrl.kernel.state import State
from acsf_ctrl.records import dtype_of

STATE = dtype_of(State)

LEFT_OUT = {
    "shapes only the size of a command": (
        "steering.yielded steering.lateral_accel steering.jerk_debt steering.overshoot "
        "steering.blending steering.source centring.bias centring.body_curvature b1.fade "
        "path.goal path.offset centring.correction steering.earlier_measured steering.unrest"
    ),
    "is set afresh, with the shortened constants, in any tick in which it decides": (
        "lane.lateral_speed auto.accel centring.trailing_curvature"
    ),
    "picks a speed range, and all have the same limit": "steering.last_speed steering.acceleration",
    "picks only the reason that is shown": "parking.last_cause change.last_cause auto.last_cause",
    "is written in each tick before it is read": (
        "validity.unusable validity.failed later_validity.unusable later_validity.failed "
        "driver.holding driver.steering driver.steering_for_sure lane.jump b1.reason csf.reason "
        "csf.began csf_warnings.tone parking.reason parking.speed_request change.reason "
        "auto.reason auto.can_steer"
    ),
    "feeds a filter that the shortened constants or the chosen inputs keep at zero": (
        "lane.residual lane.earlier_lateral_speed auto.lead_distance auto.lead_speed"
    ),
}

# Stale while the second field is zero, and written afresh before it next counts.
ONLY_WHILE = {
    "securing.arrival_speed": "securing.arriving",
    "csf.parallel_ticks": "csf.departure_side",
    "change.ticks": "change.phase",
    "change.crossed": "change.phase",
    "handover.ticks_left": "handover.cause",
}

# Once the power-up time is over, only these arrivals are still asked about.
_LASTING_ARRIVALS = {"validity.arrived": B1_SWITCH | CSF_SWITCH, "later_validity.arrived": 0}


class Field(NamedTuple):
    name: str
    offset: int
    kind: np.dtype[Any]

    @property
    def word(self) -> int:
        return self.offset // 8

    @property
    def bits(self) -> int:
        """Its place in that word."""
        mask = np.zeros(8, np.uint8)
        mask[self.offset % 8 :][: self.kind.itemsize] = 255
        return int(mask.view(np.int64)[0])


def fields_of(record: np.dtype[Any], prefix: str = "", start: int = 0) -> Iterator[Field]:
    for name, (kind, offset) in record.fields.items():
        if kind.fields:
            yield from fields_of(kind, f"{prefix}{name}.", start + offset)
        elif kind.shape:
            for index in range(kind.shape[0]):
                place = start + offset + index * kind.base.itemsize
                yield Field(f"{prefix}{name}.{index}", place, kind.base)
        else:
            yield Field(prefix + name, start + offset, kind)


FIELDS = {field.name: field for field in fields_of(STATE)}


def left_out(patterns: tuple[str, ...] = ()) -> set[str]:
    names = set()
    for pattern in (*" ".join(LEFT_OUT.values()).split(), *patterns):
        matching = {name for name in FIELDS if fnmatchcase(name, pattern)}
        if not matching:
            raise LookupError(f"State has no field {pattern}")
        names |= matching
    return names


def key_layout(patterns: tuple[str, ...], power_up_ticks: int) -> tuple[Any, Any]:
    """A mask for each word of the state, and the rows (word, bits, guard's word, guard's bits)."""
    masks = np.full(STATE.itemsize // 8, -1, np.int64)
    for name in left_out(patterns):
        masks[FIELDS[name].word] &= ~FIELDS[name].bits
    if power_up_ticks == 1:
        for name, bits in _LASTING_ARRIVALS.items():
            masks[FIELDS[name].word] &= bits
    pairs = [(FIELDS[name], FIELDS[guard]) for name, guard in ONLY_WHILE.items()]
    return masks, np.array([(f.word, f.bits, guard.word, guard.bits) for f, guard in pairs])
