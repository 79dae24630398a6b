"""The steps before a model, the refit, and splits that are sized to the series."""

import numpy as np
import pytest

from tsrepro.data.errors import InputError
from tsrepro.data.series import Series

ROWS = np.arange(120)
SEASON = np.resize([3.0, -1, 0, -2], 120)
ALL_STEPS = {"log": True, "deseason": True, "difference": True, "recursive": True}


@pytest.fixture
def run(make):
    def run(values, model="ar", scenario="holdout", season=4, **settings):
        plugins = make("model", model), make("trainer", "direct")
        return make("scenario", scenario, **settings).run(
            Series(values, season=season), *plugins, np.random.default_rng(0)
        )

    return run


@pytest.mark.parametrize(
    ("values", "steps"),
    [
        (5.0 * ROWS, {"difference": True}),
        (5.0 * ROWS, {"difference": "auto"}),
        (1.03**ROWS, {"log": True, "difference": True}),
        (SEASON - 9, {"deseason": True}),
        (np.exp(0.01 * ROWS + SEASON), ALL_STEPS),
    ],
)
def test_the_right_steps_make_the_last_value_exact(run, values, steps):
    table = run(values, "naive", horizon=6, **steps).tables["forecasts"]
    np.testing.assert_allclose(table["forecast"], table["actual"])


def test_noise_is_not_differenced_unless_asked(run, rng):
    values = rng.normal(size=120)
    assert run(values, "naive", difference="auto").metrics == pytest.approx(run(values, "naive").metrics)


def test_a_recursive_forecast_reads_its_own_earlier_steps(run, rng):
    values = rng.normal(size=120).cumsum()
    outcome = run(values, horizon=5, recursive=True, test=None, validation=None, scaling="none")
    weights = outcome.model["model/inner/weights"].ravel()
    history = list(values[:-5])
    for _ in range(5):
        history.append(history[-3:] @ weights[:-1] + weights[-1])
    np.testing.assert_allclose(outcome.tables["forecasts"]["forecast"], history[-5:])


@pytest.mark.parametrize("model", ["ar", "combination"])
def test_no_step_looks_ahead(run, rng, model):
    values = 50 + 3 * SEASON + rng.normal(size=120).cumsum()
    settings = {"scenario": "rolling_cv", "folds": 3, "horizon": 4, "test": None, "refit": True, **ALL_STEPS}
    original = run(values, model, **settings).tables["forecasts"]
    for row in (81, 93, 110):
        changed = run(np.where(row > ROWS, values, 3 * values), model, **settings).tables["forecasts"]
        early = original["row"] - original["step"] < row
        np.testing.assert_array_equal(changed["forecast"][early], original["forecast"][early])
        assert not np.array_equal(changed["forecast"], original["forecast"])


@pytest.mark.parametrize("scenario", ["holdout", "rolling_cv"])
def test_a_refit_stores_a_model_of_all_rows_and_moves_no_score(run, rng, scenario):
    values = rng.normal(size=120).cumsum()
    refitted = run(values, scenario=scenario, refit=True, scaling="none")
    assert refitted.metrics == run(values, scenario=scenario, scaling="none").metrics
    windows = np.lib.stride_tricks.sliding_window_view(values, 4)
    expected = np.linalg.lstsq(np.column_stack([windows[:, :-1], np.ones(117)]), windows[:, -1])[0]
    np.testing.assert_allclose(refitted.model["model/weights"].ravel(), expected)


def test_scaled_scores_are_those_of_a_job_without_steps(run, rng):
    values = rng.normal(size=120).cumsum()
    assert run(values, recursive=True, score_scaled=True).metrics == pytest.approx(
        run(values, score_scaled=True).metrics
    )


@pytest.mark.parametrize(("rows", "horizon", "cases"), [(120, 1, 36), (120, 18, 36), (48, 18, 6), (40, 18, 3)])
def test_sized_folds_begin_a_forecast_at_every_row_up_to_the_end(run, rows, horizon, cases):
    settings = {"folds": 3, "horizon": horizon, "test": None, "validation": None, "recursive": True}
    table = run(np.sqrt(np.arange(rows)), "seasonal_naive", "rolling_cv", season=12, **settings).tables["forecasts"]
    assert table["row"][table["step"] == horizon].tolist() == list(range(rows - cases, rows))


def test_a_log_of_values_that_are_not_positive_is_refused(run):
    with pytest.raises(InputError, match="needs positive values, and this series has -2"):
        run(SEASON, log=True)
