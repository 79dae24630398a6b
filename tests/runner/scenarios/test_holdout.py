import numpy as np
import pytest

from tsrepro.data.series import Series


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
