import numpy as np
import pytest

from tsrepro.data.series import Series

pytestmark = pytest.mark.usefixtures("no_plots")


def rolling(make, series, model="naive", **settings):
    scenario = make("scenario", "rolling_cv", **{"folds": 3, "validation": 10, "test": 10} | settings)
    return scenario.run(series, make("model", model), make("trainer", "direct"), np.random.default_rng(0))


def test_only_the_first_folds_validation_error_reads_no_tested_row(make, rng):
    values = rng.normal(size=100).cumsum()
    curves = rolling(make, Series(values)).curves
    np.testing.assert_allclose(curves["fold_validation_mse"][1:], curves["fold_mse"][:-1])

    values[70:] += rng.normal(size=30)
    moved = rolling(make, Series(values)).curves["fold_validation_mse"] != curves["fold_validation_mse"]
    assert moved.tolist() == [False, True, True]


def test_mase_scales_each_folds_errors_by_that_folds_history(make, rng):
    values = rng.normal(size=100) * np.repeat([1, 30], [70, 30])
    changes = np.abs(np.diff(values))
    by_fold = [changes[start - 1 : start + 9].mean() / changes[: start - 1].mean() for start in (70, 80, 90)]
    assert rolling(make, Series(values)).metrics["mase"] == pytest.approx(np.mean(by_fold))


def test_mase_scales_each_windows_errors_by_that_windows_history(make, load, rng):
    scenario = make("scenario", "sliding_1")
    series = load("airline")
    values = series.values[:, 0]
    scaled = []
    for start, cut, stop in scenario.windows(len(series), 12):
        history = values[max(0, start - scenario.history) : cut]
        scale = np.abs(history[12:] - history[:-12]).mean()
        scaled.append(np.abs(values[cut:stop] - values[cut - 12 : stop - 12]) / scale)
    outcome = scenario.run(series, make("model", "seasonal_naive"), make("trainer", "direct"), rng)
    assert outcome.metrics["mase"] == pytest.approx(np.mean(scaled))
    assert outcome.metrics["mase"] > 1


def test_folds_tile_the_end_and_each_trains_on_all_before_its_validation(make, rng):
    seen = []

    class Spy:
        def fit(self, model, task):
            seen.append((len(task.train.values), task.validation.start, len(task.validation.values)))

    values = rng.normal(size=100).cumsum()
    scenario = make("scenario", "rolling_cv", folds=3, validation=5, test=10)
    outcome = scenario.run(Series(values), make("model", "naive"), Spy(), rng)
    assert seen == [(65, 65, 70), (75, 75, 80), (85, 85, 90)]
    np.testing.assert_allclose(outcome.curves["fold_mse"], (np.diff(values)[-30:] ** 2).reshape(3, 10).mean(axis=1))


def test_holdout_errors_are_in_the_datas_units_over_every_step_and_target(make, rng):
    values = rng.normal(size=(60, 3)) * [1, 100, 5]
    scenario = make("scenario", "holdout", validation=10, test=10, horizon=2, scaling="standard")
    outcome = scenario.run(Series(values, ("a", "b", "c"), 2), make("model", "naive"), make("trainer", "direct"), rng)
    errors = [values[t : t + 2, :2] - values[t - 1, :2] for t in range(50, 59)]
    assert outcome.metrics["mse"] == pytest.approx(np.mean(np.square(errors)))


def test_mase_is_scaled_by_every_row_before_the_test_part(make, rng):
    values = rng.normal(size=60) * np.repeat([1, 9, 1], 20)
    scenario = make("scenario", "holdout", validation=20, test=20)
    outcome = scenario.run(Series(values, season=4), make("model", "naive"), make("trainer", "direct"), rng)
    scale = np.abs(values[4:40] - values[:36]).mean()
    assert outcome.metrics["mase"] == pytest.approx(np.abs(np.diff(values)[-20:]).mean() / scale)


@pytest.mark.parametrize(
    "job",
    [
        "dataset=airline model=toreesnn scenario=holdout",
        "dataset=airline model=elman trainer=cqso scenario=phases trainer.iterations=2",
        "dataset=logistic model=lstm trainer=grow_prune scenario=phases trainer.epochs=2",
        "dataset=henon model=elman trainer=cqso scenario=rolling_cv dataset.length=9000 trainer.iterations=2",
        "dataset=airline model=toreesnn trainer=pso scenario=sliding_3 scenario.iterations=3 model.epochs=3",
    ],
)
def test_methods_and_scenarios_cross_papers(cli, job):
    code, out, _ = cli(f"{job} tracking=false")
    assert code == 0
    assert "mase" in out
