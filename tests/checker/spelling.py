"""Signals spelt one character a tick: a digit is its code, "-" is -1 and "?" is unknown."""

import numpy as np

from acsf_ctrl.checker.sampling import Sampling
from acsf_ctrl.checker.series import Series
from acsf_ctrl.checker.ticks import Method, Ticks
from acsf_ctrl.checker.truth import Truth
from tests.checker.traces import CAR, NAN

_LETTERS = {(True, True): "1", (False, True): "?", (False, False): "0", (True, False): "!"}


def mask(text):
    return np.array([letter == "1" for letter in text])


def truth(text):
    return Truth(mask(text), mask(text.replace("?", "1")) if "?" in text else None)


def spelt(value):
    return "".join(map(_LETTERS.get, zip(value.sure.tolist(), value.maybe.tolist(), strict=True)))


def column(signal):
    if isinstance(signal, str):
        signal = [{"?": NAN, "-": -1}.get(letter, letter) for letter in signal]
    return np.array(signal, float)


def loaded(length=None, declared=CAR, *, fresh=None, immediately=2, filtered=False, **signals):
    """A signal is spelt, listed or constant. The vehicle settles in 2 ticks; nothing filters."""
    columns = {name: column(signal) for name, signal in signals.items()}
    length = length or max(each.size for each in columns.values())
    columns = {name: each if each.ndim else np.full(length, each) for name, each in columns.items()}
    marks = {name: mask(text) for name, text in (fresh or {}).items()}
    stretch = Sampling(list(columns)).read(length, columns, marks)
    series = Series(declared, columns, False)
    derived = series.derive(length, stretch.columns)
    stretch.columns.update({f"={name}": values for name, values in derived.items()})
    t = Ticks(declared, set(columns), Method(immediately, filtered, 2, series.accel_from))
    t.load(stretch)
    return t


def every(ticks, length):
    """The marks of a signal that is sampled once in so many ticks."""
    return ("1".ljust(ticks, "0") * length)[:length]
