"""A filled value is never scored, and gives no observed value away."""

from dataclasses import replace
from typing import get_args

import numpy as np
import pandas as pd
import pytest

from tsrepro.data.batch import Batch, save_batch, stacked
from tsrepro.data.errors import InputError
from tsrepro.data.scaling import Scaling, fit_scaler
from tsrepro.data.series import Series
from tsrepro.runner.scenarios.view import View


@pytest.fixture
def filled(make):
    reader = {gaps: make("dataset", "csv", path="unused", gaps=gaps) for gaps in ("previous", "interpolate")}
    return lambda values, gaps: reader[gaps].read(pd.Series(values, name="y").rename_axis("t").to_csv().encode())


@pytest.fixture
def run(make):
    def run(series, scenario, model="naive", **settings):
        plugins = make("model", model), make("trainer", "direct")
        return make("scenario", scenario, **settings).run(series, *plugins, np.random.default_rng(0))

    return run


def walk(rng, rows, gaps):
    values = rng.normal(size=rows).cumsum()
    values[gaps] = np.nan
    return values


@pytest.mark.parametrize("scenario", ["holdout", "rolling_cv"])
@pytest.mark.parametrize("gaps", ["previous", "interpolate"])
def test_the_errors_are_those_of_the_observed_values(filled, run, rng, scenario, gaps):
    values = walk(rng, 60, [43, 50, 51, 57])
    sizes = {"test": 20} if scenario == "holdout" else {"test": 10, "folds": 2}
    outcome = run(filled(values, gaps), scenario, **sizes)
    before = pd.Series(values).ffill().to_numpy() if gaps == "previous" else values
    assert outcome.metrics["mse"] == pytest.approx(np.nanmean((values[40:] - before[39:-1]) ** 2))


def test_interpolation_gives_no_model_an_edge_on_a_random_walk(filled, run, rng):
    series = filled(walk(rng, 3000, 1 + rng.choice(2998, 1200, replace=False)), "interpolate")

    def gain(series):
        naive, ridge = (run(series, "holdout", model, test=0.5).metrics["mse"] for model in ("naive", "ridge_ar"))
        return 1 - ridge / naive

    assert gain(replace(series, fills=None)) > 0.02
    assert gain(series) < 0.005


@pytest.mark.parametrize("gap", [range(66, 70), range(55, 63), range(68, 73)])
def test_the_first_folds_training_and_validation_read_no_tested_row(filled, make, rng, gap):
    def first_fold(values):
        seen = []

        class Spy:
            def fit(self, model, task):
                model.fit(task)
                seen.extend([task.train.values, task.validation.values])

        scenario = make("scenario", "rolling_cv", folds=3, validation=10, test=10)
        outcome = scenario.run(filled(values, "interpolate"), make("model", "ar"), Spy(), rng)
        return np.append(np.concatenate(seen[:2]), outcome.curves["fold_validation_mse"][0])

    values = walk(rng, 100, gap)
    unchanged = first_fold(values)
    values[70:] += 1000
    assert np.isfinite(unchanged).all()
    np.testing.assert_array_equal(first_fold(values), unchanged)


def test_a_series_in_a_batch_is_forecast_from_what_was_known_and_scored_on_what_was_observed(
    filled, run, rng, tmp_path
):
    values = walk(rng, 30, [25, 26, 28])
    file = save_batch(stacked([Series(rng.random(20), ("y",)), filled(values, "interpolate")]), tmp_path)
    table = run(Batch(path=str(file), targets=1).load(rng), "each_series", horizon=4).tables["series"]
    scale = np.abs(np.diff(values[:25])).sum() / 25
    assert table["mase"][1] == pytest.approx(np.abs(values[[27, 29]] - values[24]).mean() / scale)


def test_a_test_part_with_nothing_to_score_is_refused(filled, run, rng):
    with pytest.raises(InputError, match="No forecast can be scored"):
        run(filled(walk(rng, 30, [28]), "interpolate"), "holdout", test=2)


def test_filled_values_make_another_job_than_the_same_values_observed(filled):
    series = filled([1.5, np.nan, 3.5], "interpolate")
    assert series.checksum != filled([1.5, 2.5, 3.5], "interpolate").checksum
    assert replace(series, values=series.values[1:]).fills is None


def test_compare_ranks_and_forecasts_a_series_with_gaps(cli, no_plots, rng, monkeypatch):
    monkeypatch.setattr("tsrepro.runner.compare.one_series_ranking.as_png", lambda figure: b"")
    pd.Series(walk(rng, 80, [60, 61, 70, 77]), name="y").rename_axis("t").to_csv("gaps.csv")
    words = "dataset=csv dataset.path=gaps.csv dataset.gaps=interpolate scenario.horizon=2 methods=theta"
    code, printed, said = cli(f"compare {words} tracking=false hydra/launcher=basic")
    assert (code, "nan" in printed) == (0, False)
    code, printed, _ = cli(said.split("To go on: tsrepro ")[1])
    assert code == 0
    assert np.isfinite(np.loadtxt(printed.splitlines(), delimiter=",", skiprows=1)).all()


@pytest.mark.parametrize("scaling", get_args(Scaling))
@pytest.mark.parametrize("gaps", [[], [5]])
def test_a_view_fits_its_scaler_as_on_the_whole_series(filled, rng, scaling, gaps):
    series = filled(walk(rng, 40, gaps), "interpolate")
    expected = fit_scaler(scaling, series.values, slice(2, 20)).apply(series.values[:30])
    np.testing.assert_array_equal(View(series, slice(2, 20), scaling).span(20, 30).values, expected)
