import io
import pickle
from pathlib import Path

import numpy as np
import pytest

from tsrepro.data.errors import InputError
from tsrepro.data.span import Span
from tsrepro.models.protocols import Shape, Task


@pytest.fixture
def values(rng):
    return np.sin(np.arange(80)[:, None] * [0.5, 0.3]) + 0.1 * rng.normal(size=(80, 2))


@pytest.fixture
def fitted(make, monkeypatch, values):
    """A regressor and the span that it has learned."""
    monkeypatch.syspath_prepend(Path(__file__).parent / "own")

    def fitted(estimator, /, horizon=1, seed=0, **keywords):
        model, span = (
            make("model", "sklearn", estimator=estimator, keywords=keywords, lags=3),
            Span(values, 3, 1, horizon),
        )
        model.reset(Shape(2, 1, horizon), rng := np.random.default_rng(seed))
        model.fit(Task(span, rng))
        return model, span

    return fitted


@pytest.mark.parametrize("horizon", [1, 3])
def test_ridge_equals_its_closed_form(fitted, values, horizon):
    model, span = fitted("sklearn.linear_model.Ridge", horizon, alpha=0.5, fit_intercept=False)
    rows = range(3, len(values) - horizon + 1)
    inputs = np.array([values[t - 3 : t].ravel() for t in rows])
    actual = np.array([values[t : t + horizon, 0] for t in rows])
    weights = np.linalg.solve(inputs.T @ inputs + 0.5 * np.eye(6), inputs.T @ actual)
    np.testing.assert_allclose(model.predict(span)[..., 0], inputs @ weights)


def test_a_regressor_with_one_output_is_fitted_for_each_step(fitted, values):
    model, span = fitted("own_methods.Mean", horizon=2)
    np.testing.assert_allclose(model.predict(span)[0, :, 0], [values[3:-1, 0].mean(), values[4:, 0].mean()])


def test_the_jobs_seed_decides_a_forest_unless_the_user_sets_its_own(fitted):
    def forecasts(seed, **keywords):
        model, span = fitted("sklearn.ensemble.RandomForestRegressor", seed=seed, n_estimators=2, **keywords)
        return model.predict(span).tolist()

    assert forecasts(1) == forecasts(1) != forecasts(2)
    assert forecasts(1, random_state=7) == forecasts(2, random_state=7)


@pytest.mark.parametrize(
    ("estimator", "keywords"),
    [
        ("sklearn.ensemble.RandomForestRegressor", {"n_estimators": 2}),
        ("sklearn.ensemble.HistGradientBoostingRegressor", {"max_iter": 2}),
        ("sklearn.ensemble.BaggingRegressor", {"estimator": {"_target_": "sklearn.svm.SVR"}, "n_estimators": 2}),
        ("sklearn.neighbors.KNeighborsRegressor", {}),
        ("sklearn.linear_model.MultiTaskLasso", {"alpha": 0.01}),
        ("own_methods.Mean", {}),
    ],
)
def test_a_stored_regressor_forecasts_the_same_without_pickle(fitted, make, monkeypatch, rng, estimator, keywords):
    model, span = fitted(estimator, horizon=2, **keywords)
    other = make("model", "sklearn", estimator=estimator, keywords=keywords, lags=3)
    other.reset(Shape(2, 1, 2), rng)
    for name in ("dump", "dumps", "load", "loads"):
        monkeypatch.delattr(pickle, name)
    np.savez(stream := io.BytesIO(), allow_pickle=False, **model.state())
    stream.seek(0)
    other.restore(dict(np.load(stream)))
    monkeypatch.undo()
    np.testing.assert_array_equal(other.predict(span), model.predict(span))


@pytest.mark.parametrize(
    ("estimator", "keywords", "message"),
    [
        ("sklearn.linear_model.Rigde", {}, "Did you mean 'Ridge'"),
        ("sklearn.linear_model.Ridge", {"alhpa": 1}, "Did you mean 'alpha'"),
        ("sklearn.linear_model.Ridge", {"alpha": -1}, "cannot be fitted: The 'alpha' parameter"),
        ("sklearn.linear_model.LogisticRegression", {}, "is not a regressor"),
        ("sklearn.cluster.KMeans", {}, "is not a regressor"),
        ("sklearn.preprocessing.StandardScaler", {}, "is not a regressor"),
        ("pathlib.Path", {}, "not a subclass of sklearn's BaseEstimator"),
    ],
)
def test_a_mistake_is_named(fitted, estimator, keywords, message):
    with pytest.raises(InputError, match=message):
        fitted(estimator, **keywords)


def test_forecasts_of_the_wrong_shape_are_refused(fitted):
    model, span = fitted("own_methods.Mean", copies=2)
    with pytest.raises(InputError, match=r"that is \(77, 1\), but it returns \(77, 2\)"):
        model.predict(span)
