import numpy as np
import pytest
from sklearn.metrics import mean_squared_error, root_mean_squared_error

from tsrepro.metrics.dynamic import cmf, rho
from tsrepro.metrics.errors import mase, mse, rmse, smape


def test_squared_errors_equal_those_of_scikit_learn(rng):
    actual, forecast = rng.normal(size=(2, 50))
    assert mse(actual, forecast) == pytest.approx(mean_squared_error(actual, forecast))
    assert rmse(actual, forecast) == pytest.approx(root_mean_squared_error(actual, forecast))


def test_smape_of_a_worked_example_counts_zero_for_zero_as_exact():
    assert smape([100, 0, 1], [300, 0, -1]) == pytest.approx((100 + 0 + 200) / 3)


def test_mase_divides_by_the_seasonal_naive_error_of_each_target():
    history = np.array([[1, 10], [2, 20], [3, 50], [6, 80]])
    assert mase([[3, 0]], [[0, 100]], history, season=2) == pytest.approx((3 / 3 + 100 / 50) / 2)


def test_mase_is_undefined_on_a_constant_history():
    assert np.isnan(mase([1], [2], [5, 5, 5]))


@pytest.mark.parametrize("seed", range(5))
def test_relative_errors_ignore_the_unit(seed):
    actual, forecast, history = np.random.default_rng(seed).normal(size=(3, 20))
    assert smape(7 * actual, 7 * forecast) == pytest.approx(smape(forecast, actual))
    assert mase(7 * actual, 7 * forecast, 7 * history) == pytest.approx(mase(actual, forecast, history))


def test_shapes_that_would_broadcast_are_refused():
    with pytest.raises(ValueError, match=r"\(3,\), got \(3, 1\)"):
        mse(np.ones(3), np.ones((3, 1)))


def test_rho_is_the_mean_of_the_ratios_not_the_ratio_of_the_means():
    train, test = [1, 4], [2, 4]
    assert (cmf(train), rho(train, test)) == (2.5, 1.5)
