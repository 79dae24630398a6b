from pathlib import Path

import numpy as np
import pytest

from tsrepro.data.batch import stacked
from tsrepro.data.series import Series


def test_a_job_whose_only_series_fails_has_failed_and_stores_nothing(cli):
    code, _, said = cli("dataset=airline scenario=each_series model=ar model.lags=500 tracking=false")
    assert code != 0
    assert "need 502 rows" in said
    assert not list(Path("outputs/results").glob("*"))


def test_in_a_batch_each_failure_keeps_its_reason(make, rng):
    batch = stacked([Series(rng.random(2)), Series(rng.random(5))])
    outcome = make("scenario", "each_series", horizon=3).run(batch, make("model", "ar"), make("trainer", "direct"), rng)
    assert outcome.metrics["failures"] == 2
    assert all("rows to train on" in reason for reason in outcome.tables["series"]["failure"])


def test_the_interval_score_is_that_of_the_bounds_that_the_same_rows_are_given_as_a_future(make, load, rng):
    series = load("airline")
    plugins = make("model", "theta"), make("trainer", "direct"), rng
    scores = make("scenario", "each_series", horizon=12, folds=3).run(series, *plugins).metrics
    future = make("scenario", "each_future", horizon=12).run(series.known_before(132), *plugins).tables["future"]
    known, actual = np.split(series.values[:, 0], [132])
    misses = np.abs(actual - np.clip(actual, future["lo_95"], future["hi_95"]))
    scale = np.abs(known[12:] - known[:-12]).mean()
    assert scores["msis"] == pytest.approx(np.mean(future["hi_95"] - future["lo_95"] + 40 * misses) / scale)
    assert scores["coverage_80"] == np.mean((future["lo_80"] <= actual) & (actual <= future["hi_80"]))


def test_a_future_that_runs_away_is_a_failure(make, rng):
    batch = stacked([Series(1.5 ** np.arange(20)), Series(rng.random(20))])
    scenario = make("scenario", "each_future", horizon=10, recursive=True)
    tables = scenario.run(batch, make("model", "ar", lags=1), make("trainer", "direct"), rng).tables
    assert ["runs away" in reason for reason in tables["series"]["failure"]] == [True, False]
    assert np.isnan(tables["future"]["forecast"]).tolist() == [True] * 10 + [False] * 10
