"""The contract of every registered forecasting model."""

import io
from copy import deepcopy

import numpy as np
import pytest

from tsrepro.data.series import Series
from tsrepro.data.span import Span
from tsrepro.models.protocols import Shape, Task, error_of, train
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.plugins import build

MODELS = [
    name for name in Composer().options("model") if not {"task", "extra"} & Composer().about("model", name).keys()
]
SCENARIOS = {
    "holdout": {"validation": 20, "test": 30},
    "rolling_cv": {"folds": 3, "validation": 15, "test": 15},
    "sliding_1": {"window": 50, "step": 20, "iterations": 2},
    "phases": {"parts": 4},
}
SHORTER = {"iterations": 3, "epochs": 3, "units": 10, "window": 10}


def shortened(settings):
    return {k: shortened(v) if isinstance(v, dict) else SHORTER.get(k, v) for k, v in settings.items()}


@pytest.fixture(scope="module", params=MODELS)
def fresh(request, composer):
    """Builds a model and its default trainer."""
    spec = composer.settings([f"model={request.param}", "dataset=logistic"])
    untrained = [build(group, shortened(spec.arguments(group))) for group in ("model", "trainer")]
    return lambda: deepcopy(untrained)


@pytest.fixture
def values(rng):
    return np.sin(np.arange(120)[:, None] * [0.5, 0.3]) + 0.1 * rng.normal(size=(120, 2))


def assert_no_look_ahead(fresh, scenario, values):
    def forecasts(values):
        return scenario.run(Series(values, ("y", "x"), season=4), *fresh(), np.random.default_rng(1)).tables[
            "forecasts"
        ]

    original = forecasts(values)
    for t in (int(original["row"].min()) - 1, 88, 104):
        changed = forecasts(np.vstack([values[: t + 1], 3 * values[t + 1 :] + 5]))
        early = original["row"] <= t + 1  # the forecast of row t + 1 is made at t
        np.testing.assert_array_equal(changed["forecast"][early], original["forecast"][early])
        assert not np.array_equal(changed["forecast"], original["forecast"])


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_changing_values_after_t_changes_no_forecast_made_at_or_before_t(fresh, scenario, make, values):
    assert_no_look_ahead(fresh, make("scenario", scenario, **SCENARIOS[scenario]), values)


def test_growing_and_pruning_looks_no_further_ahead(make, values):
    def fresh():
        return make("model", "lstm", layers=[3]), make("trainer", "grow_prune", epochs=2, tuning_epochs=2)

    assert_no_look_ahead(fresh, make("scenario", "phases", parts=4), values)


def test_whole_series_scaling_is_caught_looking_ahead(make, values):
    scenario = make("scenario", "holdout", scaling="whole_minmax")
    with pytest.raises(AssertionError, match="not equal"):
        assert_no_look_ahead(lambda: (make("model", "elman"), make("trainer", "rprop")), scenario, values)


def test_a_stored_state_gives_the_same_forecasts_without_pickle(fresh, values, rng):
    (model, trainer), (other, _) = fresh(), fresh()
    model.reset(Shape(columns=2, season=4), rng)
    train(model, trainer, Task(Span(values[:100], model.lookback), rng))
    np.savez(stream := io.BytesIO(), allow_pickle=False, **model.state())
    stream.seek(0)
    other.reset(Shape(columns=2, season=4), rng)
    other.restore(dict(np.load(stream)))
    np.testing.assert_array_equal(other.predict(Span(values, 100)), model.predict(Span(values, 100)))


def test_a_constant_series_gives_finite_forecasts(fresh, rng):
    (model, trainer), span = fresh(), Span(np.zeros((60, 1)), 12)
    model.reset(Shape(), rng)
    train(model, trainer, Task(span, rng))
    assert error_of(model, span) < np.inf
