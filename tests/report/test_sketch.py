import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acsf_ctrl.report.sketch import Sketch


def fed(cuts=(), start=0.0, **columns):
    sketch = Sketch()
    ticks = np.arange(len(next(iter(columns.values()))))
    for part in np.split(ticks, sorted(cuts)):
        stretch = {name: column[part] for name, column in columns.items()}
        sketch.feed(stretch | {"time": start + part / 100}, {})
    return sketch


@settings(deadline=None, max_examples=40)
@given(st.integers(1, 9000), st.lists(st.integers(0, 9000), max_size=6))
def test_each_bin_holds_its_extremes_however_the_run_is_cut(ticks, cuts):
    speed = np.random.default_rng(ticks).normal(size=ticks)
    speed[speed > 1] = np.nan
    sketch = fed(cuts, speed=speed)
    bins = np.split(speed, np.round(sketch.edges[1:-1] * 100).astype(int))
    valid = [part[~np.isnan(part)] for part in bins]
    expected = [[pick(part, default=np.nan) for part in valid] for pick in (min, max)]
    np.testing.assert_array_equal(sketch.extremes("speed"), expected)
    assert sketch.edges[-1] == pytest.approx(ticks / 100)


@settings(deadline=None, max_examples=40)
@given(st.lists(st.integers(0, 5000), max_size=6))
def test_few_changes_are_kept_to_the_tick(cuts):
    indicator = np.zeros(5000)
    indicator[:3], indicator[1234], indicator[4000:4007], indicator[4990:] = 1, -1, np.nan, 1
    sketch = fed(cuts, start=100.0, indicator=indicator)
    np.testing.assert_allclose(sketch.spans("indicator", 1), [[100, 100.03], [149.9, 150]])
    np.testing.assert_allclose(sketch.spans("indicator", -1), [[112.34, 112.35]])
    np.testing.assert_allclose(sketch.spans("indicator", None), [[140, 140.07]])


def test_ten_hours_keep_one_tick_and_take_little_room():
    ticks, moment = 3_600_000, 2_345_678
    speed, mode = np.zeros(ticks), np.arange(ticks) // 50 % 2 * 2
    speed[moment], mode[moment] = 70, 1
    sketch = fed(range(0, ticks, 100_000), speed=speed, b1_mode=mode)
    pickled = pickle.dumps(sketch)
    sketch = pickle.loads(pickled)
    [(start, end)] = sketch.spans("b1_mode", 1)
    assert start <= moment / 100 < end < start + 60
    assert not sketch.is_exact("b1_mode")
    assert sketch.extremes("speed")[1].max() == 70
    assert len(pickled) < 50_000


def test_the_judged_lateral_acceleration_replaces_the_measured_one():
    sketch = Sketch()
    columns = {"time": np.array([0, 0.01]), "lateral_accel": np.array([9, 9])}
    sketch.feed(columns, {"lateral_accel": np.array([1, np.inf])})
    np.testing.assert_array_equal(sketch.extremes("lateral_accel")[1], [1, np.nan])


def test_a_signal_is_not_drawn_where_it_was_not_fed():
    sketch = Sketch()
    for tick, columns in enumerate([{}, {"hands_on": np.ones(1)}] * 2 + [{}]):
        sketch.feed({"time": np.array([tick / 100])} | columns, {})
    np.testing.assert_allclose(sketch.spans("hands_on", 1), [[0.01, 0.02], [0.03, 0.04]])
