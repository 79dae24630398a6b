from math import comb

import numpy as np
import pytest
from scipy import stats

from tsrepro.metrics.significance import diebold_mariano, friedman, half_width, holm, mann_whitney, serial_half_width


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


def test_diebold_mariano_of_many_losses_equals_the_quadratic_form_of_its_weights(rng):
    first, second = rng.random((2, 1100))
    centred = first - second - np.mean(first - second)
    weights = np.maximum(0, 1 - np.abs(np.subtract.outer(np.arange(1100), np.arange(1100))) / 11)
    expected = np.mean(first - second) / np.sqrt(centred @ weights @ centred / 1100**2)
    assert diebold_mariano(first, second)[0] == pytest.approx(expected)
    assert diebold_mariano(first, first) == (0, 1)


def test_diebold_mariano_of_few_losses_is_a_t_test_against_their_slowest_waves(rng):
    first, second = rng.random((2, 100))
    waves = np.sqrt(2 / 100) * np.cos(np.pi * np.arange(1, 9)[:, None] * (np.arange(100) + 0.5) / 100)
    error = np.sqrt(np.mean((waves @ (first - second)) ** 2) / 100)
    statistic = np.mean(first - second) / error
    assert diebold_mariano(first, second) == pytest.approx((statistic, 2 * stats.t.sf(abs(statistic), 8)))
    assert serial_half_width(first - second) == pytest.approx(stats.t.ppf(0.975, 8) * error)


def losses(rng, trials, cases, horizon):
    """The mean absolute errors of the last value, on random walks, from each of `cases` rows in turn."""
    walks = rng.normal(size=(trials, cases + horizon)).cumsum(axis=1)
    windows = np.lib.stride_tricks.sliding_window_view(walks, horizon + 1, axis=1)
    return np.abs(windows[..., 1:] - windows[..., :1]).mean(axis=2)


@pytest.mark.parametrize(("cases", "horizon"), [(42, 1), (42, 6), (48, 12), (600, 24)])
def test_diebold_mariano_calls_equal_forecasters_different_in_one_trial_of_twenty(rng, cases, horizon):
    pairs = zip(losses(rng, 1000, cases, horizon), losses(rng, 1000, cases, horizon), strict=True)
    assert 0.03 < np.mean([diebold_mariano(*pair, horizon)[1] < 0.05 for pair in pairs]) < 0.07


def test_diebold_mariano_finds_a_real_difference(rng):
    pairs = zip(losses(rng, 100, 150, 3), 1.5 * losses(rng, 100, 150, 3), strict=True)
    assert np.mean([diebold_mariano(*pair, 3)[1] < 0.05 for pair in pairs]) > 0.8


@pytest.mark.parametrize(("cases", "horizon"), [(11, 1), (42, 12), (1, 18)])
def test_diebold_mariano_withholds_its_verdict_on_too_few_losses(rng, cases, horizon):
    first, second = losses(rng, 2, cases, horizon)
    assert np.isnan([*diebold_mariano(first, second, horizon), serial_half_width(first, horizon)]).all()


def test_diebold_mariano_keeps_its_level_on_autocorrelated_losses(rng):
    draws = (np.convolve(rng.normal(size=1000), [1, 1], "valid") for _ in range(400))
    assert np.mean([diebold_mariano(draw, 0 * draw)[1] < 0.05 for draw in draws]) == pytest.approx(0.05, abs=0.03)
