import tracemalloc

import numpy as np
import pandas as pd
import pytest

from tsrepro.data.download import fetch
from tsrepro.data.span import Span
from tsrepro.models.protocols import Shape


@pytest.mark.parametrize(
    ("name", "shape", "targets"),
    [("electricity", (52608, 1), 1), ("sp500", (5608, 5), 1), ("traffic", (48204, 25), 1), ("walmart", (143, 45), 45)],
)
def test_sizes_are_those_of_the_sources(load, name, shape, targets):
    series = load(name)
    assert (series.values.shape, series.targets) == (shape, targets)
    assert (np.diff(series.time) >= np.timedelta64(0)).all()


def test_a_half_hour_is_the_mean_of_the_six_prices_that_end_in_it(load):
    series = load("electricity")
    prices = pd.read_csv(fetch("aemo_nsw/PRICE_AND_DEMAND_202111_NSW1.csv"))["RRP"]
    assert series.values[series.time == np.datetime64("2021-11-01T00:30"), 0] == pytest.approx([prices[:6].mean()])
    assert set(np.diff(series.time)) == {np.timedelta64(30, "m")}


def test_the_last_price_is_the_one_stamped_on_the_half_hour(load):
    series = load("electricity", price="last")
    prices = pd.read_csv(fetch("aemo_nsw/PRICE_AND_DEMAND_202111_NSW1.csv"))["RRP"]
    assert series.values[series.time == np.datetime64("2021-11-01T00:30"), 0] == [prices[5]]


def test_newest_first_reverses_the_rows_and_drops_the_dates(load):
    backwards = load("sp500", newest_first=True)
    np.testing.assert_array_equal(backwards.values[::-1], load("sp500").values)
    assert backwards.time is None


@pytest.mark.parametrize("name", ["traffic", "walmart"])
def test_percent_of_range_puts_all_targets_on_one_scale_and_leaves_the_inputs(load, name):
    raw, scaled = load(name), load(name, percent_of_range=True)
    targets = raw.values[:, : raw.targets]
    expected = np.interp(targets, [targets.min(), targets.max()], [0, 100])
    np.testing.assert_allclose(scaled.values[:, : raw.targets], expected)
    np.testing.assert_array_equal(scaled.values[:, raw.targets :], raw.values[:, raw.targets :])
    assert load(name).values.max() > 1000  # the remembered series is untouched


def test_the_traffic_that_ga_lstm_tests_on_has_the_variance_that_its_stalled_network_prints(load):
    targets = load("traffic", percent_of_range=True).values[-(4204 - 24) :, 0]
    assert targets.var() == pytest.approx(717.1946, rel=1e-4)  # 64-128-128 in its Table 7


@pytest.mark.parametrize("engine", ["compiled", "torch"])
def test_training_never_copies_all_windows(make, rng, engine):
    span, model = Span(rng.random((3000, 8)), 100, 1, 4), make("model", "lstm", lags=100, layers=[2], engine=engine)
    model.warm_up(Shape(8, 1, 4))
    tracemalloc.start()
    model.descend(span, np.arange(len(span)), 32, 0.001)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 15 * span.values.nbytes  # all windows are 100 times the series
