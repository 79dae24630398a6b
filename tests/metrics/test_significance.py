from math import comb

import numpy as np
import pytest
from scipy import stats

from tsrepro.metrics.significance import half_width, holm, mann_whitney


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
