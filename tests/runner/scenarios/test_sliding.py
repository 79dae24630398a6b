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
