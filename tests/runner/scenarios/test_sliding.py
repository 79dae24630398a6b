import numpy as np
import pytest

from tsrepro.data.errors import InputError
from tsrepro.data.series import Series


def test_windows_move_by_the_step_while_a_whole_one_fits(make):
    scenario = make("scenario", "sliding_1", window=32, step=10, history=12)
    windows = scenario.windows(144, lookback=12)
    assert len(windows) == (132 - 32) // 10 + 1
    assert (windows[0], windows[-1]) == ((12, 37, 44), (112, 137, 144))
    assert scenario.windows(144, lookback=1) == windows


def test_cmf_of_the_last_value_equals_a_plain_loop(make, rng):
    values = rng.normal(size=60).cumsum()
    scenario = make("scenario", "sliding_1", window=20, step=7, history=2, iterations=3)
    outcome = scenario.run(Series(values), make("model", "naive"), make("trainer", "direct"), rng)
    squared = np.diff(values, prepend=0) ** 2
    train, test = np.array([(squared[s : s + 16].mean(), squared[s + 16 : s + 20].mean()) for s in range(2, 41, 7)]).T
    np.testing.assert_allclose(outcome.curves["test_mse"], test.repeat(3))
    assert outcome.metrics["cmf_train"] == pytest.approx(train.mean())
    assert outcome.metrics["cmf_test"] == pytest.approx(test.mean())
    assert outcome.metrics["rho"] == pytest.approx((test / train).mean())


def test_the_trainer_sees_only_training_rows_and_one_run_of_progress(make, rng):
    lengths, progress = [], []

    class Spy:
        def fit(self, model, task):
            lengths.append(len(task.train.values))
            progress.extend(task.steps(99))

    scenario = make("scenario", "sliding_3", window=10, step=10, history=1, iterations=2)
    scenario.run(Series(rng.normal(size=31)), make("model", "naive"), Spy(), rng)
    assert lengths == [9, 19, 29]
    np.testing.assert_allclose(progress, np.arange(6) / 6)


def test_a_window_longer_than_the_series_names_the_setting(make, rng):
    with pytest.raises(InputError, match=r"scenario\.window"):
        make("scenario", "sliding_1", window=50).windows(40, lookback=3)


def last_value(make, values, **settings):
    scenario = make("scenario", "sliding_1", window=20, step=7, history=2, iterations=3, **settings)
    return scenario.run(Series(values), make("model", "naive"), make("trainer", "direct"), np.random.default_rng(0))


def test_rho_of_the_run_is_the_ratio_of_the_two_means(make, rng):
    metrics = last_value(make, rng.normal(size=60), rho_of="run").metrics
    assert metrics["rho"] == pytest.approx(metrics["cmf_test"] / metrics["cmf_train"])


def test_a_split_of_the_series_trains_on_whole_windows_and_always_tests_its_end(make, rng):
    values = rng.normal(size=62).cumsum()
    squared = np.diff(values, prepend=0) ** 2
    metrics = last_value(make, values, split="series").metrics
    assert metrics["cmf_train"] == pytest.approx(np.mean([squared[s : s + 20] for s in (2, 9, 16, 23, 30)]))
    assert metrics["cmf_test"] == pytest.approx(squared[50:].mean())


def test_a_window_that_reaches_into_the_tested_end_is_refused(make):
    with pytest.raises(InputError, match=r"scenario\.window"):
        make("scenario", "sliding_1", window=49, history=2, split="series").windows(62, lookback=2)


def test_cmf_scaling_gives_the_units_of_a_scaling_that_the_model_does_not_see(make, rng):
    values = rng.normal(size=60).cumsum()
    plain = last_value(make, values).metrics
    seen = last_value(make, values, scaling="whole_root_n", score_scaled=True).metrics
    unseen = last_value(make, values, scaling="root_n", cmf_scaling="whole_root_n").metrics
    assert unseen["cmf_test"] == pytest.approx(plain["cmf_test"] / (np.ptp(values) / 2) ** 2 / 60)
    assert unseen["cmf_test"] == pytest.approx(seen["cmf_test"])
    assert unseen["mse"] == pytest.approx(plain["mse"])


def test_two_units_for_the_errors_are_refused(make):
    with pytest.raises(InputError, match="Use one of them"):
        make("scenario", "sliding_1", score_scaled=True, cmf_scaling="whole_root_n")


@pytest.mark.parametrize(("scaling", "leaks"), [("root_n", False), ("whole_root_n", True)])
def test_only_the_whole_scaling_lets_a_test_row_reach_the_trainer(scaling, leaks, make, rng):
    given = []

    class Spy:
        def fit(self, model, task):
            given.append(task.train.values)

    values = rng.normal(size=22)
    scenario = make("scenario", "sliding_3", window=20, history=2, scaling=scaling)
    for last in (0, 100):
        scenario.run(Series(np.append(values[:-1], last)), make("model", "naive"), Spy(), rng)
    assert np.array_equal(*given) != leaks
    if not leaks:
        assert given[0].mean() == pytest.approx(0, abs=1e-12)
        assert np.ptp(given[0]) == pytest.approx(2 / np.sqrt(22))
