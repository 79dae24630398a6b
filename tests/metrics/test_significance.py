from math import comb

import numpy as np
import pytest
from scipy import stats

from tsrepro.metrics.significance import diebold_mariano, friedman, half_width, holm, mann_whitney


def test_the_interval_is_that_of_scipys_t_test(rng):
    sample = rng.normal(size=30)
    assert sample.mean() + half_width(sample) == pytest.approx(stats.ttest_1samp(sample, 0).confidence_interval().high)


@pytest.mark.parametrize("sample", [[1.0], [1.0, np.inf]])
def test_one_value_or_a_diverged_one_gives_no_interval(sample):
    assert np.isnan(half_width(sample))


def test_separated_samples_get_the_chance_of_either_extreme_order():
    assert mann_whitney([1, 2, 3, 4], [5, 6, 7, 8, 9]) == pytest.approx(2 / comb(9, 4))


def test_holm_corrects_a_worked_example_in_the_given_order():
    np.testing.assert_allclose(holm([0.01, 0.04, 0.03, 0.005, 0.9]), [0.04, 0.09, 0.09, 0.025, 0.9])


def test_friedman_of_a_worked_example():
    ranks = [[1, 2, 3]] * 4 + [[1, 3, 2]]
    assert friedman(ranks) == pytest.approx((8.4, np.exp(-4.2)))


def test_diebold_mariano_equals_the_quadratic_form_of_its_weights(rng):
    first, second = rng.random((2, 100))
    centred = first - second - np.mean(first - second)
    weights = np.maximum(0, 1 - np.abs(np.subtract.outer(np.arange(100), np.arange(100))) / 5)
    expected = np.mean(first - second) / np.sqrt(centred @ weights @ centred / 100**2)
    assert diebold_mariano(first, second)[0] == pytest.approx(expected)
    assert diebold_mariano(first, first) == (0, 1)


def test_diebold_mariano_keeps_its_level_on_autocorrelated_losses(rng):
    draws = (np.convolve(rng.normal(size=1000), [1, 1], "valid") for _ in range(400))
    assert np.mean([diebold_mariano(draw, 0 * draw)[1] < 0.05 for draw in draws]) == pytest.approx(0.05, abs=0.03)
