"""Set-ups for calling one steering law by itself, with figures that add up by hand."""

import copy

import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.kernel.state import State
from acsf_ctrl.signals import INPUTS

LEFT, RIGHT = 1, -1


def near(value):
    return pytest.approx(value, rel=1e-9, abs=1e-12)


def given(**changes):
    return {name: float(signal.rest) for name, signal in INPUTS.items()} | changes


def bit_of(name):
    return 1 << list(INPUTS).index(name)


def limits_with(**fields):
    return _changed(limits_of(Calibration()), fields)


def state_with(**parts):
    """`state_with(lane={"speed": 20.0})`"""
    state = State()
    for name, fields in parts.items():
        setattr(state, name, _changed(getattr(state, name), fields))
    return state


def _changed(record, fields):
    assert fields.keys() <= vars(record).keys()
    record = copy.copy(record)
    vars(record).update(fields)
    return record
