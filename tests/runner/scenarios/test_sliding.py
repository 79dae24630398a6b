from collections import deque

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


def plain_queues(first, length, window, step):
    """Two queues of rows, fed one row at a time."""
    train, test = deque(maxlen=window * 4 // 5), deque(maxlen=window - window * 4 // 5)
    row, arriving = first, window
    while row + arriving <= length:
        for place in range(arriving):
            (train if place < arriving * 4 // 5 else test).append(row + place)
        yield list(train), list(test)
        row, arriving = row + arriving, step


@pytest.mark.parametrize("step", [2, 7, 16, 20, 33])
def test_queues_hold_the_rows_of_two_plain_queues(step, make):
    scenario = make("scenario", "sliding_1", window=20, step=step, history=2, split="queues")
    found = [(list(train), list(test)) for train, test in scenario.positions(90, lookback=2)]
    assert found == list(plain_queues(2, 90, 20, step))


def test_least_squares_on_queues_equals_a_plain_loop(make, rng):
    values = rng.normal(size=60).cumsum()
    scenario = make("scenario", "sliding_1", window=20, step=7, history=2, iterations=1, split="queues")
    outcome = scenario.run(Series(values), make("model", "ar", lags=1), make("trainer", "direct"), rng)
    errors, tested = [], []
    for train, test in plain_queues(2, 60, 20, 7):
        line = np.polyfit(values[np.subtract(train, 1)], values[train], 1)
        squared = (np.polyval(line, np.roll(values, 1)) - values) ** 2
        errors.append((squared[train].mean(), squared[test].mean()))
        tested += test
    np.testing.assert_allclose([outcome.curves["train_mse"], outcome.curves["test_mse"]], np.transpose(errors))
    assert outcome.tables["forecasts"]["row"].tolist() == tested
    np.testing.assert_allclose(outcome.tables["forecasts"]["actual"], values[tested])
    assert outcome.metrics["mse"] == pytest.approx(outcome.metrics["cmf_test"])


@pytest.mark.parametrize(("model", "trainer"), [("mrnn", "rprop"), ("tdnn", "pso")])
def test_queues_equal_a_split_of_the_window_where_a_step_replaces_the_whole_window(model, trainer, make, rng):
    series = Series(rng.normal(size=70).cumsum())
    metrics = []
    for split in ("window", "queues"):
        scenario = make("scenario", "sliding_3", window=20, step=20, history=3, iterations=3, split=split)
        plugins = make("model", model, lags=3), make("trainer", trainer)
        metrics.append(scenario.run(series, *plugins, np.random.default_rng(1)).metrics)
    assert metrics[1] == pytest.approx(metrics[0])


@pytest.mark.parametrize("model", ["theta", "esn", "ridge_ar"])
def test_a_model_that_reads_row_by_row_is_refused_queues(model, make, rng):
    scenario = make("scenario", "sliding_1", window=40, step=10, split="queues")
    with pytest.raises(InputError, match=r"scenario\.split=window"):
        scenario.run(Series(rng.normal(size=200)), make("model", model), make("trainer", "direct"), rng)


def test_a_step_that_feeds_no_training_case_is_refused(make):
    with pytest.raises(InputError, match=r"scenario\.step"):
        make("scenario", "sliding_1", window=20, step=1, split="queues").positions(90, lookback=2)


@pytest.mark.parametrize("split", ["window", "queues"])
def test_filled_values_are_not_scored_and_a_window_without_a_measured_test_value_is_left_out(split, make, rng):
    values = rng.normal(size=42).cumsum()
    fills = np.zeros((42, 1), np.int8)
    fills[[5, 21, 38, 39, 40, 41]] = 1
    scenario = make("scenario", "sliding_3", window=20, history=2, iterations=2, split=split)
    metrics = scenario.run(Series(values, fills=fills), make("model", "naive"), make("trainer", "direct"), rng).metrics
    squared = np.diff(values, prepend=0) ** 2
    assert metrics["cmf_train"] == pytest.approx(np.delete(squared[2:18], 3).mean())
    assert metrics["cmf_test"] == pytest.approx(squared[18:21].mean())
