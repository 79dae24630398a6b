"""Theta, ETS, the ridge autoregression and their combination, against slow versions and published scores."""

import numpy as np
import pytest
from sklearn.linear_model import Ridge

from tsrepro.data.span import Span
from tsrepro.metrics.errors import mase
from tsrepro.models.protocols import Shape, Task
from tsrepro.models.seasons import Season, is_seasonal

ROWS = np.arange(132)
PATTERN = np.sin(ROWS * np.pi / 6) + 0.3 * np.cos(ROWS * np.pi / 2)


def fitted(model, values, season=12):
    rng = np.random.default_rng(0)
    model.reset(Shape(season=season), rng)
    model.fit(Task(Span(values[:, None], model.lookback), rng))
    return model


def forecast(model, history, horizon):
    values = np.append(history, np.zeros(horizon))[:, None]
    return model.predict(Span(values, len(history), horizon=horizon)).ravel()


def mean_mase(make, composer, dataset, frequency, names):
    """Of each named model, over all series of a competition."""
    horizon = composer.about("dataset", dataset)["horizons"][frequency]
    models = [make("model", name) for name in names]
    scores = []
    for _, series in make("dataset", dataset, frequency=frequency).each():
        known, actual = np.split(series.values[:, 0], [-horizon])
        forecasts = [forecast(fitted(model, known, series.season), known, horizon) for model in models]
        scores.append([mase(actual, each, known, series.season) for each in forecasts])
    return np.mean(scores, axis=0)


@pytest.mark.parametrize(
    ("dataset", "frequency", "of_seasonal_naive", "of_theta"),
    [
        ("m3", "monthly", 1.146, 0.864),
        ("m3", "quarterly", 1.425, 1.117),
        ("m3", "yearly", 3.172, 2.774),
        ("tourism", "monthly", 1.631, 1.649),
    ],
)
def test_the_competitions_give_the_published_mean_mase(make, composer, dataset, frequency, of_seasonal_naive, of_theta):
    """Seasonal naive as in fev's results, and Theta as in Table 2 of Godahewa et al. (2021)."""
    seasonal_naive, theta = mean_mase(make, composer, dataset, frequency, ["seasonal_naive", "theta"])
    assert seasonal_naive == pytest.approx(of_seasonal_naive, abs=0.0005)
    assert theta == pytest.approx(of_theta, rel=0.02)


@pytest.mark.parametrize(
    ("dataset", "frequency", "published"), [("m3", "yearly", 2.695), ("tourism", "quarterly", 1.599)]
)
def test_ets_comes_close_to_the_published_mean_mase_of_auto_ets(make, composer, dataset, frequency, published):
    """The published scores are statsforecast's AutoETS in fev's results for the Chronos zero-shot benchmark."""
    [ets] = mean_mase(make, composer, dataset, frequency, ["ets"])
    assert ets == pytest.approx(published, rel=0.05)


@pytest.mark.parametrize("period", [3, 12])
def test_a_season_is_found_exactly_beneath_a_line(rng, period):
    terms = rng.normal(size=period)
    terms -= terms.mean()
    line = 0.5 * ROWS - 10
    values = line + np.resize(terms, len(ROWS))
    season = Season.of(values, period)
    np.testing.assert_allclose(season.remove(values), line, atol=1e-10)
    np.testing.assert_allclose(season.add(line[7:], ROWS[7:]), values[7:])


def test_a_season_is_told_from_noise(rng):
    assert is_seasonal(PATTERN + 0.5 * rng.normal(size=len(ROWS)), 12)
    assert np.mean([is_seasonal(noise, 12) for noise in rng.normal(size=(200, 120))]) < 0.15


def test_theta_is_the_mean_of_the_regression_line_and_the_smoothed_series_of_twice_the_curvature(make, rng):
    values = rng.normal(size=200).cumsum() + 2 * rng.normal(size=200)
    model = fitted(make("model", "theta"), values, season=1)
    alpha = model.state()["parameters"][0, 1]
    line = np.polyval(np.polyfit(np.arange(200), values, 1), np.arange(206))
    level = 0
    for value in 2 * values - line[:200]:
        level += alpha * (value - level)
    np.testing.assert_allclose(forecast(model, values, 6), (line[200:] + level) / 2)


def test_ets_finds_the_parameters_of_its_own_process(make, rng):
    level, season, values = 0.0, list(5 * PATTERN[:12]), []
    for error in rng.normal(size=1500):
        values.append(level + season[-12] + error)
        level += 0.3 * error
        season.append(season[-12] + 0.14 * error)
    model = fitted(make("model", "ets"), np.array(values))
    np.testing.assert_allclose(model.state()["parameters"][0, :5], [12, 0, 0.3, 0, 0.14])
    np.testing.assert_allclose(forecast(model, values, 12), level + np.array(season[-12:]), atol=0.05)


@pytest.mark.parametrize("values", [(100 + 2 * ROWS) * (1 + 0.2 * PATTERN), 2 * ROWS - 500 + 30 * PATTERN])
@pytest.mark.parametrize("name", ["ets", "combination"])
def test_a_trend_and_either_kind_of_season_are_continued_from_a_history_that_begins_anywhere(make, name, values):
    model = fitted(make("model", name), values[:120])
    np.testing.assert_allclose(forecast(model, values[5:120], 12), values[120:], rtol=0.04)


def test_the_ridge_autoregression_is_scikit_learns(make, rng):
    values = rng.normal(size=60).cumsum()
    changes = list(np.diff(values))
    windows = np.lib.stride_tricks.sliding_window_view(changes, 6)
    ridge = Ridge(3 * np.var(changes)).fit(windows[:, :5], windows[:, 5])
    for _ in range(7):
        changes.append(ridge.predict([changes[-5:]])[0])
    model = fitted(make("model", "ridge_ar"), values, season=4)
    np.testing.assert_allclose(forecast(model, values, 7), values[-1] + np.cumsum(changes[-7:]))


def test_the_combination_is_the_median_of_its_members_and_ignores_the_unit(make, load):
    values = load("airline").values[:, 0]
    members = [forecast(fitted(make("model", name), values), values, 9) for name in ("theta", "ets", "ridge_ar")]
    in_millions = forecast(fitted(make("model", "combination"), values / 1e6), values / 1e6, 9)
    np.testing.assert_allclose(1e6 * in_millions, np.median(members, axis=0))


@pytest.mark.parametrize("scenario", ["holdout", "rolling_cv", "each_series", "sliding_1", "phases"])
def test_they_see_the_data_in_its_own_units(composer, scenario):
    assert composer.settings(["model=theta", f"scenario={scenario}"])["scenario"]["scaling"] == "none"
